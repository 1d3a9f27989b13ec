package relax

import (
	"context"
	"slices"

	"github.com/intfolio/intfolio/solver/internal/domain"
	"github.com/intfolio/intfolio/solver/internal/model"
	"github.com/intfolio/intfolio/solver/internal/qp"
	"github.com/intfolio/intfolio/solver/internal/subproblem"
)

// A Plan is what a relaxation is made from, besides its domain. Each slice has an entry for
// every asset of the model, or is nil.
type Plan struct {
	// Diagonal is D, which must hold on the assets that the domain leaves open. Without it, the relaxation is plain.
	Diagonal []float64
	// Singular means that Q − D may be too near singular to factor.
	Singular bool
	// Interpolated marks the assets whose envelope joins each lot to the next by a line, so that
	// the solver sees what it costs to round them.
	Interpolated []bool
	// Multipliers shape the envelopes. They are in units of half the risk.
	Multipliers model.Features
	// Start is a guess at the solution, in lots, where Free marks the assets that no bound or knot
	// holds. Without Free, those are the ones that have moved and are not interpolated.
	Start []float64
	Free  []bool

	// unbiased keeps a negative D out of the solver, which must then move its proximal centre to the end.
	unbiased bool
}

// A layout is the part of a relaxation that never changes, and that its copies share.
type layout struct {
	*subproblem.Program
	// Diagonal and Interpolated are the plan's, with an entry for each column.
	Diagonal     []float64
	Interpolated []bool
	// Perspective means that some entry of D is positive.
	Perspective bool

	// proximal is curvature that the solver adds to each column around a centre, where it would have
	// too little. It is nil if none needs any.
	proximal           []float64
	singular, unbiased bool
	// conic means that D is zero and the risk nowhere negative, as a conic certificate needs.
	conic bool
}

// New returns a relaxation of a model over a box, which it keeps.
func New(ctx context.Context, m *model.Model, box model.Box, cutoff model.Cutoff) *Relaxation {
	r := build(ctx, domain.New(m, box), cutoff, Plan{})
	if !r.Separable() || r.Domain.Empty() {
		return r
	}
	return r.Rebuild(ctx, r.separablePlan(ctx))
}

// Rebuild returns a new relaxation of the same domain, by some plan. It has no column for the assets
// that the domain has come to fix, and no general disjunction.
func (r *Relaxation) Rebuild(ctx context.Context, p Plan) *Relaxation {
	d := domain.New(r.Model, r.Domain.Box())
	if r.Domain.Empty() {
		d.Close()
	}
	rebuilt := build(ctx, d, r.cutoff, p)
	rebuilt.pastCorner, rebuilt.coneReward, rebuilt.Observer = r.pastCorner, r.coneReward, r.Observer
	return rebuilt
}

// Restrict is Rebuild by the plan of r itself.
func (r *Relaxation) Restrict(ctx context.Context) *Relaxation { return r.Rebuild(ctx, r.Plan()) }

// Within is like Rebuild, but keeps only what is also in another box. It has the model's own limits
// for a cutoff, and no observer.
func (r *Relaxation) Within(ctx context.Context, box model.Box, p Plan) *Relaxation {
	both := r.Domain.Box()
	for i := range both.Lower {
		both.Lower[i], both.Upper[i] = max(both.Lower[i], box.Lower[i]), min(both.Upper[i], box.Upper[i])
	}
	return build(ctx, domain.New(r.Model, both), r.Model.Limits(), p)
}

// PlainPlan is like Plan, but for a plain relaxation where that can be afforded.
func (r *Relaxation) PlainPlan() Plan {
	p, d := r.Plan(), r.Domain
	if r.Separable() {
		return p
	}
	for v, asset := range d.Assets {
		if r.solved && r.Interpolated[v] && moving(d, v, p.Start[asset]) {
			p.Free[asset] = true
		}
	}
	p.Diagonal, p.Interpolated = nil, nil
	return p
}

// Plan returns the plan of r itself, starting from its last solution.
func (r *Relaxation) Plan() Plan {
	n, assets := len(r.Model.Lots), r.Domain.Assets
	p := Plan{Diagonal: make([]float64, n), Singular: r.singular, Interpolated: make([]bool, n), Multipliers: r.terms.multipliers}
	for v, asset := range assets {
		p.Diagonal[asset], p.Interpolated[asset] = r.Diagonal[v], r.Interpolated[v]
	}
	if !r.Perspective {
		p.Diagonal = nil
	}
	if r.solved {
		p.Start, p.Free = r.Solution().Point(), make([]bool, n)
		for _, v := range r.solver.Free() {
			p.Free[assets[v]] = true
		}
	}
	return p
}

