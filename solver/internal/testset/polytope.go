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

	// mostExact is the largest coefficient that is worth keeping exact. A row with a larger one
	// is rounded outward, to coefficients of up to mostRounded: it only has to enclose the portfolios.
	mostExact   = 1e8
	mostRounded = 1e5
	// mostEntry bounds every slack and entry of a vector, so that their sums fit in 64 bits.
	mostEntry = 1 << 60
)

// A polytope is {x ≥ b : rows·x ≤ right-hand sides}, in the lots of the assets that a
// relaxation leaves free. It holds every portfolio of that relaxation. Upper bounds and the
// other rules are not rows, since they would swell the test set: the exact check applies them.
type polytope struct {
	model *model.Model
	// assets has the model's index of each variable.
	assets []int
	// columns lists the variables in the matrix. Each fibre fixes the others.
	columns []int
	// rows has a coefficient for every variable.
	rows [][]int64
	// budget is the right-hand side of the budget row.
	budget *big.Int
	// The net return is at most gain + rows[returnRow]·x / gainScale.
	gain, gainScale *big.Rat
}

// newPolytope returns the polytope of the budget and the return, with every variable in the matrix.
func newPolytope(m *model.Model, r *relax.Relaxation) (*polytope, error) {
	p := &polytope{model: m, assets: r.Assets(), gain: new(big.Rat)}
	box, cash := r.Box(), new(big.Rat).Set(m.Budget)
	var spends, gains []*big.Rat
	for i := range m.Assets {
		spend, gain := m.Lines(i, box.Lower[i], box.Upper[i])
		cash.Sub(cash, spend.Start)
		p.gain.Add(p.gain, gain.Start)
		if v := len(spends); v < len(p.assets) && p.assets[v] == i {
			spends, gains, p.columns = append(spends, spend.Slope), append(gains, gain.Slope), append(p.columns, v)
		}
	}
	spendScale := scaleOf(spends, true)
	p.gainScale = scaleOf(gains, false)
	p.budget = model.Floor(cash.Mul(cash, spendScale))
	p.rows = make([][]int64, firstCut)
	for v, asset := range p.assets {
		spend, gain := model.Floor(new(big.Rat).Mul(spends[v], spendScale)), model.Ceil(new(big.Rat).Mul(gains[v], p.gainScale))
		if !fits(spend) || !fits(gain) {
			return nil, ErrRange
		}
		p.rows[budgetRow], p.rows[returnRow] = append(p.rows[budgetRow], spend.Int64()), append(p.rows[returnRow], gain.Int64())

		// The lines start at the lower bounds; the rows start at zero.
		lower := big.NewInt(box.Lower[asset])
		p.budget.Add(p.budget, spend.Mul(spend, lower))
		start := new(big.Rat).SetInt(gain.Mul(gain, lower))
		p.gain.Sub(p.gain, start.Quo(start, p.gainScale))
	}
	return p, nil
}

func fits(x *big.Int) bool { return x.CmpAbs(big.NewInt(mostEntry)) < 0 }

// scaleOf returns the least power of ten, from 1 up, that makes the values whole. If that makes
// them too large it returns a smaller one, but if positive is set none that takes a value below 1.
func scaleOf(values []*big.Rat, positive bool) *big.Rat {
	smallest, largest := math.Inf(1), 0.0
	for _, value := range values {
		size := math.Abs(model.Float(value))
		smallest, largest = min(smallest, size), max(largest, size)
	}
	for exponent := 0; largest*math.Pow10(exponent) <= mostExact; exponent++ {
		scale := model.PowerOfTen(exponent)
		if !slices.ContainsFunc(values, func(value *big.Rat) bool { return !new(big.Rat).Mul(value, scale).IsInt() }) {
			return scale
		}
	}
	exponent := math.Floor(math.Log10(mostRounded / largest))
	if positive {
		exponent = max(exponent, math.Ceil(math.Log10(2/smallest)))
	}
	return model.PowerOfTen(int(exponent))
}

func (p *polytope) cuts() int { return len(p.rows) - firstCut }

