package bodies

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"math/big"
	"os"
	"slices"
	"strings"
	"time"

	"github.com/atomkit/atomkit/stmlite"
	"github.com/atomkit/atomkit/stmlite/collections"
)

var calls int

type result struct {
	sum, count int
	keys       []string
}

func (r *result) add(n int) { r.sum += n } // want `r.sum carries over`

func (r *result) addKey(k string) { r.keys = append(r.keys, k) }

func (r *result) reset() { r.keys = r.keys[:0] }

func accumulating(vars []*stmlite.Var[int], out *int) {
	var sum, next, best int
	var keys []string
	var text strings.Builder
	var r result
	seen, counts, first := map[string]bool{}, make([]int, 3), true
	do(func(tx *Tx) {
		calls++     // want `calls carries over from a failed attempt to the next, which uses it: reset it first in the body, or return it with stmlite.Do`
		*out += 1   // want `\*out carries over`
		counts[0]++ // want `counts\[0\] carries over`
		r.add(x.Get(tx))
		old := next
		next = old + 1 // want `next carries over`
		if first {
			first = false // want `first carries over`
		}
		for _, v := range vars {
			sum += v.Get(tx)            // want `sum carries over`
			best = max(best, v.Get(tx)) // want `best carries over`
		}
		for k := range items.All(tx) {
			keys = append(keys, k) // want `keys carries over`
			seen[k] = true         // want `seen\[k\] carries over`
			fmt.Fprint(&text, k)   // want `text carries over`
		}
	})
	items.Update(engine, "a", func(old int, _ bool) (int, bool) {
		sum += old // want `sum carries over.*reset it first in the function`
		return 0, false
	})
	do(func(tx *Tx) {
		if x.Get(tx) > 0 {
			sum = 0 // want `sum is set on some paths`
		}
		sum++
	})
	do(func(tx *Tx) {
		r.count = 0
		r.sum++ // want `r.sum carries over`
	})
}

func resetFirst(vars []*stmlite.Var[int], p *result) {
	var sum int
	var keys, more []string
	var text strings.Builder
	var r, other result
	seen, counts := map[string]bool{}, make([]int, 3)
	do(func(tx *Tx) {
		sum, keys, r, *p = 0, keys[:0], result{}, result{}
		more = append(more[:0], "a")
		other.reset()
		text.Reset()
		clear(seen)
		for i := range counts {
			counts[i] = 0
		}
		local := 0
		for k, n := range items.All(tx) {
			sum += n
			keys, more = append(keys, k), append(more, k)
			seen[k] = true
			counts[n%3]++
			r.count++
			p.sum += n
			other.addKey(k)
			text.WriteString(k)
		}
		slices.Sort(keys)
		in(tx, stmlite.Opaque, func(*Tx) { local++; sum++ })
		tx.OnCommit(func() { calls++ })
	})
}

func somePaths(q *collections.Queue[int], keys []string) (v int, found, waited bool) {
	out := make([]int, len(keys))
	do(func(tx *Tx) {
		if n, ok := items.Get(tx, "a"); ok {
			v = n // want `v is set on some paths only, so it may keep a failed attempt's value: reset it first in the body, or return it with stmlite.Do`
		}
	})
	_ = engine.Atomically(func(tx *Tx) error {
		if x.Get(tx) == 0 {
			return nil
		}
		found = true // want `found is set on some paths`
		return nil
	})
	do(func(tx *Tx) {
		switch x.Get(tx) {
		case 0:
			v = 1 // want `v is set on some paths`
		case 1:
			v = 2
		}
	})
	do(func(tx *Tx) {
		for _, n := range items.All(tx) {
			v = n // want `v is set on some paths`
		}
	})
	do(func(tx *Tx) {
		for i, k := range keys {
			if n, ok := items.Get(tx, k); ok {
				out[i] = n // want `out\[i\] is set on some paths`
			}
		}
	})
	do(func(tx *Tx) {
		if x.Get(tx) == 0 {
			waited = true // want `waited is set on some paths`
			tx.Retry()
		}
	})
	_ = engine.Atomically(func(tx *Tx) error {
		return tx.OrElse(
			func(tx *Tx) (err error) { v, err = q.Take(ctx, tx); return err }, // want `v is set on some paths`
			func(*Tx) error { return nil })
	})
	items.Update(engine, "a", func(old int, ok bool) (int, bool) {
		if ok {
			v = old // want `v is set on some paths`
		}
		return 0, false
	})
	do(func(tx *Tx) { lookUp(tx, &v) })
	scratch := 0
	do(func(tx *Tx) {
		if x.Get(tx) > 0 {
			scratch = 1 // want `scratch is set on some paths`
		}
		y.Set(tx, scratch)
	})
	return v, found, waited
}

