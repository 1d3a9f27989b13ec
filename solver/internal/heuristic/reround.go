package heuristic

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/intfolio/intfolio/solver/internal/model"
	"github.com/intfolio/intfolio/solver/internal/parallel"
)

// rerounding rounds many assets afresh, by a beam search on a gaussian. Where hundreds of them are each a
// fraction of a lot from their best, the good portfolios differ in many at once, which no small box holds.
type rerounding struct {
	// width is that of the next beam.
	width int
	// failures counts the runs since the last that improved the incumbent.
	failures int
}

func lotRisk(m *model.Model, i int) float64 {
	return m.Form.At(i, i) * m.Lots[i].Weight * m.Lots[i].Weight
}

// applies reports whether much of the incumbent's risk is that of rounding many assets.
func (*rerounding) applies(h *host) bool {
	p := h.record.Incumbent
	if p == nil {
		return false
	}
	risk, assets := roundingRisk(h.record.Model, p.Lots)
	return assets >= leastRerounded && risk > leastRounding*model.Float(p.Account.Risk)
}

// roundingRisk returns about the risk that comes of rounding the assets that some lots have on a range.
func roundingRisk(m *model.Model, lots []int64) (risk float64, assets int) {
	for i, count := range lots {
		if piece := m.Lots[i].PieceAt(count); count != 0 && piece.From < piece.To {
			risk, assets = risk+lotRisk(m, i)/12, assets+1
		}
	}
	return risk, assets
}

func (*rerounding) wait(h *host) float64 { return h.waitByGap() }

func (*rerounding) firstEffort(h *host) int64 {
	return leastChains * beamEffort(min(len(movable(h.record.Model, h.record.Incumbent.Lots)), mostRerounded), firstWidth)
}

// beamEffort is that of fitting a gaussian to so many assets, and of a beam search on it.
func beamEffort(assets, width int) int64 {
	n := int64(assets)
	return n * n * (fitRounds*n/3 + int64(width)) / workPerEffort
}

func (r *rerounding) run(ctx context.Context, h *host) report {
	var perFeature model.Features
	if h.record.Model.Rows[model.BudgetRow].Factors != (model.Features{}) {
		perFeature = h.rootMultipliers(ctx)
	}
	r.width = max(r.width, firstWidth)
	before, chains, ambition := h.record.Incumbent, h.chains(r.width/mostWidth), math.Pow(ambitionSpread, -float64(r.failures%4))
	parallel.Each(h.Threads, chains, func(c *chain) { c.reround(ctx, perFeature, min(r.width, mostWidth), ambition) })
	r.width = min(widthGrowth*r.width, mostChains*mostWidth)
	done := h.gather(chains)
	r.failures++
	if h.record.Incumbent != before {
		r.failures = 0
	}
	return done
}

// reround makes one beam search. Nothing tells how much more return a risk limit has room for, so for that
// goal it asks for up to the part ambition of the way from the incumbent to the bound.
func (c *chain) reround(ctx context.Context, perFeature model.Features, width int, ambition float64) {
	m, start := c.record.Model, c.record.Incumbent
	gain, risk := m.Gain(start.Account.Return), model.Float(start.Account.Risk)
	if m.Goal == model.GreatestReturn {
		gain += (m.Gain(c.record.Bound) - gain) * logUniform(c.random, ambition/ambitionSpread, ambition)
	}
	a := aimAt(m, gain, risk, perFeature)
	assets := toReround(m, start.Lots, c.random)
	rounding, _ := roundingRisk(m, start.Lots)
	g := newGaussian(m, a, assets, start.Lots, logUniform(c.random, leastRoundingHeat, mostRoundingHeat)*min(risk, rounding)/float64(len(assets)))
	c.effort = beamEffort(len(assets), width)
	if !g.fit(ctx, logUniform(c.random, leastStiffness, mostStiffness)) {
		return
	}
	portfolios := beamSearch(ctx, g, width)
	for _, lots := range portfolios[:min(len(portfolios), mostOffered)] {
		c.returned = c.returned || slices.Equal(lots, start.Lots)
		c.record.Offer(lots)
	}
}

// movable returns the assets that some lots hold or aim at, but for those that a full cardinality constraint keeps at rest.
func movable(m *model.Model, lots []int64) (assets []int) {
	var counts [model.Counts]int
	for i, count := range lots {
		counts = addCounts(counts, &m.Lots[i], count)
	}
	for i := range lots {
		lot := &m.Lots[i]
		lower, upper := lot.Within(math.MinInt64, math.MaxInt64)
		open := lower < upper && (lots[i] != 0 || lot.Centre() != 0)
		for count, rest := range lot.Rest {
			open = open && (lots[i] != rest || counts[count] < m.Caps[count])
		}
		if open {
			assets = append(assets, i)
		}
	}
	return assets
}

// toReround returns the movable assets, or a random sample if there are too many, with the riskiest lots last.
func toReround(m *model.Model, lots []int64, random *rand.Rand) []int {
	all := movable(m, lots)
	assets := slices.DeleteFunc(random.Perm(len(lots)), func(i int) bool { return !slices.Contains(all, i) })
	assets = assets[:min(len(assets), mostRerounded)]
	slices.SortStableFunc(assets, func(i, j int) int { return cmp.Compare(lotRisk(m, i), lotRisk(m, j)) })
	return assets
}
