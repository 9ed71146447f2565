package history_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/atomkit/atomkit/internal/check/history"
	"github.com/atomkit/atomkit/internal/check/sched"
)

func TestOnlyAnAtomicCounterIsLinearizable(t *testing.T) {
	search := func(atomic bool) *sched.Failure {
		add := history.Exact("add", func(x *int) int {
			sched.Step("load", x)
			v := *x + 1
			if !atomic {
				sched.Step("store", x)
			}
			*x = v
			return v
		}, func(s *int) int { *s++; return *s })
		_, failure := sched.Search(history.Program[*int, int]{
			New:     func(*sched.Run) *int { return new(int) },
			Before:  []history.Op[*int, int]{add},
			Threads: [][]history.Op[*int, int]{{add, add}, {add}},
			After:   []history.Op[*int, int]{add},
		}.Scenario(), sched.Exhaustive(2))
		return failure
	}
	assert.Nil(t, search(true))
	failure := search(false)
	require.NotNil(t, failure)
	assert.ErrorContains(t, failure.Err, "thread 1 calls add")
}
