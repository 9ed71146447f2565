// Package slots maps goroutines, which are many and anonymous, to the N numbered
// processes that the algorithms are written for.
package slots

import (
	"context"
	"path"
	"reflect"
	"runtime"

	"github.com/atomkit/atomkit/internal/limit"
	"github.com/atomkit/atomkit/internal/parking"
	"github.com/atomkit/atomkit/internal/shared"
)

// DefaultProcs is generous because an unused slot costs only a nil pointer, and
// a goroutine that is preempted in a call keeps its slot.
func DefaultProcs() int { return min(max(64, 4*runtime.GOMAXPROCS(0)), limit.Procs) }

// A Slot is a process: a number, and state that passes from holder to holder.
type Slot[S any] struct {
	_ shared.Pad
	Latch
	ID    int
	State S

	// For a Pool only.
	older  *Slot[S]      // the slot that was made before this one
	bucket shared.Uint32 // the last that was pointed here

	_ shared.Pad
}

// A Latch is the part of a slot that says whether it is in use.
type Latch struct {
	inUse shared.Uint32
	freed *parking.Lot // where goroutines wait for this slot; nil if none ever does
}

// Take takes the slot, if it is free. It tests before it sets, so that passing a held
// slot does not steal its line.
func (l *Latch) Take() bool { return l.inUse.Load() == 0 && l.inUse.CompareAndSwap(0, 1) }

// Release gives the slot up.
func (l *Latch) Release() {
	l.inUse.Store(0)
	if l.freed != nil {
		l.freed.Wake()
	}
}

// ReleaseNoFence is Release for a slot of a Pool. Nobody waits for one, so it needs no fence.
func (l *Latch) ReleaseNoFence() { l.inUse.StoreRelease(0) }

// A row is slots that are made when they are first taken.
type row[S any] struct {
	slots   []shared.Pointer[Slot[S]]
	firstID int
	setup   func(id int, state *S)
	freed   *parking.Lot
}

// create makes slot i and takes it, or returns nil if another goroutine has.
func (r *row[S]) create(i int) *Slot[S] {
	s := &Slot[S]{ID: r.firstID + i}
	s.inUse.Store(1)
	s.freed = r.freed
	if !r.slots[i].CompareAndSwap(nil, s) {
		return nil
	}
	r.setup(s.ID, &s.State)
	return s
}

// scan takes the first free slot. A goroutine passes a slot only while another
// holds it, so of k goroutines at most k-i are ever at slot i or beyond: one pass
// is enough, and only the first k slots are ever made. Starting at a remembered
// slot would lose both.
func (r *row[S]) scan(from int) *Slot[S] {
	for i := from; i < len(r.slots); i++ {
		if s := r.slots[i].Load(); s == nil {
			if s = r.create(i); s != nil {
				return s
			}
		} else if s.Take() {
			return s
		}
	}
	return nil
}

// firstFree returns the index of the first slot that is not held, or the row's length.
func (r *row[S]) firstFree() int {
	for i := range r.slots {
		if s := r.slots[i].Load(); s == nil || s.inUse.Load() == 0 {
			return i
		}
	}
	return len(r.slots)
}

// A Table has procs slots for handles, numbered from 0, and procs more for calls
// that borrow one, so that the two never compete. Call Init first.
type Table[S any] struct {
	attached, borrowed row[S]
	freed              parking.Lot
}

// Init prepares the table. A slot's first holder calls setup on it.
func (t *Table[S]) Init(procs int, setup func(id int, state *S)) {
	all := make([]shared.Pointer[Slot[S]], 2*procs)
	t.attached = row[S]{all[:procs], 0, setup, nil}
	t.borrowed = row[S]{all[procs:], procs, setup, &t.freed}
	t.freed.AcrossBubbles = true // Parallel tests may share an object, and do not mean to wait for each other.
}

// Len returns N, the number of slots of both sorts.
func (t *Table[S]) Len() int { return 2 * len(t.attached.slots) }

// Peek returns slot id, or nil if nobody has ever held it. The slot may be in
// use, or in setup, so the caller may touch only the atomic parts of its state.
func (t *Table[S]) Peek(id int) *Slot[S] { return t.attached.slots[:t.Len()][id].Load() }

// Attach takes a handle's slot, or returns nil if there is none. It is wait-free.
func (t *Table[S]) Attach() *Slot[S] {
	t.CheckInit()
	return t.attached.scan(0)
}

// CheckInit panics before Init, on behalf of the package that S belongs to.
func (t *Table[S]) CheckInit() {
	if len(t.attached.slots) == 0 {
		panicUninitialized[S]()
	}
}

func panicUninitialized[S any]() {
	panic(path.Base(reflect.TypeFor[S]().PkgPath()) + ": use of a zero value that needs its constructor")
}

// First returns the slot that Borrow tries first, without taking it, or nil if it is
// not made yet or others wait for one. Unlike Borrow it inlines.
func (t *Table[S]) First() *Slot[S] {
	if len(t.borrowed.slots) == 0 || t.freed.Waiting() {
		return nil
	}
	return t.borrowed.slots[0].Load()
}

// TryBorrow is Borrow that returns nil where that would sleep. It is wait-free.
func (t *Table[S]) TryBorrow() *Slot[S] {
	from := 0
	if t.freed.Overdue() {
		// Leave the first free slot to the sleeper, as if it held it already. To queue
		// behind it while other slots are free would let a stalled sleeper stop everybody.
		from = t.borrowed.firstFree() + 1
	}
	return t.borrowed.scan(from)
}

// Borrow takes a slot for one call. It is wait-free for up to procs callers at
// once. Beyond that it may sleep until a slot is released, and sleepers are served in turn.
func (t *Table[S]) Borrow() *Slot[S] {
	s, r := t.TryBorrow(), &t.borrowed
	if s == nil {
		t.CheckInit()
		// The context never ends, so there is no error.
		_ = t.freed.Wait(context.Background(),
			func() bool { return r.firstFree() < len(r.slots) },
			func() bool { s = r.scan(0); return s != nil })
	}
	return s
}
