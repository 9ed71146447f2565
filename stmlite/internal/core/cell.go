package core

import (
	"reflect"

	"github.com/atomkit/atomkit/internal/copying"
	"github.com/atomkit/atomkit/internal/kcas"
	"github.com/atomkit/atomkit/internal/shared"
)

// A Cell is the part of a Var that does not depend on its type. Word, Versions and
// Owner mean what its engine wants, and start at zero.
type Cell struct {
	Word     shared.Uint64
	Binding  shared.Pointer[Binding] // set once, at first use
	Versions kcas.Loc                // holds only nodes of Versions of the Var's type
	Owner    shared.Pointer[Ticket]
	sleepers Watches[struct{}]
}

// Bit hashes c to one bit of a word, for a quick test that it is not among a few Vars.
func (c *Cell) Bit() uint64 {
	at := shared.Address(c)
	return 1 << ((at>>4 ^ at>>10) & 63)
}

// A Var is a Cell and, on the same cache line, its inline value.
type Var[T any] struct {
	Cell
	Inline copying.Box[T]
}

// A Ticket stands for a transaction in the Vars that it has locked.
type Ticket struct {
	Status shared.Uint64
	Rank   copying.Box[Rank]
	_      shared.Pad
}

// A Version is a value of a Var outside it: a write that is not yet committed, one
// that is, or an old value.
type Version struct{ kcas.Node }

// Older links the old values of an engine that does not use package kcas. It takes the
// place of the node's Op, which keeps the Versions of the other engine a size class smaller.
func (v *Version) Older() *shared.Pointer[Version] { return copying.First[shared.Pointer[Version]](v) }

type version[T any] struct {
	Version
	value T
}

type padded[T any] struct {
	_ shared.Pad
	v version[T]
	_ shared.Pad
}

// ValueOf returns the value of a Version of a Var[T].
func ValueOf[T any](v *Version) *T { return &copying.Outer[version[T]](v).value }

// VersionOf returns the Version of a node from Cell.Versions, and nil for nil.
func VersionOf(n *kcas.Node) *Version { return copying.Outer[Version](n) }

// A Binding ties the Vars of one type to one engine, and does for that engine what
// needs the type.
type Binding struct {
	Domain  *Domain
	New     func() *Version
	Save    func(v *Version, c *Cell) // from the inline value, which nobody is writing
	Install func(c *Cell, v *Version) // to the inline value, which others may be reading

	// Clone copies a private Version to a new one. ClonePair does two in one allocation, so
	// each keeps the other alive: it is nil unless the type is small and holds no pointers.
	Clone     func(*Version) *Version
	ClonePair func(a, b *Version) (*Version, *Version)

	// These let go of what a value points to. They are nil if it cannot point.
	ClearInline func(*Cell)
	clear       func(*Version)

	newPadded func() *Version // on cache lines of its own

	of    reflect.Type
	size  int // of a Version, in bytes
	index int // among the Domain's
	next  *Binding
}

type binding[T any] struct {
	Binding
	copier copying.Copier[T]
}

// CopierOf returns the Copier of a Binding of Var[T].
func CopierOf[T any](b *Binding) copying.Copier[T] { return copying.Outer[binding[T]](b).copier }

// A Domain is the Vars of one engine.
type Domain struct {
	bindings shared.Pointer[Binding]
	glances  glances
}

// Bind gives v to d, unless it belongs to a domain already, and returns its Binding.
func Bind[T any](d *Domain, v *Var[T]) *Binding {
	for v.Binding.Load() == nil {
		first := d.bindings.Load()
		b := first
		for b != nil && b.of != reflect.TypeFor[T]() {
			b = b.next
		}
		if b != nil {
			v.Binding.CompareAndSwap(nil, b)
		} else {
			d.bindings.CompareAndSwap(first, newBinding[T](d, first))
		}
	}
	return v.Binding.Load()
}

// pairable is the largest value of which two Versions fit a cache line.
const pairable = 16

func newBinding[T any](d *Domain, next *Binding) *Binding {
	copier := copying.For[T]()
	b := &binding[T]{Binding{
		Domain:  d,
		New:     func() *Version { return &new(version[T]).Version },
		Save:    func(v *Version, c *Cell) { copier.LoadTo(ValueOf[T](v), inline[T](c)) },
		Install: func(c *Cell, v *Version) { copier.StoreFrom(inline[T](c), ValueOf[T](v)) },
		Clone:   func(v *Version) *Version { return &(&version[T]{value: *ValueOf[T](v)}).Version },
		of:      reflect.TypeFor[T](),
		size:    int(reflect.TypeFor[version[T]]().Size()),
		next:    next,
	}, copier}
	b.newPadded = func() *Version { return &new(padded[T]).v.Version }
	if next != nil {
		b.index = next.index + 1
	}
	if copier.HasPointers() {
		var zero T
		b.ClearInline = func(c *Cell) { copier.StoreFrom(inline[T](c), &zero) }
		b.clear = func(v *Version) { *ValueOf[T](v) = zero }
	} else if b.of.Size() <= pairable {
		b.ClonePair = func(a, b *Version) (*Version, *Version) {
			pair := new([2]version[T])
			pair[0].value, pair[1].value = *ValueOf[T](a), *ValueOf[T](b)
			return &pair[0].Version, &pair[1].Version
		}
	}
	return &b.Binding
}

func inline[T any](c *Cell) *T { return &copying.Outer[Var[T]](c).Inline.V }

// See "Inlining" in docs/architecture.md.
var _, _ = Bind[int], Peek[int]
