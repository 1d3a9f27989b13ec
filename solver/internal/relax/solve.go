package relax

import (
	"context"
	"math"

	"github.com/intfolio/intfolio/solver/internal/lagrange"
	"github.com/intfolio/intfolio/solver/internal/model"
	"github.com/intfolio/intfolio/solver/internal/qp"
	"github.com/intfolio/intfolio/solver/internal/subproblem"
)

// A request says what to optimise, over the portfolios of a region. By default that is the least risk.
type request struct {
	region         model.Region
	greatestReturn bool
	objective      []float64
	thorough       bool
}

func (q request) linear() bool { return q.greatestReturn || q.objective != nil }

// An attempt is one run of the solver, and what its certificate proves.
type attempt struct {
	Outcome
	qp.Result
}

// optimise solves, and solves again for as long as better terms promise enough.
func (r *Relaxation) optimise(ctx context.Context, q request) Outcome {
	r.flush()
	if r.Domain.Empty() {
		return r.emptyOutcome()
	}
	rounds, share := quickRounds, worthSolving
	if q.thorough {
		rounds, share = thoroughRounds, negligible
	}
	multipliers := multiplierSearch{Relaxation: r, thorough: q.thorough}
	rewards := rewardSearch{Relaxation: r, high: math.Inf(1), share: share}
	last := r.solve(ctx, q)
	for ; rounds > 0 && !last.Empty && ctx.Err() == nil; rounds-- {
		reshaped := r.Perspective && last.Status != qp.Doubtful && multipliers.step(last.Solved)
		rewarded := last.Solved && !q.linear() && rewards.step()
		recentred := last.Solved && r.recentre()
		if !reshaped && !rewarded && !recentred {
			break
		}
		last = r.solve(ctx, q)
	}
	return last.Outcome
}

// solve optimises with the present terms, on whichever side of the region's corner the solution lies.
func (r *Relaxation) solve(ctx context.Context, q request) attempt {
	first := r.insist(ctx, q)
	if !r.misaimed(q, first) {
		return first
	}
	r.pastCorner = !r.pastCorner
	return r.insist(ctx, q)
}

// insist makes attempts until the solver has a solution, or a certificate confirms that there is none.
// The solver first stops as soon as it passes the limit, then goes on to the end, and at last takes
// more for rounding noise.
func (r *Relaxation) insist(ctx context.Context, q request) attempt {
	unconfirmed := func(a attempt) bool {
		return a.Status == qp.Exceeded && !a.Empty && !r.misaimed(q, a) && ctx.Err() == nil
	}
	last := r.attempt(ctx, q, false)
	if unconfirmed(last) {
		last = r.attempt(ctx, q, true)
	}
	for unconfirmed(last) && r.solver.Relent() {
		last = r.attempt(ctx, q, true)
	}
	return last
}

func (r *Relaxation) attempt(ctx context.Context, q request, patient bool) attempt {
	r.aim(q, patient)
	var result qp.Result
	switch {
	case q.greatestReturn:
		result = r.solver.MaximizeRow(ctx, &r.terms, r.ReturnRow)
	case q.objective != nil:
		result = r.solver.Maximize(ctx, &r.terms, q.objective)
	default:
		result = r.solver.Minimize(ctx, &r.terms)
	}
	return attempt{r.certify(result, q), result}
}

// aim gives the solver the region: its slope, or the part past its corner. Patient keeps the
// solver from stopping early at the limit.
func (r *Relaxation) aim(q request, patient bool) {
	row, region := &r.Rows[r.ReturnRow], q.region
	least, limit, reward := region.Corner, region.MostRisk/2, 0.0
	if region.Sloped() && (!r.pastCorner || math.IsInf(region.Corner, 1)) {
		least, reward = region.Least, r.reward(q)
		limit, _ = region.Support(1, reward)
	}
	if reward != r.terms.reward {
		r.terms.reward = reward
		r.refitAll()
	}
	constant := r.Origin.Risk/2 - reward*row.Fixed
	for count, i := range r.CountRow {
		if r.Perspective && i != subproblem.NoRow {
			constant += r.terms.multipliers[count] * (r.Rows[i].Fixed - r.Sides(r.Domain, i).Max)
		}
	}
	r.solver.SetConstant(constant)
	r.solver.SetLimit(limit, patient)
	r.solver.SetRowBounds(r.ReturnRow, least-row.Fixed, math.Inf(1), row.Size)
}

// misaimed reports whether an attempt shows the solution to be on the other side of the region's corner.
// Past the corner there may be no solution at all, which says nothing of the slope.
func (r *Relaxation) misaimed(q request, a attempt) bool {
	switch {
	case a.Empty || q.greatestReturn || !q.region.Sloped():
		return false
	case r.pastCorner:
		return r.solver.Multiplier(r.ReturnRow) > a.Weight*r.reward(q)
	}
	return a.Solved && r.Solution().Return() > q.region.Corner
}

// begin starts a certificate with the solver's multipliers, and those that its terms stand for.
func (r *Relaxation) begin(k *lagrange.Certificate, region model.Region, diagonal []float64, weight float64) {
	k.Begin(r.Program, r.Domain, region, diagonal, weight)
	for i := range r.Rows {
		k.Multipliers[i] = r.solver.Multiplier(i)
	}
	for count, row := range r.CountRow {
		if r.Perspective && row != subproblem.NoRow {
			k.Multipliers[row] = -weight * r.terms.multipliers[count]
		}
	}
	y := &k.Multipliers[r.ReturnRow]
	if *y < 0 || math.IsInf(region.Least, 0) {
		*y = 0
	}
	*y += weight * r.terms.reward
}

// certify returns what the solver's point and multipliers prove.
func (r *Relaxation) certify(result qp.Result, q request) Outcome {
	k, region := &r.certificate, q.region
	r.begin(k, region, r.Diagonal, result.Weight)
	k.Conic = r.nearCone(region)
	y := &k.Multipliers[r.ReturnRow]
	if q.greatestReturn && result.Linear {
		*y++
	}
	k.Evaluate(r.solver.X(), r.solver.Product(), nil)
	forCutoff := *y == 0 || !math.IsInf(region.Least, 0)
	if forCutoff && k.Slack < 0 && !region.Limited {
		// With no limit on the risk, only the rows can leave a domain empty.
		k.Weight = 0
		k.Evaluate(r.solver.X(), r.solver.Product(), nil)
	}
	r.solved = result.Status == qp.Solved
	if forCutoff && k.Slack < 0 {
		return r.emptyOutcome()
	}

	o := Outcome{Solved: r.solved && result.Linear == q.linear(), Bound: math.Inf(1), Slack: k.Slack, Certificate: k}
	switch {
	case region.Coupled():
	case !forCutoff:
		o.Bound, o.Slack = k.Slack / *y, math.Inf(1)
	case *y > 0 && q.greatestReturn:
		o.Bound = region.Least + k.Slack / *y + lagrange.SpareRounding*math.Abs(region.Least)
	case !q.linear() && k.Weight == 1:
		o.Bound = 2*k.Slack - region.MostRisk
	}
	o.Bound += lagrange.SpareRounding * math.Abs(o.Bound)
	o.Estimate = o.Bound
	return o
}
