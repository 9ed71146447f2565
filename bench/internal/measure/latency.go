package measure

import (
	"runtime"
	"slices"
	"time"
)

// Percentiles are the points of the distribution of latency that are reported.
var Percentiles = [...]struct {
	Name  string
	share float64
}{{"p50", 0.5}, {"p99", 0.99}, {"p99.9", 0.999}, {"max", 1}}

// pacedSamples is how much longer a sample of latency is, to have a tail at all.
const pacedSamples = 4

// paced gives each operation a time to start, and measures from that time and not from
// its real start. So a stall counts against every operation that it delays, and not
// only against the one that met it.
func (r *runner) paced(d time.Duration) (work, func() [len(Percentiles)]time.Duration) {
	each := max(1, int(pacedSamples*d/r.pace)/r.goroutines)
	all := make([]time.Duration, each*r.goroutines)
	return func(id int, start time.Time) int {
			for i := range each {
				due := time.Duration(i*r.goroutines+id) * r.pace
				for time.Since(start) < due {
					runtime.Gosched()
				}
				r.Run(id, 1)
				all[id*each+i] = time.Since(start) - due
			}
			return each
		}, func() (at [len(Percentiles)]time.Duration) {
			slices.Sort(all)
			for i, p := range Percentiles {
				at[i] = all[int(p.share*float64(len(all)-1))]
			}
			return at
		}
}

// Latency returns a contender's percentiles in ns: the median of each over the samples,
// but of the maximum the maximum.
func (r Result) Latency(contender string) (ns [len(Percentiles)]float64) {
	for i := range ns {
		ns[i] = Median(r.Samples[contender], func(s Sample) float64 { return float64(s.Latency[i]) })
	}
	for _, s := range r.Samples[contender] {
		ns[len(ns)-1] = max(ns[len(ns)-1], float64(s.Latency[len(ns)-1]))
	}
	return ns
}
