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
		return Contender{name, func(int) Instance {
			return Instance{Run: func(int, int) {}, Check: func() error {
				if order += name; len(order) == 6 {
					return errors.New("lost an item")
				}
				return nil
			}}
		}}
	}
	w := Workload{Name: "job", Contenders: []Contender{contender("a"), contender("b")}}
	_, err := Run(t.Context(), w, 2, Options{time.Millisecond, 5})
	require.EqualError(t, err, "job: b gave a wrong result: lost an item")
	assert.Equal(t, "abbaab", order)
}

func TestARatioIsTakenWithinEachRepeat(t *testing.T) {
	r := Result{Workload: Workload{Ratios: []Ratio{{"a", "b"}}}, Samples: map[string][]Sample{
		"a": {{1, 10, 1}, {1, 40, 1}, {1, 90, 1}},
		"b": {{1, 5, 0}, {1, 40, 0}, {1, 30, 0}},
	}}
	assert.Equal(t, []Comparison{{Ratio{"a", "b"}, 40, 30, 1, 0, 2, 0.25}}, r.Comparisons())
}
