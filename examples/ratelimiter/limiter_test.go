package main

import (
	"math"
	"strconv"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestAKeyGetsItsBurstAndThenItsRate(t *testing.T) {
	l, err := NewLimiter(100, 2, time.Second)
	require.NoError(t, err)
	assert.Equal(t, []bool{true, true, false, true, true, false}, []bool{
		l.Allow("a", 0), l.Allow("a", 0), l.Allow("a", 0), l.Allow("b", 0),
		l.Allow("a", time.Second), l.Allow("a", time.Second),
	})
	assert.Equal(t, Stats{6, 4, 2, "a"}, l.Stats())
}

func TestIdleKeysAreForgotten(t *testing.T) {
	l, err := NewLimiter(100, 1, time.Second)
	require.NoError(t, err)
	for i := range 100 {
		require.True(t, l.Allow(strconv.Itoa(i), 0))
	}
	assert.Equal(t, []any{false, 100}, []any{l.Allow("a", 0), l.Keys()}, "there is no room")
	for i := range time.Duration(100) {
		require.True(t, l.Allow("a", (i+1)*time.Second))
	}
	assert.Equal(t, 1, l.Keys())
}

func TestTimesMayArriveOutOfOrder(t *testing.T) {
	l, err := NewLimiter(100, 2, time.Second)
	require.NoError(t, err)
	assert.Equal(t, []bool{true, true, false}, []bool{
		l.Allow("a", 10*time.Second), l.Allow("a", 9*time.Second), l.Allow("a", 8*time.Second),
	}, "a late request has the rest of the burst")

	require.True(t, l.Allow("b", 20*time.Second))
	require.Equal(t, 1, l.Keys(), "a is forgotten")
	assert.Equal(t, []bool{true, true, false}, []bool{
		l.Allow("a", 10*time.Second), l.Allow("a", 15*time.Second), l.Allow("a", 20*time.Second),
	}, "late requests do not earn the same seconds again")
}

func TestBadArguments(t *testing.T) {
	for _, burst := range []int{0, -1, math.MaxInt} {
		_, err := NewLimiter(100, burst, time.Hour)
		assert.ErrorContains(t, err, "must be positive")
	}
}

func TestConcurrentClientsShareOneBurst(t *testing.T) {
	l, err := NewLimiter(100, 500, time.Second)
	require.NoError(t, err)
	var clients sync.WaitGroup
	for range 4 {
		clients.Go(func() {
			for range 1000 {
				l.Allow("a", 0)
				s := l.Stats()
				assert.Equal(t, s.Requests, s.Allowed+s.Denied)
			}
		})
	}
	clients.Wait()
	assert.Equal(t, Stats{4000, 500, 3500, "a"}, l.Stats())
}
