package fourti2

import (
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"regexp"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"
)

// The examples of Castro, Gago, Hartillo, Puerto and Ucha, "An algebraic approach to Integer
// Portfolio problems". The rows are the budget, the return and the cuts, each with a slack.
var (
	twoAssets = Project{
		Matrix: [][]int64{{6075, 3105, 1, 0}, {12500, 10000, 0, 1}},
		Cost:   [][]int64{{-12500, -10000, 0, 0}},
	}
	twoAssetsBasis = [][]int64{
		{-4, 5, 8775, 0}, {-1, 1, 2970, 2500}, {0, -1, 3105, 10000},
		{1, -2, 135, 7500}, {2, -3, -2835, 5000}, {3, -4, -5805, 2500},
	}
	withCuts = Project{
		Matrix: [][]int64{{6075, 3105, 1, 0, 0, 0}, {12500, 10000, 0, 1, 0, 0}, {545, 455, 0, 0, 1, 0}, {567, 433, 0, 0, 0, 1}},
		Cost:   [][]int64{{-12500, -10000, 0, 0, 0, 0}},
	}
	withCutsBasis = [][]int64{
		{-4, 5, 8775, 0, -95, 103}, {-1, 1, 2970, 2500, 90, 134}, {0, -1, 3105, 10000, 455, 433},
		{1, -2, 135, 7500, 365, 299}, {2, -3, -2835, 5000, 275, 165}, {3, -4, -5805, 2500, 185, 31},
		{7, -9, -14580, 2500, 280, -72},
	}
	futures = Project{
		Matrix: [][]int64{{3522, 3676, 400000, 1, 0}, {364, 364, 1000000, 0, 1}},
		Cost:   [][]int64{{-364, -364, -1000000, 0, 0}},
	}
)

func installed(t testing.TB) *Program {
	t.Helper()
	program, err := Find("")
	if err != nil {
		t.Fatal(err)
	}
	return program
}

func groebner(t testing.TB, program *Program, project Project) [][]int64 {
	t.Helper()
	basis, err := program.Groebner(t.Context(), project)
	if err != nil {
		t.Error(err)
	}
	slices.SortFunc(basis, slices.Compare)
	return basis
}

func wantBasis(t *testing.T, program *Program, project Project, want [][]int64) {
	t.Helper()
	if diff := cmp.Diff(want, groebner(t, program, project)); diff != "" {
		t.Errorf("basis (-want +got):\n%s", diff)
	}
}

func TestPublishedBases(t *testing.T) {
	program := installed(t)
	for _, program.Precision = range []Precision{Arbitrary, Bits64} {
		wantBasis(t, program, twoAssets, twoAssetsBasis)
		wantBasis(t, program, withCuts, withCutsBasis)
		if size := len(groebner(t, program, futures)); size != 2663 {
			t.Errorf("the futures basis has %d vectors, want 2663", size)
		}
	}
}

func TestFreeSlacksSwitchCutsOff(t *testing.T) {
	project := withCuts
	project.NonNegative = []bool{true, true, true, true, true, true}
	wantBasis(t, installed(t), project, withCutsBasis)
	project.NonNegative[4], project.NonNegative[5] = false, false
	wantBasis(t, installed(t), project, withCutsBasis[:len(twoAssetsBasis)])
}

func TestLaterCostsBreakTies(t *testing.T) {
	for _, sign := range []int64{1, -1} {
		project := Project{Matrix: [][]int64{{1, 1}}, Cost: [][]int64{{3, 3}, {sign, 0}}}
		wantBasis(t, installed(t), project, [][]int64{{sign, -sign}})
	}
}

func TestTrivialKernelAndNoCost(t *testing.T) {
	wantBasis(t, installed(t), Project{Matrix: [][]int64{{1, 0}, {0, 1}}}, nil)
	wantBasis(t, installed(t), Project{Matrix: [][]int64{{1, 2}, {2, 4}}}, [][]int64{{-2, 1}})
}

func TestRemainingTiesGoToTheFirstVariable(t *testing.T) {
	wantBasis(t, installed(t), Project{Matrix: [][]int64{{1, 2}}}, [][]int64{{-2, 1}})
	wantBasis(t, installed(t), Project{Matrix: [][]int64{{2, 1}}}, [][]int64{{-1, 2}})
	wantBasis(t, installed(t), Project{Matrix: [][]int64{{1, 1, 1}}}, [][]int64{{-1, 0, 1}, {-1, 1, 0}})
}

func TestLattice(t *testing.T) {
	project := twoAssets
	project.Lattice = [][]int64{{1, 0, -6075, -12500}, {0, 1, -3105, -10000}}
	wantBasis(t, installed(t), project, twoAssetsBasis)
	project.Matrix = nil
	wantBasis(t, installed(t), project, twoAssetsBasis)

	// No matrix has this kernel: it holds (2, -2) but not (1, -1).
	even := Project{Lattice: [][]int64{{4, -4}, {6, -6}}}
	wantBasis(t, installed(t), even, [][]int64{{-2, 2}})
	wantError(t, even.check(Matrix{2, [][]int64{{-1, 1}}}), "not in the lattice")
	wantError(t, even.check(Matrix{2, [][]int64{{-4, 4}}}), "do not span the lattice")
}

