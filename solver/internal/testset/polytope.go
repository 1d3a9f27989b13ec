package testset

import (
	"context"
	"math"
	"math/big"
	"slices"

	"github.com/intfolio/intfolio/solver/internal/model"
	"github.com/intfolio/intfolio/solver/internal/relax"
)

const (
	// The rows, and so the slacks, come in the order of the paper's printed vectors.
	budgetRow = 0
	returnRow = 1
	firstCut  = 2

	// mostEntry bounds every slack and entry of a vector, so that their sums fit in 64 bits.
	mostEntry = 1 << 60
)

// A polytope is {x ≥ b : rows·x ≤ right-hand sides}, in the lots of some assets. Upper bounds and
// the other rules are not rows, since they would swell the test set: they decide only whether a
// point is accepted.
//
// Any whole rows are valid, however they were rounded, because each right-hand side is a proved
// bound of its row over the region to be enclosed. The budget row is positive.
type polytope struct {
	// assets has the model's index of each column.
	assets []int
	rows   [][]int64
	// cost is the row whose slack the test set minimises, and by which its search is pruned.
	cost int
}

func (p *polytope) cuts() int { return len(p.rows) - firstCut }

// loss returns the place of the cost row's slack in a point.
func (p *polytope) loss() int { return len(p.assets) + p.cost }

// matrix returns [rows I], and the cost to minimise.
func (p *polytope) matrix() (matrix [][]int64, cost []int64) {
	for i, row := range p.rows {
		slacks := make([]int64, len(p.rows))
		slacks[i] = 1
		matrix = append(matrix, slices.Concat(row, slacks))
	}
	cost = make([]int64, len(matrix[0]))
	cost[p.loss()] = 1
	return matrix, cost
}

// A fibre is a polytope with the right-hand sides and the lower bounds that enclose a region.
// The region fixes every asset that is not a column.
type fibre struct {
	*polytope
	region *relax.Relaxation
	// variables has the region's variable for each column, and lower and upper its bounds. A column
	// that the region has dropped is absent, with bounds of zero.
	variables    []int
	lower, upper []int64
	// incumbent is p_e on the columns, or nil if it is not to be reduced.
	incumbent []int64
	// proved has a right-hand side for each row that holds over the region. The rest follows from it, by findStart:
	// sides has the right-hand sides that are searched, slacks what is left of them at the lower bounds, and
	// start the point that is reduced to p_ini.
	proved, sides []*big.Int
	slacks, start []int64
}

const absent = -1

// over returns a fibre with the bounds of a region, and no right-hand sides yet.
func (p *polytope) over(region *relax.Relaxation) *fibre {
	f := &fibre{polytope: p, region: region, lower: make([]int64, len(p.assets)), upper: make([]int64, len(p.assets))}
	for j, asset := range p.assets {
		v := slices.Index(region.Domain.Assets, asset)
		f.variables = append(f.variables, v)
		if v != absent {
			f.lower[j], f.upper[j] = region.Domain.Lower[v], region.Domain.Upper[v]
		}
	}
	return f
}

// enclose gives each row that has no right-hand side the least one that holds over the region.
// It reports whether the region may hold a portfolio.
func (f *fibre) enclose(ctx context.Context) (possible bool, err error) {
	for _, row := range f.rows[len(f.proved):] {
		side := f.greatest(ctx, f.region, row)
		if side == nil {
			return false, nil
		}
		f.proved = append(f.proved, side)
	}
	return true, f.findStart()
}

