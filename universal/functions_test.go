package universal_test

import (
	"errors"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/atomkit/atomkit/internal/check/testkit"
	"github.com/atomkit/atomkit/universal"
)

// A tally is an object for the functions Do and View.
type tally struct {
	object *universal.Object[any, any]
	count  universal.Array[int]
}

func newTally() *tally {
	var l universal.Layout
	count := universal.NewArray[int](&l, 1)
	return &tally{testkit.Must(universal.New(&l)), count}
}

func (t *tally) add(m *universal.Mem, n int) int {
	t.count.Set(m, 0, t.count.Get(m, 0)+n)
	return t.count.Get(m, 0)
}

// helped returns what a call gives that only a helper can complete.
//
//atomkit:ignore It runs a rival in the middle of an attempt.
func helped[A, R any](t *testing.T, op func(A) R, arg A) R {
	t.Helper()
	o := newTally()
	rival := rivalry(func() { universal.Do(o.object, o.add, 1) })
	defer func() { assert.EqualValues(t, 1, o.object.Stats().Helped) }()
	return universal.Do(o.object, func(m *universal.Mem, arg A) R { rival(); o.add(m, 1); return op(arg) }, arg)
}

func same[T any](v T) T { return v }

func TestAnAnnouncedCallKeepsItsTypes(t *testing.T) {
	boom := errors.New("boom")
	assert.Equal(t, 3, helped(t, func(s string) int { return len(s) }, "abc"))
	assert.Equal(t, [40]int{39: 1}, helped(t, same, [40]int{39: 1}))
	assert.NoError(t, helped(t, same[error], nil))
	assert.Same(t, boom, helped(t, same, boom))
	assert.Nil(t, helped(t, same[any], nil))
	assert.Equal(t, 1, helped(t, same[any], 1))
	assert.Same(t, boom, testkit.Recovered(func() { helped(t, func(err error) int { panic(err) }, boom) }))
}

func TestNewReportsABadLayout(t *testing.T) {
	_, err := universal.New(nil)
	assert.ErrorContains(t, err, "universal: the Layout is nil")
	var l universal.Layout
	universal.NewArray[int](&l, -1)
	_, err = universal.New(&l)
	assert.ErrorContains(t, err, "universal: array length")
}
