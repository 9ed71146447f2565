package words_test

import (
	"context"
	"runtime"
	"testing"
	"weak"

	"github.com/stretchr/testify/assert"

	"github.com/atomkit/atomkit/internal/check/testkit"
	"github.com/atomkit/atomkit/internal/race"
	"github.com/atomkit/atomkit/stmlite/words"
)

func TestATransferAllocatesNothing(t *testing.T) {
	if race.Enabled {
		t.Skip("under the race detector a Tx is not reused")
	}
	accounts, p := make([]int64, 2), new(*int64)
	assert.Zero(t, testing.AllocsPerRun(100, func() {
		do(func(tx *words.Tx) {
			add(tx, &accounts[0], -1)
			add(tx, &accounts[1], 1)
			words.StorePointer(tx, p, &accounts[0])
		})
	}))
}

func TestALogKeepsAValueAliveUntilItIsWritten(t *testing.T) {
	records := make([]*testkit.Record, 20)
	do(func(tx *words.Tx) {
		for i := range records {
			r := testkit.NewRecord(i)
			words.StorePointer(tx, &records[i], &r)
		}
		runtime.GC()
		for range 1000 {
			runtime.KeepAlive(new(testkit.NewRecord(99)))
		}
	})
	for i, r := range records {
		assert.True(t, r.Whole() && r.N == i)
	}
}

//atomkit:ignore It tracks the values of every attempt.
func TestAnIdleTxKeepsNothingAlive(t *testing.T) {
	type node struct {
		next *node
		_    [4]int
	}
	for _, n := range []int{1, 100, 2000} {
		for _, err := range []error{nil, errBody} {
			var nodes []weak.Pointer[node]
			assert.Equal(t, err, words.Atomically(func(tx *words.Tx) error {
				for range n {
					read, written, value := new(node), new(node), new(node)
					words.LoadPointer(tx, &read.next)
					words.LoadPointer(tx, &read.next)
					words.StorePointer(tx, &written.next, value)
					nodes = append(nodes, weak.Make(read), weak.Make(written), weak.Make(value))
				}
				return err
			}))
			assert.Zero(t, testkit.Alive(nodes))
		}
	}
}

func TestALargeTransactionGivesItsLogsBack(t *testing.T) {
	cells := make([]int, 50_000)
	before := testkit.LiveBytes()
	do(func(tx *words.Tx) {
		for i := range cells {
			add(tx, &cells[i], 1)
		}
	})
	assert.Less(t, testkit.LiveBytes()-before, 100<<10)
	runtime.KeepAlive(cells)
}

func TestRepeatedReadsDoNotFillTheLog(t *testing.T) {
	cells := make([]int, 1000)
	do(func(tx *words.Tx) {
		for i := range 100 * len(cells) {
			words.Load(tx, &cells[i%len(cells)])
		}
		assert.LessOrEqual(t, tx.Logged(), 4*len(cells))
		assert.GreaterOrEqual(t, tx.Logged(), len(cells))
	})
}

func TestSleepersLeaveNothing(t *testing.T) {
	cells := make([]int, 100)
	before := testkit.LiveBytes()
	for range 50 {
		ctx, cancel := context.WithCancel(t.Context())
		testkit.Parallel(5, func(id int) {
			if id == 0 {
				testkit.AwaitParked(4)
				cancel()
				return
			}
			assert.ErrorIs(t, words.Run(ctx, func(tx *words.Tx) error {
				for i := id; i < len(cells); i++ {
					words.Load(tx, &cells[i])
				}
				tx.Retry()
				return nil
			}), context.Canceled)
		})
	}
	assert.Less(t, testkit.LiveBytes()-before, 100<<10)
}
