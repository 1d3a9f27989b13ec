package main

import (
	"context"
	"encoding/csv"
	"encoding/json"
	"io"
	"math"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
)

// varianceTolerance is the relative accuracy of a reference variance, which came from a
// floating-point solver. A reference return is exact.
const varianceTolerance = 1e-9

// An outcome is what a run of the command left.
type outcome struct {
	status         int
	stdout, stderr string
}

// An answer holds the keys of solve's JSON that the tests read.
type answer struct {
	Status, Method, Stopped string
	Shares                  map[string]float64
	Return, Variance, Bound float64
}

// intfolio runs the command in this process.
func intfolio(ctx context.Context, args ...string) outcome {
	var stdout, stderr strings.Builder
	status := run(ctx, args, &stdout, &stderr)
	return outcome{status, stdout.String(), stderr.String()}
}

func (o outcome) answer(t *testing.T) answer {
	t.Helper()
	var decoded answer
	if err := json.Unmarshal([]byte(o.stdout), &decoded); err != nil {
		t.Fatalf("%v in %+v", err, o)
	}
	return decoded
}

// verify checks the portfolio that a run printed against a problem.
func (o outcome) verify(t *testing.T, problem ...string) {
	t.Helper()
	path := filepath.Join(t.TempDir(), "result.json")
	if err := os.WriteFile(path, []byte(o.stdout), 0o600); err != nil {
		t.Fatal(err)
	}
	if checked := intfolio(t.Context(), append(append([]string{"verify"}, problem...), path)...); checked.status != 0 {
		t.Errorf("the portfolio does not verify: %+v", checked)
	}
}

func casePath(name string) string {
	return filepath.Join(cases, name+".json")
}

func TestReferenceCases(t *testing.T) {
	table, err := os.ReadFile(filepath.Join(cases, "expected.csv"))
	if err != nil {
		t.Fatal(err)
	}
	rows, err := csv.NewReader(strings.NewReader(string(table))).ReadAll()
	if err != nil || len(rows) < 2 {
		t.Fatalf("%d rows, %v", len(rows), err)
	}
	for _, row := range rows[1:] {
		name, group, reference := row[0], row[1], row[2]
		methods := []string{"auto", "branch"}
		if group != "rules" {
			methods = append(methods, "testset")
		}
		for _, method := range methods {
			t.Run(name+"/"+method, func(t *testing.T) {
				t.Parallel()
				checkReference(t, name, method, reference)
			})
		}
	}
}

func checkReference(t *testing.T, name, method, reference string) {
	result := intfolio(t.Context(), "solve", casePath(name), "--method", method, "--format", "json", "--time-limit", "0")
	got := result.answer(t)
	if reference == "infeasible" {
		if result.status != int(exitInfeasible) || got.Status != reference {
			t.Errorf("got %+v, want infeasible", result)
		}
		return
	}
	want, err := strconv.ParseFloat(reference, 64)
	if err != nil {
		t.Fatal(err)
	}
	right := got.Return == want
	if strings.Contains(name, "min-variance") {
		right = math.Abs(got.Variance-want) <= varianceTolerance*want
	}
	if !right || result.status != 0 || got.Status != "optimal" || result.stderr != "" {
		t.Errorf("got %+v, want the optimum %v", result, want)
	}
	if method != "auto" && got.Method != method {
		t.Errorf("the method is %q", got.Method)
	}
	result.verify(t, casePath(name))
}

// BenchmarkSolve measures a whole command but for the start of the process.
func BenchmarkSolve(b *testing.B) {
	folder := b.TempDir()
	for name, flags := range map[string][]string{
		"text": nil, "json": {"--format", "json"},
		"page": {"--report", filepath.Join(folder, "page.html")}, "png": {"--plot", filepath.Join(folder, "chart.png")},
	} {
		args := append([]string{"solve", casePath("eurostoxx-0.0015"), "--method", "branch"}, flags...)
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				if status := run(b.Context(), args, io.Discard, os.Stderr); status != 0 {
					b.Fatalf("exit status %d", status)
				}
			}
		})
	}
}
