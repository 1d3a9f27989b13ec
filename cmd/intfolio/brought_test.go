package main

import (
	"encoding/csv"
	"encoding/json"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"
)

// A brought is a command on invented files of a kind that people bring, and what must come of it. A zero field is not checked.
type brought struct {
	command string
	budget  float64
	// orders and held list names with shares. A sale is negative.
	orders, held string
	assets       []estimated
	// gain is the range of the return, and correlation is that of the first two assets.
	gain        [2]float64
	correlation float64
	// says matches a warning, and refusal an error.
	says, refusal string
}

type estimated struct {
	Name       string  `json:"name"`
	Price      float64 `json:"price"`
	Rate       float64 `json:"return_rate"`
	Volatility float64 `json:"volatility"`
}

const (
	account = "allocate positions.csv --targets targets.csv"
	sample  = " --estimator sample -o out.json"
)

// broughtFiles has each by its folder in testdata/files.
var broughtFiles = map[string]brought{
	"accounts-pooled": {command: account,
		says: "2 accounts are pooled"},
	"akshare-headings": {command: "estimate 600001.csv" + sample,
		assets: []estimated{{"600001", 40, 0.2041, 0.1884}}},
	"avanza-headings": {command: account + " --cash 1000",
		budget: 6200, orders: "ALFA -8, BETA 11"},
	"band-inside": {command: "allocate account.csv --cash 150 --band 5%",
		budget: 6110, orders: "none"},
	"band-outside": {command: "allocate account.csv --cash 30 --band 5%",
		budget: 6095, orders: "ALFA -7, BETA 8"},
	"bloomberg-three-header-rows": {command: "estimate prices.csv" + sample,
		assets: []estimated{{"ALFA", 40, 0.2041, 0.1884}, {"BETA", 120, 0.2361, 0.1790}}},
	"bond-in-single-dollars": {command: account,
		budget: 23780, orders: "000000ZZ9 -9000, ALFA 223"},
	"cash-account-without-symbol": {command: account + " --cash 1000",
		budget: 6200, orders: "ALFA -8, BETA 11"},
	"crsp-prc": {command: "estimate prices.csv" + sample,
		assets: []estimated{{"ALFA", 40, 0.2041, 0.1884}, {"BETA", 120, 0.2361, 0.1790}}},
	"currency-column-ignored": {command: "estimate prices.csv" + sample,
		says: "several currencies.*JPY"},
	"currency-row-as-names": {command: "estimate prices.csv" + sample,
		assets: []estimated{{"ALFA", 40, 0.2041, 0.1884}, {"BETA", 120, 0.2361, 0.1790}}, says: "several currencies"},
	"degiro-positions": {command: "solve --prices prices.csv --assets assets.csv --budget 10000 --volatility 15%",
		held: "XX0000000001 100"},
	"deposit": {command: account + " --deposit 2500",
		budget: 8000, orders: "ALFA 19, BETA 17"},
	"exchange-rate": {command: account + " --cash 1000 --exchange-rate CAD=0.75",
		budget: 6200, orders: "ALFA -8, BETA 11"},
	"exclude": {command: account + " --exclude GAMA",
		budget: 6200, orders: "ALFA -8, BETA 11"},
	"fees-paid-to-shrink-cash": {command: "allocate account.csv --cash 400 --fee 20 --no-sell",
		orders: "none"},
	"foreign-price-in-cell": {command: account + " --cash 0",
		budget: 6000, orders: "BETA -32, ALFA 8"},
	"fraction-never-sold": {command: account,
		budget: 6750, orders: "BETA -10.6, COIN -0.04, ALFA 125"},
	"fund-nav-columns-as-assets": {command: "estimate ALFA.csv" + sample,
		assets: []estimated{{"ALFA", 40, 0.2041, 0.1884}}},
	"fund-shares-as-held": {command: account,
		budget: 10000, orders: "ALFA 115, BETA 25, GAMA 80"},
	"holdings-exceed-budget": {command: "solve --prices prices.csv --assets assets.csv --budget 2000 --volatility 15%",
		says: "worth 16,000.00 .* more than the budget"},
	"holiday-rows-dilute-return": {command: "estimate prices.csv" + sample,
		assets: []estimated{{"ALFA", 0, 0.2458, 0}, {"EUR=", 0, 0, 0}}},
	"investing-file-name": {command: "solve --prices q --assets assets.csv --budget 10000 --volatility 15%",
		held: "ALFA 10"},
	"ishares-holdings": {command: "allocate --targets fund.csv --budget 10000",
		budget: 10000, orders: "ALFA 150, BETA 33"},
	"mixed-currencies-added": {command: account + " --cash 0",
		refusal: `"BETA" is in JPY, but "ALFA" is in USD`},
	"money-fund-as-stock": {command: account,
		budget: 6200, orders: "ALFA -8, BETA 11"},
	"monthly-first-of-month": {command: "estimate prices.csv" + sample,
		assets: []estimated{{"ALFA", 40, 0.0097, 0.0411}, {"BETA", 120, 0.0112, 0.0391}}},
	"name-column-flag-refused": {command: account + " --cash 1000 --name-column 1",
		budget: 6200, orders: "ALFA -8, BETA 11"},
	"named-columns": {command: "allocate account.csv --cash 1000 --column name=Thing --column held=Mine --column price=Each --column target_weight=Wanted",
		budget: 6200, orders: "ALFA -8, BETA 11"},
	"nordnet-headings": {command: account + " --cash 1000",
		budget: 6200, orders: "ALFA -8, BETA 11"},
	"old-duplicate-outside-range": {command: "estimate ALFA.csv --from 2023-01-01" + sample,
		assets: []estimated{{"ALFA", 40, 0.2041, 0.1884}}},
	"old-weight-beside-new": {command: account,
		refusal: `either "Weight" or "New Weight"`},
	"one-account": {command: account + " --account IRA",
		budget: 6200, orders: "ALFA -8, BETA 11"},
	"option-as-stock": {command: account,
		budget: 6200, orders: "ALFA -8, BETA 11"},
	"past-gain-as-return": {command: "solve --prices prices.csv --assets assets.csv --budget 10000 --volatility 15%",
		says: `the return of "ALFA" .* out of all proportion`},
	"pence-heading": {command: account + " --cash 1000",
		budget: 6200, orders: "ALFA -8, BETA 11"},
	"pence-history-overrides": {command: account + " --prices prices.csv",
		budget: 5900, orders: "ALFA 400"},
	"pence-suffix": {command: account + " --cash 1000",
		budget: 6200, orders: "ALFA -8, BETA 11"},
	"polish-fields-as-assets": {command: "estimate alfa_d.csv" + sample,
		assets: []estimated{{"ALFA", 40, 0.2041, 0.1884}}},
	"position-column-not-held": {command: "solve --prices prices.csv --assets assets.csv --budget 10000 --volatility 15%",
		held: "ALFA 100"},
	"quantity-column-ignored": {command: "allocate account.csv --cash 1000",
		budget: 6200, orders: "ALFA -8, BETA 11"},
	"quantity-contradicts-value": {command: account,
		refusal: `"BETA" does not add up`},
	"rate-as-money-with-prices": {command: "solve --prices prices.csv --assets assets.csv --budget 10000 --volatility 15%",
		says: "return looks like a rate"},
	"returns-french-layout": {command: "estimate --past-returns returns.csv --percent --assets assets.csv" + sample,
		assets: []estimated{{"ALFA", 40, 0.0097, 0.0411}, {"BETA", 120, 0.0112, 0.0391}}},
	"returns-table": {command: "estimate --past-returns returns.csv --assets assets.csv" + sample,
		assets: []estimated{{"ALFA", 40, 0.0097, 0.0411}, {"BETA", 120, 0.0112, 0.0391}}},
	"sale-leaves-dust": {command: account,
		budget: 5105, orders: "GAMA -8, DELTA -11, ECHO -15, ALFA 1, BETA 6", says: `no target for "GAMA", "DELTA", "ECHO"`},
	"schwab-positions": {command: "solve --prices prices.csv --assets assets.csv --budget 10000 --volatility 15%",
		held: "ALFA 100"},
	"section-label-row": {command: account + " --cash 1000",
		budget: 6200, orders: "ALFA -8, BETA 11"},
	"share-class-round-trip": {command: account,
		budget: 6000, orders: "none"},
	"shrinkage-makes-tbill-risky": {command: "solve --prices prices.csv --budget 100000 --volatility 3%",
		gain: [2]float64{6500, math.Inf(1)}},
	"side-by-side-dates-ignored": {command: "estimate prices.csv" + sample,
		correlation: 0.75},
	"side-by-side-three": {command: "estimate prices.csv" + sample,
		assets: []estimated{{"ALFA", 40, 0.2041, 0.1884}, {"BETA", 120, 0.2361, 0.1790}, {"GAMA", 75, 0.1428, 0.2143}}},
	"space-after-closing-quote": {command: account + " --cash 1000",
		budget: 6200, orders: "ALFA -8, BETA 11"},
	"suffix-joins-two-companies": {command: account,
		refusal: `"BETA.TO", at 15.2, seems not to be the "BETA" at 26`},
	"targets-name-over-ticker": {command: "allocate --targets fund.csv --prices prices.csv --budget 10000",
		budget: 10000, orders: "ALFA 150, BETA 33"},
	"total-row-as-stock": {command: account,
		budget: 5000, orders: "ALFA -26, BETA 17"},
	"value-only-holdings-ignored": {command: "allocate account.csv --cash 1000",
		refusal: `under "Current Value" may be holdings`},
	"vanguard-fund-holdings": {command: "allocate --targets fund.csv --prices prices.csv --budget 10000",
		budget: 10000, orders: "ALFA 150, BETA 33"},
	"volatility-and-correlation": {command: "solve --assets assets.csv --correlation corr.csv --budget 10000 --volatility 12%",
		gain: [2]float64{769.599, 769.601}},
	"weights-in-one-row": {command: "allocate --targets weights.csv --prices prices.csv --budget 9050",
		budget: 9050, orders: "ALFA 136, BETA 30"},
	"xlsx-formula-truly-zero": {command: "allocate account.xlsx --budget 1000",
		budget: 1000, orders: "BBB -1, AAA 59", says: "leaves 40% in cash"},
	"xlsx-literal-percent": {command: "solve --assets assets.xlsx --covariance cov.csv --budget 1000 --risk 0.02",
		gain: [2]float64{72.84, 72.86}},
	"xlsx-low-format-id": {command: "allocate account.xlsx --cash 0",
		orders: "none"},
	"xlsx-unsaved-formula": {command: "solve --assets assets.xlsx --covariance cov.csv --budget 1000 --risk 0.02",
		refusal: "a formula with no computed value"},
	"yahoo-portfolio-lots": {command: account + " --cash 1000",
		budget: 6200, orders: "ALFA -8, BETA 11"},
	"zero-target-bought": {command: "allocate weights.csv --budget 3000",
		budget: 3000, orders: "ALFA 3, BETA 4"},
}

