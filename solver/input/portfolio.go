package input

import (
	"context"
	"errors"
	"fmt"
	"math/big"
	"slices"

	"github.com/intfolio/intfolio/solver"
	"github.com/intfolio/intfolio/solver/input/internal/cell"
	"github.com/intfolio/intfolio/solver/input/internal/columns"
	"github.com/intfolio/intfolio/solver/input/internal/jsonfile"
	"github.com/intfolio/intfolio/solver/input/internal/rows"
	"github.com/intfolio/intfolio/solver/input/internal/table"
)

// ReadPortfolio reads holdings, name → shares, for solver.Verify: a JSON result with its
// "shares" object, or a table with the columns name and shares. A name that was guarded against
// spreadsheet formulas with a leading apostrophe ('=x, '+x, '-x, '@x) is read without it.
func ReadPortfolio(ctx context.Context, path string, format Format) (map[string]solver.Decimal, error) {
	return readPortfolio(ctx, path, format, nil, nil)
}

// ReadPortfolio is like the function of that name, but also takes a list of orders: a table with the
// columns action (buy or sell), name and quantity. It returns what the problem holds after them.
func (l *Loaded) ReadPortfolio(ctx context.Context, path string, format Format) (map[string]solver.Decimal, error) {
	held := holdings{}
	for _, asset := range l.Problem.Assets {
		held[asset.Name] = asset.Held
	}
	var choices map[string]*table.Choice
	if text := l.columns[sharesKey]; text != "" {
		choices = map[string]*table.Choice{"held": {Text: text}, "name": {Text: l.columns["name"]}}
	}
	shares, err := readPortfolio(ctx, path, format, held, choices)
	for _, cash := range l.Cash { // A money market fund is cash, whether or not it is sold.
		if !slices.Contains(namesOf(l.Problem), cash.Label) {
			delete(shares, cash.Label)
		}
	}
	return shares, err
}

// readPortfolio applies a list of orders to held, and refuses one if that is nil.
func readPortfolio(ctx context.Context, path string, format Format, held holdings, choices map[string]*table.Choice) (holdings, error) {
	files, err := newOpener(Source{Format: format})
	if err != nil {
		return nil, err
	}
	f, err := files.open(ctx, path)
	if err != nil {
		return nil, err
	}
	if isJSON(f) {
		return jsonfile.Read(ctx, f, readResult)
	}
	t, err := table.Open(ctx, f, "portfolio", files.options)
	if err != nil {
		return nil, err
	}
	return readHoldings(t, held, choices)
}

// holdings maps names to shares.
type holdings map[string]solver.Decimal

func (h holdings) add(name string, shares solver.Decimal, percent bool) error {
	switch _, repeated := h[name]; {
	case name == "":
		return errors.New("the name is missing")
	case repeated:
		return fmt.Errorf("the name %.50q is a duplicate", name)
	case percent:
		return fmt.Errorf("the holding of %.50q is a percentage, but it must be a number of shares", name)
	case len(h) == solver.AssetLimit:
		return fmt.Errorf("there are more assets than the limit of %d", solver.AssetLimit)
	}
	h[name] = shares
	return nil
}

// trade carries out an order.
func (h holdings) trade(action, name string, quantity solver.Decimal, percent bool) (err error) {
	sign, ok := map[string]int64{"buy": 1, "sell": -1}[cell.Fold(action)]
	switch {
	case !ok:
		return fmt.Errorf("the action for %.50q is %.50q; it must be buy or sell", name, action)
	case percent || quantity.Sign() < 0:
		return fmt.Errorf("the quantity of %.50q is not a number of shares", name)
	}
	h[name], err = cell.Exactly(new(big.Rat).Add(h[name].Rat(), new(big.Rat).Mul(quantity.Rat(), big.NewRat(sign, 1))))
	return err
}

func readResult(r *jsonfile.Reader) (h holdings) {
	r.Object("a result", func(key string, _ jsonfile.Offset) {
		switch {
		case key == "status" && r.Peek() == jsonfile.String:
			if status := solver.Status(r.Text(key)); status == solver.Infeasible || status == solver.Unknown {
				r.Fail(fmt.Errorf("%s has no portfolio: its status is %q", r.Path, status))
			}
		case key != "shares" || r.Peek() == jsonfile.Null:
			r.Skip()
		default:
			h = holdings{}
			r.Object("shares", func(name string, at jsonfile.Offset) {
				shares, percent := r.Number(func() string { return fmt.Sprintf("the shares of %.50q", name) })
				if err := h.add(cell.Name(name), shares, percent); err != nil {
					r.FailAt(at, "%w", err)
				}
			})
		}
	})
	if h == nil {
		r.Fail(fmt.Errorf(`%s has no "shares"; a portfolio is written {"shares": {"NAME": 10}}`, r.Path))
	}
	return h
}

// readHoldings reads a table of shares, or applies one of orders to what is held.
func readHoldings(t *table.Table, held holdings, choices map[string]*table.Choice) (holdings, error) {
	header, column, action, err := columns.Portfolio(t, choices)
	switch {
	case err != nil:
		return nil, err
	case action < 0:
		held = holdings{}
	case held == nil:
		return nil, fmt.Errorf("%v is a list of orders, which makes a portfolio only with what a problem holds", t.Origin)
	}
	err = t.Each(header.Line+1, func(row table.Row) error {
		name, text := cell.Label(row.Cell(max(header.Of("name"), 0))), row.Cell(column)
		isTotal := rows.IsTotal(row.Cell(action)) || rows.IsTotal(name) && (text == "" || action >= 0 && row.Cell(action) == "")
		if err := t.CheckWidth(row, header.Width()); err != nil || isTotal {
			return err
		}
		shares, percent, err := t.Number(row.Line, text)
		switch {
		case err != nil && name != "":
			return fmt.Errorf("%s: the shares of %.50q: %w", t.At(row.Line, column), name, err)
		case action < 0:
			err = held.add(name, shares, percent)
		default:
			err = held.trade(row.Cell(action), name, shares, percent)
		}
		if err != nil {
			return fmt.Errorf("%s: %w", t.At(row.Line, action), err)
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	return held, nil
}
