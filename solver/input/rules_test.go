package input_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/intfolio/intfolio/solver"
	"github.com/intfolio/intfolio/solver/input"
)

func TestEveryRuleIsAKeyAnOverrideAndAColumn(t *testing.T) {
	for _, rule := range solver.Rules() {
		t.Run(rule.Key, func(t *testing.T) {
			text, value := "0.25", dec("0.25")
			switch rule.Unit {
			case solver.UnitCount:
				text, value = "2", dec("2")
			case solver.UnitSwitch:
				text, value = "true", dec("1")
			}
			check := func(source input.Source, asset int) {
				t.Helper()
				source.Need = input.NeedMarket
				want := cleanProblem()
				must(t, rule.Set(want, asset, &value))
				wantProblem(t, load(t, source).Problem, want)
				wantProblem(t, rewrite(t, want), want)
			}
			inFolder(t, "a.csv", cleanAssets, "c.csv", cleanCovariance,
				"p.json", fmt.Sprintf(`{"assets": "a.csv", "covariance": "c.csv", %q: %s}`, rule.Key, text),
				"column.csv", strings.NewReplacer("return\n", "return,"+rule.Key+"\n", "-0.8\n", "-0.8,"+text+"\n").Replace(cleanAssets),
				"inline.json", fmt.Sprintf(`{"covariance": "c.csv", "assets": [{"name": "Nestlé", "price": 1234.5, "return": 80.25},
					{"name": "B", "price": 12.75, "return": -0.8, %q: %s}, {"name": "C", "price": 5, "return": 0.625}]}`, rule.Key, text))
			check(input.Source{Problem: "p.json"}, -1)
			check(input.Source{Assets: "a.csv", Covariance: "c.csv", Overrides: input.Overrides{Values: map[string]solver.Decimal{rule.Key: value}}}, -1)
			if rule.PerAsset {
				check(input.Source{Assets: "column.csv", Covariance: "c.csv"}, 1)
				check(input.Source{Problem: "inline.json"}, 1)
			} else {
				wantRefusal(t, input.Source{Problem: "inline.json"}, "unknown key")
			}
		})
	}
}

const accountFile = `{"goal": "risk", "measure": "weights", "cash": -50, "max_short": 0.2, "keep_remainder": true, "no_sell": true,
 "sectors": {"s": {"min": 0}},
 "groups": {"green": {"assets": ["A"], "min": "20%"}, "beta": {"assets": {"A": 1.3}, "max": 1}},
 "assets": [{"name": "A", "price": 10, "held": 20.5, "target_weight": "110%", "sector": "s"},
            {"name": "B", "price": 5, "held": -1, "target_weight": -0.1, "groups": {"beta": -0.5}}]}`

func accountProblem() *solver.Problem {
	return &solver.Problem{
		Assets: []solver.Asset{
			{Name: "A", Price: dec("10"), Held: dec("20.5"), TargetWeight: new(dec("1.1")), Sector: "s"},
			{Name: "B", Price: dec("5"), Held: dec("-1"), TargetWeight: new(dec("-0.1"))},
		},
		NoReturns: true, Budget: dec("150"), Goal: solver.GoalRisk, Measure: solver.MeasureWeights, KeepRemainder: true,
		Terms: solver.Terms{MaxShort: new(dec("0.2")), NoSell: new(true)}, Sectors: map[string]solver.SectorLimit{"s": {MinSet: true}},
		Groups: map[string]solver.Group{
			"green": {Assets: map[string]solver.Decimal{"A": dec("1")}, Min: new(dec("0.2"))},
			"beta":  {Assets: map[string]solver.Decimal{"A": dec("1.3"), "B": dec("-0.5")}, Max: new(dec("1"))},
		},
	}
}

func TestAProblemWithNoReturnsAndNoCovariance(t *testing.T) {
	inFolder(t, "p.json", accountFile)
	loaded := load(t, input.Source{Problem: "p.json"})
	wantProblem(t, loaded.Problem, accountProblem())
	wantWarning(t, loaded, "")

	var assets, problem strings.Builder
	must(t, input.WriteAssets(&assets, loaded.Problem))
	must(t, input.WriteProblem(&problem, loaded.Problem, "a.csv", "c.csv"))
	write(t, "a.csv", assets.String())
	write(t, "saved.json", problem.String())
	wantProblem(t, load(t, input.Source{Problem: "saved.json"}).Problem, accountProblem())

	want := accountProblem()
	want.Budget, want.KeepRemainder, want.Terms.NoSell = dec("900"), false, new(false)
	want.Groups["green"] = solver.Group{Assets: want.Groups["green"].Assets, Max: new(dec("0.5"))}
	wantProblem(t, load(t, input.Source{Problem: "p.json", Overrides: input.Overrides{
		Budget: &want.Budget, Terms: solver.Terms{NoSell: new(false)}, Values: map[string]solver.Decimal{"keep_remainder": {}},
		Groups: map[string]solver.Group{"green": {Max: new(dec("0.5"))}},
	}}).Problem, want)

	for refusal, overrides := range map[string]input.Overrides{
		`the return of "A" is empty or missing`:    {Goal: solver.GoalSharpe},
		`p.json has no "covariance"`:               {Measure: solver.MeasureTracking},
		`has the unknown key "nosell"`:             {Values: map[string]solver.Decimal{"nosell": {}}},
		"budget is overridden twice":               {Budget: &want.Budget, Values: map[string]solver.Decimal{"budget": want.Budget}},
		"--budget and --cash are both given":       {Budget: &want.Budget, Values: map[string]solver.Decimal{"cash": want.Budget}},
		"--no-sell: no_sell is 2; it must be":      {Values: map[string]solver.Decimal{"no_sell": dec("2")}},
		`in the group "beta" is -0.5, but --group`: {Groups: map[string]solver.Group{"beta": {Assets: map[string]solver.Decimal{"B": dec("1")}}}},
	} {
		wantRefusal(t, input.Source{Problem: "p.json", Overrides: overrides}, refusal)
	}
}

