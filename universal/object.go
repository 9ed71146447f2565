package universal

import (
	"errors"

	"github.com/atomkit/atomkit/internal/checking"
	"github.com/atomkit/atomkit/internal/copying"
	"github.com/atomkit/atomkit/internal/shared"
	"github.com/atomkit/atomkit/internal/slots"
	"github.com/atomkit/atomkit/universal/internal/intview"
)

// An Object is a linearizable object. Any number of goroutines may use it. Make one with
// [New], and each operation has its own types; or with [NewWaitFree] or [NewLockFree], and
// all take an A and return an R.
type Object[A, R any] struct {
	procs   slots.Table[process[A, R]]
	helping helping[A, R]
	core    core
}

// A process is the state of one slot.
type process[A, R any] struct {
	mem Mem
	helper[A, R]

	retries, helped, mostRounds shared.Counter
}

// New makes a wait-free object with the memory that l declares and the default [Config], for
// the functions [Do] and [View]. It returns an error for a bad size in l.
//
// Those functions also take an object from NewWaitFree[any, any] or NewLockFree[any, any].
func New(l *Layout) (*Object[any, any], error) { return NewWaitFree[any, any](l, Config{}) }

// NewLockFree makes an object with the memory that l declares, by the paper's
// Figure 5. An operation runs only on its caller's goroutine, and a Do is tried again
// for as long as others commit first. It returns an error for a bad size in l or c.
func NewLockFree[A, R any](l *Layout, c Config) (*Object[A, R], error) {
	return newObject[A, R](l, c, false)
}

// NewWaitFree makes an object with the memory that l declares, by the paper's
// Figure 6. It returns an error for a bad size in l or c.
//
// A Do that has failed 5 times is announced, and every commit then runs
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
	o := &Object[A, R]{core: core{geometry: newGeometry(l, c), waitFree: waitFree}}
	core := &o.core
	initReader := func(_ int, m *Mem) { m.init(core) }
	core.viewers.Init(initReader)
	core.readers.Init(initReader)
	o.procs.Init(c.Procs, func(id int, p *process[A, R]) {
		p.mem.init(core)
		p.mem.initWriter(id, func() bool { return o.helping.commitHelping(p) })
	})
	core.ticket.Init(new(ticket))
	core.firstRoot = core.newBuffer()
	core.geometry.populate(core.firstRoot, l.regions)
	core.bank.Init(o.procs.Len(), c.Procs, core.firstRoot)
	if waitFree {
		o.helping.ring = make([]shared.Pointer[announcement[A, R]], o.procs.Len())
		o.helping.perRound = perRound
		o.helping.calls, o.helping.outcomes = copying.For[call[A, R]](), copying.For[outcome[R]]()
	}
	return o, nil
}

// Do runs op on o atomically and returns its result. The package's documentation has the
// rules for op. Do is wait-free or lock-free, as the object is. It boxes op, arg and the
// result only if the call has to ask for help.
//
// To keep Do from allocating, pass a plain function or an op that was made once: a closure
// that captures variables, a method value or an instance of a generic function is
// allocated where it is written.
func Do[A, R any](o *Object[any, any], op func(*Mem, A) R, arg A) R { return do(o, op, arg) }

// Do is the function [Do] for an op of the object's own types, which are never boxed.
func (o *Object[A, R]) Do(op func(*Mem, A) R, arg A) R { return do(o, op, arg) }

// View is [Do] for an op that only reads: a write panics. It runs only on its caller's
// goroutine, copies no block and writes only memory of its own, so Views run in parallel.
//
// A commit makes it start again. After 5 attempts it pins a version, as [Object.Read] does,
// and runs for the last time. So it is wait-free on any object, for any number of goroutines.
func View[A, R any](o *Object[any, any], op func(*Mem, A) R, arg A) R { return view(&o.core, op, arg) }

// View is the function [View] for an op of the object's own types.
func (o *Object[A, R]) View(op func(*Mem, A) R, arg A) R { return view(&o.core, op, arg) }

// Read runs fn exactly once, on the caller's goroutine, on the state of one instant during
// the call. A write through its Mem panics. The rules for an operation do not bind fn: it may
// assign results, take long, block, panic, or call Do, whose changes it will not see.
//
// Read is wait-free on any object, for any number of goroutines, and writers neither run fn
// nor wait for it. It pins the version that it reads: until it returns, that version stays in
// memory, and writers allocate new blocks in place of recycling those of that version. For a
// short read under frequent writes, [View] is cheaper.
func (o *Object[A, R]) Read(fn func(*Mem)) {
	if checking.Enabled {
		checking.Refuse(nestedRead, &o.core)
	}
	o.core.read(pinned, fn)
}

func (o *Object[A, R]) untyped() *core { return &o.core }

func init() {
	intview.Hook = func(object, op any) func() int {
		c, count := object.(interface{ untyped() *core }).untyped(), op.(func(*Mem) int)
		run := func(m *Mem, _ struct{}) int { return count(m) }
		return func() int { return view(c, run, struct{}{}) }
	}
}

// See "Inlining" in docs/architecture.md.
var _, _, _ = NewWaitFree[int, int], NewPool[int], NewMap[int, int]
