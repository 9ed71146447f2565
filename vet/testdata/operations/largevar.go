package operations

import (
	"time"

	"github.com/atomkit/atomkit/largevar"
)

type stats struct {
	n     int
	at    time.Time
	byKey map[string]int
}

func updates(v *largevar.Var[stats], other *largevar.Weak[stats]) (runs, got int) {
	var kept *stats
	v.Update(func(s *stats) bool {
		runs++          // want `runs carries over`
		s.byKey["a"]++  // want `write to s.byKey`
		println()       // want `I/O\) is repeated whenever Update's function runs again`
		v.Store(*s)     // want `v.Store calls the object from inside Update's function on it`
		other.Store(*s) // want `a change to a shared object`
		kept = s        // want `the pointer is kept in kept`
		if s.n > 0 {
			got = s.n // want `got is set on some paths`
		}
		return true
	})
	stored := other.Update(func(s *stats) bool {
		if s.n == 0 {
			return false
		}
		s.n, s.at = s.n+v.Load().n, time.Now()
		s.byKey = map[string]int{}
		s.byKey["a"] = 1
		got = s.n
		return true
	})
	if !stored {
		return runs, 0
	}
	return runs, got + kept.n
}

// Only Update's result tells a false from a failed attempt's true.
func dropsTheResult(v *largevar.Var[stats]) (took, had bool) {
	v.Update(func(s *stats) bool {
		if had = s.n > 0; !had {
			return false
		}
		s.n--
		took = true // want `took is set on some paths`
		return true
	})
	return took, had
}

func keepsAPart(v *largevar.Var[stats], w *largevar.Var[[4]*stats]) (n *int, all []*stats) {
	v.Update(func(s *stats) bool { n = &s.n; return true })       // want `the pointer is kept in n`
	w.Update(func(a *[4]*stats) bool { all = a[:]; return true }) // want `the pointer is kept in all`
	w.Update(func(a *[4]*stats) bool { n, all = &a[0].n, append(all[:0], a[:]...); return true })
	return n, all
}
