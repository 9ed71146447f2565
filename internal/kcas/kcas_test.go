package kcas

import (
	"runtime/debug"
	"testing"

	"github.com/stretchr/testify/assert"
)

// stalled returns an Op that has taken the first of its two locations.
func stalled(first, second *Loc, priority int) *Op {
	op := New(2, priority)
	op.Swap(first, nil, new(Node))
	op.Swap(second, nil, new(Node))
	first.Store(op.entries[0].new)
	return op
}

func TestALongChainOfHelpNeedsNoStack(t *testing.T) {
	defer debug.SetMaxStack(debug.SetMaxStack(64 << 10))
	locs := make([]Loc, 2001)
	var ops []*Op
	for i := range len(locs) - 1 {
		ops = append(ops, stalled(&locs[i], &locs[i+1], 0))
	}
	locs[0].Current()
	// The last succeeds, which fails the one before it, and so on.
	for i, op := range ops {
		assert.Equal(t, i%2 == 1, op.status.Load() == succeeded)
	}
}

func TestOnlyAHigherPriorityFailsAnOp(t *testing.T) {
	for priority, wins := range map[int]bool{-1: false, 0: false, 1: true} {
		var locs [2]Loc
		rival := stalled(&locs[0], &locs[1], 0)
		op := New(1, priority)
		op.Swap(&locs[0], nil, new(Node))
		assert.Equal(t, []bool{wins, wins}, []bool{op.Run(nil), rival.status.Load() == failed})
	}
}

func TestOnlyAnOpThatNobodyHasSeenIsRecycled(t *testing.T) {
	var locs [2]Loc
	unseen := New(2, 0)
	unseen.Swap(&locs[0], nil, new(Node))
	assert.True(t, unseen.Run(nil))
	assert.Same(t, unseen, unseen.Recycle().Renew(2, 0))
	assert.Zero(t, unseen.inline, "it keeps nodes alive")
	assert.NotSame(t, unseen, unseen.Renew(len(unseen.inline)+1, 0))

	unseen.Hold(&locs[1], nil)
	assert.True(t, unseen.Run(nil))
	assert.Nil(t, unseen.Recycle(), "its marker still leads to it")

	var others [2]Loc
	helped := stalled(&others[0], &others[1], 0)
	others[0].Current()
	assert.True(t, helped.Run(nil))
	assert.Nil(t, helped.Recycle())
}
