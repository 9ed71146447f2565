package largevar_test

import (
	"testing"

	"github.com/atomkit/atomkit/largevar"
)

// A variable is a Weak or a Var, with the weaker of their contracts.
type variable[T any] struct {
	common[T]
	attach func() (handle[T], error)
}

type common[T any] interface {
	Load() T
	Store(T)
	Update(func(*T) bool) bool
}

type handle[T any] interface {
	LoadLinked(dst *T) (witness int, ok bool)
	Validate() bool
	StoreConditional(src *T) bool
	ID() int
	Close()
}

type fullHandle[T any] struct{ *largevar.Handle[T] }

func (h fullHandle[T]) LoadLinked(dst *T) (int, bool) {
	h.Handle.LoadLinked(dst)
	return -1, true
}

type sort string

const (
	weakVar sort = "Weak"
	fullVar sort = "Var"
)

func onBoth(t *testing.T, test func(*testing.T, sort)) {
	t.Helper()
	for _, s := range []sort{weakVar, fullVar} {
		t.Run(string(s), func(t *testing.T) { test(t, s) })
	}
}

func newVariable[T any](s sort, initial T, procs int) (variable[T], error) {
	if s == weakVar {
		v, err := largevar.NewWeak(initial, procs)
		return variable[T]{v, func() (handle[T], error) { return v.Attach() }}, err
	}
	v, err := largevar.New(initial, procs)
	return variable[T]{v, func() (handle[T], error) {
		h, err := v.Attach()
		return fullHandle[T]{h}, err
	}}, err
}
