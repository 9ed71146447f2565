package universal

// WithHash replaces the map's hash, which is seeded at random.
func (h Map[K, V]) WithHash(hash func(K) uint64) Map[K, V] {
	h.t.hash = hash
	return h
}

// Limit returns the vector's limit, for a test to read or lower.
func (v Vector[T]) Limit() *int { return &v.v.limit }

// Limit is [Vector.Limit].
func (h Map[K, V]) Limit() *int { return h.t.entries.Limit() }

// Limit is [Vector.Limit].
func (p Pool[T]) Limit() *int { return p.p.grown.Limit() }

// Levels returns the number of blocks on the path to an element.
func (v Vector[T]) Levels(m *Mem) int {
	p := m.place(v.decl())
	_, e := m.trunk(p)
	if e.len == 0 {
		return 0
	}
	return 2 + int(e.shift-uint32(p.leafBits))/int(p.fanBits)
}

// StartAt moves the one element of a vector to a position that would take long to reach. The
// position must be a multiple of 2^10, so that the element keeps its place in the trunk.
func (v Vector[T]) StartAt(m *Mem, position uint64) {
	t := m.ownTrunk(m.place(v.decl()))
	t.setExtent(extent{position, t.len, t.shift})
}

// Copies returns the number of blocks that the attempt has copied, added or removed.
func (m *Mem) Copies() (n int) {
	for _, s := range m.stocks {
		n += s.used
	}
	return n
}

// Suspect makes every commit search its stack.
func (o *Object[A, R]) Suspect() { o.core.raise(&o.core.suspects) }

// Suspected reports whether the next commit would search its stack, if it were alerted.
func (o *Object[A, R]) Suspected() bool { return o.core.suspected(o.core.bank.X.LoadLinked()) }
