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

// The risk of a factor model is Σ dᵥ·xᵥ² + |Lᵀx|². Given a multiplier for each exposure Lᵀx and for each
// row, every asset's best value has a closed form. So Newton's method can maximise the Lagrangian dual
// over those few multipliers, in time that grows only linearly with the assets.

// A dual is that function. Its variables y are one for each factor, and then one, which is not negative,
// for each side of each row. The counts are left out of those: each is given the multiplier at which it is met.
type dual struct {
	*subproblem.Program
	domain   *domain.Domain
	loadings [][]float64
	diagonal []float64
	sides    []side
	// whole means that each asset takes whole lots.
	whole bool

	// These go with the last y: what the features cost, each column's linear term and best value, the
	// gradient, and the lower triangle of the negated Hessian.
	perFeature                  model.Features
	slope, x, gradient, hessian []float64
	// moving has the assets whose best value is strictly inside a piece, and so follows y.
	moving []onPiece
	// savings is scratch.
	savings []float64
}

type onPiece struct {
	variable int
	piece    *model.Piece
}

// A side is the constraint sign·(row − bound) ≥ 0.
type side struct {
	row         int
	sign, bound float64
}

// MaximiseDual makes the certificate about the best for a goal whose reward is finite, and returns the columns
// that go with it. Q must be factored, and the diagonal positive. For a fractional model it reports whether
// the columns are exactly the optimum.
func (c *Certificate) MaximiseDual(ctx context.Context, p *subproblem.Program, box *domain.Domain, region model.Region, diagonal []float64) (x []float64, solved bool) {
	d := newDual(p, box, diagonal, region.Least)
	y := make([]float64, len(d.loadings)+len(d.sides))
	offsets := p.Model.Offsets(p.Origin.Lots)
	for a := range d.loadings {
		y[a] = -floats.Dot(p.Model.Form.Factors.Matrix.Loadings[a], offsets) // This leaves each asset at its centre.
	}
	solved = d.maximise(ctx, y)
	if !p.Model.Divisible {
		d.whole, solved = true, false
		d.maximise(ctx, y)
	}

	c.Begin(p, box, region, diagonal, 1)
	c.Multipliers[p.ReturnRow] = p.Model.TradeOff.Reward
	for i, s := range d.sides {
		c.Multipliers[s.row] += s.sign * y[len(d.loadings)+i]
	}
	for count, row := range p.CountRow {
		if row != subproblem.NoRow {
			c.Multipliers[row] = -d.perFeature[count]
		}
	}
	product := make([]float64, len(d.x))
	p.Q.Times(product, d.x)
	c.Evaluate(d.x, product, nil)
	return d.x, solved
}

func newDual(p *subproblem.Program, box *domain.Domain, diagonal []float64, leastReturn float64) *dual {
	q, n := p.Q.(*symmetric.Factored), len(p.Columns)
	d := &dual{Program: p, domain: box, loadings: q.Loadings[:q.Positive], diagonal: diagonal, slope: make([]float64, n), x: make([]float64, n)}
	for i := range p.Rows {
		sides := p.Sides(box, i)
		if i == p.ReturnRow {
			sides.Min = leastReturn
		}
		for at, bound := range []float64{sides.Min, sides.Max} {
			if !math.IsInf(bound, 0) && !p.IsCount(i) {
				d.sides = append(d.sides, side{i, float64(1 - 2*at), bound - p.Rows[i].Fixed})
			}
		}
	}
	return d
}

// maximise improves y, leaves the dual evaluated there, and reports whether that is its maximum.
func (d *dual) maximise(ctx context.Context, y []float64) (best bool) {
	most := mostNewtonSteps
	if d.HasCardinality() {
		most = mostCountedSteps
	}
	for steps, kinks := 0, 0; steps < most && kinks < mostKinks && floats.Max(y) < noSolution && ctx.Err() == nil; steps++ {
		step := d.newtonStep(ctx, y)
		if step == nil {
			return ctx.Err() == nil
		}
		if !d.searchLine(ctx, y, step) {
			kinks++
		}
	}
	d.evaluate(y)
	return false
}

