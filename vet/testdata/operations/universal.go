// Package operations has those of universal, replica and largevar, right and wrong.
package operations

import (
	"context"
	"fmt"
	"iter"
	"math/rand/v2"
	"slices"
	"sync/atomic"
	"time"

	"github.com/atomkit/atomkit/stmlite"
	"github.com/atomkit/atomkit/universal"
)

type Mem = universal.Mem

type shop struct {
	object, other *universal.Object[any, any]
	count         universal.Cell[int]
	lists         universal.Map[string, []int]
	names         universal.Vector[string]
	sales         int
	sell          func(*Mem, int) int
	open          atomic.Bool
}

type request struct {
	*shop
	n     int
	reply *int
}

func newShop() *shop {
	s := &shop{}
	s.sell = s.take
	return s
}

func (s *shop) take(m *Mem, n int) int {
	s.sales++ // want `an operation writes to s.sales, which is not its own, but may run again on any goroutine: return the value`
	return n
}

func (s *shop) len() int {
	return universal.View(s.object, func(m *Mem, s *shop) int { return s.names.Len(m) }, s) // want `universal.View calls the object from inside an operation on it`
}

func serve(m *Mem, r request) int {
	r.n++
	*r.reply = r.len() // want `an operation writes to \*r.reply, in its argument`
	return r.n
}

func (s *shop) mistakes(typed *universal.Object[int, int]) (got int) {
	universal.Do(s.object, s.sell, 1)
	universal.Do(s.object, serve, request{s, 1, new(int)})
	universal.Do(s.object, func(m *Mem, _ int) int {
		got = s.count.Get(m)        // want `an operation writes to got`
		fmt.Println()               // want `I/O.*return what happened, and act after the call`
		_ = time.Now()              // want `time.Now \(a use of the clock\) differs between the runs of an operation: get the value before the call, and pass it in the argument`
		_ = rand.IntN(6)            // want `a random number`
		_ = s.open.Load()           // want `an atomic operation\) differs`
		_ = stmlite.Atomically(nil) // want `starts a separate transaction inside an operation`
		s.other.Do(nil, nil)        // want `a change to a shared object`
		s.other.View(nil, nil)      // want `a read of a shared object`
		time.Sleep(1)               // want `time.Sleep holds up`
		list, _ := s.lists.Get(m, "a")
		list[0] = 1 // want `write to list\[0\] changes data`
		return 0
	}, 0)
	typed.Do(func(*Mem, int) int { return typed.Do(nil, 0) }, 0) // want `typed.Do calls the object`
	h, _ := typed.Attach()
	var kept *Mem
	h.View(func(m *Mem, _ int) int { kept = m; return 0 }, 0)                                           // want `the Mem is kept in kept, but is valid only while an operation runs`
	universal.View(s.object, func(m *Mem, s *shop) iter.Seq2[int, string] { return s.names.All(m) }, s) // want `kept in the result`
	_ = kept
	return got
}

func (s *shop) print(m *Mem) { fmt.Println(s.count.Get(m)) }

func (s *shop) correct() (names []string) {
	universal.Do(s.object, func(m *Mem, now time.Time) (sum int) {
		list, _ := s.lists.Get(m, now.Add(time.Hour).String())
		s.lists.Set(m, "a", append(slices.Clone(list), rand.New(rand.NewPCG(1, 2)).Int()))
		add := func(n int) { sum += n }
		add(1)
		return sum
	}, time.Now())
	s.object.Read(func(m *Mem) {
		s.print(m)
		for _, name := range s.names.All(m) {
			names = append(names, name)
		}
		s.len()
	})
	return names
}

// Exported has no caller here.
func Exported(m *Mem, out *[]time.Time) {
	*out = append(*out, time.Now()) // want `a use of the clock`
}

func (s *shop) appendNames(m *Mem, dst []string) []string {
	return append(dst, s.names.Get(m, 0)) // want `an operation appends to dst, in its argument`
}

func (s *shop) otherArguments(ctx context.Context, buffer []string) {
	universal.View(s.object, s.appendNames, buffer[:0])
	grow := func(m *Mem, dst []string) []string { return append(dst, s.names.Get(m, 0)) }
	universal.View(s.object, grow, nil)
	universal.View(s.object, grow, slices.Clip(buffer))
	universal.Do(s.object, func(*Mem, int) error { return ctx.Err() }, 0) // want `ctx.Err \(the state of a context\) differs`
}
