package heuristic

import (
	"cmp"
	"context"
	"slices"

	"github.com/intfolio/intfolio/solver/internal/model"
	"github.com/intfolio/intfolio/solver/internal/parallel"
	"github.com/intfolio/intfolio/solver/internal/relax"
)

// A supportSearch searches over the set of assets that are held, or traded. Swappers propose sets in
// fractional shares. The relaxation of each set then applies every rule, and a dive rounds its solution.
type supportSearch struct {
	// sweeps is the length of the next annealing.
	sweeps int
	// best is where the last annealings ended, for as long as there is no portfolio to start from.
	best []float64
}

// applies reports whether there is a set to choose, and whether it is small enough for least squares.
func (*supportSearch) applies(h *host) bool {
	return h.record.Model.Disjunctive && supportSize(h) <= mostFree && (h.Root.HasCardinality() || !h.Tuning)
}

// supportSize returns about the number of assets in a set.
func supportSize(h *host) int {
	m := h.record.Model
	members := min(m.Caps[model.Position], m.Caps[model.Trade], len(m.Lots))
	if p := h.record.Incumbent; p != nil && members > mostFree {
		members = 0
		for i, lots := range p.Lots {
			if piece := m.Lots[i].PieceAt(lots); piece.From < piece.To {
				members++
			}
		}
	}
	return members
}

func (*supportSearch) firstEffort(h *host) int64 {
	members := int64(supportSize(h))
	return leastChains * firstSweeps * members * members * int64(len(h.record.Model.Lots)) / workPerEffort
}

func (*supportSearch) wait(h *host) float64 {
	if !h.Root.HasCardinality() {
		return max(idleWait, h.waitByGap())
	}
	return h.waitByGap()
}

func (s *supportSearch) run(ctx context.Context, h *host) report {
	a, lots := s.start(ctx, h)
	l := newLandscape(h.record.Model, a, lots)
	s.sweeps = max(s.sweeps, firstSweeps)
	chains := h.chains(s.sweeps / mostSweeps)
	results := make([]found, len(chains))
	// Only the first chain goes on from the incumbent. If another comes to it afresh, that says much more.
	parallel.Each(h.Threads, chains, func(c *chain) {
		at, from := slices.Index(chains, c), lots
		if at > 0 {
			from = atRest(l.model)
		}
		results[at] = c.swap(ctx, l, from, min(s.sweeps, mostSweeps))
	})
	chains[0].returned = false
	s.best = slices.MinFunc(results, func(a, b found) int { return cmp.Compare(a.energy, b.energy) }).lots
	s.sweeps = min(int(sweepGrowth*float64(s.sweeps)), mostChains*mostSweeps)
	return h.gather(chains)
}

// start returns the aim and the lots of the incumbent's continuous optimum on its own pieces. With no
// incumbent, it asks for the least risk, from where the last annealings ended or from every asset at rest.
func (s *supportSearch) start(ctx context.Context, h *host) (aim, []float64) {
	m, incumbent := h.record.Model, h.record.Incumbent
	if incumbent != nil {
		r := relax.New(ctx, m, samePieces(m, incumbent), m.Limits())
		if o := r.ContinuousOptimum(ctx); o.Solved {
			solution := r.Solution()
			return aimAt(m, solution.Return(), solution.Risk(), multipliersOf(o.Certificate)), solution.Point()
		}
		return leastRiskAim(m, model.Features{}), model.Floats(incumbent.Lots)
	}
	a := leastRiskAim(m, h.rootMultipliers(ctx))
	if s.best != nil {
		return a, s.best
	}
	return a, atRest(m)
}

// atRest returns what is held, or nothing if only the number of assets is limited.
func atRest(m *model.Model) []float64 {
	lots := make([]float64, len(m.Lots))
	for i := range lots {
		if m.Caps[model.Trade] < len(lots) || m.Caps[model.Position] >= len(lots) {
			lots[i] = m.Lots[i].Held
		}
	}
	return lots
}

// swap anneals from some lots, and offers the chain's record what the best set rounds to.
func (c *chain) swap(ctx context.Context, l *landscape, lots []float64, sweeps int) found {
	s := swapper{random: c.random}
	s.start(ctx, l, lots)
	best := s.anneal(ctx, sweeps, logUniform(c.random, leastHeat, mostHeat))
	c.effort = s.work / workPerEffort
	if best.states == nil {
		return best
	}
	box := l.box(best.states)
	c.returned = c.record.Incumbent != nil && box.Holds(c.record.Incumbent.Lots)
	if c.returned {
		return best
	}
	// The record's bound will hold of this set only, and is not used.
	boundAndRound(ctx, relax.New(ctx, l.model, box, l.model.Limits()), &c.record)
	c.effort += setUpEffort
	return best
}
