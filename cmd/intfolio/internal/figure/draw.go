package main

import (
	"fmt"
	"image/color"
	"io"
	"math"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"

	"github.com/intfolio/intfolio/cmd/intfolio/internal/report"
)

// Sizes in points.
const (
	width, height  vg.Length = 680, 590
	overviewHeight vg.Length = 200
	margin         vg.Length = 12
	fontSize       vg.Length = 11
	arrowHead      vg.Length = 8
	dpi                      = 144
	// ellipsePoints are enough for the ellipse to look smooth in the close view.
	ellipsePoints = 4000
)

var (
	ink    = color.RGBA{0x1d, 0x27, 0x33, 0xff}
	silver = color.RGBA{0x98, 0xa2, 0xae, 0xff}
	blue   = color.RGBA{0x1f, 0x66, 0xb0, 0xff}
	pale   = color.RGBA{0xdd, 0xea, 0xf7, 0xff}
	orange = color.RGBA{0xc8, 0x64, 0x0a, 0xff}
	purple = color.RGBA{0x7b, 0x3f, 0x98, 0xff}
)

// draw writes a PNG with the whole problem above, and a close view of the polytope below.
func (e *example) draw(w io.Writer) error {
	image := vgimg.NewWith(vgimg.UseWH(width, height), vgimg.UseDPI(dpi))
	page := draw.Crop(draw.New(image), margin, -margin, margin, -margin)
	e.overview(draw.Crop(page, 0, 0, page.Size().Y-overviewHeight, 0))
	e.closeView(draw.Crop(page, 0, 0, 0, -overviewHeight-margin))
	_, err := vgimg.PngCanvas{Canvas: image}.WriteTo(w)
	return err
}

func (e *example) overview(c draw.Canvas) {
	inShares := func(p point) plotter.XY { return plotter.XY{X: p.A, Y: p.B} }
	top := e.ellipse()[ellipsePoints].B
	p := newPanel(c, "The whole problem", "shares of B", inShares, plotter.XY{}, plotter.XY{X: 1.04 * e.budget.Side / e.budget.Normal.A, Y: 1.2 * top})
	p.riskLimit(e)
	p.label(point{e.continuous.A / 2, top / 3}, "within the risk limit", blue, 0, 0)
	p.boundary(e.budget, ink)
	p.label(e.budget.at(0.97*e.budget.Side/e.budget.Normal.A), "budget", ink, -26, 0)
	p.boundary(e.returns, silver)
	p.label(e.returns.at(0.6*e.continuous.A), "the return of the continuous optimum", ink, 102, 0)
	p.line(e.polytope(), draw.LineStyle{Color: orange, Width: 4})
	p.label(e.continuous, "the polytope, enlarged below", orange, 82, 6)
}

// closeView has the return on its vertical axis, because in shares the polytope is as thin as a line.
// That map is linear, so lines stay lines and the ellipse stays an ellipse.
func (e *example) closeView(c draw.Canvas) {
	least := e.returnOf(e.incumbent)
	depth := e.returns.Side - least
	byReturn := func(p point) plotter.XY { return plotter.XY{X: p.A, Y: e.returnOf(p) - least} }
	corners := e.polytope()
	low, high := plotter.XY{X: e.lower.A - 4, Y: -0.45 * depth}, plotter.XY{X: corners[2].A + 5, Y: 1.3 * depth}
	p := newPanel(c, "The polytope, its cuts and the tree search", "return above the first incumbent's", byReturn, low, high)

	p.riskLimit(e)
	p.line(corners, draw.LineStyle{Color: orange, Width: 1.5})
	p.label(corners[1], "the polytope", orange, 38, -11)
	p.label(halfPlane{e.returns.Normal, least - 0.17*depth}.at(e.continuous.A), "within the risk limit", blue, 0, 0)
	for i, cut := range e.cuts {
		p.boundary(cut, purple, 5, 3)
		p.label(cut.meet(halfPlane{e.returns.Normal, e.returns.Side + 0.2*depth}), fmt.Sprint("cut ", i+1), purple, vg.Length(2*i-1)*24, 0)
	}
	for a := math.Ceil(low.X); a <= high.X; a++ {
		for b := math.Ceil(halfPlane{e.returns.Normal, least + low.Y}.at(a).B); byReturn(point{a, b}).Y <= high.Y; b++ {
			shade := silver
			if e.riskShare(point{a, b}) <= 1 {
				shade = blue
			}
			p.mark(point{a, b}, draw.CircleGlyph{}, shade, 2.5)
		}
	}
	for _, m := range e.moves {
		p.arrow(m)
	}
	p.mark(e.continuous, draw.CrossGlyph{}, ink, 4)
	p.label(e.continuous, "continuous optimum", ink, 0, -22)
	p.ring(e.incumbent, "first incumbent", 0, 13)
	p.ring(e.start, "start", -32, 13)
	p.ring(e.optimum, "optimum", -22, -14)
}