func lookUp(tx *Tx, dst *int) {
	if n, ok := items.Get(tx, "a"); ok {
		*dst = n // want `\*dst is set on some paths`
	}
}

func check(tx *Tx) error {
	if x.Get(tx) < 0 {
		return errMissing
	}
	return nil
}

func notFound(key string) error { return fmt.Errorf("%s: %w", key, errMissing) }

func everyPath(q *collections.Queue[int]) (v, short int, err error) {
	do(func(tx *Tx) { v = x.Get(tx); y.Set(tx, v) })
	do(func(tx *Tx) {
		if n, ok := items.Get(tx, "a"); ok {
			v = n
		} else {
			v = 0
		}
	})
	do(func(tx *Tx) {
		v = 0
		if n, ok := items.Get(tx, "a"); ok {
			v = n
		}
	})
	do(func(tx *Tx) {
		switch x.Get(tx) {
		case 0:
			tx.Retry()
		case 1:
			panic("one")
		default:
			v = 1
		}
	})
	_ = engine.Atomically(func(tx *Tx) (err error) {
		if err := check(tx); err != nil {
			return err
		}
		if err = check(tx); errors.Is(err, errMissing) {
			return
		}
		switch n := x.Get(tx); n {
		case 0:
			return errMissing
		case 1:
			return notFound("a")
		case 2:
			short = n
			return errors.New("short")
		}
		v = y.Get(tx)
		return check(tx)
	})
	do(func(tx *Tx) {
		n, ok := q.TryTake(tx)
		if ok {
			v = n
		}
		tx.Await(ok)
	})
	_ = engine.Atomically(func(tx *Tx) error {
		n, ok := q.TryTake(tx)
		if ok {
			v = n
		}
		if !ok {
			return errMissing
		}
		return nil
	})
	take := func(tx *Tx) (err error) { v, err = q.Take(ctx, tx); return err }
	_ = first(take, func(*Tx) error { v = 0; return nil })
	err = engine.Atomically(func(tx *Tx) error {
		if x.Get(tx) > 0 {
			if err = check(tx); err != nil {
				return err
			}
		}
		return nil
	})
	var scratch int
	do(func(tx *Tx) {
		if x.Get(tx) > 0 {
			scratch = y.Get(tx)
			x.Set(tx, scratch)
		}
	})
	return v, short, err
}

// Every attempt takes the same way at a branch that does not depend on the transaction.
func samePaths(vars []*stmlite.Var[int], q *collections.Queue[int], keys []string, want bool, dst *int) (v, n int) {
	out, byKey := make([]int, len(vars)), map[string]int{}
	do(func(tx *Tx) {
		if x.Get(tx) > 0 {
			y.Set(tx, 1)
		}
		if want {
			v = x.Get(tx)
		}
		if dst != nil {
			*dst = x.Get(tx)
		}
	})
	do(func(tx *Tx) {
		for i, v := range vars {
			out[i] = v.Get(tx)
		}
		for _, k := range keys {
			byKey[k], _ = items.Get(tx, k)
		}
	})
	do(func(tx *Tx) {
		for i := 0; i < len(vars); i++ {
			if last := len(vars) - 1; i != last {
				out[i] = vars[i].Get(tx)
			}
		}
	})
	do(func(tx *Tx) { // A buffer, and how much of it is filled.
		for n = 0; n < len(out); n++ {
			item, ok := q.TryTake(tx)
			if !ok {
				break
			}
			out[n] = item
		}
	})
	do(func(tx *Tx) {
		n = 0
		for i := range out {
			item, ok := q.TryTake(tx)
			if !ok {
				break
			}
			out[i] = item
			n++
		}
	})
	return v, n
}

