package largevar_test

import (
	"runtime"
	"testing"
	"weak"

	"github.com/stretchr/testify/assert"

	"github.com/atomkit/atomkit/internal/check/testkit"
	"github.com/atomkit/atomkit/largevar"
)

func TestAStoreInsideUpdatePanicsAndTheVariableLivesOn(t *testing.T) {
	onBoth(t, func(t *testing.T, s sort) {
		for _, procs := range []int{1, 4} { // With 1, the inner call would wait for a slot.
			v := testkit.Must(newVariable(s, 1, procs))
			h := testkit.Must(v.attach())
			for _, store := range []func(){
				func() { v.Store(2) },
				func() { v.Update(func(*int) bool { return true }) },
				func() { h.LoadLinked(new(int)); h.StoreConditional(new(2)) },
			} {
				testkit.Misuse(t, "largevar: a call inside an Update", func() {
					runs := 0
					v.Update(func(*int) bool { store(); runs++; return runs < 100 })
				})
				v.Store(3)
				assert.Equal(t, 3, v.Load())
			}
		}
	})
}

func TestAStoreInsideAnotherVariablesUpdateIsNoMisuse(t *testing.T) {
	onBoth(t, func(t *testing.T, s sort) {
		v, other := testkit.Must(newVariable(s, 0, 2)), testkit.Must(newVariable(s, 0, 1))
		runs := 0
		v.Update(func(*int) bool { // It loses 70 times, and is a suspect twice.
			if runs++; runs <= 70 {
				testkit.Parallel(1, func(int) { other.Update(func(*int) bool { v.Store(runs); return true }) })
			}
			return true
		})
		assert.Equal(t, 70, v.Load())
	})
}

func TestOldValuesThatStayAlive(t *testing.T) {
	const procs = 16
	for s, want := range map[sort][2]int{weakVar: {1, 3}, fullVar: {6 * procs, 6*procs + 4}} {
		v := testkit.Must(newVariable[*[64]byte](s, nil, procs))
		var values []weak.Pointer[[64]byte]
		for range 1000 {
			v.Update(func(p **[64]byte) bool { *p = new([64]byte); values = append(values, weak.Make(*p)); return true })
		}
		alive := testkit.Alive(values)
		assert.True(t, want[0] <= alive && alive <= want[1], "%s keeps %d", s, alive)
		runtime.KeepAlive(v)
	}
}

func TestValuesOver128KiBDoNotAllocate(t *testing.T) {
	testkit.SkipIfChecked(t)
	type large = [129 << 10]byte
	x := new(large)
	w, v := testkit.Must(largevar.NewWeak(*x, 1)), testkit.Must(largevar.New(*x, 1))
	assert.Zero(t, testing.AllocsPerRun(2, func() {
		*x = w.Load()
		w.Store(*x)
		w.Update(func(*large) bool { return true })
		*x = v.Load()
		v.Store(*x)
		v.Update(func(*large) bool { return true })
	}))
}

func TestLoadOfAZeroValuePanicsByName(t *testing.T) {
	testkit.Misuse(t, "largevar: use of a zero value", func() { new(largevar.Weak[int]).Load() })
	testkit.Misuse(t, "largevar: use of a zero value", func() { new(largevar.Var[int]).Load() })
}
