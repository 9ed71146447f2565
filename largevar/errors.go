package largevar

import "errors"

// ErrNoSlot is the error of Attach when procs handles are open.
var ErrNoSlot = errors.New("largevar: no free slot: procs handles are open")

const (
	closedHandle = "largevar: use of a closed handle"
	nestedCall   = "largevar: a call inside an Update of the same variable: use the function's argument instead"
)
