package measure

import (
	"errors"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestContendersTakeTurnsAndAreChecked(t *testing.T) {
	order := ""
	contender := func(name string) Contender {
		return Contender{Name: name, New: func(int) Instance {
			return Instance{Run: func(int, int) {}, Check: func() error {
				if order += name; len(order) == 6 {
					return errors.New("lost an item")
				}
				return nil
			}}
		}}
	}
	w := Workload{Name: "job", Contenders: []Contender{contender("a"), contender("b")}}
	_, err := Run(t.Context(), w, Count{Goroutines: 2}, Options{time.Millisecond, 5})
	require.EqualError(t, err, "job: b gave a wrong result: lost an item")
	assert.Equal(t, "abbaab", order)
}

func TestARatioIsTakenWithinEachRepeat(t *testing.T) {
	timed := func(d time.Duration, allocs uint64) Sample { return Sample{Ops: 1, Elapsed: d, Allocs: allocs} }
	r := Result{Workload: Workload{Ratios: []Ratio{{"a", "b"}}}, Samples: map[string][]Sample{
		"a": {timed(10, 1), timed(40, 1), timed(90, 1)},
		"b": {timed(5, 0), timed(40, 0), timed(30, 0)},
	}}
	assert.Equal(t, []Comparison{{Ratio{"a", "b"}, 40, 30, 1, 0, 2, 0.25}}, r.Comparisons())
}

// The first operation takes as long as the whole sample, so all the others are late.
func TestAStallCountsAgainstEveryOperationThatItDelays(t *testing.T) {
	const pace, d = 10 * time.Microsecond, time.Millisecond
	start, first := time.Now(), true
	r := runner{Instance{Run: func(int, int) {
		for first && time.Since(start) < pacedSamples*d {
			continue
		}
		first = false
	}}, 1, pace}
	work, latency := r.paced(d)
	assert.EqualValues(t, pacedSamples*d/pace, work(0, start))
	assert.GreaterOrEqual(t, latency()[0], pacedSamples*d/2-pace)
}
