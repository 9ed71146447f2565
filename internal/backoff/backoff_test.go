package backoff

import (
	"runtime"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
)

func TestWaitIsBoundedAndYields(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	var ran atomic.Bool
	go ran.Store(true)
	var b Backoff
	for range doublings + 10 {
		b.Wait()
	}
	assert.True(t, ran.Load())
	assert.EqualValues(t, doublings, b.losses)
}

// passed counts the waits that l lets pass before it looks again.
func passed(l *Spinner) (n int) {
	for !l.Until(func() bool { return true }) {
		n++
	}
	return n
}

func TestASpinnerLearnsWhereWatchingDoesNotPay(t *testing.T) {
	var l Spinner
	assert.Equal(t, warmUp, passed(&l))
	for _, want := range []int{1, 3, 7, 15, 31, 63, 63} {
		l.learn(false, time.Microsecond)
		assert.Equal(t, want, passed(&l))
	}
	l.learn(true, time.Microsecond)
	assert.Zero(t, passed(&l))
	l.learn(false, time.Microsecond)
	assert.Equal(t, 1, passed(&l))
	l.learn(true, 10*time.Millisecond) // A time slice.
	assert.Equal(t, 40_000, passed(&l))
	l.learn(true, time.Hour)
	assert.Equal(t, mostSkips, passed(&l))
}

func TestAWatchIsBounded(t *testing.T) {
	l, looks := Spinner{waits: warmUp}, 0
	assert.True(t, l.Until(func() bool { looks++; return looks == 2 }))
	l, looks = Spinner{waits: warmUp}, 0
	assert.False(t, l.Until(func() bool { looks++; return false }))
	assert.LessOrEqual(t, looks, 1+yields)
	assert.Positive(t, l.skips)
}
