package solver_test

import (
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/intfolio/intfolio/solver"
)

func TestEveryRuleKeepsWhatIsSet(t *testing.T) {
	for _, rule := range solver.Rules() {
		p := pair()
		for asset := -1; asset < 0 || asset < len(p.Assets) && rule.PerAsset; asset++ {
			if err := rule.Set(p, asset, decimal("1")); err != nil || *rule.Get(p, asset) != *decimal("1") {
				t.Errorf("%s of asset %d: %v after setting 1 (%v)", rule.Key, asset, rule.Get(p, asset), err)
			}
			if err := rule.Set(p, asset, nil); err != nil || rule.Get(p, asset) != nil {
				t.Errorf("%s of asset %d: %v after setting nothing (%v)", rule.Key, asset, rule.Get(p, asset), err)
			}
		}
		bad := new(solver.ValueError)
		if err := rule.Set(p, -1, decimal("-1.5")); rule.Unit != solver.UnitMoney && (!errors.As(errors.Join(err, p.Validate()), &bad) || bad.Key != rule.Key) {
			t.Errorf("%s may be -1.5: %v", rule.Key, bad)
		}
	}
}

func TestDoubtNamesTheLikelyMeaning(t *testing.T) {
	for _, c := range []struct{ key, value, want string }{
		{"band", "1", "is 100%; if you mean 1%"}, {"band", "0.05", ""}, {"band", "0", ""},
		{"fee_rate", "0.1", "is 10%; if you mean 0.1%"}, {"fee_rate", "0.001", ""},
		{"cash_rate", "-0.5", "if you mean -0.5%"}, {"max_turnover", "5", "if you mean 5%"}, {"max_weight", "1", ""},
		{"target_return", "0.08", "for 8% of the budget, write 8%"}, {"target_return", "8", "for 8% of it, write the percent sign"},
		{"target_return", "8000", ""}, {"target_return", "0", ""}, {"fee", "50000", "50% of the whole budget"}, {"lot", "1000", ""},
	} {
		rule := solver.Rules()[slices.IndexFunc(solver.Rules(), func(rule solver.Rule) bool { return rule.Key == c.key })]
		if got := rule.Doubt(*decimal(c.value), *decimal("100000")); !strings.Contains(got, c.want) || (got == "") != (c.want == "") {
			t.Errorf("%s of %s: got %q, want %q", c.key, c.value, got, c.want)
		}
	}
}

func TestCombinationsThatMakeNoSense(t *testing.T) {
	for want, change := range map[string]func(*solver.Problem){
		`goal is "most"`:                        func(p *solver.Problem) { p.Goal = "most" },
		`measure is "beta"`:                     func(p *solver.Problem) { p.Measure = "beta" },
		"tracking, which needs a target_weight": func(p *solver.Problem) { p.Measure = solver.MeasureTracking },
		"sharpe, which needs the assets' ret":   func(p *solver.Problem) { p.Goal, p.NoReturns = solver.GoalSharpe, true },
		"the goal return needs a risk":          func(p *solver.Problem) { p.Goal, p.Risk = solver.GoalReturn, nil },
		"unless max_short allows":               func(p *solver.Problem) { p.Assets[0].Held = *decimal("-1") },
		`"C" in "g", which is the name of no`: func(p *solver.Problem) {
			p.Groups = map[string]solver.Group{"g": {Assets: map[string]solver.Decimal{"C": *decimal("1")}, Max: decimal("1")}}
		},
		"none has a positive ratio": func(p *solver.Problem) { p.Goal, p.Risk, p.CashRate = solver.GoalSharpe, nil, *decimal("0.5") },
	} {
		p := pair()
		change(p)
		_, err := solver.Solve(t.Context(), p, solver.Settings{Method: solver.Branch})
		if bad := new(solver.ValueError); !errors.As(err, &bad) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want a ValueError with %q", err, want)
		}
	}
}

func TestConflictsOfAnAccount(t *testing.T) {
	p := pair()
	p.Assets[0].Held, p.Assets[1].Held = *decimal("5"), *decimal("2")
	p.Risk, p.Terms.MaxWeight, p.MaxTurnover = decimal("1"), decimal("0.3"), decimal("0.1")
	checkConflict(t, p, "max_turnover max_weight", solver.Remedy{Rule: "max_turnover", Value: *decimal("0.4"), Nearest: true})
}

func TestBands(t *testing.T) {
	p := pair()
	p.Risk, p.Terms.Band = decimal("1"), decimal("0.1")
	p.Assets[0].TargetWeight, p.Assets[1].TargetWeight = decimal("0.3"), decimal("0.3")
	// Each asset may have 40%, but the two together only 70%.
	if r := solve(t, p, solver.Settings{}); !slices.Equal(r.Shares, []int64{3, 2}) {
		t.Errorf("got %v, want 3 and 2", r.Shares)
	}
	if got, err := solver.Relax(t.Context(), p); err != nil || !near(got.Return, 9, 1e-9) {
		t.Errorf("in fractional shares: got %+v, %v; want a return of 9", got, err)
	}
	got, err := solver.Verify(p, map[string]solver.Decimal{"A": *decimal("4")})
	want := []solver.Violation{{Rule: "band", Subject: "B", Actual: 0.3, Limit: 0.1, Excess: 0.2}, {Rule: "band", Actual: 0.2, Limit: 0.1, Excess: 0.1}}
	if err != nil || !slices.Equal(got.Violations, want) {
		t.Errorf("got %+v, %v; want %+v", got, err, want)
	}

	p.Terms.Band = decimal("0.05")
	checkConflict(t, p, "band", solver.Remedy{Rule: "band", Value: *decimal("0.1"), Nearest: true})
	p.Terms.Band, p.Assets[1].Terms.Band = nil, decimal("0.05")
	checkConflict(t, p, "band")
	p.Assets[1].Terms.Band = decimal("0.1")
	if r := solve(t, p, solver.Settings{}); !slices.Equal(r.Shares, []int64{6, 2}) {
		t.Errorf("with a band on B alone: got %v, want 6 and 2", r.Shares)
	}
}

func TestOnlyANegativeMinInvestedAllowsNetShort(t *testing.T) {
	p := pair()
	p.Assets[0].Return, p.Assets[1].Return = *decimal("-1"), *decimal("-1")
	p.Risk, p.Assets[0].Terms.MaxShort = decimal("1"), decimal("0.5")
	for least, want := range map[string]float64{"0": 2, "-0.3": 4, "-2": 5} {
		p.MinInvested = *decimal(least)
		if r := solve(t, p, solver.Settings{}); r.Portfolio.Return != want {
			t.Errorf("min_invested %s: the return is %v, want %v", least, r.Portfolio.Return, want)
		}
	}
	p.MinInvested, p.TargetReturn = solver.Decimal{}, decimal("5")
	checkConflict(t, p, "target_return min_invested",
		solver.Remedy{Rule: "target_return", Value: *decimal("2"), Nearest: true}, solver.Remedy{Rule: "min_invested", Value: *decimal("-0.5"), Nearest: true})
}

func checkConflict(t *testing.T, p *solver.Problem, rules string, remedies ...solver.Remedy) {
	t.Helper()
	conflict := solve(t, p, solver.Settings{Method: solver.Branch}).Conflict
	if conflict == nil || strings.Join(conflict.Rules, " ") != rules || !slices.Equal(conflict.Remedies, remedies) {
		t.Errorf("got %+v, want %s and the remedies %+v", conflict, rules, remedies)
	}
}
