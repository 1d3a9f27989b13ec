package lagrange_test

import (
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/intfolio/intfolio/solver/internal/diagonal"
	"github.com/intfolio/intfolio/solver/internal/domain"
	"github.com/intfolio/intfolio/solver/internal/lagrange"
	"github.com/intfolio/intfolio/solver/internal/model"
	"github.com/intfolio/intfolio/solver/internal/model/modeltest"
	"github.com/intfolio/intfolio/solver/internal/relax"
)

// disturbed returns the certificate of a solved relaxation on a copy of its domain, with noise in
// its point and multipliers.
func disturbed(r *relax.Relaxation, solved *lagrange.Certificate, random *rand.Rand, noise float64) (*lagrange.Certificate, *domain.Domain) {
	k, d := new(lagrange.Certificate), new(domain.Domain)
	d.CopyFrom(r.Domain)
	k.Begin(r.Program, d, solved.Region, r.Diagonal, solved.Weight)
	for i, y := range solved.Multipliers {
		k.Multipliers[i] = y + noise*random.NormFloat64()/100
	}
	k.Multipliers[r.ReturnRow] = max(0, k.Multipliers[r.ReturnRow])
	if math.IsInf(solved.Region.Least, 0) {
		k.Multipliers[r.ReturnRow] = 0
	}
	x, product := make([]float64, len(r.Columns)), make([]float64, len(r.Columns))
	for v := range x {
		x[v] = r.Solution().Column(v) + noise*random.NormFloat64()/10
	}
	r.Q.Times(product, x)
	k.Evaluate(x, product, nil)
	return k, d
}

// Only the strength of a certificate may depend on its point and multipliers.
func TestAnyCertificateIsTrue(t *testing.T) {
	t.Parallel()
	var narrowed, perspective int
	for c := range modeltest.Cases(t, 400) {
		plain := relax.New(t.Context(), c.Model, c.Model.Box(), c.Cutoff)
		both := []*relax.Relaxation{plain, diagonal.Tune(t.Context(), plain, plain.Converge(t.Context()), 2)}
		both = slices.DeleteFunc(both, func(r *relax.Relaxation) bool { return r == nil || !r.Converge(t.Context()).Solved })
		perspective += len(both) / 2
		random := rand.New(rand.NewPCG(c.Seed, 1))
		for trial := range 20 * len(both) {
			r := both[trial/20]
			k, d := disturbed(r, r.Converge(t.Context()).Certificate, random, math.Pow10(1-trial%5))
			if k.Slack < 0 {
				d.Close()
			} else {
				for _, fixing := range k.AppendFixings(nil, 0, len(d.Assets)) {
					d.Narrow(fixing)
					narrowed++
				}
			}
			if lots := c.Lost(d.Box(), d.Empty()); lots != nil {
				t.Fatalf("seed %d: %v is cut off", c.Seed, lots)
			}
		}
	}
	if narrowed < 500 || perspective < 20 {
		t.Errorf("only %d bounds were narrowed, and %d relaxations had a positive diagonal", narrowed, perspective)
	}
}

func TestTheCardinalityBoundKeepsEveryRival(t *testing.T) {
	t.Parallel()
	narrowed := 0
	for c := range modeltest.Cases(t, 600) {
		r := relax.New(t.Context(), c.Model, c.Model.Box(), c.Cutoff)
		r.Fix(r.LeastRisk(t.Context(), c.Cutoff))
		before := r.Domain.Box()
		possible := r.FixByCardinality(c.Cutoff)
		if lots := c.Lost(r.Domain.Box(), !possible); lots != nil {
			t.Fatalf("seed %d: %v is cut off", c.Seed, lots)
		}
		if !slices.Equal(before.Upper, r.Domain.Box().Upper) {
			narrowed++
		}
	}
	if narrowed < 2 {
		t.Errorf("only %d boxes were narrowed", narrowed)
	}
}

// A holding with a fraction of a share, which may be sold by whole shares or in full, has values that are
// several of the model's lots apart.
func TestATermIsLeastAtAnAllowedValue(t *testing.T) {
	t.Parallel()
	inside := 0
	for c := range modeltest.Cases(t, 200) {
		spec, random := c.Model.Spec, rand.New(rand.NewPCG(c.Seed, 2))
		for i := range spec.Assets {
			asset := &spec.Assets[i]
			asset.Held, asset.Remainder, asset.Reduces = big.NewRat(10*random.Int64N(9)+1+random.Int64N(9), 10), new(big.Rat), true
			asset.Grain = model.GrainOf(asset.Held, asset.Lot)
		}
		m := model.New(spec)
		r, k := relax.New(t.Context(), m, m.Box(), m.Limits()), new(lagrange.Certificate)
		x, product := []float64{random.Float64(), random.Float64(), random.Float64()}[:len(r.Columns)], make([]float64, len(r.Columns))
		k.Begin(r.Program, r.Domain, r.Domain.Region(m.Limits()), []float64{3, 1, -1}, 1)
		k.Evaluate(x, product, nil)
		for v, column := range r.Columns {
			lower, upper, want := r.Domain.Lower[v]+random.Int64N(4), r.Domain.Upper[v]-random.Int64N(4), math.Inf(1)
			for lots := lower; lots <= upper; lots++ {
				if column.Lot.Allows(lots) {
					want = min(want, k.Term(v).At(lots))
				}
			}
			got, where := k.Term(v).LeastIn(lower, upper)
			if got != want {
				t.Fatalf("seed %d: the least from %d to %d is %v at %d, want %v", c.Seed, lower, upper, got, where, want)
			}
			if column.Lot.Stride > 1 && lower+column.Lot.Stride <= where && where <= upper-column.Lot.Stride {
				inside++
			}
		}
	}
	if inside < 5 {
		t.Errorf("only %d terms were least inside their ranges", inside)
	}
}
