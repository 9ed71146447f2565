package universal

import (
	"errors"
	"fmt"
)

// ErrNoSlot is the error of [Object.Attach] when Procs handles are open.
var ErrNoSlot = errors.New("universal: no free slot: Procs handles are open")

// The messages of misuse.
const (
	closedHandle = "universal: use of a closed handle"
	busyHandle   = "universal: use of a handle inside its own operation"
	idleMem      = "universal: use of a Mem outside its operation"
	zeroObject   = "universal: use of a zero value that needs its constructor"
	nestedCall   = "universal: Do inside an operation of the same object: use the operation's Mem instead"
	nestedRead   = "universal: View or Read inside an operation of the same object: use the operation's Mem instead"
	badRef       = "universal: use of a nil Ref, or of another Pool's"
	freeRef      = "universal: use of a Ref that is not allocated, or a double Free"
	notDeclared  = "universal: use of a Cell, Array or Pool that was not in the object's Layout when it was made, or of such a Vector or Map"
)

var refusedWrite = [...]string{idle: idleMem, readOnly: "universal: write in a View", pinned: "universal: write in a Read"}

// A rangeError is formatted late, which keeps the call out of Get and Set.
type rangeError struct{ index, len int }

func (e rangeError) Error() string {
	return fmt.Sprintf("universal: index %d out of range for length %d", e.index, e.len)
}

// errAbandoned unwinds an attempt whose link has broken: the paper's longjmp.
var errAbandoned = errors.New("universal: attempt abandoned, and will be run again")
