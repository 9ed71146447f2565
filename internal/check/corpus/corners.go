package corpus

import (
	"fmt"
	"math"
	"math/big"
	"strings"
)

// Corners has the rules of Go that a translation most easily breaks.
//
//atomkit:waitfree
//atomkit:transactional
type Corners struct {
	n, at  int
	small  int8
	items  []int
	array  [4]int
	signed map[float64]int
	notes  []note
	spans  []span
	boxed  any
	sum    *big.Int
}

type note struct{ words []string } // No method names its field.

// A span is small enough for a transactional twin to keep it in one Var.
type span struct{ from, to int }

func (s *span) flip()    { s.from, s.to = s.to, s.from }
func (s span) size() int { return s.to - s.from }

// NewCorners returns a value with something in each container.
func NewCorners() *Corners {
	return &Corners{items: []int{3, 2, 1}, signed: map[float64]int{0: 1}, sum: big.NewInt(1), notes: []note{{[]string{"a"}}}, spans: []span{{1, 2}, {3, 5}}}
}

type cornersRef = *Corners

// Count has a receiver that is an alias.
func (c cornersRef) Count() int {
	c.n++
	return c.n
}

func (c *Corners) overwrite(v int) int { return len(append(c.items[:0], v)) }

// AfterAppend reads an element beside a call whose append overwrites it.
func (c *Corners) AfterAppend(v int) int { return c.items[0] + c.overwrite(v) }

func (c *Corners) grow(v int) int {
	c.items = append(c.items, v)
	c.items[0] = v
	return v
}

// AcrossGrowth holds the old array in no variable, while the field moves to a new one.
func (c *Corners) AcrossGrowth(v int) ([]int, int) {
	c.items = c.items[:3:3]
	return c.items[:2], c.grow(v)
}

// Print shows a slice as a later call has left it.
func (c *Corners) Print(v int) string {
	var b strings.Builder
	fmt.Fprint(&b, c.items[:2], c.overwrite(v))
	return b.String()
}

// Fill writes the caller's slice and its own through one closure.
func (c *Corners) Fill(dst []int, v int) {
	fill := func(s []int) {
		for i := range s {
			s[i] = v
		}
	}
	fill(dst)
	fill(c.items)
}

// Note returns a struct, whose slice must be a copy.
func (c *Corners) Note() note { return c.notes[0] }

// Spans changes elements in each way that a record can be changed.
func (c *Corners) Spans(i, j uint8) int {
	a, b := &c.spans[i%2], &c.spans[j%2]
	if i > j {
		b = &span{to: 7}
	}
	a.from, b.to = b.to, a.from+1
	b.flip()
	c.spans[0].to++
	c.spans[1].flip()
	c.spans = append(c.spans[:2], *b)
	return a.size() + b.size()
}

// Box keeps the caller's slice in an interface.
func (c *Corners) Box(s []string) { c.boxed = s }

// HalfAssign keeps the first assignment of a tuple whose second panics.
func (c *Corners) HalfAssign(i uint8) {
	defer func() { _ = recover() }()
	c.n, c.items[i] = c.n+1, 2
}

// RangeInto assigns fields, of which one indexes the other.
func (c *Corners) RangeInto() {
	c.at = 0
	for c.at, c.array[c.at] = range c.items[:3] {
		c.n++
	}
	for c.small = range 3 {
		c.n++
	}
}

// Shift shifts a constant length, which is an int whatever its context.
func (c *Corners) Shift(by uint8) uint8 { return uint8(len(c.array) << (by % 8) >> 4) }

// Far has an index that an int of 32 bits would cut to 0.
func (c *Corners) Far() int { return c.items[uint64(len(c.items)&1|2)<<32] }

// Zero assigns one of the two zeros as a key, and returns the sign that the map then has.
func (c *Corners) Zero(sign int) (negative bool) {
	c.signed[math.Copysign(0, float64(sign))]++
	for key := range c.signed {
		negative = math.Signbit(key)
	}
	return negative
}

// Sum makes a new number beside the one that it carries.
func (c *Corners) Sum(v int8) string {
	const twin = 2 // It hides a package that generated code uses.
	sum := new(big.Int)
	sum.Add(c.sum, big.NewInt(twin*int64(v)))
	c.sum, c.items = sum, append(c.items[:3], twin)
	return c.sum.String()
}

// Narrow and Wide declare two types of one name.
func (c *Corners) Narrow() bool {
	type pair struct {
		items []int
		n     int8
	}
	p := pair{c.items, 100}
	p.n += 100
	return p.n > 0
}

// Wide does not overflow.
func (c *Corners) Wide() bool {
	type pair struct {
		items []int
		n     int
	}
	p := pair{c.items, 100}
	p.n += 100
	return p.n > 0
}

// Unevaluated ranges over an array behind a nil pointer, which Go does not evaluate.
func (c *Corners) Unevaluated() (sum int) {
	if c.n%2 == 0 {
		c = nil
	}
	last := c
	for i := range last.array {
		sum += i
	}
	return sum
}
