// Handover passes plain data through every primitive, and then has one real race.
package main

import (
	"cmp"
	"runtime"
	"sync"

	"github.com/atomkit/atomkit/asm"
	"github.com/atomkit/atomkit/internal/race"
	"github.com/atomkit/atomkit/largevar"
	"github.com/atomkit/atomkit/llsc"
	"github.com/atomkit/atomkit/mcas"
	"github.com/atomkit/atomkit/ring"
	"github.com/atomkit/atomkit/stmlite"
	"github.com/atomkit/atomkit/stmlite/collections"
	"github.com/atomkit/atomkit/stmlite/words"
	"github.com/atomkit/atomkit/universal/pqueue"
	"github.com/atomkit/atomkit/universal/queue"
	"github.com/atomkit/atomkit/universal/replica"
	"github.com/atomkit/atomkit/universal/sortedmap"
)

type flag struct {
	raise  func()
	raised func() bool
}

func flags() []flag {
	// Enough pairs to share a stripe with any other goroutine's.
	pairs, word, x := new([100]asm.Uint64Pair), new(llsc.Word), new(uint64)
	pointer := new(llsc.Pointer[int])
	weak, _ := largevar.NewWeak("", 0)
	full, _ := largevar.New("", 0)
	fifo, _ := queue.New[*int](64, 0)
	heap, _ := pqueue.New(1, 0, cmp.Compare[string])
	tree, _ := sortedmap.New[string, int](1, 0, cmp.Compare)
	all := []flag{
		{func() { pairs[0].Store(1, 1) }, func() bool { return pairs[0].CompareAndSwap(1, 1, 2, 2) }},
		{func() { asm.CompareExchange64(x, 0, 1) }, func() bool { return asm.CompareExchange64(x, 0, 0) == 1 }},
		{func() { word.Store(1) }, func() bool { return word.Load() == 1 }},
		{func() { pointer.Store(new(int)) }, func() bool { return pointer.Load() != nil }},
		{func() { weak.Store("up") }, func() bool { return weak.Load() == "up" }},
		{func() { full.Store("up") }, func() bool { return full.Load() == "up" }},
		{func() { fifo.TryEnqueue(new(int)) }, func() bool { _, ok := fifo.TryDequeue(); return ok }},
		{func() { heap.Push("up") }, func() bool { _, ok := heap.Peek(); return ok }},
		{func() { tree.Put("up", 1) }, func() bool { return tree.Len() == 1 }},
	}
	copies := replica.New(new(false), func(up *bool) *bool { return new(*up) })
	all = append(all, flag{
		func() { replica.Do(copies, func(up *bool, _ int) int { *up = true; return 0 }, 0) },
		func() (up bool) { copies.Read(func(p *bool) { up = *p }); return up },
	})
	items, _ := ring.New[int](1)
	all = append(all, flag{func() { items.TryEnqueue(1) }, func() bool { items.Ready(); _, ok := items.TryDequeue(); return ok }})
	loc := new(mcas.Loc[string])
	all = append(all, flag{func() { mcas.CAS(mcas.Swap(loc, "", "up")) }, func() bool { return loc.Load() == "up" }})
	for a := range stmlite.HighContentionMonitor + 1 {
		e, v := stmlite.New(a), stmlite.NewVar("")
		all = append(all, flag{
			func() { e.Atomically(func(tx *stmlite.Tx) error { v.Set(tx, "up"); return nil }) },
			func() (up bool) {
				e.Atomically(func(tx *stmlite.Tx) error { up = v.Get(tx) == "up"; return nil })
				return up
			},
		})
		m := collections.NewMap[int, int]()
		all = append(all, flag{func() { m.Put(e, 0, 1) }, func() bool { v, _ := m.Get(e, 0); return v == 1 }})
	}
	// The reads are spread over the table, and so share records with any other goroutine's writes.
	cells := make([]int, 1<<18)
	all = append(all, flag{
		func() {
			words.Atomically(func(tx *words.Tx) error {
				for i := range cells[:512] {
					words.Store(tx, &cells[i], 1)
				}
				return nil
			})
		},
		func() (up bool) {
			words.Atomically(func(tx *words.Tx) error {
				for i := 0; i < len(cells); i += 512 {
					words.Load(tx, &cells[i])
				}
				up = words.Load(tx, &cells[0]) == 1
				return nil
			})
			return up
		},
	})
	for i := range pairs[1:] {
		p := &pairs[1+i]
		all = append(all, flag{func() { p.Swap(1, 1) }, func() bool { v, _ := p.Load(); return v == 1 }})
	}
	return all
}

func main() {
	var wg sync.WaitGroup
	for _, f := range flags() {
		data := 0
		wg.Go(func() { data++; f.raise() })
		for !f.raised() {
			runtime.Gosched()
		}
		data++
		wg.Wait()
	}
	realRace()
}

// realRace has two goroutines use objects of their own, one after the other in
// a way that the detector cannot see. The library must not order them either.
func realRace() {
	useAll := func() {
		queue.New[*flag](64, 0) // The first of the two to get here maps the type.
		for _, f := range flags() {
			f.raise()
			f.raised()
		}
	}
	data, done := 0, make(chan struct{})
	go func() {
		data = 1
		useAll()
		race.Hide()
		close(done)
		select {} // The detector may forget a goroutine that has ended.
	}()
	race.Hide()
	<-done
	race.Show()
	useAll()
	data = 2
	_ = data
}
