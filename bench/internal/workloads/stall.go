package workloads

import (
	"context"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/atomkit/atomkit/universal"
)

const (
	stallTime  = 10 * time.Millisecond
	stallPause = 100 * time.Microsecond // between two stalls
	tallies    = 1024
)

// A stall sleeps inside an operation once, as if its goroutine were descheduled.
// The first run of an operation is always its caller's, so a helper never sleeps.
type stall struct{ armed atomic.Bool }

//atomkit:ignore The operation stalls on purpose.
func (s *stall) strike() {
	if s != nil && s.armed.Swap(false) {
		time.Sleep(stallTime)
	}
}

// A tally is a table of counts. Add strikes with s in the middle of its update.
type tally struct {
	add   func(i int, s *stall)
	total func() uint64
}

func stalls() []workload {
	return []workload{{
		Name: "stall", About: "one update, while another goroutine sleeps 10 ms at a time inside its own",
		Goroutines: oneAndTwo,
		Contenders: []contender{
			{Name: "wait-free", New: tallying(waitFreeTally, false)}, {Name: "wait-free, stall", New: tallying(waitFreeTally, true)},
			{Name: "mutex", New: tallying(mutexTally, false)}, {Name: "mutex, stall", New: tallying(mutexTally, true)},
		},
		Ratios: slices.Concat(against("wait-free, stall", "wait-free", "mutex, stall"), against("mutex, stall", "mutex")),
	}}
}

func latencies() []workload {
	timed := func(name, about string, goroutines []int, perCPU int, stalled bool) workload {
		return workload{
			Name: name, About: about, Goroutines: goroutines, PerCPU: perCPU, Pace: 4 * time.Microsecond,
			Contenders: []contender{{Name: "wait-free", New: tallying(waitFreeTally, stalled)}, {Name: "mutex", New: tallying(mutexTally, stalled)}},
		}
	}
	return []workload{
		timed("latency/crowd", "one update every 4 µs, from 8 goroutines a CPU", nil, 8, false),
		timed("latency/stall", "one update every 4 µs, while another goroutine sleeps inside its own", one, 0, true),
		wakeUp(),
	}
}

func tallying(newTally func() tally, stalled bool) func(int) instance {
	return func(goroutines int) instance {
		t := newTally()
		var stalls uint64
		in := crewed(goroutines, func(w *worker, n int) {
			for range n {
				t.add(w.intN(tallies), nil)
			}
			w.in += uint64(n)
		}, func() uint64 { return t.total() - stalls })
		if stalled {
			in.Beside = func(ctx context.Context) {
				for s := new(stall); ctx.Err() == nil; stalls++ {
					s.armed.Store(true)
					t.add(0, s)
					for start := time.Now(); time.Since(start) < stallPause; {
						continue // A sleep this short would take a millisecond.
					}
				}
			}
		}
		return in
	}
}

func waitFreeTally() tally {
	type update struct {
		i     int
		stall *stall
	}
	var l universal.Layout
	counts := universal.NewArray[uint64](&l, tallies)
	o := must(universal.NewWaitFree[update, uint64](&l, universal.Config{}))
	add := func(m *universal.Mem, u update) uint64 {
		counts.Set(m, u.i, counts.Get(m, u.i)+1)
		u.stall.strike()
		return 0
	}
	sum := func(m *universal.Mem, _ update) (sum uint64) {
		for i := range tallies {
			sum += counts.Get(m, i)
		}
		return sum
	}
	return tally{func(i int, s *stall) { o.Do(add, update{i, s}) }, func() uint64 { return o.View(sum, update{}) }}
}

func mutexTally() tally {
	mu, counts := newAlone[sync.Mutex](), make([]uint64, tallies)
	return tally{func(i int, s *stall) {
		mu.Lock()
		counts[i]++
		s.strike()
		mu.Unlock()
	}, func() uint64 { return sum(counts) }}
}
