package corpus

import (
	"cmp"
	"maps"
	"slices"
	"sort"
)

type intStack []int

func (s *intStack) push(n int) { *s = append(*s, n) }

func (s *intStack) pop() int {
	old := *s
	n := old[len(old)-1]
	*s = old[:len(old)-1]
	return n
}

func (s intStack) negate() {
	for i := range s {
		s[i] = -s[i]
	}
}

type wordSet map[string]struct{}

func (s wordSet) add(word string) { s[word] = struct{}{} }

func (s wordSet) has(word string) bool {
	_, ok := s[word]
	return ok
}

// Containers goes through what can be done with slices and maps that each belong to one field.
//
//atomkit:waitfree
//atomkit:transactional
type Containers struct {
	s      []int
	points []Point
	bytes  []byte
	rows   [][]int
	stack  intStack
	counts map[string]int
	lists  map[int][]int
	places map[Point]Point
	words  wordSet
	inner  struct{ log []string }
}

// NewContainers returns a value in which some slices and maps are nil, and some only empty.
func NewContainers() *Containers {
	return &Containers{
		s:      []int{5, 3, 8},
		points: []Point{},
		rows:   [][]int{{1}, nil, {}},
		counts: map[string]int{"a": 1},
		lists:  map[int][]int{},
		words:  wordSet{},
	}
}

func sum(s []int) (total int) {
	for _, n := range s {
		total += n
	}
	return total
}

func reverse[T any](s []T) {
	for i, j := 0, len(s)-1; i < j; i, j = i+1, j-1 {
		s[i], s[j] = s[j], s[i]
	}
}

func without(s []int, i int) []int { return append(s[:i], s[i+1:]...) }

func tally(counts map[string]int, words ...string) {
	for _, word := range words {
		counts[word]++
	}
}

// Push appends in each way.
func (c *Containers) Push(n int, more ...int) int {
	c.s = append(c.s, n, len(c.s))
	c.s = append(c.s, more...)
	if n == 0 {
		c.s = append([]int{n}, c.s...)
	}
	if len(c.s) < 4 {
		c.s = append(c.s, c.s...)
	}
	return len(c.s)
}

// Shift drops the first element, and panics if there is none.
func (c *Containers) Shift() int {
	first := c.s[0]
	c.s = c.s[1:]
	return first
}

// Cut keeps a part. Bounds in the wrong order panic.
func (c *Containers) Cut(from, to int) {
	if to <= len(c.s) {
		c.s = c.s[from:to:to]
	}
}

// Regrow shortens the slice and lengthens it again, which brings the element back.
func (c *Containers) Regrow() int {
	n := len(c.s)
	c.s = c.s[:n-1]
	c.s = c.s[:n]
	return c.s[n-1]
}

// Slide copies within the slice, in both directions, and to and from others.
func (c *Containers) Slide(by int, from []int) (int, [3]int) {
	by = min(by, len(c.s))
	n := copy(c.s[by:], c.s)
	n += copy(c.s, c.s[by/2:])
	n += copy(c.s[len(c.s)/2:], from)
	var out [3]int
	copy(out[:], c.s)
	return n, out
}

// Window works through a local that is part of the slice.
func (c *Containers) Window(from int) []int {
	w := c.s[min(from, len(c.s)):]
	for i := range w {
		w[i] += c.s[0]
	}
	if len(w) > 1 {
		w = w[1:]
		reverse(w)
		clear(w[len(w)-1:])
	}
	return w
}

// Rebuild makes and fills a slice and a map, and then assigns them to fields.
func (c *Containers) Rebuild(n int) {
	s := make([]int, n%6, 8)
	for i := range s {
		s[i] = sum(c.s[:min(i, len(c.s))]) % 10
	}
	c.s = s
	places := make(map[Point]Point)
	for i, p := range c.points {
		places[p] = Point{i, n}
	}
	c.places = places
}

// Filter keeps some elements, in place.
func (c *Containers) Filter(keep func(int) bool) {
	kept := c.s[:0]
	for _, n := range c.s {
		if keep(n) {
			kept = append(kept, n)
		}
	}
	c.s = kept
}

// Prefix changes elements that its range has yet to reach, and appends to what it ranges over.
func (c *Containers) Prefix() {
	for i, n := range c.s {
		if i+1 < len(c.s) {
			c.s[i+1] = (c.s[i+1] + n) % 10
		}
	}
	for i := range c.stack {
		if len(c.stack) < 5 {
			c.stack = append(c.stack, c.stack[i])
		}
	}
}

// Replace takes the caller's slice and map, nil or not, and returns the old ones.
func (c *Containers) Replace(s []int, counts map[string]int) ([]int, map[string]int) {
	oldS, oldCounts := slices.Clone(c.s), maps.Clone(c.counts)
	c.s, c.counts = s, counts
	return oldS, oldCounts
}

// Contents returns fields as they are.
func (c *Containers) Contents() ([]int, map[int][]int, [][]int, bool) {
	return c.s, c.lists, c.rows, c.s == nil || c.places != nil
}

