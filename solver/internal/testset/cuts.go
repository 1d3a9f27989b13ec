package testset

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/intfolio/intfolio/solver/internal/model"
	"github.com/intfolio/intfolio/solver/internal/qp"
	"github.com/intfolio/intfolio/solver/internal/relax"
	"github.com/intfolio/intfolio/solver/internal/symmetric"
)

// A cutter adds tangent cuts to the polytope of a fibre.
type cutter struct {
	*Engine
	fibre *fibre
	// origin is the fibre's lower bounds, over all the model's assets.
	origin []int64
	// over is the set over which a cut's constant is maximised.
	over *relax.Relaxation
}

func (e *Engine) newCutter(f *fibre, over *relax.Relaxation) *cutter {
	return &cutter{Engine: e, fibre: f, origin: f.origin(), over: over}
}

// riskAt returns the risk at y lots above the fibre's lower bounds, and half its gradient. They only
// place the cuts, so no proof rests on them.
func (c *cutter) riskAt(y []float64) (risk float64, normal []float64) {
	m := c.Record.Model
	offsets := m.Offsets(c.origin)
	for j, asset := range c.fibre.assets {
		offsets[asset] += y[j] * m.Lots[asset].Weight
	}
	product := m.Form.Times(offsets)
	for _, asset := range c.fibre.assets {
		normal = append(normal, product[asset]*m.Lots[asset].Weight)
	}
	return floats.Dot(offsets, product), normal
}

// crossing returns where the half-line from inside through outside has some risk.
func (c *cutter) crossing(inside, outside []float64, risk float64) []float64 {
	way := floats.SubTo(make([]float64, len(inside)), outside, inside)
	start, normal := c.riskAt(inside)
	end, _ := c.riskAt(outside)
	// Along the line the risk is start + 2·slope·t + curve·t².
	slope := floats.Dot(normal, way)
	curve := end - start - 2*slope
	t := (math.Sqrt(max(0, slope*slope+curve*(risk-start))) - slope) / curve
	return floats.AddScaledTo(way, inside, t, way)
}

// above returns a point of the model as lots above the fibre's lower bounds.
func (c *cutter) above(point []float64) []float64 {
	y := make([]float64, len(c.fibre.assets))
	for j, asset := range c.fibre.assets {
		y[j] = point[asset] - float64(c.origin[asset])
	}
	return y
}

// inside returns a point within the risk limit: p_e where the bounds keep it.
func (c *cutter) inside(ctx context.Context) []float64 {
	region, best := c.fibre.region, c.Record.Incumbent
	if best != nil && region.Domain.Box().Holds(best.Lots) {
		return c.above(model.Floats(best.Lots))
	}
	region.LeastRisk(ctx, region.Cutoff())
	return c.above(region.Solution().Point())
}

// newPolytope is the paper's NewPolytope. While the polytope reaches a risk that is more than the
// tolerance above the limit, it cuts at the place where the way from inside to the riskiest
// point crosses the limit. It returns the greatest risk that is left.
func (c *cutter) newPolytope(ctx context.Context, maxCuts int, tolerance float64) (float64, error) {
	limit, inside := c.Record.Cutoff().Risk, c.inside(ctx)
	for {
		farthest, risk := c.maxRisk(ctx)
		c.Monitor.Trace(func() string { return c.describeMaxRisk(farthest, risk) })
		if farthest == nil || c.fibre.cuts() >= maxCuts || !(risk-limit > tolerance) {
			return risk, ctx.Err()
		}
		if added, err := c.cutAt(ctx, c.crossing(inside, farthest, limit)); !added {
			return risk, err
		}
	}
}

// cutAt adds the cut that is nearly tangent at a point, unless the polytope has it already.
// The normal is scaled to sum to 1 in magnitude and rounded to the set number of digits. The
// cut is valid whatever the normal, because its constant is a proved bound over the region.
func (c *cutter) cutAt(ctx context.Context, y []float64) (added bool, err error) {
	_, normal := c.riskAt(y)
	scale := math.Pow10(c.Digits) / floats.Norm(normal, 1)
	if math.IsNaN(scale) || math.IsInf(scale, 0) {
		return false, nil
	}
	row := make([]int64, len(normal))
	for v, entry := range normal {
		row[v] = int64(math.Round(entry * scale))
	}
	f := c.fibre
	if slices.ContainsFunc(f.rows[firstCut:], func(cut []int64) bool { return slices.Equal(cut, row) }) {
		return false, nil
	}
	side := f.greatest(ctx, c.over, row)
	if side == nil {
		return false, nil
	}
	f.rows, f.proved = append(f.rows, row), append(f.proved, side)
	if err := f.findStart(); err != nil {
		return false, err
	}
	c.traceCut(f, len(f.rows)-1)
	return true, nil
}

// maxRisk is the paper's ComputeMaxRisk. Maximising a convex function over a polytope is
// NP-hard, so it only climbs from vertex to vertex along the gradient, starting once from
// the far end of each column. It returns the best vertex, or nil, and its risk.
func (c *cutter) maxRisk(ctx context.Context) (farthest []float64, risk float64) {
	program, reach := c.linearProgram(ctx)
	for j := range c.fibre.assets {
		direction := make([]float64, len(c.fibre.assets))
		direction[j] = 1
		last := math.Inf(-1)
		for range mostClimbs {
			if program.Maximize(ctx, unitRange, direction).Status != qp.Solved {
				break
			}
			vertex := floats.ScaleTo(make([]float64, len(direction)), reach, program.X())
			here, normal := c.riskAt(vertex)
			if here <= last {
				break
			}
			last, direction = here, normal
			if farthest == nil || here > risk {
				farthest, risk = vertex, here
			}
		}
	}
	return farthest, risk
}

var unitRange = qp.Interval{Upper: 1}

// linearProgram returns the fibre, down to the incumbent's return, in units of reach lots.
func (c *cutter) linearProgram(ctx context.Context) (program *qp.Solver, reach float64) {
	f, n := c.fibre, len(c.fibre.assets)
	reach = max(1, float64(f.slacks[budgetRow])/float64(slices.Min(f.rows[budgetRow])))
	// The quadratic part is there for the solver's sake: its limit is never reached.
	program = qp.New(&symmetric.Dense{Size: n, Entries: make([]float64, n*n)}, slices.Repeat([]float64{1}, n), 0)
	program.SetLimit(1, false)
	program.Start(ctx, unitRange, nil, nil)
	for i, row := range f.rows {
		lower, upper := math.Inf(-1), float64(f.slacks[i])
		if i == f.cost {
			lower = upper - float64(f.mostSlack(ctx, i, c.Record.Model.Above(c.belowIncumbent())))
		}
		program.SetRowBounds(program.AddRow(model.Floats(row)), lower/reach, upper/reach, 0)
	}
	return program, reach
}
