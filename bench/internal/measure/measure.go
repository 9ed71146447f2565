package measure

import (
	"context"
	"fmt"
	"runtime"
	"sync"
	"sync/atomic"
	"time"
)

// Options say how long to measure.
type Options struct {
	Duration time.Duration // of one sample
	Repeats  int           // samples of each contender
}

// A Sample is one timed run of all goroutines.
type Sample struct {
	Ops     int64
	Elapsed time.Duration
	Allocs  uint64
}

// NsPerOp is wall time over the operations of all goroutines together, so perfect
// scaling halves it on two.
func (s Sample) NsPerOp() float64 { return float64(s.Elapsed) / float64(s.Ops) }

// AllocsPerOp includes the few allocations of starting the goroutines.
func (s Sample) AllocsPerOp() float64 { return float64(s.Allocs) / float64(s.Ops) }

// A Result is the samples of one workload on so many goroutines, by contender.
type Result struct {
	Workload   Workload
	Goroutines int
	Samples    map[string][]Sample
}

// Run measures w. The contenders take turns, a short sample each, so that a change
// in the machine's speed falls on all alike. Every sample's result is checked.
func Run(ctx context.Context, w Workload, goroutines int, o Options) (Result, error) {
	result := Result{w, goroutines, map[string][]Sample{}}
	runners := make([]runner, len(w.Contenders))
	for i, c := range w.Contenders {
		runners[i] = runner{c.New(goroutines), goroutines, 2}
		runners[i].warm(o.Duration)
	}
	runtime.GC()
	for repeat := range o.Repeats {
		for turn := range runners {
			if err := ctx.Err(); err != nil {
				return result, err
			}
			i := (repeat + turn) % len(runners) // Nobody always goes first.
			name := w.Contenders[i].Name
			result.Samples[name] = append(result.Samples[name], runners[i].sample(o.Duration))
			if err := runners[i].Check(); err != nil {
				return result, fmt.Errorf("%s: %s gave a wrong result: %w", w.Name, name, err)
			}
		}
	}
	return result, nil
}

type runner struct {
	Instance
	goroutines int
	batch      int // operations between two looks at the clock
}

// warm fills caches and spares, and finds a batch that makes the clock's cost vanish.
func (r *runner) warm(d time.Duration) {
	const batchTime = 50 * time.Microsecond
	perOp := r.sample(d/4).NsPerOp() * float64(r.goroutines)
	for float64(r.batch)*perOp < float64(batchTime) {
		r.batch *= 2
	}
	r.sample(d / 4)
}

func (r *runner) sample(d time.Duration) Sample {
	ctx, stop := context.WithCancel(context.Background())
	var beside, workers sync.WaitGroup
	if r.Beside != nil {
		beside.Go(func() { r.Beside(ctx) })
	}
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)

	// The clock starts when the last goroutine has arrived, or the first would
	// run for a time with no contention.
	var arrived, ops atomic.Int64
	var began atomic.Pointer[time.Time]
	for id := range r.goroutines {
		workers.Go(func() {
			if arrived.Add(1) == int64(r.goroutines) {
				began.Store(new(time.Now()))
			}
			for began.Load() == nil {
				runtime.Gosched()
			}
			done := 0
			for start := *began.Load(); done == 0 || time.Since(start) < d; done += r.batch {
				r.Run(id, r.batch)
			}
			ops.Add(int64(done))
		})
	}
	workers.Wait()
	elapsed := time.Since(*began.Load())

	runtime.ReadMemStats(&after)
	stop()
	beside.Wait()
	return Sample{ops.Load(), elapsed, after.Mallocs - before.Mallocs}
}
