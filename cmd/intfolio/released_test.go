package main

import (
	"bytes"
	"encoding/json"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
)

// The files in this folder were saved by the released command, commit 1b5e6c1, from the synthetic
// history: problems and tables by estimate, results by solve --method branch, and one by export.
const released = "testdata/released"

func savedFile(t *testing.T, name string) string {
	t.Helper()
	text, err := os.ReadFile(name)
	if err != nil {
		t.Fatal(err)
	}
	return string(bytes.ReplaceAll(text, []byte("\r"), nil))
}

// differences compares two texts, but for the last bits of a risk share, which is not an exact figure.
func differences(saved, got string) string {
	long := regexp.MustCompile(`(\.\d{13})\d+`)
	return cmp.Diff(long.ReplaceAllString(saved, "$1"), long.ReplaceAllString(got, "$1"))
}

// wantKeys checks that a run printed some keys of a JSON object just as they were saved.
func wantKeys(t *testing.T, got outcome, saved string, keys ...string) {
	t.Helper()
	var objects [2]map[string]json.RawMessage
	for i, text := range []string{saved, got.stdout} {
		if err := json.Unmarshal([]byte(text), &objects[i]); err != nil || got.status != 0 || got.stderr != "" {
			t.Fatalf("%v in %+v", err, got)
		}
	}
	for _, key := range keys {
		if diff := differences(string(objects[0][key]), string(objects[1][key])); diff != "" || objects[0][key] == nil {
			t.Errorf("%s (-saved +got):\n%s", key, diff)
		}
	}
}

func TestFilesOfTheReleaseGiveTheSameFigures(t *testing.T) {
	t.Chdir(released)
	figures := []string{"shares", "return", "variance", "invested", "costs", "cash", "positions"}
	key := regexp.MustCompile(`"\w+":`)
	for _, name := range []string{"gain", "safety"} {
		problem, saved := name+".json", savedFile(t, name+"-result.json")
		solved := intfolio(t.Context(), "solve", problem, "--method", "branch", "--format", "json")
		wantKeys(t, solved, saved, append(figures, "status", "method")...)
		for _, old := range key.FindAllString(saved, -1) {
			if !slices.Contains(key.FindAllString(solved.stdout, -1), old) {
				t.Errorf("%s: the key %s is gone", name, old)
			}
		}
		sheet := intfolio(t.Context(), "solve", problem, "--method", "branch", "--format", "csv")
		if diff := differences(savedFile(t, name+"-result.csv"), sheet.stdout); diff != "" {
			t.Errorf("%s (-saved +got):\n%s", name, diff)
		}
		for _, portfolio := range []string{name + "-result.json", name + "-result.csv"} {
			wantKeys(t, intfolio(t.Context(), "verify", problem, portfolio, "--format", "json"), saved, figures...)
		}
	}
}

func TestExportKeepsTheVariablesOfTheRelease(t *testing.T) {
	t.Chdir(released)
	variables := func(text string) []string {
		_, declared, _ := bytes.Cut([]byte(text), []byte("\nBounds\n"))
		return slices.Compact(slices.Sorted(slices.Values(regexp.MustCompile(`\b[a-z]\w+`).FindAllString(string(declared), -1))))
	}
	want, got := variables(savedFile(t, "gain.lp")), variables(intfolio(t.Context(), "export", "gain.json").stdout)
	if diff := cmp.Diff(want, got); diff != "" || len(want) < 30 {
		t.Errorf("%d variables (-saved +got):\n%s", len(want), diff)
	}
}

// wantVerified checks that verify accepts a line of arguments, and prints some text.
func wantVerified(t *testing.T, want, line string) {
	t.Helper()
	if got := intfolio(t.Context(), strings.Fields("verify --format json "+line)...); got.status != 0 || !strings.Contains(got.stdout, want) {
		t.Errorf("verify %s: got %+v", line, got)
	}
}

// Commit 35165f7 saved gain.proof by solve, and the lists of orders and the proofs in the folder orders by
// allocate. It had none of allocate's defaults, so its orders keep part of a holding with no target, and pay
// fees on small trades.
func TestOrdersAndProofsOfTheReleaseStillVerify(t *testing.T) {
	t.Chdir(released + "/orders")
	const account = "positions.csv --targets targets.csv"
	for name, flags := range map[string]string{
		"own-cash":   account,
		"fees":       "account.csv --cash 400 --fee 20 --no-sell",
		"withdrawal": account + " --cash -3000 --max-trades 3",
		"closes":     account + " --prices prices.csv --cash 500 --fee-rate 0.1%",
		"bonds":      "bond-positions.csv --targets bond-targets.csv",
		"tracking":   account + " --prices prices.csv --measure tracking",
	} {
		wantVerified(t, `"valid": true`, flags+" "+name+".csv")
		if name != "tracking" { // An estimate may differ between machines in its last digits, and so be another problem.
			wantVerified(t, `"status": "optimal"`, flags+" --proof "+name+".proof")
		}
	}
	wantVerified(t, `"valid": true`, account+" own-cash.json")
	wantVerified(t, `"status": "optimal"`, "../gain.json --proof ../gain.proof")
}

// Commit b0d29f3 read the factor tables, and saved the result and the proof beside them. It also saved
// sharpe.proof, which like that one is of version 2, and the orders and proofs named band and deposit.
func TestFactorTablesAndLaterProofsOfTheReleaseStillVerify(t *testing.T) {
	t.Chdir(released)
	solved := intfolio(t.Context(), "solve", "factors/problem.json", "--method", "branch", "--format", "json")
	wantKeys(t, solved, savedFile(t, "factors/result.json"), "status", "shares", "objective", "factors")
	wantVerified(t, `"valid": true`, "factors/problem.json factors/result.json")
	wantVerified(t, `"status": "optimal"`, "factors/problem.json --proof factors/utility.proof")
	wantVerified(t, `"status": "optimal"`, "gain.json --goal sharpe --proof sharpe.proof")

	t.Chdir("orders")
	const account = "positions.csv --targets targets.csv "
	for name, flags := range map[string]string{"band": "--band 5% ", "deposit": "--deposit 4000 --fee 5 "} {
		wantVerified(t, `"valid": true`, account+flags+name+".csv")
		wantVerified(t, `"status": "optimal"`, account+flags+"--proof "+name+".proof")
	}
	wantVerified(t, `"valid": true`, account+"--deposit 4000 --fee 5 deposit.json")
}
