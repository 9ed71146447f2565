// Package weakll is the buffer management of Figure 1 in Anderson and Moir,
// "Universal Constructions for Large Objects": weak LL, VL and SC on a variable
// of many words. Callers copy into and out of the buffers themselves, so it
// serves both largevar.Weak and the bank of a universal object, whose size is
// not a type's.
//
// Each process has two buffers, and a word (X) names the one that is current. A
// buffer is written only by its owner and only while it is not current, so what
// a reader copied from one is right if X has not changed since it named it.
package weakll

import (
	"github.com/atomkit/atomkit/internal/packed"
	"github.com/atomkit/atomkit/internal/shared"
)

// A Var is a variable whose value lies in a buffer of type B. Call Init first.
type Var[B any] struct {
	// buffers[2p] and buffers[2p+1] are process p's (BUF). Each is set once,
	// before X first names it.
	buffers []*B

	_ shared.Pad
	// X is tagged: a plain CAS would miss two SCs by one process.
	X packed.Word
	_ shared.Pad
}

// Init prepares v for n processes, and gives the initial buffer to one of them.
func (v *Var[B]) Init(n, owner int, initial *B) {
	v.buffers = make([]*B, 2*n)
	v.buffers[2*owner] = initial
	v.X.Init(uint32(2 * owner))
}

// Link returns the current buffer. What is read from it counts only once
// X.Validate has accepted the link afterwards.
func (v *Var[B]) Link() (*B, packed.Link) {
	link := v.X.LoadLinked()
	return v.Buffer(link), link
}

// Buffer returns the buffer that was current when link was loaded.
func (v *Var[B]) Buffer(link packed.Link) *B { return v.buffers[link.Value()] }

// Witness returns the process that made the last SC. After a failed validation,
// that SC came after the link was loaded.
func (v *Var[B]) Witness() int { return int(v.X.LoadLinked().Value() / 2) }

// A Writer is one process's private state.
type Writer[B any] struct {
	own   [2]*B
	index uint32 // of the spare in Var.buffers (p and j)
}

// Spare is where the process prepares its next value. It cannot be current.
func (w *Writer[B]) Spare() *B { return w.own[w.index%2] }

// Join gives process id its buffers. Call it once for each process that writes.
func (v *Var[B]) Join(id int, newBuffer func() *B) Writer[B] {
	own := v.buffers[2*id:]
	if own[0] == nil {
		own[0] = newBuffer()
	}
	own[1] = newBuffer()
	return Writer[B]{[2]*B(own), uint32(2*id + 1)}
}

// Publish makes w's spare current if link is still valid, and returns the link to it.
func (v *Var[B]) Publish(w *Writer[B], link packed.Link) (next packed.Link, ok bool) {
	next = link.Next(w.index)
	if ok = v.X.StoreConditional(link, w.index); ok { // The linearization point of an SC.
		w.index ^= 1 // Only on success: after a failure the other buffer may still be current.
	}
	return next, ok
}
