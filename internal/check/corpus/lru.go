package corpus

// An LRU is a cache that drops the entry that was used longest ago.
//
//atomkit:transactional
type LRU struct {
	limit   int
	entries map[string]*lruEntry
	root    lruEntry // the sentinel of a circular list: root.next is the newest
}

type lruEntry struct {
	prev, next *lruEntry
	key        string
	value      int
}

// NewLRU returns a cache of at most limit entries.
func NewLRU(limit int) *LRU {
	c := &LRU{limit: limit, entries: make(map[string]*lruEntry)}
	c.root.prev, c.root.next = &c.root, &c.root
	return c
}

// Get returns the value of a key, which counts as a use.
func (c *LRU) Get(key string) (int, bool) {
	e, ok := c.entries[key]
	if !ok {
		return 0, false
	}
	e.unlink()
	e.linkAfter(&c.root)
	return e.value, true
}

// Put sets the value of a key, and returns the key that had to go for it.
func (c *LRU) Put(key string, value int) (evicted string, ok bool) {
	e := c.entries[key]
	if e == nil {
		e = &lruEntry{key: key}
		c.entries[key] = e
	} else {
		e.unlink()
	}
	e.value = value
	e.linkAfter(&c.root)
	if len(c.entries) <= c.limit {
		return "", false
	}
	oldest := c.root.prev
	return oldest.key, c.Remove(oldest.key)
}

// Remove reports whether it removed the key.
func (c *LRU) Remove(key string) bool {
	e, ok := c.entries[key]
	if ok {
		e.unlink()
		delete(c.entries, key)
	}
	return ok
}

// Fill puts several keys, with their positions as values.
func (c *LRU) Fill(keys ...string) {
	for i, key := range keys {
		c.Put(key, i)
	}
}

// Keys returns the keys, from the newest on.
func (c *LRU) Keys() []string {
	keys := make([]string, 0, len(c.entries))
	for e := c.root.next; e != &c.root; e = e.next {
		keys = append(keys, e.key)
	}
	return keys
}

func (e *lruEntry) unlink() {
	e.prev.next, e.next.prev = e.next, e.prev
	e.prev, e.next = nil, nil
}

func (e *lruEntry) linkAfter(at *lruEntry) {
	e.prev, e.next = at, at.next
	e.prev.next = e
	e.next.prev = e
}
