package branch

// The passes. The depth of a pass is how far its level is below the continuous bound.
const (
	// The first depth is the fraction firstDepth of the gap. Where a perspective relaxation has just closed much
	// of the gap that disjunctions made, the passes start again from the fraction disjunctiveDepth.
	firstDepth       = 1.0 / 256
	disjunctiveDepth = 1.0 / 16
	// With no incumbent there is no gap, and the first depth is the fraction blindDepth of the bound.
	blindDepth = 1e-8
	// growth is how many times the nodes of the last pass the next one aims at. All passes
	// together then cost about a third more than the last.
	growth = 4
	// Each depth is at least leastDeepening times the last, even where the nodes grow very fast.
	leastDeepening = 1.05
	// A pass of fewer than trivialPass nodes says nothing of how the next will grow.
	trivialPass = 32
)

// The improvement heuristics. Work is counted in effort, of which a small node takes 1.
const (
	// They begin after the effort improverPatience at the latest. Most searches end sooner.
	improverPatience = 2000
	// Tuning the diagonal delays the search, so the heuristics run before it. They are paid as if the fraction
	// advance of the tuning were already done.
	advance = 0.2
)

// The workers.
const (
	// mostWorkers is the number of parts that a pass is divided into, whatever the number of threads.
	mostWorkers = 32
	// quota is the effort that a worker makes in one round, which takes a few milliseconds.
	quota = 128
	// A pass takes on one more worker after each effortPerWorker, so short ones stay on one core.
	effortPerWorker = 512
	// A node takes one more unit of effort for each smallNode bytes of its size, since its time goes with its size.
	smallNode = 32 << 10
	// A worker saves the deepest mostSaved nodes on its path, and all of them share savedBytes.
	mostSaved  = 48
	savedBytes = 64 << 20
)

// Restarts of a subtree.
const (
	// restartCost is about the number of nodes that take as long as one restart.
	restartCost = 100
	// leastDropped is the fewest fixed assets that it pays to drop.
	leastDropped = 12
	// Before a lattice is reduced, each asset is minimised and maximised, if there are at most mostLatticeTightened.
	mostLatticeTightened = 160
)

// The change to a perspective relaxation.
const (
	// Its nodes cost more, so it is used only if its slack is less than worthTuning times the plain one's.
	worthTuning = 0.8
	// Its diagonal is tuned in firstRounds, and later again in laterRounds.
	firstRounds = 3
	laterRounds = 1
	// The first tuning waits for the effort latticePatience, since most searches end sooner. It waits only for
	// tuningPatience if the root breaks a disjunction or has someFractions, and not at all if it has manyFractions.
	latticePatience = 8000
	tuningPatience  = 1000
	someFractions   = 28
	manyFractions   = 64
	// Before a tuning, the ranges of at most mostTightened assets are narrowed. Each end of the return's range
	// gets returnProbes steps of bisection.
	mostTightened = 600
	returnProbes  = 14
	// The root of a proof is tuned up to mostTunings times, for as long as each tuning cuts its slack or its open
	// assets to less than worthRetuning times what they were.
	mostTunings   = 6
	worthRetuning = 0.95
)
