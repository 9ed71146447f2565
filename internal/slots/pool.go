package slots

import (
	"math/bits"
	"runtime"

	"github.com/atomkit/atomkit/internal/shared"
)

// A Pool lends slots to calls that need scratch memory and no process number. Unlike a sync.Pool it has
// no lock. A goroutine keeps getting the same slot, so unlike a scan of a Table it
// reads no line that others write. Call Init first.
//
// A goroutine's affinity hashes to a bucket, which points to its preferred slot. Buckets share a slot until a
// goroutine finds it in use and points its bucket to another. So goroutines that take turns need one
// slot between them, and k calls at once make about 2k. Take a slot before writing to
// it, even atomically: nothing else shows that its goroutines should part.
type Pool[S any] struct {
	buckets []shared.Pointer[Slot[S]] // a power of two, and the most slots that are made
	newest  shared.Pointer[Slot[S]]   // the head of the list of all slots
	setup   func(id int, state *S)
}

// Init prepares the pool. A slot's first holder calls setup on it.
func (p *Pool[S]) Init(setup func(id int, state *S)) {
	p.buckets = make([]shared.Pointer[Slot[S]], max(64, 8<<bits.Len(uint(runtime.GOMAXPROCS(0)-1))))
	p.setup = setup
}

// Preferred returns the slot for a [shared.Affinity] without taking it, or nil if it has none
// yet. Unlike Take it inlines. Give both the same affinity: in a deeper frame it may differ.
func (p *Pool[S]) Preferred(affinity uint32) *Slot[S] {
	buckets := p.buckets
	if i := int(affinity) & (len(buckets) - 1); uint(i) < uint(len(buckets)) { // Only before Init are there none.
		return buckets[i].Load()
	}
	return nil
}

// Take takes that slot or another, or returns nil if all that it tries are in use. It is wait-free.
func (p *Pool[S]) Take(affinity uint32) *Slot[S] {
	const tries = 4
	var busy *Slot[S]
	for i := range uint32(min(tries, len(p.buckets))) {
		bucket := (affinity + i) & uint32(len(p.buckets)-1)
		if s := p.buckets[bucket].Load(); s != nil {
			if s.Take() {
				return s
			}
			// The last bucket to be pointed here stays, and its goroutine tries the next for this call. The
			// holder may have the same affinity, and would follow the bucket wherever it pointed.
			if busy = s; s.bucket.Load() == bucket {
				continue
			}
		}
		if s := p.find(busy); s != nil {
			s.bucket.Store(bucket)
			p.buckets[bucket].Store(s)
			return s
		}
	}
	return nil
}

// find takes a slot other than busy, or returns nil if it loses a race or there is no room.
// A free slot may be the preferred one of a goroutine between two calls. So find picks at
// random, and makes a slot unless most are free; then busy goroutines soon have one each.
func (p *Pool[S]) find(busy *Slot[S]) *Slot[S] {
	newest := p.newest.Load()
	var pick *Slot[S]
	made, free := 0, 0
	for s := newest; s != nil; s = s.older {
		if made++; s != busy && s.inUse.Load() == 0 {
			if free++; shared.Jitter(uint32(free)) == 0 {
				pick = s
			}
		}
	}
	if 2*free > made || made == len(p.buckets) {
		if pick == nil || !pick.Take() {
			return nil
		}
		return pick
	}
	s := &Slot[S]{ID: made, older: newest}
	s.inUse.Store(1)
	if !p.newest.CompareAndSwap(newest, s) {
		return nil
	}
	p.setup(s.ID, &s.State)
	return s
}

// Each calls fn on the state of every slot, as [Table.Peek] gives it.
func (p *Pool[S]) Each(fn func(*S)) {
	for s := p.newest.Load(); s != nil; s = s.older {
		fn(&s.State)
	}
}

// AnyInUse looks at the slots one by one, and reports whether it finds one in use.
func (p *Pool[S]) AnyInUse() bool {
	for s := p.newest.Load(); s != nil; s = s.older {
		if s.inUse.Load() != 0 {
			return true
		}
	}
	return false
}