// Search uses the helpers that only read.
func (c *Containers) Search(n int, other []int) (int, bool, bool, int, int) {
	i := slices.Index(c.s, n) + slices.IndexFunc(c.points, func(p Point) bool { return p.X == n })
	for j, v := range slices.Backward(c.s) {
		i += j * v
	}
	same := slices.Equal(c.s, other) || slices.IsSorted(c.s)
	return i, slices.Contains(c.s, n), same, slices.Compare(other, c.s), slices.Max(c.s) - slices.Min(c.s)
}

// Edit uses the helpers that change a length.
func (c *Containers) Edit(how uint8, i int) {
	switch how % 6 {
	case 0:
		c.s = slices.Insert(c.s, i, i, -i)
	case 1:
		c.s = slices.Delete(c.s, min(i, len(c.s)), min(i+2, len(c.s)))
	case 2:
		c.s = slices.DeleteFunc(c.s, func(n int) bool { return n == i })
	case 3:
		c.s = slices.Compact(c.s)
	case 4:
		c.s = slices.Grow(slices.Clip(c.s), i)
	case 5:
		if i < len(c.s) {
			c.s = without(c.s, i)
		}
	}
}

// Sort uses the helpers that reorder. Only the stable ones meet ties that can be told apart.
func (c *Containers) Sort(how uint8) (int, bool) {
	switch how % 6 {
	case 0:
		slices.Sort(c.s)
		return slices.BinarySearch(c.s, 3)
	case 1:
		sort.Ints(c.s[len(c.s)/2:])
		sort.Strings(c.inner.log)
	case 2:
		sort.Slice(c.s, func(i, j int) bool { return c.s[i] > c.s[j] })
	case 3:
		slices.SortFunc(c.points, func(a, b Point) int { return cmp.Or(cmp.Compare(a.X, b.X), a.Y-b.Y) })
	case 4:
		sort.SliceStable(c.points, func(i, j int) bool { return c.points[i].Y < c.points[j].Y })
	case 5:
		slices.SortStableFunc(c.points, func(a, b Point) int { return b.X - a.X })
		slices.Reverse(c.s)
	}
	return 0, sort.IntsAreSorted(c.s)
}

// Plot changes fields of elements. It panics while places is nil.
func (c *Containers) Plot(p Point, place bool) (Point, bool) {
	c.points = append(c.points[max(0, len(c.points)-4):], p)
	c.points[0].X++
	c.points[len(c.points)/2].flip()
	for _, q := range c.points {
		q.Y = 0 // only the copy
		p = p.plus(q)
	}
	if place {
		c.places[c.points[0]] = p
	}
	q, ok := c.places[c.points[0]]
	return Point{q.X, c.places[p].Y}, ok
}

// Count updates a map, and panics if it is nil.
func (c *Containers) Count(word string, more []string) (n int, ok bool) {
	c.inner.log = append(c.inner.log[:len(c.inner.log)%4], word)
	n, ok = c.counts[word]
	c.counts[word] += 2
	tally(c.counts, more...)
	c.counts[""], c.counts[word] = c.counts[word], c.counts[""]
	return n, ok
}

// Decay changes and deletes the entries of the map that it ranges over.
func (c *Containers) Decay() (total int) {
	for word, n := range c.counts {
		if total += n; n <= 1 {
			delete(c.counts, word)
		} else {
			c.counts[word] = n / 2
		}
	}
	return total
}

// Merge uses the helpers for maps.
func (c *Containers) Merge(other map[string]int) ([]string, []int, bool) {
	if c.counts == nil {
		c.counts = make(map[string]int, len(other))
	}
	maps.Copy(c.counts, other)
	maps.DeleteFunc(c.counts, func(word string, n int) bool { return n == len(word) })
	values := slices.Collect(maps.Values(c.counts))
	sort.Ints(values)
	return slices.Sorted(maps.Keys(c.counts)), values, maps.Equal(c.counts, other)
}

// File replaces slices that lie inside elements.
func (c *Containers) File(key, n int) (int, []int) {
	key %= 4
	c.lists[key] = append(c.lists[key], n)
	if len(c.lists[key]) > 3 {
		c.lists[key] = c.lists[key][2:]
	}
	c.rows[n%3] = append([]int{key}, c.lists[key]...)
	return c.lists[key][0] + sum(c.rows[0]), c.rows[key%3]
}

// Named calls the methods of a named slice and a named map.
func (c *Containers) Named(word string, n int) (int, bool) {
	had := c.words.has(word)
	c.words.add(word)
	c.stack.negate()
	if n%2 == 0 {
		return c.stack.pop(), had
	}
	c.stack.push(n)
	return sum(c.stack), had
}

// Write converts between strings and bytes.
func (c *Containers) Write(text string) string {
	if len(c.bytes) > 8 {
		c.bytes = []byte(text)
	}
	c.bytes = append(c.bytes, text...)
	copy(c.bytes, "x")
	return string(c.bytes)
}

// Empty empties things in each way.
func (c *Containers) Empty(how int) {
	switch how {
	case 0:
		clear(c.lists)
		clear(c.words)
		clear(c.points)
	case 1:
		c.s, c.stack = nil, c.stack[:0]
	case 2:
		c.s, c.places = []int{}, nil
	case 3:
		*c = Containers{lists: map[int][]int{}, rows: make([][]int, 3), words: make(wordSet)}
	}
}
