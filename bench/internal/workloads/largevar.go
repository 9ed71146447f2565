package workloads

import (
	"fmt"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/atomkit/atomkit/largevar"
)

// words is a value whose first and last words are kept equal.
type words interface {
	[2]uint64 | [8]uint64 | [64]uint64 | [512]uint64
}

func largeVariables() []workload {
	return slices.Concat(variable[[2]uint64](), variable[[8]uint64](), variable[[64]uint64](), variable[[512]uint64]())
}

func variable[T words]() (all []workload) {
	var v T
	for _, op := range []string{"load", "update"} {
		update := op == "update"
		all = append(all, workload{
			Name: fmt.Sprintf("largevar/%s/%dB", op, 8*len(v)), About: fmt.Sprintf("one %s of the whole value", op),
			Goroutines: two,
			Contenders: []contender{
				{Name: "Weak", New: func(g int) instance { return weakVariable[T](g, update) }},
				{Name: "Var", New: func(g int) instance { return fullVariable[T](g, update) }},
				{Name: "RWMutex", New: func(g int) instance { return lockedVariable[T](g, update) }},
				{Name: "atomic.Pointer", New: func(g int) instance { return boxedVariable[T](g, update) }},
			},
			Ratios: slices.Concat(against("Weak", "RWMutex", "atomic.Pointer"), against("Var", "RWMutex", "atomic.Pointer")),
		})
	}
	return all
}

func bump[T words](v *T) bool {
	(*v)[0]++
	(*v)[len(*v)-1]++
	return true
}

// whole is not inlined, so that every contender must really make its copy.
//
//go:noinline
func whole[T words](v *T) bool { return (*v)[0] == (*v)[len(*v)-1] }

// updating times calls of update, each of which bumps the value once.
func updating(goroutines int, update func(), held func() uint64) instance {
	return crewed(goroutines, func(w *worker, n int) {
		for range n {
			update()
		}
		w.in += uint64(n)
	}, held)
}

// Each contender has its own loop: a shared one would time an indirect call and a copy.

func weakVariable[T words](goroutines int, update bool) instance {
	x, fn := must(largevar.NewWeak(*new(T), 0)), bump[T]
	if update {
		return updating(goroutines, func() { x.Update(fn) }, func() uint64 { return x.Load()[0] })
	}
	return crewed(goroutines, func(w *worker, n int) {
		for range n {
			v := x.Load()
			w.expect(whole(&v))
		}
	}, nothing)
}

func fullVariable[T words](goroutines int, update bool) instance {
	x, fn := must(largevar.New(*new(T), 0)), bump[T]
	if update {
		return updating(goroutines, func() { x.Update(fn) }, func() uint64 { return x.Load()[0] })
	}
	return crewed(goroutines, func(w *worker, n int) {
		for range n {
			v := x.Load()
			w.expect(whole(&v))
		}
	}, nothing)
}

func lockedVariable[T words](goroutines int, update bool) instance {
	x := newAlone[struct {
		sync.RWMutex
		v T
	}]()
	if update {
		return updating(goroutines, func() { x.Lock(); bump(&x.v); x.Unlock() }, func() uint64 { return x.v[0] })
	}
	return crewed(goroutines, func(w *worker, n int) {
		for range n {
			x.RLock()
			v := x.v
			x.RUnlock()
			w.expect(whole(&v))
		}
	}, nothing)
}

// boxedVariable allocates each new value. Its readers need no copy, and make none.
func boxedVariable[T words](goroutines int, update bool) instance {
	x := newAlone[atomic.Pointer[T]]()
	x.Store(new(T))
	if update {
		return updating(goroutines, func() {
			for next := new(T); ; {
				old := x.Load()
				if *next = *old; bump(next) && x.CompareAndSwap(old, next) {
					return
				}
			}
		}, func() uint64 { return (*x.Load())[0] })
	}
	return crewed(goroutines, func(w *worker, n int) {
		for range n {
			w.expect(whole(x.Load()))
		}
	}, nothing)
}
