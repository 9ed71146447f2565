// Package workloads holds what bench measures: each job, our way and its peers'.
package workloads

import (
	"fmt"
	"slices"
	"sync"

	"github.com/atomkit/atomkit/bench/internal/measure"
)

type (
	workload  = measure.Workload
	contender = measure.Contender
	instance  = measure.Instance
)

// All returns every workload, from the bottom layer up.
func All() []measure.Workload {
	return markPeers(slices.Concat(primitives(), largeVariables(), replicas(), rings(), queues(), stalls(), sortedMaps(), growing(), largeObjects(),
		multiWordCAS(), transactions(), harrisFraser(), wordBased(), ennals(), oo7(), gramoliGuerraoui(), twins(), latencies()))
}

var one, oneAndTwo, two = []int{1}, []int{1, 2}, []int{2}

// against compares ours with each of the peers.
func against(ours string, peers ...string) (ratios []measure.Ratio) {
	for _, peer := range peers {
		ratios = append(ratios, measure.Ratio{Ours: ours, Peer: peer})
	}
	return ratios
}

// A worker is one goroutine's own state, on cache lines of its own.
type worker struct {
	random uint64
	in     uint64 // what it has put into the object: a count or a sum
	out    uint64 // what it has taken out
	wrong  uint64 // results that cannot be right
	last   uint64 // its latest result, where the next operation needs it
	_      [88]byte
}

type crew []worker

func newCrew(goroutines int) crew {
	c := make(crew, goroutines)
	for i := range c {
		c[i].random = uint64(i+1) * 0x9E3779B97F4A7C15
	}
	return c
}

// intN returns a number below n. It is a linear congruential generator, which
// costs the fastest contender next to nothing.
func (w *worker) intN(n int) int {
	w.random = w.random*6364136223846793005 + 1442695040888963407
	return int(w.random >> 32 * uint64(n) >> 32)
}

func (w *worker) expect(ok bool) {
	if !ok {
		w.wrong++ //atomkit:ignore An attempt that fails must see nothing wrong either.
	}
}

// balance checks that no result was wrong, and that the object holds all that went
// in and has not come out.
func (c crew) balance(held uint64) error {
	var want uint64
	for _, w := range c {
		if w.wrong != 0 {
			return fmt.Errorf("%d impossible results", w.wrong)
		}
		want += w.in - w.out
	}
	if held != want {
		return fmt.Errorf("it holds %d, want %d", held, want)
	}
	return nil
}

// crewed makes an instance from what one worker does, and what the object holds.
func crewed(goroutines int, run func(w *worker, n int), held func() uint64) instance {
	c := newCrew(goroutines)
	return instance{
		Run:   func(id, n int) { run(&c[id], n) },
		Check: func() error { return c.balance(held()) },
	}
}

func nothing() uint64 { return 0 }

func sum(numbers []uint64) (total uint64) {
	for _, n := range numbers {
		total += n
	}
	return total
}

func count(yes bool) uint64 {
	if yes {
		return 1
	}
	return 0
}

// failing counts the numbers below n for which holds is false.
func failing(n int, holds func(int) bool) (failures uint64) {
	for i := range n {
		failures += count(!holds(i))
	}
	return failures
}

// lockers returns the two sides of an RWMutex, or one Mutex twice.
func lockers(shareReads bool) (read, write sync.Locker) {
	if shareReads {
		mu := newAlone[sync.RWMutex]()
		return mu.RLocker(), mu
	}
	mu := newAlone[sync.Mutex]()
	return mu, mu
}

// must is for constructors, whose arguments here are constants.
func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

// alone keeps a small shared value off the cache lines of other allocations.
type alone[T any] struct {
	_ [128]byte
	v T
	_ [128]byte
}

func newAlone[T any]() *T { return &new(alone[T]).v }
