package relax

// How hard a solve tries.
const (
	// A node solves again, with better multipliers or a better centre, up to quickRounds times. A solve
	// that a whole search builds on may take thoroughRounds.
	quickRounds    = 4
	thoroughRounds = 24
	// These are parts of the certificate's slack. A node solves again for a change that promises
	// worthSolving, and a thorough solve for any that is not negligible. The nodes below start from
	// a change that promises worthKeeping.
	worthSolving = 0.25
	worthKeeping = 0.03
	negligible   = 0.003
	// mostSmooth is the most assets for which the solver takes a separable risk as it is.
	// Each factor after the first adds smoothPerFactor.
	mostSmooth      = 64
	smoothPerFactor = 6
	// risklessCurvature, beside the median variance, stands in for the specific risk of cash in the dual.
	risklessCurvature = 1e-7
)

// The envelopes and their multipliers.
const (
	// bridgeSteps find the line that touches two arcs, to within a lot or so.
	bridgeSteps = 4
	// sameMultiplier is the relative change in a multiplier that leaves the envelopes as they are.
	sameMultiplier = 0.05
	// leastMultiplierStep is the least factor by which that of a count moves.
	leastMultiplierStep = 1.2
	// wholeCount is the excess over a cardinality constraint that is taken for none.
	wholeCount = 1e-6
)

// The optimum in fractional shares.
const (
	// A singular program is solved again from its last solution until that moves by less than still,
	// or mostCentres times.
	still       = 1e-13
	mostCentres = 400
	// noRoom is the relative distance from the risk limit that is taken for none.
	noRoom = 1e-9
	// The leeway on that limit shrinks by fading from one solve to the next. At lostLeeway times the
	// greatest risk, it is lost in rounding.
	fading     = 1.0 / 8
	lostLeeway = 1e-13
)

// The greatest Sharpe ratio.
const (
	// Its search ends after mostRatioSteps, or when its returns are this near.
	mostRatioSteps = 60
	sameReturn     = 1e-13
	// A point is deep in the cone if it has less than this part of the risk that its return would allow.
	deepInCone = 0.25
	// flatRatio is a relative slope of the ratio along the frontier that is only rounding.
	flatRatio = 1e-9
)
