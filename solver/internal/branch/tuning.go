package branch

// The passes.
const (
	// firstDepth is the first level's distance from the bound, as a part of the incumbent's.
	firstDepth = 1.0 / 256
	// disjunctiveDepth is the same where disjunctions make most of that distance.
	disjunctiveDepth = 1.0 / 16
	// blindDepth is that distance with no incumbent, as a part of the bound.
	blindDepth = 1e-8
	// growth is how many times the nodes of the last pass the next one aims at. All passes
	// together then cost about a third more than the last.
	growth = 4
	// leastDeepening keeps the passes from creeping where the nodes grow very fast with the depth.
	leastDeepening = 1.05
	// A pass of fewer than trivialPass nodes says nothing of how the next will grow.
	trivialPass = 32
)

// The improvement heuristics.
const (
	// improverPatience is the most effort before they begin. Most searches end sooner.
	improverPatience = 2000
	// advance is the part of a tuning's effort that they get their share of beforehand.
	advance = 0.2
)

// The workers.
const (
	// mostWorkers is the number of parts that a pass is divided into, whatever the number of threads.
	mostWorkers = 32
	// quota is the effort that a worker makes in one round, which takes a few milliseconds.
	quota = 128
	// effortPerWorker must be made for each worker that a pass takes on, so short ones stay on one core.
	effortPerWorker = 512
	// smallNode is the size in bytes of a node that takes one unit of effort. Time goes with size.
	smallNode = 32 << 10
	// A worker saves the deepest mostSaved nodes on its path, and all of them share savedBytes.
	mostSaved  = 48
	savedBytes = 64 << 20
)

// Restarts of a subtree.
const (
	// restartCost is about the number of nodes that take as long as one.
	restartCost = 100
	// leastDropped is the number of fixed assets that it pays to drop.
	leastDropped = 12
	// mostLatticeTightened is the most assets that it pays to minimise and maximise one by one, before a lattice.
	mostLatticeTightened = 160
)

// The change to a perspective relaxation.
const (
	// It must leave at most the part worthTuning of a plain one's slack, since its nodes cost more.
	worthTuning = 0.8
	// Its diagonal is tuned in firstRounds, and later again in laterRounds.
	firstRounds = 3
	laterRounds = 1
	// Most searches end before it would pay, so it waits for the effort latticePatience. It waits only
	// for tuningPatience where disjunctions are open or someFractions are to be rounded, and not at
	// all where manyFractions are.
	latticePatience = 8000
	tuningPatience  = 1000
	someFractions   = 28
	manyFractions   = 64
	// mostTightened is the most assets whose bounds are tightened first.
	mostTightened = 600
	returnProbes  = 14
	// The root of a proof is tuned up to mostTunings times, while each leaves at most the part
	// worthRetuning of its slack or of its open assets.
	mostTunings   = 6
	worthRetuning = 0.95
)
