package solver_test

import (
	"math"
	"path/filepath"
	"testing"

	"github.com/intfolio/intfolio/solver"
)

// thin loads a problem whose covariance is singular, or has an asset of little or no risk.
func thin(t *testing.T, name string) *solver.Problem {
	t.Helper()
	return loadFile(t, filepath.Join("testdata", name+".json"))
}

func TestRisklessDirectionsAreNotWalked(t *testing.T) {
	for name, want := range map[string]float64{"slow-riskless": 0.00394002957136181, "slow-singular": 3.4690358e-8, "slow-diagonal": 2666} {
		for _, gap := range []float64{0, 1e-10} {
			r := solve(t, thin(t, name), solver.Settings{Method: solver.Branch, Gap: gap})
			if r.Status != solver.Optimal || !near(r.Portfolio.Objective, want, 1e-8) || r.Stats.Nodes > 20_000 {
				t.Errorf("%s at a gap of %v: %s at %v after %d nodes, want %v", name, gap, r.Status, r.Portfolio.Objective, r.Stats.Nodes, want)
			}
		}
	}
}

func TestCopiesOfAnAssetAreNotWalked(t *testing.T) {
	p := load(t, "eurostoxx-0.0015")
	p.Budget, p.Risk, p.TargetReturn = *decimal("1000000"), nil, decimal("300000")
	want := solve(t, p, solver.Settings{Method: solver.Branch, Gap: 1e-10}).Portfolio
	for _, position := range want.Positions {
		twin := p.Assets[position.Asset]
		twin.Name += " again"
		for i, row := range p.Covariance {
			p.Covariance[i] = append(row[:len(row):len(row)], row[position.Asset])
		}
		p.Assets, p.Covariance = append(p.Assets, twin), append(p.Covariance, p.Covariance[position.Asset])
	}
	r := solve(t, p, solver.Settings{Method: solver.Branch, Gap: 1e-10})
	if r.Status != solver.Optimal || !near(r.Portfolio.Variance, want.Variance, 2e-10) || r.Stats.Nodes > 50_000 {
		t.Errorf("%s at %v after %d nodes, want %v", r.Status, r.Portfolio.Variance, r.Stats.Nodes, want.Variance)
	}
}

func TestContinuousAnswersCarryNoRidge(t *testing.T) {
	if got := relax(t, thin(t, "relax-over-limit")); !near(got.Return, 210.26, 1e-5) || got.Variance > 8.67e-5*(1+1e-9) {
		t.Errorf("a return of %v at a risk of %v, want 210.26 at 8.67e-5", got.Return, got.Variance)
	}
	beaten := thin(t, "relax-beaten")
	if got, whole := relax(t, beaten).Variance, solve(t, beaten, solver.Settings{Method: solver.Branch, Gap: 1e-6}).Portfolio.Variance; got > whole || whole > 3.02e-9 {
		t.Errorf("a variance of %v in fractional shares, and of %v in whole ones", got, whole)
	}
	if got, err := solver.BorderRisk(t.Context(), thin(t, "border-quiet")); err != nil || !near(got, 1.263e-9, 4e-4) {
		t.Errorf("a border risk of %v (%v), want 1.263e-9", got, err)
	}
	none := load(t, "eurostoxx-0.0015")
	none.Risk = decimal("0")
	if got := relax(t, none); got.Cash != 6000 || len(got.Positions) > 0 {
		t.Errorf("with no risk the portfolio is %+v, want all cash", got)
	}
}

func TestAFrontierStartsWhereWholeSharesDo(t *testing.T) {
	points, err := solver.SpanFrontier(t.Context(), thin(t, "frontier-range"), 10, solver.Settings{Method: solver.Branch})
	if err != nil || points[0].Risk != *decimal("0.0036") || points[0].Result.Status != solver.Optimal || points[0].Result.Shares[0] != 30 {
		t.Errorf("got %+v, %v; want 30 shares at a risk of 0.0036", points, err)
	}
}

