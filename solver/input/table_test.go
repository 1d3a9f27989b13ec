package input_test

import (
	"context"
	"errors"
	"fmt"
	"os"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"github.com/intfolio/intfolio/solver"
	"github.com/intfolio/intfolio/solver/input"
)

func encode(t *testing.T, charset encoding.Encoding, text string) string {
	t.Helper()
	encoded, err := charset.NewEncoder().String(text)
	must(t, err)
	return encoded
}

// TestWaysOfSaving applies each change to both tables.
func TestWaysOfSaving(t *testing.T) {
	replace := func(pairs ...string) func(string) string { return strings.NewReplacer(pairs...).Replace }
	around := func(before, after string) func(string) string {
		return func(text string) string { return before + text + after }
	}
	in := func(charset encoding.Encoding) func(string) string {
		return func(text string) string { return encode(t, charset, text) }
	}
	for name, change := range map[string]func(string) string{
		"as it is":             around("", ""),
		"byte-order mark":      around("\ufeff", ""),
		"UTF-16":               in(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)),
		"UTF-16, no mark":      in(unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)),
		"code page":            in(charmap.Windows1252),
		"decomposed accents":   replace("é", "e\u0301"),
		"CRLF":                 replace("\n", "\r\n"),
		"CR":                   replace("\n", "\r"),
		"tabs":                 replace(",", "\t"),
		"semicolons":           replace(",", ";"),
		"decimal commas":       replace(",", ";", ".", ","),
		"spaces after commas":  replace(",", ", "),
		"empty rows":           replace("\n", "\n\n,,\n  \n"),
		"trailing separators":  replace("\n", ",\n"),
		"titles":               around("Figures, first quarter\nExported,2024-01-31\n\n", ""),
		"code fence":           around("```csv\n", "```\n"),
		"comments":             around("# made by a script\n", "# end\n"),
		"declared separator":   func(text string) string { return "sep=|\n" + strings.ReplaceAll(text, ",", "|") },
		"all in quotes":        func(text string) string { return `"` + replace(",", `","`, "\n", "\"\n\"")(text) + `"` },
		"spaces around quotes": func(text string) string { return `"` + replace(",", `" , "`, "\n", "\" \n\"")(text) + `"` },
		"typographic minus":    replace("-", "−"),
		"accountants' minus":   replace("-0.8", "(0.8)", "-0.003", "0.003-"),
		"thousands and signs":  replace("1234.5", `"$1,234.50"`, "12.75", "12.75 $", "0.04", "4%"),
		"thousands points":     replace(",", ";", "1234.5", "1.234,5 €", ".", ","),
		"thousands spaces":     replace(",", ";", "1234.5", "1\u00a0234,5", ".", ","),
		"exponents":            replace("1234.5", "1.2345E+03", "0.012", "1.200000000000000000e-02"),
		"synonyms":             replace("name,price,return", "Ticker,Last Price (USD),EXPECTED RETURN"),
		"index of pandas":      replace("name,", ","),
	} {
		t.Run(name, func(t *testing.T) {
			inFolder(t, "a.csv", change(cleanAssets), "c.csv", change(cleanCovariance))
			loaded := load(t, tables(input.Format{Encoding: "cp1252"}))
			wantProblem(t, loaded.Problem, cleanProblem())
			wantWarning(t, loaded, "")
		})
	}
}

