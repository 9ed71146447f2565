package main

import "fmt"

// Stock is what is on the shelves, in plain sequential Go.
//
//atomkit:transactional
type Stock struct {
	items map[string]item
}

type item struct{ price, count int }

// Add puts count more of an item on the shelf, and sets its price.
func (s *Stock) Add(name string, price, count int) error {
	if price < 0 || count < 0 {
		return fmt.Errorf("price %d and count %d must not be negative", price, count)
	}
	if s.items == nil {
		s.items = make(map[string]item)
	}
	s.items[name] = item{price, s.items[name].count + count}
	return nil
}

// Take removes count of an item, and returns what they cost.
func (s *Stock) Take(name string, count int) (cost int, err error) {
	it := s.items[name]
	if count < 1 || count > it.count {
		return 0, fmt.Errorf("cannot take %d of %q, with %d in stock", count, name, it.count)
	}
	it.count -= count
	s.items[name] = it
	return count * it.price, nil
}

// Count returns how many of an item are left.
func (s *Stock) Count(name string) int { return s.items[name].count }
