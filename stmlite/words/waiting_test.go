package words_test

import (
	"context"
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"

	"github.com/atomkit/atomkit/internal/check/testkit"
	"github.com/atomkit/atomkit/stmlite"
	"github.com/atomkit/atomkit/stmlite/words"
)

//atomkit:ignore It counts the runs.
func TestManySleepOnOneRecordAndWakeByAddress(t *testing.T) {
	const each = 100 // More than the pool has slots, or static places.
	vars := colliding(2)
	// The clock must stand still. A sleeper wakes once by itself, to see if it is nested, and then
	// runs again if any address of its record has been written.
	synctest.Test(t, func(t *testing.T) {
		var runs [2]atomic.Int64
		var groups [2]sync.WaitGroup
		for i := range 2 * each {
			groups[i%2].Go(func() {
				do(func(tx *words.Tx) {
					runs[i%2].Add(1)
					tx.Await(words.Load(tx, vars[i%2]) > 0)
				})
			})
		}
		for i, p := range vars {
			testkit.AwaitParked((2 - i) * each)
			assert.EqualValues(t, each, runs[i].Load())
			do(func(tx *words.Tx) { words.Store(tx, p, 1) })
			groups[i].Wait()
		}
	})
}

func TestATokenGoesRoundARing(t *testing.T) {
	testkit.OnOneAndManyThreads(t, func(t *testing.T) {
		buffers := []int{1, 0, 1, 0, 0}
		testkit.Parallel(len(buffers), func(id int) {
			for range testkit.Rounds(2000) {
				do(func(tx *words.Tx) {
					tx.Await(words.Load(tx, &buffers[id]) > 0)
					add(tx, &buffers[id], -1)
					add(tx, &buffers[(id+1)%len(buffers)], 1)
				})
			}
		})
		assert.Equal(t, []int{1, 0, 1, 0, 0}, buffers)
	})
}

func TestRetryWithNothingReadIsAnError(t *testing.T) {
	var x int
	assert.ErrorIs(t, words.Atomically(func(tx *words.Tx) error {
		words.Store(tx, &x, 1)
		tx.Await(words.Load(tx, &x) == 2) // Its own write is no read.
		return nil
	}), stmlite.ErrNothingRead)
}

func TestAWaitEndsWithItsContextOrACommitOnFakeTime(t *testing.T) {
	var x, y int
	wait := func(tx *words.Tx) {
		add(tx, &y, 1)
		tx.Await(words.Load(tx, &x) > 0)
	}
	synctest.Test(t, func(t *testing.T) {
		time.AfterFunc(2*time.Hour, func() { do(func(tx *words.Tx) { add(tx, &x, 1) }) })
		ctx, cancel := context.WithTimeout(t.Context(), time.Hour)
		defer cancel()
		assert.ErrorIs(t, words.Run(ctx, func(tx *words.Tx) error { wait(tx); return nil }), context.DeadlineExceeded)
		do(wait)
	})
	do(wait)
	assert.Equal(t, 2, y)
}

// To wake it from outside would end the process.
//
//atomkit:ignore It counts the runs.
func TestASleeperInABubbleSharesARecordWithTheOutside(t *testing.T) {
	vars := colliding(2)
	asleep, written := make(chan bool), make(chan bool)
	go func() {
		<-asleep
		do(func(tx *words.Tx) { add(tx, vars[1], 1) })
		close(written)
	}()
	synctest.Test(t, func(t *testing.T) {
		runs := 0
		go do(func(tx *words.Tx) { runs++; tx.Await(words.Load(tx, vars[0]) > 0) })
		synctest.Wait()
		close(asleep)
		<-written
		do(func(tx *words.Tx) { add(tx, vars[0], 1) })
		synctest.Wait()
		assert.Equal(t, 2, runs)
	})
}

//atomkit:ignore It breaks the rules, to see the panic.
func TestATransactionThatWaitsForTheBodyAroundItPanics(t *testing.T) {
	var x, y int
	for name, inner := range map[string]func(*words.Tx){
		"it sleeps":               func(tx *words.Tx) { tx.Await(words.Load(tx, &y) > 0) },
		"it spoils the outer one": func(tx *words.Tx) { add(tx, &x, 1) },
	} {
		t.Run(name, func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) {
				testkit.Misuse(t, "words: a transaction was started inside a body", func() {
					do(func(tx *words.Tx) {
						words.Store(tx, &y, words.Load(tx, &x)+1)
						do(inner)
					})
				})
			})
			do(func(tx *words.Tx) { add(tx, &x, 1) })
			assert.Zero(t, y)
		})
	}
}

func TestALongSleepBesideAnotherBodyIsNotTakenForNesting(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var x int
		go do(func(tx *words.Tx) { time.Sleep(time.Hour); words.Store(tx, &x, 1) })
		synctest.Wait()
		assert.NotPanics(t, func() { do(func(tx *words.Tx) { tx.Await(words.Load(tx, &x) > 0) }) })
	})
}
