package mcas

// Integers, floats, bools and pointers are written in place, with no allocation, as long as CASes do not meet.
//
// The box of such a value is a cell. A CAS takes a status word, locks each cell that it writes and
// leaves the new value beside the old, checks again the locations that it only compares, and commits
// by one compare-and-swap of its status. Then it moves the new values in, and unlocks. It linearizes
// when it takes its last lock: no location that it compares has changed around that instant, and from
// then on nobody gets the value of a locked cell until the status is decided.
//
// Nobody depends on a lock being released. Whoever needs the value of a locked cell aborts its owner,
// or finds it committed and takes the new value. That alone would be only obstruction-free. So a CAS that
// fails here a few times freezes its cells, which makes them boxes that never change, and replaces
// them by the lock-free algorithm that all other types use. The cells that it puts in are not frozen.

import (
	"github.com/atomkit/atomkit/internal/backoff"
	"github.com/atomkit/atomkit/internal/kcas"
	"github.com/atomkit/atomkit/internal/race"
	"github.com/atomkit/atomkit/internal/shared"
)

// A cell is what a wordCell and a pointerCell begin with.
type cell struct {
	// lock is its owner's active status. Unlocked, it is 0 or the idle status that followed its
	// last owner's. So it never comes back to a value, and a Compare that finds it unchanged has missed no write.
	lock shared.Uint64
	// A cell is frozen before it leaves its location. An owner locks and then looks at this, and a
	// freezer sets this and then looks at the lock, so one of them sees the other.
	frozen shared.Uint32
}

// Only the owner writes these: next before it commits, and value after.
type (
	wordCell struct {
		cell
		value, next shared.Uint64
	}
	pointerCell struct {
		cell
		value, next shared.Pointer[byte]
	}
)

// A status has a phase, the index of its word in statuses, and above them a count of that word's uses.
const (
	idle = iota
	active
	committed
	aborted

	phases      = 4
	statusWords = 1024
	nextUse     = phases * statusWords
)

// idleAfter returns the status that ends the use of an active one. It is never 0.
func idleAfter(mine uint64) uint64 { return mine - active + nextUse }

// A goroutine tends to use the same word. It makes it idle only once it has unlocked all its cells.
var statuses [statusWords]struct {
	status
	_ shared.Pad
}

// A status word is hidden from the race detector, for which it would order goroutines that
// share no location. The cells carry all the ordering that users are promised.
type status struct{ word shared.Uint64 }

func (s *status) load() uint64 {
	race.Hide()
	v := s.word.Load()
	race.Show()
	return v
}

func (s *status) change(from, to uint64) bool {
	race.Hide()
	ok := s.word.CompareAndSwap(from, to)
	race.Show()
	return ok
}

// finish needs no fence: until others see it, they find the same values by the old status.
func (s *status) finish(mine uint64) {
	race.Hide()
	s.word.StoreRelease(idleAfter(mine))
	race.Show()
}

// decide makes sure that the owner of a lock is no longer active, and reports whether it has committed
// and may not have moved its values in yet. It is wait-free.
func decide(owner uint64) bool {
	const looks = 32 // An owner that is running needs less time than these take.
	s := &statuses[owner/phases%statusWords].status
	for i := 0; i < shared.Patience(looks) && s.load() == owner; i++ {
		backoff.Pause(1)
	}
	if s.load() == owner {
		s.change(owner, owner-active+aborted)
	}
	return s.load() == owner-active+committed
}

// readWord returns a value that the cell of n had during the call. At some instant of it the cell is
// unlocked or its owner aborted, or else next is returned; and a later owner writes value only after it
// has committed. So unlike next, value needs no second look at the lock.
func readWord(n *kcas.Node) uint64 {
	if n == nil {
		return 0
	}
	c := unbox[wordCell](n)
	if owner := c.lock.Load(); owner%phases == active && decide(owner) {
		if next := c.next.Load(); c.lock.Load() == owner {
			return next
		}
	}
	return c.value.Load()
}

// readPointer is readWord for a pointerCell.
func readPointer(n *kcas.Node) *byte {
	if n == nil {
		return nil
	}
	c := unbox[pointerCell](n)
	if owner := c.lock.Load(); owner%phases == active && decide(owner) {
		if next := c.next.Load(); c.lock.Load() == owner {
			return next
		}
	}
	return c.value.Load()
}

// freeze makes all later reads of n's cell agree. The first of them deals with its owner.
func freeze(n *kcas.Node) {
	if c := unbox[cell](n); c.frozen.Load() == 0 {
		c.frozen.Store(1)
	}
}

