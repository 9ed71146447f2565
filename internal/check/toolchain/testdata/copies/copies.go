// Package copies has one function for each type that must not be copied.
package copies

import (
	"github.com/atomkit/atomkit/asm"
	"github.com/atomkit/atomkit/largevar"
	"github.com/atomkit/atomkit/llsc"
	"github.com/atomkit/atomkit/mcas"
	"github.com/atomkit/atomkit/ring"
	"github.com/atomkit/atomkit/stmlite"
	"github.com/atomkit/atomkit/stmlite/words"
	"github.com/atomkit/atomkit/universal"
	"github.com/atomkit/atomkit/universal/queue"
	"github.com/atomkit/atomkit/universal/replica"
)

func _(asm.Uint64Pair)             {}
func _(llsc.Word)                  {}
func _(llsc.Pointer[int])          {}
func _(largevar.Weak[int])         {}
func _(largevar.WeakHandle[int])   {}
func _(largevar.Var[int])          {}
func _(largevar.Handle[int])       {}
func _(universal.Layout)           {}
func _(universal.Mem)              {}
func _(universal.Object[int, int]) {}
func _(universal.Handle[int, int]) {}
func _(mcas.Loc[int])              {}
func _(stmlite.Var[int])           {}
func _(stmlite.Tx)                 {}
func _(words.Tx)                   {}
func _(stmlite.Engine)             {}
func _(queue.Queue[int])           {}
func _(replica.Object[*int])       {}
func _(ring.Queue[int])            {}
