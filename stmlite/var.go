package stmlite

import "github.com/atomkit/atomkit/stmlite/internal/core"

// A Var is a transactional variable. The zero value holds T's zero value, so a Var
// can be a field or an element. It must not be copied after first use.
type Var[T any] core.Var[T]

// NewVar returns a Var that holds value.
func NewVar[T any](value T) *Var[T] {
	v := new(Var[T])
	v.Init(value)
	return v
}

// Init sets the value of a Var that is not shared yet. It panics if a transaction has
// used v.
func (v *Var[T]) Init(value T) { (*core.Var[T])(v).Init(value) }

// Get returns the value of v in tx.
func (v *Var[T]) Get(tx *Tx) T { return (*core.Var[T])(v).Get(tx.view()) }

// Set sets the value of v in tx. Others see it once tx has committed.
func (v *Var[T]) Set(tx *Tx, value T) { (*core.Var[T])(v).Set(tx.view(), value) }

func (tx *Tx) view() (v *core.View) {
	if tx != nil {
		v = &tx.log.View
	}
	return
}

// See "Inlining" in docs/architecture.md.
var _, _ = (*Var[int]).Get, (*Var[int]).Set