// newtonStep returns a step that keeps the multipliers at zero that should stay there, or nil if y is best.
func (d *dual) newtonStep(ctx context.Context, y []float64) []float64 {
	d.evaluate(y)
	d.findHessian(ctx)
	n, first, step := len(y), len(d.loadings), slices.Clone(d.gradient)
	for i := range y {
		d.hessian[i*n+i] += model.LeastRidge * (1 + d.hessian[i*n+i])
		if i >= first && y[i] == 0 && step[i] <= metRow {
			step[i], d.hessian[i*n+i] = 0, math.MaxFloat32
		}
	}
	if floats.Norm(step, math.Inf(1)) <= metRow+noisePerAsset*float64(len(d.x)) || !dense.Cholesky(ctx, d.hessian, n, n) {
		return nil
	}
	dense.Solve(d.hessian, step)
	for i := first; i < n; i++ {
		if y[i] == 0 && (step[i] < 0 || d.gradient[i] <= metRow) {
			step[i] = 0
		}
	}
	return step
}

// searchLine moves y along a step as far as that gains. It reports false if it ended at a kink.
func (d *dual) searchLine(ctx context.Context, y, step []float64) (smooth bool) {
	longest, blocker := math.Inf(1), 0
	for i := len(d.loadings); i < len(y); i++ {
		if step[i] < 0 && -y[i]/step[i] < longest {
			longest, blocker = -y[i]/step[i], i
		}
	}
	most := mostTrials
	if d.Model.Divisible {
		most = mostFractionalTrials
	}
	trial, first := make([]float64, len(y)), floats.Dot(d.gradient, step)
	low, high, length := 0.0, math.Inf(1), min(1, longest)
	for trials := 1; trials <= most && ctx.Err() == nil; trials++ {
		d.evaluate(floats.AddScaledTo(trial, y, length, step))
		slope := floats.Dot(d.gradient, step)
		if -first*model.LeastRidge <= slope && slope <= first/8 || slope > 0 && (length == longest || floats.Max(trial) > noSolution) {
			copy(y, trial)
			if length == longest {
				y[blocker] = 0
			}
			return true
		}
		if slope > 0 {
			low = length
		} else {
			high = length
		}
		length = min((low+high)/2, 8*length, longest)
		if low == 0 && trials > 3 {
			length = high / 16
		}
	}
	floats.AddScaled(y, low, step)
	return false
}

// evaluate finds each asset's best value and the gradient at y.
func (d *dual) evaluate(y []float64) {
	n, first := len(y), len(d.loadings)
	d.setSlopes(y)
	d.gradient, d.moving = dense.Zeros(d.gradient, n), d.moving[:0]
	for i, s := range d.sides {
		d.gradient[first+i] = s.sign * s.bound
	}
	for v := range d.Columns {
		c := &d.Columns[v]
		lots, piece, _ := d.best(v, model.Nowhere)
		d.x[v] = (lots - float64(c.Origin)) * c.Weight
		d.addToRows(v, lots, piece)
		if float64(max(piece.From, d.domain.Lower[v])) < lots && lots < float64(min(piece.To, d.domain.Upper[v])) {
			d.moving = append(d.moving, onPiece{v, piece})
		}
	}
	for a, loading := range d.loadings {
		d.gradient[a] = floats.Dot(loading, d.x) - y[a]
	}
}

