package branchrule

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/intfolio/intfolio/solver/internal/lagrange"
	"github.com/intfolio/intfolio/solver/internal/model"
	"github.com/intfolio/intfolio/solver/internal/relax"
)

// With a large budget the portfolios near the optimum lie in a slab, a few cents thick in cost and in
// return yet many shares wide along every asset, so that branching on one asset at a time barely moves
// the bound. The coordinates in a reduced basis of the lattice of portfolios cut across the slab instead.

// A Basis is some general disjunctions on the same asset variables, in the order to branch on them.
type Basis struct {
	variables    []int
	coefficients [][]int64
}

// ReducedBasis returns general disjunctions that take few values on a plain relaxation. The outcome must
// be its last, and that of a ContinuousOptimum. The basis may be empty.
func ReducedBasis(r *relax.Relaxation, o relax.Outcome) Basis {
	if !o.Solved || !(o.Slack > 0) || math.IsInf(o.Slack, 0) {
		return Basis{}
	}
	e := ellipsoid{Relaxation: r, certificate: o.Certificate, beta: (float64(r.Solution().Free())/2 + 2) / o.Slack}
	if !e.addRisk() {
		return Basis{}
	}
	e.addRows()
	// Copies of an asset leave the ellipsoid so long that rounding would make it indefinite.
	for i := range e.variables {
		e.metric.SetSym(i, i, e.metric.At(i, i)*(1+longest))
	}
	return Basis{e.variables, thinDirections(e.metric)}
}

// AddTo gives the disjunctions to a relaxation with the same variables, which has no copies yet.
func (b Basis) AddTo(r *relax.Relaxation) {
	for _, coefficients := range b.coefficients {
		r.AddGeneral(b.variables, coefficients)
	}
}

// An ellipsoid dᵀ·metric·d ≈ 1 describes a relaxation near its solution, in lots of some variables.
//
// The certificate shares one slack among a quadratic in the k free directions and the m constraints with
// a multiplier. Spread evenly over such a set, a point gives each constraint a part 1/β = slack/(k/2 + m)
// of it, and each direction half that.
type ellipsoid struct {
	*relax.Relaxation
	certificate *lagrange.Certificate
	beta        float64
	variables   []int
	metric      *mat.SymDense
}

// addRisk chooses the variables, which are the assets with most room to move, and gives the metric the
// risk and their own bounds. It reports whether there are enough for a lattice.
func (e *ellipsoid) addRisk() bool {
	type candidate struct {
		variable int
		diagonal float64
	}
	var candidates []candidate
	d, k := e.Domain, e.certificate
	for v, c := range e.Columns {
		piece := c.Lot.PieceAt(max(int64(math.Ceil(e.Solution().Value(v))), d.Lower[v]+1))
		reduced, span := e.beta*k.Term(v).ReducedCost(piece), float64(d.Upper[v]-d.Lower[v])
		if bounds := reduced*reduced + 12/(span*span); bounds*latticeWidth*latticeWidth < 1 {
			candidates = append(candidates, candidate{v, bounds + e.beta*k.Weight*e.curvature(v, v)*c.Weight*c.Weight})
		}
	}
	slices.SortStableFunc(candidates, func(a, b candidate) int { return cmp.Compare(a.diagonal, b.diagonal) })
	candidates = candidates[:min(mostLattice, len(candidates))]
	if len(candidates) < 2 {
		return false
	}
	e.metric = mat.NewSymDense(len(candidates), nil)
	for i, a := range candidates {
		for j, other := range e.variables {
			e.metric.SetSym(i, j, e.beta*k.Weight*e.curvature(a.variable, other)*e.Columns[a.variable].Weight*e.Columns[other].Weight)
		}
		e.metric.SetSym(i, i, a.diagonal)
		e.variables = append(e.variables, a.variable)
	}
	return true
}

// curvature returns an entry of Q or, for a cone, of what is left of Q across its ray.
func (e *ellipsoid) curvature(v, other int) float64 {
	if e.certificate.Conic {
		solution := e.Solution()
		return e.Q.At(v, other) - solution.Gradient(v)*solution.Gradient(other)/solution.Risk()*(1-longest)
	}
	return e.Q.At(v, other)
}

// addRows narrows the ellipsoid across each row that has a multiplier, or two sides.
func (e *ellipsoid) addRows() {
	normal := mat.NewVecDense(len(e.variables), nil)
	add := func(row int, scale float64) {
		for i, v := range e.variables {
			normal.SetVec(i, scale*e.Solution().RowSlope(row, v)*e.Columns[v].Weight)
		}
		e.metric.SymRankOne(e.metric, 1, normal)
	}
	for row := range e.Rows {
		if y := e.Solution().RowMultiplier(e.certificate, row); y != 0 && !e.IsCount(row) {
			add(row, e.beta*y)
		}
		if width := e.widthOf(row); !math.IsInf(width, 0) {
			add(row, math.Sqrt(12)/max(width, thinnest))
		}
	}
}

// widthOf returns the width of a row's range. One that sums all the weights is also bounded by the budget.
func (e *ellipsoid) widthOf(i int) float64 {
	row, sides, budget := &e.Rows[i], e.Sides(e.Domain, i), e.RowOf[model.BudgetRow]
	if i != budget && row.Factors == (model.Features{}) && slices.Equal(row.PerWeight, e.Rows[budget].PerWeight) {
		return min(sides.Max-row.Fixed, e.Sides(e.Domain, budget).Max-e.Rows[budget].Fixed) - (sides.Min - row.Fixed)
	}
	return sides.Max - sides.Min
}
