package heuristic

import (
	"context"
	"math"
	"slices"

	"github.com/intfolio/intfolio/solver/internal/model"
)

// A selection gives each variable of a landscape a state, and has the values of least energy for those
// states. It finds them by an active-set method on top of leastSquares.
type selection struct {
	leastSquares
	*landscape
	// state has an index in the landscape's states for each variable.
	state  []int
	counts [model.Counts]int
	energy float64
	// members are the variables that may be dropped to a rest: those on a range, or that fill a count.
	members []int
	// trail has each variable as it was before the changes since the last commit.
	trail []setting
}

// A setting is the state of a variable, with its value unless it is free.
type setting struct {
	variable, state int
	x               float64
	free            bool
}

// start puts the assets in the states of some lots, and optimises their values.
func (s *selection) start(ctx context.Context, l *landscape, lots []float64) {
	s.landscape, s.state = l, make([]int, len(l.diagonal))
	x := make([]float64, len(l.diagonal))
	for v := range x {
		s.state[v] = l.first[v]
		if v < l.assets {
			lot := &l.model.Lots[v]
			piece := lot.PieceAt(lot.Nearest(lots[v]))
			s.state[v] += slices.Index(lot.Pieces, *piece)
			x[v] = (lots[v] - lot.Centre()) * lot.Weight
		}
		x[v] = s.stateOf(v).clamp(x[v])
	}
	s.rebuild(ctx, x)
}

// rebuild works everything out afresh from some values, which clears it of rounding.
func (s *selection) rebuild(ctx context.Context, x []float64) {
	s.energy, s.counts, s.members = s.reset(&s.landscape.quadratic, x), [model.Counts]int{}, s.members[:0]
	for v := range x {
		s.enter(v)
	}
	s.reoptimise(ctx, reoptimiseSteps+2*len(s.members))
	s.commit()
}

func (s *selection) stateOf(v int) *state { return &s.states[s.state[v]] }

func (s *state) member() bool { return s.lower < s.upper || s.counts != [model.Counts]int8{} }

// enter adds a variable's state to the sums, and leave takes it out.
func (s *selection) enter(v int) {
	state := s.stateOf(v)
	s.energy += state.term(s.x[v])
	for count, added := range state.counts {
		s.counts[count] += int(added)
	}
	if state.member() {
		s.members = append(s.members, v)
	}
}

func (s *selection) leave(v int) {
	state := s.stateOf(v)
	s.energy -= state.term(s.x[v])
	for count, added := range state.counts {
		s.counts[count] -= int(added)
	}
	if state.member() {
		at, last := slices.Index(s.members, v), len(s.members)-1
		s.members[at], s.members = s.members[last], s.members[:last]
	}
}

// set gives a variable a setting. A free one goes to its minimum, even if that is out of its range.
func (s *selection) set(to setting) {
	v := to.variable
	s.trail = append(s.trail, setting{v, s.state[v], s.x[v], s.place[v] != notFree})
	if s.place[v] != notFree {
		s.fix(v)
	} else {
		s.respond(v)
	}
	s.leave(v)
	s.state[v] = to.state
	by := to.x - s.x[v]
	if to.free {
		by = -(s.gradient[v] + s.stateOf(v).slope) / s.curvature[v]
	}
	s.energy += by * (s.gradient[v] + by*s.curvature[v]/2)
	s.move(v, by)
	if to.free {
		s.release(v)
	} else {
		s.x[v] = to.x
	}
	s.enter(v)
}

func (s *selection) commit() { s.trail = s.trail[:0] }

// undo goes back to the last commit.
func (s *selection) undo() {
	for _, old := range slices.Backward(s.trail) {
		s.set(old)
	}
	s.commit()
}

// reoptimise fixes the free variables that are out of their ranges, and frees the fixed ones that are inside
// theirs or would move inward, worst first. It reports whether it got to the end in so many steps.
func (s *selection) reoptimise(ctx context.Context, steps int) bool {
	for ; steps > 0 && ctx.Err() == nil; steps-- {
		change, found := s.worstOutside()
		if !found {
			change, found = s.worstHeldBack()
		}
		if !found {
			return true
		}
		s.set(change)
	}
	return false
}

func (s *selection) worstOutside() (worst setting, found bool) {
	var most float64
	for _, v := range s.free {
		inside := s.stateOf(v).clamp(s.x[v])
		if excess := inside - s.x[v]; math.Abs(excess) > slightOffset && excess*excess > most*s.give(v) {
			worst, found, most = setting{v, s.state[v], inside, false}, true, excess*excess/s.give(v)
		}
	}
	return worst, found
}

func (s *selection) worstHeldBack() (worst setting, found bool) {
	var most float64
	for _, v := range s.members {
		if s.place[v] != notFree || len(s.free) >= mostFree {
			continue
		}
		state := s.stateOf(v)
		way := -(s.gradient[v] + state.slope) / s.curvature[v]
		inside := state.lower+slightOffset < s.x[v] && s.x[v] < state.upper-slightOffset
		if gain := way * way * s.curvature[v]; gain >= most && (inside || math.Abs(state.clamp(s.x[v]+way)-s.x[v]) > slightOffset) {
			worst, found, most = setting{variable: v, state: s.state[v], free: true}, true, gain
		}
	}
	return worst, found
}

// excess returns by how much some counts break the cardinality constraints.
func (s *selection) excess(counts [model.Counts]int) (excess int) {
	for count, value := range counts {
		excess += max(0, value-s.model.Caps[count])
	}
	return excess
}

// lots returns the value of each asset, in lots.
func (s *selection) lots() []float64 {
	lots := make([]float64, len(s.model.Lots))
	for i := range lots {
		lots[i] = s.x[i]/s.model.Lots[i].Weight + s.model.Lots[i].Centre()
	}
	return lots
}
