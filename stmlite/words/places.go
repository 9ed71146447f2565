package words

import (
	"iter"

	"github.com/atomkit/atomkit/internal/race"
	"github.com/atomkit/atomkit/internal/shared"
	"github.com/atomkit/atomkit/internal/slots"
)

// A record cannot hold a pointer, so it names a commit by a ticket: the number of a place that points to
// the descriptor, and a count of the commits from that place. The low bits are left for flags.
const (
	placeShift = 3
	nextTicket = 1 << 30
)

// A place belongs to one Tx at a time.
type place struct {
	holder shared.Pointer[descriptor] // nil if it is free
	ticket shared.Uint64              // the last that its former holders used
}

// The first places are static, so that they can be hidden from the race detector. It is told of
// their descriptors instead.
var (
	firstPlaces [64]place
	morePlaces  slots.List[place]
)

// places yields all that there are, with their numbers, which start at 1. With grow it never ends.
func places(grow bool) iter.Seq2[int, *place] {
	return func(yield func(int, *place) bool) {
		for i := range firstPlaces[:min(len(firstPlaces), 2*recordCount())] { // Fewer under the scheduler.
			if !yield(i+1, &firstPlaces[i]) {
				return
			}
		}
		p := morePlaces.First()
		if p == nil && grow {
			p = morePlaces.Claim(func(*place) bool { return true })
		}
		for p != nil && yield(len(firstPlaces)+p.Index+1, &p.State) {
			if grow {
				p = p.Extend()
			} else {
				p = p.Next()
			}
		}
	}
}

func placeOf(ticket uint64) *place {
	i := int(ticket%nextTicket>>placeShift) - 1
	if i < len(firstPlaces) {
		return &firstPlaces[i]
	}
	p := morePlaces.First()
	for p.Index < i-len(firstPlaces) {
		p = p.Next()
	}
	return &p.State
}

// takePlace returns a place that points to d, and the ticket before d's first.
func takePlace(d *descriptor) (*place, uint64) {
	race.Release(d)
	for number, p := range places(true) {
		race.Hide()
		taken := p.holder.Load() == nil && p.holder.CompareAndSwap(nil, d)
		last := p.ticket.Load()
		race.Show()
		if taken {
			return p, last | uint64(number)<<placeShift
		}
	}
	panic("words: the places have run out") // They never do.
}

// set makes p point to d, or frees it if d is nil.
func (p *place) set(d *descriptor, lastTicket uint64) {
	if d != nil {
		race.Release(d)
	}
	race.Hide()
	p.ticket.Store(lastTicket)
	p.holder.Store(d)
	race.Show()
}

func (p *place) descriptor() *descriptor {
	race.Hide()
	d := p.holder.Load()
	race.Show()
	if d != nil {
		race.Acquire(d)
	}
	return d
}
