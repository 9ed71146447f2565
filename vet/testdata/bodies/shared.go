package bodies

import (
	"encoding/json"
	"maps"
	"slices"
	"sort"

	"github.com/atomkit/atomkit/stmlite"
	"github.com/atomkit/atomkit/stmlite/collections"
)

type account struct {
	balance int
	history []int
	tags    map[string]bool
	limits  [2]int
	next    stmlite.Var[*account]
}

type profile struct {
	name string
	tags map[string]bool
}

func (a *account) deposit(n int) { a.balance += n } // want `write to a.balance changes data`

func (p profile) renamed(name string) profile { p.name = name; return p }

func (p *profile) detach() { p.tags = maps.Clone(p.tags) }

func (p *profile) clone() *profile {
	c := *p
	c.tags = maps.Clone(p.tags)
	return &c
}

var (
	list     = stmlite.NewVar([]int{})
	table    = stmlite.NewVar(map[string]int{})
	head     = stmlite.NewVar(&account{})
	user     = stmlite.NewVar(profile{})
	users    = stmlite.NewVar([]*profile{})
	accounts = collections.NewMap[string, *account]()
	lists    = collections.NewMap[string, []int]()
)

func load(tx *Tx) (a *account, ok bool) {
	a, ok = accounts.Get(tx, "a")
	return
}

func writesThrough() {
	do(func(tx *Tx) {
		list.Get(tx)[0] = 1                   // want `this write to list.Get\(tx\)\[0\] changes data that other goroutines share, and is not undone: change a copy, and store that`
		list.Set(tx, append(list.Get(tx), 1)) // want `appending to list.Get\(tx\) may write .*: append to slices.Clip\(list.Get\(tx\)\)`
		s := list.Get(tx)[1:]
		sort.Ints(s)          // want `write to s `
		copy(s, []int{1})     // want `write to s `
		slices.Clip(s)[0] = 1 // want `write to`
		m := table.Get(tx)
		if m == nil {
			m = map[string]int{}
		}
		m["a"]++       // want `write to m`
		delete(m, "a") // want `write to m `
		for a := head.Get(tx); a != nil; a = a.next.Get(tx) {
			a.limits[0] = 1 // want `write to a.limits`
		}
		head.Get(tx).deposit(1)
		if a, ok := load(tx); ok {
			*a = account{} // want `write to \*a `
		}
		for _, a := range accounts.All(tx) {
			a.balance = 0 // want `write to a.balance`
		}
		p := user.Get(tx)
		func() { p.tags["a"] = true }() // want `write to p.tags`
		for _, p := range slices.Clone(users.Get(tx)) {
			p.name = "" // want `write to p.name`
		}
		lists.Update(tx, "a", func(old []int, _ bool) ([]int, bool) { old[0] = 1; return old, true }) // want `write to old`
	})
	lists.Update(engine, "a", func(old []int, _ bool) ([]int, bool) { return append(old, 1), true }) // want `appending to old`
}

func changesACopy() {
	do(func(tx *Tx) {
		s := list.Get(tx)
		list.Set(tx, append(slices.Clip(s), 1))
		list.Set(tx, append(s[:len(s):len(s)], 1))
		grown := append([]int(nil), s...)
		grown[0] = 1
		s = slices.Clone(s)
		s[0] = 1
		s = append(s, 2)
		sort.Ints(s)

		p := user.Get(tx)
		p.name = "a"
		p.tags = maps.Clone(p.tags)
		p.tags["a"] = true
		user.Set(tx, p.renamed("b"))

		q := user.Get(tx)
		q.detach()
		q.tags["a"] = true

		c := users.Get(tx)[0].clone()
		c.name, c.tags["a"] = "a", true

		all := slices.Clone(users.Get(tx))
		for i := range all {
			all[i] = all[i].clone()
		}
		all[0].name = "a"

		a, ok := accounts.Get(tx, "a")
		if !ok {
			a = &account{}
			a.balance = 1
		}
		a.next.Set(tx, nil)
	})
}

func zeroFirst[S ~[]E, E any](s S) { s[0] = *new(E) } // want `write to s\[0\]`

func detach(p *profile) { p.tags = nil }

func otherShapes(boxed *stmlite.Var[any], pair *stmlite.Var[[2]*account]) {
	do(func(tx *Tx) {
		zeroFirst(list.Get(tx))
		boxed.Get(tx).(*account).balance = 1 // want `write to boxed`
		switch a := boxed.Get(tx).(type) {
		case *account:
			a.balance = 1 // want `write to a.balance`
		}
		for _, a := range []*account{{}, head.Get(tx)} {
			a.balance = 1 // want `write to a.balance`
		}
		for _, a := range pair.Get(tx) {
			a.balance = 1 // want `write to a.balance`
		}
		clear(head.Get(tx).limits[:])                        // want `write to head`
		append(slices.Clip(users.Get(tx)), nil)[0].name = "" // want `write to append`

		both := pair.Get(tx)
		clear(both[:])
		p := user.Get(tx)
		detach(&p)
		clear(p.tags)
	})
}

func (p *profile) isTagged() bool { return len(p.tags) > 0 }

func (p *profile) prepare() { p.detach() }

func afterCalls(data []byte) {
	do(func(tx *Tx) {
		p := user.Get(tx)
		if p.isTagged() {
			p.tags["a"] = true // want `write to p.tags`
		}
		q := user.Get(tx)
		q.prepare()
		q.tags["a"] = true

		a, _ := stmlite.Do(tx, func(tx *Tx) (*account, error) { return head.Get(tx), nil })
		a.balance = 1 // want `write to a.balance`
		b, _ := stmlite.Do(tx, func(*Tx) (*account, error) { return &account{}, nil })
		b.balance = 1

		_ = json.Unmarshal(data, head.Get(tx)) // want `write to head`
		_ = json.Unmarshal(data, new(account))
		sort.Sort(sort.Reverse(sort.IntSlice(list.Get(tx)))) // want `write to sort.Reverse`
	})
}

func collected() {
	do(func(tx *Tx) {
		var found, made []*account
		for _, a := range accounts.All(tx) {
			found, made = append(found, a), append(made, &account{balance: a.balance})
		}
		slices.Reverse(found)
		for _, a := range found {
			a.balance = 0 // want `write to a.balance`
		}
		made[0].balance = 0
		append([]*profile(nil), users.Get(tx)...)[0].name = "" // want `write to append`

		byName := maps.Collect(accounts.All(tx))
		delete(byName, "a")
		byName["b"].balance = 0 // want `write to byName`
	})
}
