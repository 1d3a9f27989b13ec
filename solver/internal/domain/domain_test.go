package domain_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/intfolio/intfolio/solver/internal/domain"
	"github.com/intfolio/intfolio/solver/internal/model"
	"github.com/intfolio/intfolio/solver/internal/model/modeltest"
)

func TestPropagationKeepsEveryPortfolio(t *testing.T) {
	t.Parallel()
	propagated := 0
	for c := range modeltest.Cases(t, 300) {
		random := rand.New(rand.NewPCG(c.Seed, 1))
		root, d := domain.New(c.Model, c.Model.Box()), new(domain.Domain)
		for _, p := range c.All[:min(len(c.All), 30)] {
			d.CopyFrom(root)
			for _, v := range random.Perm(len(d.Assets)) {
				lots, changes := p.Lots[d.Assets[v]], 0
				d.Narrow(domain.Change{Variable: v, Lower: lots - random.Int64N(2), Upper: lots + random.Int64N(2)})
				if d.Empty() || !d.Box().Holds(p.Lots) {
					t.Fatalf("seed %d: %v is cut off", c.Seed, p.Lots)
				}
				d.Flush(func(v int) {
					if lot := d.Lots[v]; !lot.Allows(d.Lower[v]) || !lot.Allows(d.Upper[v]) {
						t.Fatalf("seed %d: asset %d has a bound that it may not take", c.Seed, v)
					}
					changes++
				})
				propagated += max(0, changes-1)
			}
		}
	}
	if propagated < 50 {
		t.Errorf("only %d changes followed from others", propagated)
	}
}

func TestAFullCardinalityConstraintRestsTheOthers(t *testing.T) {
	t.Parallel()
	filled := 0
	for c := range modeltest.Cases(t, 300) {
		d := domain.New(c.Model, c.Model.Box())
		if len(d.Assets) < 3 || d.Spare(model.Position) != 2 || !d.Undecided(0, model.Position) || !d.Undecided(1, model.Position) || !d.Undecided(2, model.Position) {
			continue
		}
		if d.Narrow(domain.Branch{Variable: 0}.Part(true)) && d.Narrow(domain.Branch{Variable: 1}.Part(true)) {
			filled++
			if d.Lower[2] != 0 || d.Upper[2] != 0 || d.MayExceed(model.Position) || d.Narrow(domain.Branch{Variable: 2}.Part(true)) {
				t.Errorf("seed %d: a third asset may have from %d to %d lots", c.Seed, d.Lower[2], d.Upper[2])
			}
		}
	}
	if filled < 3 {
		t.Errorf("only %d constraints were filled", filled)
	}
}

func TestTheRegionHoldsEveryRival(t *testing.T) {
	t.Parallel()
	for c := range modeltest.Cases(t, 300) {
		m, region := c.Model, domain.New(c.Model, c.Model.Box()).Region(c.Cutoff)
		for _, p := range c.Rivals {
			gain, risk := (model.Float(p.Account.Return)-model.Float(m.Interest()))/model.Float(m.Budget), model.Float(p.Account.Risk)
			for _, y := range []float64{0, 0.01, 0.1, 1, 10} {
				if most, _ := region.Support(1, y); risk/2-y*gain > most+1e-12 && (y == 0 || !math.IsInf(region.Least, 0)) {
					t.Fatalf("seed %d: a return of %v at a risk of %v is outside %+v", c.Seed, gain, risk, region)
				}
			}
		}
	}
}
