package litmus

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/atomkit/atomkit/asm"
	"github.com/atomkit/atomkit/llsc"
	"github.com/atomkit/atomkit/mcas"
	"github.com/atomkit/atomkit/stmlite"
)

// The compiler may build a small slice on the stack and move it to the heap as it is returned,
// and append moves one that grows. These functions are not generic, which would hide from the
// compiler that the elements do not escape.

//go:noinline
func appendWords(n int) []struct{ w llsc.Word } {
	var s []struct{ w llsc.Word }
	for i := range n {
		s = append(s, struct{ w llsc.Word }{})
		s[i].w.Store(42)
	}
	return s
}

//go:noinline
func appendPairs(n int) []struct{ p asm.Uint64Pair } {
	var s []struct{ p asm.Uint64Pair }
	for i := range n {
		s = append(s, struct{ p asm.Uint64Pair }{})
		s[i].p.Store(42, 43)
	}
	return s
}

// With pointers, an array of over 512 bytes starts after a header of 8.
type mixed struct {
	word    llsc.Word
	pointer llsc.Pointer[int]
	loc     mcas.Loc[int]
	v       stmlite.Var[int]
}

//go:noinline
func appendMixed(n int) []mixed {
	var s []mixed
	for i := range n {
		s = append(s, mixed{})
		s[i].word.Store(42)
		s[i].pointer.Store(new(42))
		s[i].loc.Store(42)
		_ = stmlite.Atomically(func(tx *stmlite.Tx) error { s[i].v.Set(tx, 42); return nil })
	}
	return s
}

func TestValuesSurviveASliceThatMoves(t *testing.T) {
	for _, n := range []int{1, 1, 1, 1, 2, 3, 20} {
		words, pairs, all := appendWords(n), appendPairs(n), appendMixed(n)
		for i := range n {
			v1, v2 := pairs[i].p.Load()
			assert.Equal(t, []uint64{42, 42, 43, 42}, []uint64{words[i].w.Load(), v1, v2, all[i].word.Load()})
			var v int
			_ = stmlite.Atomically(func(tx *stmlite.Tx) error { v = all[i].v.Get(tx); return nil })
			assert.Equal(t, []int{42, 42, 42}, []int{*all[i].pointer.Load(), all[i].loc.Load(), v})
		}
	}
}
