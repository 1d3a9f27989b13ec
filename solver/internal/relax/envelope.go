package relax

import (
	"math"

	"github.com/intfolio/intfolio/solver/internal/domain"
	"github.com/intfolio/intfolio/solver/internal/lagrange"
	"github.com/intfolio/intfolio/solver/internal/model"
	"github.com/intfolio/intfolio/solver/internal/qp"
	"github.com/intfolio/intfolio/solver/internal/subproblem"
)

// mostArcs is twice the pieces that an asset can have.
const mostArcs = 20

// An arc is the part of a piece on which an asset's envelope touches its function.
type arc struct {
	piece    *model.Piece
	from, to int64
}

// An envelope is the greatest convex function below ½·diagonal·x² plus some features, on the values that
// an asset may take. It follows some arcs, and goes from each to the next by a straight bridge. Where
// holding an asset at all costs λ, that is the perspective function: a line up to √(2λ/diagonal), and
// then the parabola.
type envelope struct {
	column   *subproblem.Column
	diagonal float64
	features lagrange.FeatureTerm
	arcs     [mostArcs]arc
	count    int
}

func (t *terms) fitEnvelope(v int, e *envelope) {
	c := &t.Columns[v]
	e.column, e.diagonal, e.features, e.count = c, t.Diagonal[v], lagrange.NewFeatureTerm(c.Lot, &t.multipliers), 0
	for i := range c.Lot.Pieces {
		p := &c.Lot.Pieces[i]
		switch from, to := max(p.From, t.domain.Lower[v]), min(p.To, t.domain.Upper[v]); {
		case from > to:
		case from == to || e.diagonal > 0:
			e.extend(arc{p, from, to})
		default:
			e.extend(arc{p, from, from})
			e.extend(arc{p, to, to})
		}
	}
}

// extend adds an arc on the right, and drops those that the bridge to it passes under.
func (e *envelope) extend(next arc) {
	for ; e.count > 0; e.count-- {
		last := &e.arcs[e.count-1]
		left, right := e.bridge(*last, next)
		if e.count == 1 || left > last.from ||
			e.slope(last.piece, left, next.piece, right) > e.slope(e.arcs[e.count-2].piece, e.arcs[e.count-2].to, last.piece, left) {
			last.to, next.from = left, right
			break
		}
	}
	e.arcs[e.count] = next
	e.count++
}

// bridge returns where a line touches two arcs from below. Each tangent is best for the other's end.
// Where the first arc is a point, one step finds it.
func (e *envelope) bridge(first, second arc) (left, right int64) {
	left = first.to
	for range bridgeSteps {
		right = e.tangent(first.piece, left, second)
		if first.from == first.to {
			break
		}
		before := left
		left = e.tangent(second.piece, right, first)
		if left == before {
			break
		}
	}
	return left, right
}

// tangent returns where a line from some lots on another piece touches an arc from below.
func (e *envelope) tangent(piece *model.Piece, lots int64, to arc) int64 {
	c := e.column
	var distance int64
	if step := e.features.At(c.Lot, to.piece, lots) - e.features.At(c.Lot, piece, lots); step > 0 && to.from < to.to {
		// The line to a point t lots away has the slope step/t + ½·diagonal·weight²·t, and a constant.
		distance = int64(min(math.Ceil((math.Sqrt(1+8*step/(e.diagonal*c.Weight*c.Weight))-1)/2), domain.Unbounded/4))
	}
	if lots > to.to {
		distance = -distance
	}
	return min(max(lots+distance, to.from), to.to)
}

func (e *envelope) slope(p *model.Piece, left int64, q *model.Piece, right int64) float64 {
	c := e.column
	rise := e.features.At(c.Lot, q, right) - e.features.At(c.Lot, p, left)
	return e.diagonal*(c.At(left)+c.At(right))/2 + rise/(float64(right-left)*c.Weight)
}

// A Segment is a part of an envelope, in lots: an arc, or a straight line between two values.
type Segment struct {
	From, To    int64
	Straight    bool
	left, right *model.Piece
}

// segmentAt returns the segment of an asset's envelope that holds x, as qp.Terms asks.
func (t *terms) segmentAt(v int, x float64, up bool) Segment {
	c, d := &t.Columns[v], t.domain
	if d.Fixed(v) {
		p := c.Lot.PieceAt(d.Lower[v])
		return Segment{d.Lower[v], d.Lower[v], t.Diagonal[v] < 0, p, p}
	}
	var e envelope
	t.fitEnvelope(v, &e)
	holds := func(end int64) bool { return x < c.At(end) || x == c.At(end) && !up || end == d.Upper[v] }
	for i := 0; ; i++ {
		a := &e.arcs[i]
		if a.from < a.to && holds(a.to) {
			if !t.Interpolated[v] {
				return Segment{a.from, a.to, false, a.piece, a.piece}
			}
			to := min(max(c.Origin+int64(math.Round(min(max(x/c.Weight, -domain.Unbounded), domain.Unbounded))), a.from+1), a.to)
			if !holds(to) {
				to++
			}
			to = c.Lot.OnStride(a.piece, to)
			return Segment{max(to-c.Lot.Stride, a.from), min(to, a.to), true, a.piece, a.piece}
		}
		if next := &e.arcs[i+1]; holds(next.from) {
			return Segment{a.to, next.from, true, a.piece, next.piece}
		}
	}
}

// envelopeSegment is the perspective relaxation of an asset. Each feature goes along the envelope
// too, and the counts are paid for by their multipliers.
func (t *terms) envelopeSegment(v int, x float64, up bool, g *qp.Segment, features *lines) {
	c, s := &t.Columns[v], t.segmentAt(v, x, up)
	g.Lower, g.Upper, g.First, g.Last = c.At(s.From), c.At(s.To), s.From == t.domain.Lower[v], s.To == t.domain.Upper[v]
	g.Curvature, g.Term = 0, qp.Line{}
	if s.Straight {
		g.Curvature, g.Term = -max(t.Diagonal[v], 0), secant(t.Diagonal[v], g.Lower, g.Upper)
	}
	if t.Piecewise == 0 {
		return
	}
	left, right := c.Lot.At(s.left, float64(s.From)), c.Lot.At(s.right, float64(s.To))
	for feature := range model.Cost {
		var slope float64
		switch {
		case s.left != s.right:
			slope = (right[feature] - left[feature]) / (g.Upper - g.Lower)
		case feature == model.Turnover:
			slope = s.left.Turnover
		case feature == model.Short:
			slope = s.left.Short
		}
		features[feature] = qp.Line{Constant: left[feature] - slope*g.Lower, Slope: slope}
	}
	for count := range model.Counts {
		addTo(&g.Term, t.multipliers[count], features[count])
	}
}
