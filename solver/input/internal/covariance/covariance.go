// Package covariance reads a covariance, a correlation matrix or the tables of a factor model, from a table or from a problem file.
package covariance

import (
	"fmt"
	"math"
	"slices"

	"github.com/intfolio/intfolio/solver"
	"github.com/intfolio/intfolio/solver/input/internal/agree"
	"github.com/intfolio/intfolio/solver/input/internal/assets"
	"github.com/intfolio/intfolio/solver/input/internal/cell"
	"github.com/intfolio/intfolio/solver/input/internal/jsonfile"
)

// A Matrix has a row for each asset or, if it is the covariance of some factors, for each of those.
type Matrix struct {
	Rows [][]solver.Decimal
	// Place names where a cell is, or its row if the column is negative.
	Place func(row, column int) string
	assets.Journal
}

// ReadInline reads a JSON list of rows, which may be those of the lower triangle.
// It leaves their number and length for the problem's validation.
func ReadInline(r *jsonfile.Reader, noun string) *Matrix {
	m := ReadRows(r, noun)
	for i, row := range m.Rows {
		if len(row) != i+1 {
			return m
		}
	}
	for i := range m.Rows {
		m.Rows[i] = append(make([]solver.Decimal, 0, len(m.Rows)), m.Rows[i]...)
		for _, below := range m.Rows[i+1:] {
			m.Rows[i] = append(m.Rows[i], below[i])
		}
	}
	return m
}

// ReadRows reads a JSON list of rows as they are.
func ReadRows(r *jsonfile.Reader, noun string) *Matrix {
	var offsets []jsonfile.Offset
	var row []solver.Decimal
	m := &Matrix{Place: func(row, _ int) string { return r.Place(offsets[row]) }}
	what := func() string { return fmt.Sprintf("entry %d in row %d of the %s", len(row)+1, len(offsets), noun) }
	r.List(noun, func() {
		offsets, row = append(offsets, r.Offset()), make([]solver.Decimal, 0, len(row))
		r.List("each row of the "+noun, func() {
			if max(len(m.Rows), len(row)) == solver.AssetLimit {
				r.FailAt(r.Offset(), "the %s is larger than the limit of %d assets", noun, solver.AssetLimit)
			}
			value, _ := r.Number(what)
			row = append(row, value)
		})
		if len(row) == 0 {
			r.FailAt(r.Offset()-1, "row %d of the %s is empty", len(offsets), noun)
		}
		m.Rows = append(m.Rows, row)
	})
	return m
}

// UnitTolerance is how far from 1 the diagonal of a rounded correlation matrix may be.
const UnitTolerance = 1e-6

// Scale makes a covariance of a correlation, by the volatilities of the assets. A diagonal of 100 shows percentages.
func (m *Matrix) Scale(entries []*assets.Entry) error {
	names, unit := assets.Names(entries), cell.One
	if at := slices.IndexFunc(entries, func(e *assets.Entry) bool { return e.Volatility == nil }); at >= 0 {
		return fmt.Errorf("%w, and a correlation needs it", entries[at].Missing(assets.VolatilityKey))
	}
	for i, row := range m.Rows {
		if len(m.Rows) != len(names) || len(row) != len(names) {
			return fmt.Errorf("%s: the correlation has %s of %s for %s", m.Place(i, -1),
				cell.Count(len(m.Rows), "row"), cell.Count(len(row), "number"), cell.Count(len(names), "asset"))
		}
	}
	if len(m.Rows) > 0 && m.Rows[0][0].Float64() == agree.Hundred {
		unit = solver.MustDecimal("0.01")
	}
	if err := m.checkCorrelations(names, unit.Float64()); err != nil {
		return err
	}
	for i, row := range m.Rows {
		if diagonal, _ := row[i].Mul(unit); diagonal != cell.One {
			m.Derive("each asset's correlation with itself was taken as exactly 1, and not as written")
		}
		for j, entry := range row {
			factors := []solver.Decimal{*entries[j].Volatility, entry, unit}
			if i == j {
				factors = factors[:1]
			}
			row[j] = *entries[i].Volatility
			for _, factor := range factors {
				product, isRounded, err := cell.Product(row[j], factor)
				if err != nil {
					return fmt.Errorf("%s: the covariance of %.50q and %.50q: %w", m.Place(i, j), names[i], names[j], err)
				} else if isRounded {
					m.Derive("the products of the volatilities and correlations were rounded to 34 digits")
				}
				row[j] = product
			}
		}
	}
	return nil
}

func (m *Matrix) checkCorrelations(names []string, unit float64) error {
	for i, row := range m.Rows {
		for j, entry := range row {
			switch value := entry.Float64() * unit; {
			case i == j && math.Abs(value-1) > UnitTolerance:
				return fmt.Errorf("%s: the correlation of %.50q with itself is %v, not 1; a covariance goes with --covariance", m.Place(i, j), names[i], entry)
			case math.Abs(value) > 1+UnitTolerance:
				return fmt.Errorf("%s: the correlation of %.50q and %.50q is %v; it must be from -1 to 1", m.Place(i, j), names[i], names[j], entry)
			case math.Abs(value-m.Rows[j][i].Float64()*unit) > UnitTolerance:
				return fmt.Errorf("%s: the correlation of %.50q and %.50q is %v here, but %v the other way round", m.Place(i, j), names[i], names[j], entry, m.Rows[j][i])
			}
		}
	}
	return nil
}
