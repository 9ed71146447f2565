package workloads

import (
	"fmt"
	"slices"

	"github.com/atomkit/atomkit/universal"
)

// largeObjects is Anderson and Moir's Figure 8.
func largeObjects() (all []workload) {
	for _, name := range []string{"queue", "heap"} {
		for _, bits := range []int{6, 8, 10, 12, 14, 16, 18, 20} {
			object := wordObject{name == "heap", 1 << bits}
			with := func(name string, c construction) contender {
				return contender{Name: name, New: func(goroutines int) instance { return addAndRemove(object, goroutines, c) }}
			}
			all = append(all, workload{
				Name:   fmt.Sprintf("object/%s/2^%d", name, bits),
				About:  fmt.Sprintf("one add or remove on a half-full %s of 2^%d words", name, bits),
				Series: "object/" + name, Size: 1 << bits, Goroutines: two,
				Contenders: []contender{
					with("wait-free", blocks(universal.NewWaitFree[uint64, uint64], 0)),
					with("lock-free", blocks(universal.NewLockFree[uint64, uint64], 0)),
					with("flat bank", blocks(universal.NewLockFree[uint64, uint64], 1<<(bits/2))), // B = S = √n
					with("whole copy", wholeCopy(false)), with("copy, backoff", wholeCopy(true)),
				},
				Ratios: slices.Concat(against("wait-free", "whole copy", "copy, backoff", "lock-free"), against("lock-free", "flat bank")),
			})
		}
	}
	return all
}

// A construction shares an object that starts as initial. Its apply adds v, or
// removes a number if v is 0; its snapshot is called only while nothing runs.
type construction func(object wordObject, initial plainMemory, goroutines int) (apply func(id int, v uint64) uint64, snapshot func() plainMemory)

func addAndRemove(object wordObject, goroutines int, share construction) instance {
	words := int(object.words)
	initial, c := make(plainMemory, words), newCrew(goroutines)
	for range object.capacity() / 2 {
		v := uint64(1 + c[0].intN(words))
		applyTo(object, initial, v)
		c[0].in += v
	}
	// Each goroutine has one number of its own inside, so a small object admits few.
	room, scarce := make(chan struct{}, object.capacity()/2), uint64(goroutines) > object.capacity()/2
	apply, snapshot := share(object, initial, goroutines)
	return instance{
		Run: func(id, n int) {
			if scarce {
				room <- struct{}{}
				defer func() { <-room }()
			}
			w := &c[id]
			for range n / 2 {
				// New numbers follow the last one removed, or all would land at a heap's root.
				v := w.last + uint64(1+w.intN(words))
				apply(id, v)
				w.last = apply(id, 0)
				w.in, w.out = w.in+v, w.out+w.last
			}
		},
		Check: func() error {
			var held uint64
			for m, v := snapshot(), uint64(1); v != 0; held += v {
				v = applyTo(object, m, 0)
			}
			return c.balance(held)
		},
	}
}

type blockMemory struct {
	m     *universal.Mem
	words universal.Array[uint64]
}

func (b blockMemory) get(i uint64) uint64 { return b.words.Get(b.m, int(i)) }
func (b blockMemory) set(i, v uint64)     { b.words.Set(b.m, int(i), v) }

func blocks(newObject func(*universal.Layout, universal.Config) (*universal.Object[uint64, uint64], error), blockWords int) construction {
	return func(object wordObject, initial plainMemory, _ int) (func(int, uint64) uint64, func() plainMemory) {
		var l universal.Layout
		words := universal.NewArray[uint64](&l, len(initial))
		o := must(newObject(&l, universal.Config{BlockWords: blockWords}))
		o.Do(func(m *universal.Mem, _ uint64) uint64 {
			for i, v := range initial {
				words.Set(m, i, v)
			}
			return 0
		}, 0)
		op := func(m *universal.Mem, v uint64) uint64 { return applyTo(object, blockMemory{m, words}, v) }
		return func(_ int, v uint64) uint64 { return o.Do(op, v) }, func() plainMemory {
			o.View(func(m *universal.Mem, _ uint64) uint64 { //atomkit:ignore Alone, so it runs once.
				for i := range initial {
					initial[i] = words.Get(m, i)
				}
				return 0
			}, 0)
			return initial
		}
	}
}
