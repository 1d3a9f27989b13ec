package input_test

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/intfolio/intfolio/solver"
	"github.com/intfolio/intfolio/solver/input"
)

const (
	factorAssets   = "name,price,return,specific_volatility\nA,10,1,10%\nB,20,3,0.2\nC,5,0.5,0\n"
	cleanExposures = "name,market,size\nA,1,0\nB,0.5,-1.25\nC,1.5,2\n"
	cleanFactors   = ",market,size\nmarket,0.04,0.005\nsize,0.005,0.015\n"
)

func factorProblem() *solver.Problem {
	return &solver.Problem{
		Assets: []solver.Asset{
			{Name: "A", Price: dec("10"), Return: dec("1"), SpecificVolatility: dec("0.1")},
			{Name: "B", Price: dec("20"), Return: dec("3"), SpecificVolatility: dec("0.2")},
			{Name: "C", Price: dec("5"), Return: dec("0.5")},
		},
		Factors:          []string{"market", "size"},
		Exposures:        [][]solver.Decimal{{dec("1"), {}}, {dec("0.5"), dec("-1.25")}, {dec("1.5"), dec("2")}},
		FactorCovariance: [][]solver.Decimal{{dec("0.04"), dec("0.005")}, {dec("0.005"), dec("0.015")}},
	}
}

// factorTables writes the clean tables, with some replaced or added, and returns their source.
func factorTables(t *testing.T, files ...string) input.Source {
	t.Helper()
	inFolder(t, append([]string{"a.csv", factorAssets, "x.csv", cleanExposures, "f.csv", cleanFactors}, files...)...)
	return input.Source{Assets: "a.csv", Exposures: "x.csv", FactorCovariance: "f.csv", Need: input.NeedMarket}
}

func TestLayoutsOfAFactorModel(t *testing.T) {
	for name, files := range map[string][]string{
		"clean":              nil,
		"any order or case":  {"x.csv", ",market,size\nc,1.5,2\nA,1,0\nB,0.5,-1.25\n", "f.csv", ",Size,Market\nSize,0.015,0.005\nMarket,0.005,0.04\n"},
		"a wider universe":   {"x.csv", "ticker,market,size\n" + strings.Repeat("Z,n/a,1\n", 150) + "A,1,0\nB,0.5,-1.25\nC,1.5,2\nAverage,1,0.25\n"},
		"R":                  {"x.csv", "market size\nA 1 0\nB 0.5 -1.25\nC 1.5 2\n"},
		"a title":            {"x.csv", "Exposures,2024\n\nAs of today\nStock no.;market;size\nA;1;0\nB;0,5;-1,25\nC;1,5;2\n"},
		"two kinds of name":  {"x.csv", "name,ticker,market,_note,size\nAlpha,A,1,x,0\nBeta,B,50%,y,-1.25\nGamma,C,1.5,z,2\n"},
		"a section":          {"x.csv", "name,market,size\nShares\nA,1,0\nB,0.5,-1.25\nC,1.5,2\n"},
		"names last":         {"x.csv", "market,size,asset\n1,0,A\n0.5,-1.25,B\n1.5,2,C\n"},
		"no names":           {"x.csv", "market,size\n1,0\n0.5,-1.25\n1.5,2\n"},
		"a bare triangle":    {"f.csv", "0.04\n0.005,0.015\n"},
		"another heading":    {"a.csv", strings.Replace(factorAssets, "specific_volatility", "Idiosyncratic vol", 1)},
		"a column's percent": {"a.csv", "name,price,return,Specific volatility (%)\nA,10,1,10\nB,20,3,20\nC,5,0.5,0\n"},
	} {
		t.Run(name, func(t *testing.T) {
			loaded := load(t, factorTables(t, files...))
			wantProblem(t, loaded.Problem, factorProblem())
			wantReading(t, loaded, `to 2 factors: "market", "size"`)
			wantProblem(t, rewrite(t, loaded.Problem), factorProblem())
		})
	}
}

func TestExposuresUnderAPercentSign(t *testing.T) {
	source := factorTables(t, "x.csv", "name,market (%),size\nA,100,0\nB,50,-1.25\nC,150,2\n", "f.csv", "0.04\n0.005,0.015\n")
	wantRefusal(t, source, `line 2, column 2: the exposure of "A" to "market (%)": the heading says percent`)
	write(t, "x.csv", "name,market (%),size\nA,100%,0\nB,50%,-1.25\nC,150%,2\n")
	want := factorProblem()
	want.Factors[0] = "market (%)"
	wantProblem(t, load(t, source).Problem, want)
}

