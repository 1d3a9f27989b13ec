package solver

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/intfolio/intfolio/solver/internal/model"
)

// A withdrawal is a ledger with no limit but a least trade, from which a sum is to be raised. Its budget is
// what stays. The rate of the fee is in percent.
type withdrawal struct {
	ledger
	sum, feeRate int64
}

func newWithdrawal(seed uint64) *withdrawal {
	d, l := die{rand.New(rand.NewPCG(seed, 23))}, newLedger(seed)
	w := &withdrawal{ledger: ledger{lines: l.lines, fee: l.fee, minTrade: l.minTrade}, feeRate: d.one(0, 0, 1, 5)}
	worth := d.one(2, d.between(2, 300))
	for i := range w.lines {
		w.lines[i].noSell = false
		worth += w.lines[i].price * w.lines[i].held
	}
	w.sum = d.one(d.between(1, worth-1), d.between(1, 1+worth/4), d.between(worth-1-worth/8, worth-1))
	w.budget = worth - w.sum
	return w
}

func (w *withdrawal) problem(t *testing.T) *Problem {
	p := w.ledger.problem()
	p.Budget, p.Terms.FeeRate = *fraction(w.budget+w.sum, 10), fraction(w.feeRate, 100)
	if err := p.Withdraw(*fraction(w.sum, 10)); err != nil {
		t.Fatal(err)
	}
	return p
}

// cashLeft is in thousandths.
func (w *withdrawal) cashLeft(holdings []int64) int64 {
	cash := 100 * w.budget
	for i, line := range w.lines {
		sold := line.price * (line.held - holdings[i])
		cash -= 100*line.price*holdings[i] + w.feeRate*sold + 100*w.fee*min(sold, 1)
	}
	return cash
}

// sales lists all the holdings that selling can leave. A holding with no target may be closed, and so may any if inFull is set.
func (w *withdrawal) sales(inFull bool) [][]int64 {
	all := [][]int64{nil}
	for _, line := range w.lines {
		mayClose, worth := inFull || line.target == 0, line.price*line.held
		least := 20 * w.fee
		if w.minTrade != nil {
			least = *w.minTrade
		} else if mayClose {
			least = min(least, worth)
		}
		choices := []int64{line.held}
		// One with no target stays if its sale would lose money, unless it is more than the whole budget.
		stays := line.target == 0 && 100*worth < 100*w.fee+w.feeRate*worth && worth <= w.budget
		for shares := range line.held {
			if ((line.held-shares)%(10*line.lot) == 0 || shares == 0 && mayClose) && line.price*(line.held-shares) >= least && !stays {
				choices = append(choices, shares)
			}
		}
		var longer [][]int64
		for _, begun := range all {
			for _, shares := range choices {
				longer = append(longer, append(slices.Clone(begun), shares))
			}
		}
		all = longer
	}
	return all
}

// allowed lists the holdings that raise the sum and no more, and reports whether any sale raises it at all.
func (w *withdrawal) allowed() (all [][]int64, isWorthEnough bool) {
	fallsShort := func(holdings []int64) bool { return w.cashLeft(holdings) < 0 }
	untouched := w.sales(false)[0]
	if !fallsShort(untouched) {
		return [][]int64{untouched}, true
	}
	all = slices.DeleteFunc(w.sales(false), fallsShort)
	if len(all) == 0 {
		all = slices.DeleteFunc(w.sales(true), fallsShort)
	}
	var most int64
	for _, line := range w.lines {
		most = max(most, 10*line.lot*line.price*min(line.held, 1))
	}
	if w.minTrade != nil {
		most += *w.minTrade
	} else {
		most += 20 * w.fee
	}
	isWorthEnough = len(all) > 0
	return slices.DeleteFunc(all, func(holdings []int64) bool { return w.cashLeft(holdings) > 100*most }), isWorthEnough
}

