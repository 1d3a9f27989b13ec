package heuristic

import (
	"context"
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/intfolio/intfolio/solver/internal/model"
	"github.com/intfolio/intfolio/solver/internal/model/modeltest"
	"github.com/intfolio/intfolio/solver/internal/relax"
)

// index returns the problem of following an index of so many stocks on four factors, after a change to it.
// Its risk is a factor model, or with dense set the same as a covariance.
func index(t *testing.T, assets int, budget int64, dense bool, change func(*model.Spec)) *model.Model {
	t.Helper()
	const factors, unit = 4, 100
	random, zero := rand.New(rand.NewPCG(uint64(assets), 3)), new(big.Rat)
	spec := model.Spec{Budget: big.NewRat(budget, 1), CashRate: zero, Goal: model.LeastRisk, MaxAssets: assets, MaxTrades: assets, SpreadWeight: zero}
	m, loadings := model.FactorModel{Count: factors, Columns: make([][]float64, factors)}, make([][factors + 1]int64, assets)
	for i := range loadings {
		loadings[i] = [...]int64{8 + random.Int64N(16), random.Int64N(17) - 8, random.Int64N(17) - 8, random.Int64N(17) - 8, 8 + random.Int64N(12)}
		for a := range factors {
			m.Columns[a] = append(m.Columns[a], float64(loadings[i][a])/unit)
		}
		m.Variances = append(m.Variances, big.NewRat(loadings[i][factors]*loadings[i][factors], unit*unit))
		price := big.NewRat(1000+random.Int64N(30_000), 100)
		spec.Assets = append(spec.Assets, model.Asset{
			Price: price, Return: new(big.Rat).Mul(price, big.NewRat(random.Int64N(15), 100)), Centre: big.NewRat(1+random.Int64N(19), 10*int64(assets)), Lot: 1,
			Held: zero, Remainder: zero, MinWeight: zero, MaxShort: zero, MinTrade: zero, Fee: zero, FeeRate: zero, BorrowRate: zero,
		})
	}
	m.Exposures = func(i, a int, coefficient *big.Int) int {
		coefficient.SetInt64(loadings[i][a])
		return -2
	}
	spec.Form = model.NewFactorModel(m)
	if factored := spec.Form; dense {
		spec.Form = model.NewCovariance(assets, factored.Matrix.Dense(firstOf(assets)).Entries, func(i, j int, coefficient *big.Int) int {
			coefficient.SetInt64(int64(math.Round(factored.At(i, j) * unit * unit)))
			return -4
		})
	}
	if change != nil {
		change(&spec)
	}
	if err := spec.Form.Certify(t.Context()); err != nil {
		t.Fatal(err)
	}
	return model.New(spec)
}

func firstOf(n int) []int {
	all := make([]int, n)
	for i := range all {
		all[i] = i
	}
	return all
}

func noSubSearch(context.Context, *relax.Relaxation, *model.Record, int64, bool) int64 { return 0 }

// newHost returns one with no tree to search, and with the discrete approximation if approximated is set.
func newHost(t *testing.T, m *model.Model, threads int, approximated bool) *host {
	t.Helper()
	record, root := model.NewRecord(m, 0), relax.New(t.Context(), m, m.Box(), m.Limits())
	optimum := root.ContinuousOptimum(t.Context())
	optimum.Prove(&record)
	if approximated {
		DiscreteApproximation(t.Context(), root, optimum, &record)
	}
	return &host{Tree: Tree{Root: root, Threads: threads}, record: &record, search: noSubSearch, random: rand.New(rand.NewPCG(1, 2))}
}

func repeat(t *testing.T, m method, h *host, runs int) *model.Portfolio {
	t.Helper()
	if !m.applies(h) {
		t.Fatalf("%T does not apply", m)
	}
	for range runs {
		m.run(t.Context(), h)
	}
	if h.record.Incumbent == nil {
		t.Fatalf("%T found no portfolio", m)
	}
	return h.record.Incumbent
}

func riskOf(p *model.Portfolio) float64 { return model.Float(p.Account.Risk) }

func TestADiveFindsTheOptimumOfMostSmallProblems(t *testing.T) {
	t.Parallel()
	var cases, optimal int
	for c := range modeltest.Cases(t, 300) {
		cases++
		if p := newHost(t, c.Model, 1, true).record.Incumbent; p != nil && p.Score.Cmp(c.All[len(c.All)-1].Score) == 0 {
			optimal++
		}
	}
	if optimal < cases/2 {
		t.Errorf("the dive found only %d optima of %d", optimal, cases)
	}
}

