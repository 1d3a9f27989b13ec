package report

import (
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/intfolio/intfolio/solver"
)

// hostileNames would each act, rather than show, in some format.
var hostileNames = []string{
	`<script>document.title="run"</script>`, `"><img src=x onerror="document.title='run'">`, "</text></svg>&amp;",
	"=1+1", "@SUM(A1)", "\x1b[2Jwiped", "two\nlines", "\u202eleft", "\u009b31m", "トヨタ自動車", `$\frac{a}{b}$`,
}

func decimal(text string) *solver.Decimal {
	return new(solver.MustDecimal(text))
}

// rebalancing is a proved result with a purchase, a sale, a closed position and a sector limit.
func rebalancing() Solution {
	problem := &solver.Problem{
		Budget: *decimal("10000"), Risk: decimal("0.01"),
		Sectors: map[string]solver.SectorLimit{"banks": {Max: decimal("0.3")}},
		Assets: []solver.Asset{
			{Name: "bank", Price: *decimal("12.5"), Sector: "banks", Held: *decimal("250")},
			{Name: "old", Price: *decimal("40"), Held: *decimal("2.5")},
			{Name: "tech", Price: *decimal("100.125")},
		},
	}
	portfolio := &solver.Portfolio{
		Return: 897, Objective: 897, Variance: 0.0099, Risk: 0.0099, Invested: 9508.75, Costs: 3, Cash: 488.25,
		Positions: []solver.Position{
			{Asset: 0, Name: "bank", Shares: 200, Trade: -50, Value: 2500, Weight: 0.25, Return: 200, Cost: 1, RiskShare: -0.1},
			{Asset: 1, Name: "old", Trade: -2.5, Cost: 1},
			{Asset: 2, Name: "tech", Shares: 70, Trade: 70, Value: 7008.75, Weight: 0.700875, Return: 700, Cost: 1, RiskShare: 1.1},
		},
	}
	return Solution{Origin: Origin{Source: "problem.json"}, Problem: problem, Reading: 2 * time.Millisecond, Result: &solver.Result{
		Status: solver.Optimal, Method: solver.TestSet, Portfolio: portfolio, Bound: 897,
		Continuous:  &solver.Portfolio{Return: 904.321, Objective: 904.321, Variance: 0.01, Risk: 0.01, Cash: 450},
		Rounded:     &solver.Portfolio{Return: 907, Objective: 907, Variance: 0.0101, Risk: 0.0101, Cash: 400, Violations: []solver.Violation{{Rule: "risk"}}},
		RoundedDown: &solver.Portfolio{Return: 884.5, Objective: 884.5, Variance: 0.0097, Risk: 0.0097, Cash: 600},
		Stats: solver.Stats{GroebnerCalls: 2, Basis: 2663, Cuts: 1, Nodes: 33, ClosedByBounds: 12, ClosedByTestSet: 3, FoundBy: solver.ByBranch,
			Time: solver.Phases{Groebner: 150 * time.Millisecond, Total: 198 * time.Millisecond}},
	}}
}

// holding is a proved result with an equal position in each named asset.
func holding(names ...string) Solution {
	solution := rebalancing()
	solution.Problem.Assets, solution.Problem.Sectors, solution.Result.Portfolio.Positions = nil, nil, nil
	for i, name := range names {
		share := 1 / float64(len(names))
		solution.Problem.Assets = append(solution.Problem.Assets, solver.Asset{Name: name, Price: *decimal("10")})
		solution.Result.Portfolio.Positions = append(solution.Result.Portfolio.Positions,
			solver.Position{Asset: i, Name: name, Shares: 1, Trade: 1, Value: 10, Weight: share, RiskShare: share})
	}
	return solution
}

func withoutPortfolio(status solver.Status, stopped string) *solver.Result {
	return &solver.Result{Status: status, Stopped: stopped, Method: solver.Branch, Bound: math.NaN(), Gap: math.NaN()}
}

func relaxationOf(solution Solution) Solution {
	solution.Relaxed = true
	return solution
}

// frontierOf has an infeasible point, a proved one and an unproved one.
func frontierOf(solution Solution) Frontier {
	unproved := *solution.Result
	unproved.Status, unproved.Stopped, unproved.Gap = solver.Feasible, "time limit", 0.002
	return Frontier{Origin: solution.Origin, Problem: solution.Problem, BorderRisk: 0.0049, Points: []solver.FrontierPoint{
		{Risk: *decimal("0.0025"), Result: withoutPortfolio(solver.Infeasible, "")},
		{Risk: *decimal("0.01"), Result: solution.Result},
		{Risk: *decimal("0.04"), Result: &unproved},
	}}
}

func render(t *testing.T, format Format, report Report) string {
	t.Helper()
	var out strings.Builder
	if err := Write(&out, format, report); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

// wantPhrases checks for phrases in text, wherever its lines were wrapped.
func wantPhrases(t *testing.T, text string, phrases ...string) {
	t.Helper()
	flat := strings.Join(strings.Fields(text), " ")
	for _, phrase := range phrases {
		if !strings.Contains(flat, phrase) {
			t.Errorf("no %q in:\n%s", phrase, text)
		}
	}
}

// allocationOf aims a solution's problem at equal weights.
func allocationOf(solution Solution) Allocation {
	problem := *solution.Problem
	problem.Goal, problem.Measure, problem.Risk, problem.NoReturns = solver.GoalRisk, solver.MeasureWeights, nil, true
	problem.Assets = slices.Clone(problem.Assets)
	for i := range problem.Assets {
		problem.Assets[i].TargetWeight = decimal("0.3")
	}
	result := *solution.Result
	aimed := func(portfolio solver.Portfolio, risk float64) *solver.Portfolio {
		portfolio.Return, portfolio.Variance, portfolio.Risk, portfolio.Objective = math.NaN(), math.NaN(), risk, risk
		return &portfolio
	}
	result.Portfolio, result.Continuous = aimed(*result.Portfolio, 9e-6), aimed(*result.Continuous, 0)
	result.Rounded, result.RoundedDown, result.Bound = aimed(*result.Rounded, 4e-6), aimed(*result.RoundedDown, 1e-4), 9e-6
	solution.Problem, solution.Result = &problem, &result
	return Allocation{Solution: solution, Before: aimed(solver.Portfolio{}, 0.04), Greedy: aimed(solver.Portfolio{Cash: 12}, 16e-6)}
}
