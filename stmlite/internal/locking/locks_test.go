package locking

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/atomkit/atomkit/stmlite/internal/core"
)

// attempt commits the body in the given form, as package stmlite would.
func attempt(t *testing.T, txn *txn, form core.Form, body func()) {
	t.Helper()
	txn.Context, txn.Form = t.Context(), form
	require.Equal(t, core.OK, txn.Begin())
	body()
	if len(txn.Writes) > 0 || !txn.HoldsNothing {
		require.Equal(t, core.OK, txn.Commit())
	}
	txn.Reset()
}

func newVars(n int) (*txn, []*core.Cell) {
	log, vars := new(core.Log), make([]core.Var[int], n)
	log.Init(new(core.Domain), New(), 0, nil)
	log.Live = log.Domain
	cells := make([]*core.Cell, n)
	for i := range vars {
		vars[i].Bind(&log.View)
		cells[i] = vars[i].Cell()
	}
	return log.Txn.(*txn), cells
}

func TestALockOutlivesARollbackButNotTheAttempt(t *testing.T) {
	txn, vars := newVars(2)
	for kept := range 2 {
		attempt(t, txn, core.Opaque, func() {
			txn.Write(vars[0])
			txn.Write(vars[1])
			txn.Rollback(kept)
			assert.NotNil(t, vars[1].Owner.Load())
		})
		assert.Nil(t, vars[0].Owner.Load())
		assert.Nil(t, vars[1].Owner.Load())
	}
}