func TestNumbersAsNamesInAFactorModel(t *testing.T) {
	source := factorTables(t, "a.csv", strings.NewReplacer("A,", "7203,", "B,", "6758,", "C,", "1,").Replace(factorAssets),
		"x.csv", ",1,2\n1,1.5,2\n7203,1,0\n6758,0.5,-1.25\n", "f.csv", ",2,1\n2,0.015,0.005\n1,0.005,0.04\n")
	want := factorProblem()
	want.Assets[0].Name, want.Assets[1].Name, want.Assets[2].Name, want.Factors = "7203", "6758", "1", []string{"1", "2"}
	wantProblem(t, load(t, source).Problem, want)
}

func TestFactorsWithNoNames(t *testing.T) {
	for _, exposures := range []string{"1 0\n0.5 -1.25\n1.5 2\n", "C,1.5,2\nA,1,0\nB,0.5,-1.25\n"} {
		loaded := load(t, factorTables(t, "x.csv", exposures))
		wantProblem(t, loaded.Problem, factorProblem())
		wantWarning(t, loaded, "their columns are taken in the order of f.csv")
	}
}

func TestAFactorModelInAProblemFile(t *testing.T) {
	factorTables(t, "c.csv", "0.04\n0,0.04\n0,0,0.04\n",
		"tables.json", `{"assets": "a.csv", "exposures": "x.csv", "factor_covariance": "f.csv"}`,
		"inline.json", `{"specific_volatility": "10%", "exposures": [[1, 0], [0.5, -1.25], [1.5, 2]], "factor_covariance": [[0.04], [0.005, 0.015]],
			"assets": [{"name": "A", "price": 10, "return": 1}, {"name": "B", "price": 20, "return": 3, "specific_volatility": 0.2},
			{"name": "C", "price": 5, "return": 0.5, "specific_volatility": 0}]}`)
	want := factorProblem()
	wantProblem(t, load(t, input.Source{Problem: "tables.json", Need: input.NeedMarket}).Problem, want)
	want.Factors = nil
	wantProblem(t, load(t, input.Source{Problem: "inline.json", Need: input.NeedMarket}).Problem, want)

	replaced := load(t, input.Source{Problem: "tables.json", Covariance: "c.csv", Need: input.NeedMarket})
	wantWarning(t, replaced, "--covariance replaces the exposures of tables.json")
	if p := replaced.Problem; p.Exposures != nil || p.FactorCovariance != nil || p.Assets[0].SpecificVolatility.Sign() != 0 {
		t.Errorf("some of the factor model is left in %+v", p)
	}
}

