package solver_test

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/intfolio/intfolio/solver"
)

func relax(t *testing.T, problem *solver.Problem) *solver.Portfolio {
	t.Helper()
	portfolio, err := solver.Relax(t.Context(), problem)
	if err != nil {
		t.Fatal(err)
	}
	return portfolio
}

func fromFloat(t *testing.T, f float64) *solver.Decimal {
	t.Helper()
	d, err := solver.DecimalFromFloat(f)
	if err != nil {
		t.Fatal(err)
	}
	return &d
}

func TestBorderRisk(t *testing.T) {
	for name, want := range map[string]float64{"two-assets": 8.4514e-5, "eurostoxx-0.0010": 6.2097e-4} {
		problem := load(t, name)
		border, err := solver.BorderRisk(t.Context(), problem)
		if err != nil || !near(border, want, 1e-5) {
			t.Fatalf("%s: border risk %v, %v; want %v", name, border, err, want)
		}
		for factor, idle := range map[float64]bool{0.9999: true, 1.0001: false} {
			problem.Risk = fromFloat(t, border*factor)
			if cash := relax(t, problem).Cash; cash > 0 != idle {
				t.Errorf("%s: at %v times the border risk the cash is %v", name, factor, cash)
			}
			if noted := solve(t, problem, solver.Settings{Method: solver.Branch}).BorderRisk; noted > 0 != idle {
				t.Errorf("%s: at %v times the border risk the result notes %v", name, factor, noted)
			}
		}
	}
}

func TestNoBorderWithoutGain(t *testing.T) {
	problem := load(t, "two-assets")
	problem.Assets[0].Return, problem.Assets[1].Return = *decimal("0"), *decimal("-1")
	if _, err := solver.BorderRisk(t.Context(), problem); !errors.Is(err, solver.ErrNoBorder) {
		t.Errorf("got %v, want ErrNoBorder", err)
	}
}

func TestRelaxNamesTheRulesItDrops(t *testing.T) {
	problem := load(t, "rules-all")
	portfolio := relax(t, problem)
	broken := map[string]bool{}
	for _, violation := range portfolio.Violations {
		broken[violation.Rule] = true
	}
	if !broken["lot"] || broken["max_weight"] || portfolio.Return < 14575.121 || !near(portfolio.Variance, 0.001, 1e-9) {
		t.Errorf("return %v, variance %v, broken rules %v", portfolio.Return, portfolio.Variance, broken)
	}
	if _, err := solver.Relax(t.Context(), load(t, "rules-infeasible")); !errors.Is(err, solver.ErrInfeasible) {
		t.Errorf("got %v, want ErrInfeasible", err)
	}
}

// orLibrary returns the numbers of one of the OR-Library's files.
func orLibrary(t *testing.T, name string) (numbers []float64) {
	t.Helper()
	text, err := os.ReadFile(filepath.Join(shared, "data", "orlib", name))
	if err != nil {
		t.Skipf("the OR-Library files are not here: %v", err)
	}
	for field := range strings.FieldsSeq(string(text)) {
		number, err := strconv.ParseFloat(field, 64)
		if err != nil {
			t.Fatal(err)
		}
		numbers = append(numbers, number)
	}
	return numbers
}

// orLibraryProblem reads a count, each asset's mean and deviation, and then i, j, correlation.
func orLibraryProblem(t *testing.T, numbers []float64) *solver.Problem {
	n, one := int(numbers[0]), *decimal("1")
	problem := &solver.Problem{Budget: one, MinInvested: one}
	for i := range n {
		problem.Assets = append(problem.Assets, solver.Asset{Name: strconv.Itoa(i), Price: one, Return: *fromFloat(t, numbers[1+2*i])})
		problem.Covariance = append(problem.Covariance, make([]solver.Decimal, n))
	}
	for rest := numbers[1+2*n:]; len(rest) > 0; rest = rest[3:] {
		i, j := int(rest[0])-1, int(rest[1])-1
		problem.Covariance[i][j] = *fromFloat(t, rest[2]*numbers[2+2*i]*numbers[2+2*j])
		problem.Covariance[j][i] = problem.Covariance[i][j]
	}
	return problem
}

func TestPublishedFrontiers(t *testing.T) {
	for set := 1; set <= 5; set++ {
		t.Run(strconv.Itoa(set), func(t *testing.T) {
			t.Parallel()
			problem := orLibraryProblem(t, orLibrary(t, fmt.Sprintf("port%d.txt", set)))
			frontier, stride := orLibrary(t, fmt.Sprintf("portef%d.txt", set)), 2
			if testing.Short() {
				stride = 200
			}
			for at := 0; at < len(frontier); at += stride {
				problem.TargetReturn = fromFloat(t, frontier[at])
				if got := relax(t, problem).Variance; !near(got, frontier[at+1], 1e-6) {
					t.Errorf("at return %v the variance is %.10f, published %v", frontier[at], got, frontier[at+1])
				}
			}
		})
	}
}
