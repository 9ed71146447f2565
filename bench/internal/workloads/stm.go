package workloads

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"

	"github.com/anacrolix/stm"

	"github.com/atomkit/atomkit/stmlite"
)

var engines = []struct {
	name      string
	algorithm stmlite.Algorithm
}{
	{"LockFree", stmlite.LockFree}, {"Locking", stmlite.Locking},
	{"low monitor", stmlite.LowContentionMonitor}, {"high monitor", stmlite.HighContentionMonitor},
}

// onEngines completes w with a contender for each engine, and compares each with each peer.
func onEngines(w workload, ours func(a stmlite.Algorithm, goroutines int) instance, peers ...contender) workload {
	for _, e := range engines {
		w.Contenders = append(w.Contenders, contender{Name: e.name, New: func(g int) instance { return ours(e.algorithm, g) }})
	}
	w.Contenders = append(w.Contenders, peers...)
	for _, peer := range peers {
		for _, e := range engines {
			w.Ratios = append(w.Ratios, against(e.name, peer.Name)...)
		}
	}
	return w
}

// atomically is for bodies that have no error.
func atomically(e *stmlite.Engine, form stmlite.Form, fn func(*stmlite.Tx)) {
	_ = stmlite.Run(context.Background(), e, stmlite.Options{Form: form}, func(tx *stmlite.Tx) error { fn(tx); return nil })
}

const accounts = 1024

func transactions() []workload {
	all := []workload{onEngines(workload{
		Name: "stm/transfer", About: "one transfer between two of 1024 accounts; anacrolix/stm v0.2.0 is old",
		Goroutines: oneAndTwo,
	}, func(a stmlite.Algorithm, g int) instance { return newBank(a, accounts).transfers(g) },
		contender{Name: "anacrolix (old)", New: anacrolixTransfers}, contender{Name: "mutex", New: mutexTransfers}), {
		Name: "stm/scan", About: "one transfer among 100,000 accounts, beside a Snapshot that sums them", Goroutines: one,
		Contenders: []contender{
			{Name: "Locking", New: func(g int) instance { return newBank(stmlite.Locking, 100_000).transfers(g) }},
			{Name: "beside a scan", New: scannedTransfers},
		},
		Ratios: against("beside a scan", "Locking"),
	}}
	readers := workload{Name: "stm/readers", About: "one transaction that reads two accounts, against the same on one goroutine", Goroutines: two}
	size := workload{Name: "stm/size", About: "one Var read and written, in a transaction over 200,000 and over 2,000", Goroutines: one}
	var disjoint []workload
	for _, each := range []int{2, accounts / 2} {
		w := workload{
			Name: fmt.Sprint("stm/disjoint/", each), Goroutines: two,
			About: fmt.Sprintf("one transfer among a goroutine's own %d accounts, against one goroutine", each),
		}
		for _, e := range engines {
			own := func(g int) instance { return disjointTransfers(e.algorithm, g, each) }
			w.Contenders = append(w.Contenders, contender{Name: e.name, New: own}, contender{Name: e.name + ", 1", New: own, Goroutines: 1})
			w.Ratios = append(w.Ratios, against(e.name, e.name+", 1")...)
		}
		disjoint = append(disjoint, w)
	}
	for _, e := range engines {
		read := func(g int) instance { return newBank(e.algorithm, accounts).reads(g) }
		over := func(n int) func(int) instance {
			return func(g int) instance { return newBank(e.algorithm, n).sweeps(g) }
		}
		readers.Contenders = append(readers.Contenders, contender{Name: e.name, New: read}, contender{Name: e.name + ", 1", New: read, Goroutines: 1})
		readers.Ratios = append(readers.Ratios, against(e.name, e.name+", 1")...)
		size.Contenders = append(size.Contenders, contender{Name: e.name, New: over(200_000)}, contender{Name: e.name + " 2k", New: over(2000)})
		size.Ratios = append(size.Ratios, against(e.name, e.name+" 2k")...)
	}
	return slices.Concat(all, disjoint, []workload{readers, size})
}

// A bank's balances sum to zero, modulo 2^64.
type bank struct {
	engine   *stmlite.Engine
	balances []stmlite.Var[uint64]
}