func TestBadFactorModels(t *testing.T) {
	for want, files := range map[string][]string{
		`x.csv: the exposures have no row for the asset "C"`:                        {"x.csv", "name,market,size\nA,1,0\nB,1,0\nD,1,0\n"},
		`x.csv, line 4, column 1: the label "a" is a duplicate of line 2`:           {"x.csv", "name,market,size\nA,1,0\nB,1,0\na,1,0\n"},
		`line 2, column 3: the exposure of "A" to "size" is empty`:                  {"x.csv", "name,market,size\nA,1,\nB,1,0\nC,1,0\n"},
		`line 2, column 2: the exposure of "A" to "market" is empty`:                {"x.csv", "name,market,size\nA,,\nB,1,0\nC,1,0\n"},
		`line 3, column 2: the exposure of "B" to "market": "high"`:                 {"x.csv", "name,market,size\nA,1,0\nB,high,0\nC,1,0\n"},
		`line 2, column 2: the exposure of "A" to "market": "Tech" is not a number`: {"x.csv", "name,market,size\nA,Tech,0\nB,1,0\nC,Food,0\n"},
		"line 3: the row has 4 cells, but the header has 3":                         {"x.csv", "name,market,size\nA,1,0\nB,1,5,0\nC,1,0\n"},
		`the factor "market" is a duplicate of column 2`:                            {"x.csv", "name,market,market\nA,1,0\nB,1,0\nC,1,0\n"},
		"column 2: the column has no heading":                                       {"x.csv", "name,,size\nA,1,0\nB,1,0\nC,1,0\n"},
		`"Specific risk" would be read as a factor`:                                 {"x.csv", "name,market,Specific risk\nA,1,0\nB,1,0\nC,1,0\n"},
		"transpose the table": {"x.csv", ",A,B,C\nmarket,1,1,1\nsize,0,1,2\n"},
		"line 4: the exposures have more rows than there are assets":      {"x.csv", "0,1\n1,0\n1,0\n1,2\n"},
		"x.csv has no rows of numbers":                                    {"x.csv", "name,market\n"},
		`the factor covariance has no column for the factor "size"`:       {"f.csv", ",market,sise\nmarket,0.04,0\nsise,0,0.01\n"},
		`f.csv, line 3, column 3: the factor variance of "size" is -1`:    {"f.csv", ",market,size\nmarket,0.04,0\nsize,0,-1\n"},
		"f.csv, line 3, column 2: the factor covariance is not symmetric": {"f.csv", ",market,size\nmarket,0.04,0\nsize,0.01,0.04\n"},
		`a.csv, line 3, column 4: the specific_volatility of "B" is -0.2`: {"a.csv", strings.Replace(factorAssets, "0.2", "-0.2", 1)},
		"a standard deviation and not a variance":                         {"a.csv", strings.Replace(factorAssets, "specific_volatility", "Specific variance", 1)},
	} {
		wantRefusal(t, factorTables(t, files...), want)
	}
	for keys, want := range map[string]string{
		`"exposures": "x.csv", "covariance": "f.csv"`:             "exposures and covariance are both stated",
		`"covariance": [[1]], "factor_covariance": [[1]]`:         "column 63: factor_covariance is part of a factor model",
		`"covariance": [[1]], "specific_volatility": 0.1`:         "column 65: specific_volatility is part of a factor model",
		`"covariance": [[1], [0, 1], [0, 0, 1]]`:                  `a.csv, line 2, column 4: the specific_volatility of "A" is part of a factor model`,
		`"exposures": []`:                                         "exposures is empty",
		`"exposures": [[1], [1]]`:                                 "column 34: exposures has 2 rows for 3 assets",
		`"exposures": [[1], [1, 2], [1, 2, 3]]`:                   `column 40: the exposures of "B" have 2 entries for 1 factors`,
		`"exposures": "x.csv", "factor_covariance": []`:           "factor_covariance has 0 rows for 2 factors",
		`"exposures": "x.csv", "specific_volatility": -1`:         "specific_volatility is -1; it cannot be negative",
		`"exposures": "x.csv", "factor_covariance": [[1,0], [0]]`: `the factor covariance of "size" has 1 entries`,
	} {
		factorTables(t, "p.json", `{"assets": "a.csv", `+keys+"}")
		wantRefusal(t, input.Source{Problem: "p.json", Need: input.NeedMarket}, want)
	}
}

func TestDoubtfulFactorModels(t *testing.T) {
	wantWarning(t, load(t, factorTables(t, "a.csv", strings.Replace(factorAssets, ",0.2", ",", 1))), `there is no specific_volatility for "B"`)
	wantWarning(t, load(t, factorTables(t, "a.csv", strings.Replace(factorAssets, ",0.2", ",20", 1))), `the specific_volatility of "B" (20) is 200% or more`)
	wantWarning(t, load(t, factorTables(t, "f.csv", "400\n50,150\n")), "must be fractions, not percentages")
	source := factorTables(t)
	source.FactorCovariance = ""
	wantWarning(t, load(t, source), "if the exposures are betas, they need --factor-covariance")
}

func TestAnIndefiniteFactorCovariance(t *testing.T) {
	source := factorTables(t, "f.csv", "0.04\n0.06,0.04\n")
	_, err := input.Load(t.Context(), source)
	wantError(t, err, "f.csv: the factor covariance is not positive semidefinite: its smallest eigenvalue is -0.02; --repair-covariance")
	if !errors.As(err, new(*solver.IndefiniteError)) {
		t.Errorf("%v wraps no IndefiniteError", err)
	}
	source.RepairCovariance = true
	loaded, want := load(t, source), factorProblem()
	want.FactorCovariance = [][]solver.Decimal{{dec("0.04"), dec("0.04")}, {dec("0.04"), dec("0.04")}}
	wantProblem(t, loaded.Problem, want)
	wantWarning(t, loaded, `of "market" and "size", went from 1.5 to 1`)
}

