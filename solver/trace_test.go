package solver

import (
	"math/rand/v2"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
)

var (
	inequalityText = regexp.MustCompile(`\(([-\d, ]+)\)·x ≤ (-?\d+)`)
	pointText      = regexp.MustCompile(`^(p_ini|improvement: p_e) = \(([-\d, ]+)\)`)
)

func integers(t *testing.T, list string) (all []int64) {
	for text := range strings.SplitSeq(list, ", ") {
		n, err := strconv.ParseInt(text, 10, 64)
		if err != nil {
			t.Fatal(err)
		}
		all = append(all, n)
	}
	return all
}

// An auditor reads a trace as a researcher would, and holds each point to the polytope that was printed last.
type auditor struct {
	t       *testing.T
	label   string
	problem *Problem
	// columns has the asset of each entry of x, and each of the inequalities has its side last.
	columns      []int
	inequalities [][]int64
	// searching is set between a p_ini and the end of its search.
	searching bool
	checks    int
}

func (a *auditor) read(line string) {
	if _, names, isNew := strings.Cut(line, ", for x = ("); isNew {
		a.columns, a.inequalities, a.searching = nil, nil, false
		for column := range strings.SplitSeq(strings.TrimSuffix(names, ")"), ", ") {
			name, _, _ := strings.Cut(column, " ")
			a.columns = append(a.columns, slices.IndexFunc(a.problem.Assets, func(asset Asset) bool { return asset.Name == name }))
		}
	}
	for _, match := range inequalityText.FindAllStringSubmatch(line, -1) {
		a.inequalities = append(a.inequalities, integers(a.t, match[1]+", "+match[2]))
	}
	switch match := pointText.FindStringSubmatch(line); {
	case strings.HasPrefix(line, "tree search"):
		a.searching = false
	case match == nil:
	case match[1] == "p_ini":
		a.searching = true
		a.check(line, integers(a.t, match[2]))
	case a.searching:
		var lots []int64
		for _, i := range a.columns {
			lots = append(lots, integers(a.t, match[2])[i]/a.problem.lotOf(&a.problem.Assets[i]))
		}
		a.check(line, lots)
	}
}

// check takes the lots of the columns, and after them any slacks that were printed.
func (a *auditor) check(line string, point []int64) {
	n := len(a.columns)
	for i, row := range a.inequalities {
		slack := row[n]
		for j := range n {
			slack -= row[j] * point[j]
		}
		if slack < 0 || len(point) > n && point[n+i] != slack {
			a.t.Errorf("%s: %q leaves a slack of %d in %v", a.label, line, slack, row)
		}
		a.checks++
	}
}

// hedgedProblem draws three assets, of which the last hedges the others. Its cuts then have negative coefficients.
func hedgedProblem(seed uint64) *Problem {
	d := die{rand.New(rand.NewPCG(seed, 22))}
	p := &Problem{Budget: decimalOf(d.between(300, 900)), Risk: fraction(d.between(5, 60), 1e4)}
	loadings := [][]int64{{d.between(15, 30)}, {d.between(10, 20)}, {-d.between(10, 30)}}
	covariance := timesTransposed(loadings, loadings)
	for i := range loadings {
		covariance[i][i] += d.between(10, 100)
		p.Assets = append(p.Assets, Asset{
			Name: "A" + strconv.Itoa(i), Price: decimalOf(d.between(5, 20)), Return: decimalOf(d.between(1, 12-4*int64(i))), Terms: Terms{Lot: d.one(1, 1, 2)},
		})
	}
	p.Covariance = fractions(covariance, 1e4)
	if d.sometimes() {
		p.Risk, p.TargetReturn = nil, new(decimalOf(d.between(40, 120)))
	}
	return p
}

func TestEachInequalityOfATraceHoldsAtItsPoints(t *testing.T) {
	t.Parallel()
	var checks, fromIncumbent int
	for seed := range seeds(160) {
		a := &auditor{t: t, label: "seed " + strconv.FormatUint(seed, 10), problem: hedgedProblem(seed)}
		settings := Settings{
			Method: Paper, StartRounded: seed%2 == 0, NoFixing: seed%5 == 0,
			MaxCuts: new(2), CutTolerance: new(0.0), CutDigits: 1, MaxNodes: []int64{2, 1000, 1000}[seed%3],
		}
		settings.Trace = func(line string) {
			a.read(line)
			fromIncumbent += strings.Count(line, "the reduction starts from p_e")
		}
		got, want := mustSolve(t, a.problem, settings), mustSolve(t, a.problem, Settings{Method: Branch})
		if got.Status == Optimal && got.Portfolio.Objective != want.Portfolio.Objective {
			t.Errorf("seed %d: the optimum is %v, but branch and bound finds %v", seed, got.Portfolio.Objective, want.Portfolio.Objective)
		}
		checks += a.checks
	}
	if !testing.Short() && (checks < 500 || fromIncumbent == 0) {
		t.Errorf("only %d checks, with %d reductions from p_e", checks, fromIncumbent)
	}
}