func newBank(a stmlite.Algorithm, n int) bank {
	return bank{stmlite.New(a), make([]stmlite.Var[uint64], n)}
}

func (b bank) total() (sum uint64) {
	atomically(b.engine, stmlite.Snapshot, func(tx *stmlite.Tx) {
		sum = 0
		for i := range b.balances {
			sum += b.balances[i].Get(tx)
		}
	})
	return sum
}

// distinct returns two different numbers below n.
func (w *worker) distinct(n int) (i, j int) {
	i, j = w.intN(n), w.intN(n-1)
	if j >= i {
		j++
	}
	return i, j
}

func (b bank) transfers(goroutines int) instance { return crewed(goroutines, b.transfer, b.total) }

func (b bank) transfer(w *worker, n int) {
	for range n {
		i, j := w.distinct(len(b.balances))
		from, to := &b.balances[i], &b.balances[j]
		_ = b.engine.Atomically(func(tx *stmlite.Tx) error {
			from.Set(tx, from.Get(tx)-1)
			to.Set(tx, to.Get(tx)+1)
			return nil
		})
	}
}

// disjointTransfers gives each goroutine accounts of its own, on one engine.
func disjointTransfers(a stmlite.Algorithm, goroutines, each int) instance {
	const gap = 8 // accounts, so that no two goroutines share a cache line
	b, c := newBank(a, goroutines*(each+gap)), newCrew(goroutines)
	return instance{
		Run:   func(id, n int) { bank{b.engine, b.balances[id*(each+gap):][:each]}.transfer(&c[id], n) },
		Check: func() error { return c.balance(b.total()) },
	}
}

func (b bank) reads(goroutines int) instance {
	return crewed(goroutines, func(w *worker, n int) {
		for range n {
			i, j := w.distinct(len(b.balances))
			_ = b.engine.Atomically(func(tx *stmlite.Tx) error {
				w.expect(b.balances[i].Get(tx) == b.balances[j].Get(tx))
				return nil
			})
		}
	}, b.total)
}

func (b bank) sweeps(goroutines int) instance {
	in := crewed(goroutines, func(w *worker, n int) {
		for range n / len(b.balances) {
			atomically(b.engine, stmlite.Opaque, func(tx *stmlite.Tx) {
				for i := range b.balances {
					b.balances[i].Set(tx, b.balances[i].Get(tx)+1)
				}
			})
		}
		w.in += uint64(n)
	}, b.total)
	in.Batch = len(b.balances)
	return in
}

func scannedTransfers(goroutines int) instance {
	b := newBank(stmlite.Locking, 100_000)
	in, wrong := b.transfers(goroutines), uint64(0)
	in.Beside = func(ctx context.Context) {
		for ctx.Err() == nil {
			wrong |= b.total()
		}
	}
	in.Check = func() error {
		if wrong |= b.total(); wrong != 0 {
			return errors.New("a sum of the balances was not 0")
		}
		return nil
	}
	return in
}

func anacrolixTransfers(goroutines int) instance {
	balances := make([]*stm.Var, accounts)
	for i := range balances {
		balances[i] = stm.NewVar(uint64(0))
	}
	return crewed(goroutines, func(w *worker, n int) {
		for range n {
			i, j := w.distinct(accounts)
			from, to := balances[i], balances[j]
			stm.Atomically(func(tx *stm.Tx) any {
				tx.Set(from, tx.Get(from).(uint64)-1)
				tx.Set(to, tx.Get(to).(uint64)+1)
				return nil
			})
		}
	}, func() (total uint64) {
		for _, v := range balances {
			total += stm.AtomicGet(v).(uint64)
		}
		return total
	})
}

func mutexTransfers(goroutines int) instance {
	mu, balances := newAlone[sync.Mutex](), make([]uint64, accounts)
	return crewed(goroutines, func(w *worker, n int) {
		for range n {
			i, j := w.distinct(accounts)
			mu.Lock()
			balances[i]--
			balances[j]++
			mu.Unlock()
		}
	}, func() uint64 { return sum(balances) })
}
