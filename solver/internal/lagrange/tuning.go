package lagrange

import "github.com/intfolio/intfolio/solver/internal/model"

const (
	// SpareRounding is more than the relative error of a few operations with no long sum.
	SpareRounding = 16 * model.Epsilon
	// blurredShare is the part of the slack from which the margin for rounding holds a search up.
	blurredShare = 0.25
)

// The cardinality bound.
const (
	// mostSpare is the most assets still to be let in for which its D is larger than a tuned one.
	// With that many it gains least, and so is sought only among few assets.
	mostSpare = 4
	// mostDecided is the most decided assets that it pays to factor at a node.
	mostDecided = 48
	// leastPriority is the least priority of an asset, beside that of the last to be let in.
	leastPriority = 0.6
	// decidedRidge keeps the rounding errors of their factor in proportion.
	decidedRidge = 1e-10
)

// Newton's method on the dual.
const (
	// mostNewtonSteps is far more than it takes to find which assets are at a bound. Where
	// features jump, the search ends at the mostKinks-th line that it cannot settle in mostTrials.
	mostNewtonSteps = 200
	mostKinks       = 2
	mostTrials      = 24
	// Under a cardinality constraint the steps only creep, and the solver does better from an early guess.
	mostCountedSteps = 12
	// A fractional model has no jumps, and its answer is final.
	mostFractionalTrials = 8 * mostTrials
	// gramRidge allows for factors whose loadings depend on each other.
	gramRidge = 1e-13
	// metRow is the violation of a row that is overlooked, and noisePerAsset what each asset's rounding adds to that.
	metRow        = 1e-13
	noisePerAsset = 1e-15
	// noSolution is a multiplier that only contradictory rows reach.
	noSolution = 1e9
)
