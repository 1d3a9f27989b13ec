package relax

import (
	"github.com/intfolio/intfolio/solver/internal/domain"
	"github.com/intfolio/intfolio/solver/internal/model"
	"github.com/intfolio/intfolio/solver/internal/qp"
	"github.com/intfolio/intfolio/solver/internal/subproblem"
)

// terms are what the solver sees of each asset. The solver's f is half the risk, with what the
// relaxation adds to it, so they need only be near enough to suggest a good certificate.
type terms struct {
	*layout
	domain *domain.Domain
	// multipliers shape the envelopes of a perspective relaxation.
	multipliers model.Features
	// reward is what f loses for each unit of return.
	reward float64
	// centre is the proximal centre, or nil.
	centre []float64
}

func newTerms(l *layout, d *domain.Domain, multipliers model.Features) terms {
	t := terms{layout: l, domain: d, multipliers: multipliers}
	for count, row := range l.CountRow {
		if row == subproblem.NoRow {
			t.multipliers[count] = 0
		}
	}
	if l.proximal != nil {
		t.centre = make([]float64, len(l.Columns))
	}
	return t
}

func (t *terms) copyFrom(other *terms, d *domain.Domain) {
	t.layout, t.domain, t.multipliers, t.reward = other.layout, d, other.multipliers, other.reward
	t.centre = append(t.centre[:0], other.centre...)
}

// lines has a line, in a column's value, for each feature.
type lines [len(model.Features{})]qp.Line

// Segment implements qp.Terms.
func (t *terms) Segment(v int, x float64, up bool, g *qp.Segment) {
	var features lines
	if t.Perspective {
		t.envelopeSegment(v, x, up, g, &features)
	} else {
		t.intervalSegment(v, x, up, g, &features)
	}
	g.Term.Slope += t.Columns[v].Gradient
	if t.proximal != nil {
		weight, centre := t.proximal[v], t.centre[v]
		g.Term.Slope -= weight * centre
		g.Term.Constant += weight * centre * centre / 2
	}
	gain := qp.Line{Slope: t.Rows[t.ReturnRow].PerWeight[v]}
	if t.Piecewise > 0 {
		t.fillPiecewiseRows(v, &features, g)
	}
	if t.ReturnRow < t.Piecewise {
		gain = g.Rows[t.ReturnRow]
	}
	if t.reward != 0 {
		addTo(&g.Term, -t.reward, gain)
	}
}

// fillPiecewiseRows gives a segment the column's part of each row that has features.
func (t *terms) fillPiecewiseRows(v int, features *lines, g *qp.Segment) {
	lot, cost := t.Columns[v].Lot, &features[model.Cost]
	for feature := model.Trade; feature < model.Cost; feature++ {
		addTo(cost, lot.Costs[feature], features[feature])
	}
	for i := range t.Piecewise {
		row := &t.Rows[i]
		line := qp.Line{Slope: row.PerWeight[v]}
		for feature, factor := range &row.Factors {
			if factor != 0 {
				addTo(&line, factor, features[feature])
			}
		}
		g.Rows[i] = line
	}
}

func addTo(sum *qp.Line, factor float64, line qp.Line) {
	sum.Constant += factor * line.Constant
	sum.Slope += factor * line.Slope
}

// through returns the line with some slope that is zero at x.
func through(x, slope float64) qp.Line { return qp.Line{Constant: -slope * x, Slope: slope} }

// secant returns the line that meets ½·curvature·x² at a and b.
func secant(curvature, a, b float64) qp.Line {
	return qp.Line{Constant: -curvature * a * b / 2, Slope: curvature * (a + b) / 2}
}
