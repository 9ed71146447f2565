package operations

import (
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/atomkit/atomkit/universal"
)

func (c *cache) push(key string) { c.order = append(c.order, key) }

func (c *cache) remove(key string) { delete(c.values, key) }

func orderMatters() {
	apply(func(c *cache) {
		for k := range c.values { // want `the order of this range over a map differs between copies, and the loop stops at whichever entry comes first: range over slices.Sorted`
			delete(c.values, k)
			break
		}
		for k := range c.values { // want `stops at whichever`
			c.remove(k)
			break
		}
		for k := range c.values { // want `stops at whichever`
			if len(c.values) > 3 {
				delete(c.values, k)
			}
		}
		for k := range maps.Keys(c.values) { // want `appends in that order`
			c.order = append(c.order, k)
		}
		for k := range c.values { // want `appends in that order`
			c.push(k)
		}
		var text strings.Builder
		for k := range c.values { // want `appends in that order`
			text.WriteString(k)
		}
		mean, next, least, victim, inverse := 0.0, 0, 0, "", map[int]string{}
		for _, v := range c.values { // want `adds up mean in that order`
			mean += float64(v)
		}
		for k := range c.values { // want `uses next as far as it has got`
			c.values[k] = next
			next++
		}
		for k, v := range c.values { // want `leaves in victim whichever entry comes last, or first among equals`
			if v < least {
				least, victim = v, k
			}
		}
		for k, v := range c.values { // want `leaves in inverse\[v\]`
			inverse[v] = k
		}
		c.order = slices.Collect(maps.Keys(c.values)) // want `the order of a map differs between copies: use slices.Sorted`
		c.remove(victim + c.find(1))
	})
}

func (c *cache) find(value int) string {
	for k, v := range c.values { // want `stops at whichever`
		if v == value {
			return k
		}
	}
	return ""
}

func (c *cache) has(value int) bool {
	for _, v := range c.values {
		if v == value {
			return true
		}
	}
	return false
}

func orderCannotMatter(o *universal.Object[any, any], fixed map[string]int) {
	apply(func(c *cache) {
		sum, most, least, victim, found := 0, 0, 0, "", c.has(1)
		counts := map[int]int{}
		for k, v := range c.values {
			if v == 0 {
				delete(c.values, k)
				c.remove(k)
				continue
			}
			double := 2 * v
			c.values[k] = double
			sum += v
			counts[v]++
			most = max(most, v)
			if v < least {
				least = v
			}
		}
		for k, v := range c.values {
			if v < least || v == least && k < victim {
				least, victim = v, k
			}
		}
		for _, v := range c.values {
			if v > 9 {
				found = true
				break
			}
		}
		for range c.values {
			if sum++; sum > 3 {
				break
			}
		}
		var scratch strings.Builder
		for k := range c.values {
			scratch.Reset()
			scratch.WriteString(k)
			c.values[k] = scratch.Len()
		}
		var keys []string
		for k := range c.values {
			keys = append(keys, k)
		}
		slices.Sort(keys)
		filled, i := make([]string, len(c.values)), 0
		for k := range c.values {
			filled[i] = k
			i++
		}
		slices.Sort(filled)
		collected := slices.Collect(maps.Keys(c.values))
		slices.Sort(collected)
		for _, k := range slices.Sorted(maps.Keys(c.values)) {
			c.push(k)
		}
		_ = found
	})
	universal.Do(o, func(*Mem, int) string { // Only one of its runs counts.
		for k := range fixed {
			return k
		}
		return ""
	}, 0)
}

func otherLoops() {
	apply(func(c *cache) {
		sum, any, total := 0, false, time.Time{}
	next:
		for k, v := range c.values {
			sum = sum + v
			any = any || v > 0
			total = total.Add(time.Duration(v))
			for range v {
				delete(c.values, k)
				continue next
			}
		}
	stop:
		for k, v := range c.values { // want `stops at whichever`
			for range v {
				delete(c.values, k)
				break stop
			}
		}
		for _, v := range c.values { // want `leaves in sum`
			sum = 31*sum + v
		}
	})
}

func (c *cache) keys() (keys []string) {
	for k := range c.values {
		keys = append(keys, k)
	}
	return keys
}

func (c *cache) unsortedKeys() []string {
	var keys []string
	for k := range c.values { // want `appends in that order`
		keys = append(keys, k)
	}
	return keys
}

func collectsFirst() {
	apply(func(c *cache) {
		var expired []string
		for k, v := range c.values {
			if v == 0 {
				expired = append(expired, k)
			}
		}
		for _, k := range expired {
			c.remove(k)
		}
		c.values["expired"] = len(expired)
		for _, k := range slices.Collect(maps.Keys(c.values)) {
			delete(c.values, k)
		}

		keys := c.keys()
		slices.Sort(keys)
		c.order = c.unsortedKeys()
	})
	apply(func(c *cache) {
		var pushed, cut, numbered []string
		for k := range c.values { // want `appends in that order`
			pushed = append(pushed, k)
		}
		for _, k := range pushed {
			c.push(k)
		}
		for k := range c.values { // want `appends in that order`
			cut = append(cut, k)
		}
		for _, k := range cut[:1] {
			c.remove(k)
		}
		for k := range c.values { // want `appends in that order`
			numbered = append(numbered, k)
		}
		for i, k := range numbered {
			c.values[k] = i
		}
	})
}