// ellipse returns the points at the risk limit that have no short position, from the axis of A to that of B.
func (e *example) ellipse() []point {
	points := make([]point, ellipsePoints+1)
	for i := range points {
		b, a := math.Sincos(math.Pi / 2 * float64(i) / ellipsePoints)
		length := 1 / math.Sqrt(e.riskShare(point{a, b}))
		points[i] = point{a * length, b * length}
	}
	return points
}

// polytope returns the outline of the polytope with no cut. The budget is far from it.
func (e *example) polytope() []point {
	floor := halfPlane{e.returns.Normal, e.returnOf(e.incumbent)}
	lowerB := halfPlane{point{0, -1}, -e.lower.B}
	return []point{floor.at(e.lower.A), e.returns.at(e.lower.A), e.returns.meet(lowerB), floor.meet(lowerB), floor.at(e.lower.A)}
}

// at returns the point of the boundary that has some shares of A.
func (h halfPlane) at(a float64) point { return point{a, (h.Side - h.Normal.A*a) / h.Normal.B} }

// meet returns where two boundaries cross.
func (h halfPlane) meet(g halfPlane) point {
	return h.at((h.Side*g.Normal.B - g.Side*h.Normal.B) / (h.Normal.A*g.Normal.B - g.Normal.A*h.Normal.B))
}

// A panel is a pair of axes, on which points in shares are drawn.
type panel struct {
	draw.Canvas
	place func(point) vg.Point
	style text.Style
	// The horizontal axis runs over these shares of A.
	left, right float64
}

// newPanel draws axes from low to high. View gives the coordinates of a point on them.
func newPanel(c draw.Canvas, title, vertical string, view func(point) plotter.XY, low, high plotter.XY) panel {
	axes := plot.New()
	axes.Title.Text, axes.X.Label.Text, axes.Y.Label.Text = title, "shares of A", vertical
	axes.X.Min, axes.X.Max, axes.Y.Min, axes.Y.Max = low.X, high.X, low.Y, high.Y
	face := font.Font{Typeface: "Liberation", Variant: "Sans", Size: fontSize}
	for _, axis := range []*plot.Axis{&axes.X, &axes.Y} {
		axis.Padding, axis.Label.TextStyle.Font, axis.Tick.Label.Font = 0, face, face
		axis.Tick.Marker = report.RoundTicks(10, "")
	}
	axes.Title.TextStyle.Font, axes.Title.Padding = font.From(face, fontSize+2), margin/2
	axes.Draw(c)
	inside := axes.DataCanvas(c)
	x, y := axes.Transforms(&inside)
	return panel{
		Canvas: inside, left: low.X, right: high.X,
		place: func(p point) vg.Point { return vg.Point{X: x(view(p).X), Y: y(view(p).Y)} },
		style: text.Style{Font: face, XAlign: text.XCenter, YAlign: text.YCenter, Handler: plot.DefaultTextHandler},
	}
}

func (p panel) placeAll(points []point) []vg.Point {
	placed := make([]vg.Point, len(points))
	for i, at := range points {
		placed[i] = p.place(at)
	}
	return placed
}

func (p panel) line(points []point, style draw.LineStyle) {
	p.StrokeLines(style, p.ClipLinesXY(p.placeAll(points))...)
}

func (p panel) boundary(h halfPlane, shade color.Color, dashes ...vg.Length) {
	p.line([]point{h.at(p.left), h.at(p.right)}, draw.LineStyle{Color: shade, Width: 1, Dashes: dashes})
}

func (p panel) riskLimit(e *example) {
	p.FillPolygon(pale, p.ClipPolygonXY(p.placeAll(append(e.ellipse(), point{}))))
	p.line(e.ellipse(), draw.LineStyle{Color: blue, Width: 1.5})
}

func (p panel) mark(at point, shape draw.GlyphDrawer, shade color.Color, radius vg.Length) {
	p.DrawGlyph(draw.GlyphStyle{Color: shade, Radius: radius, Shape: shape}, p.place(at))
}

// label centres some words at a distance from a point.
func (p panel) label(at point, words string, shade color.Color, right, up vg.Length) {
	p.style.Color = shade
	p.FillText(p.style, p.place(at).Add(vg.Point{X: right, Y: up}), words)
}

func (p panel) ring(at point, name string, right, up vg.Length) {
	p.mark(at, draw.RingGlyph{}, ink, 5.5)
	p.label(at, name+" "+at.String(), ink, right, up)
}

// arrow stops a little short of the marks at both ends of a move.
func (p panel) arrow(m move) {
	from, to := p.place(m.From), p.place(m.To)
	way := to.Sub(from)
	along := way.Scale(arrowHead / vg.Length(math.Hypot(float64(way.X), float64(way.Y))))
	across, tip := vg.Point{X: -along.Y, Y: along.X}.Scale(0.4), to.Sub(along.Scale(0.7))
	base := tip.Sub(along)
	p.StrokeLines(draw.LineStyle{Color: ink, Width: 1.3}, []vg.Point{from.Add(along.Scale(0.7)), base})
	p.FillPolygon(ink, []vg.Point{tip, base.Add(across), base.Sub(across)})
}
