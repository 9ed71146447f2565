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
	if s.used == len(s.spares) {
		s.grow()
	}
	sp := &s.spares[s.used]
	mine := sp.block
	sp.block, sp.lent = b, mine
	s.used++
	d.lent = true
	s.Copy(mine, b)
	return mine
}

// settle ends the loans: a commit has taken the copies, or they are back.
func (d *draft) settle() {
	d.lent = false
	stocks := d.stocks
	for i := range stocks {
		stocks[i].used = 0
		if len(stocks[i].spares) > stocks[i].keep {
			stocks[i].trim()
		}
	}
}

// takeBack follows an attempt that wrote and did not commit.
func (d *draft) takeBack() {
	for i := range d.stocks {
		d.stocks[i].takeBack(0)
	}
	d.settle()
}

//go:noinline
func (s *stock) grow() { s.spares = append(s.spares, spare{block: s.New()}) }

// takeBack undoes the clones after the first n.
func (s *stock) takeBack(n int) {
	for ; s.used > n; s.used-- {
		sp := &s.spares[s.used-1]
		sp.block = sp.lent
	}
}

// trim keeps one outsized operation from doubling the object for good.
func (s *stock) trim() {
	for _, sp := range s.spares[s.keep:] {
		s.Scrub(sp.block)
	}
	s.spares = append([]spare(nil), s.spares[:s.keep]...)
}
