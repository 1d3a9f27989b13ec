package lp

import (
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/intfolio/intfolio/solver/internal/model"
)

// ErrRiskless means that a portfolio with no risk cannot be ruled out. Its Sharpe ratio counts as
// zero, whereas a program can only make it unbounded.
var ErrRiskless = errors.New("a portfolio may have no risk")

// maximiseRatio states the Sharpe ratio as the greatest number with ratio·deviation ≤ excess return,
// where Σ y² ≤ deviation². That one product is the only part of any program that is not convex:
// the usual change of variables that would remove it does not keep shares whole.
func (b *builder) maximiseRatio(squares []quadratic, power int, leastRisk float64) error {
	floor, err := riskFloor(b.model, leastRisk)
	if err != nil {
		return err
	}
	m, scale := b.model, math.Sqrt(math.Pow10(power))
	ratio := b.declare("sharpe", continuous, 0, m.MostGain()/math.Sqrt(floor))
	deviation := b.declare("deviation", continuous, scale*math.Sqrt(floor), scale*math.Sqrt(max(floor, m.MostRisk)))
	excess := b.declare("gain", continuous, 0, scale*m.MostGain())
	b.constrain("gain_sum", append(b.sum(model.ReturnRow), term{-b.money(m.Budget) / scale, excess}), ">=", 0)
	b.rows = append(b.rows,
		row{name: "deviation_sum", quadratics: append(slices.Clone(squares), quadratic{deviation, deviation, true}), sense: "<="},
		row{name: "ratio", terms: []term{{-1, excess}}, quadratics: []quadratic{{first: ratio, second: deviation}}, sense: "<="})
	b.objective = []term{{1, ratio}}
	b.remark("The objective is the Sharpe ratio times 1e0")
	b.remark("The row ratio is not convex, so the solver must accept a product of two variables.")
	b.remark("There is no solution if every portfolio returns less than cash.")
	return nil
}

// riskFloor returns a positive number below the risk of every portfolio that gains on cash.
func riskFloor(m *model.Model, leastRisk float64) (float64, error) {
	noise := mostNoise * slices.Max(m.Form.Scale)
	if leastRisk > noise {
		return leastRisk / 2, nil
	}
	// The risk is at least the smallest eigenvalue times the squared distance from the centre.
	smallest, err := leastEigenvalue(m.Form)
	if err != nil {
		return 0, err
	}
	lots := nearestLots(m)
	distance := floats.Norm(m.Offsets(lots), 2)
	if distance == 0 {
		if centre := m.CheckLots(lots); len(centre.Violations) == 0 && centre.Return.Cmp(m.Interest()) > 0 {
			return 0, ErrRiskless
		}
		distance = math.Inf(1)
		for _, lot := range m.Lots {
			distance = min(distance, lot.Weight)
		}
	}
	if smallest <= noise {
		return 0, ErrRiskless
	}
	return smallest * distance * distance / 2, nil
}

// leastEigenvalue returns the smallest eigenvalue of a form. For a factor model of many assets it returns
// the least specific variance, which is no greater.
func leastEigenvalue(form *model.Form) (float64, error) {
	if form.Factors != nil && form.Size > model.FewAssets {
		return slices.Min(form.Factors.Specific), nil
	}
	matrix := mat.NewSymDense(form.Size, form.Entries())
	var eigen mat.EigenSym
	if !eigen.Factorize(matrix, false) {
		return 0, errEigenvalues
	}
	return eigen.Values(nil)[0], nil
}
