package report

import (
	"image/color"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/intfolio/intfolio/solver"
)

const (
	// maxBars is the most assets that a chart names. The smallest of more share one row.
	maxBars = 30

	rowHeight vg.Length = 25
	barHeight vg.Length = 9
)

// A bar is one row of the holdings chart, in percent.
type bar struct {
	name         string
	weight, risk float64
	cash         bool
}

func (s Solution) chart() *chart {
	portfolio := s.Result.Portfolio
	if portfolio == nil {
		return nil
	}
	statement := newStatement(s.Problem, portfolio)
	rows := barsOf(held(portfolio))
	rows = append(rows, bar{name: "Cash", weight: 100 * portfolio.Cash / statement.budget, cash: true})
	title := "The optimal portfolio"
	if s.Result.Status != solver.Optimal {
		title = "The best portfolio found, not proved"
	}
	var names []string
	for _, row := range rows {
		names = append(names, row.name)
	}
	return &chart{
		names:    names,
		title:    title,
		subtitle: "Return " + statement.money(portfolio.Return) + " at a volatility of " + volatility(portfolio.Variance),
		legend:   []legendEntry{{"Share of the budget", swatch{blue}}, {"Share of the risk", swatch{orange}}},
		height:   rowHeight*vg.Length(len(rows)) + lineHeight,
		draw:     rows.draw,
	}
}

func (r Relaxation) chart() *chart {
	chart := r.Solution.chart()
	if chart != nil {
		chart.title = "The optimum in fractional shares"
	}
	return chart
}

// bars is a plot.Plotter that gives each row a name and a pair of labelled bars.
type bars []bar

func barsOf(positions []solver.Position) bars {
	var rows bars
	for i, position := range positions {
		if i < maxBars {
			rows = append(rows, bar{name: Printable(position.Name)})
		} else {
			rows[maxBars-1].name = count(i+2-maxBars) + " others"
		}
		rows[len(rows)-1].weight += 100 * position.Weight
		rows[len(rows)-1].risk += 100 * position.RiskShare
	}
	return rows
}

func (rows bars) draw(c draw.Canvas) {
	const (
		// columnWidth is a generous guess at half a wide character, whose font the viewer chooses.
		columnWidth = 0.55 * fontSize
		labelRoom   = 36
	)
	names, nameRoom := make([]string, len(rows)), vg.Length(0)
	p, grid := newPlot()
	p.X.Min, p.X.Max = 0, 1
	for i, row := range rows {
		names[i] = Shorten(row.name, int(0.3*c.Size().X/columnWidth))
		nameRoom = max(nameRoom, textStyle(fontSize, ink).Width(names[i]), columnWidth*vg.Length(width(names[i])))
		p.X.Min, p.X.Max = min(p.X.Min, row.risk), max(p.X.Max, row.weight, row.risk)
	}
	p.HideY()
	grid.Horizontal.Color = nil
	p.X.Tick.Marker = roundTicks(float64(c.Size().X/70), "%")
	p.Add(rows)
	body := draw.Crop(c, nameRoom+margin, -labelRoom, 0, 0)
	p.Draw(body)
	for i, name := range names {
		c.FillText(textStyle(fontSize, ink), vg.Point{X: c.Min.X, Y: rows.middle(p.DataCanvas(body), i)}, name)
	}
}

// middle returns the height of the middle of a row.
func (rows bars) middle(c draw.Canvas, i int) vg.Length {
	return c.Y(1 - (float64(i)+0.5)/float64(len(rows)))
}

// Plot implements plot.Plotter.
func (rows bars) Plot(c draw.Canvas, p *plot.Plot) {
	x, _ := p.Transforms(&c)
	paint := func(value float64, bottom vg.Length, colour color.Color) {
		swatch{colour}.fill(&c, vg.Rectangle{Min: vg.Point{X: x(0), Y: bottom}, Max: vg.Point{X: x(value), Y: bottom + barHeight}})
		c.FillText(textStyle(0.8*fontSize, muted), vg.Point{X: x(max(value, 0)) + 3, Y: bottom + barHeight/2}, fixed(value, 1)+"%")
	}
	for i, row := range rows {
		if middle := rows.middle(c, i); row.cash {
			paint(row.weight, middle-barHeight/2, silver)
		} else {
			paint(row.weight, middle, blue)
			paint(row.risk, middle-barHeight, orange)
		}
	}
}

// A swatch is a block of colour.
type swatch struct {
	colour color.Color
}

func (s swatch) fill(c *draw.Canvas, block vg.Rectangle) {
	c.SetColor(s.colour)
	c.Fill(block.Path())
}

// Thumbnail implements plot.Thumbnailer.
func (s swatch) Thumbnail(c *draw.Canvas) {
	s.fill(c, c.Rectangle)
}
