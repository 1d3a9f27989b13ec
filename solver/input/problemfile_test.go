package input_test

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"github.com/intfolio/intfolio/solver"
	"github.com/intfolio/intfolio/solver/estimate"
	"github.com/intfolio/intfolio/solver/input"
)

const fullProblemFile = `{
 "budget": "25,000", "volatility": "12%", "target_return": 100,
 "lot": 10.0, "min_weight": 0.01, "max_weight": 0.5, "fee": 2, "fee_rate": 1e-3,
 "max_assets": 2, "min_invested": 0.9,
 "sectors": {"banks": {"min": 0.1, "max": 0.3}, "food": {"min": 0.2}},
 "min_sectors": {"count": 2, "weight": 0.05},
 "covariance": [[0.04], [0.012345678901234567, 0.09]],
 "assets": [
  {"name": "=A, \"B\"", "price": 0.1, "return_rate": 0.3, "sector": "banks", "held": 2.5, "lot": 1, "fee": 0, "max_weight": null},
  {"name": 7203, "price": 20, "return": -2, "sector": "food", "min_weight": 0, "max_weight": 1, "fee_rate": 0}
 ]
}`

func fullProblem() *solver.Problem {
	zero := new(dec("0"))
	return &solver.Problem{
		Assets: []solver.Asset{
			{Name: `=A, "B"`, Price: dec("0.1"), Return: dec("0.03"), Sector: "banks", Held: dec("2.5"), Terms: solver.Terms{Lot: 1, Fee: zero}},
			{Name: "7203", Price: dec("20"), Return: dec("-2"), Sector: "food", Terms: solver.Terms{MinWeight: zero, MaxWeight: new(dec("1")), FeeRate: zero}},
		},
		Covariance: [][]solver.Decimal{{dec("0.04"), dec("0.012345678901234567")}, {dec("0.012345678901234567"), dec("0.09")}},
		Budget:     dec("25000"), Risk: new(dec("0.0144")), TargetReturn: new(dec("100")),
		Terms:     solver.Terms{Lot: 10, MinWeight: new(dec("0.01")), MaxWeight: new(dec("0.5")), Fee: new(dec("2")), FeeRate: new(dec("0.001"))},
		MaxAssets: new(2), MinInvested: dec("0.9"),
		Sectors:    map[string]solver.SectorLimit{"banks": {Min: dec("0.1"), Max: new(dec("0.3"))}, "food": {Min: dec("0.2")}},
		MinSectors: solver.SectorSpread{Count: 2, Weight: dec("0.05")},
	}
}

func TestEveryKey(t *testing.T) {
	for _, content := range []string{
		fullProblemFile,
		"\ufeff" + strings.ReplaceAll(fullProblemFile, "\n", "\r\n"),
		encode(t, unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), fullProblemFile),
	} {
		inFolder(t, "p.json", content)
		loaded := load(t, input.Source{Problem: "p.json"})
		wantProblem(t, loaded.Problem, fullProblem())
		wantWarning(t, loaded, "")
	}
}

func TestOverrides(t *testing.T) {
	inFolder(t, "p.json", fullProblemFile)
	want := fullProblem()
	want.Budget, want.Risk, want.Terms.Fee, want.MinInvested = dec("7"), new(dec("0.5")), new(dec("0")), dec("0")
	want.MinInvestedSet = true
	want.Sectors["banks"] = solver.SectorLimit{Max: new(dec("1"))}
	source := input.Source{Problem: "p.json", Overrides: input.Overrides{
		Budget: &want.Budget, Risk: want.Risk, Terms: solver.Terms{Fee: want.Terms.Fee}, MinInvested: &want.MinInvested,
		Sectors: map[string]solver.SectorLimit{"banks": want.Sectors["banks"]},
	}}
	wantProblem(t, load(t, source).Problem, want)

	source.Overrides = input.Overrides{Terms: solver.Terms{MaxWeight: new(dec("30"))}}
	wantRefusal(t, source, "--max-weight: max_weight is 30")
	source.Overrides = input.Overrides{Risk: want.Risk, Volatility: want.Risk}
	wantRefusal(t, source, "--risk and --volatility are both given")
	source.Overrides = input.Overrides{Volatility: new(dec("15"))}
	wantWarning(t, load(t, source), "--volatility: a volatility of 15 is 1500%; for 15%, write the percent sign")

	// The square of 19 digits is past what a Decimal holds.
	source.Overrides = input.Overrides{Volatility: new(dec("0.1234567890123456789"))}
	if got := load(t, source).Problem.Risk; *got != dec("0.01524157875323883675019051998750191") {
		t.Errorf("got the risk %v", got)
	}
}

