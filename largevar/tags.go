package largevar

// tagQueues picks which of its 4N+2 buffers a process writes next (Figure 3). A
// tag that pick returns is not among the last N that were read, nor the last N
// that were picked, nor the last that was stored. Each method is O(1).
//
// At least 3N+1 tags are selectable. One SC takes at most three of them from in
// front of a tag at the back, so that tag waits for N SCs or more.
type tagQueues struct {
	// Two circular lists share these nodes: a node for each tag, then the heads
	// of Read and of Select. The last tag stored is in Read or in neither.
	nodes []tagNode
	last  uint32 // the paper's Last queue, which holds one tag
}

type tagNode struct {
	prev, next uint32
	inRead     bool
}

func tagsFor(n int) int { return 4*n + 2 }

func newTagQueues(n int) tagQueues {
	q := tagQueues{nodes: make([]tagNode, tagsFor(n)+2)}
	for _, head := range []uint32{q.readHead(), q.selectHead()} {
		q.nodes[head] = tagNode{prev: head, next: head}
	}
	for tag := uint32(1); tag < q.readHead(); tag++ {
		if tag <= uint32(n) {
			q.enqueue(q.readHead(), tag)
		} else {
			q.enqueue(q.selectHead(), tag)
		}
	}
	return q
}

func (q *tagQueues) readHead() uint32   { return uint32(len(q.nodes) - 2) }
func (q *tagQueues) selectHead() uint32 { return uint32(len(q.nodes) - 1) }

func (q *tagQueues) enqueue(head, tag uint32) {
	back := q.nodes[head].prev
	q.nodes[tag] = tagNode{back, head, head == q.readHead()}
	q.nodes[back].next, q.nodes[head].prev = tag, tag
}

func (q *tagQueues) remove(tag uint32) {
	n := &q.nodes[tag]
	q.nodes[n.prev].next, q.nodes[n.next].prev = n.next, n.prev
	n.inRead = false
}

// read is Read_Tag: some reader has announced that it is reading this buffer.
func (q *tagQueues) read(tag uint32) {
	wasRead := q.nodes[tag].inRead
	if wasRead || tag != q.last {
		q.remove(tag)
	}
	q.enqueue(q.readHead(), tag)
	if !wasRead {
		oldest := q.nodes[q.readHead()].next
		q.remove(oldest)
		if oldest != q.last {
			q.enqueue(q.selectHead(), oldest)
		}
	}
}

// pick is Select_Tag.
func (q *tagQueues) pick() uint32 {
	tag := q.nodes[q.selectHead()].next
	q.remove(tag)
	q.enqueue(q.selectHead(), tag)
	return tag
}

// stored is Store_Tag: the buffer that was just picked has become current.
func (q *tagQueues) stored(tag uint32) {
	q.remove(tag)
	if !q.nodes[q.last].inRead {
		q.enqueue(q.selectHead(), q.last)
	}
	q.last = tag
}
