package testset

import (
	"errors"
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/intfolio/intfolio/solver/internal/model"
	"github.com/intfolio/intfolio/solver/internal/relax"
)

// The rows here have nothing to do with prices or returns, which is rounding at its worst.
func TestAnyRowsLeadToTheOptimum(t *testing.T) {
	t.Parallel()
	const problems = 60
	var nodes int64
	for seed := range uint64(problems) {
		random := rand.New(rand.NewPCG(seed, 9))
		m := stocks(t, seed, 3, 700, []model.Goal{model.GreatestReturn, model.LeastRisk, model.GreatestSharpe}[seed%3])
		e, _ := newEngine(t, m)
		region := relax.New(t.Context(), m, m.Box(), m.Limits())
		p := &polytope{assets: region.Domain.Assets, rows: make([][]int64, 2+seed%2), cost: random.IntN(2)}
		for range p.assets {
			p.rows[budgetRow] = append(p.rows[budgetRow], 5+random.Int64N(15))
			for i := returnRow; i < len(p.rows); i++ {
				p.rows[i] = append(p.rows[i], random.Int64N(20)-6)
			}
		}
		set, err := e.testSet(t.Context(), e.Program, p)
		if err != nil {
			t.Fatal(err)
		}
		f, search := p.over(region), Search{}
		possible, err := f.enclose(t.Context())
		if possible && err == nil {
			err = e.treeSearch(t.Context(), f, set, math.MaxInt64, &search)
		}
		if err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
		wantScore(t, fmt.Sprint("seed ", seed, ", rows ", p.rows), e.Record.Incumbent, enumerate(m))
		nodes += search.Nodes
	}
	if nodes < 100*problems {
		t.Errorf("the searches took only %d nodes", nodes)
	}
}

func TestReduceAndConfirm(t *testing.T) {
	p := &polytope{assets: []int{0, 1}, rows: [][]int64{{6075, 3105}, {12500, 10000}}, cost: returnRow}
	matrix, _ := p.matrix()
	published := [][]int64{{-4, 5, 8775, 0}, {-1, 1, 2970, 2500}, {0, -1, 3105, 10000}, {1, -2, 135, 7500}, {2, -3, -2835, 5000}, {3, -4, -5805, 2500}}
	bounds := []int64{0, 0, 3832470, 487215}
	for lacking, want := range map[int]error{0: nil, 3: ErrBadBasis} {
		set := newTestSet(slices.Clone(published[lacking:]), matrix, p.loss())
		start, err := set.reduce(t.Context(), bounds)
		if err != nil {
			t.Fatal(err)
		}
		// The paper's p_ini is (791, 192), from bounds of (753, 191).
		if diff := cmp.Diff([]int64{38, 1, 3598515, 2215}, start); diff != "" && want == nil {
			t.Errorf("p_ini (-want +got):\n%s", diff)
		}
		if err := set.confirm(t.Context(), bounds, start); !errors.Is(err, want) {
			t.Errorf("lacking %d vectors: %v, want %v", lacking, err, want)
		}
	}
}

func TestCutIsLoosenedOnlyIfNoKnownPointIsLeft(t *testing.T) {
	m := stocks(t, 1, 2, 700, model.GreatestReturn)
	p := &polytope{assets: []int{0, 1}, rows: [][]int64{{1, 1}, {2, 1}, {3, -1}}, cost: returnRow}
	const loosened = "(3, -1)·x ≤ 12 (loosened by 7, since it left no known point to reduce)"
	for _, test := range []struct {
		incumbent, start []int64
		cut              string
	}{
		{[]int64{4, 8}, []int64{0, 8, 8, 14, 1}, "(3, -1)·x ≤ 5"},
		{[]int64{4, 1}, []int64{0, 0, 16, 22, 0}, loosened},
		{[]int64{3, 8}, []int64{0, 0, 16, 22, 0}, loosened},
		{nil, []int64{0, 0, 16, 22, 0}, loosened},
	} {
		f := p.over(relax.New(t.Context(), m, m.Box(), m.Limits()))
		f.lower, f.incumbent, f.proved = []int64{4, 0}, test.incumbent, []*big.Int{big.NewInt(20), big.NewInt(30), big.NewInt(5)}
		if err := f.findStart(); err != nil || !slices.Equal(f.start, test.start) || f.describeRow(firstCut) != test.cut {
			t.Errorf("p_e %v: starts from %v with the cut %q and error %v", test.incumbent, f.start, f.describeRow(firstCut), err)
		}
	}
}

func TestNodesComeOnceAndByLoss(t *testing.T) {
	nodes := newNodeList(2, 1, false)
	var added []bool
	for _, point := range [][]int64{{1, 5}, {2, 3}, {1, 5}, {3, 5}, {0, 0}} {
		added = append(added, nodes.add(point))
	}
	var order [][]int64
	for nodes.Len() > 0 {
		order = append(order, nodes.next())
	}
	if !slices.Equal(added, []bool{true, true, false, true, true}) || nodes.add([]int64{2, 3}) ||
		!cmp.Equal(order, [][]int64{{0, 0}, {2, 3}, {1, 5}, {3, 5}}) {
		t.Errorf("added %v, and then gave %v", added, order)
	}
}
