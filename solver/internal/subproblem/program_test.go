package subproblem_test

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/intfolio/intfolio/solver/internal/domain"
	"github.com/intfolio/intfolio/solver/internal/model"
	"github.com/intfolio/intfolio/solver/internal/model/modeltest"
	"github.com/intfolio/intfolio/solver/internal/subproblem"
)

func TestAProgramAgreesWithTheExactCheck(t *testing.T) {
	t.Parallel()
	for c := range modeltest.Cases(t, 200) {
		m, portfolio := c.Model, c.All[len(c.All)/2]
		box := m.Box()
		box.Lower[0], box.Upper[0] = portfolio.Lots[0], portfolio.Lots[0]
		d := domain.New(m, box)
		p := subproblem.New(d, []float64{0, 2.4, 1})

		x, product := make([]float64, len(p.Columns)), make([]float64, len(p.Columns))
		risk, budget := p.Origin.Risk, p.Rows[p.RowOf[model.BudgetRow]]
		spent := budget.Fixed
		for v, column := range p.Columns {
			lots := portfolio.Lots[d.Assets[v]]
			x[v] = column.At(lots)
			features := column.Lot.At(column.Lot.PieceAt(lots), float64(lots))
			risk, spent = risk+2*column.Gradient*x[v], spent+budget.PerWeight[v]*x[v]+floats.Dot(budget.Factors[:], features[:])
		}
		p.Q.Times(product, x)
		account := portfolio.Account
		if got, want := risk+floats.Dot(x, product), model.Float(account.Risk); math.Abs(got-want) > 1e-13 {
			t.Errorf("seed %d: a risk of %v, want %v", c.Seed, got, want)
		}
		if want := (model.Float(account.Invested) + model.Float(account.Costs)) / model.Float(m.Budget); math.Abs(spent-want) > 1e-13 {
			t.Errorf("seed %d: %v of the budget is spent, want %v", c.Seed, spent, want)
		}
	}
}
