package measure

import "slices"

// A Comparison sums up one Ratio of a Result. Each figure is a median.
type Comparison struct {
	Ratio
	OursNs, PeerNs         float64
	OursAllocs, PeerAllocs float64
	Time                   float64 // ours over the peer's, taken within each repeat
	Spread                 float64 // half the interquartile range of Time, relative to it
}

// Comparisons returns one Comparison for each of the workload's ratios.
func (r Result) Comparisons() (all []Comparison) {
	for _, ratio := range r.Workload.Ratios {
		ours, peer := r.Samples[ratio.Ours], r.Samples[ratio.Peer]
		times := make([]float64, len(ours))
		for i := range times {
			times[i] = ours[i].NsPerOp() / peer[i].NsPerOp()
		}
		all = append(all, Comparison{
			ratio,
			Median(ours, Sample.NsPerOp), Median(peer, Sample.NsPerOp),
			Median(ours, Sample.AllocsPerOp), Median(peer, Sample.AllocsPerOp),
			quantile(times, 0.5), (quantile(times, 0.75) - quantile(times, 0.25)) / 2 / quantile(times, 0.5),
		})
	}
	return all
}

// Median returns the median of one figure of the samples.
func Median(samples []Sample, figure func(Sample) float64) float64 {
	values := make([]float64, len(samples))
	for i, s := range samples {
		values[i] = figure(s)
	}
	return quantile(values, 0.5)
}

// quantile interpolates between neighbours. It sorts values.
func quantile(values []float64, q float64) float64 {
	slices.Sort(values)
	at := q * float64(len(values)-1)
	i := int(at)
	return values[i] + (at-float64(i))*(values[min(i+1, len(values)-1)]-values[i])
}
