package workloads

// The objects of Anderson and Moir's Figure 8, as sequential code over an array of
// words, so that every construction runs the same code.

type memory interface {
	get(i uint64) uint64
	set(i, v uint64)
}

// A wordObject is a bag of positive numbers in so many words: a queue or a heap.
type wordObject struct {
	heap  bool
	words uint64
}

func (o wordObject) capacity() uint64 {
	if o.heap {
		return o.words/3 - 1
	}
	return o.words - 3
}

// applyTo adds v, or if v is 0 removes a number and returns it.
func applyTo[M memory](o wordObject, m M, v uint64) uint64 {
	switch {
	case o.heap && v == 0:
		return pop(m)
	case o.heap:
		push(m, v)
	case v == 0:
		return dequeue(m, o.words)
	default:
		enqueue(m, o.words, v)
	}
	return 0
}

// The queue keeps its head in word 0 and its tail in word 1, as in their Figure 9.

func advance(i, words uint64) uint64 {
	if i+3 == words {
		return 0
	}
	return i + 1
}

func enqueue[M memory](m M, words, v uint64) {
	tail := m.get(1)
	m.set(2+tail, v)
	m.set(1, advance(tail, words))
}

func dequeue[M memory](m M, words uint64) uint64 {
	head := m.get(0)
	if head == m.get(1) {
		return 0
	}
	m.set(0, advance(head, words))
	return m.get(2 + head)
}

// The skew heap keeps its root, its free list and the number of nodes ever used
// in words 0 to 2. A node is its value, its left and its right child.

func push[M memory](m M, v uint64) {
	n := m.get(1)
	if n != 0 {
		m.set(1, m.get(n))
	} else {
		m.set(2, m.get(2)+1)
		n = 3 * m.get(2)
	}
	m.set(n, v)
	m.set(n+1, 0)
	m.set(n+2, 0)
	merge(m, m.get(0), n)
}

func pop[M memory](m M) uint64 {
	n := m.get(0)
	if n == 0 {
		return 0
	}
	v := m.get(n)
	merge(m, m.get(n+1), m.get(n+2))
	m.set(n, m.get(1))
	m.set(1, n)
	return v
}

// merge makes the root of heaps a and b.
func merge[M memory](m M, a, b uint64) {
	var hole uint64 // the word that the next node hangs from
	for a != 0 && b != 0 {
		if m.get(b) < m.get(a) {
			a, b = b, a
		}
		m.set(hole, a)
		right := m.get(a + 2)
		m.set(a+2, m.get(a+1))
		hole, a = a+1, right
	}
	m.set(hole, a|b)
}

type plainMemory []uint64

func (m plainMemory) get(i uint64) uint64 { return m[i] }
func (m plainMemory) set(i, v uint64)     { m[i] = v }
