package largevar

import "errors"

// ErrNoSlot is the error of Attach when procs handles are open.
var ErrNoSlot = errors.New("largevar: no free slot: procs handles are open")

const closedHandle = "largevar: use of a closed handle"
