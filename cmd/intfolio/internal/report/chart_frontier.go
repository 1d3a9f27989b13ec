package report

import (
	"image/color"
	"math"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/intfolio/intfolio/solver"
)

// The heights of the two panels of the frontier chart.
const (
	returnPanel    vg.Length = 225
	shortfallPanel vg.Length = 125
)

// A panel holds the series of one plot, against the volatility limit in percent.
type panel struct {
	label                                  string
	continuous, optimal, unproved, rounded plotter.XYs
}

// panels returns the frontiers, and their distance below the continuous one,
// which is too small to see in the first panel.
func (f Frontier) panels() (returns, shortfalls panel) {
	returns.label, shortfalls.label = "Expected return", "Return lost"
	add := func(series *plotter.XYs, x, y float64) {
		if finite(y) {
			*series = append(*series, plotter.XY{X: x, Y: y})
		}
	}
	for _, point := range f.Points {
		x, result := 100*math.Sqrt(point.Risk.Float64()), point.Result
		ideal, whole := orMissing(result.Continuous).Return, orMissing(result.Portfolio).Return
		add(&returns.continuous, x, ideal)
		add(&shortfalls.continuous, x, ideal*0)
		add(&shortfalls.rounded, x, ideal-orMissing(bestRounding(f.Problem, result)).Return)
		if result.Status == solver.Optimal {
			add(&returns.optimal, x, whole)
			add(&shortfalls.optimal, x, ideal-whole)
		} else {
			add(&returns.unproved, x, whole)
			add(&shortfalls.unproved, x, ideal-whole)
		}
	}
	return returns, shortfalls
}

func (f Frontier) chart() *chart {
	returns, shortfalls := f.panels()
	if len(returns.optimal)+len(returns.unproved) == 0 {
		return nil
	}
	chart := &chart{
		title:    "The efficient frontier in whole shares",
		subtitle: counted(len(f.Problem.Assets), "asset") + " and a budget of " + aimOf(f.Problem).money(f.Problem.Budget.Float64()),
		height:   returnPanel,
	}
	panels := []panel{returns}
	if len(returns.continuous) > 0 {
		panels, chart.height = append(panels, shortfalls), returnPanel+shortfallPanel
	}
	marked := returns
	marked.rounded = shortfalls.rounded
	for _, series := range marked.series() {
		chart.legend = append(chart.legend, legendEntry{series.label, series})
	}
	if f.BorderRisk > 0 {
		chart.legend = append(chart.legend, legendEntry{"Border risk, " + volatility(f.BorderRisk), borderMark(0)})
	}
	chart.draw = func(c draw.Canvas) { f.drawPanels(c, panels) }
	return chart
}

// A series is a named set of marks.
type series struct {
	label string
	marks
}

type marks interface {
	plot.Plotter
	plot.Thumbnailer
	plot.DataRanger
}

// series returns those of a panel that have points, from the back to the front.
func (p panel) series() []series {
	var all []series
	if len(p.continuous) > 0 {
		all = append(all, series{"Fractional shares", &plotter.Line{XYs: p.continuous, LineStyle: draw.LineStyle{Color: silver, Width: 2}}})
	}
	scatter := func(label string, points plotter.XYs, colour color.Color, shape draw.GlyphDrawer) {
		radius := vg.Length(2.8)
		if len(p.optimal)+len(p.unproved) > 50 {
			radius = 1.8
		}
		if len(points) > 0 {
			all = append(all, series{label, &plotter.Scatter{XYs: points, GlyphStyle: draw.GlyphStyle{Color: colour, Radius: radius, Shape: shape}}})
		}
	}
	scatter("Best rounding", p.rounded, orange, draw.BoxGlyph{})
	scatter("Whole shares, optimal", p.optimal, blue, draw.CircleGlyph{})
	scatter("Whole shares, not proved", p.unproved, blue, draw.RingGlyph{})
	return all
}

// drawPanels stacks the panels over one axis of volatility.
func (f Frontier) drawPanels(c draw.Canvas, panels []panel) {
	var plots []*plot.Plot
	var left vg.Length
	for _, panel := range panels {
		p := f.plot(panel)
		p.X.Tick.Marker = RoundTicks(float64(c.Size().X/50), "%")
		if len(plots) > 0 {
			p.X.Min, p.X.Max = plots[0].X.Min, plots[0].X.Max
			p.Y.Tick.Marker, p.Y.Scale = RoundTicks(6, ""), plot.InvertedScale{Normalizer: plot.LinearScale{}}
		}
		plots, left = append(plots, p), max(left, p.DataCanvas(c).Min.X)
	}
	plots[len(plots)-1].X.Label.Text = "Risk limit, as a " + strings.ToLower(aimOf(f.Problem).deviationName())
	areas := []draw.Canvas{draw.Crop(c, 0, 0, c.Size().Y-returnPanel, 0), draw.Crop(c, 0, 0, 0, -returnPanel-margin)}
	for i, p := range plots {
		p.Y.Label.Padding += left - p.DataCanvas(c).Min.X
		p.Draw(areas[i])
	}
}

func (f Frontier) plot(panel panel) *plot.Plot {
	p, _ := newPlot()
	p.Y.Label.Text, p.Y.Tick.Marker = panel.label, RoundTicks(8, "")
	if f.BorderRisk > 0 {
		border := 100 * math.Sqrt(f.BorderRisk)
		p.X.Min, p.X.Max = border, border
		p.Add(borderMark(border))
	}
	for _, series := range panel.series() {
		p.Add(series)
	}
	widen(&p.X)
	widen(&p.Y)
	return p
}

// A borderMark is a dashed vertical line at a volatility.
type borderMark float64

func (borderMark) style() draw.LineStyle {
	return draw.LineStyle{Color: ink, Width: 0.8, Dashes: []vg.Length{4, 3}}
}

// Plot implements plot.Plotter.
func (b borderMark) Plot(c draw.Canvas, p *plot.Plot) {
	x := c.X(p.X.Norm(float64(b)))
	c.StrokeLine2(b.style(), x, c.Min.Y, x, c.Max.Y)
}

// Thumbnail implements plot.Thumbnailer.
func (b borderMark) Thumbnail(c *draw.Canvas) {
	c.StrokeLine2(b.style(), c.Min.X, c.Center().Y, c.Max.X, c.Center().Y)
}
