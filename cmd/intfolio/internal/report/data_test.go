package report

import (
	"context"
	"encoding/csv"
	"encoding/json"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/intfolio/intfolio/solver"
	"github.com/intfolio/intfolio/solver/input"
)

// keysOf returns the JSON of each key of a report, without white space.
func keysOf(t *testing.T, report Report) map[string]string {
	t.Helper()
	var raw map[string]json.RawMessage
	if err := json.Unmarshal([]byte(render(t, JSON, report)), &raw); err != nil {
		t.Fatal(err)
	}
	keys := map[string]string{}
	for key, value := range raw {
		keys[key] = strings.Join(strings.Fields(string(value)), "")
	}
	return keys
}

func TestJSONAlwaysHasThePromisedKeys(t *testing.T) {
	unknown := withoutPortfolio(solver.Unknown, "time limit")
	unknown.Bound = math.Inf(1)
	for name, test := range map[string]struct {
		report Report
		want   map[string]string
	}{
		"optimal": {rebalancing(), map[string]string{
			"status": `"optimal"`, "shares": `{"bank":200,"tech":70}`, "return": "897", "variance": "0.0099", "invested": "9508.75",
			"costs": "3", "cash": "488.25", "bound": "897", "gap": "0", "method": `"testset"`,
			"stats": `{"groebner_calls":2,"basis":2663,"cuts":1,"nodes":33,"points":0,"closed_by_bounds":12,"closed_by_test_set":3,"found_by":"branch","seconds":{"reading":0.002,"continuous":0,` +
				`"approximation":0,"bounds":0,"cuts":0,"groebner":0.15,"reduction":0,"search":0,"total":0.2,"last_improvement":0.002}}`,
		}},
		"unknown": {Solution{Result: unknown}, map[string]string{
			"status": `"unknown"`, "stopped": `"timelimit"`, "shares": "{}", "return": "null", "variance": "null", "invested": "null",
			"costs": "null", "cash": "null", "bound": "null", "gap": "null", "method": `"branch"`, "positions": "[]",
		}},
		"allocation": {allocationOf(rebalancing()), map[string]string{
			"return": "null", "variance": "null", "objective": "0.000009", "measured_risk": "0.000009", "goal": `"risk"`, "measure": `"weights"`,
			"orders": `[{"action":"sell","name":"bank","quantity":50,"price":12.5,"amount":625,"cost":1},` +
				`{"action":"sell","name":"old","quantity":2.5,"price":40,"amount":100,"cost":1},` +
				`{"action":"buy","name":"tech","quantity":70,"price":100.125,"amount":7008.75,"cost":1}]`,
		}},
		"empty frontier": {Frontier{Stopped: "interrupt"}, map[string]string{"status": `"unknown"`, "points": "[]", "border_risk": "null"}},
	} {
		keys := keysOf(t, test.report)
		for key, want := range test.want {
			if keys[key] != want {
				t.Errorf("%s: %s is %s, want %s", name, key, keys[key], want)
			}
		}
	}
}

func TestSheets(t *testing.T) {
	for want, report := range map[string]Report{
		`name,shares,value,weight,return,risk_share,trade,cost,price
bank,200,2500,0.25,200,-0.1,-50,1,12.5
old,0,0,0,0,0,-2.5,1,40
tech,70,7008.75,0.700875,700,1.1,70,1,100.125
`: rebalancing(),
		`risk,volatility,status,method,return,variance,invested,costs,cash,bound,gap,continuous_return,rounded_return,shares:bank,shares:tech
0.0025,0.05,infeasible,branch,,,,,,,,,,,
0.01,0.1,optimal,testset,897,0.0099,9508.75,3,488.25,897,0,904.321,884.5,200,70
0.04,0.2,feasible,testset,897,0.0099,9508.75,3,488.25,897,0.002,904.321,884.5,200,70
`: frontierOf(rebalancing()),
	} {
		if diff := cmp.Diff(want, render(t, CSV, report)); diff != "" {
			t.Error(diff)
		}
	}
}

func TestEveryFormatStatesTheAssumptions(t *testing.T) {
	solution := rebalancing()
	solution.Assumptions = []string{"Returns are simple.", "A year has 52 weeks."}
	for _, report := range []Report{solution, relaxationOf(solution), allocationOf(solution), frontierOf(solution), Border{solution.Origin, 0.01}} {
		for _, format := range []Format{Text, JSON, CSV} {
			wantPhrases(t, render(t, format, report), solution.Assumptions...)
		}
	}
}

func TestNoCellIsAFormula(t *testing.T) {
	solution := holding(append([]string{"+1", "-1+1", "\t=1"}, hostileNames...)...)
	for _, report := range []Report{solution, allocationOf(solution), frontierOf(solution)} {
		rows, err := csv.NewReader(strings.NewReader(render(t, CSV, report))).ReadAll()
		if err != nil {
			t.Fatal(err)
		}
		for _, row := range rows {
			for _, cell := range row {
				if cell != "" && strings.ContainsAny(cell[:1], "=+-@\t\r") {
					t.Errorf("the cell %q would be evaluated", cell)
				}
			}
		}
	}
}

func TestPortfoliosReadBack(t *testing.T) {
	names := append([]string{"-minus", "'=quoted", "'t Hooft", "a,b", "a;b", `say "hi"`, "007", "NA", "Total"}, hostileNames...)
	solution := holding(names...)
	solution.Assumptions = []string{"Returns are simple; a year has 52 weeks."}
	want := map[string]solver.Decimal{}
	for _, name := range names {
		want[name] = *decimal("1")
	}
	for _, format := range []Format{JSON, CSV} {
		path := filepath.Join(t.TempDir(), "portfolio."+string(format))
		if err := os.WriteFile(path, []byte(render(t, format, solution)), 0o600); err != nil {
			t.Fatal(err)
		}
		got, err := input.ReadPortfolio(context.Background(), path, input.Format{})
		if err != nil {
			t.Fatal(err)
		}
		if diff := cmp.Diff(want, got, cmp.Comparer(func(a, b solver.Decimal) bool { return a == b })); diff != "" {
			t.Errorf("%s: %s", format, diff)
		}
	}
}
