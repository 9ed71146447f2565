package operations

import (
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"slices"
	"sync"
	"time"

	"github.com/atomkit/atomkit/universal/replica"
)

type cache struct {
	mu     sync.Mutex
	dice   *rand.Rand
	values map[string]int
	order  []string
	stamp  time.Time
}

var (
	object  *replica.Object[*cache]
	touches int
)

func (c *cache) touch(string) bool {
	c.stamp = time.Now() // want `a use of the clock.*reached from replica.go:\d+`
	touches++            // want `an operation writes to touches`
	return true
}

// put has a lock and dice of its own in each copy.
func (c *cache) put(key string) bool {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.values[key] = c.dice.IntN(6)
	c.order = append(c.order, key)
	return true
}

func putAll(c *cache, keys []string) bool { c.order = append(c.order, keys...); return true }

func onReplicas() (n int) {
	replica.Do(object, (*cache).touch, "a")
	replica.Do(object, (*cache).put, "a")
	replica.Do(object, func(c *cache, keys []string) bool {
		n = len(c.values)                      // want `an operation writes to n`
		slices.Sort(keys)                      // want `writes to keys, in its argument`
		object.Read(func(*cache) {})           // want `object.Read calls the object`
		return replica.Do(object, putAll, nil) // want `replica.Do calls the object`
	}, []string{})
	object.Read(func(c *cache) { n += len(c.values); println(time.Now().Unix()) })
	return n
}

func apply(fn func(*cache)) {
	replica.Do(object, func(c *cache, _ int) bool { fn(c); return true }, 0)
}

func changesLater(keys []string, limits map[string]int) {
	n := 0
	for range 3 {
		n++
		replica.Do(object, func(c *cache, key string) bool {
			c.values[key] = n // want `n changes after Do, at replica.go:\d+, and the operation runs again later on another copy: pass it in the argument`
			return true
		}, "a")
	}
	apply(func(c *cache) { c.values["a"] = limits["a"] }) // want `limits\["a"\] changes after Do`
	limits["a"] = 2

	replica.Do(object, putAll, keys)
	keys[0] = "b" // want `this write to keys\[0\] changes the argument of the Do at replica.go:\d+, .*: give Do a copy`

	var batch []string
	for _, k := range keys {
		if batch = append(batch, k); len(batch) == 2 { // want `write to batch changes the argument`
			replica.Do(object, putAll, batch)
			batch = batch[:0]
		}
	}
}

type server struct{ limit, factor, epoch, calls int }

func (s *server) raise() { s.limit = 2 }

func (s *server) NextEpoch() { s.epoch++ }

func (s *server) SetFactor(n int) { s.factor = n }

func (s *server) changesElsewhere() {
	apply(func(c *cache) { c.values["a"] = s.limit }) // want `s.limit changes after Do`
	s.raise()
	apply(func(c *cache) { c.values["a"] = s.epoch }) // want `s.epoch changes after Do`
	n := 0
	apply(func(c *cache) { c.values["a"] = n }) // want `n changes after Do`
	go func() { n = 1 }()
}

func (s *server) changesWhatIsNotRead() {
	apply(func(c *cache) { c.values["a"] = s.factor })
	replica.Do(object, func(c *cache, s *server) int { return s.factor }, s)
	s.calls = 1
}

type entry struct {
	key   string
	value int
}

func set(c *cache, e entry) bool { c.values[e.key] = e.value; return true }

func staysAsItIs(keys []string, e entry) {
	limit := 1
	limit *= 2
	for i := 0; i < 3; i++ {
		double := i
		double *= 2
		apply(func(c *cache) { c.values[e.key] = i + double + limit })
	}
	replica.Do(object, set, e)
	e.value++

	replica.Do(object, putAll, slices.Clone(keys))
	keys[0] = "b"

	var batch []string
	for _, k := range keys {
		if batch = append(batch, k); len(batch) == 2 {
			replica.Do(object, putAll, batch)
			batch = make([]string, 1)
			batch[0] = "first"
		}
	}
}

type job struct {
	keys []string
	e    *entry
}

func changesAPart(keys []string, e entry, s *server) {
	run := func(c *cache, j job) bool { return putAll(c, j.keys) && set(c, *j.e) }
	replica.Do(object, run, job{keys, new(entry)})
	keys[0] = "a" // want `write to keys\[0\] changes the argument`
	replica.Do(object, run, job{e: &e})
	e.value = 1 // want `write to e.value changes the argument`
	replica.Do(object, func(c *cache, s *server) int { return s.limit }, s)
	s.limit = 1 // want `write to s.limit changes the argument`
}

func decodesAgain(in *json.Decoder) {
	var e entry
	for in.Decode(&e) == nil {
		apply(func(c *cache) { c.values["a"] = e.value }) // want `e.value changes after Do`
	}
	var n int
	for {
		_, _ = fmt.Scan(&n)
		apply(func(c *cache) { c.values["a"] = n }) // want `n changes after Do`
		var fresh entry
		_ = in.Decode(&fresh)
		apply(func(c *cache) { set(c, fresh) })
	}
}

func putsTwice() {
	apply(func(c *cache) { c.put("a"); c.put("b") })
}