func TestNeeds(t *testing.T) {
	inFolder(t, "sub/a.csv", cleanAssets, "sub/data/c.csv", cleanCovariance, "sub/p.json", `{"assets": "a.csv", "covariance": "data\\c.csv"}`)
	source := input.Source{Problem: filepath.FromSlash("sub/p.json"), Need: input.NeedMarket}
	want := []string{source.Problem, filepath.FromSlash("sub/a.csv"), filepath.FromSlash("sub/data/c.csv")}
	if got := load(t, source).Files; !slices.Equal(got, want) {
		t.Errorf("got the files %q", got)
	}
	source.Need = input.NeedBudget
	wantRefusal(t, source, "budget is missing: give --budget")
	source.Overrides.Budget = new(dec("100"))
	load(t, source)
	source.Need = input.NeedGoal
	wantRefusal(t, source, "risk is missing: give --volatility, --risk or --target-return")
}

func TestBadProblemFiles(t *testing.T) {
	const market = `"assets": [{"name": "A", "price": 1, "return": 1}], "covariance": [[1]]`
	for content, want := range map[string]string{
		``:                                       "p.json is empty",
		`[]`:                                     "line 1, column 1: a problem must be an object in { }, not a list",
		`{}`:                                     `p.json has no "assets"`,
		`{} {}`:                                  "column 4: there is more text",
		`{"budget": 1`:                           "the file ends too soon",
		"{\n \"budgte\": 1}":                     `p.json, line 2, column 2: unknown key "budgte"; did you mean "budget"?`,
		`{"assets": [{"maxweight": 1}]}`:         `did you mean "max_weight"?`,
		`{"sectors": {"a": {"maximum": 1}}}`:     `unknown key "maximum"`,
		`{"risk": 1, "risk": 2}`:                 `column 13: the key "risk" appears twice`,
		`{"risk": 1, "volatility": 2}`:           "risk and volatility are both stated",
		`{"risk": 1,}`:                           "no comma after the last item",
		`{"covariance": [[1,]]}`:                 "no comma after the last item",
		`{"risk": NaN}`:                          "column 10: NaN and Infinity are not finite",
		`{"volatility": 15%}`:                    "a percentage needs quotes",
		`{"risk": "15%"}`:                        "risk is a variance; use volatility",
		`{"min_trade": "8%"}`:                    "it must be an amount of money",
		`{"volatility": -0.1}`:                   "it cannot be negative",
		`{"budget": true}`:                       "budget must be a number, not true",
		`{"budget": "12,5"}`:                     "has a decimal comma",
		`{"lot": 0}`:                             "column 9: lot is 0; it must be at least 1",
		`{"max_assets": 1.5}`:                    "it must be a whole number",
		`{"min_sectors": {"weight": 0.1}}`:       `min_sectors needs a "count"`,
		`{"assets": "C:\data"}`:                  "a backslash in JSON must be doubled",
		`{"assets": "none.csv"}`:                 "cannot read none.csv",
		`{"assets": []}`:                         "column 12: assets is empty",
		`{"covariance": [[1, null]]}`:            "column 21: entry 2 in row 1 of the covariance must be a number, not null",
		`{"budget": 0, ` + market + `}`:          "column 12: budget is 0; it must be positive",
		`{"sectors": {"x": {}}, ` + market + `}`: `column 13: sectors names "x"`,
		`{"assets": [{"name": "A", "price": 1}], "covariance": [[1]]}`:                 `column 13: the return of "A" is empty or missing`,
		`{"assets": [{"name": "é", "price": 0, "return": 1}], "covariance": [[1]]}`:    `column 36: the price of "é" is 0`,
		`{"assets": [{"name": "A", "price": 1, "return": 1}], "covariance": [[1, 2]]}`: `column 69: the covariance of "A" has 2 entries`,
	} {
		t.Run(content, func(t *testing.T) {
			inFolder(t, "p.json", content)
			wantRefusal(t, input.Source{Problem: "p.json"}, want)
		})
	}
}

func TestErrorsWrapValueError(t *testing.T) {
	inFolder(t, "a.csv", strings.Replace(cleanAssets, "12.75", "0", 1), "c.csv", cleanCovariance)
	_, err := input.Load(t.Context(), tables(input.Format{}))
	if fault, ok := errors.AsType[*solver.ValueError](err); !ok || fault.Key != "price" || fault.Asset != 1 {
		t.Errorf("got %#v", err)
	}
}

func TestImplausibleValues(t *testing.T) {
	const covariance = "0.04,0\n0,0.09\n"
	for _, test := range []struct{ assets, covariance, want string }{
		{"name,price,return\nA,50,4\nB,90,9\n", "1,0.3\n0.3,1\n", "looks like a correlation matrix"},
		{"name,price,return\nA,50,0.08\nB,90,0.11\n", covariance, "return looks like a rate"},
		{"name,price,return\nA,50,0.03\nB,90,0.05\n", "0.0002,0\n0,0.0003\n", ""},
		{"name,price,return\nA,2,0.08\nB,3,0.11\n", covariance, ""},
		{"name,price,return_rate\nA,50,8\nB,90,11\n", covariance, `"B" (11, which is 1100%) is more than the whole price`},
		{"name,price,return\nA,$50,4\nB,€90,9\n", covariance, `several currencies, such as $ ("A"), EUR ("B")`},
		{"name,price,return,sector\nA,50,4,banks\nB,90,9,Banks\n", covariance, `line 3, column 4: the sector of "B" is "Banks"`},
	} {
		inFolder(t, "a.csv", test.assets, "c.csv", test.covariance)
		wantWarning(t, load(t, tables(input.Format{})), test.want)
	}
	source := tables(input.Format{})
	source.Overrides.MinSectors = &solver.SectorSpread{Count: 2}
	wantRefusal(t, source, "spell them alike")
}

