// Package guide has the code of docs/mistakes.md.
package guide

import (
	"iter"
	"log"
	"maps"
	"slices"
	"time"

	"github.com/atomkit/atomkit/ring"
	"github.com/atomkit/atomkit/stmlite"
	"github.com/atomkit/atomkit/stmlite/collections"
	"github.com/atomkit/atomkit/stmlite/words"
	"github.com/atomkit/atomkit/universal"
	"github.com/atomkit/atomkit/universal/replica"
)

var (
	engine           *stmlite.Engine
	stock            *collections.Map[string, int]
	prices           *stmlite.Var[map[string]int]
	sales            *stmlite.Var[[]int]
	object           *universal.Object[any, any]
	count            universal.Cell[int]
	seen             *replica.Object[map[string]int64]
	jobs             *ring.Queue[string]
	visits, attempts int
	err              error
)

func add(m *universal.Mem, n int) int { count.Set(m, count.Get(m)+n); return count.Get(m) }

func use(...any) {}

func _() {
	err = engine.Atomically(func(tx *stmlite.Tx) error {
		n, _ := stock.Get(tx, "tea")
		stock.Put(engine, "tea", n-1) // want `engine is used where`
		stock.Put(tx, "tea", n-1)
		return nil
	})
}

func _() {
	var n int
	err = engine.Atomically(func(tx *stmlite.Tx) error {
		if found, ok := stock.Get(tx, "tea"); ok {
			n = found // want `some paths only`
		}
		return nil
	})

	n, err = stmlite.Do(engine, func(tx *stmlite.Tx) (int, error) {
		found, _ := stock.Get(tx, "tea")
		return found, nil
	})
	use(n)
}

func _() {
	var names []string
	err = engine.Atomically(func(tx *stmlite.Tx) error {
		for name := range stock.All(tx) {
			names = append(names, name) // want `carries over`
		}
		return nil
	})

	err = engine.Atomically(func(tx *stmlite.Tx) error {
		names = names[:0]
		for name := range stock.All(tx) {
			names = append(names, name)
		}
		return nil
	})
	use(names)
}

func _() {
	err = engine.Atomically(func(tx *stmlite.Tx) error {
		left := stock.Len(tx)
		log.Print(left) // want `I/O`
		tx.OnCommit(func() { log.Print(left) })
		return nil
	})
}

func _() {
	err = engine.Atomically(func(tx *stmlite.Tx) error {
		prices.Get(tx)["tea"] = 4               // want `changes data`
		sales.Set(tx, append(sales.Get(tx), 4)) // want `appending to`

		changed := maps.Clone(prices.Get(tx))
		changed["tea"] = 4
		prices.Set(tx, changed)
		sales.Set(tx, append(slices.Clip(sales.Get(tx)), 4))
		return nil
	})
}

func _() {
	var entries iter.Seq2[string, int]
	err = engine.Atomically(func(tx *stmlite.Tx) error {
		entries = stock.All(tx) // want `the Tx is kept`
		entries = maps.All(maps.Collect(stock.All(tx)))
		return nil
	})
	use(entries)
}

func _() {
	err = words.Atomically(func(tx *words.Tx) error {
		words.Store(tx, &visits, visits+1) // want `plain access`
		words.Store(tx, &visits, words.Load(tx, &visits)+1)
		return nil
	})
}

func _() {
	universal.Do(object, func(m *universal.Mem, n int) int {
		universal.Do(object, add, n) // want `calls the object`
		return add(m, n)
	}, 1)
}

func _() {
	var total int
	universal.Do(object, func(m *universal.Mem, n int) bool {
		total = add(m, n) // want `an operation writes`
		return true
	}, 1)

	total = universal.Do(object, add, 1)
	use(total)
}

func _() {
	replica.Do(seen, func(m map[string]int64, key string) bool {
		m[key] = time.Now().Unix() // want `clock`
		return true
	}, "tea")

	replica.Do(seen, func(m map[string]int64, now time.Time) bool {
		m["tea"] = now.Unix()
		return true
	}, time.Now())
}

func _() {
	var id int64
	next := func(m map[string]int64, key string) bool {
		m[key] = id // want `changes after Do`
		return true
	}
	replica.Do(seen, next, "tea")
	id++

	replica.Do(seen, func(m map[string]int64, id int64) bool { m["tea"] = id; return true }, id)
	id++
	use(id)
}

func _() {
	replica.Do(seen, func(m map[string]int64, _ int) bool {
		for key := range m { // want `whichever entry comes first`
			delete(m, key)
			break
		}
		for _, key := range slices.Sorted(maps.Keys(m)) {
			delete(m, key)
			break
		}
		return true
	}, 0)
}

func _() {
	jobs.TryEnqueue("sweep") // want `stores nothing`

	if !jobs.TryEnqueue("sweep") {
		log.Print("dropped a job")
	}
	_ = jobs.TryEnqueue("optional")
}

func _() {
	err = engine.Atomically(func(*stmlite.Tx) error {
		attempts++ //atomkit:ignore It counts the attempts.
		return nil
	})
}