func TestADiveRoundsManyAssetsInBatches(t *testing.T) {
	t.Parallel()
	for name, change := range map[string]func(*model.Spec){"fractions": nil, "disjunctions": func(s *model.Spec) { s.MaxAssets = 60 }} {
		h := newHost(t, index(t, 150, 200_000, true, change), 1, false)
		if fractions := h.Root.Solution().Fractions(); fractions <= batchFractions {
			t.Fatalf("%s: %d fractions are too few for a batch", name, fractions)
		}
		dive(t.Context(), h.Root, 0, h.record)
		if p := h.record.Incumbent; p == nil || riskOf(p) > 5e-4 {
			t.Errorf("%s: the dive gives %+v", name, p)
		}
	}
}

func TestLeastSquaresStayExactThroughSwaps(t *testing.T) {
	t.Parallel()
	m := index(t, 40, 1_000_000, false, func(s *model.Spec) {
		s.MaxAssets, s.MinInvested = 8, big.NewRat(98, 100)
		for i := range s.Assets {
			s.Assets[i].MinWeight, s.Assets[i].MaxWeight, s.Assets[i].Fee = big.NewRat(8, 100), big.NewRat(15, 100), big.NewRat(5, 1)
		}
	})
	lots := make([]float64, len(m.Lots))
	s := swapper{random: rand.New(rand.NewPCG(3, 4))}
	s.start(t.Context(), newLandscape(m, leastRiskAim(m, model.Features{model.Cost: 0.01}), lots), lots)
	s.fill(t.Context())
	swaps := 0
	for range 100 {
		if s.step(t.Context(), s.random.IntN(len(s.members)), 1e-4) {
			swaps++
		}
		var fresh selection
		fresh.start(t.Context(), s.landscape, s.lots())
		if math.Abs(fresh.energy-s.energy) > 1e-7 || !floats.EqualApprox(fresh.x, s.x, 1e-4) || s.excess(s.counts) > 0 {
			t.Fatalf("after %d swaps the energy is %v with %v assets, and %v afresh", swaps, s.energy, s.counts, fresh.energy)
		}
	}
	if swaps < 20 {
		t.Errorf("only %d steps were swaps", swaps)
	}
}

func TestTheSupportSearchFindsTheBestThreeNames(t *testing.T) {
	t.Parallel()
	m := index(t, 24, 10_000_000, true, func(s *model.Spec) { s.MaxAssets = 3 })
	least := math.Inf(1)
	for set := range 24 * 24 * 24 {
		if names := []int{set % 24, set / 24 % 24, set / 24 / 24}; names[0] < names[1] && names[1] < names[2] {
			box := m.Box()
			for i := range m.Lots {
				if !slices.Contains(names, i) {
					box.Upper[i] = 0
				}
			}
			least = min(least, -relax.New(t.Context(), m, box, m.Limits()).Converge(t.Context()).Bound)
		}
	}
	if got := riskOf(repeat(t, new(supportSearch), newHost(t, m, 1, false), 4)); got > least*(1+1e-5) {
		t.Errorf("a risk of %v, where the best three names have %v", got, least)
	}
}

