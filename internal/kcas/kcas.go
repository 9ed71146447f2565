// Package kcas is the multi-word compare-and-swap under package mcas and the
// lock-free STM engine, after Guerraoui, Kogan, Marathe and Zablotchi, "Efficient
// Multi-word Compare and Swap". It compares the identity of nodes, and knows
// nothing of the values that their users store with them.
//
// An Op puts each of its new nodes in its location, in the order of the locations'
// addresses, then checks the locations that it only compares, and then decides with
// one CAS on its status. That is k+1 CASes. Whoever meets the node of an undecided
// Op finishes that Op first; the order rules out a cycle of helpers.
//
// A successful Op linearizes when its last node goes in. Its compared locations held
// their nodes before that and after it, and nobody reads the others until it is
// decided.
//
// A node that an Op has replaced for good never returns to its location, so a late
// helper cannot put back a value that took effect. It can put back the node of an Op
// that failed, or the marker of a Hold, and then it or the next visitor takes it out again.
package kcas

import (
	"cmp"
	"slices"

	"github.com/atomkit/atomkit/internal/shared"
)

// A Loc is a location. Nil is the node of one that has never been written.
type Loc struct{ shared.Pointer[Node] }

// A Node is the first field of an immutable value.
type Node struct {
	// op is the Op that put the node in, until its owner has seen it succeed. Then
	// it is nil, so the Op can be reused and the nodes that it replaced collected.
	op shared.Pointer[Op]
	// Stamp is valid once op is nil.
	Stamp uint64
}

// Settled reports whether n has taken effect, and has its Stamp.
func (n *Node) Settled() bool { return n.op.Load() == nil }

// An Op is one multi-word CAS. From Run until Recycle, only status and visited change.
type Op struct {
	status   shared.Uint64
	visited  shared.Uint32 // another goroutine may be looking at it; never cleared
	priority int
	entries  []entry // those that take their location, and then those that only look
	taking   int
	marker   *Node // the new node of each Hold; it leaves again whatever the outcome
	inline   [3]entry
}

type entry struct {
	loc      *Loc
	old, new *Node
}

const (
	undecided = iota
	failed
	succeeded // Above this, it is succeeded plus the Op's stamp.
)

// New returns an Op with room for n locations. Where it meets an undecided Op of
// lower priority, it fails that one and does not help it.
func New(n, priority int) *Op {
	op := &Op{priority: priority}
	if op.entries = op.inline[:0]; n > len(op.inline) {
		op.entries = make([]entry, 0, n)
	}
	return op
}

// Compare makes op depend on loc holding old, which [Loc.Current] gave, and write nothing to it.
// Then op also fails if another is at loc, so two can fail each other for ever.
func (op *Op) Compare(loc *Loc, old *Node) { op.entries = append(op.entries, entry{loc, old, nil}) }

// SwapAt makes the ith Compare replace its node by one that is new. Calls of SwapAt and HoldAt
// must come in the order of i.
func (op *Op) SwapAt(i int, new *Node) {
	new.op.Init(op)
	e := &op.entries[i]
	if e.new = new; i != op.taking {
		*e, op.entries[op.taking] = op.entries[op.taking], *e
	}
	op.taking++
}

// HoldAt makes the ith Compare take its location for the time of op, which makes it
// lock-free. A location may be held more than once.
func (op *Op) HoldAt(i int) {
	if op.marker == nil {
		op.marker = new(Node)
	}
	op.SwapAt(i, op.marker)
}

// Swap is Compare and SwapAt.
func (op *Op) Swap(loc *Loc, old, new *Node) {
	op.Compare(loc, old)
	op.SwapAt(len(op.entries)-1, new)
}

// Hold is Compare and HoldAt.
func (op *Op) Hold(loc *Loc, old *Node) {
	op.Compare(loc, old)
	op.HoldAt(len(op.entries) - 1)
}

// sortByAddress is quick for a few entries, and for any number that are in order.
func sortByAddress(entries []entry) {
	const few = 12
	for i := 1; i < len(entries); i++ {
		for j := i; j > 0 && shared.Address(entries[j-1].loc) > shared.Address(entries[j].loc); j-- {
			if i >= few {
				slices.SortFunc(entries, func(a, b entry) int { return cmp.Compare(shared.Address(a.loc), shared.Address(b.loc)) })
				return
			}
			entries[j-1], entries[j] = entries[j], entries[j-1]
		}
	}
}

