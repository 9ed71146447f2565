package main

import "fmt"

// Accounts holds the customers' money, in plain sequential Go.
//
//atomkit:transactional
type Accounts struct {
	balances map[string]int
}

// Add changes a balance by amount, unless that would leave it below zero.
func (a *Accounts) Add(customer string, amount int) error {
	balance := a.balances[customer]
	if balance+amount < 0 {
		return fmt.Errorf("%s has %d, and cannot pay %d", customer, balance, -amount)
	}
	if a.balances == nil {
		a.balances = make(map[string]int)
	}
	a.balances[customer] = balance + amount
	return nil
}

// Balance returns what a customer has.
func (a *Accounts) Balance(customer string) int { return a.balances[customer] }
