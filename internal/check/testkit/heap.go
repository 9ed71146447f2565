package testkit

import (
	"runtime"
	"sync"
)

// Retained returns the bytes of heap that a result of build keeps alive. It is the mean of
// several, which drowns what the runtime allocates for itself meanwhile.
func Retained[T any](build func() T) int {
	results := make([]T, 8)
	for i := range results {
		results[i] = build()
	}
	with := LiveBytes()
	clear(results)
	without := LiveBytes()
	runtime.KeepAlive(results)
	return (with - without) / len(results)
}

// LiveBytes collects garbage, and returns the size of the heap.
func LiveBytes() int {
	var stats runtime.MemStats
	runtime.GC()
	runtime.GC() // The first only moves what is in a sync.Pool.
	runtime.ReadMemStats(&stats)
	return int(stats.HeapAlloc)
}

// InTurn calls fn on each of n goroutines, never on two at once. All stay until the
// end, so that none inherits the stack of another.
func InTurn(n int, fn func()) {
	var called sync.WaitGroup
	var mu sync.Mutex
	called.Add(n)
	Parallel(n, func(int) {
		mu.Lock()
		fn()
		mu.Unlock()
		called.Done()
		called.Wait()
	})
}

// FewAndManyProcs returns the values of GOMAXPROCS at which to measure an object.
func FewAndManyProcs() []int { return []int{2, 64} }