func TestTheSupportSearchServesEveryGoalAndRule(t *testing.T) {
	t.Parallel()
	eachAsset := func(change func(int, *model.Asset)) func(*model.Spec) {
		return func(s *model.Spec) {
			for i := range s.Assets {
				change(i, &s.Assets[i])
			}
		}
	}
	for name, change := range map[string]func(*model.Spec){
		"return":  func(s *model.Spec) { s.Goal, s.Risk = model.GreatestReturn, big.NewRat(1, 1000) },
		"sharpe":  func(s *model.Spec) { s.Goal = model.GreatestSharpe },
		"utility": func(s *model.Spec) { s.Goal, s.RiskAversion = model.GreatestUtility, big.NewRat(200, 1) },
		"weights": func(s *model.Spec) { s.Form = model.NewDistance(len(s.Assets)) },
		"bounds": eachAsset(func(_ int, a *model.Asset) {
			a.MinWeight, a.MaxWeight, a.Lot = big.NewRat(6, 100), big.NewRat(9, 100), 5
		}),
		"costs": eachAsset(func(_ int, a *model.Asset) {
			a.Fee, a.FeeRate, a.MaxShort = big.NewRat(9, 1), big.NewRat(1, 100), big.NewRat(1, 10)
		}),
		"trades": func(s *model.Spec) {
			s.MaxAssets, s.MaxTrades = len(s.Assets), 12
			eachAsset(func(i int, a *model.Asset) { a.Held = big.NewRat(int64(i%4*10), 1) })(s)
		},
		"sectors": func(s *model.Spec) {
			s.Sectors, s.SpreadCount, s.SpreadWeight = make([]model.Group, 8), 7, big.NewRat(1, 10)
			for i := range s.Assets {
				s.Sectors[i%8].Members = append(s.Sectors[i%8].Members, model.Member{Asset: i, Coefficient: big.NewRat(1, 1)})
			}
			s.Sectors[0].Max = big.NewRat(1, 20)
		},
	} {
		t.Run(name, func(t *testing.T) {
			m := index(t, 120, 500_000, len(name)%2 == 0, func(s *model.Spec) {
				s.MaxAssets = 12
				change(s)
			})
			dived := newHost(t, m, 1, true).record.Incumbent
			alone, shared := repeat(t, new(supportSearch), newHost(t, m, 1, false), 5), repeat(t, new(supportSearch), newHost(t, m, 3, false), 5)
			if dived != nil && alone.Score.Cmp(dived.Score) < 0 {
				t.Errorf("%v is worse than the dive's %v", m.Objective(alone.Score), m.Objective(dived.Score))
			}
			if !slices.Equal(alone.Lots, shared.Lots) {
				t.Error("the number of threads changed the portfolio")
			}
		})
	}
}

func TestABeamRoundsBetterThanADive(t *testing.T) {
	t.Parallel()
	for name, change := range map[string]func(*model.Spec){
		"risk":    nil,
		"return":  func(s *model.Spec) { s.Goal, s.Risk = model.GreatestReturn, big.NewRat(1, 10_000) },
		"utility": func(s *model.Spec) { s.Goal, s.RiskAversion = model.GreatestUtility, big.NewRat(5000, 1) },
	} {
		h := newHost(t, index(t, 150, 20_000, true, change), 2, true)
		dived := h.record.Incumbent
		if got := repeat(t, new(rerounding), h, 3); got.Score.Cmp(dived.Score) <= 0 {
			t.Errorf("%s: the beam does not improve on %v", name, h.record.Model.Objective(dived.Score))
		}
	}
}

func TestNeighbourhoodsImproveAPoorPortfolio(t *testing.T) {
	t.Parallel()
	m := index(t, 60, 50_000, true, func(s *model.Spec) { s.MaxAssets = 10 })
	h := newHost(t, m, 1, false)
	h.record.Offer(make([]int64, len(m.Lots)))
	search, cash := new(neighbourhoodSearch), riskOf(h.record.Incumbent)
	first := riskOf(repeat(t, search, h, 1))
	if last := riskOf(repeat(t, search, h, 40)); !(last < first && first < cash) {
		t.Errorf("the risk goes from %v to %v and then %v", cash, first, last)
	}
}

// The models have every kind of rule, and singular risks.
func TestEveryMethodEndsOnAnyModel(t *testing.T) {
	t.Parallel()
	var cases, optimal int
	for c := range modeltest.Cases(t, 300) {
		h := newHost(t, c.Model, 1, false)
		for _, m := range []method{new(supportSearch), new(supportSearch), new(neighbourhoodSearch), new(neighbourhoodSearch)} {
			m.run(t.Context(), h)
		}
		if h.record.Incumbent == nil {
			h.record.Adopt(c.All[0])
		}
		new(rerounding).run(t.Context(), h)
		cases++
		if h.record.Incumbent.Score.Cmp(c.All[len(c.All)-1].Score) == 0 {
			optimal++
		}
	}
	if optimal < cases*2/3 {
		t.Errorf("the heuristics found only %d optima of %d", optimal, cases)
	}
}

func TestAnImproverWaitsItsTurn(t *testing.T) {
	t.Parallel()
	h := newHost(t, index(t, 120, 500_000, true, func(s *model.Spec) { s.MaxAssets = 12 }), 1, true)
	improver, dived := NewImprover(h.record, noSubSearch, 1000), h.record.Incumbent
	steps := func(effort int64) (count int) {
		for improver.Step(t.Context(), Tree{Root: h.Root, Effort: effort, Threads: 1}) {
			count++
		}
		return count
	}
	if early, due, again := steps(999), steps(1000), steps(1000); early != 0 || due < 2 || again != 0 || h.record.Incumbent == dived {
		t.Errorf("it took %d steps too early, %d when they were due, and %d more with no new effort", early, due, again)
	}
}
