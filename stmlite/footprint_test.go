package stmlite_test

import (
	"runtime"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/atomkit/atomkit/internal/check/testkit"
	"github.com/atomkit/atomkit/stmlite"
	"github.com/atomkit/atomkit/stmlite/collections"
)

func TestGoroutinesThatTakeTurnsLeaveAnEngineSmall(t *testing.T) {
	for _, procs := range testkit.FewAndManyProcs() {
		defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(procs))
		for a := stmlite.LockFree; a <= stmlite.HighContentionMonitor; a++ {
			bytes := testkit.Retained(func() *stmlite.Engine {
				e, v, m := stmlite.New(a), stmlite.NewVar(0), collections.NewMap[int, int]()
				m.Put(e, 1, 1)
				testkit.InTurn(300, func() {
					assert.NoError(t, e.Atomically(func(tx *stmlite.Tx) error { v.Set(tx, v.Get(tx)+1); return nil }))
					m.Get(e, 1) // A read with no Tx counts itself in a pool of its own.
				})
				return e
			})
			t.Logf("GOMAXPROCS=%d, %v: %d bytes", procs, a, bytes)
			assert.Less(t, bytes, 16_000)
		}
	}
}
