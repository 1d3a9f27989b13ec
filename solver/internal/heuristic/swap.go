package heuristic

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/intfolio/intfolio/solver/internal/model"
)

// A swapper is simulated annealing over the states of a selection. A step drops a random asset to its rest,
// and draws what enters in its place from all the others at once, as in a Gibbs sampler. Least squares give
// the energy of each such swap as if no bound were met on the way. Where one is, the selection is optimised again, and
// what that adds to the energy is put to Metropolis's test.
type swapper struct {
	selection
	random *rand.Rand
	// slopes and curvatures are the gradient and the curvature as they would be after the drop.
	slopes, curvatures []float64
	entries            []entry
	// swaps counts those since the last rebuild.
	swaps int
}

// A drop takes one variable to a state of one value. Its variable is nobody if it drops none.
type drop struct {
	setting
	// by is how far the variable moves, and change what that does to the energy.
	by, change float64
	counts     [model.Counts]int
}

const nobody = -1

// An entry is what may follow a drop, with the change in energy of both. Its state is nobody if nothing
// enters, and unchanged if the drop is not made either.
type entry struct {
	state  int
	change float64
}

const unchanged = -2

// A found selection is the best of one annealing.
type found struct {
	states []int
	lots   []float64
	energy float64
}

// anneal makes so many steps for each member, as the temperature falls from heat times the typical worth
// of a member. It returns the best selection that it met after the first, hottest, part.
func (s *swapper) anneal(ctx context.Context, sweeps int, heat float64) (best found) {
	s.fill(ctx)
	steps, scale := sweeps*len(s.members), s.typicalWorth()
	best.energy = math.Inf(1)
	note := func() {
		if s.energy < best.energy && s.excess(s.counts) == 0 {
			best = found{slices.Clone(s.state), s.lots(), s.energy}
		}
	}
	for step := 0; step < steps && ctx.Err() == nil; step++ {
		progress := float64(step) / float64(steps)
		s.step(ctx, s.random.IntN(len(s.members)+1), scale*heat*math.Pow(lastHeat/heat, progress))
		if progress > hottestPart {
			note()
		}
	}
	// The last steps only descend.
	for step := 0; step < descents*(len(s.members)+1) && ctx.Err() == nil; step++ {
		s.step(ctx, step%(len(s.members)+1), 0)
		note()
	}
	return best
}

// fill is greedy forward selection. It also drops members while there are too many.
func (s *swapper) fill(ctx context.Context) {
	for tries := 0; s.excess(s.counts) > 0 && tries < 4*len(s.x) && ctx.Err() == nil; tries++ {
		s.step(ctx, s.random.IntN(len(s.members)+1), 0)
	}
	for range s.x {
		if ctx.Err() != nil || !s.step(ctx, len(s.members), 0) {
			return
		}
	}
}

// typicalWorth returns the median of what the energy would rise by, if a free asset were dropped and its fixed
// costs were not saved.
func (s *swapper) typicalWorth() float64 {
	var worths []float64
	for _, v := range s.free {
		if rest := s.restOf(v); rest != nobody {
			by := s.states[rest].lower - s.x[v]
			worths = append(worths, by*by/s.give(v)/2)
		}
	}
	if len(worths) == 0 {
		return 0
	}
	slices.Sort(worths)
	// Where the rows leave a member no room, that is a steep penalty, which says nothing.
	return min(worths[len(worths)/2], s.model.Form.Value(s.x[:s.model.Form.Size])/float64(len(worths)))
}

// restOf returns a random resting state of a variable, other than its present one, or nobody.
func (s *swapper) restOf(v int) int {
	rest, seen := nobody, 0
	for at := s.first[v]; at < s.first[v+1]; at++ {
		if s.states[at].resting && at != s.state[v] {
			seen++
			if seen == 1 || s.random.IntN(seen) == 0 {
				rest = at
			}
		}
	}
	return rest
}

// step tries to swap out one of the members or, for an index past them, to add one. It reports whether it did.
func (s *swapper) step(ctx context.Context, member int, temperature float64) bool {
	d := drop{setting: setting{variable: nobody}, counts: s.counts}
	if member < len(s.members) {
		d.variable = s.members[member]
		d.state = s.restOf(d.variable)
		if d.state == nobody {
			return false
		}
	} else if s.full() {
		return false
	}
	s.predict(&d)
	chosen := s.draw(&d, temperature)
	if chosen.state == unchanged {
		return false
	}
	allowance := max(0, -chosen.change) + temperature*s.random.ExpFloat64()
	if s.excess(s.counts) > 0 {
		allowance = math.Inf(1)
	}
	return s.swap(ctx, &d, chosen, allowance)
}

// full reports whether every count that has a cardinality constraint is at it.
func (s *swapper) full() bool {
	capped, full := 0, 0
	for count, limit := range s.model.Caps {
		if limit < len(s.model.Lots) {
			capped++
			if s.counts[count] >= limit {
				full++
			}
		}
	}
	return capped > 0 && full == capped || len(s.free) >= mostFree
}

