//go:build atomkit_check

package largevar_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"github.com/atomkit/atomkit/internal/check/testkit"
	"github.com/atomkit/atomkit/largevar"
)

type updater interface {
	Load() int64
	Store(int64)
	Update(func(*int64) bool) bool
}

// onEachUpdater also passes the calls of a handle.
func onEachUpdater(test func(v updater, handleCalls ...func())) {
	strong, weak := testkit.Must(largevar.New[int64](0, 0)), testkit.Must(largevar.NewWeak[int64](0, 0))
	s, w, p := testkit.Must(strong.Attach()), testkit.Must(weak.Attach()), new(int64)
	test(strong, func() { s.LoadLinked(p) }, func() { s.Validate() }, func() { _ = s.StoreConditional(p) })
	test(weak, func() { w.LoadLinked(p) }, func() { w.Validate() }, func() { _ = w.StoreConditional(p) })
}

func TestCheckedAnUpdateRunsTwiceAndCountsOnce(t *testing.T) {
	onEachUpdater(func(v updater, _ ...func()) {
		runs := int64(0)
		v.Update(func(n *int64) bool { runs++; *n++; return true })
		assert.Equal(t, []int64{2, 1}, []int64{runs, v.Load()})
		assert.True(t, v.Update(func(n *int64) bool { *n = time.Now().UnixNano(); return true }))
	})
}

func TestCheckedAResultThatKeepsChangingPanics(t *testing.T) {
	onEachUpdater(func(v updater, _ ...func()) {
		flag := false
		testkit.Misuse(t, "largevar: runs of a function on one state keep giving different results", func() {
			v.Update(func(n *int64) bool { *n, flag = 1, !flag; return flag })
		})
		assert.Zero(t, v.Load())
	})
}

func TestCheckedReentryPanicsAtOnce(t *testing.T) {
	onEachUpdater(func(v updater, handleCalls ...func()) {
		for _, call := range append(handleCalls, func() { v.Load() }, func() { v.Store(1) }, func() { v.Update(func(*int64) bool { return false }) }) {
			testkit.Misuse(t, "largevar: a call inside an Update of the same variable", func() {
				v.Update(func(*int64) bool { testkit.Deep(300, call); return false })
			})
		}
		assert.Zero(t, v.Load())
	})
}
