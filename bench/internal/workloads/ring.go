package workloads

import (
	"context"
	"fmt"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/atomkit/atomkit/ring"
)

// cargo is what goes through a pipe: items[i] stands for the number i+1.
type cargo[T comparable] struct {
	suffix   string
	capacity int
	items    [4]T
}

// worth returns the number that an item stands for, or 0.
func (c *cargo[T]) worth(v T) uint64 { return uint64(slices.Index(c.items[:], v) + 1) }

func rings() []workload {
	numbers, pointers := [4]uint64{1, 2, 3, 4}, [4]*uint64{new(uint64), new(uint64), new(uint64), new(uint64)}
	main := &cargo[uint64]{"", queueCapacity, numbers}
	bounce := main.workload("pingpong", "one item there or back, between 2 goroutines", blocking, pingPong)
	bounce.Goroutines = two
	return slices.Concat(main.workloads(), (&cargo[uint64]{"/1000", 1000, numbers}).workloads(),
		(&cargo[*uint64]{"/p", queueCapacity, pointers}).workloads(), (&cargo[*uint64]{"/p1000", 1000, pointers}).workloads(),
		[]workload{bounce})
}

// A usage is how a workload calls a pipe.
type usage int

const (
	blocking usage = iota
	polled
	quickest // blocking calls on a channel, and tries on the others
)

// workload has all the pipes that can be used so; for a variant, only the closest rivals.
func (c *cargo[T]) workload(name, about string, u usage, run func(newPipe func() pipe[T], poll bool, goroutines int) instance) workload {
	w := workload{Name: "ring/" + name + c.suffix, About: fmt.Sprintf("%s; room for %d %T", about, c.capacity, c.items[0]), Fixed: u != quickest}
	for i, m := range pipeMakers[T]() {
		if u == blocking && m.name == xsyncName || c.suffix != "" && i > 2 {
			continue
		}
		poll := u == polled || u == quickest && m.name != channelName
		w.Contenders = append(w.Contenders, contender{Name: m.name, New: func(goroutines int) instance {
			return run(func() pipe[T] { return m.new(c.capacity) }, poll, goroutines)
		}})
		if w.Fixed {
			w.Contenders[len(w.Contenders)-1].Goroutines = 1
		}
		if m.name != ringName {
			w.Ratios = append(w.Ratios, against(ringName, m.name)...)
		}
	}
	return w
}

func (c *cargo[T]) workloads() []workload {
	pair := c.workload("pair", "half of an enqueue and a dequeue", quickest, c.pairs)
	pair.Goroutines = oneAndTwo
	all := []workload{pair}
	for _, shape := range [][2]int{{1, 1}, {4, 4}, {4, 1}} {
		for u, how := range []string{blocking: "block", polled: "poll"} {
			all = append(all, c.workload(fmt.Sprintf("%dto%d/%s", shape[0], shape[1], how),
				fmt.Sprintf("one item, from %d to %d goroutines that %s", shape[0], shape[1], how), usage(u), c.stream(shape[0], shape[1])))
			all[len(all)-1].Goroutines = []int{shape[0] + shape[1]}
		}
	}
	batch := c.workload("batch", "one item, from 1 to 1, in batches of 64", blocking, c.stream(1, 1))
	batch.Contenders[0].New, batch.Goroutines = c.batches, two
	batch.Contenders, batch.Ratios = batch.Contenders[:2], batch.Ratios[:1]
	return append(all, batch)
}

// pairs has every goroutine enqueue and then dequeue, so the queue is never full or empty. Only
// xsync's tries fail, while another call is in progress.
func (c *cargo[T]) pairs(newPipe func() pipe[T], poll bool, goroutines int) instance {
	p := newPipe()
	return crewed(goroutines, func(w *worker, n int) {
		for i := range uint64(n / 2) {
			p.put(c.items[i%4], poll)
			w.in, w.out = w.in+i%4+1, w.out+c.worth(p.take(poll))
		}
	}, nothing)
}

// team is an instance whose operations are shared out among goroutines that it starts for each
// batch. A batch is long enough to hide that, and to go round the queue many times.
func team(size, batch int, run func(w *worker, id, n int)) instance {
	c := newCrew(size)
	return instance{Batch: batch, Check: func() error { return c.balance(0) }, Run: func(_, n int) {
		var wg sync.WaitGroup
		for id := range c {
			wg.Go(func() { run(&c[id], id, n) })
		}
		wg.Wait()
	}}
}

const streamBatch = 1 << 16

func (c *cargo[T]) stream(producers, consumers int) func(func() pipe[T], bool, int) instance {
	return func(newPipe func() pipe[T], poll bool, _ int) instance {
		p := newPipe()
		return team(producers+consumers, streamBatch, func(w *worker, id, n int) {
			if id >= producers {
				for range n / consumers {
					w.out += c.worth(p.take(poll))
				}
				return
			}
			for i := range uint64(n / producers) {
				p.put(c.items[i%4], poll)
				w.in += i%4 + 1
			}
		})
	}
}

func (c *cargo[T]) batches(int) instance {
	q, ctx := must(ring.New[T](c.capacity)), context.Background()
	return team(2, streamBatch, func(w *worker, id, n int) {
		var batch [64]T
		for moved := 0; n > 0; n -= moved {
			if id == 0 {
				for i := range batch {
					batch[i], w.in = c.items[i%4], w.in+uint64(i%4+1)
				}
				moved = must(q.EnqueueBatch(ctx, batch[:]))
				continue
			}
			moved = must(q.DequeueBatch(ctx, batch[:]))
			for _, v := range batch[:moved] {
				w.out += c.worth(v)
			}
		}
	})
}

func pingPong(newPipe func() pipe[uint64], _ bool, _ int) instance {
	there, back := newPipe(), newPipe()
	return team(2, 1<<12, func(w *worker, id, n int) {
		for i := range uint64(n / 2) {
			if id == 0 {
				there.send(i)
				w.expect(back.receive() == i+1)
			} else {
				back.send(there.receive() + 1)
			}
		}
	})
}

// wakeUp measures how late an item reaches a consumer that is asleep. The producer yields until
// the item has arrived.
func wakeUp() workload {
	w := workload{Name: "latency/idle", About: "one item every 100 µs, to a consumer that sleeps", Goroutines: one, Fixed: true, Pace: 100 * time.Microsecond}
	for _, m := range pipeMakers[uint64]()[:2] {
		w.Contenders = append(w.Contenders, contender{Name: m.name, New: func(int) instance { return idleConsumer(m.new(queueCapacity)) }})
	}
	return w
}

func idleConsumer(p pipe[uint64]) instance {
	var arrived atomic.Uint64
	in := crewed(1, func(w *worker, n int) {
		for range n {
			w.in++
			for p.send(w.in); arrived.Load() != w.in; {
				runtime.Gosched()
			}
		}
	}, arrived.Load)
	in.Beside = func(ctx context.Context) {
		context.AfterFunc(ctx, func() { p.send(0) })
		for v := p.receive(); v != 0; v = p.receive() {
			arrived.Store(v)
		}
	}
	return in
}