func TestWithdrawalMatchesEnumeration(t *testing.T) {
	for method, count := range map[Method]uint64{Branch: 2400, TestSet: 160} {
		t.Run(string(method), func(t *testing.T) {
			t.Parallel()
			var sold uint64
			for seed := range seeds(count) {
				w, label := newWithdrawal(seed), fmt.Sprint("seed ", seed)
				all, isWorthEnough := w.allowed()
				a, err := Allocate(t.Context(), w.problem(t), Settings{Method: method, Proof: true})
				if err != nil {
					t.Fatalf("%s: %v", label, err)
				}
				if want := map[bool]Status{true: Optimal, false: Infeasible}[isWorthEnough]; a.Status != want || a.Proof.Status != want {
					t.Fatalf("%s: %s with a proof that is %s, want %s\n%+v", label, a.Status, a.Proof.Status, want, *w)
				}
				verifyAllocation(t, label, w.problem(t), a)
				if !isWorthEnough {
					continue
				}
				var got []int64
				for _, holding := range a.Holdings {
					got = append(got, int64(math.Round(10*holding.Float64())))
				}
				nearer := func(a, b []int64) int { return slices.Compare(w.rank(a), w.rank(b)) }
				if best := slices.MinFunc(all, nearer); nearer(got, best) != 0 || !slices.ContainsFunc(all, func(h []int64) bool { return slices.Equal(h, got) }) {
					t.Errorf("%s: got the tenths %v, want %v\n%+v", label, got, best, *w)
				}
				sold += uint64(min(len(a.Orders), 1))
			}
			if sold < seeds(count)/2 {
				t.Errorf("only %d accounts sold anything", sold)
			}
		})
	}
}

// A limit on the cash must also hold beside purchases, shorts and every goal.
func TestMaxCashMatchesTheExactCheck(t *testing.T) {
	t.Parallel()
	for seed := range seeds(600) {
		toy, label := newToy(seed, accountToy), fmt.Sprint("seed ", seed)
		p := toy.problem()
		p.MaxCash = new(decimalOf(toy.budget * int64(seed%5) / 20))
		m, _, err := prepare(t.Context(), p, Settings{Method: Branch})
		if err != nil {
			t.Fatal(err)
		}
		want := model.NewRecord(m, 0)
		offerAll(&want, nil)
		got, err := Solve(t.Context(), p, Settings{Method: Branch, Proof: true})
		switch {
		case toy.goal == GoalSharpe && want.Incumbent != nil && want.Incumbent.Score.Sign() <= 0:
		case err != nil:
			t.Fatalf("%s: %v", label, err)
		case (got.Status == Infeasible) != (want.Incumbent == nil) || want.Incumbent != nil && got.Portfolio.Objective != m.Objective(want.Incumbent.Score):
			t.Errorf("%s: got %s with %+v, want %+v", label, got.Status, got.Portfolio, want.Incumbent)
		default:
			verifyResult(t, label, p, got)
		}
	}
}

func TestOrdersThatRaiseTooMuchBreakAWithdrawal(t *testing.T) {
	p := accountOf(t, "0", "ALFA 300 140 0.5", "BETA 60 200 0.3", "GAMA 75 80 0.2")
	for _, sum := range []string{"-1", "60000"} {
		if _, isBad := errors.AsType[*ValueError](p.Withdraw(MustDecimal(sum))); !isBad || p.Terms.NoBuy != nil {
			t.Errorf("a withdrawal of %s is not refused, or changes the problem", sum)
		}
	}
	if err := p.Withdraw(MustDecimal("3000")); err != nil {
		t.Fatal(err)
	}
	got, err := VerifyAllocation(p, map[string]Decimal{"ALFA": decimalOf(128), "BETA": decimalOf(200), "GAMA": decimalOf(80)})
	if want := []Violation{{Rule: "withdraw", Actual: 600, Limit: 300, Excess: 300}}; err != nil || !slices.Equal(got.Violations, want) {
		t.Errorf("got %+v and %v, want %+v", got, err, want)
	}
}

func BenchmarkWithdrawal(b *testing.B) {
	for _, assets := range []int{30, 100, 500} {
		for _, fee := range []string{"0", "5"} {
			for _, percent := range []int64{2, 10, 60} {
				b.Run(fmt.Sprintf("assets=%d,fee=%s,percent=%d", assets, fee, percent), func(b *testing.B) {
					p := driftedAccount(b, assets, 0)
					p.Terms.Fee = new(MustDecimal(fee))
					if err := p.Withdraw(decimalOf(100 * int64(assets) * percent)); err != nil {
						b.Fatal(err)
					}
					for b.Loop() {
						a, err := Allocate(b.Context(), p, Settings{Method: Branch, Gap: 1e-10, TimeLimit: 10 * time.Second})
						if err != nil || a.Holdings == nil {
							b.Fatal(a, err)
						}
						b.ReportMetric(float64(a.Stats.Nodes), "nodes")
						b.ReportMetric(a.Gap, "gap")
					}
				})
			}
		}
	}
}
