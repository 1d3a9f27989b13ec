package testset

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"github.com/intfolio/intfolio/solver/internal/branchrule"
	"github.com/intfolio/intfolio/solver/internal/domain"
	"github.com/intfolio/intfolio/solver/internal/model"
	"github.com/intfolio/intfolio/solver/internal/relax"
)

// Tuned is the test-set method made fast. It asks for strictly more than the incumbent, tightens
// the bounds to a fixed point, and divides what is left: by its disjunctions, and then by the
// assets that a small matrix has no room for. A part that is affordable is never divided again.
// Its bounds close it, or else its test set. Tuned returns nil once the record is closed.
func (e *Engine) Tuned(ctx context.Context) error {
	if e.Record.Closed() {
		e.Monitor.Closed(false)
		return nil
	}
	if err := e.tooManyCalls(); err != nil {
		return err
	}
	e.Monitor.Begin(Bounds)
	m := e.Record.Model
	r := relax.New(ctx, m, m.Box(), e.Record.Cutoff())
	possible := r.Fix(r.ContinuousOptimum(ctx))
	if err := e.tooWide(r, false); possible && err != nil {
		return err
	}
	if possible && r.Domain.Open() <= mostTightened {
		r = r.Restrict(ctx)
		possible = relax.Tighten(ctx, r, mostSweeps)
	}
	r = r.Restrict(ctx)
	if e.closeIfBoundsDo(r, possible) {
		return nil
	}
	e.Monitor.Trace(func() string { return describeBounds(m, r.Domain.Assets, r.Domain.Box()) })
	r.ContinuousOptimum(ctx).Prove(e.Record)
	if err := e.tooWide(r, true); err != nil {
		return err
	}
	d := &divider{Engine: e, columns: mostColumns, cutoff: e.Record.Cutoff(), aimed: e.Record.Incumbent}
	if e.Frugal {
		d.columns = frugalColumns
	}
	if err := d.divide(ctx, r, nil); err != nil {
		return err
	}
	e.Record.Close()
	return nil
}

// A divider is the state of one call to Tuned.
type divider struct {
	*Engine
	// columns is the most that a new plan may have. It falls when 4ti2 overruns its allowance.
	columns int
	// cutoff is the record's, as of the incumbent in aimed.
	cutoff model.Cutoff
	aimed  *model.Portfolio
	// regions and nodes count the work so far.
	regions, nodes int64
}

// divide closes a region, which it narrows on the way. P is the plan of a region around it, or nil.
func (d *divider) divide(ctx context.Context, r *relax.Relaxation, p *plan) error {
	for {
		if err := cmp.Or(ctx.Err(), d.tooLong()); err != nil {
			return err
		}
		d.regions++
		if d.aimed != d.Record.Incumbent {
			d.aimed, d.cutoff = d.Record.Incumbent, d.Record.Cutoff()
		}
		if r.Cutoff() != d.cutoff {
			r = r.Under(d.cutoff)
		}
		outcome := r.LeastRisk(ctx, d.cutoff)
		if d.closedByBounds(r, r.Fix(outcome)) {
			return nil
		}
		// A tie in risk is too fine for a certificate.
		if r.Domain.RiskIsFixed() && d.Record.Outdone(r.Solution().Round(nil)) {
			d.Monitor.Closed(false)
			return nil
		}
		if len(r.Domain.Assets)-r.Domain.Open() >= max(r.Domain.Open(), leastDropped) {
			r = r.Restrict(ctx)
			continue
		}
		var branch domain.Branch
		if outcome.Solved {
			branch, _ = branchrule.Choose(r, outcome.Certificate)
		}
		switch {
		case p != nil && p.covers(r):
			if closed, err := d.close(ctx, r, p); closed || err != nil {
				return err
			}
			if branch.Structural {
				p = nil // The rows of the parts will fit them better.
			} else if next := d.fallback(ctx, r, p); next != nil {
				p = next
				continue
			} else {
				branch, _ = branchrule.Bisect(r)
			}
		case p == nil && (!branch.Structural || r.Domain.Open() <= d.columns):
			return d.plan(ctx, r)
		case branch.Structural:
		case outcome.Solved:
			branch = p.branch(r)
		default:
			branch, _ = branchrule.Bisect(r)
		}
		part := r.Clone()
		part.Domain.Narrow(branch.Part(branch.Up))
		if err := d.divide(ctx, part, p); err != nil {
			return err
		}
		r.Domain.Narrow(branch.Part(!branch.Up))
	}
}

// plan closes a region under a plan of its own. The region has few free assets, or its solution
// obeys the disjunctions.
func (d *divider) plan(ctx context.Context, r *relax.Relaxation) error {
	r = r.Restrict(ctx)
	possible := r.Domain.Open() > mostTightened || relax.Tighten(ctx, r, 1)
	if possible {
		r = r.Restrict(ctx)
	}
	if d.closedByBounds(r, possible) {
		return nil
	}
	p := d.newPlan(ctx, r, widest(ctx, r, d.columns))
	err := d.divide(ctx, r, p)
	for ; p != nil; p = p.next {
		if p.set != nil {
			d.Monitor.Trace(func() string { return describeSearch(&p.search, err) })
			d.Monitor.Searched(p.search)
		}
	}
	return err
}

// close closes a region that a plan covers, by the paper's bounds or by a tree search. It reports
// false, with no error, if the region is not affordable.
func (d *divider) close(ctx context.Context, r *relax.Relaxation, p *plan) (closed bool, err error) {
	if d.closedByBounds(r, relax.Tighten(ctx, r, 1)) {
		return true, nil
	}
	f := p.over(r)
	switch possible, err := f.enclose(ctx); {
	case d.closedByBounds(r, possible):
		return true, nil
	case err != nil || p.overrun || d.points(ctx, f) > mostPoints:
		return false, nil
	}
	defer d.Monitor.Begin(Bounds)
	if p.set == nil {
		if err := d.compute(ctx, f, p); p.set == nil {
			return false, err
		}
	}
	before := p.search.Nodes
	d.tracePolytope(f)
	err = d.treeSearch(ctx, f, p.set, min(d.MaxNodes, mostNodes), &p.search)
	d.nodes += p.search.Nodes - before
	switch {
	case err == nil:
		d.Monitor.Closed(true)
		return true, nil
	case errors.Is(err, ErrMemoryLimit) || errors.Is(err, ErrNodeLimit) && (d.MaxNodes > mostNodes || d.aimed != d.Record.Incumbent):
		return false, nil
	}
	return false, err
}

// compute gives a plan its test set, unless 4ti2 overruns its allowance. F is the first fibre to need it.
func (d *divider) compute(ctx context.Context, f *fibre, p *plan) (err error) {
	d.Monitor.Begin(Cuts)
	_, risk := d.newCutter(f, f.region).maxRisk(ctx)
	p.set, err = d.modestTestSet(ctx, p.polytope)
	switch {
	case err == nil:
		p.search = Search{MaxRisk: risk, Cuts: p.cuts(), Basis: len(p.set.vectors)}
	case errors.Is(err, ErrUnaffordable) && !d.Frugal && (len(p.assets) > 1 || p.cuts() > 0):
		d.Monitor.Trace(func() string { return fmt.Sprintf("dividing further: %v", err) })
		if p.cuts() > 0 {
			p.rows = p.rows[:firstCut]
		} else {
			p.overrun, d.columns = true, min(d.columns, max(leastColumns, len(p.assets)-1))
		}
		return nil
	}
	return err
}
