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

// A Level is all that rests at one price.
type Level struct{ Price, Quantity int }

// A Book is a price-level order book. An order that sweeps many levels does so in
// one atomic step, and a trader that is descheduled holds up nobody.
type Book struct {
	maxPrice int // It bounds the lists, and so the length of an operation.

	best   [2]universal.Cell[ref] // by side: a linked list of levels, from the best price on
	levels universal.Pool[level]

	object *universal.Object[any, any]
	match  func(*universal.Mem, Order) Report
}

type level struct {
	Level
	worse universal.Ref[level]
}

type ref = universal.Ref[level]

// NewBook returns an empty book for prices from 1 to maxPrice.
func NewBook(maxPrice int) (*Book, error) {
	if maxPrice < 1 {
		return nil, fmt.Errorf("maxPrice is %d, must be positive", maxPrice)
	}
	var l universal.Layout
	b := &Book{
		maxPrice: maxPrice,
		best:     [2]universal.Cell[ref]{universal.NewCell[ref](&l), universal.NewCell[ref](&l)},
		levels:   universal.NewGrowingPool[level](&l),
	}
	b.match = b.matchOrder // A method value that goes to Do allocates, so make it once.
	var err error
	b.object, err = universal.New(&l)
	return b, err
}

// Submit matches an order against the book.
func (b *Book) Submit(o Order) (Report, error) {
	if o.Side != Buy && o.Side != Sell || o.Price < 1 || o.Price > b.maxPrice || o.Quantity < 1 {
		return Report{}, fmt.Errorf("order %+v needs a side, a quantity, and a price from 1 to %d", o, b.maxPrice)
	}
	return universal.Do(b.object, b.match, o), nil
}

// Quote returns the best bid and ask, as of one instant.
func (b *Book) Quote() (bid, ask int) {
	prices := universal.View(b.object, bestPrices, b)
	return prices[Buy], prices[Sell]
}

// Depth returns every level of both sides, as of one instant. Trading goes on meanwhile.
func (b *Book) Depth() (sides [2][]Level) {
	b.object.Read(func(m *universal.Mem) {
		for side, best := range b.best {
			for r := best.Get(m); !r.IsNil(); r = b.levels.Get(m, r).worse {
				sides[side] = append(sides[side], b.levels.Get(m, r).Level)
			}
		}
	})
	return sides
}

// The rest is sequential code.

// beats reports whether price p comes before q on this side of the book.
func (s Side) beats(p, q int) bool { return s == Buy && p > q || s == Sell && p < q }

func bestPrices(m *universal.Mem, b *Book) (prices [2]int) {
	for side, best := range b.best {
		if r := best.Get(m); !r.IsNil() {
			prices[side] = b.levels.Get(m, r).Price
		}
	}
	return prices
}

func (b *Book) matchOrder(m *universal.Mem, o Order) (report Report) {
	theirs := b.best[1-o.Side]
	for r := theirs.Get(m); !r.IsNil() && o.Quantity > 0; r = theirs.Get(m) {
		top := b.levels.Get(m, r)
		if o.Side.beats(top.Price, o.Price) {
			break
		}
		n := min(o.Quantity, top.Quantity)
		report.Traded, report.Cost = report.Traded+n, report.Cost+n*top.Price
		o.Quantity -= n
		if top.Quantity -= n; top.Quantity > 0 {
			b.levels.Set(m, r, top)
		} else {
			theirs.Set(m, top.worse)
			b.levels.Free(m, r)
		}
	}
	if o.Quantity > 0 {
		b.rest(m, o)
	}
	prices := bestPrices(m, b)
	report.Bid, report.Ask = prices[Buy], prices[Sell]
	return report
}

// rest adds an order to the level of its price, which it links in if there is none.
func (b *Book) rest(m *universal.Mem, o Order) {
	var better ref
	r := b.best[o.Side].Get(m)
	for !r.IsNil() {
		l := b.levels.Get(m, r)
		if l.Price == o.Price {
			l.Quantity += o.Quantity
			b.levels.Set(m, r, l)
			return
		}
		if o.Side.beats(o.Price, l.Price) {
			break
		}
		better, r = r, l.worse
	}
	added, _ := b.levels.Alloc(m) // A growing pool always has a node.
	b.levels.Set(m, added, level{Level{o.Price, o.Quantity}, r})
	if better.IsNil() {
		b.best[o.Side].Set(m, added)
	} else {
		b.levels.Set(m, better, level{b.levels.Get(m, better).Level, added})
	}
}
