package core

import (
	"context"
	"testing"

	"github.com/stretchr/testify/assert"
)

type unchanging struct{ Engine }

func (unchanging) Changed(Read) bool { return false }

func (c *Cell) watches() (n int) {
	for w := c.sleepers.Load(); w != nil; w = w.next.Load() {
		n++
	}
	return n
}

func TestACancelledSleeperLeavesNothing(t *testing.T) {
	var a, b Cell
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	assert.ErrorIs(t, Sleep(ctx, unchanging{}, []Read{{Cell: &a}, {Cell: &b}, {Cell: &a}}, nil), context.Canceled)
	assert.Zero(t, a.watches()+b.watches())
}

// Each sleeper leaves after the next has come, so none is ever on top when it leaves.
func TestWatchesUnderALiveOneDoNotPileUp(t *testing.T) {
	var c Cell
	last := new(sleeper)
	for range 1000 {
		s := new(sleeper)
		c.push(&watch{sleeper: s})
		last.over.Store(1)
		c.popOver()
		last = s
	}
	assert.LessOrEqual(t, c.watches(), 4)
}
