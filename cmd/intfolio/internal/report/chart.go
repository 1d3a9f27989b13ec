package report

import (
	"bytes"
	"errors"
	"fmt"
	"html"
	"image/color"
	"io"
	"math"
	"slices"
	"strings"
	"unicode"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgsvg"
)

// ErrNoChart means that a result has nothing to draw.
var ErrNoChart = errors.New("there is no portfolio to draw, so no chart was written")

// Sizes in points. A page holds a chart in both widths, so that its text is legible on a phone.
const (
	wideChart   vg.Length = 660
	narrowChart vg.Length = 290
	margin      vg.Length = 10
	fontSize    vg.Length = 10
	lineHeight  vg.Length = 15
	pngDPI                = 144
)

// The colours. Blue and orange stay apart for colour-blind readers.
var (
	ink    = color.RGBA{0x1d, 0x27, 0x33, 0xff}
	muted  = color.RGBA{0x5b, 0x67, 0x75, 0xff}
	silver = color.RGBA{0xa7, 0xb1, 0xbc, 0xff}
	faint  = color.RGBA{0xe6, 0xea, 0xee, 0xff}
	blue   = color.RGBA{0x1f, 0x66, 0xb0, 0xff}
	orange = color.RGBA{0xe0, 0x80, 0x1f, 0xff}
)

// A Charted result can be drawn.
type Charted interface {
	// chart is nil if there is nothing to draw.
	chart() *chart
}

// An Illustrated report also has a chart and a web page.
type Illustrated interface {
	Report
	Charted
	// page is the document with whatever a terminal has no room for.
	page() (title string, content document)
}

// A chart is a picture that can be drawn at any width.
type chart struct {
	title, subtitle string
	legend          []legendEntry
	// names are those of the assets that the chart shows.
	names []string
	// height is that of the body, which draw fills.
	height vg.Length
	draw   func(draw.Canvas)
}

type legendEntry struct {
	label string
	mark  plot.Thumbnailer
}

// WriteChart draws a report's chart as "svg" or "png".
func WriteChart(w io.Writer, kind string, report Charted) error {
	chart := report.chart()
	switch {
	case chart == nil:
		return ErrNoChart
	case kind == "svg":
		_, err := io.WriteString(w, chart.svg(wideChart))
		return err
	case kind == "png":
		canvas := vgimg.NewWith(vgimg.UseWH(wideChart, chart.fullHeight(wideChart)), vgimg.UseDPI(pngDPI))
		chart.paint(draw.New(canvas))
		_, err := vgimg.PngCanvas{Canvas: canvas}.WriteTo(w)
		return err
	}
	return fmt.Errorf("unknown kind of picture %q", kind)
}

// MissingFromPNG returns the names in a report's chart that a PNG cannot show, since its one
// font lacks their letters or they run from right to left. In an SVG the viewer sees to both.
func MissingFromPNG(report Charted) []string {
	chart := report.chart()
	if chart == nil {
		return nil
	}
	face := font.DefaultCache.Lookup(textStyle(fontSize, ink).Font, fontSize).Face
	return slices.DeleteFunc(chart.names, func(name string) bool {
		return !strings.ContainsFunc(name, func(r rune) bool {
			glyph, err := face.GlyphIndex(nil, r)
			return err != nil || glyph == 0 || unicode.Is(unicode.Hebrew, r)
		})
	})
}

// svg returns the chart as an svg element, which is also a whole SVG file.
func (ch *chart) svg(width vg.Length) string {
	canvas := vgsvg.New(width, ch.fullHeight(width))
	ch.paint(draw.New(canvas))
	var out bytes.Buffer
	_, _ = canvas.WriteTo(&out) // A Buffer takes every write.
	_, element, _ := strings.Cut(out.String(), "<svg ")
	attributes, content, _ := strings.Cut(element, ">")
	// Few machines have the font that the library names, but these have the same widths.
	const fonts = `<style>text{font-family:"Liberation Sans",Arial,Helvetica,sans-serif!important}</style>`
	return `<svg role="img" ` + attributes + "><title>" + html.EscapeString(ch.title) + "</title>" + fonts + content
}

// legendLayout returns where each entry starts, to the right of and below the first.
func (ch *chart) legendLayout(width vg.Length) []vg.Point {
	const markAndGaps = 40
	places := make([]vg.Point, len(ch.legend))
	var at vg.Point
	for i, entry := range ch.legend {
		length := textStyle(fontSize, ink).Width(entry.label) + markAndGaps
		if at.X > 0 && at.X+length > width-margin {
			at = vg.Point{Y: at.Y + lineHeight}
		}
		places[i] = at
		at.X += length
	}
	return places
}

