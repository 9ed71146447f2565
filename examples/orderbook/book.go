package main

import (
	"fmt"

	"github.com/atomkit/atomkit/universal"
)

// Side says whether an order buys or sells.
type Side int

// The two sides.
const (
	Buy Side = iota
	Sell
)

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

// A Book is a price-level order book. An order that sweeps many levels does so in
// one atomic step, and a trader that is descheduled holds up nobody.
type Book struct {
	best    [2]universal.Cell[int] // by side; 0 for none
	resting universal.Array[int]   // by price; the sides never cross, so they share it

	object       *universal.Object[Order, Report]
	match, quote func(*universal.Mem, Order) Report
}

// NewBook returns an empty book for prices from 1 to maxPrice.
func NewBook(maxPrice int) (*Book, error) {
	var l universal.Layout
	b := &Book{
		best:    [2]universal.Cell[int]{universal.NewCell[int](&l), universal.NewCell[int](&l)},
		resting: universal.NewArray[int](&l, maxPrice+1),
	}
	b.match, b.quote = b.matchOrder, b.quotePrices // A method value allocates, so make it once.
	var err error
	b.object, err = universal.NewWaitFree[Order, Report](&l, universal.Config{})
	return b, err
}

// Submit matches an order against the book.
func (b *Book) Submit(o Order) (Report, error) {
	if o.Side != Buy && o.Side != Sell || o.Price < 1 || o.Price >= b.resting.Len() || o.Quantity < 1 {
		return Report{}, fmt.Errorf("order %+v needs a side, a quantity, and a price from 1 to %d", o, b.resting.Len()-1)
	}
	return b.object.Do(b.match, o), nil
}

// Quote returns the best bid and ask, as of one instant.
func (b *Book) Quote() (bid, ask int) {
	r := b.object.View(b.quote, Order{})
	return r.Bid, r.Ask
}

// The rest is sequential code.

func (b *Book) quotePrices(m *universal.Mem, _ Order) Report {
	return Report{Bid: b.best[Buy].Get(m), Ask: b.best[Sell].Get(m)}
}

func (b *Book) matchOrder(m *universal.Mem, o Order) Report {
	ours, theirs := b.best[o.Side], b.best[1-o.Side]
	up := 1 - 2*int(o.Side) // The way in which prices get worse for this order.

	traded, cost := 0, 0
	for p := theirs.Get(m); p != 0 && (o.Price-p)*up >= 0 && traded < o.Quantity; p = theirs.Get(m) {
		n := min(o.Quantity-traded, b.resting.Get(m, p))
		traded, cost = traded+n, cost+n*p
		b.resting.Set(m, p, b.resting.Get(m, p)-n)
		theirs.Set(m, b.firstLevel(m, p, up))
	}
	if traded < o.Quantity {
		b.resting.Set(m, o.Price, b.resting.Get(m, o.Price)+o.Quantity-traded)
		if p := ours.Get(m); p == 0 || (o.Price-p)*up > 0 {
			ours.Set(m, o.Price)
		}
	}
	r := b.quotePrices(m, o)
	r.Traded, r.Cost = traded, cost
	return r
}

// firstLevel returns the first price from p on, by step, where orders rest, or 0.
func (b *Book) firstLevel(m *universal.Mem, p, step int) int {
	for ; p > 0 && p < b.resting.Len(); p += step {
		if b.resting.Get(m, p) > 0 {
			return p
		}
	}
	return 0
}
