package universal

import (
	"github.com/atomkit/atomkit/internal/shared"
	"github.com/atomkit/atomkit/internal/slots"
	"github.com/atomkit/atomkit/internal/weakll"
)

// A core is the part of an object that does not depend on the types of its operations.
type core struct {
	geometry *geometry // nil in a zero Object
	waitFree bool

	// Calls that cannot write need no numbered slot. A Read may stay for long, so it has
	// slots of its own and leaves those of the Views free.
	viewers, readers slots.Pool[Mem]

	firstRoot *root
	roots     shared.Pointer[root] // a list of every buffer of the bank
	bank      weakll.Var[root]

	// alerts counts the reasons for a commit to take its slow path: announced calls, suspects
	// and starved readers. A commit reads it after its LL.
	alerts      shared.Uint32
	suspects    shared.Uint32 // attempts of Do that may be calling their own object; see nested.go
	suspectView shared.Uint64 // the version that the last such attempt of a View linked
	starved     shared.Uint32 // readers that wait to be handed a version; see pin.go
	ticket      shared.Pointer[ticket]

	_    shared.Pad
	pins pins
	_    shared.Pad

	viewsThatRetried [fastTries]shared.Counter // by the number of retries, less one
}

// raise adds one to a reason and to the alerts, in that order, so that a commit that sees
// the alert finds its reason.
func (c *core) raise(reason *shared.Uint32) {
	reason.Add(1)
	c.alerts.Add(1)
}

// lower undoes raise.
func (c *core) lower(reason *shared.Uint32) {
	c.alerts.Add(-1)
	reason.Add(-1)
}

// commitAlerted commits an attempt that is not announced, while there are alerts.
func (c *core) commitAlerted(m *Mem) bool {
	if c.suspected(m.link) {
		c.refuseNested(1)
	}
	c.serveReaders(m)
	return m.commitHelping()
}

// newBuffer returns a root for the bank, and lists it.
func (c *core) newBuffer() *root {
	r := c.geometry.newRoot()
	r.next.Store(c.roots.Swap(r))
	return r
}

// spareMem is for a View or a Read that finds no slot free.
func (c *core) spareMem() *Mem {
	if c.geometry == nil {
		panic(zeroObject)
	}
	m := new(Mem)
	m.init(c)
	return m
}