func otherBranches(boxed *stmlite.Var[any], fixed any) (v int, err error) {
	do(func(tx *Tx) {
		switch boxed.Get(tx).(type) {
		case int:
			v = 1 // want `v is set on some paths`
		}
	})
	do(func(tx *Tx) {
		if time.Now().IsZero() {
			v = 1 // want `v is set on some paths`
		}
	})
	do(func(tx *Tx) {
		marks := make([]bool, 1)
		if marks[0] = x.Get(tx) > 0; marks[0] {
			v = 1 // want `v is set on some paths`
		}
	})
	do(func(tx *Tx) {
		switch fixed.(type) {
		case int:
			v = x.Get(tx)
		}
	})
	do(func(tx *Tx) {
		if x.Get(tx) < 0 {
			os.Exit(1) // want `I/O`
		} else {
			v = 1
		}
	})
	return v, engine.Atomically(func(tx *Tx) error {
		if x.Get(tx) > 0 {
			err = check(tx)
		}
		return nil
	})
}

func alternatives() (v int) {
	do(func(tx *Tx) {
		tried := 0
		var list []func(*Tx) error
		list = append(list, func(*Tx) error { tried++; println(); return nil }) // want `I/O`
		_ = tx.OrElse(list...)
	})
	both := []func(*Tx) error{func(*Tx) error { v = 1; return nil }, func(*Tx) error { v = 2; return nil }}
	_ = first(both...)
	do(func(tx *Tx) {
		v = 0
		in(tx, stmlite.Opaque, func(tx *Tx) { in(tx, stmlite.Opaque, func(*Tx) { v++ }) })
	})
	return v
}

type lookup struct {
	n  int
	ok bool
}

// A captured variable differs between attempts if the body assigns it.
func capturedConditions(r *lookup) (v int, found bool) {
	do(func(tx *Tx) {
		var n int
		if n, found = items.Get(tx, "a"); found {
			v = n // want `v is set on some paths`
		}
	})
	do(func(tx *Tx) {
		if r.ok = x.Get(tx) > 0; r.ok {
			r.n = y.Get(tx) // want `r.n is set on some paths`
		}
	})
	do(func(tx *Tx) {
		if r.ok {
			r.n = y.Get(tx)
		}
	})
	return v, found
}

type shortage struct{ have int }

func (*shortage) Error() string { return "short" }

func tooFew(tx *Tx) error { return fmt.Errorf("only %d", items.Len(tx)) }

func otherFailures(q *collections.Queue[int]) (v int, err error) {
	err = engine.Atomically(func(tx *Tx) error {
		switch x.Get(tx) {
		case 0:
			return fmt.Errorf("only %d", y.Get(tx))
		case 1:
			return &shortage{y.Get(tx)}
		case 2:
			return tooFew(tx)
		}
		v = 1
		return nil
	})
	err = engine.Atomically(func(tx *Tx) error {
		n, err := q.Take(ctx, tx)
		if err == nil {
			v = n
		}
		return err
	})
	err = engine.Atomically(func(tx *Tx) error {
		n, err := q.Take(ctx, tx)
		if err == nil {
			v = n // want `v is set on some paths`
		}
		return nil
	})
	return v, err
}

func libraryAccumulators(total, product *big.Int, out, fresh *bytes.Buffer) {
	do(func(tx *Tx) {
		n := big.NewInt(int64(x.Get(tx)))
		total.Add(total, n) // want `total carries over`
		product.Mul(n, n)
		product.Add(product, n)
		_ = json.NewEncoder(out).Encode(n) // want `out carries over`
		fresh.Reset()
		_ = json.NewEncoder(fresh).Encode(n)
	})
}
