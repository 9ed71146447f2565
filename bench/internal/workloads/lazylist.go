package workloads

import (
	"math/bits"
	"math/rand/v2"
	"runtime"
	"sync"
	"sync/atomic"
)

// A lazyList is the fine-grained peer of SkipSet: the optimistic skip list of Herlihy, Lev,
// Luchangco and Shavit. Searches take no lock, and a write locks the nodes before its own.
type lazyList struct{ head lazyNode }

const lazyLevels = 12

type lazyNode struct {
	key             int
	next            []atomic.Pointer[lazyNode]
	mu              sync.Mutex
	linked, removed atomic.Bool
}

type lazyPath struct{ before, after [lazyLevels]*lazyNode }

func newLazyList() *lazyList {
	return &lazyList{lazyNode{next: make([]atomic.Pointer[lazyNode], lazyLevels)}}
}

func (l *lazyList) calls() intSet { return intSet{l.contains, l.add, l.remove, l.size} }

// find returns the node of key or nil, and fills p unless it is nil.
func (l *lazyList) find(key int, p *lazyPath) (found *lazyNode) {
	at := &l.head
	for level := lazyLevels - 1; level >= 0; level-- {
		next := at.next[level].Load()
		for ; next != nil && next.key < key; next = at.next[level].Load() {
			at = next
		}
		if found == nil && next != nil && next.key == key {
			found = next
		}
		if p != nil {
			p.before[level], p.after[level] = at, next
		}
	}
	return found
}

func (l *lazyList) contains(key int) bool {
	n := l.find(key, nil)
	return n != nil && n.linked.Load() && !n.removed.Load()
}

// change runs fn with the lowest levels of p locked, if they still hold.
func (p *lazyPath) change(level, levels int, fn func()) bool {
	if level == levels {
		fn()
		return true
	}
	before := p.before[level]
	if level == 0 || before != p.before[level-1] {
		before.mu.Lock()
		defer before.mu.Unlock()
	}
	return !before.removed.Load() && before.next[level].Load() == p.after[level] && p.change(level+1, levels, fn)
}

func (l *lazyList) add(key int) bool {
	for p, levels := new(lazyPath), min(1+bits.TrailingZeros32(rand.Uint32())/2, lazyLevels); ; runtime.Gosched() {
		if n := l.find(key, p); n != nil {
			if n.linked.Load() && !n.removed.Load() {
				return false
			}
		} else if p.change(0, levels, func() {
			n := &lazyNode{key: key, next: make([]atomic.Pointer[lazyNode], levels)}
			for level := range n.next {
				n.next[level].Store(p.after[level])
				p.before[level].next[level].Store(n)
			}
			n.linked.Store(true)
		}) {
			return true
		}
	}
}

func (l *lazyList) remove(key int) bool {
	p := new(lazyPath)
	n := l.find(key, p)
	if n == nil || !n.linked.Load() {
		return false
	}
	n.mu.Lock()
	defer n.mu.Unlock()
	if n.removed.Swap(true) {
		return false
	}
	for p.after[len(n.next)-1] != n || !p.change(0, len(n.next), func() {
		for level := len(n.next) - 1; level >= 0; level-- {
			p.before[level].next[level].Store(n.next[level].Load())
		}
	}) {
		runtime.Gosched()
		l.find(key, p)
	}
	return true
}

func (l *lazyList) size() (n int) {
	for at := l.head.next[0].Load(); at != nil; at = at.next[0].Load() {
		n++
	}
	return n
}
