package main

import (
	"fmt"
	"slices"
)

//go:generate go run ../../cmd/atomkit gen

// Side says whether an order buys or sells.
type Side int

// The two sides.
const (
	Buy Side = iota
	Sell
)

// beats reports whether price p comes before q on this side of the book.
func (s Side) beats(p, q int) bool { return s == Buy && p > q || s == Sell && p < q }

// An Order trades at Price or better, and what is left of it rests in the book.
type Order struct {
	Side     Side
	Price    int // in ticks
	Quantity int
}

// A Report is what an order traded, and the best prices right after it.
type Report struct {
	Traded, Cost int
	Bid, Ask     int // 0 where no order rests
}

// A Level is all that rests at one price.
type Level struct{ Price, Quantity int }

// A Ladder is a price-level order book in plain sequential Go. The directives give it two
// twins that goroutines can share, WaitFreeLadder and TxLadder.
//
//atomkit:waitfree
//atomkit:transactional
type Ladder struct {
	maxPrice   int // It bounds the number of levels, and so the length of an operation.
	bids, asks half
}

// A half is one side of the book.
type half struct {
	side   Side
	levels []Level // from the worst price to the best, so that most changes are near the end
}

func newLadder(maxPrice int) *Ladder {
	return &Ladder{maxPrice: maxPrice, bids: half{side: Buy}, asks: half{side: Sell}}
}

// Submit matches an order against the book.
func (l *Ladder) Submit(o Order) (Report, error) {
	if o.Side != Buy && o.Side != Sell || o.Price < 1 || o.Price > l.maxPrice || o.Quantity < 1 {
		return Report{}, fmt.Errorf("order %+v needs a side, a quantity, and a price from 1 to %d", o, l.maxPrice)
	}
	var r Report
	if o.Side == Buy {
		r.Traded, r.Cost = l.asks.take(o)
		l.bids.rest(o.Price, o.Quantity-r.Traded)
	} else {
		r.Traded, r.Cost = l.bids.take(o)
		l.asks.rest(o.Price, o.Quantity-r.Traded)
	}
	r.Bid, r.Ask = l.Quote()
	return r, nil
}

// Quote returns the best bid and ask, or 0 where no order rests.
func (l *Ladder) Quote() (bid, ask int) { return l.bids.best(), l.asks.best() }

// Depth returns every level of both sides, from the best price on.
func (l *Ladder) Depth() [2][]Level { return [2][]Level{Buy: l.bids.depth(), Sell: l.asks.depth()} }

// take trades an order of the other side against the levels that its price reaches.
func (h *half) take(o Order) (traded, cost int) {
	for i := len(h.levels) - 1; i >= 0 && traded < o.Quantity; i-- {
		top := h.levels[i]
		if o.Side.beats(top.Price, o.Price) {
			break
		}
		n := min(o.Quantity-traded, top.Quantity)
		traded, cost = traded+n, cost+n*top.Price
		if n == top.Quantity {
			h.levels = h.levels[:i]
		} else {
			h.levels[i].Quantity -= n
		}
	}
	return traded, cost
}

// rest adds a quantity to the level of its price, which it inserts if there is none.
func (h *half) rest(price, quantity int) {
	if quantity == 0 {
		return
	}
	i := len(h.levels)
	for i > 0 && h.side.beats(h.levels[i-1].Price, price) {
		i--
	}
	if i > 0 && h.levels[i-1].Price == price {
		h.levels[i-1].Quantity += quantity
	} else {
		h.levels = slices.Insert(h.levels, i, Level{price, quantity})
	}
}

func (h *half) best() int {
	if len(h.levels) == 0 {
		return 0
	}
	return h.levels[len(h.levels)-1].Price
}

func (h *half) depth() (levels []Level) {
	for i := len(h.levels) - 1; i >= 0; i-- {
		levels = append(levels, h.levels[i])
	}
	return levels
}
