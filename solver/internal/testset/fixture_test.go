package testset

import (
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/intfolio/intfolio/fourti2"
	"github.com/intfolio/intfolio/solver/internal/model"
)

// A tally is a Monitor that counts.
type tally struct {
	calls, byBounds, byTestSet int
	searches                   []Search
}

func (*tally) Begin(Phase)         {}
func (*tally) Trace(func() string) {}
func (*tally) Visited(int64)       {}
func (t *tally) Computed(int, int) { t.calls++ }
func (t *tally) Searched(s Search) { t.searches = append(t.searches, s) }

func (t *tally) Closed(byTestSet bool) {
	if byTestSet {
		t.byTestSet++
	} else {
		t.byBounds++
	}
}

// stocks draws a problem with prices from 20 to 80, whose optimum spends the budget on most of
// the assets. Its goal is the greatest return or, nearly fully invested, the least risk.
func stocks(t *testing.T, seed uint64, count int, budget int64, goal model.Goal) *model.Model {
	t.Helper()
	random, zero := rand.New(rand.NewPCG(seed, 5)), new(big.Rat)
	spec := model.Spec{Budget: big.NewRat(budget, 1), CashRate: zero, Goal: goal, MaxAssets: count, MaxTrades: count, SpreadWeight: zero}
	// The covariance is in ten-thousandths.
	var covariance []int64
	for i := range count {
		cents := 2000 + random.Int64N(6000)
		spec.Assets = append(spec.Assets, model.Asset{
			Name: fmt.Sprint("S", i), Price: big.NewRat(cents, 100), Return: big.NewRat(cents*(700+random.Int64N(600)), 1e6), Lot: 1,
			Held: zero, Remainder: zero, Centre: zero, MinWeight: zero, MaxShort: zero, MinTrade: zero, Fee: zero, FeeRate: zero, BorrowRate: zero,
		})
		for range count {
			covariance = append(covariance, 100)
		}
		covariance[i*count+i] += 300 + random.Int64N(200)
	}
	entries := model.Floats(covariance)
	for i := range entries {
		entries[i] /= 1e4
	}
	spec.Form = model.NewCovariance(count, entries, func(i, j int, coefficient *big.Int) int {
		coefficient.SetInt64(covariance[i*count+j])
		return -4
	})
	if err := spec.Form.Certify(t.Context()); err != nil {
		t.Fatal(err)
	}
	if goal == model.LeastRisk {
		spec.MinInvested = big.NewRat(98, 100)
	} else {
		spec.Risk = big.NewRat(100+480/int64(count), 1e4)
	}
	return model.New(spec)
}

// newEngine returns an engine with no incumbent, and its monitor.
func newEngine(t *testing.T, m *model.Model) (*Engine, *tally) {
	t.Helper()
	program, err := fourti2.Find("")
	if err != nil {
		t.Fatal(err)
	}
	record, monitor := model.NewRecord(m, 0), new(tally)
	settings := Settings{Program: program, MaxCuts: 1, Digits: 3, MaxNodes: math.MaxInt64, Memory: 1 << 30, Patience: time.Minute, Bases: new(Bases)}
	return &Engine{Settings: settings, Record: &record, Monitor: monitor}, monitor
}

// enumerate returns the best of all the portfolios in a model's box.
func enumerate(m *model.Model) *model.Portfolio {
	record, box := model.NewRecord(m, 0), m.Box()
	lots := make([]int64, len(m.Lots))
	var fill func(i int)
	fill = func(i int) {
		if i == len(lots) {
			record.Offer(lots)
			return
		}
		for lots[i] = box.Upper[i]; lots[i] >= box.Lower[i]; lots[i]-- {
			fill(i + 1)
		}
	}
	fill(0)
	return record.Incumbent
}

func wantScore(t *testing.T, label string, got, want *model.Portfolio) {
	t.Helper()
	if (got == nil) != (want == nil) || got != nil && got.Score.Cmp(want.Score) != 0 {
		t.Errorf("%s: the best portfolio is %+v, want %+v", label, got, want)
	}
}
