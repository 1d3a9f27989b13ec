package heuristic

// Rounding and diving.
const (
	// diveSpare is how many assets outside the continuous optimum a dive may fill up with.
	diveSpare = 12
	// nearestRepairs is how many single lots are taken off the nearest rounding, in turn.
	nearestRepairs = 4
	// With more than batchFractions, the other assets easily make up for any one rounding,
	// so a dive rounds one in batchShare of them at a time, and one way only.
	batchFractions = 96
	// So it does with more than batchDisjunctions, one in disjunctionShare at a time.
	batchDisjunctions = 48
	disjunctionShare  = 4
)

// The schedule. Effort is the tree's unit, in which a small node is 1.
const (
	// workPerEffort is the number of products that take about as long as that.
	workPerEffort = 30_000
	// setUpEffort is what it takes to make and solve a small relaxation.
	setUpEffort = 100
	// It takes one more for each assetsPerEffort of the model, most of it for the exact check.
	assetsPerEffort = 8
	// While the gap is wider than wideGap no proof is near, and the tree makes only chainWait times the effort of
	// each heuristic that runs in chains. A narrower gap leaves less to gain, and raises that with its square,
	// up to mostWait.
	wideGap   = 0.25
	chainWait = 0.15
	mostWait  = 24
	// Large-neighbourhood search takes only one core, and does best near the end, so its wait is fixed.
	// So is that of the search over supports where no cardinality constraint binds, since a dive then does as well.
	idleWait          = 8
	neighbourhoodWait = 2
	// Within narrowGap the incumbent is good enough to show, and no heuristic runs before the effort narrowPatience.
	narrowGap      = 1e-4
	narrowPatience = 10_000
	// Each failure adds failureWait times the wait, and a run whose chains all return to the incumbent multiplies it by repeatWait.
	failureWait = 0.25
	repeatWait  = 12
	// A heuristic that does not apply is asked again once the effort has grown by this part.
	lookAgain = 0.125
	// mostChains is the most that run at once, which they do when each is as long as pays.
	leastChains = 2
	mostChains  = 8
	// nearLimit is the part of the risk limit from which that limit is taken to bind.
	nearLimit = 0.99
)

// Large-neighbourhood search.
const (
	// neighbourhoodNodes limits the search of one neighbourhood, and polishNodes that of the pieces of each new incumbent.
	neighbourhoodNodes = 1500
	polishNodes        = 1500
	// A neighbourhood frees up to freedHeld assets of the incumbent, and freedIdle of the promisingIdle best
	// that the continuous optimum leaves out. So many more are promising after every widenAfter runs.
	freedHeld     = 20
	freedIdle     = 6
	promisingIdle = 24
	widenAfter    = 8
	// Two neighbourhoods in three free so many assets of the incumbent, or one more, and all the promising
	// ones. The others may move, but not between pieces. That finds what least squares cannot where most
	// assets sit on a minimum weight.
	swapped = 2
)

// The search over supports.
const (
	// An annealing makes firstSweeps steps for each member at first, which finds the best five or ten names,
	// and sweepGrowth times more each time. Past mostSweeps, more chains do better than longer ones.
	firstSweeps = 16
	sweepGrowth = 1.7
	mostSweeps  = 800
	// The temperature starts at a random multiple of a member's typical worth, from leastHeat to mostHeat,
	// and ends at lastHeat times it. The best set is noted after hottestPart of the steps, and each member then
	// gets so many steps that only descend.
	leastHeat   = 0.12
	mostHeat    = 0.25
	lastHeat    = 0.055
	hottestPart = 0.25
	descents    = 2
	// mostExponent is the energy, over the temperature, of an entry that is too unlikely to weigh.
	mostExponent = 8
	// mostFree is the most assets that least squares keep free, since a swap takes time in proportion.
	mostFree = 320
	// A swap is given up if its bounds take more than reoptimiseSteps to settle. Least squares are worked out
	// afresh after rebuildAfter swaps for each member, well before their rounding errors matter.
	reoptimiseSteps = 12
	rebuildAfter    = 20
	// columnBytes is the memory in which each chain keeps columns of a factor model.
	columnBytes = 12 << 20
	// repairDoubt allows for the entering asset, which may make it cheaper to meet a bound than was estimated.
	repairDoubt = 2
	// pricingWork is the products that take as long as weighing one entry.
	pricingWork = 12
	// unhedgedShare is about the part of an asset's rounding risk that the other assets cannot make up for.
	unhedgedShare = 0.5
	// penaltyWeight, beside the median variance, holds a row to about 1e-5 and leaves least squares ten digits.
	// The ridge does the same for a singular covariance.
	penaltyWeight  = 1e4
	landscapeRidge = 1e-7
	// A relative gain of slightGain, or a weight of slightOffset, is only rounding.
	slightGain   = 1e-9
	slightOffset = 1e-9
)

// Rounding by a beam search.
const (
	// It applies from leastRerounded assets, below which a tree does better, if their rounding makes the part
	// leastRounding of the risk. It takes at most mostRerounded, since its time grows with their cube.
	leastRerounded = 30
	leastRounding  = 0.02
	mostRerounded  = 600
	// The first beam has firstWidth, and each next one widthGrowth times that, up to mostWidth.
	firstWidth  = 200
	widthGrowth = 2
	mostWidth   = 3200
	// mostOffered of its portfolios are checked, since some will break a rule.
	mostOffered = 48
	// The temperature is a random multiple of each asset's part of the rounding risk. Much colder, the fit
	// does not converge, and much hotter it no longer sees the lots.
	leastRoundingHeat = 0.2
	mostRoundingHeat  = 0.7
	// An asset's site is at most a random multiple, its stiffness, of what the others give it. A stiffer one would
	// tell the beam that it cannot move at all. A row's site may be mostRowStiffness.
	leastStiffness   = 1.2
	mostStiffness    = 4
	mostRowStiffness = 1e3
	// Expectation propagation takes fitRounds, and moves each site the part damping of the way in each.
	fitRounds = 8
	damping   = 0.6
	// An asset's moments are summed over summedValues on each side. A row's are cut off at farTail standard
	// deviations, and are those of its side if less than leastMass is within it.
	summedValues = 8
	farTail      = 30
	leastMass    = 1e-9
	// leastRowVariance stands for a row that the assets still to come cannot move.
	leastRowVariance = 1e-30
	// For the goal return, a chain asks for a gain within a factor of ambitionSpread, which falls by that after a failure.
	ambitionSpread = 5
)
