package branch

import (
	"context"
	"errors"
	"math/big"
	"slices"

	"github.com/intfolio/intfolio/solver/internal/domain"
	"github.com/intfolio/intfolio/solver/internal/lagrange"
	"github.com/intfolio/intfolio/solver/internal/model"
	"github.com/intfolio/intfolio/solver/internal/relax"
)

// A Journal is told of a whole tree, depth first. A node is some certificates, and then either a Branch
// with its two parts or a Leaf. It is not told what a domain propagates from the rules alone.
type Journal interface {
	// Certified gives a certificate that closes the node, or else narrows it.
	Certified(lagrange.Witness)
	// Restart says that the nodes below this one use the variables and the diagonal of a root, which
	// belongs to the search. The certificates that went into making it came before.
	Restart(root *relax.Relaxation)
	// Branch divides the node. The part that branch.Up names comes first.
	Branch(variable domain.Meaning, branch domain.Branch)
	// Leaf ends a node. If no certificate closed it, then the rules alone leave its box empty, or it
	// is a single portfolio, or all its portfolios have one risk, which is too much.
	Leaf()
	// Rewind forgets all that came after Mark returned the mark. Commit says that no Rewind will go
	// back past a mark.
	Mark() int
	Rewind(mark int)
	Commit(mark int)
}

// ErrRefuted is a portfolio above the level that was to be proved.
var ErrRefuted = errors.New("a portfolio is better than the bound")

// Refute searches with one worker for a portfolio that scores more than level or, if that is nil, for any
// portfolio. Unless it returns ErrRefuted or the context's error, it showed the journal that there is none.
// It tries a plain relaxation for a short while, and then starts again on a perspective one.
func Refute(ctx context.Context, m *model.Model, level *big.Rat, journal Journal) error {
	record, cutoff, begun := model.NewRecord(m, 0), m.Limits(), journal.Mark()
	if level != nil {
		record.Adopt(&model.Portfolio{Score: level})
		cutoff = m.Above(level)
	}
	for _, tuned := range []bool{false, true} {
		journal.Rewind(begun)
		root := relax.New(ctx, m, m.Box(), cutoff)
		root.Observer = journal.Certified
		if root.Fix(root.Converge(ctx)) && tuned {
			root = strongest(ctx, root)
		}
		w := worker{journal: journal}
		w.start(restart(ctx, root, false, false))
		journal.Restart(w.steps[0].root.Relaxation)
		for w.busy() && (tuned || w.clock < tuningCost(root.Domain.Open())) && ctx.Err() == nil {
			w.run(ctx, record, level, savedBytes)
			if w.record.Incumbent != record.Incumbent {
				return ErrRefuted
			}
			if tuned {
				journal.Commit(w.firstMark())
			}
		}
		if !w.busy() || ctx.Err() != nil {
			break
		}
	}
	journal.Commit(journal.Mark())
	return ctx.Err()
}

// strongest narrows and tunes a solved root for as long as that pays. A Search does so each time that it has
// grown, but a tree that is written down cannot change its root.
func strongest(ctx context.Context, root *relax.Relaxation) *relax.Relaxation {
	for range mostTunings {
		open := root.Domain.Open()
		root = tightened(ctx, root)
		before := root.Converge(ctx)
		root = tune(ctx, root)
		after := root.Converge(ctx)
		if !root.Fix(after) || after.Slack > worthRetuning*before.Slack && float64(root.Domain.Open()) > worthRetuning*float64(open) {
			break
		}
	}
	return root
}

// firstMark returns the earliest mark that the worker may yet rewind its journal to.
func (w *worker) firstMark() int {
	if depth := slices.IndexFunc(w.steps, func(s step) bool { return s.restartAge > 0 }); depth >= 0 {
		return w.steps[depth].mark
	}
	return w.journal.Mark()
}
