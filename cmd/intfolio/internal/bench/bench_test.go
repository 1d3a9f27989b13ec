package bench

import (
	"bytes"
	"context"
	"encoding/csv"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/intfolio/intfolio/cmd/intfolio/internal/report"
	"github.com/intfolio/intfolio/solver"
)

func paperCases(t *testing.T, tables ...Table) []Case {
	t.Helper()
	cases, err := PaperCases(t.Context(), tables)
	if err != nil {
		t.Fatal(err)
	}
	return cases
}

func options(methods ...solver.Method) Options {
	return Options{Methods: methods, Repeats: 1, Starting: func(string, solver.Method) {}}
}

func TestPublishedFiguresAddUp(t *testing.T) {
	temporary := t.TempDir()
	t.Setenv("TMPDIR", temporary)
	cases := paperCases(t, Risks, Steps)
	if left, _ := os.ReadDir(temporary); len(left) > 0 {
		t.Errorf("%v is left in the temporary directory", left)
	}
	var runs []run
	for _, c := range cases {
		runs = append(runs, c.published...)
		// A mistyped portfolio would hardly come this near the budget.
		for _, run := range c.published {
			invested := 0.0
			for _, asset := range c.problem.Assets {
				invested += asset.Price.Float64() * run.Shares[asset.Name]
			}
			if invested < 5990 || invested > 6000.01 {
				t.Errorf("the published portfolio of %s invests %v of 6000", c.name, invested)
			}
		}
	}
	if got := totals(runs); len(cases) != 9 || got != "published 7295" {
		t.Errorf("%d cases take %s seconds, want 9 and 7295", len(cases), got)
	}
}

func TestTable4IsReproduced(t *testing.T) {
	for start, want := range map[string][]string{"": {"(1192, 0, 2)", "(1675, 0, 4)", "(439, 1646, 6)"}, "rounded": {"rounded", "rounded", "rounded"}} {
		o := options(solver.Paper)
		o.Start, o.Settings.StartRounded = start, start != ""
		runs := Run(t.Context(), paperCases(t, Futures), o).runs
		// The count at the second budget depends on no order. The others depend a little on how ties are taken.
		for i, within := range []float64{0.02, 0, 0.02} {
			theirs, ours := runs[2*i], runs[2*i+1]
			if ours.Status != solver.Optimal || ours.Start != want[i] || ours.Cuts != 0 || ours.Basis != 2663 || ours.PastPublished ||
				!(math.Abs(float64(ours.Points/theirs.Points-1)) <= within) {
				t.Errorf("got %+v, want the start %s and the figures of %+v", ours, want[i], theirs)
			}
		}
	}
}

func TestOwnNodeLimitIsNotPassed(t *testing.T) {
	o := options(solver.Paper)
	o.Settings.MaxNodes = 10
	if ours := Run(t.Context(), paperCases(t, Futures)[1:2], o).runs[1]; ours.Stopped != nodeLimit || ours.PastPublished || ours.Nodes > 20 {
		t.Errorf("got %+v, want a stop after two searches of 10 nodes at most", ours)
	}
}

func TestRepeats(t *testing.T) {
	o := options(solver.TestSet)
	o.Repeats, o.Settings.KeepFiles = 3, t.TempDir()
	cases := paperCases(t, Steps)
	Run(t.Context(), cases, o)
	thrice, _ := os.ReadDir(o.Settings.KeepFiles)
	o.Repeats, o.Settings.KeepFiles = 1, t.TempDir()
	Run(t.Context(), cases, o)
	if once, _ := os.ReadDir(o.Settings.KeepFiles); len(once) == 0 || len(thrice) != 3*len(once) {
		t.Errorf("three repeats ran 4ti2 %d times, and one %d times", len(thrice), len(once))
	}
}

func TestInterruptKeepsWhatWasDone(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	o := options(solver.Branch)
	o.Starting = func(name string, _ solver.Method) {
		if name == "eurostoxx-0.0020" {
			cancel()
		}
	}
	outcome := Run(ctx, paperCases(t, Risks), o)
	var text strings.Builder
	if err := outcome.Write(&text, report.Text); err != nil {
		t.Fatal(err)
	}
	has := func(phrase string) bool { return strings.Contains(text.String(), phrase) }
	if !outcome.Stopped() || outcome.Failed() || !has("1986.10  optimal") || !has("Interrupted") || has("eurostoxx-0.0030") {
		t.Errorf("got:\n%s", &text)
	}
}

func TestSheetIsRectangular(t *testing.T) {
	var text bytes.Buffer
	if err := Run(t.Context(), paperCases(t, Risks, Steps, Futures), options(solver.Branch)).Write(&text, report.CSV); err != nil {
		t.Fatal(err)
	}
	const header, publishedRuns, publishedSteps, ours = 1, 13, 7, 12
	if records, err := csv.NewReader(&text).ReadAll(); err != nil || len(records) != header+publishedRuns+publishedSteps+ours {
		t.Errorf("got %d records and error %v", len(records), err)
	}
}

func TestKnownOptimum(t *testing.T) {
	path := filepath.Join(t.TempDir(), optimaFile)
	for text, want := range map[string]string{
		"\ufeffreference,case\r\n1,b\r\n2.5,a\r\n": "2.5",
		"case,reference\na,infeasible\n":           "infeasible",
		"case,reference\nb,1\n":                    "unknown",
		"case,reference\na,high\n":                 `row 2: the reference "high"`,
		"case,reference\na\n":                      "wrong number of fields",
		"case;reference\na;1\n":                    "must name the columns",
		"":                                         "must name the columns",
	} {
		if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
		got := "unknown"
		if optimum, err := knownOptimum(path, "a"); err != nil {
			got = err.Error()
		} else if optimum != nil {
			got = answer(*optimum)
		}
		if !strings.Contains(got, want) {
			t.Errorf("%q gives %s, want %s", text, got, want)
		}
	}
}

func TestInfeasibleAgreesOnlyWithInfeasible(t *testing.T) {
	if nan := math.NaN(); !same(nan, nan) || same(nan, 0) || same(0, nan) || !same(0, 0) {
		t.Error("same mistakes an infeasible problem")
	}
}