func TestAssetsTables(t *testing.T) {
	const rows = "Nestlé,1234.5,80.25\nB,12.75,-0.8\nC,5,0.625\n"
	for _, test := range []struct{ name, table, warning string }{
		{"columns in any order", "return,price,name\n80.25,1234.5,Nestlé\n-0.8,12.75,B\n0.625,5,C\n", ""},
		{"a rate for some", "name,price,return,return_rate\nNestlé,1234.5,80.25,\nB,12.75,-0.8\nC,5,,0.125\n", ""},
		{"a percentage as the return", "name,price,return\nNestlé,1234.5,80.25\nB,12.75,-0.8\nC,5,12.5%\n", ""},
		{"tickers beside names", "Name,Symbol,Price,Return\nx,Nestlé,1234.5,80.25\ny,B,12.75,-0.8\nz,C,5,0.625\n", ""},
		{"unknown columns", "name,price,return,low,notes\n" + rows, `ignoring 2 columns that no rule uses: "low", "notes"`},
		{"a column set aside", "name,price,return,_max_weight\n" + rows, ""},
	} {
		t.Run(test.name, func(t *testing.T) {
			inFolder(t, "a.csv", test.table, "c.csv", cleanCovariance)
			loaded := load(t, tables(input.Format{}))
			wantProblem(t, loaded.Problem, cleanProblem())
			wantWarning(t, loaded, test.warning)
		})
	}
}

func TestRowsOfUnitsAndTotals(t *testing.T) {
	inFolder(t, "a.csv", strings.Replace(cleanAssets, "\n", "\n,USD,USD\n", 1)+"Total,1252.25,80.075\n", "c.csv", cleanCovariance)
	loaded := load(t, tables(input.Format{}))
	wantProblem(t, loaded.Problem, cleanProblem())
	wantReading(t, loaded, "skipping line 2 (units), line 6 (totals)")
}

func TestRulesInATable(t *testing.T) {
	inFolder(t, "c.csv", "0.04,0\n0,0.09\n", "a.csv",
		"Symbol,Price,Return (%),Sector,Held,Lot size,minWeight,Max weight %,Fee,Fee rate\n"+
			"A,50,8,banks,\"1,200.5\",100.0,0.02,30,0,0.1%\nTotal,20,5%,,,,,,,\n")
	want := []solver.Asset{
		{Name: "A", Price: dec("50"), Return: dec("4"), Sector: "banks", Held: dec("1200.5"), Terms: solver.Terms{
			Lot: 100, MinWeight: new(dec("0.02")), MaxWeight: new(dec("0.3")), Fee: new(dec("0")), FeeRate: new(dec("0.001"))}},
		{Name: "Total", Price: dec("20"), Return: dec("1")},
	}
	wantProblem(t, &solver.Problem{Assets: load(t, tables(input.Format{})).Problem.Assets}, &solver.Problem{Assets: want})
}

