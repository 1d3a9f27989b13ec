package testset

import (
	"context"
	"errors"
	"math/big"
	"slices"

	"github.com/intfolio/intfolio/solver/internal/model"
	"github.com/intfolio/intfolio/solver/internal/relax"
)

// Paper is the paper's DiscreteOptimum, from the incumbent p_e on. It returns nil once the
// record is closed.
func (e *Engine) Paper(ctx context.Context) error {
	m := e.Record.Model
	for box := m.Box(); !e.Record.Closed(); {
		e.Monitor.Begin(Bounds)
		var r *relax.Relaxation
		possible := true
		if e.NoFixing {
			r = e.withinRisk(ctx, box)
		} else {
			r = relax.New(ctx, m, box, m.Above(e.belowIncumbent()))
			possible = r.Fix(r.ContinuousOptimum(ctx)) && relax.LowerBounds(ctx, r)
			box = r.Domain.Box()
		}
		if ctx.Err() != nil {
			return ctx.Err()
		}
		r = r.Restrict(ctx)
		if e.closeIfBoundsDo(r, possible) {
			continue
		}
		if err := e.paperRound(ctx, r); err != nil {
			return err
		}
	}
	return nil
}

// withinRisk returns the relaxation of a box under the rules and the limit on risk, whatever the incumbent returns.
func (e *Engine) withinRisk(ctx context.Context, box model.Box) *relax.Relaxation {
	m := e.Record.Model
	return relax.New(ctx, m, box, model.Cutoff{Return: m.Limits().Return, Risk: e.Record.Cutoff().Risk})
}

// belowIncumbent returns the score above which the paper's bounds are taken. They keep the
// incumbent and the portfolios one step of return below it: the bounds printed in the
// worked example are those of the return 11,800,000, one step below its R_e.
func (e *Engine) belowIncumbent() *big.Rat {
	m, best := e.Record.Model, e.Record.Incumbent
	if best == nil || m.Goal != model.GreatestReturn {
		return e.Record.ToBeat()
	}
	step := new(big.Rat).Add(m.LeastReturn(best.Score), m.Interest())
	step.Sub(step, best.Score)
	return step.Sub(best.Score, step.Add(step, step))
}

// paperFibre returns the paper's first polytope around a region, or nil if the region holds nothing better.
func (e *Engine) paperFibre(ctx context.Context, r *relax.Relaxation) (*fibre, error) {
	m, box := e.Record.Model, r.Domain.Box()
	p, budget, err := paperPolytope(m, box, r.Domain.Assets)
	if err != nil {
		return nil, err
	}
	f := p.over(r)
	f.proved = []*big.Int{budget}
	if best := e.Record.Incumbent; best != nil {
		f.incumbent = pick(best.Lots, f.assets)
	}
	if e.NoFixing {
		if !e.raiseLowerBounds(ctx, f) {
			return nil, nil
		}
		box = model.Box{Lower: f.origin()}
	}
	e.Monitor.Trace(func() string { return describeBounds(m, f.assets, box) })
	e.Monitor.Begin(Cuts)
	if possible, err := f.enclose(ctx); err != nil || !possible {
		return nil, err
	}
	e.tracePolytope(f)
	return f, nil
}

// raiseLowerBounds is the paper's ComputeLowerBounds with no upper bounds. It leaves the fibre's region as it
// is, so that R_c stays that of the continuous optimum. It reports whether there may be a better portfolio.
func (e *Engine) raiseLowerBounds(ctx context.Context, f *fibre) bool {
	cutoff := e.Record.Model.Above(e.belowIncumbent())
	for j := range f.assets {
		column := make([]int64, len(f.assets))
		column[j] = 1
		least := f.least(ctx, column, cutoff)
		if least == nil {
			return false
		}
		f.lower[j] = max(f.lower[j], least.Int64())
	}
	return true
}

// paperRound builds a polytope and its test set, and searches it. It returns nil if that
// closes or improves the record.
func (e *Engine) paperRound(ctx context.Context, r *relax.Relaxation) error {
	f, err := e.paperFibre(ctx, r)
	if err != nil || e.closeIfBoundsDo(r, f != nil) {
		return err
	}
	// The paper's cuts are tangent to the whole quadric, and not just to its part within the bounds.
	whole, all := r.Domain.Box(), e.Record.Model.Box()
	for _, asset := range r.Domain.Assets {
		whole.Lower[asset], whole.Upper[asset] = all.Lower[asset], all.Upper[asset]
	}
	risk, err := e.newCutter(f, e.withinRisk(ctx, whole)).newPolytope(ctx, e.MaxCuts, e.Tolerance)
	if err != nil {
		return err
	}
	set, err := e.testSet(ctx, e.Program, f.polytope)
	if err != nil {
		return err
	}

	search := Search{MaxRisk: risk, Cuts: f.cuts(), Basis: len(set.vectors), listed: true}
	fictitious := search
	if err := e.paperSearch(ctx, f, set, &search); !errors.Is(err, ErrNodeLimit) {
		return err
	}
	if search.Improvement != nil {
		return nil
	}
	fictitious.Fictitious = true
	return e.searchFictitious(ctx, *f, set, &fictitious)
}

// searchFictitious searches again with the lower bounds moved halfway to the incumbent.
// That may find a better portfolio, but proves nothing.
func (e *Engine) searchFictitious(ctx context.Context, f fibre, set *testSet, search *Search) error {
	if e.Record.Incumbent == nil {
		return ErrNodeLimit
	}
	f.lower = slices.Clone(f.lower)
	for j, asset := range f.assets {
		f.lower[j] += max(0, e.Record.Incumbent.Lots[asset]-f.lower[j]) / 2
	}
	if err := f.findStart(); err != nil {
		return err
	}
	e.Monitor.Trace(func() string { return "fictitious bounds: b′ = " + tuple(f.lower) })
	e.tracePolytope(&f)
	switch err := e.paperSearch(ctx, &f, set, search); {
	case err != nil && !errors.Is(err, ErrNodeLimit):
		return err
	case search.Improvement == nil:
		return ErrNodeLimit
	}
	return nil
}

// paperSearch searches a fibre that holds every better portfolio, unless its bounds are
// fictitious, and closes the record if it gets to the end.
func (e *Engine) paperSearch(ctx context.Context, f *fibre, set *testSet, search *Search) error {
	err := e.treeSearch(ctx, f, set, e.MaxNodes, search)
	if err == nil && !search.Fictitious {
		e.Monitor.Closed(true)
		e.Record.Close()
	}
	e.Monitor.Trace(func() string { return describeSearch(search, err) })
	e.Monitor.Searched(*search)
	return err
}
