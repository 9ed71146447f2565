package main

import "github.com/atomkit/atomkit/stmlite"

//go:generate go run ../../cmd/atomkit gen

// A shop joins the twins of two types that know nothing of each other.
type shop struct {
	engine   *stmlite.Engine
	stock    *TxStock
	accounts *TxAccounts
}

func newShop(a stmlite.Algorithm, stock *Stock, accounts *Accounts) *shop {
	return &shop{stmlite.New(a), NewTxStock(stock), NewTxAccounts(accounts)}
}

// buy takes the goods and the money in one step. If the customer cannot pay, the error undoes
// the transaction, so nobody ever sees the goods gone.
func (s *shop) buy(customer, name string, count int) error {
	return s.engine.Atomically(func(tx *stmlite.Tx) error {
		cost, err := s.stock.Take(tx, name, count)
		if err != nil {
			return err
		}
		return s.accounts.Add(tx, customer, -cost)
	})
}