func TestBadAssetsTables(t *testing.T) {
	const header = "name,price,return\n"
	for table, want := range map[string]string{
		"":                                            "a.csv is empty",
		header:                                        "a.csv has a header but no assets",
		"A,1,2\n":                                     `no header with a column "name"`,
		"name,return\nA,1\n":                          `line 1: there is no column "price"`,
		header + "A,,1\n":                             `a.csv, line 2, column 2: the price of "A" is empty`,
		header + "A,2,NaN\n":                          `line 2, column 3: the return of "A": "NaN" is not a finite number`,
		header + "\nA,-2,1\n":                         `line 3, column 2: the price of "A" is -2; it must be positive`,
		header + "A,2%,1\n":                           `the price of "A" is a percentage`,
		header + "A,1e99,1\n":                         "outside the range",
		header + ",2,1\n":                             "line 2, column 1: the name of an asset is empty",
		header + "A,2,1\nA,3,1\n":                     `line 3, column 1: the name "A" is a duplicate of the one at a.csv, line 2`,
		header + "A,1,234.5,1\n":                      "the row has 4 cells, but the header has 3",
		header + "\"A,2,1\nB,2,1\n":                   "line 2: a quote",
		header + `"A" "B",2,1`:                        "line 2: a quote",
		header + "A,\"1,234\",1\n":                    `"1,234" could be 1234 or 1.234; say which with --decimal`,
		"name;price;return\nA;1.234;1\n":              `"1.234" could be 1.234 or 1234`,
		"name;price;return\nA;1.5;1,5\n":              `"1,5" has a decimal comma, but "1.5" on line 2 has a decimal point`,
		header + "\xe9,2,1\n":                         "line 2: the text is not UTF-8 (byte 0xE9); name its code page with --encoding",
		"name,price,return,lot\nA,2,1,0\n":            `line 2, column 4: the lot of "A" is 0; it must be at least 1`,
		"name,price,return,lot\nA,2,1,2.5\n":          "it must be a whole number",
		"name,price,return,max_weight\nA,2,1,30\n":    `line 2, column 4: the max_weight of "A" is 30`,
		"name,price,return,max_weight\nA,2,1,#N/A\n":  `"#N/A" is not a number`,
		"name,price,return,max_wieght\nA,2,1,1\n":     `column 4: the column "max_wieght" is not known; did you mean "max_weight"?`,
		"name,price,return,hled\nA,2,1,1\n":           `did you mean "held"?`,
		"name,price,return,commission\nA,2,1,1\n":     `did you mean "fee"`,
		"name,price,return,max_assets\nA,2,1,1\n":     "belongs in the problem file",
		"name,price,return,Fee (bps)\nA,2,1,1\n":      `the column "Fee (bps)" has a unit that fee cannot be in`,
		"name,price,return,Held ($)\nA,2,1,1\n":       "a unit that held cannot be in",
		"name,price,return,Weight limit\nA,2,1,1\n":   `did you mean "min_weight" or "max_weight"?`,
		"name,price,return,Price\nA,2,1,1\n":          `the column "Price" repeats column 2`,
		"name,price,return,lot,lot size\nA,2,1,1,5\n": `the column "lot size" is not known`,
		"name,price,return,return_rate\nA,2,1,1\n":    "stated twice",
		"\xd0\xcf\x11\xe0\xa1\xb1":                    "an old .xls workbook",
		`[{"name": "A"}]`:                             "a.csv is JSON",
		strings.Repeat("\x00\x01\x02", 100):           "not a text file",
	} {
		t.Run(want, func(t *testing.T) {
			inFolder(t, "a.csv", table, "c.csv", "0.04\n")
			wantRefusal(t, tables(input.Format{}), want)
		})
	}
}

// TestDecimalMark puts the only cell that shows the mark far below the one that needs it.
func TestDecimalMark(t *testing.T) {
	const count = 100
	for _, test := range []struct{ last, flag, want, warning string }{
		{"2,5", "", "1234", ""},
		{"2.5", "", "1.234", ""},
		{"2", "comma", "1234", ""},
		{"2", "point", "1.234", ""},
		{"2,5", "point", "1234", "read with a decimal comma in spite of --decimal"},
	} {
		table, covariance := "name;price;return\n", ""
		for i := range count {
			table += fmt.Sprintf("A%d;1.234;1\n", i)
			covariance += strings.Repeat("0,", i) + "0.04\n"
		}
		inFolder(t, "a.csv", strings.TrimSuffix(table, "1\n")+test.last, "c.csv", covariance)
		loaded := load(t, tables(input.Format{Decimal: test.flag}))
		if assets := loaded.Problem.Assets; len(assets) != count || assets[0].Price != dec(test.want) {
			t.Errorf("%+v: got %d assets at %v", test, len(assets), assets[0].Price)
		}
		wantWarning(t, loaded, test.warning)
	}
}

