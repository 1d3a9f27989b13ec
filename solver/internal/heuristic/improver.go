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
	run(context.Context, *host) report
	// wait returns how many times the effort of a run the tree is to make before the next, if that run succeeded.
	wait(*host) float64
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
	failures, repeated float64
}

// An Improver shares a search's effort with the improvement heuristics. It counts work and never time, so its
// results do not depend on the machine or on the number of threads.
type Improver struct {
	host
	turns          []*turn
	neighbourhoods *turn
	// polished is the last incumbent whose pieces were searched.
	polished *model.Portfolio
}

// NewImprover returns one that begins once the tree has made some effort.
func NewImprover(record *model.Record, search SubSearch, effort int64) *Improver {
	due := float64(effort)
	neighbourhoods := &turn{method: new(neighbourhoodSearch), due: due}
	return &Improver{
		host:           host{record: record, search: search, random: rand.New(rand.NewPCG(1, 2))},
		turns:          []*turn{neighbourhoods, {method: new(supportSearch), due: due}, {method: new(rerounding), due: due}},
		neighbourhoods: neighbourhoods, polished: record.Incumbent,
	}
}

// Step runs the first heuristic whose turn has come, and reports whether there was one.
func (i *Improver) Step(ctx context.Context, tree Tree) bool {
	if i.Root != nil && i.Root.Perspective != tree.Root.Perspective {
		i.neighbourhoods.due, i.neighbourhoods.failures = float64(i.Effort), 0 // The new root is a far better guide.
	}
	i.Tree = tree
	if tree.Effort < narrowPatience && i.record.Gap() < narrowGap {
		return false
	}
	if p := i.record.Incumbent; p != i.polished && i.record.Model.Disjunctive {
		searchBox(ctx, &i.host, samePieces(i.record.Model, p), polishNodes, false)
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
	r := t.run(ctx, &i.host)
	t.failures, t.repeated = t.failures+1, t.repeated+r.repeated
	if i.record.Incumbent != before {
		t.failures, t.repeated = 0, 0
	}
	wait := t.wait(&i.host) * (1 + failureWait*t.failures) * math.Pow(repeatWait, t.repeated)
	t.due += wait * float64(max(r.effort, setUpEffort))
}
