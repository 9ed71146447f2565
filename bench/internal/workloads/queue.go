package workloads

import (
	"runtime"
	"slices"
	"sync"

	"github.com/puzpuzpuz/xsync/v4"

	"github.com/atomkit/atomkit/universal/queue"
)

const queueCapacity = 1024

// Every goroutine enqueues and then dequeues, so no call finds the queue full or
// empty, and the items that come out must sum to those that went in.
func queues() []workload {
	const ours = "wait-free queue"
	return []workload{{
		Name: "queue", About: "half of an enqueue and a dequeue, at capacity 1024",
		Goroutines: oneAndTwo,
		Contenders: []contender{
			{Name: ours, New: waitFreeQueue(queueCapacity)}, {Name: "channel", New: channel},
			{Name: "mutex ring", New: mutexRing}, {Name: "xsync MPMCQueue", New: mpmcQueue},
			{Name: "capacity 2^20", New: waitFreeQueue(1 << 20)}, {Name: "of pointers", New: pointerQueue},
		},
		Ratios: slices.Concat(against(ours, "channel", "mutex ring", "xsync MPMCQueue"),
			against("capacity 2^20", ours), against("of pointers", ours)),
	}}
}

func waitFreeQueue(capacity int) func(int) instance {
	return func(goroutines int) instance {
		q := must(queue.New[uint64](capacity, 0))
		return crewed(goroutines, func(w *worker, n int) {
			for i := range uint64(n / 2) {
				_ = q.TryEnqueue(i + 1)
				v, _ := q.TryDequeue()
				w.in, w.out = w.in+i+1, w.out+v
			}
		}, func() uint64 { return uint64(q.Len()) })
	}
}

func pointerQueue(goroutines int) instance {
	q, items := must(queue.New[*uint64](queueCapacity, 0)), &[4]uint64{1, 2, 3, 4}
	return crewed(goroutines, func(w *worker, n int) {
		for i := range uint64(n / 2) {
			_ = q.TryEnqueue(&items[i%4])
			v, _ := q.TryDequeue()
			w.in, w.out = w.in+i%4+1, w.out+*v
		}
	}, func() uint64 { return uint64(q.Len()) })
}

func channel(goroutines int) instance {
	c := make(chan uint64, queueCapacity)
	return crewed(goroutines, func(w *worker, n int) {
		for i := range uint64(n / 2) {
			c <- i + 1
			w.in, w.out = w.in+i+1, w.out+<-c
		}
	}, func() uint64 { return uint64(len(c)) })
}

// The calls of MPMCQueue can fail while another is in progress, so they repeat.
func mpmcQueue(goroutines int) instance {
	q := xsync.NewMPMCQueue[uint64](queueCapacity)
	again := func(tries int) {
		if tries%1024 == 0 {
			runtime.Gosched() // The other goroutine may need this thread.
		}
	}
	return crewed(goroutines, func(w *worker, n int) {
		for i := range uint64(n / 2) {
			for tries := 1; !q.TryEnqueue(i + 1); tries++ {
				again(tries)
			}
			v, ok := q.TryDequeue()
			for tries := 1; !ok; tries++ {
				again(tries)
				v, ok = q.TryDequeue()
			}
			w.in, w.out = w.in+i+1, w.out+v
		}
	}, nothing)
}

func mutexRing(goroutines int) instance {
	r := new(struct {
		sync.Mutex
		head, tail uint
		items      [queueCapacity]uint64
	})
	return crewed(goroutines, func(w *worker, n int) {
		for i := range uint64(n / 2) {
			r.Lock()
			if r.tail-r.head < queueCapacity {
				r.items[r.tail%queueCapacity] = i + 1
				r.tail++
			}
			r.Unlock()
			w.in += i + 1
			r.Lock()
			if r.head != r.tail {
				w.out += r.items[r.head%queueCapacity]
				r.head++
			}
			r.Unlock()
		}
	}, func() uint64 { return uint64(r.tail - r.head) })
}