// findHessian finds the Hessian at the last y, unless the context ends. With thousands of factors it takes seconds.
func (d *dual) findHessian(ctx context.Context) {
	n, first := len(d.gradient), len(d.loadings)
	d.hessian = dense.Zeros(d.hessian, n*n)
	normal := make([]float64, n)
	for _, at := range d.moving {
		if ctx.Err() != nil {
			return
		}
		v, slopes := at.variable, model.Features{model.Turnover: at.piece.Turnover, model.Short: at.piece.Short}
		slopes[model.Cost] = d.Columns[v].Lot.CostOf(&slopes)
		for a, loading := range d.loadings {
			normal[a] = -loading[v]
		}
		for i, s := range d.sides {
			normal[first+i] = s.sign * (d.Rows[s.row].PerWeight[v] + d.Rows[s.row].Factors.Dot(&slopes))
		}
		for i, entry := range normal {
			floats.AddScaled(d.hessian[i*n:][:i+1], entry/d.diagonal[v], normal[:i+1])
		}
	}
	for a := range first {
		d.hessian[a*n+a]++
	}
}

// setSlopes gives each asset the linear part of its term, and each feature its multiplier.
func (d *dual) setSlopes(y []float64) {
	d.perFeature = model.Features{}
	for v := range d.Columns {
		d.slope[v] = d.Columns[v].Gradient
	}
	for a, loading := range d.loadings {
		floats.AddScaled(d.slope, y[a], loading)
	}
	addRow := func(row int, multiplier float64) {
		floats.AddScaled(d.perFeature[:], -multiplier, d.Rows[row].Factors[:])
		floats.AddScaled(d.slope, -multiplier, d.Rows[row].PerWeight)
	}
	addRow(d.ReturnRow, d.Model.TradeOff.Reward)
	for i, s := range d.sides {
		addRow(s.row, s.sign*y[len(d.loadings)+i])
	}
	for count, row := range d.CountRow {
		if row != subproblem.NoRow {
			d.perFeature[count] = d.countMultiplier(model.Feature(count))
		}
	}
}

// addToRows takes an asset's part of each side from the gradient.
func (d *dual) addToRows(v int, lots float64, piece *model.Piece) {
	features := d.Columns[v].Lot.At(piece, lots)
	for i, s := range d.sides {
		row := &d.Rows[s.row]
		d.gradient[len(d.loadings)+i] -= s.sign * (row.PerWeight[v]*d.x[v] + row.Factors.Dot(&features))
	}
}

// countMultiplier returns the one that leaves a count only to the assets that gain most from it.
func (d *dual) countMultiplier(count model.Feature) float64 {
	d.savings = d.savings[:0]
	for v := range d.Columns {
		if lot := d.Columns[v].Lot; d.domain.MayRest(v, count) {
			rest := lot.Rest[count]
			_, _, moved := d.best(v, rest)
			d.savings = append(d.savings, d.term(v, lot.PieceAt(rest), float64(rest))-moved)
		}
	}
	return Threshold(d.savings, d.domain.Spare(count))
}

// best returns the lots at which an asset's term is least, leaving out the piece of one value.
func (d *dual) best(v int, except int64) (lots float64, piece *model.Piece, least float64) {
	c := &d.Columns[v]
	features := NewFeatureTerm(c.Lot, &d.perFeature)
	piece, least = &c.Lot.Pieces[0], math.Inf(1)
	for i := range c.Lot.Pieces {
		p := &c.Lot.Pieces[i]
		from, to := max(p.From, d.domain.Lower[v]), min(p.To, d.domain.Upper[v])
		if from > to || p.From == except {
			continue
		}
		at := min(max(float64(c.Origin)-(d.slope[v]+features.Slope(p))/(d.diagonal[v]*c.Weight), float64(from)), float64(to))
		if d.whole {
			at = math.Round(at)
		}
		if term := d.term(v, p, at); term < least {
			lots, piece, least = at, p, term
		}
	}
	return lots, piece, least
}

func (d *dual) term(v int, p *model.Piece, lots float64) float64 {
	c := &d.Columns[v]
	x, features := (lots-float64(c.Origin))*c.Weight, c.Lot.At(p, lots)
	return x*(d.diagonal[v]*x/2+d.slope[v]) + d.perFeature.Dot(&features)
}
