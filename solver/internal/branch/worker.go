package branch

import (
	"context"
	"math/big"
	"slices"

	"github.com/intfolio/intfolio/solver/internal/branchrule"
	"github.com/intfolio/intfolio/solver/internal/domain"
	"github.com/intfolio/intfolio/solver/internal/lagrange"
	"github.com/intfolio/intfolio/solver/internal/model"
	"github.com/intfolio/intfolio/solver/internal/relax"
)

// A worker searches a part of the tree, depth first.
type worker struct {
	path
	journal Journal
	// clock counts the nodes that the worker ever visited.
	clock int64

	// These describe the present round.
	record model.Record
	level  *big.Rat
	cutoff model.Cutoff
	done   work
	lots   []int64
}

func (w *worker) stop() {
	w.cut(0)
	w.release()
}

// run visits nodes up to the quota, looking for portfolios above both the level and the record.
// With no level, it looks for any portfolio.
func (w *worker) run(ctx context.Context, record model.Record, level *big.Rat, memory int) {
	w.record, w.level, w.done = record, level, work{}
	w.setCutoff()
	w.resume(memory)
	w.restartIfDue(ctx)
	for w.done.effort < quota && w.busy() && ctx.Err() == nil {
		w.visit(ctx)
	}
	w.release()
}

func (w *worker) setCutoff() {
	switch {
	case w.level == nil:
		w.cutoff = w.record.Model.Limits()
	case w.level.Cmp(w.record.ToBeat()) > 0:
		w.cutoff = w.record.Model.Above(w.level)
	default:
		w.cutoff = w.record.Cutoff()
	}
}

// visit solves the node, and moves on to the next.
func (w *worker) visit(ctx context.Context) {
	node := &w.node
	w.clock++
	w.done.add(work{nodes: 1, effort: effortOf(node)})
	// A journal has no way to write the cardinality bound down.
	if w.journal == nil && !node.FixByCardinality(w.cutoff) {
		w.leaf()
		return
	}
	outcome := node.LeastRisk(ctx, w.cutoff)
	if !node.Fix(outcome) {
		w.leaf()
		return
	}
	if outcome.Solved {
		if branch, found := branchrule.Choose(node, outcome.Certificate); found {
			w.divide(branch, outcome.Certificate)
			return
		}
	}
	w.tryAsPortfolio(outcome.Certificate)
}

// tryAsPortfolio is for a node whose solution looks like a portfolio, or that has none to look at. Only a
// bound may close the node, so unless the cutoff rises it is divided, down to single points.
func (w *worker) tryAsPortfolio(k *lagrange.Certificate) {
	node := &w.node
	w.lots = node.Solution().Round(w.lots)
	if w.record.Offer(w.lots) {
		w.setCutoff()
		return
	}
	if branch, found := branchrule.Bisect(node); found && !w.onlyTies(k) {
		w.divide(branch, k)
	} else {
		w.leaf()
	}
}

// onlyTies reports whether exact arithmetic shows that the node has no improvement, where its certificate cannot.
// A journal has no way to write down what Unbeaten shows.
func (w *worker) onlyTies(k *lagrange.Certificate) bool {
	d := w.node.Domain
	return d.RiskIsFixed() && w.record.Outdone(w.lots) || w.journal == nil && k.Blurred() && w.record.Unbeaten(d.Box())
}

// divide branches on the node, whose certificate is k, and moves to the more promising part.
func (w *worker) divide(branch domain.Branch, k *lagrange.Certificate) {
	branch = branchrule.Gallop(w.node.Domain, branch, w.branchesOn(branch.Variable))
	s := step{Branch: branch, born: w.clock, restartAge: w.restartAge(branch, k)}
	if w.journal != nil {
		s.mark = w.journal.Mark()
		w.journal.Branch(w.node.Domain.Meaning(branch.Variable), branch)
	}
	w.descend(s)
}

func (w *worker) leaf() {
	if w.journal != nil {
		w.journal.Leaf()
	}
	w.backtrack()
}

// restartIfDue restarts the shallowest subtree on the path that would gain from it, and has proved
// costly enough to pay for it.
func (w *worker) restartIfDue(ctx context.Context) {
	depth := slices.IndexFunc(w.steps, func(s step) bool { return s.restartAge > 0 && w.clock-s.born >= s.restartAge })
	if depth < 0 {
		return
	}
	w.restore(depth)
	node, s := w.node.Under(w.cutoff), w.steps[depth]
	if w.journal != nil {
		w.journal.Rewind(s.mark)
	}
	tuned := node.Perspective || w.clock-s.born >= tuningPatience+4*tuningCost(node.Domain.Open())
	if tuned {
		w.done.tuning += tuningEffort(node)
	}
	root := restart(ctx, node, tuned, !s.Structural)
	if w.journal != nil {
		w.journal.Restart(root.Relaxation)
	}
	w.cut(depth)
	w.start(root)
	w.replay(len(w.steps))
}

func effortOf(node *relax.Relaxation) int64 { return 1 + int64(node.Bytes()/smallNode) }
