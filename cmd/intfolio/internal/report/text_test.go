package report

import (
	"math"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/intfolio/intfolio/solver"
)

func TestSolutionText(t *testing.T) {
	const want = `Status: optimal; no portfolio within the rules returns more

Summary
  Return        897.00  8.97% of the budget, net of costs
  Risk          0.0099  99.00% of the limit of 0.01
  Volatility     9.95%  the limit is 10.00%
  Invested    9,508.75  95.09% of the budget of 10,000.00
  Costs           3.00  0.03% of the budget
  Cash left     488.25  4.88% of the budget

Holdings
  Asset  Shares    Price     Value  Weight  Return  Risk share
  tech       70  100.125  7,008.75  70.09%  700.00     110.00%
  bank      200   12.500  2,500.00  25.00%  200.00     -10.00%
  Total                   9,508.75  95.09%  900.00     100.00%

Sectors
  Sector     Value  Weight  Min     Max
  (none)  7,008.75  70.09%    -       -
  banks   2,500.00  25.00%    -  30.00%

Trades
  Order  Asset  Shares     Value  Cost  Before  After
  sell   bank       50    625.00  1.00     250    200
  sell   old       2.5    100.00  1.00     2.5      0
  buy    tech       70  7,008.75  1.00       0     70

Against rounding
  Portfolio           Return        Risk    Cash  Rules
  This portfolio      897.00  0.00990000  488.25  obeys all
  Fractional shares   904.32  0.01000000  450.00  not whole
  Rounded to nearest  907.00  0.01010000  400.00  breaks risk
  Rounded down        884.50  0.00970000  600.00  obeys all

  This portfolio returns 12.50 more than the best rounding that obeys the rules.

Proof
  Bound      897.00  no portfolio returns more
  Gap             0  between this portfolio and the bound
  Test set    2,663  vectors, with 1 cut; 2 calls to 4ti2
  Nodes          33
  Time      0.200 s  4ti2 75%

  The proof is by the test-set method. Test sets closed 3 regions of the search,
  and continuous bounds closed 12. The portfolio was found by branch and bound.
`
	if diff := cmp.Diff(want, render(t, Text, rebalancing())); diff != "" {
		t.Error(diff)
	}
}

