package solver

import (
	"errors"
	"math"
	"slices"
	"strings"
	"testing"
)

// sharesOf gives the holdings that some lots of a toy stand for.
func (t *toy) sharesOf(lots []int64) map[string]Decimal {
	shares := map[string]Decimal{}
	for i, asset := range t.problem().Assets {
		shares[asset.Name] = *fraction(t.halves(i, lots[i]), 2)
	}
	return shares
}

func TestEveryStartLeadsToTheOptimum(t *testing.T) {
	for method, count := range map[Method]uint64{Branch: 200, TestSet: 40, Paper: 64} {
		t.Run(string(method), func(t *testing.T) {
			forToys(t, method, count, func(t *testing.T, label string, toy *toy, all [][]int64) bool {
				if len(all) == 0 || toy.refused(all) {
					return false
				}
				settings := Settings{Method: method, MaxNodes: math.MaxInt64, MaxCuts: new(0), NoFixing: method == Paper && len(all)%3 > 0}
				if len(all)%2 == 0 {
					settings.StartRounded = true
				} else {
					settings.Start = toy.sharesOf(all[len(all)/2])
				}
				result := mustSolve(t, toy.problem(), settings)
				if result.Status != Optimal {
					t.Errorf("%s: status %s", label, result.Status)
				}
				toy.judge(t, label, all, toy.lotsOf(result.Holdings))
				return true
			}, 0.3)
		})
	}
}

func TestStartSurvivesASearchThatNeverBegins(t *testing.T) {
	forToys(t, Branch, 200, func(t *testing.T, label string, toy *toy, all [][]int64) bool {
		if len(all) == 0 || toy.refused(all) {
			return false
		}
		// Paper must hold to its start, even where all cash or what is held would be better.
		start := all[len(all)/2]
		m, config, err := prepare(t.Context(), toy.problem(), Settings{Method: Paper, Start: toy.sharesOf(start)})
		if err != nil {
			t.Fatal(err)
		}
		if best := newRun(m, config, newMonitor(Settings{})).record.Incumbent; best == nil || !slices.Equal(best.Lots, start) {
			t.Errorf("%s: the incumbent is %+v, want the start %v", label, best, start)
		}
		return true
	}, 0.3)
}

func TestRoundedStartCannotBeRaised(t *testing.T) {
	for seed := range seeds(200) {
		toy := newToy(seed, bareToy)
		all := toy.enumerate()
		m, config, err := prepare(t.Context(), toy.problem(), Settings{Method: Paper, StartRounded: true})
		if err != nil {
			t.Fatal(err)
		}
		r := newRun(m, config, newMonitor(Settings{}))
		r.start(t.Context())
		r.comparing.Wait()
		if !r.hasStart {
			if *toy.risk > 0 && len(all) > 1 {
				t.Errorf("seed %d: there is no start, though all cash obeys the rules", seed)
			}
			continue
		}
		start := r.record.Incumbent.Lots
		for i := range start {
			raised := slices.Clone(start)
			raised[i]++
			if slices.ContainsFunc(all, func(lots []int64) bool { return slices.Equal(lots, raised) }) && toy.score(raised).Cmp(toy.score(start)) > 0 {
				t.Errorf("seed %d: the start is %v, but %v is better", seed, start, raised)
			}
		}
	}
}

func TestBadStartIsAnError(t *testing.T) {
	p, err := NewAccount([]Asset{{Name: "A", Price: MustDecimal("10"), TargetWeight: unity}}, MustDecimal("100"))
	if err != nil {
		t.Fatal(err)
	}
	banded := *p
	banded.Terms.Band = unity
	for want, start := range map[string]map[string]Decimal{
		"breaks the rule budget, with 110 against 100": {"A": MustDecimal("11")},
		"breaks the rule shares for A":                 {"A": MustDecimal("1.5")},
		`holds "B", which is not an asset`:             {"B": MustDecimal("1")},
	} {
		for _, problem := range []*Problem{p, &banded} {
			if _, err := Allocate(t.Context(), problem, Settings{Start: start}); !errors.Is(err, ErrBadStart) || !strings.Contains(err.Error(), want) {
				t.Errorf("%v: got %v, want %q", start, err, want)
			}
		}
	}
}
