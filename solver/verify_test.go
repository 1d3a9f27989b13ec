package solver_test

import (
	"errors"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/intfolio/intfolio/solver"
)

// pair returns two uncorrelated assets, A and B, in sectors of their own.
func pair() *solver.Problem {
	return &solver.Problem{
		Assets: []solver.Asset{
			{Name: "A", Price: *decimal("10"), Return: *decimal("1"), Sector: "x"},
			{Name: "B", Price: *decimal("20"), Return: *decimal("3"), Sector: "y"},
		},
		Covariance: [][]solver.Decimal{{*decimal("0.04"), {}}, {{}, *decimal("0.09")}},
		Budget:     *decimal("100"), Risk: decimal("0.01"),
	}
}

func TestVerifyNamesEachBrokenRule(t *testing.T) {
	p := pair()
	p.Terms = solver.Terms{Lot: 2, MinWeight: decimal("0.35"), MaxWeight: decimal("0.75"), Fee: decimal("1"), FeeRate: decimal("0.1")}
	p.Assets[1].Held = *decimal("1.5")
	p.TargetReturn, p.MaxAssets, p.MinSectors = decimal("10"), new(1), solver.SectorSpread{Count: 2, Weight: *decimal("0.4")}
	p.Sectors = map[string]solver.SectorLimit{"x": {Min: *decimal("0.5")}, "y": {Max: decimal("0.6")}}
	got, err := solver.Verify(p, map[string]solver.Decimal{"A": *decimal("3"), "B": *decimal("4")})
	if err != nil {
		t.Fatal(err)
	}
	broken := func(rule, subject string, actual, limit, excess float64) solver.Violation {
		return solver.Violation{Rule: rule, Subject: subject, Actual: actual, Limit: limit, Excess: excess}
	}
	want := []solver.Violation{
		broken("lot", "A", 3, 4, 1), broken("min_weight", "A", 0.3, 0.35, 0.05), broken("max_weight", "B", 0.8, 0.75, 0.05),
		broken("budget", "", 120, 100, 20), broken("risk", "", 0.0612, 0.01, 0.0512), broken("target_return", "", 5, 10, 5),
		broken("max_assets", "", 2, 1, 1), broken("sectors", "x", 0.3, 0.5, 0.2), broken("sectors", "y", 0.8, 0.6, 0.2),
		broken("min_sectors", "", 1, 2, 1),
	}
	if diff := cmp.Diff(want, got.Violations); diff != "" {
		t.Errorf("violations (-want +got):\n%s", diff)
	}
	if b := got.Positions[1]; got.Costs != 10 || b.Trade != 2.5 || b.Cost != 6 || !near(b.RiskShare, 0.0576/0.0612, 1e-14) {
		t.Errorf("costs %v, position %+v", got.Costs, b)
	}
}

func TestVerifyRefusesOddHoldings(t *testing.T) {
	got, err := solver.Verify(pair(), map[string]solver.Decimal{"A": *decimal("0.25"), "B": *decimal("-1")})
	if err != nil || len(got.Violations) != 2 || got.Violations[0].Excess != 0.25 || got.Violations[1].Rule != "shares" {
		t.Errorf("got %+v, %v; want two violations of shares", got, err)
	}
	if _, err := solver.Verify(pair(), map[string]solver.Decimal{"C": {}}); err == nil || !strings.Contains(err.Error(), `"C"`) {
		t.Errorf("got %v, want an error that names C", err)
	}
}

func TestNumbersMeanWhatWasWritten(t *testing.T) {
	for _, c := range []struct {
		price, budget, risk string
		want                int64
	}{
		{"0.1", "0.3", "1", 3},
		{"0.10000000000000000001", "0.3", "1", 2},
		{"0.1", "1", "0.0036", 3},
		{"0.1", "1", "0.00359999999999999999999", 2},
	} {
		p := pair()
		p.Assets[0].Price, p.Budget, p.Risk = *decimal(c.price), *decimal(c.budget), decimal(c.risk)
		for _, method := range []solver.Method{solver.Branch, solver.TestSet, solver.Paper} {
			if r := solve(t, p, solver.Settings{Method: method}); r.Status != solver.Optimal || r.Shares[0] != c.want {
				t.Errorf("%+v by %s: %s with %v", c, method, r.Status, r.Shares)
			}
		}
	}
}

func TestBadProblems(t *testing.T) {
	for want, change := range map[string]func(*solver.Problem){
		"assets is empty":                      func(p *solver.Problem) { p.Assets = nil },
		"the limit is 5000":                    func(p *solver.Problem) { p.Assets = make([]solver.Asset, solver.AssetLimit+1) },
		"asset 2 has no name":                  func(p *solver.Problem) { p.Assets[1].Name = "" },
		`name of "A" is used twice`:            func(p *solver.Problem) { p.Assets[1].Name = "A" },
		`price of "B" is 0`:                    func(p *solver.Problem) { p.Assets[1].Price = solver.Decimal{} },
		"buys more than the limit":             func(p *solver.Problem) { p.Assets[1].Price = *decimal("1e-20") },
		`held of "A" is -1`:                    func(p *solver.Problem) { p.Assets[0].Held = *decimal("-1") },
		`max_weight of "A" is 30`:              func(p *solver.Problem) { p.Assets[0].Terms.MaxWeight = decimal("30") },
		"covariance has 1 rows for 2 assets":   func(p *solver.Problem) { p.Covariance = p.Covariance[:1] },
		`variance of "B" is -1`:                func(p *solver.Problem) { p.Covariance[1][1] = *decimal("-1") },
		`row "B", column "A" is 0.01`:          func(p *solver.Problem) { p.Covariance[1][0] = *decimal("0.01") },
		"budget is 0":                          func(p *solver.Problem) { p.Budget = solver.Decimal{} },
		"risk is missing":                      func(p *solver.Problem) { p.Risk = nil },
		"fee is -1":                            func(p *solver.Problem) { p.Terms.Fee = decimal("-1") },
		"max_assets is -1":                     func(p *solver.Problem) { p.MaxAssets = new(-1) },
		`"z", which is the sector of no asset`: func(p *solver.Problem) { p.Sectors = map[string]solver.SectorLimit{"z": {}} },
	} {
		p := pair()
		change(p)
		_, err := solver.Solve(t.Context(), p, solver.Settings{})
		if bad := new(solver.ValueError); !errors.As(err, &bad) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want a ValueError with %q", err, want)
		}
	}
}

func TestIndefiniteCovariance(t *testing.T) {
	p := pair()
	p.Covariance = [][]solver.Decimal{{*decimal("1"), *decimal("1.5")}, {*decimal("1.5"), *decimal("1")}}
	_, err := solver.Solve(t.Context(), p, solver.Settings{})
	if bad := new(solver.IndefiniteError); !errors.As(err, &bad) || !near(bad.Eigenvalue, -0.5, 1e-12) {
		t.Errorf("got %v, want the eigenvalue -0.5", err)
	}
}

func TestBadSettings(t *testing.T) {
	for _, settings := range []solver.Settings{{Method: "simplex"}, {Gap: 1}, {Gap: -1}, {Threads: -1}, {CutDigits: 10}, {CutTolerance: new(-1.0)}} {
		if _, err := solver.Solve(t.Context(), pair(), settings); err == nil {
			t.Errorf("%+v: no error", settings)
		}
	}
}
