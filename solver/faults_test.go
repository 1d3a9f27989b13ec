//go:build unix

package solver_test

import (
	"errors"
	"os"
	"path/filepath"
	"sync"
	"testing"
	"time"

	"github.com/intfolio/intfolio/fourti2"
	"github.com/intfolio/intfolio/solver"
)

// callsGroebner is a case that the bounds alone do not prove.
const callsGroebner, itsOptimum = "eurostoxx-0.0015", 1986.1

// mockGroebner returns a script in which $real is 4ti2's command, and $basis the file that it writes.
func mockGroebner(t *testing.T, body string) string {
	t.Helper()
	program, err := fourti2.Find("")
	if err != nil {
		t.Fatal(err)
	}
	path := filepath.Join(t.TempDir(), "groebner")
	script := "#!/bin/sh\nreal='" + program.Path + "'\nfor project; do :; done\nbasis=$project.gro\n" + body + "\n"
	if err := os.WriteFile(path, []byte(script), 0o700); err != nil {
		t.Fatal(err)
	}
	return path
}

// keeping returns a mock that passes on only the vectors that an awk condition selects.
func keeping(condition string) string {
	return `"$real" "$@" && awk 'NR == 1 { width = $2; next } ` + condition + ` { kept = kept $0 "\n"; n++ }
END { printf "%d %d\n%s", n, width, kept }' "$basis" > part && mv part "$basis"`
}

func TestFailuresOf4ti2(t *testing.T) {
	for name, body := range map[string]string{
		"missing":        "",
		"failing":        "echo broken >&2; exit 1",
		"killed":         "kill -9 $$",
		"silent":         "exit 0",
		"truncated":      `"$real" "$@" && head -n 3 "$basis" > part && mv part "$basis"`,
		"off the kernel": `"$real" "$@" && awk 'NR == 2 { $1++ } { print }' "$basis" > part && mv part "$basis"`,
		"empty basis":    keeping("0"),
	} {
		t.Run(name, func(t *testing.T) {
			settings := solver.Settings{Method: solver.TestSet, Groebner: filepath.Join(t.TempDir(), "none")}
			if body != "" {
				settings.Groebner = mockGroebner(t, body)
			}
			if result, err := solver.Solve(t.Context(), load(t, callsGroebner), settings); err == nil {
				t.Errorf("testset gives %s and no error", result.Status)
			}
			warnings := 0
			settings.Method, settings.Warn = solver.Auto, func(string) { warnings++ }
			if r := solve(t, load(t, callsGroebner), settings); r.Status != solver.Optimal || r.Method != solver.Branch || r.Portfolio.Return != itsOptimum || warnings != 1 {
				t.Errorf("auto gives %s by %s at %v, with %d warnings", r.Status, r.Method, r.Portfolio.Return, warnings)
			}
		})
	}
}

// Each vector of such a file is sound, so only the checks on the search can expose it.
func TestABasisThatLacksVectorsGivesNoWrongAnswer(t *testing.T) {
	disagreed := false
	for _, condition := range []string{"NR != 2", "NR != 3", "NR != 4", "NR != 5", "NR != 6", "NR != 7", "$4 > 0", "$4 > 2500", "$4 > 5000", "$4 > 7500"} {
		result, err := solver.Solve(t.Context(), load(t, "two-assets"), solver.Settings{Method: solver.Paper, Groebner: mockGroebner(t, keeping(condition))})
		if err == nil && result.Portfolio.Return != 11807500 {
			t.Errorf("keeping %s: %s at %v", condition, result.Status, result.Portfolio.Return)
		}
		disagreed = disagreed || errors.Is(err, solver.ErrDisagree)
	}
	if !disagreed {
		t.Error("no basis got as far as a false proof")
	}
}

func TestHanging4ti2(t *testing.T) {
	settings := solver.Settings{Groebner: mockGroebner(t, "sleep 600")}
	if r := solve(t, load(t, callsGroebner), settings); r.Status != solver.Optimal || r.Method != solver.Branch {
		t.Errorf("auto gives %s by %s", r.Status, r.Method)
	}
	settings.Method, settings.TimeLimit = solver.TestSet, time.Second/2
	if r := solve(t, load(t, callsGroebner), settings); r.Status != solver.Feasible || r.Stopped != "time limit" || r.Bound < itsOptimum {
		t.Errorf("testset gives %s (%s) with bound %v", r.Status, r.Stopped, r.Bound)
	}
}

func TestMemoryLimit(t *testing.T) {
	for name, body := range map[string]string{
		"4ti2":        "echo \"terminate called after throwing an instance of 'std::bad_alloc'\" >&2; kill -ABRT $$",
		"tree search": `"$real" "$@"`,
	} {
		// Only the exact check knows of the minimum weights, so the search runs long.
		settings := solver.Settings{Method: solver.Paper, Groebner: mockGroebner(t, body), MaxCuts: new(0), MaxNodes: 1 << 40, MemoryLimit: 100 << 20}
		problem := load(t, "eurostoxx-0.0010")
		problem.Budget, problem.Terms.MinWeight = *decimal("1000000"), decimal("0.2")
		problem.Assets, problem.Covariance = problem.Assets[3:9], problem.Covariance[3:9]
		for i, row := range problem.Covariance {
			problem.Covariance[i] = row[3:9]
		}
		if r := solve(t, problem, settings); r.Status != solver.Feasible || r.Stopped != "memory limit" || r.Bound < r.Portfolio.Return {
			t.Errorf("%s: %s (%s) with bound %v", name, r.Status, r.Stopped, r.Bound)
		}
	}
}

func TestCrossCheck(t *testing.T) {
	for method, want := range map[solver.Method]solver.Method{solver.Auto: solver.TestSet, solver.Branch: solver.Branch, solver.TestSet: solver.TestSet} {
		r := solve(t, load(t, callsGroebner), solver.Settings{Method: method, CrossCheck: true, Warn: func(message string) { t.Error(message) }})
		if r.Status != solver.Optimal || r.Method != want || r.Stats.GroebnerCalls == 0 {
			t.Errorf("%s: %s by %s after %d calls to groebner", method, r.Status, r.Method, r.Stats.GroebnerCalls)
		}
	}
}

func TestManySolvesAtOnce(t *testing.T) {
	problem, scratch := load(t, callsGroebner), t.TempDir()
	t.Setenv("TMPDIR", scratch)
	var solves sync.WaitGroup
	for i := range 12 {
		solves.Go(func() {
			method := []solver.Method{solver.Auto, solver.Branch, solver.TestSet}[i%3]
			if r, err := solver.Solve(t.Context(), problem, solver.Settings{Method: method}); err != nil || r.Status != solver.Optimal || r.Portfolio.Return != itsOptimum {
				t.Errorf("%s: %+v, %v", method, r, err)
			}
		})
	}
	solves.Wait()
	if left, err := os.ReadDir(scratch); err != nil || len(left) > 0 {
		t.Errorf("left behind: %v, %v", left, err)
	}
}
