package locking

// A clock that each commit advanced would be one cache line that all writers fight over. This one
// divides time into epochs, and a commit only reads it: the commit's version lies in the epoch that is
// open, above the clock. A transaction's time is the clock at its start, so the versions up to it are those
// drawn in closed epochs, before that start. Whoever needs a version of the open epoch to count as
// old closes that epoch: a reader that meets one, or a snapshot. The idea is known from the TL2 STM
// as GV5.
//
// A goroutine that works on Vars of its own would then close an epoch in each transaction. So a version
// also names its writer, which is a txn. A txn knows that its own versions are from earlier transactions,
// and takes them for old. Below the writer is a count, so no two commits have the same version.

import (
	"github.com/atomkit/atomkit/internal/shared"
	"github.com/atomkit/atomkit/stmlite/internal/core"
)

// A clock is a multiple of epoch. That leaves 53 bits: enough for 28 years of an epoch every 100 ns.
type clock struct{ shared.Uint64 }

const (
	versionsEach = core.WriterUnit // of one writer in one epoch
	epoch        = core.WriterMask + core.WriterUnit
)

// tick closes the open epoch, and returns a time that no other tick does.
func (c *clock) tick() uint64 { return c.Add(epoch) }

// reach closes the epoch of a version, unless it is closed, and returns the time. It is wait-free.
func (c *clock) reach(version uint64) uint64 {
	if now := c.Load(); now < version {
		c.CompareAndSwap(now, now+epoch) // If it fails, another has done it.
	}
	return c.Load()
}

// writerOf returns the bits that name the txn of a log in its versions. Only so many have a name:
// the others get 0.
func writerOf(log *core.Log) uint64 {
	if writer := uint64(log.Slot) * versionsEach; writer < epoch {
		return writer
	}
	return 0
}

// draw returns the version of a commit whose ticket is marked. It is above the time of every
// transaction that has begun, and no later than any time that a tick gives afterwards.
func (t *txn) draw() uint64 {
	version := max(t.engine.clock.Load()+t.writer, t.lastVersion+1)
	if t.writer == 0 || version&core.WriterMask != t.writer { // It has no name, or has used up its versions.
		version = t.engine.clock.tick()
	}
	t.lastVersion = version
	return version
}