func TestUtilityNeedsAllReturnsOrNone(t *testing.T) {
	inFolder(t, "none.csv", "name,price,target_weight\nA,10,0.5\nB,20,0.5\n", "some.csv", "name,price,target_weight,return\nA,10,0.5,1\nB,20,0.5,\n",
		"plain.csv", "name,price\nA,10\nB,20\n", "c.csv", "0.04\n0,0.04\n")
	averse := input.Overrides{Values: map[string]solver.Decimal{"risk_aversion": dec("3"), "budget": dec("100")}}
	loaded := load(t, input.Source{Assets: "none.csv", Allocate: true, Overrides: averse})
	if goal, measure := loaded.Problem.Aim(); goal != solver.GoalUtility || measure != solver.MeasureWeights || !loaded.Problem.NoReturns {
		t.Errorf("got %+v, want the utility of the weights with no returns", loaded.Problem)
	}
	wantWarning(t, loaded, "")
	wantRefusal(t, input.Source{Assets: "some.csv", Allocate: true, Overrides: averse}, `the return of "B" is empty or missing`)
	wantWarning(t, load(t, input.Source{Assets: "plain.csv", Covariance: "c.csv", Overrides: averse}), "the utility counts only the costs and the risk")
}

func TestRiskAversionGoesWithUtilityAlone(t *testing.T) {
	const market = `"budget": 9, "covariance": [[0.04]], "assets": [{"name": "A", "price": 10, "return": 1}]}`
	inFolder(t, "p.json", `{"risk_aversion": 3, `+market, "both.json", `{"risk_aversion": 3, "goal": "risk", `+market,
		"percent.json", `{"risk_aversion": "3%", `+market, "bare.json", `{"goal": "utility", `+market)
	wantWarning(t, load(t, input.Source{Problem: "p.json", Overrides: input.Overrides{Goal: solver.GoalRisk}}), "risk_aversion is not used, since --goal risk replaces")
	wantRefusal(t, input.Source{Problem: "both.json"}, "column 19: risk_aversion belongs to the goal utility")
	wantRefusal(t, input.Source{Problem: "percent.json"}, "it must be a plain number")
	wantRefusal(t, input.Source{Problem: "bare.json"}, "column 10: goal is utility, which needs a risk_aversion")
}

func BenchmarkFactorModel(b *testing.B) {
	const assets, factors = 5000, 60
	random := rand.New(rand.NewPCG(1, 2))
	var list, exposures, covariance strings.Builder
	list.WriteString("name,price,return,specific_volatility\n")
	for factor := range factors {
		fmt.Fprintf(&exposures, ",F%d", factor)
		fmt.Fprintln(&covariance, strings.Repeat("0.0001,", factor)+"0.001")
	}
	for i := range assets {
		fmt.Fprintf(&list, "A%d,50,4,0.25\n", i)
		fmt.Fprintf(&exposures, "\nA%d", i)
		for range factors {
			fmt.Fprintf(&exposures, ",%.6f", random.NormFloat64())
		}
	}
	inFolder(b, "a.csv", list.String(), "x.csv", exposures.String(), "f.csv", covariance.String())
	benchmarkLoad(b, input.Source{Assets: "a.csv", Exposures: "x.csv", FactorCovariance: "f.csv", Need: input.NeedMarket})
}

func TestAColumnOfRemarksIsNoFactor(t *testing.T) {
	loaded := load(t, factorTables(t, "x.csv", "name,market,Remarks,size\nA,1,checked,0\nB,0.5,,-1.25\nC,1.5,new,2\n"))
	wantProblem(t, loaded.Problem, factorProblem())
	wantWarning(t, loaded, `line 1, column 3: ignoring "Remarks"`)
}

func TestAGroupWithAFactorsNameBoundsItsExposure(t *testing.T) {
	source := factorTables(t, "p.json", `{"assets": "a.csv", "exposures": "x.csv", "groups": {"Size": {"max": 0.5}, "market": {"assets": ["A"], "min": 0.1}}}`)
	source.Overrides.Groups = map[string]solver.Group{"market": {Max: new(dec("0.9"))}}
	for want, source := range map[string]input.Source{
		"market: map[A:1 B:0.5 C:1.5]":                 source,
		"Size: map[A:0 B:-1.25 C:2], market: map[A:1]": {Problem: "p.json", Need: input.NeedMarket},
	} {
		var got []string
		for name, group := range load(t, source).Problem.Groups {
			got = append(got, fmt.Sprint(name, ": ", group.Assets))
		}
		if slices.Sort(got); strings.Join(got, ", ") != want {
			t.Errorf("got %q, want %s", got, want)
		}
	}
}