// greatest returns a whole number that row·x does not pass in r, or nil if r is empty.
// The variables of r must be those of the region.
func (f *fibre) greatest(ctx context.Context, r *relax.Relaxation, row []int64) *big.Int {
	perLot, corner := make([]float64, len(r.Domain.Assets)), make([]int64, len(row))
	for j, v := range f.variables {
		if v == absent {
			continue
		}
		lower, upper := r.Domain.Lower[v], r.Domain.Upper[v]
		perLot[v], corner[j] = float64(row[j]), lower
		if row[j] > 0 {
			corner[j] = upper
		}
	}
	o, side := r.Maximize(ctx, perLot), dot(row, corner)
	if o.Empty {
		return nil
	}
	// Past 2⁵³ a float64 would not hold the row exactly.
	if !math.IsInf(o.Bound, 0) && max(slices.Max(row), -slices.Min(row)) <= 1<<53 {
		if bound, _ := big.NewFloat(math.Floor(o.Bound)).Int(nil); bound.Cmp(side) < 0 {
			return bound
		}
	}
	return side
}

// findStart chooses the point to reduce, which must have no negative slack. All such points lead to the same p_ini.
//
// The paper's choice is the lower bounds, p_bounds. A row with negative coefficients can cut that point off though
// the polytope is not empty, and p_e then takes its place. A row that leaves neither is loosened to keep one.
func (f *fibre) findStart() (err error) {
	starts := [][]int64{f.lower}
	if f.incumbent != nil && slices.Min(f.above(f.incumbent)) >= 0 {
		starts = append(starts, f.incumbent)
	}
	f.sides = slices.Clone(f.proved)
	for i, row := range f.rows {
		isCutOff := func(lots []int64) bool { return dot(row, lots).Cmp(f.sides[i]) > 0 }
		if isCutOff(starts[0]) && isCutOff(starts[len(starts)-1]) {
			f.sides[i] = dot(row, starts[0])
		}
		starts = slices.DeleteFunc(starts, isCutOff)
	}
	f.slacks, err = f.slacksAt(f.lower)
	if err != nil {
		return err
	}
	slacks, err := f.slacksAt(starts[0])
	f.start = append(f.above(starts[0]), slacks...)
	return err
}

// above returns lots less the lower bounds.
func (f *fibre) above(lots []int64) []int64 {
	above := make([]int64, len(lots))
	for j := range lots {
		above[j] = lots[j] - f.lower[j]
	}
	return above
}

// slacksAt returns what some lots leave of each right-hand side.
func (f *fibre) slacksAt(lots []int64) (slacks []int64, err error) {
	for i, row := range f.rows {
		slack := new(big.Int).Sub(f.sides[i], dot(row, lots))
		if !fits(slack) {
			return nil, ErrRange
		}
		slacks = append(slacks, slack.Int64())
	}
	return slacks, nil
}

// origin returns the lots of all the model's assets at the lower bounds.
func (f *fibre) origin() []int64 {
	origin := f.region.Domain.Box().Lower
	for j, asset := range f.assets {
		if f.variables[j] != absent {
			origin[asset] = f.lower[j]
		}
	}
	return origin
}

// least returns a whole number that row·x reaches at every portfolio of the region that reaches a cutoff, or
// nil if there is none.
func (f *fibre) least(ctx context.Context, row []int64, cutoff model.Cutoff) *big.Int {
	opposite := make([]int64, len(row))
	for j, entry := range row {
		opposite[j] = -entry
	}
	greatest := f.greatest(ctx, f.region.Under(cutoff), opposite)
	if greatest == nil {
		return nil
	}
	return greatest.Neg(greatest)
}

// mostSlack returns the greatest slack in a row that a portfolio of the region can have and
// still reach a cutoff. It is negative if none can.
func (f *fibre) mostSlack(ctx context.Context, row int, cutoff model.Cutoff) int64 {
	least := f.least(ctx, f.rows[row], cutoff)
	if least == nil {
		return -1
	}
	slack := least.Sub(f.sides[row], least)
	if !fits(slack) {
		return int64(slack.Sign()) * math.MaxInt64
	}
	return slack.Int64()
}

func fits(x *big.Int) bool { return x.CmpAbs(big.NewInt(mostEntry)) < 0 }

func dot(a, b []int64) *big.Int {
	var sum, x, y big.Int
	for j := range a {
		sum.Add(&sum, x.Mul(x.SetInt64(a[j]), y.SetInt64(b[j])))
	}
	return &sum
}