func TestCovarianceTables(t *testing.T) {
	const body = "0.04,0.012,-0.003\n0.012,0.09,0.02\n-0.003,0.02,1.125\n"
	for name, table := range map[string]string{
		"unlabelled":         body,
		"spaces":             strings.ReplaceAll(body, ",", "  "),
		"numbered":           ",0,1,2\n0,0.04,0.012,-0.003\n1,0.012,0.09,0.02\n2,-0.003,0.02,1.125\n",
		"numbered columns":   "V1,V2,V3\n" + body,
		"header of numpy":    "# Nestlé,B,C\n" + body,
		"header, reordered":  "C,Nestlé,B\n1.125,-0.003,0.02\n-0.003,0.04,0.012\n0.02,0.012,0.09\n",
		"rows, reordered":    "C,1.125,-0.003,0.02\nNestlé,-0.003,0.04,0.012\nB,0.02,0.012,0.09\n",
		"both, each its way": "ticker,b,c,NESTLÉ\nC,0.02,1.125,-0.003\nB,0.09,0.02,0.012\nNestlé,0.012,-0.003,0.04\n",
		"no corner":          strings.TrimPrefix(cleanCovariance, ","),
		"indented":           "," + strings.ReplaceAll(cleanCovariance, "\n", "\n,"),
		"labels last":        "C,B,Nestlé,\n,,0.04,Nestlé\n,0.09,0.012,B\n1.125,0.02,-0.003,C\n",
		"lower":              "0.04\n0.012,0.09\n-0.003,0.02,1.125\n",
		"lower, commas":      "0,04\n0,012;0,09\n-0,003;0,02;1,125\n",
		"lower, labelled":    ",Nestlé,B,C\nNestlé,0.04,,\nB,0.012,0.09,\nC,-0.003,0.02,1.125\n",
		"lower, no corner":   "Nestlé,B,C\nNestlé,0.04\nB,0.012,0.09\nC,-0.003,0.02,1.125\n",
		"upper":              "0.04,0.012,-0.003\n,0.09,0.02\n,,1.125\n",
		"upper, ragged":      "0.04,0.012,-0.003\n0.09,0.02\n1.125\n",
		"ragged, labelled":   ",Nestlé,B,C\nNestlé,0.04,0.012,-0.003\nB,0.09,0.02\nC,1.125\n",
	} {
		t.Run(name, func(t *testing.T) {
			inFolder(t, "a.csv", cleanAssets, "c.csv", table)
			loaded := load(t, tables(input.Format{}))
			wantProblem(t, loaded.Problem, cleanProblem())
			wantWarning(t, loaded, "")
		})
	}
}

func TestCovarianceLabels(t *testing.T) {
	want := [][]solver.Decimal{{dec("0.04"), dec("0.01")}, {dec("0.01"), dec("0.09")}}
	for table, warning := range map[string]string{
		",6758,7203\n6758,0.09,0.01\n7203,0.01,0.04\n":              "",
		"6758,7203\n0.09,0.01\n0.01,0.04\n":                         "",
		"code,6758,7203\n6758,0.09,0.01\n7203,0.01,0.04\n":          "",
		"6758,0.09,0.01\n7203,0.01,0.04\n":                          "",
		",X,7203,6758\nX,1,0,0\n7203,0,0.04,0.01\n6758,0,0.01,0.09": `ignoring 1 label that no asset has: "X"`,
		"X,7203,6758\n1,0,0\n0,0.04,0.01\n0,0.01,0.09":              `ignoring 1 label that no asset has: "X"`,
	} {
		t.Run(table, func(t *testing.T) {
			inFolder(t, "a.csv", "name,price,return\n7203,10,1\n6758,20,2\n", "c.csv", table)
			loaded := load(t, tables(input.Format{}))
			wantProblem(t, &solver.Problem{Covariance: loaded.Problem.Covariance}, &solver.Problem{Covariance: want})
			wantWarning(t, loaded, warning)
		})
	}
}

