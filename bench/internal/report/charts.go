package report

import (
	"bytes"
	"fmt"
	"image/color"
	"math"
	"math/bits"
	"slices"
	"time"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/plotutil"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgsvg"

	"github.com/atomkit/atomkit/bench/internal/measure"
)

func init() {
	plot.DefaultFont = font.Font{Typeface: "Liberation", Variant: "Sans"}
	plotter.DefaultFont = plot.DefaultFont
}

// labelGap leaves room for a viewer whose font is wider.
const labelGap = "\u00a0\u00a0\u00a0"

// Ours are blue and peers orange, which the colour-blind can tell apart too. Lines take the
// shades in turn, and a peer's is dashed.
var (
	ourShades  = []color.RGBA{{0x2b, 0x6c, 0xb0, 0xff}, {0x12, 0x2f, 0x5c, 0xff}, {0x4f, 0xa8, 0xe0, 0xff}, {0x5a, 0x55, 0xd2, 0xff}}
	peerShades = []color.RGBA{{0xe0, 0x7b, 0x1a, 0xff}, {0x9c, 0x45, 0x0c, 0xff}, {0xe8, 0xb0, 0x2e, 0xff}}
	shades     = map[bool][]color.RGBA{false: ourShades, true: peerShades}
)

// chart draws latency or a series as lines, and any other workload as bars.
func chart(title string, results []measure.Result) ([]byte, error) {
	p, first, height := plot.New(), results[0], vg.Length(260)
	p.Title.Text, p.Title.Padding, p.Legend.Padding = title, 8, 4
	var err error
	switch {
	case first.Workload.Pace != 0:
		var names []string
		for _, at := range measure.Percentiles {
			names = append(names, at.Name)
		}
		p.Y.Label.Text = "latency"
		err = lines(p, first, names, func(contender string, i int) float64 { return first.Latency(contender)[i] })
	case len(results) > 1:
		var sizes []string
		for _, r := range results {
			sizes = append(sizes, fmt.Sprint("2^", bits.Len(uint(r.Workload.Size))-1))
		}
		p.X.Label.Text, p.Y.Label.Text = "size", "time per operation"
		err = lines(p, first, sizes, func(contender string, i int) float64 {
			return measure.Median(results[i].Samples[contender], measure.Sample.NsPerOp)
		})
	default:
		height, err = vg.Length(70+20*len(first.Workload.Contenders)), bars(p, first)
	}
	if err != nil {
		return nil, err
	}
	canvas := vgsvg.New(520, height)
	p.Draw(draw.New(canvas))
	var b bytes.Buffer
	_, err = canvas.WriteTo(&b)
	// The text was laid out in Liberation Sans, which has the widths of the next two.
	return bytes.ReplaceAll(b.Bytes(), []byte("font-family:Liberation Sans"), []byte("font-family:Liberation Sans,Arial,Helvetica,sans-serif")), err
}

// lines draws a line for each contender, on a scale of powers of ten.
func lines(p *plot.Plot, r measure.Result, xs []string, y func(contender string, i int) float64) error {
	drawn := map[bool]int{}
	for n, c := range r.Workload.Contenders {
		points := make(plotter.XYs, len(xs))
		for i := range points {
			points[i] = plotter.XY{X: float64(i), Y: max(1, y(c.Name, i))}
		}
		line, marks, err := plotter.NewLinePoints(points)
		if err != nil {
			return err
		}
		line.Color, line.Width = shades[c.Peer][drawn[c.Peer]%len(shades[c.Peer])], 1.5
		if drawn[c.Peer]++; c.Peer {
			line.Dashes = []vg.Length{5, 2}
		}
		marks.Color, marks.Shape = line.Color, plotutil.Shape(n)
		p.Add(line, marks)
		p.Legend.Add(c.Name+labelGap, line, marks)
	}
	p.NominalX(xs...)
	p.X.Max += 0.35 * float64(len(xs)) // Room for the legend.
	p.Y.Min, p.Y.Max = math.Pow(10, math.Floor(math.Log10(p.Y.Min))), math.Pow(10, math.Floor(math.Log10(p.Y.Max))+1)
	p.Y.Scale, p.Y.Tick.Marker = plot.LogScale{}, plot.TickerFunc(func(lo, hi float64) (ticks []plot.Tick) {
		for v := lo; v <= hi; v *= 10 {
			ticks = append(ticks, plot.Tick{Value: v, Label: time.Duration(v).String()})
		}
		return ticks
	})
	return nil
}

func bars(p *plot.Plot, r measure.Result) error {
	var names []string
	var times plotter.Values
	var labels plotter.XYLabels
	for _, c := range slices.Backward(r.Workload.Contenders) {
		ns := measure.Median(r.Samples[c.Name], measure.Sample.NsPerOp)
		bar, err := plotter.NewBarChart(plotter.Values{ns}, 13)
		if err != nil {
			return err
		}
		bar.Horizontal, bar.XMin, bar.Color, bar.LineStyle.Width = true, float64(len(names)), shades[c.Peer][0], 0
		p.Add(bar)
		labels.XYs, labels.Labels = append(labels.XYs, plotter.XY{X: ns, Y: float64(len(names))}), append(labels.Labels, figure(ns))
		names, times = append(names, c.Name+labelGap), append(times, ns)
	}
	figures, err := plotter.NewLabels(labels)
	if err != nil {
		return err
	}
	figures.Offset = vg.Point{X: 4, Y: -3}
	p.Add(figures)
	p.NominalY(names...)
	p.X.Label.Text, p.X.Max = "ns per operation; less is better. Blue is atomkit, orange a peer.", 1.1*slices.Max(times)
	return nil
}
