package relax

import (
	"context"
	"math"
	"slices"

	"github.com/intfolio/intfolio/solver/internal/symmetric"
)

// Where a factor model is to follow some target weights, nearly every asset is free at the optimum, so the
// solver's factors would be as large as a dense matrix. The Lagrangian dual is then maximised first. The
// solver starts from there, and if many assets move they are interpolated, which leaves few columns free.

// Separable reports whether a relaxation is solved in that way. It takes a goal whose reward is one finite number, and a
// factor model in which each of many open assets has some specific risk.
func (r *Relaxation) Separable() bool {
	m := r.Model
	_, factored := r.Q.(*symmetric.Factored)
	minimises := !m.TradeOff.Curved && !math.IsInf(m.TradeOff.Reward, 1)
	return factored && minimises && r.Domain.Open() > mostSmooth &&
		!slices.ContainsFunc(r.Domain.Assets, func(i int) bool { return !m.Form.HasSpecificRisk(i) && !m.Form.Riskless(i) })
}

// TooManyMove reports whether a plan for a Separable relaxation has so many assets moving that all should be
// interpolated. Even then, about as many columns are free as there are factors.
func (r *Relaxation) TooManyMove(p *Plan) bool {
	return r.Separable() && p.Moving(r.Domain) > mostSmooth+smoothPerFactor*(r.Model.Form.Factors.Count-1)
}

// separablePlan takes the specific variances as the diagonal, and starts from the dual's maximum.
func (r *Relaxation) separablePlan(ctx context.Context) Plan {
	p := Plan{Diagonal: r.Model.Form.Factors.Specific, Singular: true}
	p.Start, _ = r.separableOptimum(ctx)
	p.Interpolated, p.Multipliers = slices.Repeat([]bool{r.TooManyMove(&p)}, len(p.Start)), r.certificate.PerFeature
	return p
}

// separableOptimum returns about the best lots. For a fractional model it reports whether they are exactly
// that. It leaves a certificate that is only a guide.
func (r *Relaxation) separableOptimum(ctx context.Context) (lots []float64, solved bool) {
	form, d := r.Model.Form, r.Domain
	diagonal := make([]float64, len(d.Assets))
	for v, asset := range d.Assets {
		diagonal[v] = max(form.Factors.Specific[asset], risklessCurvature*form.Scale[asset])
	}
	x, solved := r.certificate.MaximiseDual(ctx, r.Program, d, d.Region(r.cutoff), diagonal)
	lots = r.Solution().Point()
	for v, asset := range d.Assets {
		c := &r.Columns[v]
		lots[asset] = float64(c.Origin) + math.Round(x[v]/c.Weight)
	}
	return lots, solved
}
