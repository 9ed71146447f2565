package mcas

// This is the general algorithm. A location points to a box that never changes. A CAS reads each
// location's box and compares its value with the old one. If all match, it makes the new boxes, and has
// package kcas replace the boxes that it read, by their identity, in one step. If one has been replaced
// meanwhile, it starts again, since the replacement may hold an equal value.

import (
	"github.com/atomkit/atomkit/internal/backoff"
	"github.com/atomkit/atomkit/internal/kcas"
	"github.com/atomkit/atomkit/internal/race"
	"github.com/atomkit/atomkit/internal/shared"
	"github.com/atomkit/atomkit/internal/slots"
)

// replaceBoxes is a lock-free CAS of distinct locations.
func replaceBoxes(ops []Op) bool {
	s := takeScratch()
	defer s.release()
	var delay backoff.Backoff
	// A compare that writes nothing is only obstruction-free, so it gets one try. Later tries
	// hold the compared locations too.
	for hold := false; ; hold = true {
		d := s.descriptor.Renew(len(ops), 0)
		s.descriptor = d
		for i := range ops {
			o := &ops[i]
			n := o.loc.Current()
			if n != nil && o.class != boxed {
				freeze(n)
			}
			if !o.matches(n) {
				return false // It linearizes at that read.
			}
			d.Compare(o.loc, n)
		}
		for i := range ops {
			if o := &ops[i]; o.writes {
				d.SwapAt(i, o.box())
			} else if hold {
				d.HoldAt(i)
			}
		}
		s.descriptor = nil // Others can find it from here on.
		if d.Run(nil) {
			s.descriptor = d.Recycle()
			return true
		}
		if hold {
			delay.Wait()
		}
	}
}

// scratch is the memory that one CAS at a time reuses.
type scratch struct {
	descriptor *kcas.Op     // nil, or one that no other goroutine can reach
	latch      *slots.Latch // nil if it is made for one call
}

// mostKept is the most locations of a CAS whose memory is kept for the next.
const mostKept = 256

// A sync.Pool would not do: it takes a lock after each collection.
var scratches = newScratches()

func newScratches() *slots.Pool[scratch] {
	all := new(slots.Pool[scratch])
	all.Init(func(int, *scratch) {})
	return all
}

// takeScratch never waits.
func takeScratch() *scratch {
	if race.Enabled { // Reuse would order goroutines that share no location, and hide their races.
		return new(scratch)
	}
	affinity := shared.Affinity()
	slot := scratches.Preferred(affinity)
	if slot == nil || !slot.Take() {
		if slot = scratches.Take(affinity); slot == nil {
			return new(scratch)
		}
		slot.State.latch = &slot.Latch
	}
	return &slot.State
}

// release leaves s holding no location and no value.
func (s *scratch) release() {
	if d := s.descriptor; d != nil {
		if d.Cap() > mostKept {
			s.descriptor = nil
		} else if d.Len() > 0 { // It has found a wrong value, or == has panicked.
			d.Clear()
		}
	}
	if s.latch != nil {
		s.latch.ReleaseNoFence()
	}
}
