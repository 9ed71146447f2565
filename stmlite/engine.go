package stmlite

import (
	"context"
	"fmt"

	"github.com/atomkit/atomkit/internal/shared"
	"github.com/atomkit/atomkit/internal/slots"
	"github.com/atomkit/atomkit/stmlite/internal/core"
	"github.com/atomkit/atomkit/stmlite/internal/highcontention"
	"github.com/atomkit/atomkit/stmlite/internal/lockfree"
	"github.com/atomkit/atomkit/stmlite/internal/locking"
	"github.com/atomkit/atomkit/stmlite/internal/lowcontention"
)

// An Algorithm is a way to run transactions. The same Vars and bodies work on all.
type Algorithm int

const (
	// LockFree is non-blocking: a stalled goroutine delays others for a finite time at
	// most, unless it is Irrevocable. A commit allocates for what it writes. It follows
	// Harris and Fraser, and commits by a multi-word CAS.
	LockFree Algorithm = iota

	// Locking is the fastest, seldom allocates, and has all four forms. A write takes a
	// lock, which a transaction of higher priority or greater age can take away. It
	// follows Ennals, and Gramoli and Guerraoui.
	Locking

	// LowContentionMonitor runs readers side by side, and one writer at a time, in
	// place. It follows Welc, Jagannathan and Hosking.
	LowContentionMonitor

	// HighContentionMonitor also runs writers side by side, on copies, if they touch
	// different Vars. It follows the same paper.
	HighContentionMonitor
)

var algorithms = [...]struct {
	name string
	new  func() core.Engine
}{
	LockFree:              {"LockFree", lockfree.New},
	Locking:               {"Locking", locking.New},
	LowContentionMonitor:  {"LowContentionMonitor", lowcontention.New},
	HighContentionMonitor: {"HighContentionMonitor", highcontention.New},
}

func (a Algorithm) known() bool { return a >= 0 && int(a) < len(algorithms) }

// String returns the name of the constant.
func (a Algorithm) String() string {
	if !a.known() {
		return fmt.Sprintf("Algorithm(%d)", int(a))
	}
	return algorithms[a].name
}

// An Engine runs transactions on the Vars that belong to it. Engines are cheap, and
// share nothing. Make one with [New].
type Engine struct {
	holder    //nolint:unused // It holds the core.Domain, which core.DomainOf reads.
	algorithm core.Engine
	txs       slots.Pool[Tx]
	_         shared.Pad

	// These are for the calls that found no free Tx in the pool, and made their own.
	unpooled       shared.Uint32 // how many have one now
	unpooledCounts counts
}

// holder gives the embedded field a name that is not exported.
type holder = core.Holder //nolint:unused // As that field.

// New returns an engine. It panics if a is not one of the constants.
func New(a Algorithm) *Engine {
	if !a.known() {
		panic("stmlite: unknown " + a.String())
	}
	e := &Engine{algorithm: algorithms[a].new()}
	core.DomainOf(e).Init(e.algorithm)
	e.txs.Init(func(id int, tx *Tx) { tx.init(e, id+1, &tx.own) })
	return e
}

var defaultEngine = New(LockFree)

// Default returns the program's own [LockFree] engine.
func Default() *Engine { return defaultEngine }

// Atomically runs fn as a transaction on the [Default] engine.
func Atomically(fn func(*Tx) error) error { return defaultEngine.Atomically(fn) }

// Atomically runs fn as a transaction, and returns its error: it is [Run] with no
// context and no options. The package's documentation has the rules for fn.
func (e *Engine) Atomically(fn func(*Tx) error) error {
	return Run(context.Background(), e, Options{}, fn)
}
