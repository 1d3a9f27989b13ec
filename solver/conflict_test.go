package solver_test

import (
	"math/big"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/intfolio/intfolio/solver"
)

// withValue returns a problem with one rule set to a value, or, if tighter is set, to the
// next value that a remedy could have had.
func withValue(t *testing.T, problem solver.Problem, remedy solver.Remedy, tighter bool) *solver.Problem {
	value := remedy.Value
	nudge := func(times, plus string) {
		if tighter {
			product := new(big.Rat).Mul(value.Rat(), decimal(times).Rat())
			value = *decimal(product.Add(product, decimal(plus).Rat()).FloatString(20))
		}
	}
	switch remedy.Rule {
	case "risk":
		nudge("0.99998", "0")
		problem.Risk = &value
	case "target_return":
		nudge("1.00002", "0")
		problem.TargetReturn = &value
	case "min_invested":
		nudge("1", "0.0001")
		problem.MinInvested = value
	case "max_assets":
		nudge("1", "-1")
		problem.MaxAssets = new(int(value.Float64()))
	default:
		t.Fatalf("a remedy for %s", remedy.Rule)
	}
	return &problem
}

func TestConflicts(t *testing.T) {
	for _, c := range []struct {
		base            string
		change          func(*solver.Problem)
		rules, remedies []string
	}{
		{"rules-infeasible", func(p *solver.Problem) { p.Terms.MaxWeight = decimal("0.5") }, []string{"risk", "min_invested"}, []string{"risk", "min_invested"}},
		{"rules-min-variance", func(p *solver.Problem) { p.TargetReturn = decimal("2000") }, []string{"target_return"}, []string{"target_return"}},
		{"rules-min-variance", func(p *solver.Problem) { p.Risk = decimal("0.0005") }, []string{"risk", "target_return"}, []string{"risk", "target_return"}},
		{"rules-min-sectors", func(p *solver.Problem) { p.MaxAssets = new(3) }, []string{"max_assets", "min_sectors"}, []string{"max_assets"}},
		{"rules-sectors", func(p *solver.Problem) {
			p.Sectors["pa"] = solver.SectorLimit{Min: *decimal("0.9")}
			p.Risk = decimal("1")
		}, []string{"sectors.mi.min", "sectors.pa.min"}, nil},
	} {
		problem, settings := load(t, c.base), solver.Settings{Method: solver.Branch}
		c.change(problem)
		conflict := solve(t, problem, settings).Conflict
		if conflict == nil {
			t.Fatalf("%v: no conflict", c.rules)
		}
		var remedies []string
		for _, remedy := range conflict.Remedies {
			remedies = append(remedies, remedy.Rule)
			works, fails := solve(t, withValue(t, *problem, remedy, false), settings), solve(t, withValue(t, *problem, remedy, true), settings)
			if !remedy.Nearest || works.Status != solver.Optimal || fails.Status != solver.Infeasible {
				t.Errorf("remedy %+v gives %s, and just short of it %s", remedy, works.Status, fails.Status)
			}
		}
		if diff := cmp.Diff([][]string{c.rules, c.remedies}, [][]string{conflict.Rules, remedies}); diff != "" {
			t.Errorf("rules and remedies (-want +got):\n%s", diff)
		}
	}
}
