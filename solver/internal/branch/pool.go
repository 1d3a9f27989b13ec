package branch

import (
	"context"
	"math/big"
	"slices"

	"github.com/intfolio/intfolio/solver/internal/model"
	"github.com/intfolio/intfolio/solver/internal/parallel"
)

// work is what a worker, a round or a pass has done.
type work struct {
	nodes, effort, tuning int64
}

func (w *work) add(more work) {
	w.nodes, w.effort, w.tuning = w.nodes+more.nodes, w.effort+more.effort, w.tuning+more.tuning
}

// A pool is the workers that search one tree. They meet after fixed amounts of work, and learn nothing of
// each other in between, so it does not matter which thread runs which, or when.
type pool struct {
	workers []*worker
	// shared is false for a tree that is left to one worker.
	shared bool
	// most is the number of workers whose saved nodes fit in memory, and effort what they have made on this tree.
	most   int
	effort int64
}

// start gives up the last tree, and gives the first worker the root of another.
func (p *pool) start(root root) {
	for _, w := range p.workers {
		w.stop()
	}
	p.most, p.effort = max(2, min(mostWorkers, savedBytes/(mostSaved*root.Bytes()))), 0
	p.worker(0).start(root)
}

func (p *pool) worker(i int) *worker {
	for len(p.workers) <= i {
		p.workers = append(p.workers, new(worker))
	}
	return p.workers[i]
}

// busy reports whether any of the tree is left.
func (p *pool) busy() bool { return slices.ContainsFunc(p.workers, (*worker).busy) }

// round lets each busy worker make its quota of effort, and then gathers what they found, in order.
func (p *pool) round(ctx context.Context, record *model.Record, level *big.Rat, threads int) (done work) {
	busy := p.share()
	parallel.Each(threads, busy, func(w *worker) { w.run(ctx, *record, level, savedBytes/p.most) })
	for _, w := range busy {
		done.add(w.done)
		record.Adopt(w.record.Incumbent)
	}
	p.effort += done.effort
	return done
}

// share gives each idle worker the largest subtree that another has yet to start, and returns the busy workers.
func (p *pool) share() (busy []*worker) {
	count := 1
	if p.shared {
		count = int(min(int64(p.most), 1+p.effort/effortPerWorker))
	}
	for i := range count {
		if w := p.worker(i); w.busy() {
			busy = append(busy, w)
		}
	}
	for _, idle := range p.workers[:count] {
		if idle.busy() {
			continue
		}
		var donor *worker
		shallowest := 0
		for _, w := range busy {
			if depth := w.firstOpen(); depth > 0 && (donor == nil || depth < shallowest) {
				donor, shallowest = w, depth
			}
		}
		if donor == nil {
			break
		}
		idle.takeFrom(&donor.path, shallowest)
		busy = append(busy, idle)
	}
	return busy
}
