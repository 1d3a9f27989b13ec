package relax

// How hard a solve tries.
const (
	// A node solves again, with better multipliers or a better centre, up to quickRounds times. A solve
	// that a whole search builds on may take thoroughRounds.
	quickRounds    = 4
	thoroughRounds = 24
	// A change of multipliers is judged by the fraction of the certificate's slack that it should remove. A node
	// solves again for worthSolving, and a thorough solve for anything above negligible. A change of
	// worthKeeping is not solved for, but the nodes below start from it.
	worthSolving = 0.25
	worthKeeping = 0.03
	negligible   = 0.003
	// The solver's factors grow with the square of the assets that move. In a factor model, all are interpolated
	// if more than mostSmooth would move, plus smoothPerFactor for each factor after the first.
	mostSmooth      = 64
	smoothPerFactor = 6
	// The dual needs some specific risk in every asset, so cash gets risklessCurvature times the median variance.
	risklessCurvature = 1e-7
)

// The envelopes and their multipliers.
const (
	// bridgeSteps find the line that touches two arcs, to within a lot or so.
	bridgeSteps = 4
	// sameMultiplier is the relative change in a multiplier that leaves the envelopes as they are.
	sameMultiplier = 0.05
	// A count's multiplier moves by a factor of at least leastMultiplierStep.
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
	// The proximal term uses up some of the risk limit, so the limit is raised by a leeway at first. Each solve
	// multiplies that by fading, until it is lostLeeway times the greatest risk, which is only rounding.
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
	// A cardinality constraint is crowded if the solution moves crowding times the assets that it allows. The cone
	// is then used on at most mostConicCrowded assets. More need the bounds that have a D, and those need a narrow
	// range of the return, which is not branched on while the cone hides its width.
	crowding         = 1.25
	mostConicCrowded = 24
	// flatRatio is a relative slope of the ratio along the frontier that is only rounding.
	flatRatio = 1e-9
)