// thaw gives a new cell, with the same value, to each Swap's location that has none or a frozen one. It makes one try
// for each. If it finds a location that does not hold its old value, it reports false and has allocated nothing.
func thaw(ops []Op) bool {
	for i := range ops {
		if o := &ops[i]; o.writes && !o.matches(o.loc.Current()) {
			return false
		}
	}
	for _, o := range ops {
		if !o.writes {
			continue
		}
		// The value is read again: only a read that follows the freezing is final.
		if n := o.loc.Current(); (n == nil || unbox[cell](n).frozen.Load() != 0) && o.matches(n) {
			if o.new = o.old; o.class == word {
				o.new.scalars.first = readWord(n) // A zero keeps its sign.
			}
			o.loc.CompareAndSwap(n, o.box())
		}
	}
	return true
}

// An outcome is how a try to write in place has ended.
type outcome uint8

const (
	swapped    outcome = iota
	differs            // a location did not hold its old value
	contended          // another try may do
	needsBoxes         // no other try will, with these boxes
)

// A visit is what a try has found at one location.
type visit struct {
	node *kcas.Node
	lock uint64 // for a Compare of a cell
}

// mostInPlace is the most locations of a CAS that writes in place. Its visits are on the stack.
const mostInPlace = 64

// tryInPlace makes one try, in a bounded number of steps. It needs a visit for each op, and the number
// of ops that are Compares. No Swap may be of the class boxed.
func tryInPlace(ops []Op, visits []visit, compares, try int) outcome {
	if visits = visits[:len(ops)]; compares > 0 {
		if result := compare(ops, visits); result != swapped {
			return result
		}
		if compares == len(ops) {
			return recheck(ops, visits)
		}
	}
	index := uint64(shared.Affinity()+uint32(try)) % uint64(max(2, shared.Patience(statusWords)))
	s := &statuses[index].status
	before := s.load()
	mine := before | index*phases | active
	if before%phases != idle || !s.change(before, mine) {
		return contended
	}
	result, locked := swapped, 0
	for ; locked < len(ops) && result == swapped; locked++ {
		o := &ops[locked]
		if !o.writes {
			continue
		}
		n := o.loc.Load()
		if n == nil || !n.Settled() {
			result = needsBoxes
			break
		}
		visits[locked].node = n
		c := unbox[cell](n)
		if was := c.lock.Load(); was%phases == active || !c.lock.CompareAndSwap(was, mine) {
			result = contended
			break
		}
		// The commit's compare-and-swap is the fence for next.
		if c.frozen.Load() != 0 {
			result = needsBoxes
		} else if o.class == word {
			if c := unbox[wordCell](n); o.old.matchesWord(c.value.Load()) {
				c.next.StoreRelease(o.new.word())
			} else {
				result = differs
			}
		} else if c := unbox[pointerCell](n); c.value.Load() == o.old.pointer() {
			c.next.StoreRelease(o.new.pointer())
		} else {
			result = differs
		}
	}
	if result == swapped && compares > 0 {
		result = recheck(ops, visits)
	}
	if result == swapped && !s.change(mine, mine-active+committed) {
		result = contended
	}
	// These stores need no fence either: until others see them, they go by the status.
	for i := range min(locked, len(ops)) {
		o, n := &ops[i], visits[i].node
		if !o.writes {
			continue
		}
		if o.class == pointer {
			if c := unbox[pointerCell](n); result == swapped {
				c.value.StoreRelease(o.new.pointer())
			} else {
				c.next.StoreRelease(nil) // It must not keep a value alive that was never stored.
			}
		} else if result == swapped {
			unbox[wordCell](n).value.StoreRelease(o.new.word())
		}
		unbox[cell](n).lock.StoreRelease(idleAfter(mine))
	}
	s.finish(mine)
	return result
}

// compare returns swapped if each location that is only compared holds its old value. It comes
// before any lock, so == may panic.
func compare(ops []Op, visits []visit) outcome {
	for i := range ops {
		o, v := &ops[i], &visits[i]
		if o.writes {
			continue
		}
		if v.node = o.loc.Current(); v.node != nil && o.class != boxed {
			if v.lock = unbox[cell](v.node).lock.Load(); v.lock%phases == active {
				return contended
			}
		}
		if !o.matches(v.node) {
			return differs // It linearizes at that read.
		}
	}
	return swapped
}

// recheck returns swapped if no location that is only compared has been replaced or locked since its visit.
func recheck(ops []Op, visits []visit) outcome {
	for i := range ops {
		if o, v := &ops[i], visits[i]; !o.writes {
			if o.loc.Load() != v.node || v.node != nil && o.class != boxed && unbox[cell](v.node).lock.Load() != v.lock {
				return contended
			}
		}
	}
	return swapped
}
