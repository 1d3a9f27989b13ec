package branch

import (
	"context"

	"github.com/intfolio/intfolio/solver/internal/branchrule"
	"github.com/intfolio/intfolio/solver/internal/domain"
	"github.com/intfolio/intfolio/solver/internal/lagrange"
	"github.com/intfolio/intfolio/solver/internal/relax"
)

// A root is a solved relaxation from which a subtree starts.
type root struct {
	*relax.Relaxation
	// hasLattice means that general disjunctions were sought for it, though there may be none.
	hasLattice bool
}

// restart returns a new, solved root for a node's subtree, with no columns for the assets that are fixed
// in it. If tuned is set it chooses the diagonal afresh, and if lattice is set it has general disjunctions.
func restart(ctx context.Context, node *relax.Relaxation, tuned, lattice bool) root {
	r := node.Restrict(ctx)
	if lattice {
		return root{withLattice(ctx, r, tuned), true}
	}
	if tuned {
		r = tune(ctx, r)
	}
	r.Fix(r.Converge(ctx))
	return root{r, false}
}

// withLattice adds general disjunctions to a relaxation. They come from the plain one, whose set is the
// one that the portfolios fill.
func withLattice(ctx context.Context, root *relax.Relaxation, tuned bool) *relax.Relaxation {
	if root.Perspective {
		root.Fix(root.Converge(ctx))
		root, tuned = root.Rebuild(ctx, root.PlainPlan()), true
	}
	if !root.Fix(root.ContinuousOptimum(ctx)) {
		return root
	}
	// Branches along a lattice leave the box as it is, and with it the errors of the
	// envelopes and of rounding, so it is made as narrow as it can be first.
	if root.Domain.Open() <= mostLatticeTightened && !root.Perspective {
		relax.Tighten(ctx, root, 1)
	}
	root = root.Restrict(ctx)
	basis := branchrule.ReducedBasis(root, root.ContinuousOptimum(ctx))
	if tuned {
		root = tune(ctx, root)
	}
	basis.AddTo(root)
	root.Fix(root.Converge(ctx))
	return root
}

// restartAge returns how many nodes a subtree must have taken to pay for a restart at its root, or zero
// if it would gain nothing. It gains if it has fixed many of its assets, or has decided its disjunctions
// and so could be divided along a lattice, or if rounding blurs its bound.
func (p *path) restartAge(branch domain.Branch, k *lagrange.Certificate) int64 {
	d := p.node.Domain
	dropped := len(d.Assets) - d.Open()
	switch {
	case dropped > 0 && k.Blurred():
		return restartCost
	case d.HasGeneralBound():
	case dropped >= max(d.Open(), leastDropped) || !branch.Structural && !p.steps[p.lastRoot(len(p.steps))].root.hasLattice:
		return restartCost
	}
	return 0
}
