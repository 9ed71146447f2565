package workloads

import (
	"fmt"
	"sync"

	"github.com/atomkit/atomkit/mcas"
)

func multiWordCAS() (all []workload) {
	for _, k := range []int{2, 4, 8, 64} {
		all = append(all, workload{
			Name: fmt.Sprint("mcas/", k), About: fmt.Sprintf("one atomic increment of %d of 4096 locations", k),
			Goroutines: oneAndTwo, Headline: k == 2,
			Contenders: []contender{
				{Name: "mcas", New: func(g int) instance { return casIncrements(g, k) }},
				{Name: "ordered mutexes", New: func(g int) instance { return lockedIncrements(g, k) }},
			},
			Ratios: against("mcas", "ordered mutexes"),
		})
	}
	return all
}

const locations = 4096

// spread fills picks with a location from each of as many ranges, so they are in order.
func (w *worker) spread(picks []int) {
	for i := range picks {
		picks[i] = i*locations/len(picks) + w.intN(locations/len(picks))
	}
}

func casIncrements(goroutines, k int) instance {
	locs := make([]mcas.Loc[uint64], locations)
	return crewed(goroutines, func(w *worker, n int) {
		picks, ops := make([]int, k, 64), make([]mcas.Op, k, 64)
		for range n {
			w.spread(picks)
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
			total += locs[i].Load()
		}
		return total
	})
}

func lockedIncrements(goroutines, k int) instance {
	locs := make([]struct {
		sync.Mutex
		n uint64
	}, locations)
	return crewed(goroutines, func(w *worker, n int) {
		picks := make([]int, k, 64)
		for range n {
			w.spread(picks)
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
