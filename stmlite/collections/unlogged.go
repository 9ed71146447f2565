package collections

import (
	"github.com/atomkit/atomkit/stmlite"
	"github.com/atomkit/atomkit/stmlite/internal/core"
)

// A lookup of a few Vars would spend most of its time starting and ending a transaction.
// Run alone, it tries a [core.Unlogged] one first; but not under the build tag atomkit_check, where
// only an ordinary transaction would find out that it was started inside another.

// domainOf returns nil unless s is an Engine.
func domainOf(s stmlite.Scope) *core.Domain {
	if e, _ := s.(*stmlite.Engine); e != nil {
		return core.DomainOf(e)
	}
	return nil
}

func inner[T any](v *stmlite.Var[T]) *core.Var[T] { return (*core.Var[T])(v) }
