package replica_test

import (
	"fmt"
	"maps"
	"slices"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/atomkit/atomkit/universal/replica"
)

// BenchmarkCrowd has busy goroutines share a map of a million entries for -benchtime=Nx
// seconds. It reports the latency of updates, and what the object held and made.
func BenchmarkCrowd(b *testing.B) {
	const keys = 1_000_000
	full := map[int]int{}
	for k := range keys {
		full[k] = k
	}
	for _, goroutines := range []int{16, 200} {
		for _, writes := range []int{1, 100} {
			name := fmt.Sprintf("goroutines=%d/writes=%d%%/", goroutines, writes)
			b.Run(name+"replica", func(b *testing.B) {
				o, most := replica.New(maps.Clone(full), maps.Clone), 0
				crowd(b, goroutines, writes, func(k int) (v int) {
					o.Read(func(m map[int]int) { v = m[k%keys] })
					return v
				}, func(k int) {
					replica.Do(o, func(m map[int]int, k int) bool { m[k] = k; return true }, k%keys)
				}, func() { most = max(most, o.Stats().Copies) })
				b.ReportMetric(float64(most), "most-copies")
				b.ReportMetric(float64(o.Stats().Clones-1), "clones")
			})
			b.Run(name+"RWMutex", func(b *testing.B) {
				var mu sync.RWMutex
				crowd(b, goroutines, writes, func(k int) int { mu.RLock(); defer mu.RUnlock(); return full[k%keys] },
					func(k int) { mu.Lock(); defer mu.Unlock(); full[k%keys] = k % keys }, func() {})
			})
		}
	}
}

func crowd(b *testing.B, goroutines, writes int, get func(int) int, put func(int), sample func()) {
	b.Helper()
	var calls atomic.Int64
	var stop atomic.Bool
	latencies := make([][]time.Duration, goroutines)
	var wg sync.WaitGroup
	start := time.Now()
	for id := range goroutines {
		wg.Go(func() {
			n := 0
			for random := uint64(id); !stop.Load(); n++ {
				random = random*6364136223846793005 + 1442695040888963407
				if key := int(random >> 40); int(random>>20&0xfffff)%100 >= writes {
					get(key)
				} else {
					began := time.Now()
					put(key)
					latencies[id] = append(latencies[id], time.Since(began))
				}
			}
			calls.Add(int64(n))
		})
	}
	for ; time.Since(start) < time.Duration(b.N)*time.Second; time.Sleep(2 * time.Millisecond) {
		sample()
	}
	stop.Store(true)
	wg.Wait()
	b.ReportMetric(float64(time.Since(start))/float64(calls.Load()), "ns/op")
	all := slices.Concat(latencies...)
	slices.Sort(all)
	for unit, share := range map[string]float64{"p50-µs": 0.5, "p99-µs": 0.99, "p99.9-µs": 0.999, "max-µs": 1} {
		b.ReportMetric(float64(all[int(share*float64(len(all)-1))])/1e3, unit)
	}
}
