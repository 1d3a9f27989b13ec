// Package covariance reads a covariance, a correlation matrix or the tables of a factor model, from a table or from a problem file.
package covariance

import (
	"fmt"

	"github.com/intfolio/intfolio/solver"
	"github.com/intfolio/intfolio/solver/input/internal/assets"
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
func ReadInline(r *jsonfile.Reader, noun string) (*Matrix, error) {
	m, err := ReadRows(r, noun)
	for i, row := range m.Rows {
		if err != nil || len(row) != i+1 {
			return m, err
		}
	}
	for i := range m.Rows {
		m.Rows[i] = append(make([]solver.Decimal, 0, len(m.Rows)), m.Rows[i]...)
		for _, below := range m.Rows[i+1:] {
			m.Rows[i] = append(m.Rows[i], below[i])
		}
	}
	return m, err
}

// ReadRows reads a JSON list of rows as they are.
func ReadRows(r *jsonfile.Reader, noun string) (*Matrix, error) {
	var offsets []jsonfile.Offset
	m := &Matrix{Place: func(row, _ int) string { return r.Place(offsets[row]) }}
	width := 0
	return m, r.List(noun, func() error {
		offsets = append(offsets, r.Offset())
		row, err := readRow(r, noun, len(m.Rows), width)
		m.Rows, width = append(m.Rows, row), len(row)
		return err
	})
}

func readRow(r *jsonfile.Reader, noun string, index, width int) ([]solver.Decimal, error) {
	row := make([]solver.Decimal, 0, width)
	what := func() string { return fmt.Sprintf("entry %d in row %d of the %s", len(row)+1, index+1, noun) }
	err := r.List("each row of the "+noun, func() error {
		if max(index, len(row)) == solver.AssetLimit {
			return r.Errorf(r.Offset(), "the %s is larger than the limit of %d assets", noun, solver.AssetLimit)
		}
		value, _, err := r.Number(what)
		row = append(row, value)
		return err
	})
	if err == nil && len(row) == 0 {
		err = r.Errorf(r.Offset()-1, "row %d of the %s is empty", index+1, noun)
	}
	return row, err
}
