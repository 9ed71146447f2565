// Package mcas compares and swaps any number of locations, of any types, in one
// atomic step. The algorithm is that of Guerraoui, Kogan, Marathe and Zablotchi,
// "Efficient Multi-word Compare and Swap".
//
// Every operation is linearizable and lock-free: a goroutine that meets another's
// CAS in progress finishes it. Operations on different locations run in parallel.
// A write synchronizes before each read that observes it. Go's allocator and
// collector stand outside the progress guarantee.
//
// Values are copied shallowly, and each write allocates a box for its value. One
// that has been replaced can be collected as soon as the calls that met it return.
package mcas

import (
	"cmp"
	"slices"

	"github.com/atomkit/atomkit/internal/backoff"
	"github.com/atomkit/atomkit/internal/copying"
	"github.com/atomkit/atomkit/internal/kcas"
	"github.com/atomkit/atomkit/internal/shared"
)

// A Loc is a location that holds a T. The zero value holds T's zero value. A Loc
// must not be copied after first use.
type Loc[T any] struct {
	_   [0]*T    // Forbids conversion to a Loc of another type.
	loc kcas.Loc // holds only nodes of box[T]
}

type box[T any] struct {
	kcas.Node
	value T
}

func unbox[T any](n *kcas.Node) *T { return &copying.Outer[box[T]](n).value }

// Load returns the value. It writes nothing unless it has to finish a CAS.
func (l *Loc[T]) Load() (value T) {
	if n := l.loc.Current(); n != nil {
		return *unbox[T](n)
	}
	return value
}

// Store sets the value.
func (l *Loc[T]) Store(value T) {
	b := &box[T]{value: value}
	var delay backoff.Backoff
	for !l.loc.CompareAndSwap(l.loc.Current(), &b.Node) { // The linearization point.
		delay.Wait()
	}
}

// An Op is one location's part in a [CAS]. It does nothing by itself, and may be
// used any number of times.
type Op struct {
	loc    *kcas.Loc
	values values
}

// values is what an Op knows of its location's type. Only the caller of CAS uses
// it, so a helper never compares a value, and never meets a panic of ==.
type values interface {
	matches(*kcas.Node) bool
	replacement() *kcas.Node // nil for a Compare
}

type comparing[T comparable] struct{ old T }

func (c *comparing[T]) matches(n *kcas.Node) bool {
	if n == nil {
		var zero T
		return c.old == zero
	}
	return same(&c.old, unbox[T](n))
}

func (*comparing[T]) replacement() *kcas.Node { return nil }

type swapping[T comparable] struct {
	comparing[T]
	new T
}

func (s *swapping[T]) replacement() *kcas.Node { return &(&box[T]{value: s.new}).Node }

// Swap makes a CAS depend on l holding old, and store new in it.
func Swap[T comparable](l *Loc[T], old, new T) Op {
	return Op{l.untyped(), &swapping[T]{comparing[T]{old}, new}}
}

// Compare makes a CAS depend on l holding old. It writes nothing to l unless
// another call interferes.
func Compare[T comparable](l *Loc[T], old T) Op { return Op{l.untyped(), &comparing[T]{old}} }

func (l *Loc[T]) untyped() *kcas.Loc {
	if l == nil {
		panic("mcas: the location is nil")
	}
	return &l.loc
}

// CAS is the atomic equivalent of
//
//	for each op { if its location does not hold its old value { return false } }
//	for each Swap { store its new value }
//	return true
//
// So it fails only if some location differed. Two values match if == says so or
// their bits are the same, which lets a NaN match itself. Like ==, CAS panics on two
// different interface values of a type that is not comparable.
//
// It takes O(k log k) time for k locations, and at most k+1 compare-and-swap instructions
// when nothing interferes. If a location is named twice, it panics and changes nothing.
func CAS(ops ...Op) bool {
	ops = sorted(append(make([]Op, 0, 8), ops...))
	var delay backoff.Backoff
	// A compare that writes nothing is only obstruction-free, so it gets one try.
	for hold := false; ; hold = true {
		op := kcas.New(len(ops), 0)
		for _, o := range ops {
			old := o.loc.Current()
			if !o.values.matches(old) {
				return false // It linearizes at that read.
			}
			switch next := o.values.replacement(); {
			case next != nil:
				op.Swap(o.loc, old, next)
			case hold:
				op.Hold(o.loc, old)
			default:
				op.Compare(o.loc, old)
			}
		}
		if op.Run(nil) {
			return true
		}
		// A node was replaced, but perhaps by an equal value. Only a new look tells.
		if hold {
			delay.Wait()
		}
	}
}

func sorted(ops []Op) []Op {
	slices.SortFunc(ops, func(a, b Op) int { return cmp.Compare(shared.Address(a.loc), shared.Address(b.loc)) })
	for i, o := range ops {
		if o.loc == nil {
			panic("mcas: an Op must come from Swap or Compare")
		}
		if i > 0 && o.loc == ops[i-1].loc {
			panic("mcas: a location is named twice in one CAS")
		}
	}
	return ops
}

// See "Inlining" in docs/architecture.md.
var _ = Swap[int]
