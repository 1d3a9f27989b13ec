package report

import (
	"image/color"
	"math"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

const barHeight, rowGap vg.Length = 9, 7

// A bar starts at zero. One whose value is NaN is left blank.
type bar struct {
	value  float64
	colour color.Color
}

// A barRow is one row of a bar chart.
type barRow struct {
	name string
	bars []bar
}

// A barPlot is a plot.Plotter that gives each row a name and some labelled bars.
type barPlot struct {
	rows []barRow
	// label puts the value of a bar into words, and ticks marks an axis that has room for so many steps.
	label func(value float64) string
	ticks func(steps float64) plot.Ticker
}

// showBars makes a barPlot the body of a chart, whose legend has an entry for each bar of a row.
func (ch *chart) showBars(bp barPlot) {
	for _, row := range bp.rows {
		ch.names = append(ch.names, row.name)
	}
	ch.height = (barHeight*vg.Length(len(ch.legend))+rowGap)*vg.Length(len(bp.rows)) + lineHeight
	ch.draw = bp.draw
}

func (bp barPlot) draw(c draw.Canvas) {
	const (
		// columnWidth is a generous guess at half a wide character, whose font the viewer chooses.
		columnWidth = 0.55 * fontSize
		labelRoom   = 36
	)
	names, nameRoom := make([]string, len(bp.rows)), vg.Length(0)
	p, grid := newPlot()
	p.X.Min, p.X.Max = 0, 1
	for i, row := range bp.rows {
		names[i] = Shorten(row.name, int(0.3*c.Size().X/columnWidth))
		nameRoom = max(nameRoom, textStyle(fontSize, ink).Width(names[i]), columnWidth*vg.Length(width(names[i])))
		for _, b := range row.bars {
			if !math.IsNaN(b.value) {
				p.X.Min, p.X.Max = min(p.X.Min, b.value), max(p.X.Max, b.value)
			}
		}
	}
	p.HideY()
	grid.Horizontal.Color = nil
	p.X.Tick.Marker = bp.ticks(float64(c.Size().X / 70))
	p.Add(bp)
	body := draw.Crop(c, nameRoom+margin, -labelRoom, 0, 0)
	p.Draw(body)
	for i, name := range names {
		c.FillText(textStyle(fontSize, ink), vg.Point{X: c.Min.X, Y: bp.middle(p.DataCanvas(body), i)}, name)
	}
}

// middle returns the height of the middle of a row.
func (bp barPlot) middle(c draw.Canvas, i int) vg.Length {
	return c.Y(1 - (float64(i)+0.5)/float64(len(bp.rows)))
}

// Plot implements plot.Plotter.
func (bp barPlot) Plot(c draw.Canvas, p *plot.Plot) {
	x, _ := p.Transforms(&c)
	for i, row := range bp.rows {
		bottom := bp.middle(c, i) + barHeight*vg.Length(len(row.bars))/2
		for _, b := range row.bars {
			bottom -= barHeight
			if math.IsNaN(b.value) {
				continue
			}
			c.SetColor(b.colour)
			c.Fill(vg.Rectangle{Min: vg.Point{X: x(0), Y: bottom}, Max: vg.Point{X: x(b.value), Y: bottom + barHeight}}.Path())
			c.FillText(textStyle(0.8*fontSize, muted), vg.Point{X: x(max(b.value, 0)) + 3, Y: bottom + barHeight/2}, bp.label(b.value))
		}
	}
}

// A swatch is a block of colour.
type swatch struct {
	colour color.Color
}

// Thumbnail implements plot.Thumbnailer.
func (s swatch) Thumbnail(c *draw.Canvas) {
	c.SetColor(s.colour)
	c.Fill(c.Path())
}
