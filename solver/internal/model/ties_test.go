package model_test

import (
	"math"
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/intfolio/intfolio/solver/internal/model"
	"github.com/intfolio/intfolio/solver/internal/model/modeltest"
)

func TestExactRiskAgreesWithTheCheck(t *testing.T) {
	for c := range modeltest.Cases(t, 200) {
		m, p := c.Model, c.All[len(c.All)/2]
		risk, gradients := m.ExactRisk(p.Lots, []int{0, 1, 2})
		if want := p.Account.Risk; risk.Cmp(want) != 0 {
			t.Errorf("seed %d: a risk of %v, want %v", c.Seed, risk, want)
		}
		for i, want := range m.Form.Times(m.Offsets(p.Lots)) {
			if got := model.Float(gradients[i]); math.Abs(got-want) > 1e-13 {
				t.Errorf("seed %d: the gradient of asset %d is %+v, want %v", c.Seed, i, got, want)
			}
		}
	}
}

// Any portfolio may be the incumbent, and the boxes are drawn around it and around others.
func TestAnUnbeatenBoxHasNothingBetter(t *testing.T) {
	t.Parallel()
	var closed int
	for c := range modeltest.Cases(t, 600) {
		spec, random := c.Model.Spec, rand.New(rand.NewPCG(c.Seed, 2))
		spec.Goal = model.GreatestSharpe
		for i := 0; c.Seed%2 == 0 && i < len(spec.Assets); i++ { // Only without these do the multiples of a portfolio tie.
			asset := &spec.Assets[i]
			asset.Centre, asset.Fee, asset.FeeRate = new(big.Rat), new(big.Rat), new(big.Rat)
		}
		m := model.New(spec)
		var all []*model.Portfolio
		for _, p := range c.All {
			if record := model.NewRecord(m, 0); record.Offer(p.Lots) {
				all = append(all, record.Incumbent)
			}
		}
		for range min(len(all), 40) {
			record, box := model.NewRecord(m, 0), m.Box()
			record.Adopt(all[random.IntN(len(all))])
			around := []*model.Portfolio{record.Incumbent, all[random.IntN(len(all))]}[random.IntN(2)]
			for i, lots := range around.Lots {
				if random.IntN(3) > 0 {
					box.Lower[i], box.Upper[i] = lots, lots
				}
			}
			if !record.Unbeaten(box) {
				continue
			}
			held := 0
			for _, p := range all {
				if !box.Holds(p.Lots) {
					continue
				}
				held++
				if p.Score.Cmp(record.Incumbent.Score) > 0 {
					t.Fatalf("seed %d: %v beats %v within %v", c.Seed, p.Lots, record.Incumbent.Lots, box)
				}
			}
			if held > 1 {
				closed++
			}
		}
	}
	if closed < 30 {
		t.Errorf("only %d boxes of several portfolios were closed", closed)
	}
}
