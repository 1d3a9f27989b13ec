package solver_test

import (
	"encoding/csv"
	"math"
	"os"
	"path/filepath"
	"strconv"
	"testing"

	"github.com/intfolio/intfolio/solver"
	"github.com/intfolio/intfolio/solver/input"
)

const (
	shipped = "../testdata"
	// shared has reference data that may not be redistributed. Tests that read it skip without it.
	shared = "../../shared"
)

type referenceCase struct{ name, group, path, optimum string }

func references(tb testing.TB, folder string) (cases []referenceCase) {
	tb.Helper()
	file, err := os.Open(filepath.Join(folder, "expected.csv"))
	if err != nil && folder != shipped {
		tb.Skipf("the larger reference cases are not here: %v", err)
	} else if err != nil {
		tb.Fatal(err)
	}
	tb.Cleanup(func() { _ = file.Close() })
	rows, err := csv.NewReader(file).ReadAll()
	if err != nil {
		tb.Fatal(err)
	}
	for _, row := range rows[1:] {
		cases = append(cases, referenceCase{row[0], row[1], filepath.Join(folder, row[0]+".json"), row[2]})
	}
	return cases
}

func loadFile(tb testing.TB, path string) *solver.Problem {
	tb.Helper()
	loaded, err := input.Load(tb.Context(), input.Source{Problem: path})
	if err != nil {
		tb.Fatal(err)
	}
	return loaded.Problem
}

func load(tb testing.TB, name string) *solver.Problem {
	tb.Helper()
	return loadFile(tb, filepath.Join(shipped, name+".json"))
}

func solve(tb testing.TB, problem *solver.Problem, settings solver.Settings) *solver.Result {
	tb.Helper()
	result, err := solver.Solve(tb.Context(), problem, settings)
	if err != nil {
		tb.Fatal(err)
	}
	return result
}

func decimal(text string) *solver.Decimal { return new(solver.MustDecimal(text)) }

func near(got, want, relative float64) bool { return math.Abs(got-want) <= relative*math.Abs(want) }

func (c referenceCase) check(t *testing.T, method solver.Method) {
	t.Helper()
	problem := loadFile(t, c.path)
	result := solve(t, problem, solver.Settings{Method: method, Gap: 1e-10, Warn: func(message string) { t.Error(message) }})
	if c.optimum == "infeasible" {
		if result.Status != solver.Infeasible {
			t.Errorf("status %s, want infeasible", result.Status)
		}
		return
	}
	if result.Status != solver.Optimal {
		t.Fatalf("status %s, want optimal", result.Status)
	}
	want, err := strconv.ParseFloat(c.optimum, 64)
	got := result.Portfolio.Return
	if problem.TargetReturn != nil {
		got = result.Portfolio.Variance
	}
	if err != nil || !near(got, want, 1e-14) || !near(result.Bound, want, 2e-10) {
		t.Errorf("optimum %v with bound %v, want %s", got, result.Bound, c.optimum)
	}
}

func TestReferenceCases(t *testing.T) {
	for _, folder := range []string{shipped, filepath.Join(shared, "cases")} {
		t.Run(filepath.Base(folder), func(t *testing.T) {
			if testing.Short() && folder != shipped {
				t.Skip("the larger cases are long")
			}
			for _, c := range references(t, folder) {
				t.Run(c.name, func(t *testing.T) {
					t.Parallel()
					c.check(t, solver.Branch)
					c.check(t, solver.Auto)
					if c.group == "paper" || c.group == "eurostoxx" {
						c.check(t, solver.TestSet)
					}
					if c.group == "paper" {
						c.check(t, solver.Paper)
					}
				})
			}
		})
	}
}

// BenchmarkReferenceCases times the solves of each group, without reading the files.
func BenchmarkReferenceCases(b *testing.B) {
	for _, run := range []struct {
		folder, group string
		method        solver.Method
	}{
		{shipped, "eurostoxx", solver.TestSet},
		{shipped, "eurostoxx", solver.Branch},
		{shipped, "rules", solver.Branch},
		{filepath.Join(shared, "cases"), "scale", solver.Branch},
		{filepath.Join(shared, "cases"), "hard", solver.Branch},
	} {
		b.Run(run.group+"/"+string(run.method), func(b *testing.B) {
			var problems []*solver.Problem
			for _, c := range references(b, run.folder) {
				if c.group == run.group {
					problems = append(problems, loadFile(b, c.path))
				}
			}
			for b.Loop() {
				for _, problem := range problems {
					solve(b, problem, solver.Settings{Method: run.method, Gap: 1e-10})
				}
			}
		})
	}
}