// A printed has the keys of any command's JSON that a brought may check.
type printed struct {
	Budget, Return float64
	Assets         []estimated
	Orders         []struct {
		Action, Name string
		Quantity     float64
	}
	Positions []struct {
		Name          string
		Shares, Trade float64
	}
}

func TestFilesAsPeopleBringThem(t *testing.T) {
	for name, want := range broughtFiles {
		t.Run(name, func(t *testing.T) {
			folder := t.TempDir()
			if err := os.CopyFS(folder, os.DirFS(filepath.Join("testdata", "files", name))); err != nil {
				t.Fatal(err)
			}
			t.Chdir(folder)
			got := intfolio(t.Context(), strings.Fields(want.command+" --format json")...)
			isClean := !strings.HasPrefix(want.command, "allocate") || want.says+want.refusal != "" || !strings.Contains(got.stderr, "warning")
			if (got.status == 1) != (want.refusal != "") || !regexp.MustCompile(want.says+want.refusal).MatchString(got.stderr) || !isClean {
				t.Fatalf("got the status %d, and %s", got.status, got.stderr)
			}
			if want.refusal != "" {
				return
			}
			var a printed
			if err := json.Unmarshal([]byte(got.stdout), &a); err != nil {
				t.Fatal(err)
			}
			want.checkShares(t, a)
			want.checkFigures(t, a)
		})
	}
}