func TestShippedCasesRaiseNoWarning(t *testing.T) {
	paths, err := filepath.Glob("../../testdata/*.json")
	must(t, err)
	if len(paths) == 0 {
		t.Fatal("there are no cases")
	}
	for _, path := range paths {
		wantWarning(t, load(t, input.Source{Problem: path, RepairCovariance: true}), "")
	}
}

func TestRepair(t *testing.T) {
	inFolder(t, "a.csv", cleanAssets, "c.csv", "0.04\n0.036,0.04\n-0.036,0.036,0.04\n")
	source := tables(input.Format{})
	source.RepairCovariance = true
	loaded := load(t, source)
	wantWarning(t, loaded, "its smallest eigenvalue was -0.032")
	if got := loaded.Problem.Covariance[0]; got[0] != dec("0.04") || got[1] != dec("0.02") {
		t.Errorf("got the row %v", got)
	}
}

// rewrite saves a problem and loads it again.
func rewrite(t *testing.T, problem *solver.Problem) *solver.Problem {
	t.Helper()
	folder := t.TempDir()
	for name, writeTo := range map[string]func(io.Writer, *solver.Problem) error{
		"a.csv": input.WriteAssets, "c.csv": input.WriteCovariance,
		"p.json": func(w io.Writer, p *solver.Problem) error { return input.WriteProblem(w, p, "a.csv", "c.csv") },
	} {
		f, err := os.Create(filepath.Join(folder, name))
		must(t, err)
		must(t, errors.Join(writeTo(f, problem), f.Close()))
	}
	return load(t, input.Source{Problem: filepath.Join(folder, "p.json"), Need: input.NeedMarket}).Problem
}

func TestWritingReadsBack(t *testing.T) {
	wantProblem(t, rewrite(t, fullProblem()), fullProblem())
	for _, names := range [][]string{
		{"a;b", "c;d", "e;f"}, {"a b", "c d", "e f"}, {"a|b", "c\td", "e\nf"}, {"'=x", "+1", "@y"}, {"0", "1", "2"}, {"2", "1", "0"},
		{"NA", "NaN", "null"}, {"name", "price", "Total"}, {"a", "A", "# a"}, {"1.5", "2,5", "---"}, {"V2", "V1", "V3"},
	} {
		t.Run(strings.Join(names, " "), func(t *testing.T) {
			problem := cleanProblem()
			for i, name := range names {
				problem.Assets[i].Name = name
			}
			wantProblem(t, rewrite(t, problem), problem)
		})
	}
	var table strings.Builder
	must(t, input.WriteAssets(&table, fullProblem()))
	if !strings.Contains(table.String(), "\n\"'=A") {
		t.Errorf("a formula is not guarded:\n%s", &table)
	}
}

func TestParseNumber(t *testing.T) {
	for text, want := range map[string]string{
		"15%": "0.15", "25,000": "25000", "25_000": "25000", "$1e6": "1000000", "1.234": "1.234", " -€ 1'234.5 ": "-1234.5",
		"12,34,567": "1234567", ".5": "0.5", "5.": "5", "１２": "12", "(3)": "-3", "10 CHF": "10",
	} {
		if got, err := input.ParseNumber(text); err != nil || got != dec(want) {
			t.Errorf("%q: got %v, %v", text, got, err)
		}
	}
	for _, text := range []string{"", "0,15", "1,23", "1.2.3", "25k", "--5", "5+", "12,-", "1e", "0x10", "inf", "1 2", "5%%", "2024-01-31", "50¢"} {
		if got, err := input.ParseNumber(text); err == nil {
			t.Errorf("%q: got %v", text, got)
		}
	}
}

func TestBadSources(t *testing.T) {
	inFolder(t, "a.csv", cleanAssets, "empty/notes.md", "")
	for want, source := range map[string]input.Source{
		"--assets is missing":           {},
		"--covariance is missing":       {Assets: "a.csv"},
		"are both given":                {Prices: []string{"h.csv"}, Covariance: "c.csv"},
		"need a price history":          {Estimation: estimate.Options{NoAnnualise: true}},
		"it must be point or comma":     {Format: input.Format{Decimal: ","}},
		"it must be dmy, mdy or ymd":    {Format: input.Format{DateOrder: "us"}},
		`--encoding "x" is not known`:   {Format: input.Format{Encoding: "x"}},
		"a table, not a JSON problem":   {Problem: "a.csv"},
		"empty is a folder, not a file": {Problem: "empty"},
		"the folder empty has no .csv":  histories("empty"),
	} {
		wantRefusal(t, source, want)
	}
}
