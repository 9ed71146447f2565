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
	for n, c := range r.Workload.Contenders {
		points := make(plotter.XYs, len(xs))
		for i := range points {
			points[i] = plotter.XY{X: float64(i), Y: max(1, y(c.Name, i))}
		}
		line, marks, err := plotter.NewLinePoints(points)
		if err != nil {
			return err
		}
		line.Color, line.Width = plotutil.DarkColors[n%len(plotutil.DarkColors)], 1.5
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
		labels.XYs, labels.Labels = append(labels.XYs, plotter.XY{X: ns, Y: float64(len(names))}), append(labels.Labels, figure(ns))
		names, times = append(names, c.Name+labelGap), append(times, ns)
	}
	chart, err := plotter.NewBarChart(times, 13)
	if err != nil {
		return err
	}
	chart.Horizontal, chart.Color, chart.LineStyle.Width = true, color.RGBA{R: 0x3b, G: 0x6e, B: 0xa8, A: 0xff}, 0
	figures, err := plotter.NewLabels(labels)
	if err != nil {
		return err
	}
	figures.Offset = vg.Point{X: 4, Y: -3}
	p.Add(chart, figures)
	p.NominalY(names...)
	p.X.Label.Text, p.X.Max = "ns per operation; less is better", 1.1*slices.Max(times)
	return nil
}