// headerHeight is the room for the title, the subtitle and the legend.
func (ch *chart) headerHeight(width vg.Length) vg.Length {
	return 4*lineHeight + ch.legendLayout(width)[len(ch.legend)-1].Y + margin/2
}

func (ch *chart) fullHeight(width vg.Length) vg.Length {
	return ch.headerHeight(width) + ch.height + 2*margin
}

func (ch *chart) paint(c draw.Canvas) {
	width := c.Size().X
	c.SetColor(color.White)
	c.Fill(c.Path())
	c = draw.Crop(c, margin, -margin, margin, -margin)
	c.FillText(textStyle(1.4*fontSize, ink), vg.Point{X: c.Min.X, Y: c.Max.Y - lineHeight/2}, ch.title)
	c.FillText(textStyle(fontSize, muted), vg.Point{X: c.Min.X, Y: c.Max.Y - 1.7*lineHeight}, ch.subtitle)
	for i, place := range ch.legendLayout(width) {
		x, y := c.Min.X+place.X, c.Max.Y-3.1*lineHeight-place.Y
		mark := vg.Rectangle{Min: vg.Point{X: x, Y: y - 4}, Max: vg.Point{X: x + 16, Y: y + 4}}
		ch.legend[i].mark.Thumbnail(&draw.Canvas{Canvas: c.Canvas, Rectangle: mark})
		c.FillText(textStyle(fontSize, ink), vg.Point{X: x + 21, Y: y}, ch.legend[i].label)
	}
	ch.draw(draw.Crop(c, 0, 0, 0, -ch.headerHeight(width)))
}

// textStyle is for text that starts at a point, and is centred on its height.
func textStyle(size vg.Length, colour color.Color) text.Style {
	return text.Style{
		Color: colour, Font: font.Font{Typeface: "Liberation", Variant: "Sans", Size: size},
		Handler: plot.DefaultTextHandler, YAlign: -0.36,
	}
}

// newPlot returns a plot with light axes and a grid.
func newPlot() (*plot.Plot, *plotter.Grid) {
	p := plot.New()
	p.BackgroundColor = nil
	for _, axis := range []*plot.Axis{&p.X, &p.Y} {
		axis.Color, axis.Tick.Color, axis.Padding, axis.Tick.Length = silver, silver, 0, 3
		axis.Label.TextStyle.Font, axis.Label.TextStyle.Color, axis.Label.Padding = textStyle(fontSize, muted).Font, muted, 5
		axis.Tick.Label.Font, axis.Tick.Label.Color = textStyle(0.9*fontSize, muted).Font, muted
	}
	grid := plotter.NewGrid()
	grid.Horizontal.Color, grid.Vertical.Color = faint, faint
	grid.Horizontal.Width, grid.Vertical.Width = 0.6, 0.6
	p.Add(grid)
	return p, grid
}

// RoundTicks marks an axis at multiples of 1, 2 or 5 times a power of ten, in up to
// the given number of steps. The library's own ticks are as few as two.
func RoundTicks(steps float64, suffix string) plot.Ticker {
	return plot.TickerFunc(func(low, high float64) []plot.Tick {
		least := (high - low) / steps
		step := math.Pow10(int(math.Floor(math.Log10(least))))
		for _, factor := range []float64{1, 2, 5, 10} {
			if step*factor >= least {
				step *= factor
				break
			}
		}
		var ticks []plot.Tick
		for i := range int(steps) + 1 {
			if value := (math.Ceil(low/step) + float64(i)) * step; value <= high {
				ticks = append(ticks, plot.Tick{Value: value, Label: fixed(value, decimalsFor(1.5*step, 1)) + suffix})
			}
		}
		return ticks
	})
}

// widen leaves some air at both ends of an axis, and gives one of no length a length.
func widen(axis *plot.Axis) {
	air := 0.05 * (axis.Max - axis.Min)
	if size := math.Max(math.Abs(axis.Min), math.Abs(axis.Max)); air <= 1e-9*size {
		air = 0.05 * size
	}
	if air == 0 {
		air = 1
	}
	axis.Min, axis.Max = axis.Min-air, axis.Max+air
}
