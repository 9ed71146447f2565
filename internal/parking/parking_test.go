package parking

import (
	"context"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/atomkit/atomkit/internal/testkit"
)

func TestOneWakeReachesEveryWaiterThatCanGoOn(t *testing.T) {
	var lot Lot
	lot.Init()
	var open atomic.Bool
	go func() {
		testkit.AwaitParked(8)
		open.Store(true)
		lot.Wake()
	}()
	testkit.Parallel(8, func(int) { assert.NoError(t, lot.Wait(t.Context(), open.Load)) })
	assert.Zero(t, lot.waiters.Load())
}

func TestACancelledWaiterLeavesNothing(t *testing.T) {
	var lot Lot
	lot.Init()
	ctx, cancel := context.WithCancel(t.Context())
	go func() {
		testkit.AwaitParked(1)
		cancel()
	}()
	assert.ErrorIs(t, lot.Wait(ctx, func() bool { return false }), context.Canceled)
	assert.Zero(t, lot.waiters.Load())
}
