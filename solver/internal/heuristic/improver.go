package heuristic

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/intfolio/intfolio/solver/internal/model"
)

// A method is an improvement heuristic.
type method interface {
	applies(*host) bool
	// run is told how many of its runs in a row have failed to improve the incumbent.
	run(ctx context.Context, h *host, failures int) report
	// firstEffort returns about the effort of its first run.
	firstEffort(*host) int64
}

// A report tells of one run of a method. Repeated is the part of its chains that came back to the incumbent.
type report struct {
	effort   int64
	repeated float64
}

// A turn is a method's place in the schedule.
type turn struct {
	method
	// due is the tree's effort at which it is next to run.
	due float64
	// failures counts the runs since it last improved the incumbent, and repeated sums their reports.
	failures int
	repeated float64
}

// An Improver shares a search's effort with the improvement heuristics. It counts work and never time, so its
// results do not depend on the machine or on the number of threads.
type Improver struct {
	host
	turns []*turn
	// polished is the last incumbent whose pieces were dived into.
	polished *model.Portfolio
}

// NewImprover returns one that begins once the tree has made some effort.
func NewImprover(record *model.Record, effort int64) *Improver {
	due := float64(effort)
	return &Improver{
		host:     host{record: record, random: rand.New(rand.NewPCG(1, 2))},
		turns:    []*turn{{method: new(supportSearch), due: due}, {method: new(rerounding), due: due}},
		polished: record.Incumbent,
	}
}

// Step runs the first heuristic whose turn has come, and reports whether there was one.
func (i *Improver) Step(ctx context.Context, tree Tree) bool {
	i.Tree = tree
	if tree.Effort < narrowPatience && i.record.Gap() < narrowGap {
		return false
	}
	// The tree finds any improvement, and may then creep up by a cent at a time. A dive skips most of that way.
	if p := i.record.Incumbent; p != i.polished && i.record.Model.Disjunctive {
		diveInto(ctx, samePieces(i.record.Model, p), i.record)
		i.polished = i.record.Incumbent
		return true
	}
	for {
		switch t := slices.MinFunc(i.turns, func(a, b *turn) int { return cmp.Compare(a.due, b.due) }); {
		case t.due > float64(tree.Effort):
			return false
		case t.applies(&i.host) && i.affords(t):
			i.take(ctx, t)
			return true
		default:
			t.due += max(setUpEffort, t.due*lookAgain)
		}
	}
}

// affords reports whether a method may begin. Unless the gap is wide the tree may soon end, so it first makes
// as much effort as the method will. On thousands of assets that can be seconds.
func (i *Improver) affords(m method) bool {
	return !(i.record.Gap() < wideGap) || i.Effort >= m.firstEffort(&i.host)
}

// take runs a method, and sets its next turn. A heuristic gets most of the time while the gap is wide, less
// after each failure, and far less once it keeps coming back to the incumbent.
func (i *Improver) take(ctx context.Context, t *turn) {
	before := i.record.Incumbent
	r := t.run(ctx, &i.host, t.failures)
	t.failures, t.repeated = t.failures+1, t.repeated+r.repeated
	if i.record.Incumbent != before {
		t.failures, t.repeated = 0, 0
	}
	wait := i.wait() * (1 + failureWait*float64(t.failures)) * math.Pow(repeatWait, t.repeated)
	t.due += wait * float64(max(r.effort, setUpEffort))
}

// wait returns how many times the effort of a run the tree is to make before the next, if that run succeeded.
func (i *Improver) wait() float64 {
	if gap := i.record.Gap(); gap < wideGap {
		return min(leastWait*(wideGap/gap)*(wideGap/gap), mostWait)
	}
	return leastWait
}
