package history

import (
	"fmt"
	"slices"
	"strings"

	"github.com/intfolio/intfolio/solver/input/internal/cell"
	"github.com/intfolio/intfolio/solver/input/internal/table"
)

// headerDepth is the most rows that a header has, with a row of units or of tickers.
const headerDepth = 3

// A frame is where a table has its dates and its header.
type frame struct {
	dateColumn int
	// above are the rows before the first with a date, which is first.
	above []table.Row
	first table.Row
	// header is the index in above of the row that names the columns.
	header int
}

func dateHeadings() []string {
	return strings.Fields("date datetime tradedate tradingdate pricedate asofdate dates timestamp day time week month period year " +
		"datum fecha data 日期 日付")
}

// findFrame looks for a column headed as dates and, failing that, for one that holds them.
func findFrame(t *table.Table) (frame, error) {
	var best frame
	for i, row := range t.Head {
		if best.above != nil && i >= len(best.above) {
			break
		}
		column := row.Find(dateHeadings())
		for j := i + 1; column >= 0 && j < min(i+1+headerDepth, len(t.Head)); j++ {
			if _, ok := cell.ParseDate(t.Head[j].Cell(column)); ok && row.Count(isSpelledDate) == 0 {
				best = frame{column, t.Head[:j], t.Head[j], i}
				break
			}
		}
	}
	if best.above != nil {
		return best, nil
	}
	return findBareFrame(t)
}

func findBareFrame(t *table.Table) (frame, error) {
	for i, row := range t.Head[:len(t.Head)-1] {
		if row.Count(isSpelledDate) > headerDepth {
			return frame{}, fmt.Errorf("%s: the dates run along a row; transpose the table, so that each row is a date", t.At(row.Line, -1))
		}
		for column, text := range row.Cells {
			isDate := isSpelledDate
			if column == 0 && i > 0 && (t.Sheet != "" || t.Head[i-1].Cell(0) == "") {
				isDate = isSerialOrSpelledDate
			}
			if !isDate(text) || !isDate(t.Head[i+1].Cell(column)) || row.Count(cell.IsNumber)+t.Head[i+1].Count(cell.IsNumber) == 0 {
				continue
			}
			if i == 0 {
				return frame{}, fmt.Errorf("%s: the history has no header; add a first row such as date,AAPL,MSFT", t.At(row.Line, -1))
			}
			return frame{column, t.Head[:i], row, i - 1}, nil
		}
	}
	for i, row := range t.Head {
		if column := row.Find(dateHeadings()); column >= 0 && i+1 < len(t.Head) {
			return frame{}, notDate(t, t.Head[i+1], column)
		} else if column >= 0 {
			return frame{}, fmt.Errorf("%v has a header but no prices", t.Origin)
		}
	}
	return frame{}, fmt.Errorf(`%v has no column of dates; a price history needs one, headed "date", with dates such as 2024-01-31`, t.Origin)
}

func isSpelledDate(text string) bool {
	date, ok := cell.ParseDate(text)
	return ok && !date.Bare && !cell.IsNumber(text)
}

func isSerialOrSpelledDate(text string) bool {
	date, _ := cell.ParseDate(text)
	return date.Serial || isSpelledDate(text)
}

func notDate(t *table.Table, row table.Row, column int) error {
	if row.Cell(column) == "" {
		return fmt.Errorf("%s: the date is empty", t.At(row.Line, column))
	}
	return fmt.Errorf("%s: %.50q is not a date; write dates such as 2024-01-31", t.At(row.Line, column), row.Cell(column))
}

// labelRows returns the rows of the header that have more than a heading for the dates.
func (f frame) labelRows() []table.Row {
	rows := slices.Clone(f.above[max(0, len(f.above)-headerDepth):])
	return slices.DeleteFunc(rows, func(row table.Row) bool { return row.Filled() == 1 && row.Cell(f.dateColumn) != "" })
}
