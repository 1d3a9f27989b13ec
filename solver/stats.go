package solver

import "time"

// Stats count the work of a solve.
type Stats struct {
	GroebnerCalls int
	// Basis is the size of the last test set, and Cuts the number of cuts in its polytope.
	Basis, Cuts int
	// Nodes counts the nodes of the finishing method's searches.
	Nodes int64
	// Points counts the distinct points that the tree searches on a test set reached, beside each p_ini.
	// That is what the paper's Table 4 means by nodes. It is zero for Branch.
	Points int64
	// ClosedByBounds and ClosedByTestSet count the regions into which the test-set method
	// divided the problem: those that continuous bounds showed to hold nothing better, and
	// those that a tree search on a basis from 4ti2 did. Both are zero for Branch.
	ClosedByBounds, ClosedByTestSet int
	// FoundBy is the step that found the result's portfolio. It is empty if there is none.
	FoundBy Finder
	// LastImprovement is when the portfolio was found, from the start of the solve.
	LastImprovement time.Duration
	// Time is the time spent in each phase.
	Time Phases
	// Searches lists the tree searches on a test set, in order. TestSet sums up in one those
	// of all the regions that share a polytope.
	Searches []Search
}

// A Finder is a step that can find a portfolio.
type Finder string

// The finders.
const (
	// AtStart needed no search: it is Settings.Start, all cash, what is held, or the portfolio of a frontier's last point.
	AtStart Finder = "start"
	// ByRounding is the discrete approximation of the continuous optimum.
	ByRounding Finder = "rounding"
	// ByBranch is branch and bound, which also gives TestSet its incumbent.
	ByBranch Finder = "branch"
	// ByBounds is the test-set method's bounds, where they leave a region one portfolio.
	ByBounds Finder = "bounds"
	// ByTestSet is a tree search on a basis from 4ti2.
	ByTestSet Finder = "testset"
)

// Phases divide the time of a solve. Total also covers the checks before and after them.
type Phases struct {
	Continuous, Approximation, Bounds, Cuts, Groebner, Reduction, Search, Total time.Duration
}

// A Search is one tree search on a test set: a row of the paper's tables.
type Search struct {
	// MaxRisk is the greatest risk found in the polytope, the paper's r²max.
	MaxRisk       float64
	Cuts, Basis   int
	Nodes, Points int64
	// Fictitious and NodeLimit are the paper's SwFictBounds and SwNumNodes.
	Fictitious, NodeLimit bool
	// Improvement is the better portfolio that the search found, or nil.
	Improvement *Portfolio
	// Time has the phases that led up to this search, and the search itself.
	Time Phases
}
