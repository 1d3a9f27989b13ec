package testset

import (
	"context"
	"slices"
)

// A tree is the paper's TreeSearch in one fibre: a best-first walk on the reversed test set.
//
// Every point of the fibre is joined to p_ini by a path along which the cost row never falls,
// so the walk reaches all the points that could improve on the incumbent. It prunes by the
// rows alone. An upper bound or another rule only keeps a point from being accepted, since
// the path to the optimum may pass through it.
type tree struct {
	*Engine
	fibre   *fibre
	set     *testSet
	summary *Search
	queue   *nodeList
	// child and lots are memory for a point, and for its portfolio.
	child, lots []int64
	// mostSlack is the greatest slack in the cost row that an improvement can have.
	mostSlack int64
}

// treeSearch searches a fibre and adds the outcome to summary. It returns nil if it left no
// point unseen, and ErrNodeLimit after limit nodes. With fictitious bounds, that also
// stops it at its first improvement.
func (e *Engine) treeSearch(ctx context.Context, f *fibre, set *testSet, limit int64, summary *Search) error {
	t := &tree{Engine: e, fibre: f, set: set, summary: summary, lots: f.region.Solution().Round(nil)}
	t.aim(ctx)
	e.Monitor.Begin(Reduction)
	initial, err := set.reduce(ctx, f.start)
	summary.fibres++
	if err == nil && summary.fibres <= mostConfirmed {
		err = set.confirm(ctx, f.start, initial)
	}
	if err != nil {
		return err
	}
	e.traceReduction(f, initial)

	e.Monitor.Begin(Searching)
	nodes, err := t.walk(ctx, initial, limit)
	e.Monitor.Visited(nodes % reportEvery)
	summary.Nodes += nodes
	summary.NodeLimit = summary.NodeLimit || err != nil && nodes >= limit
	return err
}

func (t *tree) aim(ctx context.Context) {
	t.mostSlack = t.fibre.mostSlack(ctx, t.fibre.cost, t.Record.Cutoff())
}

// walk searches from p_ini, and returns the number of nodes that it took.
func (t *tree) walk(ctx context.Context, initial []int64, limit int64) (count int64, err error) {
	t.queue, t.child = newNodeList(len(initial), t.set.loss, t.Lexicographic), make([]int64, len(initial))
	t.accept(ctx, initial)
	if initial[t.set.loss] <= t.mostSlack {
		t.queue.add(initial)
	}
	for t.queue.Len() > 0 {
		switch {
		case count >= limit || t.summary.Fictitious && t.summary.Improvement != nil:
			return count, ErrNodeLimit
		case t.queue.bytes() > t.Memory:
			return count, ErrMemoryLimit
		case ctx.Err() != nil:
			return count, ctx.Err()
		}
		count++
		if count%reportEvery == 0 {
			t.Monitor.Visited(reportEvery)
		}
		point := t.queue.next()
		listed := t.summary.listed && t.traceNode(count, point)
		if point[t.set.loss] > t.mostSlack {
			break
		}
		if err := t.expand(ctx, point, listed); err != nil {
			return count, err
		}
	}
	return count, nil
}

// A fate is what becomes of a child: a node's point plus one vector.
type fate int

const (
	queued fate = iota
	outside
	tooPoor
	repeated
)

// expand queues the children of a node that could lead to an improvement. If listed is set, it traces the fate of each.
func (t *tree) expand(ctx context.Context, point []int64, listed bool) error {
	for i, vector := range t.set.vectors {
		fate := queued
		switch {
		case vector[t.set.loss] > t.mostSlack-point[t.set.loss]:
			fate = tooPoor
		case !sumWithin(t.child, point, vector):
			fate = outside
		case !t.queue.add(t.child):
			fate = repeated
		}
		if listed {
			t.traceChild(point, i, fate)
		} else if fate == tooPoor {
			break // The later vectors lose still more.
		}
		if fate != queued {
			continue
		}
		if slices.Max(t.child) >= mostEntry {
			return ErrRange
		}
		t.summary.Points++
		t.accept(ctx, t.child)
	}
	return nil
}

// sumWithin sets sum to point + vector, and reports whether no entry is negative.
func sumWithin(sum, point, vector []int64) bool {
	for j, entry := range vector {
		sum[j] = point[j] + entry
		if sum[j] < 0 {
			return false
		}
	}
	return true
}

// accept offers a point that is within the upper bounds.
func (t *tree) accept(ctx context.Context, point []int64) {
	f := t.fibre
	if point[t.set.loss] > t.mostSlack {
		return
	}
	for j, asset := range f.assets {
		if point[j] > f.upper[j]-f.lower[j] {
			return
		}
		if f.variables[j] != absent {
			t.lots[asset] = f.lower[j] + point[j]
		}
	}
	if t.offer(t.lots) {
		t.summary.Improvement = t.Record.Incumbent
		t.aim(ctx)
	}
}

// offer puts lots to the exact check, and reports whether they became the incumbent.
func (e *Engine) offer(lots []int64) bool {
	if !e.Record.Offer(lots) {
		return false
	}
	e.Monitor.Trace(func() string { return "improvement: " + DescribeIncumbent(e.Record) })
	return true
}
