package testset

// The bounds of Tuned.
const (
	// mostSweeps bounds the tightening of the whole problem, which can creep by one lot a sweep.
	mostSweeps = 50
	// mostTightened is the greatest number of assets that it pays to minimise and maximise one by one.
	mostTightened = 100
	// leastDropped is the number of fixed assets that it pays to drop from a relaxation.
	leastDropped = 12
)

// What makes a basis cheap. Within these limits 4ti2 usually takes from 5 to 100 ms.
const (
	mostColumns = 7
	// A matrix of up to fewColumns has coefficients of up to fineCoefficient, and a wider one
	// of up to coarseCoefficient.
	fewColumns        = 5
	fineCoefficient   = 10_000
	coarseCoefficient = 2000
	// A basis on leastColumns costs little more than starting 4ti2. Past that, an asset with
	// a range of at most narrowRange lots is cheaper to fix to each value in turn.
	leastColumns = 4
	narrowRange  = 3
	// A cut pays where the portfolios fill at most thinShare of the extent of both rows.
	thinShare = 0.25
	// An asset that the solution has on a bound, or on what is held, is likely to be fixed there.
	// Its range counts for restingShare of its width.
	restingShare = 0.3
	// mostVectors is Tuned's allowance for one call, which 4ti2 reaches in about a fifth of a second.
	// It is counted in vectors so that the division is the same on any machine.
	mostVectors = 2500
	// mostStored is the number of vectors, of about 100 bytes each, at which Bases start afresh.
	mostStored = 200_000
)

// What makes a search affordable.
const (
	// A fibre is affordable if its search promises at most mostPoints, which take some milliseconds.
	// The search is given up after mostNodes.
	mostPoints = 2000
	mostNodes  = 25 * mostPoints

	// Settings.Frugal keeps a proof to a few hundredths of a second. It gives up if reduced-cost fixing leaves
	// more than frugalAssets free, or if their tightened ranges, but for the narrow ones, hold over frugalBox points.
	frugalAssets = 24
	frugalBox    = 5e4
	// It also gives up past so many regions and nodes, and allows a basis so many columns and vectors.
	frugalRegions = 500
	frugalNodes   = 5000
	frugalColumns = 5
	frugalVectors = 500
	// The solves that share their Bases, as those of a frontier do, have frugalCalls between them.
	frugalCalls = 2
)

// The rows and the cuts.
const (
	// Paper keeps a row exact if its coefficients are at most mostExact, and otherwise rounds
	// it to coefficients of up to mostRounded.
	mostExact   = 1e8
	mostRounded = 1e5
	// mostClimbs bounds the vertices that one ascent of maxRisk visits.
	mostClimbs = 20
)

// The tree search.
const (
	// reportEvery is the number of nodes between two reports to the monitor.
	reportEvery = 64
	// mostConfirmed is the number of a polytope's fibres in which its basis is put to the test.
	mostConfirmed = 8
)
