package lagrange

import "github.com/intfolio/intfolio/solver/internal/model"

const (
	// SpareRounding is more than the relative error of a few operations with no long sum.
	SpareRounding = 16 * model.Epsilon
	// A margin for rounding of more than the fraction blurredShare of the slack holds a search up.
	blurredShare = 0.25
)

// The cardinality bound.
const (
	// It is used once a cardinality constraint has at most mostSpare places left. With more, its D is no larger
	// than a tuned one. With just that many it gains little, and so is used only among few assets.
	mostSpare = 4
	// mostDecided is the most decided assets that it pays to factor at a node.
	mostDecided = 48
	// No asset's priority is less than leastPriority times that of the asset which would take the last place.
	leastPriority = 0.6
	// decidedRidge keeps the factor of the decided assets accurate where their covariance is singular.
	decidedRidge = 1e-10
)

// Newton's method on the dual.
const (
	// mostNewtonSteps is far more than it takes to find which assets are at a bound. Under a cardinality constraint
	// the steps only creep, so they stop at mostCountedSteps and the active-set solver takes over.
	mostNewtonSteps  = 200
	mostCountedSteps = 12
	// A line search that has not ended after mostTrials has met a kink, where some feature jumps. The method
	// stops after mostKinks of those. A fractional model has no jumps and its answer is final, so it tries longer.
	mostTrials           = 24
	mostKinks            = 2
	mostFractionalTrials = 8 * mostTrials
	// metRow is the violation of a row that is overlooked, and noisePerAsset what each asset's rounding adds to that.
	metRow        = 1e-13
	noisePerAsset = 1e-15
	// noSolution is a multiplier that only contradictory rows reach.
	noSolution = 1e9
)