func TestSolutionSays(t *testing.T) {
	for name, test := range map[string]struct {
		change func(*Solution)
		want   string
	}{
		"limit": {
			func(s *Solution) {
				s.Result.Status, s.Result.Stopped, s.Result.Bound = solver.Feasible, "node limit", 903
			},
			"Status: feasible; stopped by the node limit before a proof, at a return of 897.00; the most still possible is 903.00",
		},
		"limit under tracking": {
			func(s *Solution) {
				s.Problem.Goal, s.Problem.Measure, s.Result.Portfolio.Objective = solver.GoalRisk, solver.MeasureTracking, 0.000729
				s.Result.Status, s.Result.Stopped, s.Result.Bound = solver.Feasible, "time limit", 0.0001
			},
			"at a tracking error of 2.70%; the least still possible is 1.00%",
		},
		"last improvement": {
			func(s *Solution) {
				s.Result.Status, s.Reading, s.Result.Stats.LastImprovement = solver.Feasible, 20*time.Millisecond, 100*time.Millisecond
			},
			"Found at 0.120 s the last improvement",
		},
		"limit near the bound": {
			func(s *Solution) { s.Result.Status, s.Result.Bound = solver.Feasible, 897.002 },
			"at a return of 897; the most still possible is 897.002",
		},
		"limit with no bound": {
			func(s *Solution) {
				s.Problem.Goal, s.Result.Portfolio.Objective = solver.GoalSharpe, 0.9
				s.Result.Status, s.Result.Stopped, s.Result.Bound = solver.Feasible, "interrupt", math.Inf(1)
			},
			"interrupted before a proof, at a Sharpe ratio of 0.9000 Summary",
		},
		"interrupt while reading": {
			func(s *Solution) { s.Problem, s.Result = nil, withoutPortfolio(solver.Unknown, "interrupt") },
			"Status: unknown; interrupted before a portfolio was found",
		},
		"wide gap":    {func(s *Solution) { s.Result.Gap = 0.004 }, "Status: optimal to within 0.4%, at a return of 897.00; the most"},
		"warnings":    {func(s *Solution) { s.Warnings = []string{"a split", "a bad tick"} }, "2 warnings went to standard error"},
		"idle cash":   {func(s *Solution) { s.Result.BorderRisk = 0.04 }, "below the border risk of 0.04 (a volatility of 20.00%)"},
		"cross-check": {func(s *Solution) { s.Settings.CrossCheck = true }, "cross-checked against the other engine"},
		"slow basis": {
			func(s *Solution) {
				s.Result.Status, s.Result.Stopped, s.Result.Method = solver.Feasible, "time limit", solver.Paper
				s.Result.Stats.Basis, s.Result.Stats.Time.Groebner = 0, s.Result.Stats.Time.Total
			},
			"--method testset divides the problem so that its test sets stay small. To keep to the paper's method, try fewer cuts, such as --max-cuts 0.",
		},
		"no nodes":    {func(s *Solution) { s.Result.Stats.Nodes = 0 }, "by a heuristic."},
		"no 4ti2 run": {func(s *Solution) { s.Result.Stats.ClosedByTestSet = 0 }, "The proof is by continuous bounds alone. The portfolio"},
		"all cash":    {func(s *Solution) { s.Result.Portfolio = &solver.Portfolio{Cash: 10000} }, "the whole budget stays in cash"},
		"no rounding": {func(s *Solution) { s.Result.RoundedDown = s.Result.Rounded }, "gives no portfolio that obeys the rules"},
		"no gain":     {func(s *Solution) { s.Result.Rounded = s.Result.Portfolio }, "does as well here"},
		"tiny gain":   {func(s *Solution) { s.Result.RoundedDown.Objective = 896.9999 }, "returns 0.0001 more"},
		"least variance": {
			func(s *Solution) {
				s.Problem.TargetReturn, s.Result.Portfolio.Objective = decimal("880"), 0.0099
				s.Result.RoundedDown.Risk, s.Result.RoundedDown.Objective = 0.011, 0.011
			},
			"has 10% less risk",
		},
		"conflict": {
			func(s *Solution) {
				s.Result = withoutPortfolio(solver.Infeasible, "")
				s.Result.Conflict = &solver.Conflict{Rules: []string{"risk", "lot", "min_invested"}, Remedies: []solver.Remedy{
					{Rule: "risk", Value: *decimal("0.04"), Nearest: true}, {Rule: "min_invested", Value: *decimal("0.3")},
				}}
			},
			"The rules risk, lot and min_invested cannot hold together within the budget. What would work (any one of these) " +
				"- --risk 0.04 (a volatility of 20.00%), the least that can be reached - --min-invested 0.3 (30.00% of the budget); a nearer value may work too",
		},
	} {
		t.Run(name, func(t *testing.T) {
			solution := rebalancing()
			test.change(&solution)
			wantPhrases(t, render(t, Text, solution), test.want)
		})
	}
}

func TestAllocationText(t *testing.T) {
	wantPhrases(t, render(t, Text, allocationOf(rebalancing())),
		"Orders Order Asset Shares Price Amount Cost sell bank 50 12.500 625.00 1.00 sell old 2.5 40.000 100.00 1.00 buy tech 70",
		"2 sales for 725.00 and 1 purchase for 7,008.75. The cash left is 488.25. Weights",
		"bank 31.25% 25.00% 30.00% -5.00% 200", "Cash 67.75% 4.88% 10.00% -5.12%",
		"Summary Distance 0.300% root sum of squared gaps to the targets; 20.00% before Tracking error 0.00% not minimised; --measure tracking does that Invested",
		"Rounded down 1.000% 600.00 obeys all Greedy fill 0.400% 12.00 obeys all",
		"is 70% nearer the targets than the best rounding that obeys the rules. It is 25% nearer the targets than the greedy fill.",
	)
}

func TestFrontierText(t *testing.T) {
	wantPhrases(t, render(t, Text, frontierOf(rebalancing())),
		"Status: feasible; stopped by the time limit with 2 of 3 risk levels proved",
		"0.0025 5.00% - - - - - infeasible",
		"0.0100 10.00% 897.00 904.32 884.50 488.25 2 optimal",
		"488.25 2 gap 0.2%",
		"Proved 1 level by the test-set method Proved 1 level by branch and bound Widest gap 0.2%",
		"Border risk: 0.0049 (a volatility of 7.00%)",
	)
}

