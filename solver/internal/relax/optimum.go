package relax

import (
	"context"
	"math"

	"github.com/intfolio/intfolio/solver/internal/model"
	"github.com/intfolio/intfolio/solver/internal/qp"
)

// spareRounding covers the few operations that turn a certificate into a bound.
const spareRounding = 16 * model.Epsilon

// An Outcome is what one solve proved.
type Outcome struct {
	// Empty means that no portfolio in the box reaches the cutoff. Otherwise Solved says
	// whether there is a solution to look at.
	Empty, Solved bool
	// Bound is at least the greatest value of what was asked for. It may be infinite.
	Bound float64

	// Every portfolio that reaches the cutoff has Σ|reduced|·distance ≤ slack, as in qp.Certificate.
	certificate qp.Certificate
	slack       float64
}

var emptyOutcome = Outcome{Empty: true, Bound: math.Inf(-1)}

// ready fits the envelopes if need be, and reports whether there is anything to solve.
func (r *Relaxation) ready() bool {
	if r.misfit && !r.empty {
		r.fitEnvelopes()
	}
	return !r.empty
}

func outcomeOf(c qp.Certificate) Outcome {
	if c.Status == qp.Empty {
		return emptyOutcome
	}
	o := Outcome{Solved: c.Status == qp.Solved, Bound: c.Bound, certificate: c, slack: c.Slack}
	if c.Linear {
		o.slack = math.Inf(1)
	}
	return o
}

// LeastVariance finds the fractional portfolio of least variance. Its Bound is on minus
// the variance. It is the quickest way to learn whether the set is empty.
func (r *Relaxation) LeastVariance(ctx context.Context) Outcome {
	if !r.ready() {
		return emptyOutcome
	}
	o := outcomeOf(r.solver.Minimize(ctx))
	o.Bound *= 2
	return o
}

// GreatestReturn finds the fractional portfolio of greatest net return. Its Bound is a
// share of the budget.
func (r *Relaxation) GreatestReturn(ctx context.Context) Outcome {
	if !r.ready() {
		return emptyOutcome
	}
	o := outcomeOf(r.solver.Maximize(ctx, r.solver.Row(returnRow)))
	if o.Empty || !o.certificate.Linear {
		return o
	}
	o.Bound = r.padded(o.Bound, r.fixedGain, r.size)
	if o.Bound < r.cutoff.Return-spareRounding*math.Abs(r.cutoff.Return) {
		return emptyOutcome
	}
	o.slack = o.Bound - r.cutoff.Return + spareRounding*math.Abs(r.cutoff.Return)
	return o
}

// padded returns at least bound + constant, where the terms of the constant sum to size in magnitude.
func (r *Relaxation) padded(bound, constant, size float64) float64 {
	terms := float64(len(r.columns) + r.fixed.rounding.Terms)
	return bound + constant + (spareRounding+terms*model.Epsilon)*size + spareRounding*math.Abs(bound)
}

// ContinuousOptimum optimises the model's own objective. Model.ScoreOf converts its Bound.
func (r *Relaxation) ContinuousOptimum(ctx context.Context) Outcome {
	if r.model.LeastVariance {
		return r.LeastVariance(ctx)
	}
	return r.GreatestReturn(ctx)
}

// Maximize maximises Σ perLot[v]·lots over the asset variables. The fixed assets add nothing.
func (r *Relaxation) Maximize(ctx context.Context, perLot []float64) Outcome {
	if !r.ready() {
		return emptyOutcome
	}
	r.linear = r.zeroed(r.linear)
	var scale, constant, size float64
	for v, coefficient := range perLot {
		term := coefficient * float64(r.origin(v))
		constant, size = constant+term, size+math.Abs(term)
	}
	for j, column := range r.columns {
		r.linear[j] = perLot[column.variable] / r.lot(column.variable).Weight
		scale = max(scale, math.Abs(r.linear[j]))
	}
	for j := range r.linear {
		r.linear[j] /= max(scale, math.SmallestNonzeroFloat64)
	}
	o := outcomeOf(r.solver.Maximize(ctx, r.linear))
	if !o.Empty && !math.IsInf(o.Bound, 0) {
		o.Bound = r.padded(o.Bound*scale, constant, size)
	}
	return o
}

// Prove notes in a record the bound of a ContinuousOptimum, taken over every portfolio that
// would be an improvement.
func Prove(record *model.Record, optimum Outcome) {
	if optimum.Empty {
		record.Close()
	} else if !math.IsInf(optimum.Bound, 0) {
		record.Prove(record.Model.ScoreOf(optimum.Bound))
	}
}
