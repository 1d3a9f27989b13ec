package lagrange

import (
	"math"

	"github.com/intfolio/intfolio/solver/internal/model"
	"github.com/intfolio/intfolio/solver/internal/subproblem"
)

// A FeatureTerm is the part of an asset's Lagrangian term that is not linear in its shares. It has a
// multiplier for each feature, with the asset's costs folded in.
type FeatureTerm struct{ position, trade, turnover, short float64 }

// NewFeatureTerm returns that of an asset, given what each unit of a feature adds.
func NewFeatureTerm(lot *model.Lot, perFeature *model.Features) FeatureTerm {
	cost := perFeature[model.Cost]
	return FeatureTerm{
		perFeature[model.Position], perFeature[model.Trade] + cost*lot.Costs[model.Trade],
		perFeature[model.Turnover] + cost*lot.Costs[model.Turnover], perFeature[model.Short] + cost*lot.Costs[model.Short],
	}
}

// At returns its value at some lots, on a piece or on its extension.
func (f *FeatureTerm) At(lot *model.Lot, p *model.Piece, lots int64) float64 {
	return f.position*p.Counts[model.Position] + f.trade*p.Counts[model.Trade] +
		(f.turnover*p.Turnover*(float64(lots)-lot.Held)+f.short*p.Short*(float64(lots)-lot.Zero))*lot.Weight
}

// Slope returns its slope on a piece, per unit of weight.
func (f *FeatureTerm) Slope(p *model.Piece) float64 { return f.turnover*p.Turnover + f.short*p.Short }

// A Term is one asset's part of a Lagrangian. At t lots from the origin it is
// slope·t + Curvature·(t − point)², plus the features' part.
type Term struct {
	Curvature    float64
	slope, point float64
	column       *subproblem.Column
	// Unless featured is set, the features add nothing.
	featured bool
	features FeatureTerm
}

// Term returns an asset's term. The call is inlined, so the term is filled in on its caller's stack.
// Copying one would take longer than all that is then done with it.
func (c *Certificate) Term(v int) *Term {
	var t Term
	c.fillTerm(&t, v)
	return &t
}

func (c *Certificate) fillTerm(t *Term, v int) {
	column := &c.program.Columns[v]
	t.column, t.featured = column, c.program.Piecewise > 0
	t.slope, t.Curvature, t.point = c.slope[v]*column.Weight, c.Weight*c.diagonal[v]*column.Weight*column.Weight/2, c.point[v]
	if t.featured {
		t.features = NewFeatureTerm(column.Lot, &c.PerFeature)
	}
}

// At returns a little less than the term at a value that the asset may take.
func (t *Term) At(lots int64) float64 { return t.on(t.column.Lot.PieceAt(lots), lots) }

func (t *Term) on(p *model.Piece, lots int64) float64 {
	away := float64(lots - t.column.Origin)
	linear, square, features := t.slope*away, t.Curvature*(away-t.point)*(away-t.point), 0.0
	if t.featured {
		features = t.features.At(t.column.Lot, p, lots)
	}
	return linear + square + features - SpareRounding*(math.Abs(linear)+math.Abs(square)+math.Abs(features))
}

// ReducedCost returns the linear part of the term on a piece, for each lot.
func (t *Term) ReducedCost(p *model.Piece) float64 {
	return t.slope + t.features.Slope(p)*t.column.Weight
}

// leastOn returns the least value on a part of a piece, which is infinite if that has no values, and where it is.
func (t *Term) leastOn(p *model.Piece, from, to int64) (float64, int64) {
	lot := t.column.Lot
	if lot.Stride > 1 {
		from, to = lot.OnStride(p, from), lot.OnStride(p, to+1)-lot.Stride
	}
	if from > to {
		return math.Inf(1), from
	}
	if from == to {
		return t.on(p, from), from
	}
	slope, origin := t.ReducedCost(p), t.column.Origin
	low, high := float64(from-origin), float64(to-origin)
	best := from
	if t.Curvature <= 0 {
		if slope+t.Curvature*(low+high-2*t.point) < 0 {
			best = to
		}
	} else if vertex := t.point - slope/(2*t.Curvature); vertex >= high {
		best = to
	} else if vertex > low && lot.Stride > 1 {
		near := lot.OnStride(p, origin)
		best = near + lot.Stride*int64(math.Round((vertex-float64(near-origin))/float64(lot.Stride)))
	} else if vertex > low {
		best = origin + int64(math.Round(vertex))
	}
	return t.on(p, best), best
}

// LeastIn returns the least value from lower to upper lots, which is infinite if the asset may
// take none of them, and where it is.
func (t *Term) LeastIn(lower, upper int64) (least float64, where int64) {
	least = math.Inf(1)
	for i := range t.column.Lot.Pieces {
		p := &t.column.Lot.Pieces[i]
		if from, to := max(p.From, lower), min(p.To, upper); from <= to {
			if value, at := t.leastOn(p, from, to); value < least {
				least, where = value, at
			}
		}
	}
	return least, where
}

// LeastBut is LeastIn without one value.
func (t *Term) LeastBut(lower, upper, except int64) (float64, int64) {
	least, where := t.LeastIn(except+1, upper)
	if lower < except {
		if below, at := t.LeastIn(lower, except-1); below < least {
			return below, at
		}
	}
	return least, where
}

// leastOfLine is LeastIn for a term that is only a slope, as most are in most searches.
func leastOfLine(column *subproblem.Column, slope float64, lower, upper int64) float64 {
	if slope < 0 {
		lower = upper
	}
	least := slope * column.Weight * float64(lower-column.Origin)
	return least - SpareRounding*math.Abs(least)
}
