package core

import (
	"context"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/atomkit/atomkit/internal/shared"
)

type unchanging struct{ Engine }

func (unchanging) Changed(Read) bool { return false }

func (c *Cell) watches() (n int) {
	for w := c.sleepers.top.Load(); w != nil; w = w.next.Load() {
		n++
	}
	return n
}

func TestACancelledSleeperLeavesNothing(t *testing.T) {
	var a, b Cell
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	assert.ErrorIs(t, new(Domain).Sleep(ctx, unchanging{}, []Read{{Cell: &a}, {Cell: &b}, {Cell: &a}}, nil, new(NestingTimer)), context.Canceled)
	assert.Zero(t, a.watches()+b.watches())
}

// Each sleeper leaves after the next has come, so none is ever on top when it leaves.
func TestWatchesUnderALiveOneDoNotPileUp(t *testing.T) {
	var c Cell
	last := new(sleeper)
	for range 1000 {
		s := new(sleeper)
		c.sleepers.push(struct{}{}, s)
		last.over.Store(1)
		c.sleepers.tidy()
		last = s
	}
	assert.LessOrEqual(t, c.watches(), 4)
}

func TestWatchesGoWithTheirSleepersThoughNoMoreCome(t *testing.T) {
	var c Cell
	sleepers := make([]sleeper, 1000)
	for i := range sleepers {
		c.sleepers.push(struct{}{}, &sleepers[i])
	}
	for i := range len(sleepers) - 1 {
		sleepers[i].over.Store(1)
		c.sleepers.tidy()
		assert.LessOrEqual(t, c.watches(), 2*(len(sleepers)-1-i))
	}
}

func TestWatchesThatShareAStackAreWokenByTheirOwnKey(t *testing.T) {
	var ws Watches[string]
	a, both := &sleeper{signal: shared.NewSignal()}, &sleeper{signal: shared.NewSignal()}
	ws.push("a", a)
	ws.push("a", both)
	ws.push("b", both)
	ws.Wake("b")
	assert.Equal(t, []bool{false, true}, []bool{a.signal.Take(), both.signal.Take()})
	ws.Wake("a")
	assert.True(t, a.signal.Take())
}
