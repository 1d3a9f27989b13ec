package branch

import (
	"context"

	"github.com/intfolio/intfolio/solver/internal/branchrule"
	"github.com/intfolio/intfolio/solver/internal/diagonal"
	"github.com/intfolio/intfolio/solver/internal/domain"
	"github.com/intfolio/intfolio/solver/internal/relax"
)

// A search starts on a plain relaxation, and changes to a perspective one once it has proved costly.

// firstTuning returns the effort after which a solved root first gets a tuned diagonal.
func firstTuning(root *relax.Relaxation) int64 {
	branch, _ := branchrule.Choose(root, nil)
	switch fractions := root.Solution().Fractions(); {
	case fractions >= manyFractions || root.Separable(): // That of a separable risk costs next to nothing.
		return 0
	case branch.Structural || fractions >= someFractions:
		return max(tuningPatience, tuningEffort(root))
	}
	return latticePatience
}

// tuneRoot tunes the root's diagonal for the portfolios that would be an improvement, and starts
// the passes again if that is the first to pay. It is tried anew each time that the search has grown fourfold.
func (s *Search) tuneRoot(ctx context.Context) {
	s.tuning += tuningEffort(s.root)
	s.tuneAt = growth * max(s.effort, tuningEffort(s.root))
	r := s.root.Under(s.record.Cutoff())
	if s.record.Incumbent == nil || !r.Fix(r.Converge(ctx)) {
		return
	}
	r = tightened(ctx, r)
	if r.Domain.Region(r.Cutoff()).Curved() {
		narrowReturn(ctx, r)
	}
	tuned := tune(ctx, r)
	if tuned == r {
		return
	}
	optimum := tuned.ContinuousOptimum(ctx)
	optimum.Prove(s.record)
	tuned.Fix(optimum)
	if !s.root.Perspective {
		s.passes.startAgain(optimum.Bound)
	}
	s.root = tuned
}

// narrowReturn moves each bound on the return toward the solution, by bisection, past the returns that no
// portfolio of the domain can have.
func narrowReturn(ctx context.Context, r *relax.Relaxation) {
	if !r.Converge(ctx).Solved {
		return
	}
	d, probe := r.Domain, new(relax.Relaxation)
	v := d.Return()
	middle := min(max(int64(r.Solution().Return()/r.Model.ReturnStep), d.Lower[v]), d.Upper[v])
	for _, up := range []bool{false, true} {
		inner := middle
		for range returnProbes {
			end := d.Lower[v]
			if up {
				end = d.Upper[v]
			}
			b := domain.Branch{Variable: v, At: (inner + end) / 2}
			probe.CopyFrom(r)
			probe.Domain.Narrow(b.Part(up))
			if probe.LeastRisk(ctx, r.Cutoff()).Empty {
				d.Narrow(b.Part(!up))
			} else {
				inner = b.At
			}
		}
	}
}

// tightened restricts a solved relaxation for a tuning. Where most assets are unused, or Q is singular, it first
// narrows their ranges. The narrower the range of an unused asset, the more negative its entry of D can be, and
// the more that leaves for the others.
func tightened(ctx context.Context, r *relax.Relaxation) *relax.Relaxation {
	open := r.Domain.Open()
	pays := r.Model.Disjunctive && open <= mostTightened && (r.Model.Form.NeedsRidge() || 4*r.Solution().Fractions() < open)
	r = r.Restrict(ctx)
	if !pays || diagonal.TakesSpecific(r) {
		return r
	}
	relax.Tighten(ctx, r, 1)
	return r.Restrict(ctx)
}

// tune returns a perspective relaxation with the same variables, if it finds one that is enough
// better, and otherwise r, which must have no fixed variables.
func tune(ctx context.Context, r *relax.Relaxation) *relax.Relaxation {
	before, rounds, worth := r.Converge(ctx), firstRounds, worthTuning
	if r.Perspective {
		rounds, worth = laterRounds, 1
	}
	tuned := diagonal.Tune(ctx, r, before, rounds)
	if tuned == nil {
		return r
	}
	if after := tuned.Converge(ctx); after.Empty || after.Solved && after.Slack < worth*before.Slack {
		return tuned
	}
	return r
}

// tuningCost is about the number of nodes that take as long as tuning a relaxation of so many assets.
func tuningCost(assets int) int64 { return int64(restartCost + assets*assets/100) }

func tuningEffort(r *relax.Relaxation) int64 {
	if r.Separable() {
		return restartCost * effortOf(r) / 2
	}
	return tuningCost(r.Domain.Open()) * effortOf(r) / 2
}
