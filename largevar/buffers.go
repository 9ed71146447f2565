package largevar

import (
	"github.com/atomkit/atomkit/internal/copying"
	"github.com/atomkit/atomkit/internal/shared"
)

// How a Var works. Its value lies in one of many buffers, and a word names the current one. A writer fills
// a buffer of its own with the new value and the one that it replaces, and swings that word to it. A reader
// copies the current buffer, and validates the word. Each writer reuses its buffers in an order (tags.go)
// that spares those that readers have announced. This is Figure 2 of Anderson and Moir, "Universal
// Constructions for Large Objects", and line numbers are its own.
//
// A reader that cannot validate announces a buffer, and its owner then writes it
// at most once more. The owner writes c, old, b, new, and the reader reads them
// in the opposite order, so the two cross at one point. The bits tell the reader
// which of the two values lies wholly on one side of it.

type buffer[T any] struct {
	new  copying.Box[T]
	b, c shared.Uint32
	old  copying.Box[T] // the value that new was to replace
}

// A process is the state of one slot of a Var.
type process[T any] struct {
	id     uint32
	tags   tagQueues // made before its first store
	linked T         // what the last LL returned (val1); callers get copies
	nextID int       // whose announcement to read next (j)
	// scratch must not follow linked directly. For s390x, Go 1.26 compiles a large copy to the very
	// next field into a loop that never ends.
	scratch T

	_       shared.Pad
	reading shared.Uint32 // 1 + the name of the buffer that it announced (A[p])
}

func (v *Var[T]) buffer(name uint32) *buffer[T] {
	return &v.buffers[name>>(v.tagBits&31)][name&(1<<(v.tagBits&31)-1)]
}

// weakLoadLinked is lines 1 to 3. It leaves dst torn when it fails.
func (v *Var[T]) weakLoadLinked(dst *T) (cursorLink, bool) {
	name, link := v.current.loadLinked()
	v.copier.LoadTo(dst, &v.buffer(name).new.V)
	return link, v.current.validate(link) // On success, the linearization point.
}

// loadLinkedSlow is lines 4 to 9, and follows a weakLoadLinked that failed. It
// always leaves a true value in dst, and reports whether the link can be valid.
func (v *Var[T]) loadLinkedSlow(p *process[T], dst *T) (cursorLink, bool) {
	name, _ := v.current.loadLinked()
	p.reading.Store(name + 1)
	copying.Fence() // The owner must be able to see that before we read.

	buf := v.buffer(name)
	v.copier.LoadTo(&p.scratch, &buf.new.V)
	bit := buf.b.Load()
	v.copier.LoadTo(dst, &buf.old.V)
	if buf.c.Load() == bit {
		p.scratch = *dst
	}

	// The candidate in scratch was the value at some time in this call, but may
	// be so still. Then a link that is broken would fail an SC for no reason.
	link, ok := v.weakLoadLinked(dst)
	if !ok {
		*dst = p.scratch // The call linearizes when that was current.
	}
	return link, ok
}

// storeConditional is lines 10 to 18. Its caller has just validated link (line 12).
func (v *Var[T]) storeConditional(p *process[T], link cursorLink, src *T) bool {
	tag := v.pickTag(p)
	buf := &v.buffers[p.id][tag]
	bit := buf.c.Load() ^ 1
	buf.c.Store(bit)
	v.copier.StoreFrom(&buf.old.V, &p.linked)
	buf.b.Store(bit)
	v.copier.StoreFrom(&buf.new.V, src)
	if v.current.storeConditional(link, p.id<<v.tagBits|tag) { // The linearization point.
		p.tags.stored(tag)
		return true
	}
	// Not in the paper. A reader that stalled before its announcement can meet
	// the next write of this buffer, and then takes new. That must not be a
	// value that was never stored.
	v.copier.StoreFrom(&buf.new.V, &p.linked)
	buf.b.Store(bit) // A fence: the write must be over before we read announcements again.
	return false
}

// pickTag is lines 10 and 11. Between two writes of one buffer it runs N times,
// and so reads every announcement.
func (v *Var[T]) pickTag(p *process[T]) uint32 {
	n := len(v.buffers)
	if p.tags.nodes == nil {
		p.tags = newTagQueues(n)
		if v.buffers[p.id] == nil {
			v.buffers[p.id] = make([]buffer[T], tagsFor(n))
		}
	}
	if slot := v.procs.Peek(p.nextID); slot != nil {
		if name := slot.State.reading.Load() - 1; name>>v.tagBits == p.id {
			p.tags.read(name & (1<<v.tagBits - 1))
		}
	}
	if p.nextID++; p.nextID == n {
		p.nextID = 0
	}
	return p.tags.pick()
}
