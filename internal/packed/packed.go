// Package packed is LL/VL/SC for a small value on one 64-bit CAS. It needs no
// pair instruction, so what stands on it is lock-free wherever sync/atomic is.
package packed

import "github.com/atomkit/atomkit/internal/shared"

const (
	valueBits = 20

	// Values is how many values a Word can hold. The last bit pattern is NoLink's.
	Values = 1<<valueBits - 1

	// NoLink never validates.
	NoLink = ^Link(0)
)

// A Word holds a value below [Values] beside a 44-bit tag that counts stores. A
// link is wrongly valid again only after exactly 2^44 stores: two days of them
// at 10 ns each, during all of which its holder is stalled. The zero Word holds 0.
type Word struct{ bits shared.Uint64 }

// A Link is what a Word held at a LoadLinked.
type Link uint64

// Value returns the value that was loaded.
func (l Link) Value() uint32 { return uint32(l) & Values }

// Stores returns the number of stores before the load, modulo 2^44.
func (l Link) Stores() uint64 { return uint64(l) >> valueBits }

// Next returns the link that a successful StoreConditional(l, v) leads to.
func (l Link) Next(v uint32) Link { return (l | Values) + 1 + Link(v) }

// Init sets the value of a Word that is not shared yet.
func (w *Word) Init(v uint32) { w.bits.Store(uint64(v)) }

// LoadLinked returns the value and its tag.
func (w *Word) LoadLinked() Link { return Link(w.bits.Load()) }

// Validate reports whether there has been no store since l was loaded.
func (w *Word) Validate(l Link) bool { return w.bits.Load() == uint64(l) }

// StoreConditional stores v if there has been no store since l was loaded.
func (w *Word) StoreConditional(l Link, v uint32) bool {
	return w.bits.CompareAndSwap(uint64(l), uint64(l.Next(v)))
}