func TestFrontierStatus(t *testing.T) {
	const optimal, feasible, infeasible, unknown = solver.Optimal, solver.Feasible, solver.Infeasible, solver.Unknown
	for _, test := range []struct {
		points []solver.Status
		want   solver.Status
	}{
		{nil, infeasible},
		{[]solver.Status{infeasible, optimal}, optimal},
		{[]solver.Status{infeasible, infeasible}, infeasible},
		{[]solver.Status{optimal, unknown}, feasible},
		{[]solver.Status{optimal, feasible}, feasible},
		{[]solver.Status{infeasible, unknown}, unknown},
	} {
		var frontier Frontier
		for _, status := range test.points {
			frontier.Points = append(frontier.Points, solver.FrontierPoint{Result: &solver.Result{Status: status}})
		}
		if got := frontier.Status(); got != test.want {
			t.Errorf("%v is %v, want %v", test.points, got, test.want)
		}
	}
}

func TestViolationsSayByHowMuch(t *testing.T) {
	for want, violation := range map[string]solver.Violation{
		"budget: 10,012.50 is 12.50 over the limit of 10,000.00":           {Rule: "budget", Actual: 10012.5, Limit: 10000, Excess: 12.5},
		"budget: 10,000.00 is 1e-20 over the limit of 10,000.00":           {Rule: "budget", Actual: 10000, Limit: 10000, Excess: 1e-20},
		"min_weight (A): 5% is 1e-18% short of 5%":                         {Rule: "min_weight", Subject: "A", Actual: 0.05, Limit: 0.05, Excess: 1e-20},
		"sectors (de): 8% is 2% short of 10%":                              {Rule: "sectors", Subject: "de", Actual: 0.08, Limit: 0.1, Excess: 0.02},
		"max_assets: 7 is 2 over the limit of 5":                           {Rule: "max_assets", Actual: 7, Limit: 5, Excess: 2},
		"lot (A): 103 is 3 from 100, the nearest allowed number of shares": {Rule: "lot", Subject: "A", Actual: 103, Limit: 100, Excess: 3},
	} {
		if got := rebalancing().statement().describe(violation); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestNamesCannotSteerATerminal(t *testing.T) {
	solution := holding(hostileNames...)
	solution.Assumptions = hostileNames
	text := render(t, Text, solution)
	if strings.ContainsAny(text, "\x1b\u202e\u009b") {
		t.Errorf("control characters in %q", text)
	}
	wantPhrases(t, text, `\u001b[2Jwiped`, `two\nlines`, `\u202eleft`)
}

func TestColumnsLineUpUnderWideCharacters(t *testing.T) {
	table := Table{Columns: columns("Asset", "Shares"), Rows: [][]string{{"トヨタ", "1"}, {"Nestle\u0301", "22"}, {"a\tb", "333"}}}
	const want = "Asset   Shares\nトヨタ       1\nNestle\u0301      22\na\\tb       333\n"
	if diff := cmp.Diff(want, table.Text("")); diff != "" {
		t.Error(diff)
	}
}

func TestFormats(t *testing.T) {
	for _, test := range [][2]string{
		{fixed(-1234567.891, 2), "-1,234,567.89"},
		{fixed(999.999, 2), "1,000.00"},
		{fixed(1.355, 2) + " " + fixed(1871.645, 2), "1.36 1,871.64"},
		{fixed(-1e-13, 2), "0.00"},
		{fixed(math.NaN(), 2), "-"},
		{aim{budget: 0.3}.money(0.0123), "0.01230"},
		{quantity(1200), "1,200"},
		{quantity(1200.25), "1,200.25"},
		{quantity(1e-7), "0.0000001"},
		{gap(3.21e-9), "3.2e-09"},
		{Shorten("トヨタ自動車", 6), "トヨ…"},
		{Shorten("short", 5), "short"},
		{Printable("bad \xff byte"), "bad \ufffd byte"},
		{Progress(&solver.Problem{Goal: solver.GoalRisk}, solver.Progress{Phase: "search", Objective: 4e-4, Bound: 1e-4, Gap: 0.75}, 0),
			"0.0s  search  best 2%  gap 75%  bound 1%"},
		{Progress(nil, solver.Progress{Done: 1, Total: 4}, time.Second), "1.0s  [#####...............] 1 of 4 points"},
		{Progress(nil, solver.Progress{Phase: "search", Objective: 12.5, Bound: math.NaN(), Gap: math.NaN(), Nodes: 1500}, 0), "0.0s  search  best 12.5  nodes 1,500"},
	} {
		if got, want := test[0], test[1]; got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
