package workloads

import (
	"fmt"
	"sync"

	"github.com/atomkit/atomkit/mcas"
)

func multiWordCAS() (all []workload) {
	add := func(name, about string, k, locations int, ours func(goroutines, k, locations int) instance) {
		all = append(all, workload{
			Name: name, About: fmt.Sprintf("one atomic increment of %d of %d %s", k, locations, about),
			Goroutines: oneAndTwo,
			Contenders: []contender{
				{Name: "mcas", New: func(g int) instance { return ours(g, k, locations) }},
				{Name: "ordered mutexes", New: func(g int) instance { return lockedIncrements(g, k, locations) }},
			},
			Ratios: against("mcas", "ordered mutexes"),
		})
	}
	for _, k := range []int{2, 4, 8, 64} {
		add(fmt.Sprint("mcas/", k), "locations", k, 4096, casIncrements[uint64])
	}
	add("mcas/hot", "locations", 2, 4, casIncrements[uint64])
	add("mcas/boxed/2", "values of 16 bytes, each in a box", 2, 4096, casIncrements[complex128])
	add("mcas/boxed/8", "values of 16 bytes, each in a box", 8, 4096, casIncrements[complex128])
	return all
}

// spread fills picks with a location from each of as many ranges, so they are in order.
func (w *worker) spread(picks []int, locations int) {
	for i := range picks {
		picks[i] = i*locations/len(picks) + w.intN(locations/len(picks))
	}
}

func casIncrements[T uint64 | complex128](goroutines, k, locations int) instance {
	locs := make([]mcas.Loc[T], locations)
	return crewed(goroutines, func(w *worker, n int) {
		picks, ops := make([]int, k, 64), make([]mcas.Op, k, 64)
		for range n {
			w.spread(picks, locations)
			for done := false; !done; done = mcas.CAS(ops...) {
				for i, at := range picks {
					v := locs[at].Load()
					ops[i] = mcas.Swap(&locs[at], v, v+1)
				}
			}
		}
		w.in += uint64(n * k)
	}, func() (total uint64) {
		for i := range locs {
			switch v := any(locs[i].Load()).(type) {
			case uint64:
				total += v
			case complex128:
				total += uint64(real(v))
			}
		}
		return total
	})
}

func lockedIncrements(goroutines, k, locations int) instance {
	locs := make([]struct {
		sync.Mutex
		n uint64
	}, locations)
	return crewed(goroutines, func(w *worker, n int) {
		picks := make([]int, k, 64)
		for range n {
			w.spread(picks, locations)
			for _, at := range picks {
				locs[at].Lock()
			}
			for _, at := range picks {
				locs[at].n++
				locs[at].Unlock()
			}
		}
		w.in += uint64(n * k)
	}, func() (total uint64) {
		for i := range locs {
			total += locs[i].n
		}
		return total
	})
}
