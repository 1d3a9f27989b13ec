package model_test

import (
	"errors"
	"math"
	"math/big"
	"slices"
	"testing"

	"github.com/intfolio/intfolio/solver/internal/model"
	"github.com/intfolio/intfolio/solver/internal/model/modeltest"
)

func forModels(t *testing.T, count uint64, check func(seed uint64, m *model.Model)) {
	t.Helper()
	t.Parallel()
	if testing.Short() {
		count /= 8
	}
	for seed := range count {
		m, err := modeltest.Random(t.Context(), seed)
		if err != nil {
			t.Fatal(err)
		}
		check(seed, m)
	}
}

func TestPiecesAreTheValuesThatTheCheckAllows(t *testing.T) {
	forModels(t, 400, func(seed uint64, m *model.Model) {
		for i := range m.Assets {
			m.Assets[i].Name = string(rune('A' + i))
		}
		for count := int64(-12); count <= 20; count++ {
			violations := m.CheckLots([]int64{count, count, count}).Violations
			for i, asset := range m.Assets {
				lower, upper := m.Lots[i].Within(count, count)
				if broken := slices.ContainsFunc(violations, func(v model.Violation) bool { return v.Subject == asset.Name }); broken != (lower > upper) {
					t.Fatalf("seed %d: %d lots of %s break %v, but its pieces are %v", seed, count, asset.Name, violations, m.Lots[i].Pieces)
				}
			}
		}
	})
}

// The rows, and the screen in floating point that Offer starts with, must accept just what the exact check does.
func TestShapesAgreeWithTheCheck(t *testing.T) {
	accepted := 0
	forModels(t, 40, func(seed uint64, m *model.Model) {
		for lots := range modeltest.Points() {
			if !modeltest.Allowed(m, lots) {
				continue
			}
			account := m.CheckLots(lots)
			obeys := account.Risk.Cmp(m.Risk) <= 0
			for r, row := range m.Rows {
				value := new(big.Rat)
				for i, count := range lots {
					value.Add(value, m.Line(r, i, count, count).Start)
				}
				obeys = obeys && (row.Least == nil || value.Cmp(row.Least) >= 0) && (row.Most == nil || value.Cmp(row.Most) <= 0)
				if r == model.ReturnRow && value.Add(value, m.Interest()).Cmp(account.Return) != 0 {
					t.Fatalf("seed %d: %v returns %v by the row, and %v by the check", seed, lots, value, account.Return)
				}
			}
			record := model.NewRecord(m, 0)
			if want := len(account.Violations) == 0; obeys != want || record.Offer(lots) != want {
				t.Fatalf("seed %d: %v breaks %v, but obeys the rows: %v", seed, lots, account.Violations, obeys)
			}
			if obeys {
				accepted++
			}
			if risk := model.Float(account.Risk); obeys && (math.Abs(m.Form.Value(m.Offsets(lots))-risk) > 1e-14 || risk > m.MostRisk) {
				t.Fatalf("seed %d: %v has a risk of %v, not %v", seed, lots, risk, m.Form.Value(m.Offsets(lots)))
			}
		}
	})
	if accepted < 20 {
		t.Errorf("only %d portfolios were accepted", accepted)
	}
}

func TestLinesErrTowardObeying(t *testing.T) {
	forModels(t, 160, func(seed uint64, m *model.Model) {
		for i := range m.Lots {
			lower, upper := m.Lots[i].Within(int64(seed%7)-4, int64(seed%11))
			spend, gain := m.Lines(i, lower, upper)
			at := func(l model.Line, count int64) *big.Rat {
				value := new(big.Rat).Mul(l.Slope, big.NewRat(count-lower, 1))
				return value.Add(value, l.Start)
			}
			for count := lower; count <= upper; count++ {
				spent, gained := m.Lines(i, count, count)
				if at(spend, count).Cmp(spent.Start) > 0 || at(gain, count).Cmp(gained.Start) < 0 {
					t.Fatalf("seed %d: the lines of asset %d from %d to %d are wrong at %d", seed, i, lower, upper, count)
				}
			}
		}
	})
}

func TestCertifyTakesTheLeastRidge(t *testing.T) {
	for _, c := range []struct {
		name    string
		entries []float64
		// least bounds the entries of D from below, or is nil if there is no D.
		least []float64
	}{
		{"definite", []float64{1, 0.5, 0.5, 1}, []float64{0, 0}},
		{"quiet", []float64{1, 0, 0, 1e-14}, []float64{0, 0}},
		{"riskless", []float64{1, 0, 0, 0}, []float64{0, 0}},
		{"singular", []float64{1, 1e-4, 1e-4, 1e-8}, []float64{-1e-12, -1e-20}},
		{"rounded", []float64{1, 1.00001, 1.00001, 1}, []float64{-1e-4, -1e-4}},
		{"indefinite", []float64{1, 1.5, 1.5, 1}, nil},
	} {
		form := model.NewCovariance(2, c.entries, nil)
		err := form.Certify(t.Context())
		if errors.Is(err, model.ErrIndefinite) != (c.least == nil) {
			t.Fatalf("%s: %v", c.name, err)
		}
		for i, own := range form.Plain.Entries {
			if own < c.least[i] || own > 0 || c.least[i] < 0 && own == 0 {
				t.Errorf("%s: D is %v, want no less than %v", c.name, form.Plain.Entries, c.least)
			}
		}
	}
}
