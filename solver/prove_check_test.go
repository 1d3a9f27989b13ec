package solver_test

import (
	"context"
	"errors"
	"io"
	"math/big"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/intfolio/intfolio/solver"
	"github.com/intfolio/intfolio/solver/proof"
)

// verifyFault checks a proof of testdata/proofs against the problem of its name, or else example.json.
func verifyFault(ctx context.Context, t *testing.T, name string) (*proof.Claim, error) {
	t.Helper()
	path := filepath.Join("testdata", "proofs", name)
	file, err := os.Open(path + ".proof")
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = file.Close() }()
	if _, err := os.Stat(path + ".json"); err != nil {
		path = filepath.Join("testdata", "proofs", "example")
	}
	return solver.VerifyProof(ctx, loadFile(t, path+".json"), file, nil)
}

func TestProofsSayNoMoreThanTheyShow(t *testing.T) {
	t.Parallel()
	for name, want := range map[string]struct {
		statement string
		// settledAt is the least of the gaps below within which the portfolio is optimal.
		settledAt string
	}{
		"beaten":    {"no portfolio returns more than 100,000,000,000.00", "1e-10"},
		"weak":      {"no portfolio returns more than 1,000,000.00", "1"},
		"nothing":   {"nothing is known of other portfolios", "never"},
		"net-short": {"no portfolio returns more than 0.00; net short portfolios are ruled out by default, and a negative min_invested lifts that", "0"},
	} {
		claim, err := verifyFault(t.Context(), t, name)
		if err != nil {
			t.Fatalf("%s: %v", name, err)
		}
		if claim.String() != want.statement || claim.Vacuous() != (name == "nothing") {
			t.Errorf("%s: got %q, want %q", name, claim, want.statement)
		}
		settled := false
		for _, text := range []string{"0", "0.99e-10", "1e-10", "0.999", "1"} {
			gap, _ := new(big.Rat).SetString(text)
			settled = settled || text == want.settledAt
			if claim.Settles(gap) != settled {
				t.Errorf("%s: within a gap of %s, Settles is %v", name, text, !settled)
			}
		}
	}
}

func TestCostlyProofsAreRefused(t *testing.T) {
	t.Parallel()
	for name, want := range map[string]string{
		"slow-stages":     "more than the limit of 2000 stages",
		"slow-directions": "more than the limit of 20000 directions",
		"memory":          "more than the limit of 2000 stages",
	} {
		if _, err := verifyFault(t.Context(), t, name); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", name, err, want)
		}
	}
}

func TestVerifyProofRefusesWhatSolveRefuses(t *testing.T) {
	t.Parallel()
	_, err := verifyFault(t.Context(), t, "indefinite")
	if _, ok := errors.AsType[*solver.IndefiniteError](err); !ok {
		t.Errorf("got %v, want an IndefiniteError", err)
	}
	problem := loadFile(t, "testdata/proofs/indefinite.json")
	_, _, err = solver.VerifyAllocationProof(t.Context(), problem, strings.NewReader("intfolio proof 1\nclaim none\nleaf\n"), nil)
	if _, ok := errors.AsType[*solver.IndefiniteError](err); !ok {
		t.Errorf("for an allocation, got %v, want an IndefiniteError", err)
	}
}

// The certificate fails at the corner of the risk limit itself, but no portfolio has that net return.
func TestUIsTakenAtTheValuesOfTheRow(t *testing.T) {
	t.Parallel()
	if _, err := verifyFault(t.Context(), t, "utility-corner"); err != nil {
		t.Error(err)
	}
}

func TestAContextStopsVerifyProof(t *testing.T) {
	t.Parallel()
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := verifyFault(ctx, t, "weak"); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v, want the context's error", err)
	}
}

// A proof from a solve with some gap must be found optimal within that same gap, though it is right at it.
func TestSolveAndVerifyAgreeOnTheGap(t *testing.T) {
	t.Parallel()
	for _, goal := range []solver.Goal{solver.GoalReturn, solver.GoalRisk, solver.GoalSharpe} {
		for _, gap := range []float64{1e-4, 0.03} {
			problem := load(t, "eurostoxx-0.0015")
			problem.Goal = goal
			result := solve(t, problem, solver.Settings{Method: solver.Branch, Gap: gap, Proof: true})
			var file strings.Builder
			_, _ = result.Proof.WriteTo(&file)
			// The file cannot seek, as if it came through a pipe.
			claim, _, err := solver.VerifyAllocationProof(t.Context(), problem, struct{ io.Reader }{strings.NewReader(file.String())}, nil)
			if err != nil {
				t.Fatal(err)
			}
			if !claim.Settles(new(big.Rat).SetFloat64(gap)) || result.Gap > 0 && claim.Settles(new(big.Rat).SetFloat64(0.999*result.Gap)) {
				t.Errorf("%s, gap %g: the solve reached %g, and the claim is %q with %v", goal, gap, result.Gap, claim, claim.Objective)
			}
		}
	}
}

// These proofs hold for the covariance that their correlations give once they are rounded, and have a diagonal of 1.
func TestProofsOfCorrelationTables(t *testing.T) {
	t.Parallel()
	for name, want := range map[string]string{
		"correlation":   "no portfolio has a risk below 0.0222575849222",
		"corr-diagonal": "no portfolio obeys every rule",
	} {
		if claim, err := verifyFault(t.Context(), t, name); err != nil || !strings.HasPrefix(claim.String(), want) {
			t.Errorf("%s: got %v, %v, want %q", name, claim, err, want)
		}
	}
}

func TestTheCheckerIsGivenUtilityAndFactors(t *testing.T) {
	t.Parallel()
	d := solver.MustDecimal
	// At (2, 1) the exposures are 0.8 and 0.4, so the risk is 0.0256 + 0.0064 + 0.0032 of theirs, and 0.0036 specific.
	for noReturns, want := range map[bool]string{false: "0.0412", true: "-0.0488"} {
		problem := &solver.Problem{
			Budget: d("200"), RiskAversion: new(d("2")), NoReturns: noReturns, Terms: solver.Terms{Fee: new(d("1"))},
			Assets: []solver.Asset{
				{Name: "A", Price: d("60"), Return: d("4"), SpecificVolatility: d("0.1")},
				{Name: "B", Price: d("40"), Return: d("10")},
			},
			Exposures:        [][]solver.Decimal{{d("1"), d("0")}, {d("1"), d("2")}},
			FactorCovariance: [][]solver.Decimal{{d("0.04"), d("0.01")}, {d("0.01"), d("0.02")}},
		}
		claim, err := solver.VerifyProof(t.Context(), problem, strings.NewReader("intfolio proof 2\nshares 2 1\nclaim none\nleaf\n"), nil)
		if err != nil {
			t.Fatal(err)
		}
		if claim.Objective.Cmp(d(want).Rat()) != 0 {
			t.Errorf("the utility is %s, want %s", claim.Objective.FloatString(6), want)
		}
	}
}
