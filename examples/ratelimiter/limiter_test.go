package main

import (
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestAKeyGetsItsBurstAndThenItsRate(t *testing.T) {
	l, err := NewLimiter(10, 2, time.Second)
	require.NoError(t, err)
	assert.Equal(t, []bool{true, true, false, true, true, false}, []bool{
		l.Allow("a", 0), l.Allow("a", 0), l.Allow("a", 0), l.Allow("b", 0),
		l.Allow("a", time.Second), l.Allow("a", time.Second),
	})
	assert.Equal(t, Stats{6, 4, 2, "a"}, l.Stats())
}

func TestAnIdleKeyGivesUpItsPlace(t *testing.T) {
	l, err := NewLimiter(1, 1, time.Second) // Four places.
	require.NoError(t, err)
	for _, key := range []string{"a", "b", "c", "d"} {
		require.True(t, l.Allow(key, 0))
	}
	assert.Equal(t, []bool{false, true}, []bool{l.Allow("e", 0), l.Allow("e", time.Second)})
}

func TestConcurrentClientsShareOneBurst(t *testing.T) {
	l, err := NewLimiter(10, 500, time.Second)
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
