package universal

import "github.com/atomkit/atomkit/internal/copying"

// A stock is a slot's spare blocks of one kind (the paper's copy and oldlst).
// Only the slot's holder writes a spare, but a doomed attempt may be reading it.
type stock struct {
	copying.Kind
	spares []spare // made as needed
	used   int     // by the last attempt that wrote, from the front
	saved  int     // used, at the savepoint
	keep   int     // the most spares to keep from one attempt to the next
}

// A commit gives the object an attempt's copies, and the slot the blocks that
// they displaced. Commits are the common case, so clone makes that exchange in
// advance, and a failure takes it back.
type spare struct {
	block copying.Block
	lent  copying.Block // the copy that block was exchanged for
}

// clone returns a private copy of b, which is of the given kind.
func (d *draft) clone(kind int, b copying.Block) copying.Block {
	s := &d.stocks[kind]
	if uint(s.used) >= uint(len(s.spares)) {
		return d.growAndClone(kind, b)
	}
	sp := &s.spares[s.used]
	mine := sp.block
	sp.block, sp.lent = b, mine
	s.used++
	d.lent = true
	s.Copy(mine, b)
	return mine
}

func (d *draft) growAndClone(kind int, b copying.Block) copying.Block {
	s := &d.stocks[kind]
	s.spares = append(s.spares, spare{block: s.New()})
	d.grown = d.grown || len(s.spares) > s.keep
	return d.clone(kind, b)
}

// settle ends the loans: a commit has taken the copies, or they are back.
func (d *draft) settle() {
	d.lent = false
	for i := range d.stocks {
		d.stocks[i].used = 0
	}
}

// takeBack follows an attempt that wrote and did not commit.
func (d *draft) takeBack() {
	for i := range d.stocks {
		d.stocks[i].takeBack(0)
	}
	if d.settle(); d.grown {
		d.trim()
	}
}

// takeBack undoes the clones after the first n.
func (s *stock) takeBack(n int) {
	for ; s.used > n; s.used-- {
		sp := &s.spares[s.used-1]
		sp.block = sp.lent
	}
}

// trim keeps one outsized operation from doubling the object for good.
func (d *draft) trim() {
	d.grown = false
	for i := range d.stocks {
		if s := &d.stocks[i]; len(s.spares) > s.keep {
			for _, sp := range s.spares[s.keep:] {
				s.Scrub(sp.block)
			}
			s.spares = append([]spare(nil), s.spares[:s.keep]...)
		}
	}
}
