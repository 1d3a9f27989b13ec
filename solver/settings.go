package solver

import "time"

// A Method is a way to prove a portfolio optimal.
type Method string

// The methods. The zero Method means Auto.
const (
	// Auto is Branch, followed by TestSet where 4ti2 works and that takes only a moment.
	Auto Method = "auto"
	// TestSet is the test-set method, on regions small enough for it to be fast. It needs 4ti2.
	TestSet Method = "testset"
	// Branch is branch and bound in pure Go.
	Branch Method = "branch"
	// Paper is the test-set method as published, errata aside. It needs 4ti2.
	Paper Method = "paper"
)

// Settings say how to solve. The zero value solves with Auto on all cores, to a gap of
// zero and with no time limit.
//
// The callbacks of one call never run at the same time as each other.
type Settings struct {
	Method Method
	// TimeLimit ends the search with the best portfolio so far, as cancelling the
	// context does. Zero means none.
	TimeLimit time.Duration
	// Gap is the relative distance from the bound at which a portfolio counts as optimal.
	Gap float64
	// Threads is the most cores to use; zero means all. It never changes the answer.
	Threads int
	// MemoryLimit bounds 4ti2, and the test-set tree search, in bytes each. Zero means 2 GiB.
	MemoryLimit int64
	// CrossCheck solves with both engines, and fails with ErrDisagree if they contradict each other.
	CrossCheck bool
	// Proof asks Solve for Result.Proof. That takes a second search, which gets as long as TimeLimit
	// again and a second at least, or one more second once the context ends. MemoryLimit bounds the file.
	Proof bool

	// Start is a portfolio to start from, name → shares, as Verify takes it. It is p_e for Paper, and one
	// more incumbent for the other methods. One that breaks a rule is an error that wraps ErrBadStart.
	Start map[string]Decimal
	// StartRounded takes the start from the paper's own recipe instead: the continuous optimum is rounded
	// down, decreased until it obeys the rules, and then raised in one asset at a time.
	StartRounded bool

	// Groebner is the path of 4ti2's groebner command. If it is empty, fourti2.Find searches.
	Groebner string
	// Groebner64 runs 4ti2 in 64-bit arithmetic, which is faster but does not detect overflow.
	Groebner64 bool
	// KeepFiles names a directory in which to leave a copy of each 4ti2 project.
	KeepFiles string

	// MaxCuts is the most tangent cuts in one polytope. Nil means 4 for Paper and 1 for TestSet.
	MaxCuts *int
	// CutTolerance stops Paper's cuts once the polytope's greatest risk is this near
	// the limit. Nil means 1e-4.
	CutTolerance *float64
	// CutDigits is the number of digits that a cut's normal is rounded to. Zero means 3.
	CutDigits int
	// MaxNodes limits one tree search on a test set. Zero means 10,000 for Paper and
	// no limit for TestSet.
	MaxNodes int64
	// NoFixing makes Paper take no upper bounds, so that every asset keeps its column and R_c stays that of
	// the continuous optimum. No other method takes it.
	NoFixing bool

	// Trace, if set, is given one line for each step, in the paper's terms.
	Trace func(line string)
	// Progress, if set, is called when the phase, the portfolio or the bound changes, and
	// from time to time during a search.
	Progress func(Progress)
	// Warn, if set, is told of trouble that does not stop the solve, such as a missing 4ti2.
	Warn func(message string)
}

// Progress is the state of a running solve.
type Progress struct {
	// Phase is a few words on what is being done, such as "test set".
	Phase string
	// Objective is the figure that the goal asks about, for the best portfolio so far: its net return, its
	// risk, its Sharpe ratio or its utility. Bound and Gap are as in Result. Each is NaN while it is unknown.
	Objective, Bound, Gap float64
	Nodes                 int64
	// Done and Total count the points of a frontier. They are zero in a single solve.
	Done, Total int
}