func TestMaxVectors(t *testing.T) {
	program := installed(t)
	program.MaxVectors = 100
	wantBasis(t, program, withCuts, withCutsBasis)
	_, err := program.Groebner(t.Context(), futures)
	wantWrapped(t, err, ErrTooLarge)
}

func TestSizeIsReadAcrossWrites(t *testing.T) {
	const report = "\rSize:    101, Index:   9000"
	for cut := range len(report) {
		for most, want := range map[int]bool{100: true, 101: false} {
			stopped := false
			watch := sizeWatch{most: most, stop: func() { stopped = true }}
			fmt.Fprint(&watch, report[:cut])
			fmt.Fprint(&watch, report[cut:])
			if stopped != want {
				t.Errorf("cut at %d, with a limit of %d: stopped is %v", cut, most, stopped)
			}
		}
	}
}

func TestEntriesPast64Bits(t *testing.T) {
	const huge = 1 << 40
	_, err := installed(t).Groebner(t.Context(), Project{Matrix: [][]int64{{huge, -1, 0}, {0, huge, -1}}})
	wantWrapped(t, err, ErrOverflow)
}

func TestFailureQuotes4ti2(t *testing.T) {
	unbounded := Project{Matrix: [][]int64{{1, -1}}, Cost: [][]int64{{-1, 0}}}
	_, err := installed(t).Groebner(t.Context(), unbounded)
	wantError(t, err, "exit status 1", "not bounded")
}

func TestBadProjects(t *testing.T) {
	row := [][]int64{{1, 2}}
	for phrase, project := range map[string]Project{
		"the matrix is empty":              {},
		"the matrix: row 2 has 1 entries":  {Matrix: [][]int64{{1, 2}, {3}}},
		"the cost: row 1 has 3 entries":    {Matrix: row, Cost: [][]int64{{1, 2, 3}}},
		"1 signs for 2 columns":            {Matrix: row, NonNegative: []bool{true}},
		"the fibre has 0 entries":          {Matrix: row, Fibre: []int64{}},
		"entry 2 of the fibre is -1":       {Matrix: row, Fibre: []int64{5, -1}},
		"the lattice: row 1 has 1 entries": {Matrix: row, Lattice: [][]int64{{1}}},
		"lattice is not in the kernel":     {Matrix: row, Lattice: [][]int64{{1, 1}}},
		"the weights: row 1 has 1 entries": {Matrix: row, Weights: [][]int64{{1}}, MaxWeights: []int64{1}},
		"0 maxima for 1 weights":           {Matrix: row, Weights: row},
		"entry 1 of weight 1 is -1":        {Matrix: row, Weights: [][]int64{{-1, -2}}, MaxWeights: []int64{1}},
		"zero for a free variable":         {Matrix: row, NonNegative: []bool{true, false}, Weights: row, MaxWeights: []int64{1}},
		"weight 1 is not orthogonal":       {Matrix: row, Weights: [][]int64{{1, 1}}, MaxWeights: []int64{1}},
		"weight 2 is not orthogonal":       {Lattice: [][]int64{{2, -1}}, Weights: [][]int64{{1, 2}, {1, 1}}, MaxWeights: []int64{1, 1}},
	} {
		_, err := installed(t).Groebner(t.Context(), project)
		wantError(t, err, phrase)
	}
}

func TestVersion(t *testing.T) {
	version, err := installed(t).Version(t.Context())
	if err != nil || !regexp.MustCompile(`^\d+\.\d+`).MatchString(version) {
		t.Errorf("Version() = %q, %v", version, err)
	}
}

func TestDotIsExact(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	values := []int64{0, 1, -1, 1 << 32, -1 << 32, math.MaxInt64, math.MinInt64, math.MinInt64 + 1}
	for range 20000 {
		a, b, sum := make([]int64, 12), make([]int64, 12), new(big.Int)
		for j := range random.IntN(len(a) + 1) {
			a[j], b[j] = values[random.IntN(len(values))], values[random.IntN(len(values))]
			sum.Add(sum, new(big.Int).Mul(big.NewInt(a[j]), big.NewInt(b[j])))
		}
		if got := dot(a, b); got.Cmp(sum) != 0 {
			t.Fatalf("dot(%v, %v) = %d, but the sum is %v", a, b, got, sum)
		}
	}
}

func BenchmarkGroebnerCall(b *testing.B) {
	program := installed(b)
	program.MemoryLimit = 1 << 30
	for b.Loop() {
		groebner(b, program, twoAssets)
	}
}