func TestBadCovarianceTables(t *testing.T) {
	for table, want := range map[string]string{
		",AAA,BBX\nAAA,4,1\nBBX,1,9\n":           `line 1: the covariance has no column for the asset "BBB"; among the labels that match no asset, the nearest is "BBX"`,
		",X,Y\nX,4,1\nY,1,9\n":                   `no column for the asset "AAA"`,
		"X,Y\n4,1\n1,9\n":                        `no column for the asset "AAA"`,
		"X,4,1\nY,1,9\n":                         `line 1, column 1: the label "X" is not in the list of assets`,
		",AAA,BBB\nAAA,4,1\n":                    `no row for the asset "BBB"`,
		",AAA,BBB,AAA\nAAA,4,1,4\nBBB,1,9,1\n":   `column 4: the label "AAA" is a duplicate of column 2`,
		",AAA,BBB\nAAA,4,1\nAAA,1,9\n":           `line 3, column 1: the label "AAA" is a duplicate of line 2`,
		",BBB,AAA\nAAA,1,4\nBBB,9,2\n":           `line 3, column 3: the covariance is not symmetric: row "BBB", column "AAA" is 2`,
		",AAA,BBB\nAAA,4,1\nBBB,1,\n":            `line 3, column 3: the variance of "BBB" is empty`,
		",AAA,BBB\nAAA,4,inf\nBBB,1,9\n":         `line 2, column 3: the covariance of "AAA" and "BBB": "inf" is not a finite number`,
		",AAA,BBB\nAAA,-4,1\nBBB,1,9\n":          `line 2, column 2: the variance of "AAA" is -4`,
		"4,1\n":                                  "the covariance has 1 row for 2 assets",
		"4,1\n1,9\n2,2\n":                        "line 3: the covariance has more rows than there are assets",
		"4,1,0\n1,9,0\n0,0,1\n":                  "line 1: the row has 3 numbers for 2 assets",
		"date,AAA,BBB\n2024-01-02,4,1\nx,1,9\n,": `no row for the asset "AAA"`,
	} {
		t.Run(table, func(t *testing.T) {
			inFolder(t, "a.csv", "name,price,return\nAAA,10,1\nBBB,20,2\n", "c.csv", table)
			wantRefusal(t, tables(input.Format{}), want)
		})
	}
	t.Run("one gap is not a triangle", func(t *testing.T) {
		inFolder(t, "a.csv", cleanAssets, "c.csv", strings.Replace(cleanCovariance, "0.012", "", 1))
		wantRefusal(t, tables(input.Format{}), `line 2, column 3: the covariance of "Nestlé" and "B" is empty`)
	})
}

func TestLimits(t *testing.T) {
	inFolder(t, "c.csv", "1", "a.csv", "name,price,return\n"+strings.Repeat("A,1,1\n", solver.AssetLimit+1))
	wantRefusal(t, tables(input.Format{}), "line 5002, column 1: there are more assets than the limit of 5000")

	write(t, "a.csv", strings.Repeat("x,", 3<<20))
	wantRefusal(t, tables(input.Format{}), "a line is longer than the limit of 4 MiB")

	must(t, os.Truncate("a.csv", 1<<30+1))
	wantRefusal(t, tables(input.Format{}), "a.csv is larger than the limit of 1 GiB")

	for content, want := range map[string]string{
		`{"assets": [` + strings.Repeat(`{},`, solver.AssetLimit) + `{}]}`:       "more assets than the limit",
		`{"covariance": [[` + strings.Repeat(`1,`, solver.AssetLimit) + `1]]}`:   "larger than the limit of 5000 assets",
		`{"covariance": [` + strings.Repeat(`[1],`, solver.AssetLimit) + `[1]]}`: "larger than the limit of 5000 assets",
		`{"budget": 1.` + strings.Repeat("1", 40) + `}`:                          "more than 34 significant digits",
	} {
		write(t, "p.json", content)
		wantRefusal(t, input.Source{Problem: "p.json"}, want)
	}
}

// stopAfter is a context that is cancelled once it has been asked so many times.
type stopAfter struct {
	context.Context
	left *int
}

func (s stopAfter) Err() error {
	*s.left--
	if *s.left < 0 {
		return context.Canceled
	}
	return nil
}

func TestCancellingAtEveryPoint(t *testing.T) {
	inFolder(t, "a.csv", cleanAssets, "c.csv", cleanCovariance, "h.csv", wideHistory,
		"p.json", `{"assets": "a.csv", "covariance": [[1], [0, 2], [0, 0, 3]]}`)
	for _, source := range []input.Source{tables(input.Format{}), histories("h.csv"), {Problem: "p.json", Need: input.NeedMarket}} {
		for allowed := 0; ; allowed++ {
			_, err := input.Load(stopAfter{t.Context(), new(allowed)}, source)
			if err == nil && allowed > 0 {
				break
			}
			if !errors.Is(err, context.Canceled) {
				t.Fatalf("%+v, stopped after %d checks: got %v", source, allowed, err)
			}
		}
	}
}
