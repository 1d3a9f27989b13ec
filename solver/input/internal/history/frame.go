package history

import (
	"fmt"
	"math"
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

// findBlocks gives each column its dates. A table may be blocks side by side, each with dates of
// its own; or a further column of dates may be just a field, such as that of a dividend.
func (l *layout) findBlocks() error {
	main := l.columns[l.dateColumn]
	var dated []*column
	for _, c := range l.columns {
		if c == main || l.holdsDates(c, main) {
			c.content, dated = dateContent, append(dated, c)
		}
	}
	for _, c := range l.columns {
		c.dates = l.dateColumn
	}
	l.dateColumns = []int{l.dateColumn}
	if chosen := l.Date.Among(l.above[l.header].Cells); len(dated) == 1 || len(chosen) == 1 {
		return nil
	}
	blocks := l.split(dated)
	priced := 0
	for _, block := range blocks {
		if slices.ContainsFunc(block[1:], func(c *column) bool { return heading.IsSureFigure(cell.NewHeading(c.heading)) }) {
			priced++
		}
	}
	switch alike := len(blocks) > 1 && cell.NewHeading(blocks[1][0].heading).Is(cell.NewHeading(blocks[0][0].heading)); {
	case len(blocks) < 2 || priced == 1 && !alike:
		return l.checkRivals(main, dated)
	case l.position(l.Date) != none:
		return nil
	}
	l.dateColumns = nil
	for _, block := range blocks {
		l.dateColumns = append(l.dateColumns, block[0].index)
		for _, c := range block {
			c.dates = block[0].index
		}
	}
	l.width = max(l.width, len(l.columns))
	return nil
}

// holdsDates takes plain numbers for dates if they are headed like the main ones, or march like them.
func (l *layout) holdsDates(c, main *column) bool {
	const fewest = 3
	if c.content == dateContent || c.heading != "" && c.heading == main.heading && heading.Dates.Names(c.heading) {
		return true
	}
	own, theirs := c.Numbers(), main.Numbers()
	n := min(len(own), len(theirs))
	if n < fewest || !isDate(l.sample[0].Cell(c.index)) || len(l.sample[0].Cell(c.index)) != len(l.sample[0].Cell(main.index)) && c.heading != "" {
		return false
	}
	pace := (own[n-1] - own[0]) / (theirs[n-1] - theirs[0])
	isOrdered := slices.IsSorted(own) || slices.IsSortedFunc(own, func(a, b float64) int { return int(math.Copysign(1, b-a)) })
	return isOrdered && len(slices.Compact(slices.Clone(own))) == len(own) && (heading.IsDate(c.heading) || 0.5 < pace && pace < 2)
}

// split returns each column of dates that has figures beside it, followed by the rest of its block.
func (l *layout) split(dated []*column) (blocks [][]*column) {
	hasNumbers := func(columns []*column) bool {
		return slices.ContainsFunc(columns, func(c *column) bool { return c.content == numberContent && !c.IsCounter() })
	}
	last := dated[len(dated)-1]
	datesFollow := hasNumbers(l.columns[:dated[0].index]) && !hasNumbers(l.columns[last.index:])
	for i, c := range dated {
		from, to := c.index+1, len(l.columns)
		switch {
		case datesFollow && i == 0:
			from, to = 0, c.index
		case datesFollow:
			from, to = dated[i-1].index+1, c.index
		case c != last:
			to = dated[i+1].index
		}
		if members := l.columns[from:to]; hasNumbers(members) || c.heading == dated[0].heading && len(members) > 0 {
			blocks = append(blocks, append([]*column{c}, members...))
		}
	}
	return blocks
}

// checkRivals refuses a choice between columns of dates that differ, if no heading makes it.
func (l *layout) checkRivals(main *column, dated []*column) error {
	rank := func(c *column) int { return heading.Dates.Rank(cell.NewHeading(c.heading)) }
	for _, c := range dated {
		differs := slices.ContainsFunc(l.sample, func(row table.Row) bool { return row.Cell(c.index) != row.Cell(main.index) })
		if differs && rank(c) == rank(main) && l.position(l.Date) == none {
			return fmt.Errorf("%s: both %.50q and %.50q hold dates; say which to use with --date-column, by heading or number",
				l.at(c), main.title(), c.title())
		}
	}
	return nil
}

func (l *layout) isDateColumn(c *column) bool { return c.dates == c.index }
