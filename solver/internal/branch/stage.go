package branch

import (
	"context"

	"github.com/intfolio/intfolio/solver/internal/relax"
)

const (
	// stageCost is about the number of nodes that take as long as making a stage.
	stageCost = 100
	// leastDropped is the number of fixed assets that it pays to drop.
	leastDropped = 12
	// latticeWidth is the room to move, in lots, that puts an asset in the lattice.
	latticeWidth = 0.5
	// mostLattice is the greatest dimension of a lattice; reducing it takes a few milliseconds.
	mostLattice = 64
	// mostTightened is the greatest number of assets that it pays to minimise and maximise one by one.
	mostTightened = 160
)

// A stage is the solved root of a subtree, with no columns for the assets fixed above it.
type stage struct {
	root *relax.Relaxation
}

// newStage makes a stage of a node, with a reduced lattice basis to split along if directed is set.
func newStage(ctx context.Context, node *relax.Relaxation, directed bool) *stage {
	root := node.Restrict()
	optimum := root.ContinuousOptimum(ctx)
	if root.Fix(optimum) && directed {
		// Splits along a lattice leave the box as it is, and with it the errors of the
		// envelopes and of rounding, so it is made as narrow as it can be first.
		if root.Open() <= mostTightened {
			root.Tighten(ctx, 1)
			root = root.Restrict()
			optimum = root.ContinuousOptimum(ctx)
		}
		variables, metric := root.Shape(optimum, latticeWidth, mostLattice)
		root.AddDirections(variables, thinDirections(metric))
	}
	root.LeastVariance(ctx)
	return &stage{root}
}

// gainsFromStage reports whether a node has fixed half its assets, or has decided its
// either-or rules and so could be split along a lattice.
func gainsFromStage(node *relax.Relaxation, split relax.Split) bool {
	dropped := len(node.Assets()) - node.Open()
	return !node.Steered() && (dropped >= max(node.Open(), leastDropped) || !split.Choice && !node.Directed())
}