func TestGroupsFromColumns(t *testing.T) {
	inFolder(t, "c.csv", "1\n0,2\n", "a.csv", "name,price,return,Groups,Beta,group:esg\nA,10,1,green; small,1.3,yes\nB,20,1,Green,-0.2,\n")
	source, limit := tables(input.Format{}), solver.Group{Max: new(dec("1"))}
	source.Overrides.Groups = map[string]solver.Group{"green": limit, "beta": limit, "esg": limit}
	loaded, want := load(t, source), map[string]string{"green": "map[A:1 B:1]", "beta": "map[A:1.3 B:-0.2]", "esg": "map[A:1]"}
	for name, members := range want {
		if got := fmt.Sprint(loaded.Problem.Groups[name].Assets); got != members {
			t.Errorf("%s has %s, want %s", name, got, members)
		}
	}
	wantWarning(t, loaded, `a.csv, line 2, column 4: no limit is stated for "small"`)
}

func TestKeysThatMakeNoSenseOrHaveNoEffect(t *testing.T) {
	const market = `"covariance": [[0.04]], "assets": [{"name": "A", "price": 10, "return": 1`
	for keys, want := range map[string]string{
		`"budget": 1, "cash": 1`:                              "budget and cash are both stated",
		`"risk": 1, "tracking_error": 0.1`:                    "risk and tracking_error are both stated",
		`"measure": "weights", "tracking_error": 0.1`:         "tracking_error is a limit under the measure tracking, but p.json, line 1, column 13",
		`"budget": 9, "tracking_error": 0.1`:                  "column 33: measure is tracking, which needs a target_weight",
		`"goal": "Sharp"`:                                     `column 10: goal is "Sharp"`,
		`"no_sell": "yes"`:                                    "no_sell must be true or false",
		`"cash": "5%"`:                                        "it must be an amount of money",
		`"cash": 0`:                                           "column 10: cash is 0 and the holdings are worth 0.00",
		`"budget": 9, "goal": "return", "target_return": 1`:   "risk is missing",
		`"groups": {"g": {"assets": ["A", "A"], "min": 0.1}}`: `"A" appears twice in the assets of "g"`,
		`"groups": {"g": {"assets": ["A"]}}`:                  `column 12: groups has neither a min nor a max for "g"`,
	} {
		inFolder(t, "p.json", "{"+keys+", "+market+"}]}")
		wantRefusal(t, input.Source{Problem: "p.json"}, want)
	}
	for _, test := range []struct{ keys, asset, want string }{
		{`"risk": 1`, `, "target_weight": 1`, "the target weights have no effect under the measure variance"},
		{`"risk": 1, "borrow_rate": 0.01`, "", "borrow_rate has no effect, since no max_short"},
		{`"risk": 1`, `, "borrow_rate": 0.01`, `the borrow_rate of "A" (0.01) has no effect`},
		{`"risk": 1, "max_gross": 1.6`, "", "max_gross has no effect"},
		{`"risk": 1, "no_sell": true`, "", "no_sell has no effect, since nothing is held"},
		{`"risk": 1, "no_sell": true, "max_short": 0.1, "borrow_rate": 0.01`, "", ""},
		{`"measure": "weights", "volatility": 0.1`, `, "target_weight": 1`, "volatility limits the distance"},
		{`"tracking_error": 1`, `, "target_weight": 1`, "for 1%, write the percent sign"},
		{`"tracking_error": 0.1`, `, "target_weight": 1.2`, "add up to 120%"},
	} {
		inFolder(t, "p.json", `{"budget": 100, `+test.keys+", "+market+test.asset+"}]}")
		wantWarning(t, load(t, input.Source{Problem: "p.json"}), test.want)
	}
}

func TestATargetReturnInPerCentIsAShareOfTheBudget(t *testing.T) {
	inFolder(t, "p.json", `{"assets": [{"name": "A", "price": 10, "return": 1, "held": 3}], "covariance": [[0.04]], "cash": 70.1, "target_return": "8%"}`)
	flag := func(value string, percentages ...string) input.Overrides {
		return input.Overrides{TargetReturn: new(dec(value)), Percentages: percentages}
	}
	for want, overrides := range map[string]input.Overrides{"8.008": {}, "5": flag("5"), "3.003": flag("0.03", "target_return"), "16": {Budget: new(dec("200"))}} {
		loaded := load(t, input.Source{Problem: "p.json", Overrides: overrides})
		wantWarning(t, loaded, "")
		if got := *loaded.Problem.TargetReturn; got != dec(want) {
			t.Errorf("got %v, want %s", got, want)
		}
	}
}
