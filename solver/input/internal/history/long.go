package history

import (
	"fmt"
	"slices"
	"time"

	"github.com/intfolio/intfolio/solver/input/internal/cell"
	"github.com/intfolio/intfolio/solver/input/internal/heading"
	"github.com/intfolio/intfolio/solver/input/internal/table"
)

// findNameColumns looks for the column that names the asset of each row, which makes the table a long one.
func (l *layout) findNameColumns() error {
	if len(l.dateColumns) > 1 {
		return nil
	}
	chosen := append(l.Name.Among(l.above[l.header].Cells), l.position(l.Name))[0]
	if chosen != none {
		l.nameColumns = []*column{l.columns[chosen]}
	}
	for _, headings := range []cell.Vocabulary{heading.Tickers, heading.SeriesNames} {
		found := filter(l.columns, func(c *column) bool {
			return c.name == "" && headings.Has(c.field) && c.index != chosen && !c.IsCounter() && !c.HasFractions() && (c.content != noContent || heading.Tickers.Has(c.field))
		})
		slices.SortStableFunc(found, func(a, b *column) int { return headings.Rank(a.field) - headings.Rank(b.field) })
		for _, c := range found {
			if !slices.Contains(l.nameColumns, c) {
				l.nameColumns = append(l.nameColumns, c)
			}
		}
	}
	if l.nameColumns == nil {
		if err := l.findUnheadedNames(); err != nil || l.nameColumns == nil {
			return err
		}
	}
	if l.wide {
		l.namesAreFields()
	}
	if at := slices.IndexFunc(l.nameColumns, func(c *column) bool { return heading.PermanentIDs.Has(c.field) }); at > 0 && chosen == none {
		return l.followTickers(l.nameColumns[at])
	}
	return nil
}

// findUnheadedNames looks for a column of text that differs between the rows of one date.
func (l *layout) findUnheadedNames() error {
	const commonShare = 4
	candidates := filter(l.columns, func(c *column) bool {
		return c.content == textContent && (l.wide || c.name == "") && !heading.IsField(c.field) && !heading.Dates.Names(c.heading) &&
			!slices.ContainsFunc(l.sample[:(len(l.sample)+1)/2], func(row table.Row) bool { return cell.IsMissing(row.Cell(c.index)) })
	})
	if len(candidates) == 0 || len(l.columns) > 2*mostFields {
		return nil
	}
	rows, differences, first := 0, map[*column]int{}, map[string][]string{}
	err := l.table.Each(l.sample[0].Line, func(row table.Row) error {
		rows++
		earlier, seen := first[row.Cell(l.dateColumn)]
		for i, c := range candidates {
			if !seen {
				earlier = append(earlier, cell.Name(row.Cell(c.index)))
			} else if earlier[i] != row.Cell(c.index) {
				differences[c]++
			}
		}
		if !seen {
			first[cell.Name(row.Cell(l.dateColumn))] = earlier
		}
		return nil
	})
	l.nameColumns = filter(candidates, func(c *column) bool { return commonShare*differences[c] >= rows })
	if err == nil && len(l.nameColumns) > 1 {
		return fmt.Errorf("%s: a date has several rows, and any of %s could name their assets; say which with --name-column",
			l.at(nil), cell.List(titles(l.nameColumns)))
	}
	return err
}

// followTickers names each permanent ID by its latest ticker, since tickers change and are used again.
func (l *layout) followTickers(ids *column) error {
	dates, latest := l.table.Dates(l.dateColumn), map[string]time.Time{}
	l.idColumn, l.nameOfID = ids, map[string]string{}
	err := l.table.Each(l.sample[0].Line, func(row table.Row) error {
		when, ok, err := dates.Read(row, l.dateColumn)
		id, ticker := row.Cell(ids.index), row.Cell(l.nameColumns[0].index)
		if before, seen := latest[id]; ok && ticker != "" && (!seen || when.After(before)) {
			latest[id], l.nameOfID[id] = when, ticker
		}
		return err
	})
	users := map[string]int{}
	for _, ticker := range l.nameOfID {
		users[ticker]++
	}
	for id, ticker := range l.nameOfID {
		if users[ticker] > 1 {
			l.nameOfID[id] = ticker + " " + id
		}
	}
	return err
}

// nameIn returns the name of the asset in a row of a long table.
func (l *layout) nameIn(row table.Row) string {
	if l.idColumn == nil {
		return row.Cell(l.nameColumns[0].index)
	}
	if name, ok := l.nameOfID[row.Cell(l.idColumn.index)]; ok {
		return name
	}
	return row.Cell(l.idColumn.index)
}
