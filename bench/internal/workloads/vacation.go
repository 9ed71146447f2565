package workloads

import (
	"cmp"
	"slices"
	"sync"

	"github.com/atomkit/atomkit/stmlite"
	"github.com/atomkit/atomkit/stmlite/collections"
)

// Vacation is a travel agency in four trees, modelled on the program of that name in the
// STAMP suite. Of its tasks, 90% look at four offers and book the dearest that is free,
// 5% cancel a customer's bookings, and 5% change a price.
const (
	offers    = 1 << 12 // of each kind
	kinds     = 3       // cars, flights and rooms; the tree after them is the customers'
	customers = kinds
	queries   = 4
	seats     = 100
	mostHeld  = 2 // bookings of one customer; a third replaces them
)

// Each entry is a number: an offer's price above its bookings, or a customer's offers
// as 14-bit digits. So plain and transactional trees can be the same code's memory.
type agency interface {
	get(tree, key int) int
	put(tree, key, value int)
}

// A task is drawn before it runs, so that every attempt does the same.
type task struct {
	dice, customer, kind int
	offers               [queries]int
}

func drawTask(w *worker) task {
	return task{w.intN(100), w.intN(offers), w.intN(kinds), [queries]int{w.intN(offers), w.intN(offers), w.intN(offers), w.intN(offers)}}
}

const bookings, digit = 1 << 8, 1 << 14 // the ranges of the two low fields

func serve[A agency](a A, t task) {
	if t.dice >= 95 {
		a.put(t.kind, t.offers[0], t.offers[1]*bookings+a.get(t.kind, t.offers[0])%bookings)
		return
	}
	held := a.get(customers, t.customer)
	if t.dice >= 90 || held >= digit {
		for ; held > 0; held /= digit {
			kind, offer := (held%digit-1)/offers, (held%digit-1)%offers
			a.put(kind, offer, a.get(kind, offer)-1)
		}
	}
	best, dearest := -1, -1
	for _, offer := range t.offers {
		if entry := a.get(t.kind, offer); t.dice < 90 && entry%bookings < seats && entry > dearest {
			best, dearest = offer, entry
		}
	}
	if best >= 0 {
		a.put(t.kind, best, dearest+1)
		held = held*digit + 1 + t.kind*offers + best
	}
	a.put(customers, t.customer, held)
}

// vacation checks that the offers have as many bookings as the customers hold.
func vacation(goroutines int, run func(task), outside agency) instance {
	for tree := range kinds + 1 {
		for key := range offers {
			outside.put(tree, key, 0)
		}
	}
	return crewed(goroutines, func(w *worker, n int) {
		for range n {
			run(drawTask(w))
		}
	}, func() (unmatched uint64) {
		for key := range offers {
			for kind := range kinds {
				unmatched += uint64(outside.get(kind, key) % bookings)
			}
			for held := outside.get(customers, key); held > 0; held /= digit {
				unmatched--
			}
		}
		return unmatched
	})
}

func vacations() workload {
	return onEngines(workload{Name: "vacation", About: "one task of a travel agency, over four trees of 4096 entries", Goroutines: two},
		stmVacation, contender{Name: "mutex", New: lockedVacation(false)}, contender{Name: "per-entry locks", New: lockedVacation(true)})
}

type stmAgency struct {
	scope stmlite.Scope
	trees *[kinds + 1]*collections.TreeMap[int, int]
}

func (a stmAgency) get(tree, key int) int    { v, _ := a.trees[tree].Get(a.scope, key); return v }
func (a stmAgency) put(tree, key, value int) { a.trees[tree].Put(a.scope, key, value) }

func stmVacation(algorithm stmlite.Algorithm, goroutines int) instance {
	e, trees := stmlite.New(algorithm), new([kinds + 1]*collections.TreeMap[int, int])
	for i := range trees {
		trees[i] = collections.NewTreeMap[int, int]()
	}
	return vacation(goroutines, func(t task) {
		atomically(e, stmlite.Opaque, func(tx *stmlite.Tx) { serve(stmAgency{tx, trees}, t) })
	}, stmAgency{e, trees})
}

type plainAgency [kinds + 1]avl

func (a *plainAgency) get(tree, key int) int    { v, _ := a[tree].get(key); return v }
func (a *plainAgency) put(tree, key, value int) { a[tree].put(key, value) }

// lockedVacation can lock entries and not trees, because no task changes a tree's shape.
// It locks the customer, and then in order the offers that the task can touch.
func lockedVacation(perEntry bool) func(int) instance {
	return func(goroutines int) instance {
		a, mu, locks := new(plainAgency), newAlone[sync.Mutex](), make([]sync.Mutex, (kinds+1)*offers)
		for i := range a {
			a[i].compare = cmp.Compare[int]
		}
		return vacation(goroutines, func(t task) {
			if !perEntry {
				mu.Lock()
				serve(a, t)
				mu.Unlock()
				return
			}
			locks[customers*offers+t.customer].Lock()
			touched := make([]int, 0, queries+mostHeld)
			for _, offer := range t.offers {
				touched = append(touched, t.kind*offers+offer)
			}
			for held := a.get(customers, t.customer); held > 0; held /= digit {
				touched = append(touched, held%digit-1)
			}
			slices.Sort(touched)
			touched = slices.Compact(touched)
			for _, i := range touched {
				locks[i].Lock()
			}
			serve(a, t)
			for _, i := range touched {
				locks[i].Unlock()
			}
			locks[customers*offers+t.customer].Unlock()
		}, a)
	}
}
