package replica_test

import (
	"fmt"
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"
	"weak"

	"github.com/stretchr/testify/assert"

	"github.com/atomkit/atomkit/internal/check/testkit"
	"github.com/atomkit/atomkit/universal/replica"
)

// A tracked object knows every copy, so the collector can say which are held.
type tracked struct {
	*replica.Object[*[8]int]
	mu     sync.Mutex
	copies []weak.Pointer[[8]int]
}

// newTracked makes an object whose clones take so long, which needs a synctest bubble.
func newTracked(cloneTime time.Duration) *tracked {
	o, initial := new(tracked), new([8]int)
	o.copies = append(o.copies, weak.Make(initial))
	o.Object = replica.New(initial, func(a *[8]int) *[8]int {
		time.Sleep(cloneTime)
		clone := new(*a)
		o.mu.Lock()
		defer o.mu.Unlock()
		o.copies = append(o.copies, weak.Make(clone))
		return clone
	})
	return o
}

func (o *tracked) update(times int) {
	for range times {
		replica.Do(o.Object, func(a *[8]int, d int) int { a[0] += d; return a[0] }, 1)
	}
}

func (o *tracked) holds(t *testing.T, copies int) {
	t.Helper()
	assert.Equal(t, copies, testkit.Alive(o.copies), "copies that are reachable")
	assert.Equal(t, copies, o.Stats().Copies)
}

func TestTwoCopiesAtRest(t *testing.T) {
	o := newTracked(0)
	for range 300 {
		testkit.Parallel(1, func(int) { o.update(10); o.Read(func(*[8]int) {}) })
	}
	o.holds(t, 2)
	assert.EqualValues(t, 1, o.Stats().Clones)
}

func TestGoroutinesThatTakeTurnsLeaveItSmall(t *testing.T) {
	o := newCounter()
	before := testkit.LiveBytes()
	for range 300 {
		testkit.Parallel(1, func(int) { replica.Do(o, add, value(o)&1) })
	}
	assert.Less(t, testkit.LiveBytes()-before, 16<<10)
	assert.Equal(t, 0, value(o))
}

func TestOnlyTheLastTwoArgumentsStayAlive(t *testing.T) {
	o := newCounter()
	var args []weak.Pointer[[8]int]
	for range 100 {
		arg := new([8]int)
		args = append(args, weak.Make(arg))
		replica.Do(o, func(n *int, a *[8]int) int { return add(n, len(a)) }, arg)
	}
	assert.Equal(t, 2, testkit.Alive(args))
	assert.Equal(t, 800, value(o))
}

func TestAWithdrawnCallLetsGoOfItsArgument(t *testing.T) {
	clones := 0
	o := replica.New(new(0), func(n *int) *int {
		if clones++; clones > 1 {
			panic(errBroken)
		}
		return new(*n)
	})
	defer stallReader(o)()
	replica.Do(o, add, 1)
	arg := new([8]int)
	args := []weak.Pointer[[8]int]{weak.Make(arg)}
	assert.Panics(t, func() { replica.Do(o, func(*int, *[8]int) int { return 0 }, arg) })
	assert.Zero(t, testkit.Alive(args))
	assert.Equal(t, 1, value(o))
}

func TestStalledGoroutinesPinACopyEachAndLittleOfTheLog(t *testing.T) {
	// A slow clone allows the longest log.
	synctest.Test(t, func(t *testing.T) {
		o, before := newTracked(time.Second), testkit.LiveBytes()
		var resumes []func()
		for range 3 {
			resumes = append(resumes, stallReader(o.Object))
			o.update(10_000)
		}
		resumes = append(resumes, stallWriter(o.Object, func(a *[8]int) { a[1]++ }, func(p any) { assert.Nil(t, p) }))
		for range 10 {
			o.update(testkit.Rounds(100_000))
			assert.Less(t, testkit.LiveBytes()-before, 8<<20)
		}
		o.holds(t, 2+4)
		for _, resume := range resumes {
			resume()
		}
		o.holds(t, 2)
		assert.Less(t, testkit.LiveBytes()-before, 64<<10)
		assert.NoError(t, o.Verify(func(a, b *[8]int) bool { return *a == *b && a[1] == 1 }))
	})
}

func TestIdleCopiesGo(t *testing.T) {
	o := newTracked(0)
	var resumes []func()
	for range 8 {
		resumes = append(resumes, stallReader(o.Object))
		o.update(1)
	}
	o.holds(t, 9)
	for _, resume := range resumes {
		resume()
	}
	o.update(1)
	o.holds(t, 3)
	o.update(1<<14 + 2)
	o.holds(t, 2)
}

func TestAThirdCopyServesALongReaderThatComesBack(t *testing.T) {
	o := newTracked(0)
	for range 50 {
		resume := stallReader(o.Object)
		o.update(100)
		resume()
	}
	assert.EqualValues(t, 2, o.Stats().Clones)
}

func TestWaitsForShortReadersAddUpToAClone(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		o, start := newTracked(20*time.Millisecond), time.Now()
		for range 100 {
			go o.Read(func(*[8]int) { time.Sleep(4500 * time.Microsecond) })
			synctest.Wait()
			o.update(2)
			time.Sleep(5 * time.Millisecond)
		}
		assert.Equal(t, (100*5+20+20)*time.Millisecond, time.Since(start), "beyond the sleeps: waits of one clone's time, and the clone")
	})
}

func TestClonesDoNotMultiply(t *testing.T) {
	for cloneTime, most := range map[time.Duration]uint64{50 * time.Millisecond: 1, time.Second: 3} {
		for _, writers := range []int{16, 200} {
			t.Run(fmt.Sprint(cloneTime, "/", writers), func(t *testing.T) {
				synctest.Test(t, func(t *testing.T) {
					var took atomic.Int64 // The object has grown since the first clone.
					o := replica.New(new(0), func(n *int) *int { time.Sleep(time.Duration(took.Load())); return new(*n) })
					took.Store(int64(cloneTime))
					defer stallReader(o)()
					replica.Do(o, add, 1)
					// A microsecond apart, so that no two ever run at once, and the count is exact.
					testkit.Parallel(writers, func(id int) {
						time.Sleep(time.Duration(id) * time.Microsecond)
						replica.Do(o, add, 1)
					})
					assert.Equal(t, 1+writers, value(o))
					assert.Equal(t, 1+most, o.Stats().Clones)
				})
			})
		}
	}
}
