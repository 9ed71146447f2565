package locking

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/atomkit/atomkit/stmlite/internal/core"
)

func TestSortedSorts(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		least := rapid.Uint64Max(1<<62).Draw(t, "least")
		times := rapid.SliceOfN(rapid.Uint64Range(least, least+1<<rapid.IntRange(0, 40).Draw(t, "bits")), 60, 200).Draw(t, "times")
		want := slices.Sorted(slices.Values(times))
		require.Equal(t, want, sorted(times, make([]uint64, len(times))))
	})
}

func oldValues(c *core.Cell) (n int) {
	for v := core.VersionOf(c.Versions.Load()); v != nil; v = c.Binding.Load().Older(v).Load() {
		n++
	}
	return n
}

// Snapshots open and close in any order, and come to be many and then few again.
func TestEachSnapshotKeepsItsValueAndNoMore(t *testing.T) {
	rapid.Check(t, func(rt *rapid.T) {
		writer, vars := newVars(1)
		v, latest := vars[0], 0
		type reader struct {
			*txn
			sees int
		}
		var open []reader
		write := func() {
			latest++
			attempt(t, writer, core.Opaque, func() { w, _ := writer.Write(v); *core.ValueOf[int](w) = latest })
			require.LessOrEqual(rt, oldValues(v), len(open))
		}
		for _, target := range rapid.SliceOfN(rapid.IntRange(0, 100), 1, 4).Draw(rt, "targets") {
			for len(open) != target {
				if len(open) < target {
					r := reader{writer.engine.NewTxn(new(core.Log)).(*txn), latest}
					r.Form = core.Snapshot
					require.Equal(rt, core.OK, r.Begin())
					open = append(open, r)
				} else {
					i := rapid.IntRange(0, len(open)-1).Draw(rt, "closed")
					open[i].Abort()
					open = slices.Delete(open, i, i+1)
				}
				for range rapid.IntRange(0, 2).Draw(rt, "writes") {
					write()
				}
			}
			write()
			for _, r := range open {
				old, _ := r.Read(v, v.Word.Load())
				require.Equal(rt, r.sees, *core.ValueOf[int](old))
			}
			require.LessOrEqual(rt, len(writer.engine.snapshots.list()), max(shortList, 4*len(open)))
		}
	})
}

func TestAnOpenerThatStallsKeepsOneOldValue(t *testing.T) {
	writer, vars := newVars(1)
	all := &writer.engine.snapshots
	all.grow(all.open())
	for range 10 {
		attempt(t, writer, core.Opaque, func() { writer.Write(vars[0]) })
	}
	assert.Equal(t, 1, oldValues(vars[0]))
}