// matrix returns [rows I], and the cost to minimise: the slack of the return row.
func (p *polytope) matrix() (matrix [][]int64, cost []int64) {
	width := len(p.columns) + len(p.rows)
	for i, row := range p.rows {
		entries := make([]int64, width)
		for j, v := range p.columns {
			entries[j] = row[v]
		}
		entries[len(p.columns)+i] = 1
		matrix = append(matrix, entries)
	}
	cost = make([]int64, width)
	cost[len(p.columns)+returnRow] = 1
	return matrix, cost
}

// A fibre is a polytope with its right-hand sides and lower bounds.
type fibre struct {
	// lower and upper bound every asset of the model, and agree outside the matrix.
	lower, upper []int64
	// sides has the right-hand sides, and slacks what is left of them at the lower bounds.
	sides  []*big.Int
	slacks []int64
}

func (f *fibre) box() model.Box { return model.Box{Lower: f.lower, Upper: f.upper} }

func (f *fibre) holds(lots []int64) bool {
	for i, count := range lots {
		if count < f.lower[i] || count > f.upper[i] {
			return false
		}
	}
	return true
}

// sideOf returns the least whole right-hand side of a row that holds over a relaxation,
// or nil if that is empty.
func sideOf(ctx context.Context, r *relax.Relaxation, row []int64) (*big.Int, error) {
	o := r.Maximize(ctx, toFloats(row))
	switch {
	case o.Empty:
		return nil, nil
	case ctx.Err() != nil:
		return nil, ctx.Err()
	case !math.IsInf(o.Bound, 0):
		return model.Floor(new(big.Rat).SetFloat64(o.Bound)), nil
	}
	side := new(big.Int)
	for v, coefficient := range row {
		corner, upper := r.Bounds(v)
		if coefficient > 0 {
			corner = upper
		}
		side.Add(side, new(big.Int).Mul(big.NewInt(coefficient), big.NewInt(corner)))
	}
	return side, nil
}

// fibreOf returns the tightest fibre that holds a relaxation, or nil if that is empty.
func (p *polytope) fibreOf(ctx context.Context, r *relax.Relaxation) (*fibre, error) {
	sides := []*big.Int{p.budget}
	for _, row := range p.rows[returnRow:] {
		side, err := sideOf(ctx, r, row)
		if side == nil {
			return nil, err
		}
		sides = append(sides, side)
	}
	return p.fibre(r.Box(), sides)
}

// fibre works out the slacks at the lower bounds of a box: the paper's p_bounds.
//
// A reduction must start from a point with no negative slack. A row with negative
// coefficients can have one there though the polytope is not empty, so such a row is
// loosened until the slack is zero.
func (p *polytope) fibre(box model.Box, sides []*big.Int) (*fibre, error) {
	f := &fibre{lower: box.Lower[:len(p.model.Lots)], upper: box.Upper[:len(p.model.Lots)], sides: slices.Clone(sides)}
	for i, row := range p.rows {
		used := new(big.Int)
		for v, asset := range p.assets {
			used.Add(used, new(big.Int).Mul(big.NewInt(row[v]), big.NewInt(f.lower[asset])))
		}
		if used.Cmp(sides[i]) > 0 {
			f.sides[i] = used
		}
		slack := new(big.Int).Sub(f.sides[i], used)
		if !fits(slack) {
			return nil, ErrRange
		}
		f.slacks = append(f.slacks, slack.Int64())
	}
	return f, nil
}

// mostSlack returns the greatest slack in the return row that a portfolio of the fibre can
// have and still score more than score. It is negative if none can.
func (p *polytope) mostSlack(f *fibre, score *big.Rat) int64 {
	least := p.model.LeastReturn(score)
	if least == nil {
		return math.MaxInt64
	}
	least.Mul(least.Sub(least, p.gain), p.gainScale)
	slack := new(big.Int).Sub(f.sides[returnRow], model.Ceil(least))
	if !fits(slack) {
		return int64(slack.Sign()) * math.MaxInt64
	}
	return slack.Int64()
}