func (want brought) checkShares(t *testing.T, a printed) {
	t.Helper()
	var orders, held []string
	for _, o := range a.Orders {
		orders = append(orders, fmt.Sprint(o.Name, map[string]string{"buy": " ", "sell": " -"}[o.Action], o.Quantity))
	}
	if orders == nil {
		orders = []string{"none"}
	}
	for _, p := range a.Positions {
		if p.Shares != p.Trade {
			held = append(held, fmt.Sprint(strings.Fields(p.Name)[0], " ", p.Shares-p.Trade))
		}
	}
	if want.orders != "" && strings.Join(orders, ", ") != want.orders || want.held != "" && strings.Join(held, ", ") != want.held {
		t.Errorf("got the orders %q from the holdings %q", orders, held)
	}
}

func (want brought) checkFigures(t *testing.T, a printed) {
	t.Helper()
	near := func(what string, got, want, within float64) {
		if want != 0 && math.Abs(got-want) > within {
			t.Errorf("the %s is %v, want %v", what, got, want)
		}
	}
	near("budget", a.Budget, want.budget, 0.005)
	if want.gain[1] != 0 && (a.Return < want.gain[0] || a.Return > want.gain[1]) {
		t.Errorf("the return is %v, want %v", a.Return, want.gain)
	}
	if want.assets != nil && len(a.Assets) != len(want.assets) {
		t.Fatalf("got the assets %v", a.Assets)
	}
	for i, asset := range want.assets {
		if !strings.HasPrefix(strings.ToUpper(a.Assets[i].Name), asset.Name) {
			t.Errorf("got %q, want %s", a.Assets[i].Name, asset.Name)
		}
		near("price", a.Assets[i].Price, asset.Price, 0)
		near("return", a.Assets[i].Rate, asset.Rate, 0.03*asset.Rate)
		near("volatility", a.Assets[i].Volatility, asset.Volatility, 0.03*asset.Volatility)
	}
	if want.correlation == 0 {
		return
	}
	rows, err := csv.NewReader(strings.NewReader(savedFile(t, "out-covariance.csv"))).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	at := func(row, column int) float64 {
		value, _ := strconv.ParseFloat(rows[row][column], 64) // A bad cell gives a wrong correlation.
		return value
	}
	near("correlation", at(1, 2)/math.Sqrt(at(1, 1)*at(2, 2)), want.correlation, 0.05)
}
