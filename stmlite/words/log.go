package words

import (
	"iter"
	"math/bits"
	"weak"
)

// A log is what an attempt has read, or written. Its index is a hash table that is chained through
// the entries, and only built for more than a few.
type log[V any] struct {
	entries []entry[V]
	buckets []int32 // each an entry plus one; none, or a power of two of them

	// A large log is left here when it is reset. The next large transaction takes it
	// back, unless the collector has come first.
	spare weak.Pointer[log[V]]
}

type entry[V any] struct {
	data  V
	at    address
	hash  hash
	chain int32 // the entry before this in its bucket, plus one
}

type (
	read  = entry[uint64] // with the version of its record
	write = entry[update]
)

// An update is a variable's new value.
type update struct {
	value
	kind kind

	// These are for its own commit. Until that, version is a guess at the record's.
	hold    hold
	version uint64
}

const (
	searchable = 8   // entries, which are quicker to search than to index
	large      = 512 // entries, beyond which an idle log does not keep its memory
)

// find returns the entry of p, or nil. Only add may have made the entries.
func (l *log[V]) find(p address, h hash) *entry[V] {
	if len(l.buckets) == 0 {
		for i := range l.entries {
			if e := &l.entries[i]; e.at == p {
				return e
			}
		}
		return nil
	}
	for i := *l.bucket(h); i != 0; i = l.entries[i-1].chain {
		if e := &l.entries[i-1]; e.at == p {
			return e
		}
	}
	return nil
}

func (l *log[V]) bucket(h hash) *int32 { return &l.buckets[h&hash(len(l.buckets)-1)] }

// push appends an entry, for which there must be room, and leaves it out of the index.
func (l *log[V]) push(p address, h hash) *entry[V] {
	n := len(l.entries)
	l.entries = l.entries[:n+1]
	e := &l.entries[n]
	e.at, e.hash = p, h
	return e
}

// add makes an entry for p, which has none.
func (l *log[V]) add(p address, h hash) *entry[V] {
	n := len(l.entries) + 1
	l.reserve(n)
	e := l.push(p, h)
	if n <= len(l.buckets) {
		l.link(n - 1)
	} else if n > searchable {
		size := 2 << bits.Len(uint(n))
		l.buckets = append(l.buckets[:0], make([]int32, size)...)
		for i := range n {
			l.link(i)
		}
	}
	return e
}

func (l *log[V]) link(i int) {
	e := &l.entries[i]
	head := l.bucket(e.hash)
	e.chain, *head = *head, int32(i+1)
}

// reserve makes room for n entries in all.
func (l *log[V]) reserve(n int) {
	if n <= cap(l.entries) {
		return
	}
	if n > large {
		if s := l.spare.Value(); s != nil && cap(s.entries) >= n {
			l.entries, l.buckets = append(s.entries, l.entries...), append(s.buckets, l.buckets...)
			*s = log[V]{}
			return
		}
	}
	l.entries = append(make([]entry[V], 0, max(n, 2*cap(l.entries), searchable)), l.entries...)
}

// makeRoom is for a full log whose entries come from push. It leaves that at most half full, so a push
// costs O(1), amortized, and a long log has at most four entries for each address.
func (l *log[V]) makeRoom() {
	if all := l.entries; len(all) >= large {
		l.entries = all[:0]
		for _, e := range all {
			if l.find(e.at, e.hash) == nil {
				l.add(e.at, e.hash).data = e.data
			}
		}
		clear(all[len(l.entries):])
		l.buckets = l.buckets[:0]
	}
	l.reserve(max(1, 2*len(l.entries)))
}

// under yields the entries whose addresses hash to r. They are all in the buckets whose numbers have
// r's low bits, so it need not look at the rest.
func (l *log[V]) under(r record) iter.Seq[*entry[V]] {
	return func(yield func(*entry[V]) bool) {
		if len(l.buckets) == 0 {
			for i := range l.entries {
				if e := &l.entries[i]; e.hash.record() == r && !yield(e) {
					return
				}
			}
			return
		}
		for b := int(r) & (len(l.buckets) - 1); b < len(l.buckets); b += recordCount() {
			for i := l.buckets[b]; i != 0; i = l.entries[i-1].chain {
				if e := &l.entries[i-1]; e.hash.record() == r && !yield(e) {
					return
				}
			}
		}
	}
}

// reset empties the log, which then keeps no variable, no value and no large buffer alive.
func (l *log[V]) reset() {
	clear(l.entries)
	l.entries, l.buckets = l.entries[:0], l.buckets[:0]
	if cap(l.entries) > large {
		*l = log[V]{spare: weak.Make(&log[V]{entries: l.entries, buckets: l.buckets})}
	}
}

// short reports whether the log has no index, and no memory to give back.
func (l *log[V]) short() bool { return len(l.entries) <= searchable && cap(l.entries) <= large }
