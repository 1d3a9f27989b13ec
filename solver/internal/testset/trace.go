package testset

import (
	"errors"
	"fmt"
	"math/big"
	"slices"
	"strings"

	"github.com/intfolio/intfolio/solver/internal/model"
)

const (
	// mostListed is the largest test set that a trace writes out, and the number of nodes that it lists of a search.
	mostListed = 12
	// mostUnnamed is the largest problem whose points a trace writes as plain tuples.
	mostUnnamed = 6
)

func tuple[T int64 | string](entries []T) string {
	texts := make([]string, len(entries))
	for i, entry := range entries {
		texts[i] = fmt.Sprint(entry)
	}
	return "(" + strings.Join(texts, ", ") + ")"
}

func pick(entries []int64, indices []int) []int64 {
	picked := make([]int64, len(indices))
	for i, index := range indices {
		picked[i] = entries[index]
	}
	return picked
}

// DescribePoint writes the shares of every asset or, if there are many, of those held, by name.
func DescribePoint(m *model.Model, shares []float64, decimals int) string {
	var texts []string
	for i, count := range shares {
		if len(shares) <= mostUnnamed {
			texts = append(texts, fmt.Sprintf("%.*f", decimals, count))
		} else if count != 0 {
			texts = append(texts, fmt.Sprintf("%s: %.*f", m.Assets[i].Name, decimals, count))
		}
	}
	return tuple(texts)
}

// DescribeIncumbent writes the best portfolio of a record in the paper's terms.
func DescribeIncumbent(record *model.Record) string {
	best := record.Incumbent
	if best == nil {
		return "no p_e yet"
	}
	return fmt.Sprintf("p_e = %s, R_e = %.12g, r² = %.6g",
		DescribePoint(record.Model, model.Floats(record.Model.Shares(best.Lots)), 0), model.Float(best.Account.Return), model.Float(best.Account.Risk))
}

// describeBounds writes the bounds of the free assets. The box may have no upper ones.
func describeBounds(m *model.Model, free []int, box model.Box) string {
	text := fmt.Sprintf("bounds: %d of %d assets free, x = %s, b = %s", len(free), len(m.Assets), describeColumns(m, free), tuple(pick(box.Lower, free)))
	if box.Upper != nil {
		text += ", upper = " + tuple(pick(box.Upper, free))
	}
	return text
}

// describeColumns names some assets, and the size of their lots where that is not one share.
func describeColumns(m *model.Model, assets []int) string {
	names := make([]string, len(assets))
	for j, asset := range assets {
		names[j] = m.Assets[asset].Name
		if unit := model.Float(m.Assets[asset].Unit()); unit != 1 {
			names[j] += fmt.Sprintf(" in lots of %g", unit)
		}
	}
	return tuple(names)
}

// tracePolytope writes the rows of a fibre as they are searched.
func (e *Engine) tracePolytope(f *fibre) {
	e.Monitor.Trace(func() string {
		return fmt.Sprintf("polytope: %s, %s, for x = %s", f.describeRow(budgetRow), f.describeRow(returnRow), describeColumns(e.Record.Model, f.assets))
	})
	for i := firstCut; i < len(f.rows); i++ {
		e.traceCut(f, i)
	}
}

func (e *Engine) traceCut(f *fibre, row int) {
	e.Monitor.Trace(func() string { return fmt.Sprintf("cut %d: %s", row-firstCut+1, f.describeRow(row)) })
}

// describeRow writes a row as an inequality. Its side counts the columns that the region has fixed too.
func (f *fibre) describeRow(i int) string {
	side := dot(f.rows[i], pick(f.origin(), f.assets))
	text := fmt.Sprintf("%s·x ≤ %v", tuple(f.rows[i]), side.Add(side, big.NewInt(f.slacks[i])))
	if loosened := new(big.Int).Sub(f.sides[i], f.proved[i]); loosened.Sign() > 0 {
		text += fmt.Sprintf(" (loosened by %v, since it left no known point to reduce)", loosened)
	}
	return text
}

