package locking

import (
	"context"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/atomkit/atomkit/stmlite/internal/core"
)

func inSlot(e *engine, slot int) *txn { return e.NewTxn(&core.Log{Slot: slot}).(*txn) }

func rewrite(t *testing.T, txn *txn, c *core.Cell) {
	t.Helper()
	attempt(t, txn, core.Opaque, func() {
		_, verdict := txn.Read(c, c.Word.Load())
		require.Equal(t, core.OK, verdict)
		txn.Write(c)
	})
}

func TestWritersOfTheirOwnVarsSeldomWriteTheClock(t *testing.T) {
	first, cells := newVars(2)
	e := first.engine
	a, b := inSlot(e, 1), inSlot(e, 2)
	for range 10 * versionsEach {
		rewrite(t, a, cells[0])
		rewrite(t, b, cells[1])
	}
	assert.LessOrEqual(t, e.clock.Load()/epoch, uint64(10))
}

func TestAReaderClosesTheEpochOfAnothersVersionOnce(t *testing.T) {
	first, cells := newVars(1)
	e, c := first.engine, cells[0]
	rewrite(t, inSlot(e, 1), c)
	for slot := 2; slot < 5; slot++ {
		reader := inSlot(e, slot)
		attempt(t, reader, core.Opaque, func() { reader.Read(c, c.Word.Load()) })
		assert.EqualValues(t, epoch, e.clock.Load())
	}
}

func TestVersionsAreUniqueAndNameNoOtherWriter(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		e, seen := New().(*engine), map[uint64]bool{}
		var txns []*txn
		for _, slot := range []int{0, 0, 1, 2, 63, 64, 65} {
			txns = append(txns, inSlot(e, slot))
		}
		for _, i := range rapid.SliceOf(rapid.IntRange(0, len(txns)-1)).Draw(t, "writers") {
			for range rapid.SampledFrom([]int{1, 2, versionsEach, versionsEach + 2}).Draw(t, "commits") {
				before := e.clock.Load()
				version := txns[i].draw()
				require.False(t, seen[version])
				require.True(t, before < version && version <= e.clock.Load()+epoch)
				require.Contains(t, []uint64{0, txns[i].writer}, version%epoch/versionsEach*versionsEach)
				seen[version] = true
			}
		}
	})
}

func TestWhoeverStartsAfterAFailureIsYounger(t *testing.T) {
	failed, _ := newVars(0)
	attempt(t, failed, core.Opaque, func() {})
	failed.Failures++
	attempt(t, failed, core.Opaque, func() {})
	later := inSlot(failed.engine, 1)
	attempt(t, later, core.Opaque, func() {})
	assert.Positive(t, failed.Rank().Compare(later.Rank()))
}

func TestOfTwoInOneEpochTheLaterAtALockWaits(t *testing.T) {
	first, cells := newVars(1)
	e, c := first.engine, cells[0]
	e.clock.tick()
	a, b := inSlot(e, 1), inSlot(e, 2)
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	for _, pair := range [][2]*txn{{a, b}, {b, a}} { // Addresses would decide for one of them both times.
		owner, later := pair[0], pair[1]
		attempt(t, owner, core.Opaque, func() {
			owner.Write(c)
			later.Context = ended
			require.Equal(t, core.OK, later.Begin())
			_, verdict := later.Write(c)
			assert.Equal(t, core.Cancelled, verdict)
			assert.Negative(t, later.Rank().Compare(owner.Rank()))
			later.Abort()
		})
	}
}

func TestASnapshotSeesTheOpenEpoch(t *testing.T) {
	reader, cells := newVars(1)
	c := cells[0]
	rewrite(t, inSlot(reader.engine, 1), c)
	attempt(t, reader, core.Snapshot, func() { require.Less(t, c.Word.Load(), reader.time) })
}
