package lagrange

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/intfolio/intfolio/solver/internal/dense"
	"github.com/intfolio/intfolio/solver/internal/domain"
	"github.com/intfolio/intfolio/solver/internal/model"
	"github.com/intfolio/intfolio/solver/internal/subproblem"
	"github.com/intfolio/intfolio/solver/internal/symmetric"
)

// A CardinalityBound is a stronger certificate for a cardinality constraint that is nearly full.
//
// If only a few more assets may leave their rest, take a point that moves none of the undecided ones.
// Then Q − D need be positive semidefinite only on the decided assets together with any few others.
// So D can be nearly the whole diagonal of the Schur complement of the decided assets, however singular
// Q is. It falls short by what makes each small part of that complement diagonally dominant.
//
// A proof file cannot state such a D. The zero value is ready for use.
type CardinalityBound struct {
	Certificate
	q *symmetric.Dense
	// rowSlopes gives the coefficients of a row near the point.
	rowSlopes RowSlopes

	decided, undecided []int
	// factor is that of Q on the decided assets. Loads has a row for each of them, and a column
	// for each undecided one: together they are the first columns of the factor of Q.
	factor, loads []float64
	// For each undecided asset, residual is its entry of the Schur complement, way its only way
	// to move or 0 for either, and priority how much it would gain from moving.
	residual, way, priority     []float64
	burdens                     []greatest
	x, product, vector, entries []float64
}

// RowSlopes gives the slope of a row in one column, near a solution.
type RowSlopes interface {
	RowSlope(row, v int) float64
}

// NearlyFull returns the count whose cardinality constraint is nearest to full, if that is near enough.
func NearlyFull(p *subproblem.Program, d *domain.Domain) (nearest model.Feature, found bool) {
	least := mostSpare + 1
	for count := range model.Feature(model.Counts) {
		if spare := d.Spare(count); p.CountRow[count] != subproblem.NoRow && 0 < spare && spare < least {
			nearest, least = count, spare
		}
	}
	return nearest, least <= mostSpare
}

// Evaluate completes a certificate for a count that is NearlyFull, from a solution x. Begin must have
// been given no diagonal and the weight 1, and the multipliers set. It reports whether it could.
func (b *CardinalityBound) Evaluate(count model.Feature, x []float64, slopes RowSlopes) bool {
	p, spare := b.program, b.domain.Spare(count)
	b.q, _ = p.Q.(*symmetric.Dense)
	b.rowSlopes = slopes
	if b.q == nil {
		return false
	}
	b.divide(count, x)
	undecided := len(b.undecided)
	if len(b.decided) > mostDecided || undecided <= spare || spare == mostSpare && undecided > model.FewAssets || !b.eliminateDecided() {
		return false
	}
	b.Multipliers[p.CountRow[count]] = 0
	b.centreDecided()
	b.chooseDiagonal(spare)

	// The best multiplier of the count is what the last asset to be let in would save.
	b.Certificate.Evaluate(b.x, b.product, nil)
	var savings greatest
	for _, v := range b.undecided {
		savings.add(b.Term(v).At(p.Columns[v].Lot.Rest[count]) - b.least[v])
	}
	b.Multipliers[p.CountRow[count]] = -savings[spare-1]
	b.Certificate.Evaluate(b.x, b.product, nil)
	return true
}

// Release lets go of the program, and keeps the memory for Begin.
func (b *CardinalityBound) Release() {
	b.Certificate.Release()
	b.q = nil
}

// divide sorts the open assets, and puts the undecided ones at rest.
func (b *CardinalityBound) divide(count model.Feature, x []float64) {
	d := b.domain
	b.decided, b.undecided, b.way = b.decided[:0], b.undecided[:0], b.way[:0]
	b.x = append(b.x[:0], x...)
	for v := range b.program.Columns {
		switch column := &b.program.Columns[v]; {
		case d.Fixed(v):
			b.x[v] = column.At(d.Lower[v])
		case d.MayRest(v, count):
			rest := column.Lot.Rest[count]
			b.x[v], b.undecided = column.At(rest), append(b.undecided, v)
			b.way = append(b.way, float64(min(d.Upper[v]-rest, 1)-min(rest-d.Lower[v], 1)))
		default:
			b.decided = append(b.decided, v)
		}
	}
}

// eliminateDecided factors Q on the decided assets, and reports whether it could.
func (b *CardinalityBound) eliminateDecided() bool {
	columns, h, u := b.program.Columns, len(b.decided), len(b.undecided)
	b.factor, b.loads, b.residual = dense.Zeros(b.factor, h*h), dense.Zeros(b.loads, h*u), dense.Zeros(b.residual, u)
	for i, v := range b.decided {
		for j, other := range b.decided[:i+1] {
			b.factor[i*h+j] = b.q.At(v, other)
		}
		b.factor[i*h+i] += decidedRidge * columns[v].Root * columns[v].Root
	}
	if !dense.Cholesky(context.Background(), b.factor, h, h) {
		return false
	}
	for i, v := range b.decided {
		row := b.loads[i*u:][:u]
		for j, other := range b.undecided {
			row[j] = b.q.At(v, other)
		}
		for before := range i {
			floats.AddScaled(row, -b.factor[i*h+before], b.loads[before*u:][:u])
		}
		floats.Scale(1/b.factor[i*h+i], row)
		for j, load := range row {
			b.residual[j] -= load * load
		}
	}
	for j, v := range b.undecided {
		// The margin for rounding takes the loads to be no larger than the risk that they explain.
		if root := columns[v].Root; !(-b.residual[j] <= 2*root*root) {
			return false
		}
		b.residual[j] += b.q.At(v, v)
	}
	return true
}

