package columns

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/intfolio/intfolio/solver/input/internal/cell"
	"github.com/intfolio/intfolio/solver/input/internal/heading"
	"github.com/intfolio/intfolio/solver/input/internal/table"
)

// hasSections recognises a statement in which each row starts with its section and its role, as
// those of Interactive Brokers do.
func hasSections(t *table.Table) bool {
	has := func(role string) bool {
		return slices.ContainsFunc(t.Head, func(row table.Row) bool { return row.Cell(1) == role })
	}
	return has("Header") && has("Data")
}

// A Balance is a cell of such a statement that gives its closing cash.
type Balance struct {
	Row             table.Row
	Column          int
	Label, Currency string
	// The statement repeats its cash in several ways, of which only those of the lowest rank count.
	rank int
}

// gatherSections takes the rows of the sections that list positions, and the closing cash.
func (s *Sheet) gatherSections() error {
	var section, positions *Header
	var others []string
	var balances []Balance
	baseCurrency := ""
	s.Totals = map[int]bool{}
	err := s.Table.Each(0, func(row table.Row) error {
		name, role := row.Cell(0), row.Cell(1)
		if row.Width() <= 2 {
			return nil
		}
		row.Cells = append([]string{"", ""}, row.Cells[2:]...)
		switch {
		case role == "Header":
			section, positions = parseHeader(row, s.Options, false), nil
			if row.Best(heading.Tickers) >= 0 && row.Best(heading.Dates) < 0 && s.isContinuedBy(section) {
				s.Header, positions = cmp.Or(s.Header, section), section
			} else if !slices.Contains(others, name) {
				others = append(others, name)
			}
		case positions != nil:
			s.Totals[row.Line] = role != "Data"
			return s.keep(row, positions)
		case row.Cell(2) == "Base Currency" && cell.IsCurrency(row.Cell(3)):
			baseCurrency = cell.Currency(row.Cell(3))
		case section != nil:
			balances = append(balances, balanceIn(row, section)...)
		}
		return nil
	})
	if err == nil && s.Header == nil {
		err = fmt.Errorf("%v has no section of open positions, with a symbol and a quantity; it has %s", s.Table.Origin, cell.List(others))
	}
	for _, b := range balances {
		if !slices.ContainsFunc(balances, func(other Balance) bool { return other.rank < b.rank }) {
			b.Currency = cmp.Or(b.Currency, baseCurrency)
			s.Balances = append(s.Balances, b)
		}
	}
	if others != nil {
		s.Unused = []string{"the sections " + cell.ListHeadings(others)}
	}
	return err
}

// balanceIn returns the balance that a row of a summary gives, if any.
func balanceIn(row table.Row, section *Header) []Balance {
	b := Balance{Row: row, Column: slices.Index(section.Cells, "Total"), Label: row.Cell(2)}
	switch currency := row.Cell(section.Best(heading.Currencies)); {
	case b.Label == "Ending Cash" && !cell.IsCurrency(currency): // It has all the currencies, converted.
	case b.Label == "Cash":
		b.Column, b.rank = slices.Index(section.Cells, "Current Total"), 1
	case b.Label == "Ending Cash":
		b.Currency, b.rank = currency, 2
	default:
		return nil
	}
	return slices.DeleteFunc([]Balance{b}, func(b Balance) bool { return b.Column < 0 })
}
