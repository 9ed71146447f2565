package universal

import (
	"math/bits"

	"github.com/atomkit/atomkit/internal/copying"
)

// A table is what lies under a Map: Litwin's linear hashing, with chains. It adds or removes
// one bucket at a time, at the end, and that moves the entries of one chain.
type table[K comparable, V any] struct {
	entries Vector[mapEntry[K, V]] // with no gaps, in an order that owes nothing to their hashes
	buckets Vector[entryRef]       // the first entry of each chain; from one to two for each entry
	keys    copying.Copier[K]
	values  copying.Copier[V]
	hash    func(K) uint64
}

type mapEntry[K comparable, V any] struct {
	key   K
	value V
	chainLink
}

type chainLink struct {
	hash uint32 // kept, for a NaN hashes differently each time
	next entryRef
}

// An entryRef is an entry's index plus one, or 0 for none.
type entryRef uint32

func (r entryRef) index() int { return int(r) - 1 }

// bucketOf returns the bucket of a hash, among n. It takes enough low bits to number them
// all, and one fewer if that bucket does not exist yet.
func bucketOf(hash, n uint32) int {
	mask := uint32(1)<<bits.Len32(n-1) - 1
	if hash&mask >= n {
		mask >>= 1
	}
	return int(hash & mask)
}

// parentOf returns the bucket that holds the entries of bucket b while b does not exist.
func parentOf(b int) int { return b &^ (1 << (bits.Len(uint(b)) - 1)) }

// find returns the entry of key, or nil and 0. What is loaded from it must be validated.
func (t *table[K, V]) find(m *Mem, key K, hash uint32) (*mapEntry[K, V], entryRef) {
	// This is Vector.at for both vectors, with no call while they are small. Neither loses its
	// front, so an index is a position.
	p := m.place(&t.buckets.v.decl)
	top, e := p.trunkUnder(m.root)
	pos := uint64(bucketOf(hash, e.len))
	b := p.fromTrunk(top, pos, e.shift).Load()
	if m.validate(); e.len == 0 {
		return nil, 0
	}
	if e.shift != uint32(p.leafBits) {
		b = m.leafUnder(p, b, e.shift, pos)
	}
	ref := copying.Copier[entryRef]{}.Load(copying.At[entryRef](b, int(pos)&p.leafMask))
	p = m.place(&t.entries.v.decl)
	top, e = p.trunkUnder(m.root)
	for {
		pos = uint64(ref - 1)
		b = p.fromTrunk(top, pos, e.shift).Load()
		if m.validate(); ref == 0 { // It vouches for ref too.
			return nil, 0
		}
		if e.shift != uint32(p.leafBits) {
			b = m.leafUnder(p, b, e.shift, pos)
		}
		entry := copying.At[mapEntry[K, V]](b, int(pos)&p.leafMask)
		link := copying.Copier[chainLink]{}.Load(&entry.chainLink)
		if link.hash == hash {
			found := t.keys.Load(&entry.key)
			if m.validate(); found == key {
				return entry, ref
			}
		}
		ref = link.next
	}
}

func (t *table[K, V]) linkOf(m *Mem, ref entryRef) chainLink {
	link := copying.Copier[chainLink]{}.Load(&t.entries.at(m, ref.index()).chainLink)
	m.validate()
	return link
}

// A chainEnd is where a chain can be continued: after an entry, or if that is 0 at its bucket.
type chainEnd struct {
	bucket int
	entry  entryRef
}

// point makes ref follow end, and writes only if it does not yet.
func (t *table[K, V]) point(m *Mem, end chainEnd, ref entryRef) {
	switch {
	case end.entry == 0 && t.buckets.Get(m, end.bucket) != ref:
		t.buckets.Set(m, end.bucket, ref)
	case end.entry != 0 && t.linkOf(m, end.entry).next != ref:
		copying.Copier[entryRef]{}.Store(&t.entries.own(m, end.entry.index()).next, ref)
	}
}

// before returns what ref follows in a bucket's chain. For 0 that is the chain's end.
func (t *table[K, V]) before(m *Mem, bucket int, ref entryRef) chainEnd {
	end := chainEnd{bucket: bucket}
	for next := t.buckets.Get(m, bucket); next != ref; next = t.linkOf(m, next).next {
		end.entry = next
	}
	return end
}

func (t *table[K, V]) bucket(m *Mem, hash uint32) int {
	return bucketOf(hash, uint32(t.buckets.Len(m)))
}

// insert adds an entry whose key is new.
func (t *table[K, V]) insert(m *Mem, e mapEntry[K, V]) {
	t.entries.Append(m, e) // First, as it may panic.
	n := t.entries.Len(m)
	if n > t.buckets.Len(m) {
		t.addBucket(m, n-1)
	}
	head := chainEnd{bucket: t.bucket(m, e.hash)}
	t.point(m, chainEnd{entry: entryRef(n)}, t.buckets.Get(m, head.bucket))
	t.point(m, head, entryRef(n))
}

// addBucket appends bucket b, and gives it its share of its parent's chain.
func (t *table[K, V]) addBucket(m *Mem, b int) {
	if t.buckets.Append(m, 0); b == 0 {
		return
	}
	stay, leave := chainEnd{bucket: parentOf(b)}, chainEnd{bucket: b}
	for ref := t.buckets.Get(m, stay.bucket); ref != 0; {
		link, end := t.linkOf(m, ref), &stay
		if bucketOf(link.hash, uint32(b+1)) == b {
			end = &leave
		}
		t.point(m, *end, ref)
		end.entry, ref = ref, link.next
	}
	t.point(m, stay, 0)
	t.point(m, leave, 0)
}

// unchain takes an entry out of its chain, which leaves a hole in entries.
func (t *table[K, V]) unchain(m *Mem, ref entryRef) {
	link := t.linkOf(m, ref)
	t.point(m, t.before(m, t.bucket(m, link.hash), ref), link.next)
}

// move puts an entry in a hole, and so leaves one where it was.
func (t *table[K, V]) move(m *Mem, from, hole entryRef) {
	if from != hole {
		e := t.entries.Get(m, from.index())
		t.point(m, t.before(m, t.bucket(m, e.hash), from), hole)
		t.entries.Set(m, hole.index(), e)
	}
}

// removeHole fills the hole with the last entry, and removes up to two buckets.
func (t *table[K, V]) removeHole(m *Mem, hole entryRef) {
	n := t.entries.Len(m) - 1
	t.move(m, entryRef(n+1), hole)
	t.entries.Slice(m, 0, n)
	for last := t.buckets.Len(m) - 1; last >= 2*n; last-- {
		if chain := t.buckets.Get(m, last); chain != 0 {
			t.point(m, t.before(m, parentOf(last), 0), chain)
		}
		t.buckets.Slice(m, 0, last)
	}
}
