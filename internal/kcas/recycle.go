package kcas

// Recycle returns an op that has succeeded, emptied, if nobody else can have hold of it.
// If not it returns nil. A visitor marks the Op and then looks at its node again; the owner
// has settled its nodes, and then looks at the mark. So one of them sees the other.
func (op *Op) Recycle() *Op {
	// The CAS is a load with the fence that Run has left out.
	if op.marker != nil || !op.visited.CompareAndSwap(0, 0) {
		return nil
	}
	op.Clear()
	op.status.StoreRelease(undecided) // The CAS that shows it again is a fence.
	return op
}

// Clear empties an op that nobody else can have hold of, such as one that has not been run.
func (op *Op) Clear() {
	for i := range op.entries { // For a few, clear's calls cost more.
		e := &op.entries[i]
		e.loc, e.old, e.new = nil, nil, nil
	}
	if cap(op.entries) > len(op.inline) && op.inline[0].loc != nil { // An append has left copies behind.
		clear(op.inline[:])
	}
	op.entries, op.taking = op.entries[:0], 0
}

// Len returns the number of op's locations.
func (op *Op) Len() int { return len(op.entries) }

// Cap returns the number of locations that op has room for.
func (op *Op) Cap() int { return cap(op.entries) }

// Renew is [New], but uses op if that has the room. Op is from Recycle, and may be nil.
func (op *Op) Renew(n, priority int) *Op {
	if op == nil || n > cap(op.entries) {
		return New(n, priority)
	}
	op.priority = priority
	return op
}

// visit returns n's Op, unless n is settled. The Op is then never recycled.
func (n *Node) visit() *Op {
	op := n.op.Load()
	if op == nil {
		return nil
	}
	if op.visited.Load() == 0 {
		op.visited.Store(1)
	}
	if n.Settled() { // Its owner may have missed the mark.
		return nil
	}
	return op
}
