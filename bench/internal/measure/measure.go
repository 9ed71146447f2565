package measure

import (
	"cmp"
	"context"
	"fmt"
	"math"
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
	Latency [len(Percentiles)]time.Duration // in a workload of latency
}

// NsPerOp is wall time over the operations of all goroutines together, so perfect
// scaling halves it on two.
func (s Sample) NsPerOp() float64 { return float64(s.Elapsed) / float64(s.Ops) }

// AllocsPerOp includes the few allocations of starting the goroutines.
func (s Sample) AllocsPerOp() float64 { return float64(s.Allocs) / float64(s.Ops) }

// A Result is the samples of one workload on so many goroutines, by contender.
type Result struct {
	Workload Workload
	Count
	Samples map[string][]Sample
}

// Run measures w. The contenders take turns, a short sample each, so that a change
// in the machine's speed falls on all alike. Every sample's result is checked.
func Run(ctx context.Context, w Workload, count Count, o Options) (Result, error) {
	result := Result{w, count, map[string][]Sample{}}
	runners := make([]runner, len(w.Contenders))
	for i, c := range w.Contenders {
		if err := ctx.Err(); err != nil {
			return result, err
		}
		n := cmp.Or(c.Goroutines, count.Goroutines)
		runners[i] = runner{c.New(n), n, w.Pace}
		runners[i].Batch = cmp.Or(runners[i].Batch, 2)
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
	pace       time.Duration
}

// warm fills caches and spares, and finds a batch that makes the clock's cost vanish.
func (r *runner) warm(d time.Duration) {
	const batchTime = 50 * time.Microsecond
	perOp := r.sample(d/4).NsPerOp() * float64(min(r.goroutines, runtime.GOMAXPROCS(0)))
	for float64(r.Batch)*perOp < float64(batchTime) {
		r.Batch *= 2
	}
	r.sample(d / 4)
}

func (r *runner) sample(d time.Duration) Sample {
	ctx, stop := context.WithCancel(context.Background())
	var beside, workers sync.WaitGroup
	if r.Beside != nil {
		beside.Go(func() { r.Beside(ctx) })
	}
	work, latency := r.flatOut(d), func() (none [len(Percentiles)]time.Duration) { return }
	if r.pace != 0 {
		work, latency = r.paced(d)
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
			ops.Add(int64(work(id, *began.Load())))
		})
	}
	workers.Wait()
	elapsed := time.Since(*began.Load())

	runtime.ReadMemStats(&after)
	stop()
	beside.Wait()
	return Sample{ops.Load(), elapsed, after.Mallocs - before.Mallocs, latency()}
}

// A work is what each goroutine of a sample does. It returns its number of operations.
type work func(id int, start time.Time) int

func (r *runner) flatOut(d time.Duration) work {
	var last atomic.Int64 // in step: the batch after which all stop, once goroutine 0 has said
	last.Store(math.MaxInt64)
	return func(id int, start time.Time) (done int) {
		for batch := int64(0); batch <= last.Load(); batch++ {
			// Nobody can finish this batch before goroutine 0 has begun it.
			if r.InStep && id == 0 && time.Since(start) >= d {
				last.Store(batch)
			}
			r.Run(id, r.Batch)
			if done += r.Batch; !r.InStep && time.Since(start) >= d {
				break
			}
		}
		return done
	}
}
