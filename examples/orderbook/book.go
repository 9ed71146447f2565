package main

import "fmt"

// A Book is a price-level order book. An order that sweeps many levels does so in
// one atomic step, and a trader that is descheduled holds up nobody.
type Book struct {
	ladder *WaitFreeLadder
}

// NewBook returns an empty book for prices from 1 to maxPrice.
func NewBook(maxPrice int) (*Book, error) {
	if maxPrice < 1 {
		return nil, fmt.Errorf("maxPrice is %d, must be positive", maxPrice)
	}
	return &Book{NewWaitFreeLadder(newLadder(maxPrice))}, nil
}

// Submit matches an order against the book.
func (b *Book) Submit(o Order) (Report, error) { return b.ladder.Submit(o) }

// Quote returns the best bid and ask, as of one instant.
func (b *Book) Quote() (bid, ask int) { return b.ladder.Quote() }

// Depth returns every level of both sides, as of one instant. Trading goes on meanwhile.
func (b *Book) Depth() (sides [2][]Level) { return b.ladder.Depth() }
