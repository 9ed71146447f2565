package core

// This file is the read protocol: every read of a Var, on every engine, is [Var.Get].
//
// A reader takes no lock. It loads the Var's Word, copies the inline value, which a writer may be
// overwriting, and then validates: it makes sure that the copy is whole, and belongs to one state with all
// that the attempt has read before. The engine can always decide that, in [Txn.Read]. But a call costs
// more than the read, so the engine also describes in a [View] the reads that it is sure to accept, and
// Get accepts those by itself. Such a read is one where, after the copy and in this order:
//
//  1. The Word is old: it was drawn before some instant of the attempt, the same for all its reads.
//  2. The Var has no Owner.
//  3. The Word is still the same.
//  4. The attempt has not written the Var, and its Guard holds.
//
// Every engine keeps one of two rules. Under the first, a commit owns a Var from before it draws its
// version until after it has changed the Word. Then one that has torn the copy fails 2 or 3, and so does one
// that was drawn before the instant and is not installed yet. So the copy is whole, and was current at
// the instant. Under the second rule, a writer breaks every other attempt's Guard before it writes, and 4 says
// that nobody has since the attempt began.
//
// An engine that never writes in place sets the Word to [Boxed] before a Var's first commit, which 3
// notices. From then on the value is a Version. That never changes and so needs no second look, and its Stamp
// takes the place of the Word in 1.

import (
	"math"

	"github.com/atomkit/atomkit/internal/shared"
)

// Boxed is the Word of a Var whose value is the Version in Cell.Versions, if there is one.
const Boxed = math.MaxUint64

// A View says which reads an attempt may make without asking its engine. The zero value allows none.
type View struct {
	// Live is the attempt's Domain while its body may go on, and otherwise nil.
	Live *Domain
	// A version is old if it is below Below, or names the writer that SetWriter was given.
	Below  uint64
	writer uint64
	// An engine uses at most one of these. WrittenBits has the [Cell.Bit] of each Var that the attempt has
	// written. An engine that leaves it 0 keeps Get from those Vars by their Owner, or by zeroing Below.
	WrittenBits uint64
	Guard       Guard

	// Reads has an entry for each Var whose committed value was read, and may repeat it. It is one of
	// the log's buffers.
	Reads []Read

	log      *Log // nil in an Unlogged transaction, and in a Tx that is a zero value
	unlogged bool
}

// A Guard holds while the bits of Word that Mask selects are Want. With no Mask it needs no Word.
type Guard struct {
	Word       *shared.Uint64
	Mask, Want uint64
}

// The bits of a version that may name its writer, and the lowest of them.
const (
	WriterUnit = 1 << 5
	WriterMask = 63 * WriterUnit
)

// SetWriter takes some of the bits of WriterMask. With 0, no version counts as the writer's.
func (view *View) SetWriter(writer uint64) {
	if view.writer = 0; writer != 0 {
		view.writer = writer | ^uint64(WriterMask)
	}
}

// Old reports whether a version is old.
func (view *View) Old(version uint64) bool { return version < view.Below || view.wrote(version) }

func (view *View) wrote(version uint64) bool { return version|^uint64(WriterMask) == view.writer }

// Get returns the value of v in view's attempt, or ends the attempt. In an [Unlogged] transaction that
// has failed it returns the zero value.
func (v *Var[T]) Get(view *View) (value T) {
	c := &v.cell
	b := c.Binding.Load()
	if b == nil || view == nil || b.Domain != view.Live {
		return v.bindAndGet(view)
	}
	// The tests stand apart, because the compiler makes slower code of one long condition.
	word := c.Word.Load()
	if word != Boxed {
		value = copierOf[T](b).Load(&v.inline.V)
		if word >= view.Below && !view.wrote(word) {
			return v.ask(view, word, value)
		}
		if c.Owner.Load() != nil {
			return v.ask(view, word, value)
		}
		if c.Word.Load() != word {
			return v.ask(view, word, value)
		}
	} else {
		n := c.Versions.Load()
		if n == nil || !n.Settled() { // Until a first commit has taken effect, the value is still inline.
			return v.ask(view, word, copierOf[T](b).Load(&v.inline.V))
		}
		if value, word = *ValueOf[T](VersionOf(n)), n.Stamp; word >= view.Below {
			return v.ask(view, word, value)
		}
	}
	if g := &view.Guard; g.Mask != 0 {
		if g.Word.Load()&g.Mask != g.Want {
			return v.ask(view, word, value)
		}
	} else if view.WrittenBits != 0 && view.WrittenBits&c.Bit() != 0 {
		return v.ask(view, word, value)
	}
	if len(view.Reads) < cap(view.Reads) {
		view.Reads = append(view.Reads, Read{c, word})
		return value
	}
	if view.log == nil {
		return value
	}
	return v.ask(view, word, value) // The engine decides whether a full log grows.
}

// ask has the engine validate a copy that was made after the load of word. For a Version, word is its Stamp.
func (v *Var[T]) ask(view *View, word uint64, copied T) (value T) {
	l := view.log
	if l == nil {
		view.failUnlogged(word)
		return value
	}
	version, verdict := l.Txn.Read(&v.cell, word)
	if verdict == Again {
		if l.again++; l.again < MostAgain {
			value = v.Get(view)
			l.again = 0
			return value
		}
		verdict = Conflict // Or a Var that never rests could keep it in one attempt for ever.
	}
	if l.again = 0; verdict != OK {
		l.Body.Fail(verdict)
	}
	if version != nil {
		return *ValueOf[T](version)
	}
	return copied
}

func (v *Var[T]) bindAndGet(view *View) (zero T) {
	if view != nil && view.unlogged {
		view.Live = nil // An ordinary transaction will bind v, or report the misuse.
		return zero
	}
	v.Bind(view)
	return v.Get(view)
}
