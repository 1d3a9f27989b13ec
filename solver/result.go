package solver

// A Status says what a solve proved.
type Status string

// The statuses.
const (
	// Optimal means that no portfolio is better by more than Settings.Gap.
	Optimal Status = "optimal"
	// Feasible means that the portfolio obeys every rule, but a limit stopped the proof.
	Feasible Status = "feasible"
	// Infeasible means that no portfolio obeys every rule.
	Infeasible Status = "infeasible"
	// Unknown means that a limit stopped the search before it had a portfolio.
	Unknown Status = "unknown"
)

// A Result is the outcome of a solve.
type Result struct {
	Status Status
	// Method is the method that finished: TestSet, Branch or Paper.
	Method Method
	// Stopped names the limit that ended a Feasible or Unknown solve: "time limit",
	// "node limit", "memory limit" or "interrupt".
	Stopped string
	// Shares is the best portfolio found, in the order of Problem.Assets, and Portfolio
	// describes it. Holdings is the same exactly: Shares leaves out any fraction of a share
	// that Problem.KeepRemainder keeps. All are nil if there is no portfolio.
	Shares    []int64
	Holdings  []Decimal
	Portfolio *Portfolio
	// Bound is the best proved bound on the objective: no portfolio has a greater net
	// return, a smaller risk, a greater Sharpe ratio or a greater utility. It is NaN if Infeasible,
	// and may be infinite if a search for the Sharpe ratio was stopped early.
	Bound float64
	// Gap is |Bound − objective| / max(|Bound|, |objective|), or NaN with no portfolio.
	Gap float64

	// Continuous is the optimum in fractional shares, as from Relax, and Rounded is what
	// comes of rounding it to the nearest lots, which may break rules. RoundedDown rounds
	// each position toward zero. They are nil if there is no such optimum or the solve stopped first.
	Continuous           *Portfolio
	Rounded, RoundedDown *Portfolio
	// BorderRisk is the border risk if the risk limit is below it and leaves cash idle,
	// and zero otherwise.
	BorderRisk float64
	// Conflict explains an Infeasible result.
	Conflict *Conflict
	// Proof is there if Settings.Proof asked for it.
	Proof *Proof

	Stats Stats
}

// A Portfolio describes a set of holdings. Each figure of whole shares is computed
// exactly and then rounded once.
type Portfolio struct {
	// Positions lists the assets that are owned before or after trading, in the problem's order.
	Positions []Position
	// Return is net of Costs, and has the interest on Cash. Variance is wᵀCw. They are NaN
	// where the problem has no returns, and no covariance.
	Return, Variance, Invested, Costs, Cash float64
	// Risk is in the problem's Measure, and Objective is the figure that its Goal asks about.
	Risk, Objective float64
	// Tracking is (w − t)ᵀC(w − t), the square of the tracking error, whatever the Measure. Unless that is
	// MeasureTracking it is worked out in floating point. It is NaN without a covariance or target weights.
	Tracking float64
	// Violations lists the rules that the holdings break.
	Violations []Violation
	// Factors is nil unless the problem has a factor model.
	Factors *FactorRisk
}

// A FactorRisk describes a portfolio by a factor model.
type FactorRisk struct {
	// Exposures is Xᵀw, with an entry for each factor. Targets is Xᵀt, or nil if there are no target weights.
	Exposures, Targets []float64
	// Common is the part of the variance that comes from the factors, and Specific is the rest.
	// Under MeasureTracking they are the parts of the Risk instead.
	Common, Specific float64
}

// A Position is the holding of one asset.
type Position struct {
	// Asset is the index in Problem.Assets.
	Asset int
	Name  string
	// Shares is the holding after trading; Trade is Shares less the shares held before.
	Shares, Trade float64
	// Value is price·Shares, and Weight is Value as a share of the budget.
	Value, Weight float64
	// Return is the expected gain before Cost, the cost of the trade.
	Return, Cost float64
	// RiskShare is the position's part of the variance. The parts sum to 1 unless the
	// variance is zero, and that of a hedge is negative.
	RiskShare float64
}

// A Violation is a broken rule.
type Violation struct {
	// Rule is the rule's key in a problem file, such as "budget" or "max_weight",
	// or "shares" for a number of shares that is negative or not whole.
	Rule string
	// Subject is the asset, sector or group concerned, or empty.
	Subject string
	// Actual is the portfolio's figure and Limit is the rule's, in the rule's own unit.
	// Excess is the positive distance between them; for "lot" and "shares" it is the
	// distance to the nearest allowed number of shares.
	Actual, Limit, Excess float64
}

// A Conflict says why no portfolio exists.
type Conflict struct {
	// Rules are the keys of rules that cannot hold together within the budget, such as
	// "risk" and "min_invested". A limit of a sector or a group is like "sectors.NAME.min" or "groups.NAME.max".
	// The key "no_target" stands for every Asset.Exit.
	// None of them can be spared, unless a limit cut the analysis short.
	Rules []string
	// Remedies lists changes to one value, each of which makes the problem feasible.
	Remedies []Remedy
}

// A Remedy is a value of one rule for which a portfolio exists.
type Remedy struct {
	// Rule is the key of one of the Rules, and Value stands at the top level of the problem.
	Rule  string
	Value Decimal
	// Nearest reports whether Value was proved to be the nearest that works, to the digits given.
	Nearest bool
}

// A FrontierPoint is the best portfolio at one risk limit.
type FrontierPoint struct {
	Risk   Decimal
	Result *Result
	// BorderRisk is the same at every point. It is zero if there is none, as with shorts or
	// another Measure than the variance.
	BorderRisk float64
}
