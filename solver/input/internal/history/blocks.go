package history

import (
	"fmt"
	"math"
	"slices"

	"github.com/intfolio/intfolio/solver/input/internal/cell"
	"github.com/intfolio/intfolio/solver/input/internal/heading"
	"github.com/intfolio/intfolio/solver/input/internal/table"
)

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
