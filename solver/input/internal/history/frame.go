package history

import (
	"fmt"
	"slices"

	"github.com/intfolio/intfolio/solver/input/internal/cell"
	"github.com/intfolio/intfolio/solver/input/internal/heading"
	"github.com/intfolio/intfolio/solver/input/internal/table"
)

// headerDepth is the most rows that a header has, with its tickers, codes, fields and units.
const headerDepth = 6

// A frame is where a table has its dates and its header.
type frame struct {
	// dateColumn is the main one, if there are several.
	dateColumn int
	// above are the rows before the first with a date, and sample is that row and those after it in the table's head.
	above, sample []table.Row
	// header is the index in above of the row that heads the dates, or else of the last.
	header int
}

func newFrame(t *table.Table, column, header, first int) frame {
	return frame{column, slices.Clone(t.Head[:first]), t.Head[first:], header}
}

// findFrame looks for the column that was chosen, then one headed as dates, and then one that holds them.
func findFrame(t *table.Table, choice *table.Choice) (frame, error) {
	if column := choice.Position(t.Head[:1], slices.MaxFunc(t.Head, byWidth).Width()); column != none {
		for i := 1; i < len(t.Head); i++ {
			if isDate(t.Head[i].Cell(column)) && t.Head[i].Count(cell.IsNumber) > 0 {
				return newFrame(t, column, i-1, i), nil
			}
		}
		return frame{}, notDate(t, t.Head[len(t.Head)-1], column)
	}
	chosen := func(row table.Row) int { return append(choice.Among(row.Cells), none)[0] }
	named := func(row table.Row) int { return row.Best(heading.Dates) }
	if f, ok := findHeadedFrame(t, chosen); ok {
		return f, nil
	} else if err := headedFault(t, chosen); err != nil {
		return f, err
	}
	for _, find := range []func(table.Row) int{named, func(row table.Row) int { return slices.IndexFunc(row.Cells, heading.IsDate) }} {
		if f, ok := findHeadedFrame(t, find); ok {
			return f, nil
		}
	}
	for _, holdsDates := range []func(*table.Table, int, int) bool{holdsSpelledDates, holdsBareDates} {
		if f, err := findBareFrame(t, holdsDates); err != nil || f.sample != nil {
			return f, err
		}
	}
	if err := headedFault(t, named); err != nil {
		return frame{}, err
	}
	return frame{}, fmt.Errorf(`%v has no column of dates; a history needs one, with dates such as 2024-01-31, headed "date" or named by --date-column`, t.Origin)
}

func byWidth(a, b table.Row) int { return a.Width() - b.Width() }

// findHeadedFrame returns the last row with a heading for dates before the first date under one.
// A short table with dates may come first, such as one of highs and lows, and gives way to one of closes.
func findHeadedFrame(t *table.Table, find func(table.Row) int) (best frame, ok bool) {
	hasCloses := func(row table.Row) bool {
		return row.Count(func(text string) bool { return heading.IsSureFigure(cell.NewHeading(text)) }) > 0
	}
	run := 0
	for i, row := range t.Head {
		if ok && i >= len(best.above) && (run >= fewestRows || hasCloses(best.above[best.header])) {
			break
		}
		if ok && i >= len(best.above) && !hasCloses(row) || slices.ContainsFunc(row.Cells, cell.IsSpelledDate) {
			continue
		}
		column := find(row)
		for j := i + 1; column != none && j < min(i+1+headerDepth, len(t.Head)); j++ {
			if !isDate(t.Head[j].Cell(column)) {
				continue
			}
			if f := newFrame(t, column, i, j); !ok || i < len(best.above) || f.run() > run {
				best, run, ok = f, f.run(), true
			}
			break
		}
	}
	return best, ok
}

// run counts the rows of the sample up to the first without a date.
func (f frame) run() int {
	if end := slices.IndexFunc(f.sample, func(row table.Row) bool { return !isDate(row.Cell(f.dateColumn)) }); end >= 0 {
		return end
	}
	return len(f.sample)
}

// headedFault explains why a column with a heading for dates has none. It returns nil if there is no such column.
func headedFault(t *table.Table, find func(table.Row) int) error {
	for i, row := range t.Head {
		if column := find(row); column != none && i+1 < len(t.Head) {
			return notDate(t, t.Head[i+1], column)
		} else if column != none {
			return fmt.Errorf("%v has a header but no prices", t.Origin)
		}
	}
	return nil
}

// findBareFrame returns a frame without a sample if no column holds dates.
func findBareFrame(t *table.Table, holdsDates func(t *table.Table, row, column int) bool) (frame, error) {
	const manyDates = 3
	for i, row := range t.Head[:len(t.Head)-1] {
		if row.Count(cell.IsSpelledDate) > manyDates && t.Head[i+1].Count(cell.IsSpelledDate) == 0 {
			return frame{}, fmt.Errorf("%s: the dates run along a row; transpose the table, so that each row is a date", t.At(row.Line, none))
		}
		for column := range row.Cells {
			switch {
			case !holdsDates(t, i, column) || row.Count(cell.IsNumber)+t.Head[i+1].Count(cell.IsNumber) == 0:
			case i == 0:
				return frame{}, fmt.Errorf("%s: the history has no header; add a first row such as date,AAPL,MSFT", t.At(row.Line, none))
			case t.Head[i-1].Count(cell.IsFraction) > 0 && (i > 1 || t.Head[0].Cell(column) != ""):
				return frame{}, notDate(t, t.Head[i-1], column)
			default:
				return newFrame(t, column, i-1, i), nil
			}
		}
	}
	return frame{}, nil
}

func holdsSpelledDates(t *table.Table, row, column int) bool {
	return cell.IsSpelledDate(t.Head[row].Cell(column)) && cell.IsSpelledDate(t.Head[row+1].Cell(column))
}

// holdsBareDates accepts plain numbers at the left edge if they are dates in a row, and do not
// just count the rows. Serial numbers look like prices, so they need a workbook or an empty heading.
func holdsBareDates(t *table.Table, row, column int) bool {
	const run, yearDigits = 5, 4
	if row == 0 || slices.ContainsFunc(t.Head[row].Cells[:column], func(text string) bool { return text != "" }) {
		return false
	}
	unheaded := t.Head[row-1].Cell(column) == ""
	for _, below := range t.Head[row:min(row+run, len(t.Head))] {
		date, ok := cell.ParseDate(below.Cell(column))
		if !ok {
			return below.Line > t.Head[row+1].Line && !cell.IsNumber(below.Cell(column))
		}
		if !unheaded && (date.Serial && t.Sheet == "" || len(below.Cell(column)) == yearDigits) {
			return false
		}
	}
	return true
}

func isDate(text string) bool {
	_, ok := cell.ParseDate(text)
	return ok
}

func notDate(t *table.Table, row table.Row, column int) error {
	switch row.Cell(column) {
	case "":
		return fmt.Errorf("%s: the date is empty", t.At(row.Line, column))
	case cell.Uncomputed:
		return fmt.Errorf("%s: %w", t.At(row.Line, column), cell.ErrUncomputed)
	}
	return fmt.Errorf("%s: %.50q is not a date; write dates such as 2024-01-31", t.At(row.Line, column), row.Cell(column))
}
