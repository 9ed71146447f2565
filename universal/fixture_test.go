package universal_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/atomkit/atomkit/internal/check/testkit"
	"github.com/atomkit/atomkit/universal"
)

type (
	object = universal.Object[int, int]
	op     = func(*universal.Mem, int) int
)

type construction struct {
	name string
	new  func(*universal.Layout, universal.Config) (*object, error)
}

var (
	lockFree      = construction{"lock-free", universal.NewLockFree[int, int]}
	waitFree      = construction{"wait-free", universal.NewWaitFree[int, int]}
	constructions = []construction{lockFree, waitFree}
)

func onBoth(t *testing.T, test func(*testing.T, construction)) {
	t.Helper()
	for _, c := range constructions {
		t.Run(c.name, func(t *testing.T) { test(t, c) })
	}
}

func (c construction) must(t *testing.T, l *universal.Layout, config universal.Config) *object {
	t.Helper()
	o, err := c.new(l, config)
	require.NoError(t, err)
	return o
}

// counters is an object of n numbers.
type counters struct {
	*object
	cells universal.Array[int]
}

func newCounters(t *testing.T, c construction, n int, config universal.Config) *counters {
	t.Helper()
	var l universal.Layout
	cells := universal.NewArray[int](&l, n)
	return &counters{c.must(t, &l, config), cells}
}

func (c *counters) get(m *universal.Mem, i int) int { return c.cells.Get(m, i) }

// increment returns the new count.
func (c *counters) increment(m *universal.Mem, i int) int {
	c.cells.Set(m, i, c.cells.Get(m, i)+1)
	return c.cells.Get(m, i)
}

func (c *counters) incrementAll(m *universal.Mem, _ int) int {
	for i := range c.cells.Len() {
		c.increment(m, i)
	}
	return 0
}

func (c *counters) sum(m *universal.Mem, _ int) (sum int) {
	for i := range c.cells.Len() {
		sum += c.cells.Get(m, i)
	}
	return sum
}

func liveBytes() float64 { return float64(testkit.LiveBytes()) }
