package solver

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"gonum.org/v1/gonum/mat"
)

// A requestDie draws the parts of a small request.
type requestDie struct{ *rand.Rand }

func (d requestDie) seldom() bool { return d.IntN(5) == 0 }

// between returns a number of so many decimals.
func (d requestDie) between(low, high float64, decimals int) *Decimal {
	return new(rounded(low+(high-low)*d.Float64(), 'f', decimals))
}

// seldomBetween is nil for four requests in five.
func (d requestDie) seldomBetween(low, high float64, decimals int) *Decimal {
	return unless(!d.seldom(), d.between(low, high, decimals))
}

// smallRequest draws a problem of 2 to 15 assets, with any goal, measure and rules, and a
// budget from a thousand to ten million. Unlike a toy, it has too many portfolios to enumerate.
func smallRequest(seed uint64) *Problem {
	d := requestDie{rand.New(rand.NewPCG(seed, 13))}
	n, budget := 2+d.IntN(14), 100*math.Round(math.Pow(10, 1+4*d.Float64()))
	volatility := 0.06 + 0.16*d.Float64()
	m := market{assets: n, factors: 1 + d.IntN(4), digits: 2, cheapest: math.Pow(10, 1.5*d.Float64())}
	p := m.problem(seed, budget, volatility*volatility)
	if d.IntN(10) == 0 {
		for i := range n {
			p.Covariance[0][i], p.Covariance[i][0] = Decimal{}, Decimal{}
		}
	}
	cheapen(p, seed)
	d.drawAim(p)
	d.drawHoldings(p)
	d.drawTerms(p)
	d.drawRows(p)
	switch d.IntN(8) {
	case 0:
		d.drawShortHistory(p)
	case 1:
		m.factored = true
		stated := m.problem(seed, budget, 0)
		p.Covariance, p.Exposures = nil, stated.Exposures
		for i := range p.Assets {
			p.Assets[i].SpecificVolatility = stated.Assets[i].SpecificVolatility
		}
	}
	if p.Measure != MeasureVariance {
		p.Terms.Band = d.seldomBetween(0.03, 0.3, 2)
	}
	return p
}

// cheapen makes one request in five have an asset that costs a cent or far less, so that millions of its
// shares are affordable.
func cheapen(p *Problem, seed uint64) {
	if d := (requestDie{rand.New(rand.NewPCG(seed, 14))}); d.seldom() {
		asset, scale := &p.Assets[d.IntN(len(p.Assets))], math.Pow10(-3-d.IntN(4))
		asset.Price, asset.Return = rounded(asset.Price.Float64()*scale, 'e', 4), rounded(asset.Return.Float64()*scale, 'e', 4)
	}
}

// drawShortHistory gives a problem a covariance of too few returns, and rounds it. That leaves it
// singular, or slightly indefinite.
func (d requestDie) drawShortHistory(p *Problem) {
	n, digits := len(p.Assets), 3+3*d.IntN(3)
	returns := mat.NewDense(n, 1+n/2+d.IntN(1+n/3), nil)
	_, dates := returns.Dims()
	for date := range dates {
		market := d.NormFloat64()
		for i := range n {
			returns.Set(i, date, 0.18*(market+d.NormFloat64())/math.Sqrt(float64(dates)))
		}
	}
	var covariance mat.SymDense
	covariance.SymOuterK(1, returns)
	for i := range n * n {
		p.Covariance[i/n][i%n] = rounded(covariance.At(i/n, i%n), 'e', digits)
	}
}

func (d requestDie) drawAim(p *Problem) {
	p.Goal = []Goal{GoalReturn, GoalRisk, GoalSharpe, GoalUtility}[d.IntN(4)]
	p.Measure = []Measure{MeasureVariance, MeasureVariance, MeasureTracking, MeasureWeights}[d.IntN(4)]
	if p.Measure != MeasureVariance {
		p.Risk = d.between(0.0004, 0.01, 5)
		for i := range p.Assets {
			p.Assets[i].TargetWeight = d.between(0, 1.8/float64(len(p.Assets)+1), 4)
		}
	}
	if p.Goal == GoalUtility {
		p.RiskAversion = new(rounded(math.Pow(10, 2.5*d.Float64()), 'f', 1))
	}
	if p.Goal != GoalReturn && !d.seldom() {
		p.Risk = nil
	}
	if budget := p.Budget.Float64(); p.Goal == GoalRisk && d.IntN(3) == 0 || d.IntN(20) == 0 {
		p.TargetReturn = d.between(0.02*budget, 0.09*budget, 0)
	}
	if d.seldom() {
		p.CashRate = *d.between(0, 0.04, 3)
	}
}

