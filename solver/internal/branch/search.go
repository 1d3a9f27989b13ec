// Package branch proves a portfolio optimal by branch and bound. It has the tree and its workers.
//
// A search is a series of passes, as in iterative deepening (Korf, 1985). Each looks, depth first, for
// a portfolio above some level: the first just under the continuous bound, and each next one lower. A
// pass that finds nothing lowers the dual bound, and one that finds something ends in the optimum. A
// node asks only whether any fractional portfolio in its domain reaches the level, so reduced-cost
// fixing is strong from the start, and memory stays that of one path.
//
// Work is counted in nodes and never in time, so a search takes the same path on any machine and any
// number of threads. A Search has the place of HighsSearch in HiGHS.
package branch

import (
	"context"
	"math"

	"github.com/intfolio/intfolio/solver/internal/branchrule"
	"github.com/intfolio/intfolio/solver/internal/domain"
	"github.com/intfolio/intfolio/solver/internal/heuristic"
	"github.com/intfolio/intfolio/solver/internal/model"
	"github.com/intfolio/intfolio/solver/internal/relax"
)

// A Search is a branch and bound that can be paused and resumed.
type Search struct {
	// Threads is the most goroutines to use. Progress, if set, is called between rounds.
	Threads  int
	Progress func()

	record *model.Record
	root   *relax.Relaxation
	// effort is like nodes, but counts a large node as several.
	nodes, effort int64
	// tuning is the effort that went into diagonals.
	tuning int64
	// tuneAt is the effort at which to tune the root's diagonal.
	tuneAt int64
	passes passes
	pool   pool
	// improver is nil in the searches that it makes itself, which take turns with the spare workers.
	improver *heuristic.Improver
	spare    []*worker
}

// New returns a search that improves a record. Root must hold every portfolio that would
// be an improvement; the search does not change it.
func New(record *model.Record, root *relax.Relaxation) *Search {
	s := &Search{Threads: 1, record: record, root: root, tuneAt: firstTuning(root), passes: passes{record: record}}
	s.pool = pool{shared: true}
	s.improver = heuristic.NewImprover(record, s.subSearch, min(s.tuneAt, improverPatience))
	return s
}

// Nodes returns the number of nodes so far.
func (s *Search) Nodes() int64 { return s.nodes }

// Run searches until the record is closed, the context ends, or Nodes reaches limit.
func (s *Search) Run(ctx context.Context, limit int64) {
	for !s.record.Closed() && s.nodes < limit && ctx.Err() == nil {
		switch {
		case s.improver != nil && s.improver.Step(ctx, s.tree()):
		case s.effort >= s.tuneAt:
			s.tuneRoot(ctx)
		default:
			s.round(ctx)
		}
		if s.Progress != nil {
			s.Progress()
		}
	}
}

// tree describes the search to its heuristics. The effort has a part of the tuning that is about to be
// done, so that a hard problem has a good portfolio before it waits for that.
func (s *Search) tree() heuristic.Tree {
	tree := heuristic.Tree{Root: s.root, Effort: s.effort + s.tuning, Threads: s.Threads, Tuning: s.effort >= s.tuneAt}
	if tree.Tuning {
		tree.Effort += int64(advance * float64(tuningEffort(s.root)))
	}
	return tree
}

// round takes the present pass a little further.
func (s *Search) round(ctx context.Context) {
	p := &s.passes
	if p.present.level == nil {
		s.beginPass(ctx)
	}
	done := s.pool.round(ctx, s.record, p.present.level, s.Threads)
	s.nodes, s.effort, s.tuning = s.nodes+done.nodes, s.effort+done.effort, s.tuning+done.tuning
	p.present.add(done)
	if !s.pool.busy() && ctx.Err() == nil {
		p.finish(s.root.Perspective)
	}
}

func (s *Search) beginPass(ctx context.Context) {
	if s.passes.top == nil {
		s.passes.start(topOf(ctx, s.record, s.root))
	}
	start := s.root.Under(s.record.Model.Above(s.passes.begin()))
	var branch domain.Branch
	if outcome := start.Converge(ctx); start.Fix(outcome) && outcome.Solved {
		branch, _ = branchrule.Choose(start, outcome.Certificate)
	}
	s.pool.start(restart(ctx, start, false, s.passes.costly && !branch.Structural))
}

// subSearch is a heuristic.SubSearch.
func (s *Search) subSearch(ctx context.Context, root *relax.Relaxation, record *model.Record, nodes int64, first bool) int64 {
	sub := Search{Threads: 1, record: record, root: root, tuneAt: math.MaxInt64, passes: passes{record: record}}
	sub.pool = pool{workers: s.spare}
	if root.Perspective {
		sub.tuneAt = max(tuningPatience, tuningEffort(root))
	}
	if first {
		sub.passes.skipToLast()
	}
	for !record.Closed() && sub.nodes < nodes && ctx.Err() == nil && (!first || record.Incumbent == nil) {
		sub.Run(ctx, sub.nodes+1)
	}
	s.nodes, s.spare = s.nodes+sub.nodes, sub.pool.workers
	return sub.effort + sub.tuning
}
