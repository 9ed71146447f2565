package slots

import (
	"runtime"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"

	"github.com/atomkit/atomkit/internal/check/testkit"
)

func newTable(procs int) *Table[int] {
	t := new(Table[int])
	t.Init(procs, func(int, *int) {})
	return t
}

func TestHandlesAndBorrowersNeverCompete(t *testing.T) {
	table := newTable(2)
	first := table.Attach()
	assert.Equal(t, []int{0, 1, 2, 3}, []int{first.ID, table.Attach().ID, table.Borrow().ID, table.Borrow().ID})
	assert.Nil(t, table.Attach())
	first.Release()
	assert.Same(t, first, table.Attach())
}

func TestASlotHasOneHolder(t *testing.T) {
	testkit.OnOneAndManyThreads(t, func(t *testing.T) {
		table, n := newTable(3), testkit.Rounds(2000)
		testkit.Parallel(16, func(int) {
			for range n {
				s := table.Borrow()
				count := s.State
				runtime.Gosched()
				s.State = count + 1
				s.Release()
			}
		})
		assert.Equal(t, 16*n, table.Peek(3).State+table.Peek(4).State+table.Peek(5).State)
	})
}

func TestOnlySlotsInUseAreMade(t *testing.T) {
	table := newTable(1000)
	testkit.Parallel(3, func(int) {
		for range testkit.Rounds(50_000) {
			table.Borrow().Release()
		}
	})
	assert.Nil(t, table.Peek(1003))
}

func TestABorrowerSleepsUntilARelease(t *testing.T) {
	table := newTable(1)
	held, got := table.Borrow(), make(chan *Slot[int])
	go func() { got <- table.Borrow() }()
	testkit.AwaitParked(1)
	held.Release()
	assert.Same(t, held, <-got)
}

func TestBorrowersAreServedInTurnAndNotOvertakenForLong(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		table := newTable(1)
		held := table.Borrow()
		for id := range 3 {
			go func() {
				s := table.Borrow()
				s.State = 10*s.State + id + 1
				s.Release()
			}()
			synctest.Wait()
		}
		time.Sleep(time.Millisecond)
		assert.Nil(t, table.First())
		held.Release()
		assert.Equal(t, 123, table.Borrow().State)
	})
}
