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
	"advice-fails": {command: "allocate --targets targets.csv --prices prices.csv --budget 10000 --column name=1 --column target_weight=4",
		budget: 10000, orders: "ALFA3 120, BETA4 200"},
	"akshare-headings": {command: "estimate 600001.csv" + sample,
		assets: []estimated{{"600001", 40, 0.2041, 0.1884}}},
	"all-doubts-at-once": {command: account + " --cash 0",
		refusal: `(?s)"BETA" does not add up.*"DELT" does not add up`},
	"avanza-headings": {command: account + " --cash 1000",
		budget: 6200, orders: "ALFA -8, BETA 11"},
	"band-inside": {command: "allocate account.csv --cash 150 --band 5%",
		budget: 6110, orders: "none"},
	"band-of-one": {command: account + " --cash 0 --band 1",
		says: "if you mean 1%"},
	"band-outside": {command: "allocate account.csv --cash 30 --band 5%",
		budget: 6095, orders: "ALFA -7, BETA 8"},
	"blank-quantity": {command: account + " --cash 500",
		says: `the quantity of "BETA" is empty`},
	"bloomberg-three-header-rows": {command: "estimate prices.csv" + sample,
		assets: []estimated{{"ALFA", 40, 0.2041, 0.1884}, {"BETA", 120, 0.2361, 0.1790}}},
	"bond-etf-as-bond": {command: "allocate sheet.csv --cash 0",
		budget: 5000, orders: "ALFA -40, ZAG 20"},
	"bond-in-single-dollars": {command: account,
		budget: 23780, orders: "000000ZZ9 -9000, ALFA 223"},
	"cash-account-without-symbol": {command: account + " --cash 1000",
		budget: 6200, orders: "ALFA -8, BETA 11"},
	"cash-in-file-missed": {command: account + " --cash 1500",
		budget: 9900},
	"cash-row-sold": {command: account + ` --cash 1500 --exclude "SubTotal of Core Account"`,
		refusal: `"CASH" is called cash`},
	"class-target-as-row-target": {command: "allocate sheet.csv --cash 0",
		refusal: "There are no targets by class"},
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
	"fee-rate-of-a-tenth": {command: account + " --cash 0 --fee-rate 0.1",
		says: "if you mean 0.1%"},
	"fees-paid-to-shrink-cash": {command: "allocate account.csv --cash 400 --fee 20 --no-sell",
		orders: "none"},
	"footer-row-as-asset": {command: account,
		refusal: "Give all the cash with --cash"},
	"foreign-price-in-cell": {command: account + " --cash 0",
		budget: 6000, orders: "BETA -32, ALFA 8"},
	"fraction-never-sold": {command: account,
		budget: 6750, orders: "BETA -10.6, COIN -0.04, ALFA 125"},
	"fund-named-total": {command: account + " --cash 0",
		budget: 10000, orders: "none"},
	"fund-nav-columns-as-assets": {command: "estimate ALFA.csv" + sample,
		assets: []estimated{{"ALFA", 40, 0.2041, 0.1884}}},
	"fund-shares-as-held": {command: account,
		budget: 10000, orders: "ALFA 115, BETA 25, GAMA 80"},
	"holding-taken-for-total": {command: account + " --cash 0",
		budget: 9999.5},
	"holdings-exceed-budget": {command: "solve --prices prices.csv --assets assets.csv --budget 2000 --volatility 15%",
		says: "worth 16,000.00 .* more than the budget"},
	"holiday-rows-dilute-return": {command: "estimate prices.csv" + sample,
		assets: []estimated{{"ALFA", 0, 0.2458, 0}, {"EUR=", 0, 0, 0}}},
	"investing-file-name": {command: "solve --prices q --assets assets.csv --budget 10000 --volatility 15%",
		held: "ALFA 10"},
	"ishares-holdings": {command: "allocate --targets fund.csv --budget 10000",
		budget: 10000, orders: "ALFA 150, BETA 33"},
	"layout-avanza": {command: account + " --column currency=none --cash 0",
		budget: 8000, orders: "Cedrix Global -18, ALVQ B 170, BRUQ 38"},
	"layout-b3-workbook": {command: `allocate positions.xlsx --targets targets.csv --sheet Acoes --column "price=Preço de Fechamento" --cash 0`,
		budget: 16000, orders: "CEDQ11 -88, ALVQ3 63, BRUQ4 188"},
	"layout-boursorama": {command: account + " --cash 0",
		budget: 80000, orders: "FRZZZ0000033 -16, LUZZZ0000019 400, NLZZZ0000022 240"},
	"layout-etrade-filters": {command: account,
		budget: 7716.65, orders: "ALVQ -7, BRUQ 21, CEDQ 1"},
	"layout-etrade-lots": {command: account,
		budget: 10000, orders: "CEDQ -14, ALVQ 250, BRUQ 70"},
	"layout-fineco": {command: account + " --cash 0",
		budget: 14005, orders: "ITZZZ0000017 -2000, USZZZ0000022 8, ITZZZ0000033 41"},
	"layout-futu": {command: account + " --cash 0",
		budget: 80000, orders: "CEDQ -16, ALVQ 400, BRUQ 240", says: "written contract"},
	"layout-home-german": {command: "allocate sheet.csv --column target_weight=Soll",
		budget: 17758.1, orders: "IEZZZ0000019 -12, IEZZZ0000027 58, LUZZZ0000035 4"},
	"layout-home-new-money": {command: "allocate sheet.csv --cash 2000",
		budget: 10000, orders: "CEDQ -18, ALVQ 650, BRUQ 6"},
	"layout-home-subtotals": {command: `allocate sheet.csv --column "target_weight=Desired %" --cash 0`,
		budget: 8000, orders: "CEDQ -18, ALVQ 170, BRUQ 38"},
	"layout-home-title-cash-total": {command: "allocate sheet.csv",
		budget: 100000, orders: "CEDQ -16, ALVQ 2800, BRUQ 80"},
	"layout-ibkr-activity": {command: account + " --exchange-rate EUR=1.25 --cash 2000",
		budget: 10000, orders: "CEDQ -14, ALVQ 250, BRUQ 70"},
	"layout-ibkr-web": {command: account + ` --exclude "US-T Govt Note 2.5 Feb15'31" --cash 0`,
		budget: 16000, orders: "CEDQ -88, ALVQ 63, BRUQ 188"},
	"layout-india-company-names": {command: account + " --cash 0",
		budget: 80000, orders: "Cedrix Bank of Trade -16, Alvora Auto Parts 400, Brunmark Chemicals 240"},
	"layout-india-sector-workbook": {command: "allocate positions.xlsx --targets targets.csv --cash 0",
		budget: 80000, orders: "CEDRIXFIN -16, ALVORAIND 400, BRUNMARK 240"},
	"layout-m1-finance": {command: account + " --cash 0",
		budget: 7649.3, orders: "ALVQ -7, BRUQ 20, CEDQ 1"},
	"layout-merrill": {command: account,
		budget: 100000, orders: "CEDQ -12, ALVQ 800, BRUQ 400", says: "written contract"},
	"layout-rbc-direct": {command: account + " --cash 2000",
		budget: 10000, orders: "CEDQ -14, ALVQ 250, BRUQ 70"},
	"layout-robinhood-workbook": {command: "allocate positions.xlsx --targets targets.csv --cash 0",
		budget: 7649.3, orders: "ALVQ -7, BRUQ 20, CEDQ 1"},
	"layout-spdr-workbook": {command: "allocate --targets fund.xlsx --prices prices.csv --budget 100000",
		budget: 100000, orders: "ALVQ 910, BRUQ 242, CEDQ.B 1185, DORQ 2"},
	"layout-tastytrade": {command: account + " --exclude /ZQZ6 --cash 0",
		budget: 8000, orders: "CEDQ -18, ALVQ 170, BRUQ 38", says: "written contract"},
	"layout-tidal": {command: "allocate --targets fund.csv --budget 100000 --column target_weight=Weightings",
		budget: 100000, orders: "ALVQ 50, BRUQ 200, CEDQ 400"},
	"layout-tonghuashun": {command: account + " --cash 0",
		budget: 80000, orders: "519903 -4000, 609901 1200, 009902 20"},
	"layout-trading212-pie": {command: account + " --cash 0",
		budget: 914.8, orders: "CEDQ -7, ALVQ 1, BRUQ 77"},
	"layout-vanguard-with-transactions": {command: account,
		budget: 26014.25, orders: "CEDQ -6, U S TREASURY BILL CPN  0.00000 % MTD 2026-09-10 DTD 2026-03-12 -4000, ALVQ 46, BRUQ 18", says: "no target for"},
	"layout-zerodha-kite": {command: account + " --cash 0",
		budget: 80000, orders: "CEDRIXFIN -16, ALVORAIND 400, BRUNMARK 240"},
	"mixed-currencies-added": {command: account + " --cash 0",
		refusal: `"BETA" is in JPY, but "ALFA" is in USD`},
	"money-fund-as-stock": {command: account,
		budget: 6200, orders: "ALFA -8, BETA 11"},
	"money-fund-target": {command: account,
		budget: 10000, orders: "ALFA -30, BETA -50, ZZVXX 3000"},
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
	"quantity-counted-twice": {command: account + " --cash 0",
		budget: 80000, orders: "CEDRIXFIN -16, ALVORAIND 400, BRUNMARK 240"},
	"rate-as-money-with-prices": {command: "solve --prices prices.csv --assets assets.csv --budget 10000 --volatility 15%",
		says: "return looks like a rate"},
	"returns-french-layout": {command: "estimate --past-returns returns.csv --percent --assets assets.csv" + sample,
		assets: []estimated{{"ALFA", 40, 0.0097, 0.0411}, {"BETA", 120, 0.0112, 0.0391}}},
	"returns-table": {command: "estimate --past-returns returns.csv --assets assets.csv" + sample,
		assets: []estimated{{"ALFA", 40, 0.0097, 0.0411}, {"BETA", 120, 0.0112, 0.0391}}},
	"row-longer-than-header": {command: account + " --cash 0",
		budget: 8400},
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
	"suffix-currency-added": {command: account + " --cash 0",
		refusal: `"9990.T" shows that its price may be in JPY`},
	"suffix-joins-two-companies": {command: account,
		refusal: `"BETA.TO", at 15.2, seems not to be the "BETA" at 26`},
	"swapped-letters": {command: account + " --cash 500",
		refusal: `"BTEA", at 64.12, may be the "BETA"`},
	"target-return-as-rate": {command: "solve --assets assets.csv --covariance covariance.csv --budget 100000 --target-return 0.08",
		says: "write 8%"},
	"target-return-in-per-cent": {command: "solve --assets assets.csv --covariance covariance.csv --budget 100000 --target-return 8%",
		gain: [2]float64{8000, 8020}},
	"targets-name-over-ticker": {command: "allocate --targets fund.csv --prices prices.csv --budget 10000",
		budget: 10000, orders: "ALFA 150, BETA 33"},
	"total-agrees": {command: account + " --cash 500 --total 56400",
		budget: 56352.95},
	"total-disagrees": {command: account + " --cash 500 --total 43000",
		refusal: "come to 56,352.95, but --total is 43,000.00"},
	"total-row-as-stock": {command: account,
		budget: 5000, orders: "ALFA -26, BETA 17"},
	"two-row-positions": {command: account + " --cash 0",
		refusal: `"FIRST LETTER WORKS COM" repeats the figures`},
	"untargeted-sale-named": {command: account + " --cash 500",
		says: `no target for "GAMA"`},
	"value-currency-guessed": {command: account + " --cash 0 --exchange-rate USD=10",
		refusal: `the value of "BETA" may be in USD or in the account`},
	"value-only-holdings-ignored": {command: "allocate account.csv --cash 1000",
		refusal: `under "Current Value" may be holdings`},
	"vanguard-fund-holdings": {command: "allocate --targets fund.csv --prices prices.csv --budget 10000",
		budget: 10000, orders: "ALFA 150, BETA 33"},
	"volatility-and-correlation": {command: "solve --assets assets.csv --correlation corr.csv --budget 10000 --volatility 12%",
		gain: [2]float64{769.599, 769.601}},
	"weights-in-one-row": {command: "allocate --targets weights.csv --prices prices.csv --budget 9050",
		budget: 9050, orders: "ALFA 136, BETA 30"},
	"written-option-uncovered": {command: account,
		says: `"ALFA 01/17/2031 55.00 C" is a written contract`},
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
			line := csv.NewReader(strings.NewReader(want.command + " --format json"))
			line.Comma = ' '
			words, err := line.Read()
			if err != nil {
				t.Fatal(err)
			}
			got := intfolio(t.Context(), words...)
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
