package universal

import (
	"errors"

	"github.com/atomkit/atomkit/internal/copying"
	"github.com/atomkit/atomkit/internal/shared"
	"github.com/atomkit/atomkit/internal/slots"
	"github.com/atomkit/atomkit/internal/weakll"
)

// An Object is a linearizable object whose operations take an A and return an R.
// Any number of goroutines may use it. Make one with [NewWaitFree] or
// [NewLockFree].
type Object[A, R any] struct {
	procs   slots.Table[process[A, R]]
	readers slots.Homes[process[A, R]] // for the first try of a View; they cannot write
	helping helping[A, R]
	bank    weakll.Var[root]
}

// A process is the state of one slot.
type process[A, R any] struct {
	mem Mem
	helper[A, R]

	retries, helped, mostRounds shared.Counter
}

// NewLockFree makes an object with the memory that l declares, by the paper's
// Figure 5. An operation runs only on its caller's goroutine, and is tried again
// for as long as others commit first. It returns an error for a bad size in l or c.
func NewLockFree[A, R any](l *Layout, c Config) (*Object[A, R], error) {
	return newObject[A, R](l, c, false)
}

// NewWaitFree makes an object with the memory that l declares, by the paper's
// Figure 6. It returns an error for a bad size in l or c.
//
// An operation that has failed 5 times is announced, and every commit then runs
// announced operations beside its own. So a call ends within 5 + ⌈N/k⌉ + 2
// attempts, where N is the number of slots in use and k is min(N, M/T - 1). With
// the default CopyBlocks that is 8.
func NewWaitFree[A, R any](l *Layout, c Config) (*Object[A, R], error) {
	return newObject[A, R](l, c, true)
}

func newObject[A, R any](l *Layout, c Config, waitFree bool) (*Object[A, R], error) {
	if l == nil {
		return nil, errors.New("universal: the Layout is nil")
	}
	c, perRound, err := c.complete(waitFree)
	if err = errors.Join(l.err, err); err != nil {
		return nil, err
	}
	g := newGeometry(l, c.BlockWords)
	o := new(Object[A, R])
	o.readers.Init(func(_ int, p *process[A, R]) { p.mem.init(g, &o.bank) })
	o.procs.Init(c.Procs, func(id int, p *process[A, R]) {
		p.mem.init(g, &o.bank)
		p.mem.initWriter(id, c.CopyBlocks)
	})
	first := g.newRoot()
	g.populate(first, l.regions)
	o.bank.Init(o.procs.Len(), c.Procs, first)
	if waitFree {
		o.helping.ring = make([]shared.Pointer[announcement[A, R]], o.procs.Len())
		o.helping.perRound = perRound
		o.helping.calls, o.helping.outcomes = copying.For[call[A, R]](), copying.For[outcome[R]]()
	}
	return o, nil
}

// Do runs op atomically and returns its result. The package's documentation has
// the rules for op. Do is wait-free or lock-free, as the object is.
//
// To keep Do from allocating, pass an op that was made once: a closure that
// captures variables, a method value or an instance of a generic function is
// allocated where it is written.
func (o *Object[A, R]) Do(op func(*Mem, A) R, arg A) R {
	slot := o.procs.First()
	if slot == nil || !slot.Take() {
		slot = o.procs.Borrow()
	}
	if result, ok := o.try(&slot.State, &slot.Latch, op, arg, mayWrite); ok {
		return result
	}
	return o.borrowAndRetry(op, arg, mayWrite)
}

// View is [Object.Do] for an op that only reads: a write panics. It copies
// no block and writes only a slot of its own, unless it has to ask for help, so
// views run in parallel.
func (o *Object[A, R]) View(op func(*Mem, A) R, arg A) R {
	affinity := shared.Affinity()
	slot := o.readers.Home(affinity)
	if slot == nil || !slot.Take() {
		if slot = o.readers.Take(affinity); slot == nil {
			slot = o.procs.Borrow()
		}
	}
	if result, ok := o.try(&slot.State, &slot.Latch, op, arg, readOnly); ok {
		return result
	}
	return o.borrowAndRetry(op, arg, readOnly)
}

func (o *Object[A, R]) borrowAndRetry(op func(*Mem, A) R, arg A, a access) R {
	slot := o.procs.Borrow()
	defer slot.Release()
	return o.retry(&slot.State, op, arg, a)
}

// See "Inlining" in docs/architecture.md.
var _, _ = NewWaitFree[int, int], NewPool[int]
