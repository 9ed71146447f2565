package collections

import (
	"github.com/atomkit/atomkit/internal/copying"
	"github.com/atomkit/atomkit/stmlite"
	"github.com/atomkit/atomkit/stmlite/internal/core"
)

// A lookup of a few Vars would spend most of its time starting and ending a transaction.
// Run alone, it tries a [core.Glance] first; but not under the build tag atomkit_check, where
// only a transaction would find out that it was started inside another.

// domainOf returns nil unless s is an Engine.
func domainOf(s stmlite.Scope) *core.Domain {
	e, _ := s.(*stmlite.Engine)
	return copying.First[core.Domain](e)
}

func inner[T any](v *stmlite.Var[T]) *core.Var[T] { return copying.First[core.Var[T]](v) }