func TestDustUnderAFeeRate(t *testing.T) {
	settings := solver.Settings{Method: solver.Branch, Threads: 1, Gap: 1e-10}
	if r := solve(t, thin(t, "dust-panic"), settings); r.Status != solver.Optimal || !near(r.Portfolio.Return, 2079.63, 1e-9) || r.Shares[1] != 9 {
		t.Errorf("%s with %v, want 9 of the second asset and a return of 2,079.63", r.Status, r.Shares)
	}
	if r := solve(t, thin(t, "dust-panic-in-remedy"), settings); r.Status != solver.Infeasible || len(r.Conflict.Remedies) == 0 {
		t.Errorf("%s with the conflict %+v, want infeasible with a remedy", r.Status, r.Conflict)
	}
}

// The best portfolios lie along a ray, or beside one that has no risk.
func TestTheSharpeRatioIsNotWalked(t *testing.T) {
	for name, want := range map[string]float64{
		"slow-sharpe-shorts": 0.152920392110, "slow-sharpe-riskless": 0.082964839926,
		"slow-sharpe-min-trade": 0.353754003762, "slow-sharpe-tracking": 1.598990824389,
	} {
		r := solve(t, thin(t, name), solver.Settings{Method: solver.Branch, Gap: 1e-10, Proof: true})
		if r.Status != solver.Optimal || !near(r.Portfolio.Objective, want, 2e-10) || r.Stats.Nodes > 50_000 || r.Proof.Leaves > 200_000 {
			t.Errorf("%s: %s at %v after %d nodes and %d leaves, want %v", name, r.Status, r.Portfolio.Objective, r.Stats.Nodes, r.Proof.Leaves, want)
		}
	}
}

func TestNoFigureComesOfRoundingAlone(t *testing.T) {
	settings := solver.Settings{Method: solver.Branch, Gap: 1e-10}
	if r := solve(t, thin(t, "sharpe-fractional-unbounded"), settings); r.Status != solver.Optimal || r.Continuous != nil || r.Rounded != nil {
		t.Errorf("%s, beside %+v in fractional shares, which have no best ratio", r.Status, r.Continuous)
	}
	r := solve(t, thin(t, "negative-variance"), settings)
	for _, p := range []*solver.Portfolio{r.Portfolio, r.Continuous} {
		if p.Variance != 0 || p.Risk != 0 {
			t.Errorf("a variance of %v and a risk of %v, want zero", p.Variance, p.Risk)
		}
	}
}

func TestNoVariableCreeps(t *testing.T) {
	r := solve(t, thin(t, "slow-cheap-asset"), solver.Settings{Method: solver.Branch, Gap: 1e-10, Proof: true})
	if r.Status != solver.Optimal || !near(r.Portfolio.Return, 589023.17748073, 1e-10) || r.Stats.Nodes > 5000 || r.Proof.Status != solver.Optimal {
		t.Errorf("%s at %v after %d nodes, with a proof that is %s", r.Status, r.Portfolio.Return, r.Stats.Nodes, r.Proof.Status)
	}
}

// Millions of portfolios have the same ratio, with one asset and with two that are alike but independent.
func TestTiesOfTheSharpeRatioAreNotWalked(t *testing.T) {
	p := thin(t, "sharpe-gap-0")
	for _, want := range []float64{1, math.Sqrt2} {
		r := solve(t, p, solver.Settings{Method: solver.Branch})
		if r.Status != solver.Optimal || r.Gap != 0 || !near(r.Portfolio.Objective, want, 1e-15) || r.Stats.Nodes > 1000 {
			t.Errorf("%s at %v after %d nodes, want %v", r.Status, r.Portfolio.Objective, r.Stats.Nodes, want)
		}
		twin, variance := p.Assets[0], p.Covariance[0][0]
		twin.Name = "B"
		p.Assets, p.Covariance = append(p.Assets, twin), [][]solver.Decimal{{variance, {}}, {{}, variance}}
	}
}