// Run carries op out, once, and reports whether it succeeded. If clock is not nil,
// the new nodes get one stamp from it, drawn after they took effect.
func (op *Op) Run(clock *shared.Uint64) bool {
	taken := op.entries[:op.taking]
	sortByAddress(taken)
	// The owner does not look before it swaps. If op has been decided meanwhile, that makes it
	// a late helper, and it withdraws below.
	i := 0
	for i < len(taken) && taken[i].loc.CompareAndSwap(taken[i].old, taken[i].new) {
		i++
	}
	if i == len(taken) {
		op.conclude()
	} else {
		op.decide()
	}
	if op.status.Load() == failed {
		op.withdraw()
		return false
	}
	if op.marker != nil {
		op.withdraw()
	}
	var stamp uint64
	if clock != nil {
		stamp = op.stamp(clock)
	}
	for _, e := range taken {
		if e.new != op.marker {
			e.new.Stamp = stamp
			e.new.op.StoreRelease(nil) // Until others see this, they get the same from op.
		}
	}
	return true
}

// decide helps with a loop and not by recursion, so a long chain of Ops that wait
// for each other needs no stack: it finishes the last, and looks again.
func (op *Op) decide() {
	for other, i := op.advance(0); other != nil; other, i = op.advance(i) {
		for other != nil {
			next, _ := other.advance(0)
			if next == nil {
				other.withdraw() // This helper may have been late.
			}
			other = next
		}
	}
}

// advance goes on from entry i until op is decided, or another Op is in its way.
func (op *Op) advance(i int) (other *Op, at int) {
	for i < op.taking {
		e := &op.entries[i]
		n := e.loc.Load()
		switch {
		case n == e.new:
			i++
		case op.status.Load() != undecided:
			return nil, 0
		case n == e.old:
			if e.loc.CompareAndSwap(n, e.new) {
				i++
			}
		default:
			other := n.pending()
			if other == nil {
				op.status.CompareAndSwap(undecided, failed)
				return nil, 0
			}
			if other.priority < op.priority {
				other.status.CompareAndSwap(undecided, failed)
			}
			if other.status.Load() == undecided {
				return other, i
			}
			other.withdraw()
		}
	}
	op.conclude()
	return nil, 0
}

// conclude decides an op that has taken all its locations.
func (op *Op) conclude() {
	outcome := uint64(succeeded)
	for _, e := range op.entries[op.taking:] {
		// The old value under another's node will not do. That Op may be checking
		// our locations in the same way, and both would succeed: write skew.
		if e.loc.Load() != e.old {
			outcome = failed
			break
		}
	}
	op.status.CompareAndSwap(undecided, outcome)
}

// pending returns n's Op, unless n has taken effect.
func (n *Node) pending() *Op {
	if n == nil {
		return nil
	}
	op := n.visit()
	if op != nil && n != op.marker && op.status.Load() >= succeeded {
		return nil
	}
	return op
}

// withdraw takes out those nodes of a decided op that are not to stay.
func (op *Op) withdraw() {
	all := op.status.Load() == failed
	for _, e := range op.entries[:op.taking] {
		if (all || e.new == op.marker) && e.loc.Load() == e.new {
			e.loc.CompareAndSwap(e.new, e.old)
		}
	}
}

// stamp returns the stamp of an op that has succeeded. Whoever asks first draws it.
func (op *Op) stamp(clock *shared.Uint64) uint64 {
	if op.status.Load() == succeeded {
		op.status.CompareAndSwap(succeeded, succeeded+clock.Add(1))
	}
	return op.status.Load() - succeeded
}

// Current returns a node that was l's value during the call. It is lock-free, and
// writes nothing unless an Op is in progress at l.
func (l *Loc) Current() *Node {
	n := l.Load()
	if n == nil || n.Settled() {
		return n
	}
	op := n.pending()
	if op == nil {
		return n
	}
	op.decide()
	op.withdraw()
	if n.pending() == nil {
		return n
	}
	// While n stood there, the value was the one under it. A new look could meet one Op
	// that fails after another.
	return op.entries[slices.IndexFunc(op.entries, func(e entry) bool { return e.loc == l })].old
}

// Stamped is Current with the node's stamp from clock, which is 0 for nil.
func (l *Loc) Stamped(clock *shared.Uint64) (*Node, uint64) {
	n := l.Load()
	if n != nil && n.Settled() {
		return n, n.Stamp
	}
	if n = l.Current(); n == nil {
		return nil, 0
	}
	if op := n.visit(); op != nil {
		return n, op.stamp(clock)
	}
	return n, n.Stamp
}
