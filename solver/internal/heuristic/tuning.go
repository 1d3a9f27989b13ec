package heuristic

// Rounding and diving.
const (
	// diveSpare is how many assets that the continuous optimum leaves alone a dive may still move.
	diveSpare = 12
	// nearestRepairs is how many single lots are taken off the nearest rounding, in turn.
	nearestRepairs = 4
	// With more than batchFractions fractional assets, the others easily make up for any one rounding. A dive then
	// rounds one in batchShare of them at a time, and one way only.
	batchFractions = 96
	batchShare     = 16
	// If more than batchDisjunctions are broken too, it decides one in disjunctionShare of those at a time.
	batchDisjunctions = 48
	disjunctionShare  = 4
)

// The schedule. Work is counted in effort, of which a small node of the tree takes 1. After a heuristic has run,
// the tree makes some multiple of that run's effort before it runs again. That multiple is its wait.
const (
	// workPerEffort is the number of multiplications that take about as long as a small node.
	workPerEffort = 30_000
	// Making and solving a small relaxation takes setUpEffort, and 1 more for every assetsPerEffort in the model.
	setUpEffort     = 100
	assetsPerEffort = 8
	// While the gap is above wideGap no proof is near, so annealing and the beam search wait only chainWait.
	// Below it their wait grows as (wideGap/gap)², up to mostWait.
	wideGap   = 0.25
	chainWait = 0.15
	mostWait  = 24
	// Under a cardinality constraint, annealing finds more than large-neighbourhood search. Elsewhere it finds
	// less, and the neighbourhoods wait only neighbourhoodWait. The weaker of the two waits at least idleWait.
	idleWait          = 8
	neighbourhoodWait = 2
	// Below narrowGap the incumbent is good enough to show, so no heuristic runs before the effort narrowPatience.
	narrowGap      = 1e-4
	narrowPatience = 10_000
	// Each run that fails to improve the incumbent lengthens the wait by the fraction failureWait. A run whose
	// chains all find the incumbent again multiplies it by repeatWait, since there is probably nothing better.
	failureWait = 0.25
	repeatWait  = 12
	// A heuristic that cannot run yet is asked again once the tree's effort has grown by this fraction.
	lookAgain = 0.125
	// A run has leastChains independent chains. Once they are as long as pays, it has more, up to mostChains.
	leastChains = 2
	mostChains  = 8
	// nearLimit is the fraction of the risk limit from which that limit is taken to bind.
	nearLimit = 0.99
)

// Large-neighbourhood search.
const (
	// A neighbourhood is searched for neighbourhoodNodes. Each new incumbent is also polished: its lots are
	// searched for polishNodes, with the same assets held and traded.
	neighbourhoodNodes = 1500
	polishNodes        = 1500
	// A neighbourhood frees freedHeld assets of the incumbent, and freedIdle others. Those are drawn from the
	// promisingIdle with the least reduced costs, a number that grows by as much after every widenAfter runs.
	freedHeld     = 20
	freedIdle     = 6
	promisingIdle = 24
	widenAfter    = 8
	// Two neighbourhoods in three instead free only swapped assets of the incumbent, or one more, and all the
	// promising ones. Its other assets stay held, in any amount. That does well where most sit on a minimum weight.
	swapped = 2
)

// Annealing over the support. Its members are the assets that are held, or traded.
const (
	// The first annealing makes firstSweeps steps for each member, which finds the best five or ten names.
	// Each next one is sweepGrowth times as long. Past mostSweeps, more chains do better than longer ones.
	firstSweeps = 16
	sweepGrowth = 1.7
	mostSweeps  = 800
	// Temperatures are in units of what it costs to drop a typical member. An annealing starts at a random one
	// from leastHeat to mostHeat, and cools to lastHeat.
	leastHeat = 0.12
	mostHeat  = 0.25
	lastHeat  = 0.055
	// The best set is not recorded during the first fraction hottestPart of the steps. At the end, each member
	// gets descents more steps at a temperature of zero.
	hottestPart = 0.25
	descents    = 2
	// A swap that is worse than the best by mostExponent times the temperature is too unlikely to consider.
	mostExponent = 8
	// mostFree is the most assets that least squares keep free, since a swap takes time in proportion.
	mostFree = 320
	// A swap is undone if it takes more than reoptimiseSteps to bring the weights back within their bounds.
	reoptimiseSteps = 12
	// Least squares are worked out afresh after rebuildAfter swaps for each member, before rounding errors matter.
	rebuildAfter = 20
	// columnBytes is the memory in which each chain keeps columns of a factor model.
	columnBytes = 12 << 20
	// pricingWork is the number of multiplications that take as long as pricing one candidate for a swap.
	pricingWork = 12
	// unhedgedShare is about the fraction of an asset's rounding risk that the other assets cannot make up for.
	unhedgedShare = 0.5
	// These two are multiples of the median variance. A penalty of penaltyWeight holds a row to about 1e-5, and a
	// ridge of landscapeRidge makes a singular covariance definite. Both leave least squares enough digits.
	penaltyWeight  = 1e4
	landscapeRidge = 1e-7
	// A relative gain of slightGain, or a weight of slightOffset, is only rounding.
	slightGain   = 1e-9
	slightOffset = 1e-9
)

// Rounding by a beam search.
const (
	// It runs if the incumbent has at least leastRerounded assets to round, and rounding them makes at least the
	// fraction leastRounding of its risk. It rounds at most mostRerounded, since its time grows with their cube.
	leastRerounded = 30
	leastRounding  = 0.02
	mostRerounded  = 600
	// The first beam has firstWidth, and each next one widthGrowth times that, up to mostWidth.
	firstWidth  = 200
	widthGrowth = 2
	mostWidth   = 3200
	// The best mostOffered of its portfolios are checked, since some will break a rule.
	mostOffered = 48
	// The temperature is drawn between these multiples of the rounding risk for each asset. Much colder, the
	// gaussian's fit does not converge, and much hotter it no longer sees the lots.
	leastRoundingHeat = 0.2
	mostRoundingHeat  = 0.7
	// A site's stiffness is its precision over that of its cavity. An asset's limit is drawn between the first
	// two, since a stiffer site would tell the beam that the asset cannot move at all. A row's is the third.
	leastStiffness   = 1.2
	mostStiffness    = 4
	mostRowStiffness = 1e3
	// Expectation propagation takes fitRounds, and moves each site the fraction damping of the way in each.
	fitRounds = 8
	damping   = 0.6
	// An asset's mean and variance are summed over summedValues on each side of its likeliest value.
	summedValues = 8
	// A row's are integrated up to farTail standard deviations. If its sides leave it a probability below
	// leastMass, it is taken to lie on the nearer side.
	farTail   = 30
	leastMass = 1e-9
	// leastRowVariance stands for a row that the assets still to come cannot move.
	leastRowVariance = 1e-30
	// Under the goal return, a chain aims at a return that is a random fraction of the way from the incumbent to
	// the bound. That is from 1/ambitionSpread to 1 at first, and ambitionSpread times less after each failure.
	ambitionSpread = 5
)
