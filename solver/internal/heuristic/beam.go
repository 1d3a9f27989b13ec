package heuristic

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/intfolio/intfolio/solver/internal/model"
)

// A beam rounds the assets of a solved gaussian one by one, from its last to its first, and keeps the best
// so many partial portfolios at each step. With a width of one it is Babai's nearest plane algorithm.
type beam struct {
	*gaussian
	partials   []partial
	extensions []extension
	// pulls has, for each row, how far its expected value moves with each asset's innovation: the distance
	// of that asset from what was expected of it, in standard deviations.
	pulls [][]float64
}

// A partial portfolio has whole lots of a gaussian's last assets.
type partial struct {
	// vector has how far each of those is from the gaussian's mean, and then the expected value of each row.
	vector []float64
	// energy is the least that the other assets can make of it, as far as the gaussian knows.
	energy float64
	counts [model.Counts]int
}

// An extension is one more value for a partial portfolio.
type extension struct {
	parent                int
	x, innovation, energy float64
	// rank is the energy, and more if the rows are likely to be broken.
	rank float64
}

// beamSearch returns the portfolios that are left at the end, best first. They may break any rule.
func beamSearch(ctx context.Context, g *gaussian, width int) (portfolios [][]int64) {
	b := newBeam(g)
	for v := len(g.assets) - 1; v >= 0; v-- {
		if ctx.Err() != nil {
			return nil
		}
		b.extend(v)
		slices.SortFunc(b.extensions, func(x, y extension) int { return cmp.Compare(x.rank, y.rank) })
		b.keep(v, b.extensions[:min(width, len(b.extensions))])
	}
	for _, p := range b.partials {
		lots := slices.Clone(g.start)
		for v, i := range g.assets {
			lots[i] += int64(math.Round(p.vector[v] + g.mean[v]))
		}
		portfolios = append(portfolios, lots)
	}
	return portfolios
}

func newBeam(g *gaussian) *beam {
	n := len(g.assets)
	b, first := &beam{gaussian: g}, partial{vector: make([]float64, n)}
	for i, lots := range g.start {
		if !slices.Contains(g.assets, i) {
			first.counts = addCounts(first.counts, &g.model.Lots[i], lots)
		}
	}
	for _, row := range g.rows {
		pulls := slices.Clone(row.perLot)
		for v := range pulls {
			pulls[v] = (pulls[v] - floats.Dot(g.factor[v*n:][:v], pulls[:v])) / g.factor[v*n+v]
		}
		b.pulls, first.vector = append(b.pulls, pulls), append(first.vector, floats.Dot(row.perLot, g.mean))
	}
	b.partials = []partial{first}
	return b
}

func addCounts(counts [model.Counts]int, lot *model.Lot, lots int64) [model.Counts]int {
	for count, rest := range lot.Rest {
		if lots != rest {
			counts[count]++
		}
	}
	return counts
}

// extend lists the two best values of an asset for each partial portfolio. The asset's site is taken out
// of the energy, since its true value now takes that place.
func (b *beam) extend(v int) {
	n, lot, start := len(b.assets), &b.model.Lots[b.assets[v]], b.start[b.assets[v]]
	pivot, own, column := b.factor[v*n+v], b.sites[v], b.scratch[:n]
	for later := v + 1; later < n; later++ {
		column[later] = b.factor[later*n+v] / pivot
	}
	variances := make([]float64, len(b.rows))
	for r, pulls := range b.pulls {
		variances[r] = floats.Dot(pulls[:v], pulls[:v]) + leastRowVariance
	}
	b.extensions = b.extensions[:0]
	for parent := range b.partials {
		p := &b.partials[parent]
		mean := b.mean[v] - floats.Dot(column[v+1:], p.vector[v+1:n])
		values, count := beside(lot, float64(start)+(pivot*pivot*mean-own.shift)/(pivot*pivot-own.precision))
		for _, lots := range values[:count] {
			if counts := addCounts(p.counts, lot, lots); counts[model.Position] > b.model.Caps[model.Position] || counts[model.Trade] > b.model.Caps[model.Trade] {
				continue
			}
			e := extension{parent: parent, x: float64(lots - start)}
			e.innovation = pivot * (e.x - mean)
			e.energy = p.energy + e.innovation*e.innovation/2 - own.at(e.x) + b.featuresAt(v, lots)
			e.rank = e.energy + b.penalty(p, v, &e, variances)
			b.extensions = append(b.extensions, e)
		}
	}
}

// penalty returns about minus the logarithm of the chance that an extension can be completed within the rows.
func (b *beam) penalty(p *partial, v int, e *extension, variances []float64) (penalty float64) {
	n := len(b.assets)
	for r := range b.rows {
		row := &b.rows[r]
		if expected := p.vector[n+r] + b.pulls[r][v]*e.innovation; expected < row.sides.Min || expected > row.sides.Max {
			excess := max(row.sides.Min-expected, expected-row.sides.Max)
			penalty += excess * excess / variances[r] / 2
		}
	}
	return penalty
}

// beside returns the allowed value that is nearest to some lots, and the next one on their side of it or else
// on the other.
func beside(lot *model.Lot, lots float64) (values [2]int64, count int) {
	nearest := lot.Nearest(lots)
	above, top := lot.Within(nearest+1, math.MaxInt64)
	bottom, below := lot.Within(math.MinInt64, nearest-1)
	switch hasAbove, hasBelow := above <= top, bottom <= below; {
	case hasAbove && (lots >= float64(nearest) || !hasBelow):
		return [2]int64{nearest, above}, 2
	case hasBelow:
		return [2]int64{nearest, below}, 2
	}
	return [2]int64{nearest}, 1
}

// keep makes some extensions the partial portfolios. The last of each parent takes over its vector.
func (b *beam) keep(v int, kept []extension) {
	n, asset := len(b.assets), b.assets[v]
	children := make([]int, len(b.partials))
	for _, e := range kept {
		children[e.parent]++
	}
	next := make([]partial, len(kept))
	for i, e := range kept {
		parent := &b.partials[e.parent]
		vector := parent.vector
		children[e.parent]--
		if children[e.parent] > 0 {
			vector = slices.Clone(vector)
		}
		vector[v] = e.x - b.mean[v]
		for r, pulls := range b.pulls {
			vector[n+r] += pulls[v] * e.innovation
		}
		next[i] = partial{vector, e.energy, addCounts(parent.counts, &b.model.Lots[asset], b.start[asset]+int64(e.x))}
	}
	b.partials = next
}