func (c *cutter) describeMaxRisk(farthest []float64, risk float64) string {
	if farthest == nil {
		return "r²max: no vertex was found"
	}
	entries := make([]string, len(farthest))
	for j, asset := range c.fibre.assets {
		entries[j] = fmt.Sprintf("%.4f", farthest[j]+float64(c.origin[asset]))
	}
	return fmt.Sprintf("r²max = %.6g, at p_max = %s", risk, tuple(entries))
}

func (t *testSet) describe() string {
	text := fmt.Sprintf("basis: %d vectors of %d rows and %d columns", len(t.vectors), len(t.matrix), len(t.matrix[0]))
	for i := 0; len(t.vectors) <= mostListed && i < len(t.vectors); i++ {
		text += ", " + tuple(t.vectors[i])
	}
	return text
}

// describe writes a point as the paper does: the lots themselves, and then any slacks that it has.
func (f *fibre) describe(point []int64) string {
	point = slices.Clone(point)
	for j, lots := range pick(f.origin(), f.assets) {
		point[j] += lots
	}
	return tuple(point)
}

func (e *Engine) traceReduction(f *fibre, initial []int64) {
	e.Monitor.Trace(func() string { return "p_bounds = " + f.describe(append(make([]int64, len(f.assets)), f.slacks...)) })
	if slices.Min(f.slacks) < 0 {
		e.Monitor.Trace(func() string {
			return "p_bounds has a negative slack, so the reduction starts from p_e: " + f.describe(f.start)
		})
	}
	e.Monitor.Trace(func() string { return "p_ini = " + f.describe(initial) })
}

// traceNode writes one of the first nodes of a search, and reports whether its children are to be listed too.
// As in the paper, Δ1 is a point's slack in the row of the return, and Δe is the incumbent's.
func (t *tree) traceNode(count int64, point []int64) bool {
	if count == mostListed+1 {
		t.Monitor.Trace(func() string { return "the later nodes are not listed" })
	}
	if count > mostListed {
		return false
	}
	t.Monitor.Trace(func() string {
		f := t.fibre
		text := fmt.Sprintf("node %d: p = %s", count, t.describePoint(point))
		if best := t.Record.Incumbent; best != nil {
			text += fmt.Sprintf(", Δe = %v", new(big.Int).Sub(f.sides[f.cost], dot(f.rows[f.cost], pick(best.Lots, f.assets))))
		}
		if point[t.set.loss] > t.mostSlack {
			text += ": " + t.describeFate(tooPoor)
		}
		return text
	})
	return len(t.set.vectors) <= mostListed
}

// traceChild writes what became of a point plus the vector with some index.
func (t *tree) traceChild(point []int64, vector int, fate fate) {
	t.Monitor.Trace(func() string {
		child := slices.Clone(point)
		for j, entry := range t.set.vectors[vector] {
			child[j] += entry
		}
		return fmt.Sprintf("  p + v%d = %s: %s", vector+1, t.describePoint(child), t.describeFate(fate))
	})
}

func (t *tree) describePoint(point []int64) string {
	return fmt.Sprintf("%s, Δ1 = %d", t.fibre.describe(point[:len(t.fibre.assets)]), point[t.set.loss])
}

func (t *tree) describeFate(fate fate) string {
	switch fate {
	case outside:
		return "pruned, since it is outside the polytope"
	case tooPoor:
		return "pruned, since it returns too little"
	case repeated:
		return "reached before"
	default:
		return "new node"
	}
}

func describeSearch(search *Search, err error) string {
	ending := "complete"
	switch {
	case search.Fictitious && !search.NodeLimit && (err == nil || errors.Is(err, ErrNodeLimit)):
		ending = "under fictitious bounds, which prove nothing"
	case err != nil:
		ending = "stopped: " + err.Error()
	}
	return fmt.Sprintf("tree search: %d nodes, %s; it reached %d points beside p_ini", search.Nodes, ending, search.Points)
}
