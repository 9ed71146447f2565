package replica

import (
	"github.com/atomkit/atomkit/internal/backoff"
	"github.com/atomkit/atomkit/internal/shared"
	"github.com/atomkit/atomkit/internal/slots"
)

// The log decides the order of operations. It is a list that grows at its head, by
// compare-and-swap. Links point to older entries, so a stalled goroutine keeps none of the
// later ones alive. Entries are not reused, which rules out the ABA problem.
type log[T any] struct {
	head      shared.Pointer[entry[T]]
	announced slots.Board[entry[T]]
}

// An entry is one operation in the log. Its caller may go on to make it a version, by giving
// it a copy on which this operation ran last.
type entry[T any] struct {
	// seq is the position in the log. In an announced entry it is 0 until the entry is in the
	// log, and is set before another follows.
	seq shared.Uint64
	// prev is the entry before, or nil once no copy needs that. In an announced entry that is
	// not in the log yet, it is the head that the entry was last proposed to follow.
	prev      shared.Pointer[entry[T]]
	operation operation[T]
	state     shared.Uint32 // of the operation; see call.go

	taken shared.Uint32 // set by the one writer that gets value, once no reader can
	value T
}

// An operation is a call, without its argument's and result's types.
type operation[T any] interface {
	replay(T)
	withdraw()
}

const (
	firstSeq = 1

	// fastTries is how often a call tries to append its entry before it announces it.
	fastTries = 4
)

// newVersion returns a version that is not in the log, but stands for the entry at seq.
func newVersion[T any](value T, seq uint64) *entry[T] {
	v := &entry[T]{value: value}
	v.seq.Init(seq)
	return v
}

// append is wait-free: see [slots.Board].
func (l *log[T]) append(e *entry[T]) {
	if l.announced.Busy() {
		l.announced.Help(l.link)
	}
	var delay backoff.Backoff
	for range shared.Patience(fastTries) {
		last, seq := l.last()
		e.prev.Init(last)
		e.seq.Init(seq + 1)
		if l.head.CompareAndSwap(last, e) {
			return
		}
		delay.Spin()
	}
	e.prev.Init(l.head.Load())
	e.seq.Init(0)
	l.announced.Announce(e, l.link)
}

// last returns the head and its position, which it sets if nobody has.
func (l *log[T]) last() (*entry[T], uint64) {
	e := l.head.Load()
	if seq := e.seq.Load(); seq != 0 {
		return e, seq
	}
	if prev := e.prev.Load(); prev != nil { // The link is cut only after seq is set.
		e.seq.CompareAndSwap(0, prev.seq.Load()+1)
	}
	return e, e.seq.Load()
}

// link appends an announced entry exactly once, however many goroutines try.
func (l *log[T]) link(e *entry[T]) {
	for {
		last, _ := l.last()
		proposed := e.prev.Load()
		if e.seq.Load() != 0 {
			return
		}
		// If last is still the head, then proposed is last or older, and e is not in the log.
		// So an older proposal has lost for good, and may be replaced.
		if l.head.Load() == last && (proposed == last || e.prev.CompareAndSwap(proposed, last)) {
			l.head.CompareAndSwap(last, e)
		}
	}
}

// replayBefore runs, on a copy at position from, the operations between that and e. If the log
// no longer goes back so far, it runs none and returns false.
func (e *entry[T]) replayBefore(value T, from uint64) bool {
	if e.seq.Load() == from+1 {
		return true
	}
	prev := e.prev.Load()
	if prev == nil || !prev.replayBefore(value, from) {
		return false
	}
	prev.operation.replay(value)
	return true
}

// takeValue moves the copy out of a version that the caller has taken. Left there, it would
// live for as long as the entry does.
func (e *entry[T]) takeValue() (value T) {
	value, e.value = e.value, value
	return value
}
