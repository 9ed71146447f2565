package workloads

import (
	"context"
	"fmt"

	"github.com/atomkit/atomkit/stmlite"
	wordstm "github.com/atomkit/atomkit/stmlite/words"
)

// wordBased has the transfer and Harris and Fraser's workloads on their own design, beside
// the same on Vars.
func wordBased() []workload {
	const lockFree = stmlite.LockFree
	compare := func(name, about string, goroutines []int, ours, onVars func(int) instance, peers ...contender) workload {
		w := workload{Name: "words/" + name, About: about, Goroutines: goroutines}
		w.Contenders = append([]contender{{Name: "words", New: ours}, {Name: "LockFree", New: onVars}}, peers...)
		for _, peer := range w.Contenders[1:] {
			w.Ratios = append(w.Ratios, against("words", peer.Name)...)
		}
		return w
	}
	all := []workload{compare("transfer", "one transfer between two of 1024 accounts", oneAndTwo, wordTransfers,
		func(g int) instance { return newBank(lockFree, accounts).transfers(g) },
		contender{Name: "Locking", New: func(g int) instance { return newBank(stmlite.Locking, accounts).transfers(g) }},
		contender{Name: "mutex", New: mutexTransfers})}
	for _, updates := range []int{1, 16} {
		on := func(newTable func() table) func(int) instance {
			return func(g int) instance { return hashtable(newTable(), g, updates) }
		}
		all = append(all, compare(fmt.Sprintf("hashtable/%d%%", updates), fmt.Sprintf("one call on a map of 4096 keys; %d%% are updates", updates),
			oneAndTwo, on(wordTable), on(func() table { return stmTable(lockFree) }),
			contender{Name: "mutex", New: on(mutexTable)}, contender{Name: "xsync.Map", New: on(xsyncTable)}))
	}
	for _, keys := range []int{256, 4096} {
		all = append(all, compare(fmt.Sprint("compound/", keys), fmt.Sprintf("one swap of the values of two of %d keys", keys), oneAndTwo,
			func(g int) instance { return wordSwaps(g, keys) }, func(g int) instance { return stmSwaps(lockFree, g, keys) },
			contender{Name: "mutex", New: func(g int) instance { return lockedSwaps(g, keys, false) }},
			contender{Name: "per-key locks", New: func(g int) instance { return lockedSwaps(g, keys, true) }}))
	}
	return append(all,
		compare("wait", "one move of the only token to the next goroutine of a ring", two, wordRing,
			func(g int) instance { return stmRing(lockFree, g) }, contender{Name: "sync.Cond", New: condRing}),
		workload{
			Name: "words/size", About: "one word read and written, in a transaction over a million and over 10,000", Goroutines: one,
			Contenders: []contender{{Name: "words", New: wordSweeps(1_000_000)}, {Name: "words 10k", New: wordSweeps(10_000)}},
			Ratios:     against("words", "words 10k"),
		},
		workload{
			Name: "words/settle", About: "one Settle with no commit under way, against one transfer", Goroutines: one,
			Contenders: []contender{{Name: "Settle", New: settles}, {Name: "transfer", New: wordTransfers}},
			Ratios:     against("Settle", "transfer"),
		})
}

func wordTransfers(goroutines int) instance {
	balances := make([]uint64, accounts)
	return crewed(goroutines, func(w *worker, n int) {
		for range n {
			i, j := w.distinct(accounts)
			from, to := &balances[i], &balances[j]
			_ = wordstm.Atomically(func(tx *wordstm.Tx) error {
				wordstm.Store(tx, from, wordstm.Load(tx, from)-1)
				wordstm.Store(tx, to, wordstm.Load(tx, to)+1)
				return nil
			})
		}
	}, func() uint64 { return sum(balances) })
}

// A wordMap is a plain chained hash table, like the paper's. It does not grow.
type wordMap []*wordEntry

type wordEntry struct {
	key   int // constant, so it is read plainly
	value int
	next  *wordEntry
}

func newWordMap(keys int) wordMap { return make(wordMap, 2*keys) }

// link returns the pointer to key's entry, or the nil that ends its chain.
func (m wordMap) link(tx *wordstm.Tx, key int) (link **wordEntry, e *wordEntry) {
	link = &m[uint64(key)*0x9E3779B97F4A7C15>>32*uint64(len(m))>>32]
	for e = wordstm.LoadPointer(tx, link); e != nil && e.key != key; e = wordstm.LoadPointer(tx, link) {
		link = &e.next
	}
	return link, e
}

func (m wordMap) get(tx *wordstm.Tx, key int) (int, bool) {
	if _, e := m.link(tx, key); e != nil {
		return wordstm.Load(tx, &e.value), true
	}
	return 0, false
}

func (m wordMap) put(tx *wordstm.Tx, key, value int) {
	if link, e := m.link(tx, key); e != nil {
		wordstm.Store(tx, &e.value, value)
	} else {
		wordstm.StorePointer(tx, link, &wordEntry{key: key, value: value})
	}
}

func (m wordMap) table() table {
	return table{func(k int) (v int, ok bool) {
		_ = wordstm.Atomically(func(tx *wordstm.Tx) error { v, ok = m.get(tx, k); return nil })
		return v, ok
	}, func(k, v int) {
		_ = wordstm.Atomically(func(tx *wordstm.Tx) error { m.put(tx, k, v); return nil })
	}}
}

func wordTable() table { return newWordMap(4096).table() }

func wordSwaps(goroutines, keys int) instance {
	m := newWordMap(keys)
	t := m.table()
	for k := range keys {
		t.put(k, k)
	}
	return crewed(goroutines, func(w *worker, n int) {
		for range n {
			i, j := w.distinct(keys)
			_ = wordstm.Atomically(func(tx *wordstm.Tx) error {
				x, _ := m.get(tx, i)
				y, _ := m.get(tx, j)
				m.put(tx, i, y)
				m.put(tx, j, x)
				return nil
			})
		}
	}, func() uint64 { return permutation(keys, func(k int) int { v, _ := t.get(k); return v }) })
}

func wordRing(goroutines int) instance {
	buffers := make([]uint64, goroutines)
	buffers[0] = 1
	return tokenRing(goroutines, func(from, to int) {
		_ = wordstm.Atomically(func(tx *wordstm.Tx) error {
			token := wordstm.Load(tx, &buffers[from])
			tx.Await(token != 0)
			wordstm.Store(tx, &buffers[from], 0)
			wordstm.Store(tx, &buffers[to], token+1)
			return nil
		})
	}, func() uint64 { return sum(buffers) })
}

func wordSweeps(size int) func(int) instance {
	return func(goroutines int) instance {
		cells := make([]uint64, size)
		in := crewed(goroutines, func(w *worker, n int) {
			for range n / size {
				_ = wordstm.Atomically(func(tx *wordstm.Tx) error {
					for i := range cells {
						wordstm.Store(tx, &cells[i], wordstm.Load(tx, &cells[i])+1)
					}
					return nil
				})
			}
			w.in += uint64(n)
		}, func() uint64 { return sum(cells) })
		in.Batch = size
		return in
	}
}

func settles(goroutines int) instance {
	return crewed(goroutines, func(w *worker, n int) {
		for range n {
			w.expect(wordstm.Settle(context.Background()) == nil)
		}
	}, nothing)
}
