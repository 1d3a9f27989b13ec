package heuristic

import (
	"context"
	"math"
	"math/rand/v2"

	"github.com/intfolio/intfolio/solver/internal/model"
	"github.com/intfolio/intfolio/solver/internal/relax"
)

// A SubSearch is a branch and bound of at most so many nodes on a solved relaxation. With first set, any
// portfolio will do. It returns the effort that it took.
type SubSearch func(ctx context.Context, root *relax.Relaxation, record *model.Record, nodes int64, first bool) (effort int64)

// A Tree is the state of a branch and bound, as its heuristics see it.
type Tree struct {
	Root    *relax.Relaxation
	Effort  int64
	Threads int
	// Tuning means that the root is about to get a better diagonal.
	Tuning bool
}

// A host is the search that the heuristics serve.
type host struct {
	Tree
	record *model.Record
	search SubSearch
	random *rand.Rand
}

// rootMultipliers returns those of the features, at the continuous optimum or else at the least risk.
func (h *host) rootMultipliers(ctx context.Context) model.Features {
	r := h.Root.Clone()
	for _, solve := range []func(context.Context) relax.Outcome{r.ContinuousOptimum, r.Converge} {
		if o := solve(ctx); o.Solved {
			return multipliersOf(o.Certificate)
		}
	}
	return model.Features{}
}

// A chain is one of several independent runs of a heuristic, with its own random numbers and its own copy
// of the record.
type chain struct {
	random *rand.Rand
	record model.Record
	effort int64
	// returned means that it came back to where it started.
	returned bool
}

// chains returns so many, and leastChains at least. Their number does not depend on the threads.
func (h *host) chains(count int) []*chain {
	chains := make([]*chain, max(leastChains, count))
	for i := range chains {
		chains[i] = &chain{random: rand.New(rand.NewPCG(h.random.Uint64(), 0)), record: *h.record}
	}
	return chains
}

// gather takes over what some chains found, in order.
func (h *host) gather(chains []*chain) (r report) {
	for _, c := range chains {
		r.effort += c.effort
		h.record.Adopt(c.record.Incumbent)
		if c.returned && h.record.Incumbent != nil {
			r.repeated += 1 / float64(len(chains))
		}
	}
	return r
}

// waitByGap is the wait of a heuristic that runs in chains.
func (h *host) waitByGap() float64 {
	if gap := h.record.Gap(); gap < wideGap {
		return min(chainWait*(wideGap/gap)*(wideGap/gap), mostWait)
	}
	return chainWait
}

func logUniform(random *rand.Rand, least, most float64) float64 {
	return least * math.Pow(most/least, random.Float64())
}
