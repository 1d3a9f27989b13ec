package relax

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/intfolio/intfolio/solver/internal/lagrange"
	"github.com/intfolio/intfolio/solver/internal/model"
	"github.com/intfolio/intfolio/solver/internal/subproblem"
)

// An Outcome is what one solve proved.
type Outcome struct {
	// Empty means that no portfolio in the box reaches the cutoff. Otherwise Solved says
	// whether there is a solution to look at.
	Empty, Solved bool
	// Bound is at least the greatest value of what was asked for. It may be infinite.
	Bound float64
	// Estimate is Bound or, for a curved trade-off, which has none, the score of the solution.
	Estimate float64
	// Slack is the certificate's, or infinite if that does not stand for the cutoff. After LeastRisk it is
	// half the distance from the least risk to the most that the cutoff allows.
	Slack float64
	// Certificate is a part of the relaxation, whose next solve overwrites it.
	Certificate *lagrange.Certificate
}

func (r *Relaxation) emptyOutcome() Outcome {
	return Outcome{Empty: true, Bound: math.Inf(-1), Estimate: math.Inf(-1), Certificate: &r.certificate}
}

// Prove notes in a record the bound of a ContinuousOptimum, taken over every portfolio that
// would be an improvement.
func (o Outcome) Prove(record *model.Record) {
	if o.Empty {
		record.Close()
	} else if !math.IsInf(o.Bound, 0) {
		record.Prove(record.Model.ScoreOf(o.Bound))
	}
}

// LeastRisk finds the fractional portfolio that is farthest within a cutoff's risk. Its Bound is on minus the
// risk. It is the quickest way to learn whether the domain is empty, and is what a search does at each node.
func (r *Relaxation) LeastRisk(ctx context.Context, cutoff model.Cutoff) Outcome {
	return r.optimise(ctx, request{region: r.Domain.Region(cutoff)})
}

// Converge is LeastRisk under the relaxation's own cutoff, with the multipliers and the proximal centre taken
// as far as they go.
func (r *Relaxation) Converge(ctx context.Context) Outcome { return r.converge(ctx, r.cutoff) }

func (r *Relaxation) converge(ctx context.Context, cutoff model.Cutoff) Outcome {
	return r.optimise(ctx, request{region: r.Domain.Region(cutoff), thorough: true})
}

// greatestReturn finds the fractional portfolio of greatest return. Its Bound is on model.ReturnRow.
func (r *Relaxation) greatestReturn(ctx context.Context, cutoff model.Cutoff) Outcome {
	return r.optimise(ctx, request{region: r.Domain.Region(cutoff), greatestReturn: true, thorough: true})
}

// ContinuousOptimum optimises the model's own objective. Model.ScoreOf converts its Bound. Where the trade-off is
// curved and the cutoff has a level of it to reach, it is Converge.
func (r *Relaxation) ContinuousOptimum(ctx context.Context) Outcome { return r.optimum(ctx, r.cutoff) }

func (r *Relaxation) optimum(ctx context.Context, cutoff model.Cutoff) Outcome {
	switch tradeOff := r.Model.TradeOff; {
	case math.IsInf(tradeOff.Reward, 1):
		return r.greatestReturn(ctx, cutoff)
	case tradeOff.Reward > 0:
		return r.greatestUtility(ctx, cutoff)
	case tradeOff.Curved && !cutoff.Coupled():
		return r.greatestRatio(ctx, cutoff)
	}
	return r.converge(ctx, cutoff)
}

// greatestUtility minimises risk/2 − reward·return. If that passes the risk limit, the optimum is instead the
// greatest return within that limit.
func (r *Relaxation) greatestUtility(ctx context.Context, stated model.Cutoff) Outcome {
	cutoff := stated
	if !stated.Coupled() {
		cutoff = r.Model.LowestUtility() // This gives the region its slope.
	}
	cutoff.Risk, r.pastCorner = math.Inf(1), false
	o := r.converge(ctx, cutoff)
	if o.Solved && r.Solution().Risk() > stated.Risk {
		cutoff.Risk, r.pastCorner = stated.Risk, true
		o = r.greatestReturn(ctx, cutoff)
	}
	if k := o.Certificate; !o.Empty {
		o.Bound = k.Region.MostUtility(k.Weight, k.Multipliers[r.ReturnRow], k.Slack)
		o.Estimate = o.Bound
	}
	if !stated.Coupled() {
		o.Slack = math.Inf(1)
	}
	return o
}

// Maximize maximises Σ perLot[v]·lots over the asset variables. The fixed assets add nothing.
func (r *Relaxation) Maximize(ctx context.Context, perLot []float64) Outcome {
	objective := make([]float64, len(perLot))
	var constant, size float64
	for v, coefficient := range perLot {
		term := coefficient * float64(r.Columns[v].Origin)
		constant, size, objective[v] = constant+term, size+math.Abs(term), coefficient/r.Columns[v].Weight
	}
	scale := max(floats.Norm(objective, math.Inf(1)), math.SmallestNonzeroFloat32)
	floats.Scale(1/scale, objective)
	o := r.optimise(ctx, request{region: r.Domain.Region(r.cutoff), objective: objective})
	if o.Empty {
		return o
	}
	r.certificate.Evaluate(r.solver.X(), r.solver.Product(), objective)
	o.Bound, o.Slack = r.certificate.Slack*scale, math.Inf(1)
	o.Bound += constant + float64(len(perLot)+subproblem.SpareTerms)*model.Epsilon*size + lagrange.SpareRounding*math.Abs(o.Bound)
	o.Estimate = o.Bound
	return o
}
