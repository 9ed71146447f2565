package core

import (
	"github.com/atomkit/atomkit/internal/copying"
	"github.com/atomkit/atomkit/internal/kcas"
	"github.com/atomkit/atomkit/internal/shared"
)

// A Var is a Cell and, on the same cache line, its inline value. Package stmlite defines its Var as
// this type, so a plain conversion leads from one to the other, and it must export no field.
type Var[T any] struct {
	cell   Cell
	inline copying.Box[T]
}

// A Cell is the part of a Var that does not depend on its type. Its engine uses Word, Versions and
// Owner within the rules of read.go. They start at zero.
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

// A Ticket stands for a transaction in the Vars that it has locked.
type Ticket struct {
	Status shared.Uint64
	Rank   copying.Box[Rank]
	_      shared.Pad
}

// A Version is a value of a Var outside it: a write that is not yet committed, one
// that is, or an old value.
type Version struct{ kcas.Node }

// The messages of misuse.
const (
	IdleTx      = "stmlite: use of a Tx outside its body"
	otherEngine = "stmlite: use of a Var that belongs to another Engine"
	lateInit    = "stmlite: Init of a Var that a transaction has used"
)

// Cell returns the part of v that engines work on.
func (v *Var[T]) Cell() *Cell { return &v.cell }

// Init sets the value of a Var that is not shared yet. It panics if a transaction has used v.
func (v *Var[T]) Init(value T) {
	if v.cell.Binding.Load() != nil {
		panic(lateInit)
	}
	v.inline.V = value
}

// Set sets the value of v in view's attempt, or ends the attempt.
func (v *Var[T]) Set(view *View, value T) {
	if b := v.cell.Binding.Load(); b == nil || view == nil || b.Domain != view.Live {
		v.Bind(view)
	}
	l := view.log
	if l.ReadOnly {
		l.Body.RefuseWrite()
	}
	switch version, verdict := l.Txn.Write(&v.cell); {
	case version != nil:
		*ValueOf[T](version) = value
	case verdict == OK:
		copierOf[T](v.cell.Binding.Load()).Store(&v.inline.V, value)
	default:
		l.Body.Fail(verdict)
	}
}

// Bind gives v to the engine of view's log, unless it has one. It panics if that is another, or if the
// body may not go on.
func (v *Var[T]) Bind(view *View) {
	if view == nil || view.log == nil {
		panic(IdleTx)
	}
	l := view.log
	if l.Live == nil {
		l.Body.Check()
	}
	for v.cell.Binding.Load() == nil {
		v.cell.Binding.CompareAndSwap(nil, bindingFor[T](l.Domain))
	}
	if v.cell.Binding.Load().Domain != l.Domain {
		panic(otherEngine)
	}
}

// See "Inlining" in docs/architecture.md.
var _, _ = (*Var[int]).Get, (*Var[int]).Set