// centreDecided moves the decided assets to where their reduced costs are zero.
func (b *CardinalityBound) centreDecided() {
	b.product, b.vector = dense.Zeros(b.product, len(b.x)), dense.Zeros(b.vector, len(b.decided))
	b.q.Times(b.product, b.x)
	for i, v := range b.decided {
		b.vector[i] = b.reducedCost(v)
	}
	dense.Solve(b.factor, b.vector)
	for i, v := range b.decided {
		b.x[v] -= b.vector[i]
	}
	b.q.Times(b.product, b.x)
}

// reducedCost returns the slope of an asset's term at the point.
func (b *CardinalityBound) reducedCost(v int) float64 {
	slope := b.program.Columns[v].Gradient + b.product[v]
	for i, y := range b.Multipliers {
		if y != 0 && !b.program.IsCount(i) {
			slope -= y * b.rowSlopes.RowSlope(i, v)
		}
	}
	return slope
}

// chooseDiagonal finds D. Where two undecided assets could hedge each other's residual risk, that is
// a burden on their entries, and more of it on the one with the lower priority. An asset bears only
// its greatest burdens, one for each other asset that may move with it.
func (b *CardinalityBound) chooseDiagonal(spare int) {
	columns, u := b.program.Columns, len(b.undecided)
	b.burdens = slices.Grow(b.burdens[:0], u)[:u]
	clear(b.burdens)
	if spare > 1 {
		b.rank(spare)
		b.vector = dense.Zeros(b.vector, u)
		for j := range b.undecided {
			b.shareBurdens(j, spare-1)
		}
	}
	b.entries = dense.Zeros(b.entries, len(columns))
	b.diagonal = b.entries
	rounding := 4 * b.program.Model.Form.RoundingOf(len(b.decided)+spare)
	for _, v := range b.decided {
		b.diagonal[v] = -(decidedRidge + rounding) * columns[v].Root * columns[v].Root
	}
	for j, v := range b.undecided {
		b.diagonal[v] = b.residual[j] - rounding*columns[v].Root*columns[v].Root
		if spare > 1 {
			b.diagonal[v] -= floats.Sum(b.burdens[j][:spare-1]) / b.priority[j] * (1 + SpareRounding)
		}
	}
}

// shareBurdens shares out the residual covariances of one undecided asset with those before it. Each keeps so many.
func (b *CardinalityBound) shareBurdens(j, kept int) {
	u := len(b.undecided)
	shared, row := b.vector[:j], b.q.Row(b.undecided[j])
	for at, other := range b.undecided[:j] {
		shared[at] = row[other]
	}
	for i := range b.decided {
		floats.AddScaled(shared, -b.loads[i*u+j], b.loads[i*u:][:j])
	}
	own, priority, way := &b.burdens[j], b.priority[j], b.way[j]
	for at, hedge := range shared {
		if ways := way * b.way[at]; ways == 0 {
			hedge = math.Abs(hedge)
		} else {
			hedge *= -ways
		}
		if burden := hedge * b.priority[at]; burden > own[kept-1] {
			own.add(burden)
		}
		if burden := hedge * priority; burden > b.burdens[at][kept-1] {
			b.burdens[at].add(burden)
		}
	}
}

// rank gives each undecided asset a priority: how far it would move if it were let in, but no
// less than would make it a rival to those that are.
func (b *CardinalityBound) rank(spare int) {
	var best greatest
	b.priority = dense.Zeros(b.priority, len(b.undecided))
	deviation := func(j int) float64 {
		return math.Sqrt(max(b.residual[j], math.SmallestNonzeroFloat32))
	}
	for j, v := range b.undecided {
		if slope := b.reducedCost(v); slope*b.way[j] <= 0 {
			b.priority[j] = math.Abs(slope) / deviation(j)
			best.add(b.priority[j])
		}
	}
	least := max(leastPriority*best[spare-1], math.SmallestNonzeroFloat32)
	for j := range b.priority {
		b.priority[j] = max(b.priority[j], least) / deviation(j)
	}
}

// greatest keeps the greatest of some positive numbers, in falling order.
type greatest [mostSpare]float64

func (g *greatest) add(x float64) {
	if x <= g[len(g)-1] {
		return
	}
	for i := range g {
		if x > g[i] {
			g[i], x = x, g[i]
		}
	}
}

// Threshold returns a multiplier that only so many of some savings exceed. It reorders them.
func Threshold(savings []float64, spare int) float64 {
	savings = slices.DeleteFunc(savings, func(saving float64) bool { return !(saving > 0) })
	if spare <= 0 || len(savings) <= spare {
		return 0
	}
	slices.Sort(savings)
	return (savings[len(savings)-spare] + savings[len(savings)-spare-1]) / 2
}
