package relax

import (
	"github.com/intfolio/intfolio/solver/internal/model"
	"github.com/intfolio/intfolio/solver/internal/qp"
)

// intervalSegment is the plain relaxation of an asset. It gives each feature its own convex envelope
// on the column's range, and a negative entry of D its secant. The knots are where the features bend.
func (t *terms) intervalSegment(v int, x float64, up bool, g *qp.Segment, features *lines) {
	c := &t.Columns[v]
	lot := c.Lot
	g.Lower, g.Upper, g.First, g.Last = c.At(t.domain.Lower[v]), c.At(t.domain.Upper[v]), true, true
	g.Curvature, g.Term = 0, qp.Line{}
	if t.Diagonal[v] < 0 && !t.unbiased {
		g.Term = secant(t.Diagonal[v], g.Lower, g.Upper)
	}
	knot := func(at float64) {
		switch {
		case at <= g.Lower || g.Upper <= at:
		case at < x || at == x && up:
			g.Lower, g.First = at, false
		default:
			g.Upper, g.Last = at, false
		}
	}
	knot(c.At(0))
	if t.Piecewise == 0 {
		return
	}
	held, zero := (lot.Held-float64(c.Origin))*c.Weight, (lot.Zero-float64(c.Origin))*c.Weight
	knot(zero)
	if t.trades(lot) {
		knot(held)
	}
	middle := (g.Lower + g.Upper) / 2
	features[model.Turnover] = through(held, 1)
	if middle < held {
		features[model.Turnover] = through(held, -1)
	}
	if middle < zero {
		features[model.Short] = through(zero, -1)
	}
	for count, rest := range lot.Rest {
		switch lower, upper := t.domain.Lower[v], t.domain.Upper[v]; {
		case rest < lower || upper < rest:
			features[count].Constant = 1
		case middle >= c.At(rest) && rest < upper:
			features[count] = through(c.At(rest), 1/(float64(upper-rest)*c.Weight))
		case lower < rest:
			features[count] = through(c.At(rest), -1/(float64(rest-lower)*c.Weight))
		}
	}
}

// trades reports whether any row minds that an asset is traded.
func (t *terms) trades(lot *model.Lot) bool {
	for i := range t.Piecewise {
		if factors := &t.Rows[i].Factors; factors[model.Trade] != 0 || factors[model.Turnover] != 0 {
			return true
		}
	}
	return lot.Costs[model.Trade]+lot.Costs[model.Turnover] > 0
}
