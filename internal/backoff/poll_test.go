package backoff

import (
	"context"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestPollLetsFakeTimePass(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var done atomic.Bool
		time.AfterFunc(time.Millisecond, func() { done.Store(true) })
		var waited time.Duration
		looks := 0
		require.NoError(t, Poll(t.Context(), func(d time.Duration) bool {
			waited = d
			looks++
			return done.Load() || looks == 100_000
		}))
		require.InDelta(t, time.Millisecond, waited, float64(time.Millisecond/4))

		ctx, cancel := context.WithTimeout(t.Context(), time.Second)
		defer cancel()
		assert.ErrorIs(t, Poll(ctx, func(time.Duration) bool { return false }), context.DeadlineExceeded)
	})
}
