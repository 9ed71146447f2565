package universal

import (
	"slices"

	"github.com/atomkit/atomkit/internal/copying"
)

// A stock is a slot's spare blocks of one kind (the paper's copy and oldlst).
// Only the slot's holder writes a spare, but a doomed attempt may be reading it.
type stock struct {
	kind
	spares []spare // made as needed
	used   int     // by the last attempt that wrote, from the front
	saved  int     // used, at the savepoint

	young youngSet
	idle  int // commits since young was last used
}

// A commit gives the object an attempt's copies, and the slot the blocks that
// they displaced. Commits are the common case, so clone makes that exchange in
// advance, and a failure takes it back. Within an attempt either block may be nil.
type spare struct {
	block copying.Block
	lent  copying.Block // the copy that block was exchanged for
}

// clone returns a private copy of b, which is of the given kind.
func (d *draft) clone(kind int, b copying.Block) copying.Block {
	s := d.stocks[kind]
	if uint(s.used) >= uint(len(s.spares)) {
		return d.restockAndClone(kind, b)
	}
	mine := d.exchange(s, b)
	if s.HasPointers() {
		s.CopyPointers(mine, b)
	} else {
		s.CopyScalars(mine, b)
	}
	return mine
}

func (d *draft) restockAndClone(kind int, b copying.Block) copying.Block {
	d.restock(d.stocks[kind])
	return d.clone(kind, b)
}

func (d *draft) restock(s *stock) {
	s.spares = append(s.spares, spare{block: s.New()})
	d.untidy = d.untidy || len(s.spares) > s.keep
}

// fresh returns a private block that displaces none. If it can hold pointers it is zero, for
// growing memory scrubs all such spares.
func (d *draft) fresh(kind int) copying.Block {
	s := d.stocks[kind]
	if s.used == len(s.spares) {
		d.restock(s)
	}
	d.untidy = true
	return d.exchange(s, copying.Block{})
}

// release displaces b with no block in its place.
func (d *draft) release(kind int, b copying.Block) {
	s := d.stocks[kind]
	s.spares = append(s.spares, spare{})
	last := len(s.spares) - 1
	s.spares[s.used], s.spares[last] = s.spares[last], s.spares[s.used]
	d.untidy = true
	d.exchange(s, b)
}

// exchange lends the next spare, which must exist, and takes b for it.
func (d *draft) exchange(s *stock, b copying.Block) copying.Block {
	sp := &s.spares[s.used]
	mine := sp.block
	sp.block, sp.lent = b, mine
	s.used++
	d.lent = true
	return mine
}

// settle ends the loans: a commit has taken the copies, or they are back. It zeroes the blocks
// that the commit displaced, as far as their kinds ask.
func (d *draft) settle() {
	d.lent = false
	for _, s := range d.stocks {
		for ; s.used > s.unscrubbed; s.used-- {
			sp := &s.spares[s.used-1]
			if sp.lent = (copying.Block{}); !sp.block.IsNil() {
				s.Clear(sp.block)
			}
		}
		s.used = 0
	}
	if d.untidy {
		d.tidy()
	}
}

// takeBack follows an attempt that wrote and did not commit.
func (d *draft) takeBack() {
	for _, s := range d.stocks {
		s.takeBack(0)
	}
	d.settle()
}

// takeBack undoes the exchanges after the first n. They stay used until the attempt ends, as
// if each had displaced its own copy.
func (s *stock) takeBack(n int) {
	for i := n; i < s.used; i++ {
		s.spares[i].block = s.spares[i].lent
	}
}

// tidy closes the gaps in the stocks, and keeps one outsized operation from doubling the
// object for good.
func (d *draft) tidy() {
	d.untidy = false
	for _, s := range d.stocks {
		s.spares = slices.DeleteFunc(s.spares, func(sp spare) bool { return sp.block.IsNil() })
		for i := s.keep; i < len(s.spares) && s.HasPointers(); i++ {
			s.Clear(s.spares[i].block) // A stale link may still lead to it.
		}
		if len(s.spares) > s.keep {
			s.spares = slices.Delete(s.spares, s.keep, len(s.spares))
		}
		if cap(s.spares)/4 > s.keep {
			s.spares = slices.Clone(s.spares)
		}
		d.untidy = s.ageYoung() || d.untidy
	}
}
