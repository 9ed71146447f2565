package report

import (
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/atomkit/atomkit/bench/internal/measure"
)

// result has two of ours, a and b, and two peers, x and y.
func result(size int, pace time.Duration, ratios ...measure.Ratio) measure.Result {
	r := measure.Result{Count: measure.Count{Goroutines: 1}, Samples: map[string][]measure.Sample{}, Workload: measure.Workload{
		Name: "job", Size: size, Pace: pace, Ratios: ratios,
		Contenders: []measure.Contender{{Name: "a"}, {Name: "x", Peer: true}, {Name: "b"}, {Name: "y", Peer: true}},
	}}
	for i, c := range r.Workload.Contenders {
		r.Samples[c.Name] = []measure.Sample{{Ops: 1, Elapsed: time.Duration(10 + i)}}
	}
	return r
}

// columns returns two fields of each line.
func columns(text string, i, j int) (lines []string) {
	for line := range strings.Lines(strings.NewReplacer("also ", "also-", "µs: ", "").Replace(text)) {
		if f := strings.Fields(line); len(f) > 0 {
			lines = append(lines, f[i]+" "+f[j])
		}
	}
	return lines
}

func TestNoColumnMixesOursAndPeers(t *testing.T) {
	r := result(0, 0, measure.Ratio{Ours: "a", Peer: "b"}, measure.Ratio{Ours: "a", Peer: "x"}, measure.Ratio{Ours: "x", Peer: "y"})
	var s Stream
	assert.Equal(t, []string{"ours peer", "a x", "a x"}, columns(s.Rows(r)+s.Rows(r), 2, 4))
	assert.Equal(t, []string{"ours also-ours", "a b", "peer also-peer", "x y"}, columns(Variants([]measure.Result{r}), 2, 4))
	assert.Equal(t, []string{"ours peer", "a x", "a y", "b x", "b y"}, columns(s.Rows(result(0, time.Microsecond)), 2, 7))
}

func TestChartsColourOursAndPeersApart(t *testing.T) {
	const blue, navy, orange, brown = "#2B6CB0", "#122F5C", "#E07B1A", "#9C450C"
	bars, err := chart("job", []measure.Result{result(0, 0)})
	require.NoError(t, err)
	var fills []string
	for _, part := range strings.Split(string(bars), `style="fill:`)[1:] {
		if fill := part[:len(blue)]; fill == blue || fill == orange {
			fills = append(fills, fill)
		}
	}
	assert.Equal(t, []string{orange, blue, orange, blue}, fills, "from the bottom up")

	lines, err := chart("job", []measure.Result{result(2, 0), result(4, 0)})
	require.NoError(t, err)
	for colour, dashed := range map[string]bool{blue: false, navy: false, orange: true, brown: true} {
		assert.Contains(t, string(lines), "stroke:"+colour+";stroke-width:1.5")
		assert.Equal(t, dashed, strings.Contains(string(lines), "stroke:"+colour+";stroke-width:1.5;stroke-dasharray"), colour)
	}
}