func (d requestDie) drawHoldings(p *Problem) {
	if d.IntN(3) > 0 {
		return
	}
	n, budget := len(p.Assets), p.Budget.Float64()
	for i := range p.Assets {
		if asset := &p.Assets[i]; d.IntN(3) > 0 {
			asset.Held = *d.between(0, 2*budget/float64(n)/asset.Price.Float64(), 2*(d.IntN(5)/4))
			if roll := d.Uint64(); roll%16 == 0 { // A spreadsheet's subtraction leaves such dust.
				asset.Held = MustDecimal(fmt.Sprint("1e-", 11+roll/16%8))
			}
			asset.Terms.NoSell, asset.Terms.NoBuy = new(d.IntN(12) == 0), new(d.IntN(12) == 0)
		}
	}
	p.KeepRemainder, p.MaxTurnover = d.IntN(2) == 0, d.seldomBetween(0.2, 1, 2)
	if d.seldom() {
		p.MaxTrades = new(1 + d.IntN(n))
	}
}

func (d requestDie) drawTerms(p *Problem) {
	budget := p.Budget.Float64()
	p.Terms = Terms{
		MinWeight: d.seldomBetween(0.01, 0.15, 2), MaxWeight: d.seldomBetween(0.2, 0.7, 2), MinTrade: d.seldomBetween(0.005*budget, 0.1*budget, 0),
		Fee: d.seldomBetween(1, 20, 0), FeeRate: d.seldomBetween(0.0005, 0.01, 4), MaxShort: d.seldomBetween(0.05, 0.4, 2),
	}
	if d.seldom() {
		p.Terms.Lot = []int64{5, 10, 100}[d.IntN(3)]
	}
	if p.Terms.MaxShort != nil && d.IntN(2) == 0 {
		p.Terms.BorrowRate, p.MaxGross = d.between(0, 0.02, 3), d.between(1, 2, 1)
	}
}

func (d requestDie) drawRows(p *Problem) {
	n := len(p.Assets)
	if d.IntN(4) == 0 {
		p.MaxAssets = new(1 + d.IntN(n))
	}
	if d.seldom() {
		p.MinInvested, p.MinInvestedSet = *d.between(0.5, 0.995, 3), true
	} else if d.IntN(12) == 0 {
		p.MinInvestedSet = true
	}
	if d.IntN(8) == 0 {
		p.Sectors = map[string]SectorLimit{"sector1": {Min: *d.between(0, 0.15, 2), Max: d.between(0.15, 0.5, 2)}}
	}
	if d.IntN(10) == 0 {
		p.MinSectors = SectorSpread{1 + d.IntN(min(n, 5)), *d.between(0.02, 0.12, 2)}
	}
	if d.IntN(8) == 0 {
		group := Group{Assets: map[string]Decimal{}, Min: d.between(0.1, 0.4, 2), Max: d.between(0.41, 0.7, 2)}
		for _, asset := range p.Assets[:(n+1)/2] {
			group.Assets[asset.Name] = *unity
		}
		p.Groups = map[string]Group{"group": group}
	}
}

// BenchmarkSmallRequests solves 2,000 small requests at the command's default gap, with 2 s for
// each, and logs those that are left unproved. The flag -effort asks for more of them.
func BenchmarkSmallRequests(b *testing.B) {
	var seconds []float64
	var unproved int
	for b.Loop() {
		seconds, unproved = nil, 0
		for seed := range seeds(2000) {
			p, start := smallRequest(seed), time.Now()
			result, err := Solve(b.Context(), p, Settings{Method: Branch, Gap: 1e-10, TimeLimit: 2 * time.Second})
			seconds = append(seconds, time.Since(start).Seconds())
			if err != nil && !errors.As(err, new(*ValueError)) && !errors.As(err, new(*IndefiniteError)) {
				b.Fatalf("seed %d: %v", seed, err)
			}
			if err == nil && result.Stopped != "" {
				unproved++
				fmt.Printf("seed %d: %s, %s, %d assets, budget %v: gap %.1g\n", seed, p.Goal, p.Measure, len(p.Assets), p.Budget, result.Gap)
			}
		}
	}
	slices.Sort(seconds)
	b.ReportMetric(float64(unproved), "unproved")
	b.ReportMetric(1000*seconds[len(seconds)/2], "median-ms")
	b.ReportMetric(1000*seconds[len(seconds)*99/100], "p99-ms")
}

// Large budgets take the paths that toys never do, such as lattices and the cone of the Sharpe ratio. The
// proofs are checked in exact arithmetic.
func TestSmallRequestsHaveProofs(t *testing.T) {
	t.Parallel()
	for seed := range seeds(160) {
		p := smallRequest(seed)
		if form := p.compile().form; form.Certify(t.Context()) != nil || form.NeedsRidge() {
			continue // A singular covariance can make them hard.
		}
		result, err := Solve(t.Context(), p, Settings{Method: Branch, Gap: 1e-10, Proof: true})
		if errors.As(err, new(*ValueError)) {
			continue
		}
		if err != nil || result.Proof.Status != result.Status {
			t.Fatalf("seed %d: %+v, %v", seed, result, err)
		}
		verifyResult(t, fmt.Sprint("seed ", seed), p, result)
	}
}