// Moving returns the number of a domain's assets that the plan starts strictly inside a piece.
func (p *Plan) Moving(d *domain.Domain) (count int) {
	for v, asset := range d.Assets {
		if p.Start != nil && moving(d, v, p.Start[asset]) {
			count++
		}
	}
	return count
}

func inside(d *domain.Domain, v int, lots float64) bool {
	return float64(d.Lower[v]) < lots && lots < float64(d.Upper[v])
}

func moving(d *domain.Domain, v int, lots float64) bool {
	return inside(d, v, lots) && lots != 0 && lots != d.Lots[v].Held
}

func build(ctx context.Context, d *domain.Domain, cutoff model.Cutoff, p Plan) *Relaxation {
	l, ridge := newLayout(d, p)
	r := &Relaxation{Domain: d, layout: l, cutoff: cutoff, terms: newTerms(l, d, p.Multipliers), solver: *qp.New(l.Q, ridge, l.Piecewise)}
	for _, row := range l.Rows[l.Piecewise:] {
		r.solver.AddRow(row.PerWeight)
	}
	for _, row := range l.RowOf {
		r.boundRow(row)
	}
	r.start(ctx, p)
	return r
}

// newLayout also returns what the solver must add to the diagonal of Q.
func newLayout(d *domain.Domain, p Plan) (l *layout, ridge []float64) {
	form, n := d.Model.Form, len(d.Assets)
	diagonal := model.Diagonal{Entries: p.Diagonal, Singular: p.Singular}
	var conic bool
	if p.Diagonal == nil {
		diagonal, conic = plainDiagonal(d)
	}
	l = &layout{Program: subproblem.New(d, p.Start), Diagonal: make([]float64, n), Interpolated: make([]bool, n), singular: diagonal.Singular, unbiased: p.unbiased}
	crowded := l.HasCardinality() && float64(p.Moving(d)) > crowding*float64(slices.Min(d.Model.Caps[:]))
	l.conic = conic && (!crowded || n <= mostConicCrowded)
	proximal, ridge := make([]float64, n), make([]float64, n)
	for v, asset := range d.Assets {
		if diagonal.Entries != nil {
			l.Diagonal[v] = diagonal.Entries[asset]
		}
		if variance := form.At(asset, asset); variance == 0 {
			proximal[v] = model.LeastRidge * form.Scale[asset]
		} else if l.singular {
			proximal[v] = model.LeastRidge * variance
		}
		ridge[v] = proximal[v] + max(0, -l.Diagonal[v])
		l.Interpolated[v] = p.Interpolated != nil && p.Interpolated[asset]
	}
	if p.unbiased {
		proximal = ridge
	}
	if slices.ContainsFunc(proximal, positive) {
		l.proximal = proximal
	}
	l.Perspective = slices.ContainsFunc(l.Diagonal, positive)
	return l, ridge
}

func positive(x float64) bool { return x > 0 }

// plainDiagonal returns the D of a plain relaxation, and whether it allows a conic certificate. A singular
// covariance may yet do so on the few assets that are open or away from the centre of the risk.
func plainDiagonal(d *domain.Domain) (diagonal model.Diagonal, conic bool) {
	m := d.Model
	if !m.TradeOff.Curved || !m.Form.NeedsRidge() {
		return m.Form.Plain, m.TradeOff.Curved
	}
	var used []int
	box := d.Box()
	for i := range m.Lots {
		if _, open := slices.BinarySearch(d.Assets, i); open || m.Lots[i].Offset(box.Lower[i]) != 0 {
			used = append(used, i)
		}
	}
	if len(used) <= model.FewAssets && m.Form.SafelyDefiniteOn(used) {
		return model.Diagonal{}, true
	}
	return m.Form.Plain, false
}

// start starts the solver from the plan's guess.
func (r *Relaxation) start(ctx context.Context, p Plan) {
	d := r.Domain
	var free []int
	var x []float64
	if p.Start != nil {
		x = make([]float64, len(d.Assets))
		for v, asset := range d.Assets {
			c, lots := &r.Columns[v], p.Start[asset]
			x[v] = (lots - float64(c.Origin)) * c.Weight
			if p.Free != nil && p.Free[asset] && inside(d, v, lots) || p.Free == nil && !r.Interpolated[v] && moving(d, v, lots) {
				free = append(free, v)
			}
		}
	}
	r.aim(request{region: d.Region(r.cutoff)}, false)
	r.solver.Start(ctx, &r.terms, free, x)
}
