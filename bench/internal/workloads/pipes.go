package workloads

import (
	"context"
	"runtime"
	"sync"

	"github.com/puzpuzpuz/xsync/v4"

	"github.com/atomkit/atomkit/ring"
	"github.com/atomkit/atomkit/universal/queue"
)

// A pipe is a queue as producers and consumers use it. Every contender pays one call through it.
type pipe[T any] struct {
	send       func(T) // nil if it cannot block
	receive    func() T
	trySend    func(T) bool
	tryReceive func() (T, bool)
}

// A pipeMaker names a queue, and makes one of a capacity.
type pipeMaker[T any] struct {
	name string
	new  func(capacity int) pipe[T]
}

const ringName, channelName, xsyncName, mutexRingName, universalName = "ring", "channel", "xsync MPMCQueue", "mutex ring", "universal/queue"

func pipeMakers[T any]() []pipeMaker[T] {
	return []pipeMaker[T]{
		{ringName, ringPipe[T]}, {channelName, channelPipe[T]}, {xsyncName, xsyncPipe[T]},
		{mutexRingName, mutexPipe[T]}, {universalName, universalPipe[T]},
	}
}

func ringPipe[T any](capacity int) pipe[T] {
	q, ctx := must(ring.New[T](capacity)), context.Background()
	return pipe[T]{
		func(v T) { _ = q.Enqueue(ctx, v) }, func() T { v, _ := q.Dequeue(ctx); return v },
		func(v T) bool { return q.TryEnqueue(v) }, func() (T, bool) { return q.TryDequeue() }, // A method value would add a call.
	}
}

func universalPipe[T any](capacity int) pipe[T] {
	q, ctx := must(queue.New[T](capacity, 0)), context.Background()
	return pipe[T]{func(v T) { _ = q.Enqueue(ctx, v) }, func() T { v, _ := q.Dequeue(ctx); return v }, q.TryEnqueue, q.TryDequeue}
}

func channelPipe[T any](capacity int) pipe[T] {
	c := make(chan T, capacity)
	return pipe[T]{func(v T) { c <- v }, func() T { return <-c }, func(v T) bool {
		select {
		case c <- v:
			return true
		default:
			return false
		}
	}, func() (v T, ok bool) {
		select {
		case v = <-c:
			return v, true
		default:
			return v, false
		}
	}}
}

func xsyncPipe[T any](capacity int) pipe[T] {
	q := xsync.NewMPMCQueue[T](capacity)
	return pipe[T]{nil, nil,
		func(v T) bool { return q.TryEnqueue(v) }, func() (T, bool) { return q.TryDequeue() }, // As for ring.
	}
}

func mutexPipe[T any](capacity int) pipe[T] {
	r := newAlone[struct {
		sync.Mutex
		head, tail, len   int
		notFull, notEmpty sync.Cond
	}]()
	r.notFull.L, r.notEmpty.L = r, r
	items := make([]T, capacity)
	next := func(i int) int {
		if i+1 == capacity {
			return 0
		}
		return i + 1
	}
	put := func(v T, block bool) bool {
		r.Lock()
		for block && r.len == capacity {
			r.notFull.Wait()
		}
		ok := r.len < capacity
		if ok {
			items[r.tail], r.tail, r.len = v, next(r.tail), r.len+1
		}
		r.Unlock()
		r.notEmpty.Signal()
		return ok
	}
	take := func(block bool) (v T, ok bool) {
		r.Lock()
		for block && r.len == 0 {
			r.notEmpty.Wait()
		}
		if ok = r.len > 0; ok {
			v, items[r.head], r.head, r.len = items[r.head], v, next(r.head), r.len-1
		}
		r.Unlock()
		r.notFull.Signal()
		return v, ok
	}
	return pipe[T]{
		func(v T) { put(v, true) }, func() T { v, _ := take(true); return v },
		func(v T) bool { return put(v, false) }, func() (T, bool) { return take(false) },
	}
}

// poll repeats a failed try. It yields now and then, for the other side may need this thread.
func poll(try func() bool) {
	for tries := 1; !try(); tries++ {
		if tries%64 == 0 {
			runtime.Gosched()
		}
	}
}

func (p *pipe[T]) put(v T, polled bool) {
	if !polled {
		p.send(v)
	} else if !p.trySend(v) {
		poll(func() bool { return p.trySend(v) })
	}
}

func (p *pipe[T]) take(polled bool) T {
	if !polled {
		return p.receive()
	}
	v, ok := p.tryReceive()
	if !ok {
		poll(func() bool { v, ok = p.tryReceive(); return ok })
	}
	return v
}
