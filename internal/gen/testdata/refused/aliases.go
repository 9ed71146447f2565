package refused

import (
	"bytes"
	"fmt"
	"math/big"
	"slices"
	"strings"
)

// Nothing writes its elements, so they stay plain. Still no pointer to one may leave.
//
//atomkit:waitfree
//atomkit:transactional
type Steady struct{ items []int }

func (s *Steady) At() *int               { return &s.items[0] } // want WaitFreeSteady: a pointer into the object leaves | TxSteady: a pointer
func (s *Steady) Visit(visit func(*int)) { visit(&s.items[0]) } // want WaitFreeSteady: a pointer into the object leaves | TxSteady: a pointer

type hits struct{ n []int }

func (h hits) String() string { h.n[0]++; return "" }

type ids[T any] struct{ n int }

func (g *ids[T]) newID() int { g.n++; return g.n }

var limits = map[int]int{}

func raise(m map[int]int) { m[0]++ }
func Raise()              { raise(limits) }

//atomkit:waitfree
//atomkit:transactional
type Lending struct {
	text   []byte
	n      int
	value  big.Int
	rest   *big.Int
	ratio  *big.Rat
	hits   hits
	source interface{ newID() int }
}

func (l *Lending) Calls(s string) {
	l.text[0] = 1
	strings.NewReader(s).Read(l.text)                 // want gets the object's memory
	big.NewInt(1).FillBytes(l.text)                   // want gets the object's memory
	new(big.Int).QuoRem(l.rest, l.rest, l.rest)       // want only carries
	new(big.Int).QuoRem(l.rest, l.rest, new(big.Int)) // This writes only new numbers.
	l.ratio.Num().SetInt64(1)                         // want only carries
	shallow := l.value
	shallow.SetInt64(1)    // want only carries
	_ = fmt.Sprint(l.hits) // want hits.String, which writes
	l.n = l.source.newID() // want may be the method at aliases.go
	l.n = limits[0]        // want package variable limits
}

func (l *Lending) Trim(s string) {
	l.text = bytes.TrimSpace([]byte(s))
	b := []byte(s)
	l.text = bytes.TrimSpace(b) // want may share memory with this argument
	b[0] = 'x'
}

func (l *Lending) Lazy() {
	_ = strings.FieldsFunc("a", func(r rune) bool { return int(r) == l.n })
	_ = strings.FieldsFuncSeq("a", func(r rune) bool { return int(r) == l.n }) // want a closure outlives the call
}

func (l *Lending) catch() { // want would call recover from another function
	if recover() != nil {
		l.n++
	}
}

func (l *Lending) Recover() {
	catch := l.catch
	defer catch()
	defer func() {
		for _, b := range l.text { // want would call recover from another function
			_, _ = b, recover()
		}
	}()
}

//atomkit:waitfree
type Rows struct {
	rows       map[int][]int
	bids, asks side
	n          int
	current    *int
}

func NewRows() *Rows {
	r := new(Rows)
	r.current = &r.n // want field current points into the object
	return r
}

func (r *Rows) Pop() int {
	row := r.rows[0]
	r.rows[0] = append(row[:0], row[1:]...)
	return row[0] // want row is used after a call that would have overwritten it
}

func (r *Rows) Rest() []int { return slices.Delete(r.rows[0], 0, 1) } // want stores no result

func (r *Rows) Filter() {
	row := r.rows[0]
	keep := row[:0]
	for _, v := range row {
		keep = append(keep, v)
	}
	r.rows[0] = keep
	r.rows[1] = row[:len(keep)] // want row is used after
}

// Remove is right: each path goes on with the result.
func (r *Rows) Remove(i int) int {
	row := r.rows[0]
	if i > 0 {
		r.rows[0] = slices.Delete(row, i, i+1)
		return len(row)
	}
	row = append(row[:i], row[i+1:]...)
	r.rows[0] = append(row, 1)
	return row[0]
}

func (r *Rows) Reset() {
	r.bids.levels[0], r.asks.levels[0] = 1, 1
	levels := make([]int, 2)
	for _, s := range []*side{&r.bids, &r.asks} {
		s.levels = levels // want two fields may come to share
	}
}
