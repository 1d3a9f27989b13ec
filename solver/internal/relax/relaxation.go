// Package relax solves the continuous relaxation of a domain: the convex program that is left when
// lots may be fractions.
//
// A relaxation takes a diagonal D out of the risk, such that Q − D is positive semidefinite, and is
// of one of two kinds.
//
//   - A plain one has D = 0, or a little less where Q is singular. It sees each asset as an interval,
//     and each feature as its own convex envelope there.
//   - A perspective relaxation (Frangioni and Gentile, 2006) has as much of the risk in D as it can. It
//     moves each cardinality constraint into the objective, with a multiplier. It then sees the convex
//     envelope of an asset's part of D and its features together, over the values that it may take.
//
// Either way the solver only suggests a point and multipliers. What they prove is worked out by the
// package lagrange. A Relaxation has the place of HighsLpRelaxation in HiGHS.
package relax

import (
	"github.com/intfolio/intfolio/solver/internal/domain"
	"github.com/intfolio/intfolio/solver/internal/lagrange"
	"github.com/intfolio/intfolio/solver/internal/model"
	"github.com/intfolio/intfolio/solver/internal/qp"
	"github.com/intfolio/intfolio/solver/internal/subproblem"
)

// A Relaxation is a domain and a cutoff, with the solver that follows them. The zero value is a target for CopyFrom.
type Relaxation struct {
	// Domain may be narrowed at any time. The next solve takes that up.
	Domain *domain.Domain
	// Observer, if not nil, is shown each certificate that Fix puts to use, here and in every relaxation
	// that is made from this one. It has no effect on them.
	Observer func(lagrange.Witness)

	*layout
	// cutoff is what the portfolios must reach. It never changes: see Under.
	cutoff model.Cutoff
	terms  terms
	solver qp.Solver
	// solved means that the solver's point is a solution, of this domain or of a wider one.
	solved bool
	// pastCorner means that the solution is sought beyond the slope of the domain's region.
	pastCorner bool
	// coneReward is the last reward that suited a conic certificate, or zero.
	coneReward float64

	// What follows is not copied.
	certificate lagrange.Certificate
	cardinality lagrange.CardinalityBound
	fixings     []domain.Change
	scratch     []float64
}

// CopyFrom makes r the same as other, reusing the memory of r.
func (r *Relaxation) CopyFrom(other *Relaxation) {
	if r.Domain == nil {
		r.Domain = new(domain.Domain)
	}
	r.Domain.CopyFrom(other.Domain)
	r.terms.copyFrom(&other.terms, r.Domain)
	r.solver.CopyFrom(&other.solver)
	r.Observer, r.layout, r.cutoff = other.Observer, other.layout, other.cutoff
	r.solved, r.pastCorner, r.coneReward = other.solved, other.pastCorner, other.coneReward
}

// Under returns a copy of r for the portfolios that reach a cutoff.
func (r *Relaxation) Under(cutoff model.Cutoff) *Relaxation {
	clone := new(Relaxation)
	clone.CopyFrom(r)
	clone.cutoff = cutoff
	return clone
}

// Clone returns a copy of r.
func (r *Relaxation) Clone() *Relaxation { return r.Under(r.cutoff) }

// Cutoff returns what its portfolios must reach.
func (r *Relaxation) Cutoff() model.Cutoff { return r.cutoff }

// Release lets go of what r shares with its copies, and leaves it fit only for CopyFrom.
func (r *Relaxation) Release() {
	if r.Domain != nil {
		r.Domain.Variables = nil
	}
	r.layout, r.terms.layout = nil, nil
	r.solver.Release()
	r.certificate.Release()
	r.cardinality.Release()
}

// Bytes returns about how much memory a copy takes.
func (r *Relaxation) Bytes() int { return r.solver.Bytes() + 32*len(r.Domain.Lower) }

// AddGeneral adds a general disjunction on some asset variables. It is for a relaxation with no copies yet.
func (r *Relaxation) AddGeneral(variables []int, coefficients []int64) {
	row := r.Program.AddGeneral(r.Domain, variables, coefficients)
	r.solver.AddRow(r.Rows[row].PerWeight)
}

// flush passes the domain's changes on to the solver.
func (r *Relaxation) flush() {
	d := r.Domain
	d.Flush(func(v int) {
		switch {
		case v < len(d.Assets):
			r.solver.Refit(v)
		case v >= d.General(0):
			r.boundRow(r.GeneralRow(d, v))
		default:
			for _, flag := range d.Model.Spread {
				r.boundRow(r.RowOf[flag.Row])
			}
		}
	})
}

// boundRow gives the solver the sides of a row. A perspective relaxation leaves the counts to their multipliers.
func (r *Relaxation) boundRow(i int) {
	if i != subproblem.NoRow && (!r.Perspective || !r.IsCount(i)) {
		row, sides := &r.Rows[i], r.Sides(r.Domain, i)
		r.solver.SetRowBounds(i, sides.Min-row.Fixed, sides.Max-row.Fixed, row.Size)
	}
}

// refitAll tells the solver that every column's terms have changed.
func (r *Relaxation) refitAll() {
	for v := range r.Columns {
		r.solver.Refit(v)
	}
}