// predict completes a drop, and works out the slopes and curvatures that it would leave.
func (s *swapper) predict(d *drop) {
	s.slopes, s.curvatures = append(s.slopes[:0], s.gradient...), append(s.curvatures[:0], s.curvature...)
	s.work += int64(pricingWork * len(s.states))
	v := d.variable
	if v == nobody {
		return
	}
	from, to := s.stateOf(v), &s.states[d.state]
	d.x, d.by = to.lower, to.lower-s.x[v]
	if s.place[v] == notFree {
		s.respond(v)
	} else {
		row, stiffness := s.rows[s.place[v]], 1/s.give(v)
		floats.ScaleTo(s.response, stiffness, row)
		for j, entry := range row {
			s.curvatures[j] += entry * entry * stiffness
		}
		s.response[v], s.curvatures[v] = stiffness, stiffness
	}
	floats.AddScaled(s.slopes, d.by, s.response)
	d.change = d.by*(s.gradient[v]+d.by*s.curvatures[v]/2) + to.term(d.x) - from.term(s.x[v])
	for count := range d.counts {
		d.counts[count] += int(to.counts[count] - from.counts[count])
	}
}

// landing returns where a variable would go in some state after a drop, and what that adds to the energy.
func (s *swapper) landing(to, from *state, x float64) (landing, change float64) {
	slope, curvature := s.slopes[to.variable], s.curvatures[to.variable]
	landing = to.clamp(x - (slope+to.slope)/curvature)
	by := landing - x
	return landing, by*(slope+by*curvature/2) + to.term(landing) - from.term(x)
}

// origin returns the state and the value of a variable after a drop.
func (s *swapper) origin(d *drop, v int) (*state, float64) {
	if v == d.variable {
		return &s.states[d.state], d.x
	}
	return s.stateOf(v), s.x[v]
}

// draw picks what follows a drop, each with a probability in proportion to exp(−change/temperature). It
// keeps to the entries that break the cardinality constraints no more than the drop alone, or than no change.
func (s *swapper) draw(d *drop, temperature float64) entry {
	allowed := min(s.excess(d.counts), s.excess(s.counts))
	s.entries = s.entries[:0]
	least := math.Inf(1)
	consider := func(state int, change float64) {
		s.entries, least = append(s.entries, entry{state, change}), min(least, change)
	}
	if s.excess(s.counts) == allowed {
		consider(unchanged, -slightGain*math.Abs(s.energy))
	}
	if s.excess(d.counts) == allowed && d.variable != nobody {
		consider(nobody, d.change)
	}
	for v := range s.landscape.assets {
		from, x := s.origin(d, v)
		for at := s.first[v]; at < s.first[v+1] && from.lower == from.upper; at++ {
			to := &s.states[at]
			if to == from || at == s.state[v] {
				continue
			}
			if _, change := s.landing(to, from, x); d.change+change <= least+mostExponent*temperature && s.excessAfter(d, from, to) <= allowed {
				consider(at, d.change+change)
			}
		}
	}
	return s.pick(least, temperature)
}

func (s *swapper) excessAfter(d *drop, from, to *state) int {
	counts := d.counts
	for count := range counts {
		counts[count] += int(to.counts[count] - from.counts[count])
	}
	return s.excess(counts)
}

// pick draws one of the entries, by keeping each in turn with its share of the weight so far.
func (s *swapper) pick(least, temperature float64) entry {
	chosen, total := entry{state: unchanged}, 0.0
	for _, e := range s.entries {
		switch above := e.change - least; {
		case temperature == 0 && above == 0:
			return e
		case above < mostExponent*temperature:
			weight := math.Exp(-above / temperature)
			total += weight
			if s.random.Float64()*total < weight {
				chosen = e
			}
		}
	}
	return chosen
}

// swap makes a drop and an entry, unless the bounds then add more than an allowance to their energy.
func (s *swapper) swap(ctx context.Context, d *drop, e entry, allowance float64) bool {
	enter := setting{variable: nobody}
	if e.state != nobody {
		to := &s.states[e.state]
		from, x := s.origin(d, to.variable)
		landing, _ := s.landing(to, from, x)
		enter = setting{to.variable, e.state, landing, to.lower < landing && landing < to.upper}
	}
	most := s.energy + e.change + allowance
	for _, change := range []setting{d.setting, enter} {
		if change.variable != nobody {
			s.set(change)
		}
	}
	if !s.reoptimise(ctx, reoptimiseSteps) || !(s.energy <= most+slightGain*math.Abs(most)) {
		s.undo()
		return false
	}
	s.commit()
	s.swaps++
	if s.swaps > rebuildAfter*len(s.members) {
		s.swaps = 0
		s.rebuild(ctx, s.x)
	}
	return true
}
