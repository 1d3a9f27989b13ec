package solver

import (
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/intfolio/intfolio/solver/internal/branch"
	"github.com/intfolio/intfolio/solver/internal/model"
	"github.com/intfolio/intfolio/solver/internal/relax"
	"github.com/intfolio/intfolio/solver/internal/testset"
)

const (
	// heuristicNodes of branch and bound find the incumbent for the tuned test-set method.
	heuristicNodes = 20_000
	// auditNodes of branch and bound look for a counterexample to a proof that rests on 4ti2.
	auditNodes = 200_000
	// autoMemory is the most that Auto gives the test-set method.
	autoMemory = 256 << 20
)

// A rival is branch and bound on a record of its own, so that its bound stays out of a test-set proof.
type rival struct {
	record  model.Record
	search  *branch.Search
	monitor *monitor
}

func (r *run) newRival(root *relax.Relaxation) *rival {
	b := &rival{record: r.record, monitor: r.monitor}
	b.search = branch.New(&b.record, root)
	b.search.Threads = r.Threads
	b.search.Progress = func() { r.monitor.tick(&b.record, b.search.Nodes()) }
	return b
}

// run continues the search, as the given phase, until it has made limit nodes in all.
func (b *rival) run(ctx context.Context, phase testset.Phase, limit int64) {
	b.monitor.Begin(phase)
	b.search.Run(ctx, limit)
}

// prove searches with the engines that the settings ask for, and leaves the outcome in the
// record. The error is a limit or a failure.
func (r *run) prove(ctx context.Context, root *relax.Relaxation) error {
	b := r.newRival(root)
	switch {
	case r.CrossCheck:
		return r.crossCheck(ctx, b)
	case r.Method == TestSet || r.Method == Paper:
		return r.proveByTestSet(ctx, b, r.testSet)
	case r.Method == Auto && r.testSet.Program != nil && r.tryTestSet(ctx, b):
		return nil
	}
	r.finishByBranch(ctx, b)
	return nil
}

// proveByTestSet runs the test-set engine. A proof that rests on 4ti2's output is then
// checked by a bounded branch and bound, which catches a basis that lacks vectors.
func (r *run) proveByTestSet(ctx context.Context, b *rival, settings testset.Settings) error {
	if err := r.runTestSet(ctx, b, settings); err != nil {
		return err
	}
	if r.monitor.stats.ClosedByTestSet > 0 {
		b.run(ctx, auditing, auditNodes)
	}
	return r.compare(b)
}

// runTestSet takes the incumbent from the rival, unless the method is Paper, and searches.
func (r *run) runTestSet(ctx context.Context, b *rival, settings testset.Settings) error {
	engine := testset.Engine{Settings: settings, Record: &r.record, Monitor: r.monitor}
	if r.record.Closed() {
		r.monitor.Closed(false)
		return nil
	}
	if r.Method == Paper {
		return engine.Paper(ctx)
	}
	b.run(ctx, seeding, heuristicNodes)
	if r.record.Adopt(b.record.Incumbent) {
		r.monitor.Trace(func() string { return "heuristic: " + testset.DescribeIncumbent(&r.record) })
	}
	return engine.Tuned(ctx)
}

// compare returns ErrDisagree if either engine has a portfolio that the other ruled out.
func (r *run) compare(b *rival) error {
	engines := []struct {
		name   string
		record *model.Record
	}{{"the test-set method", &r.record}, {"branch and bound", &b.record}}
	for i, finder := range engines {
		if best, other := finder.record.Incumbent, engines[1-i]; best != nil && best.Score.Cmp(other.record.Bound) > 0 {
			claim := fmt.Sprintf("proved a bound of %.12g", r.model.Objective(other.record.Bound))
			if other.record.Incumbent == nil {
				claim = "ruled it out"
			}
			return fmt.Errorf("%w: %s found a portfolio that reaches %.12g, but %s %s; 4ti2 or intfolio is at fault",
				ErrDisagree, finder.name, r.model.Objective(best.Score), other.name, claim)
		}
	}
	return nil
}

// tryTestSet proves again by test sets what branch and bound has proved at once, if that takes
// only a moment more, and reports whether it did. The portfolio is the same either way.
func (r *run) tryTestSet(ctx context.Context, b *rival) bool {
	b.run(ctx, seeding, heuristicNodes)
	if !b.record.Closed() {
		return false
	}
	settings, program := r.testSet, *r.testSet.Program
	settings.Program, settings.Frugal = &program, true
	settings.Memory = min(settings.Memory, autoMemory)
	program.MemoryLimit = settings.Memory
	before := r.record
	switch err := r.proveByTestSet(ctx, b, settings); {
	case err == nil:
		r.result.Method = TestSet
		return true
	case isLimit(ctx, err) || errors.Is(err, testset.ErrUnaffordable) || errors.Is(err, testset.ErrRange):
		r.monitor.Trace(func() string { return "auto: leaving the test-set method: " + err.Error() })
	default:
		r.record.Bound = before.Bound
		r.monitor.warn(fmt.Sprintf("finishing with branch and bound: %v", err))
	}
	return false
}

// finishByBranch runs branch and bound to the end. It takes over the incumbent and the bound
// that the test-set method had reached. That incumbent is the rival's own unless a tree
// search improved on it; an improvement joins only at the end, since how far a timed search
// got must not decide between optima that tie.
func (r *run) finishByBranch(ctx context.Context, b *rival) {
	b.record.Prove(r.record.Bound)
	b.run(ctx, branching, math.MaxInt64)
	b.record.Adopt(r.record.Incumbent)
	r.record, r.result.Method, r.monitor.stats.Nodes = b.record, Branch, b.search.Nodes()
	r.monitor.stats.Points, r.monitor.stats.ClosedByBounds, r.monitor.stats.ClosedByTestSet = 0, 0, 0
	r.monitor.Trace(func() string {
		return fmt.Sprintf("branch and bound: %d nodes, %s", b.search.Nodes(), testset.DescribeIncumbent(&r.record))
	})
}

// crossCheck runs both engines to the end and compares them. Branch and bound goes first,
// since it is the one more likely to finish.
func (r *run) crossCheck(ctx context.Context, b *rival) error {
	b.run(ctx, branching, math.MaxInt64)
	err := r.runTestSet(ctx, b, r.testSet)
	if err != nil && !isLimit(ctx, err) {
		return err
	}
	if err := r.compare(b); err != nil {
		return err
	}
	if !r.record.Closed() || !b.record.Closed() {
		r.monitor.warn("the cross-check is incomplete: a limit stopped an engine before its proof, though the two do not contradict each other")
	}
	if r.Method == Branch || r.Method == Auto && !r.record.Closed() {
		r.finishByBranch(ctx, b)
	} else if r.Method == Auto {
		r.result.Method = TestSet
	}
	return err
}
