package history

import (
	"fmt"
	"slices"
	"strings"

	"github.com/intfolio/intfolio/solver/input/internal/cell"
	"github.com/intfolio/intfolio/solver/input/internal/heading"
	"github.com/intfolio/intfolio/solver/input/internal/table"
)

// A reading says how one table was read, without naming the table or its assets.
type reading struct {
	origin table.Origin
	how    string
	// asset is empty unless the table has just one.
	asset string
}

// describe says which columns gave what, and which were not used.
func (l *layout) describe(assets int) string {
	var figures, currencies []*column
	used := map[*column]bool{}
	for _, s := range l.sources {
		for _, c := range s.columns() {
			used[c] = true
			if c != s.currency {
				figures = append(figures, c)
			} else {
				currencies = append(currencies, c)
			}
		}
	}
	how := fmt.Sprintf("the %ss of %s", l.Noun(), cell.Count(assets, "asset"))
	switch {
	case l.wide:
		how += ", one to a column"
	case l.nameColumns != nil:
		used[l.nameColumns[0]], used[l.idColumn] = true, true
		how += fmt.Sprintf(", named in %.50q, from %s", l.nameColumns[0].title(), distinct(figures))
	default:
		how += ", from " + distinct(figures)
	}
	if currencies != nil {
		how += ", in the currency of " + distinct(currencies)
	}
	switch dates := l.columns[l.dateColumn]; {
	case len(l.dateColumns) > 1:
		how += fmt.Sprintf(", in %d blocks with dates of their own", len(l.dateColumns))
	case heading.IsDate(dates.heading):
		how += fmt.Sprintf(", dated by %.50q", dates.heading)
	default:
		how += fmt.Sprintf(", dated by column %d", dates.index+1)
	}
	var unused []string
	if spare := filter(l.columns, func(c *column) bool {
		return !used[c] && !l.isDateColumn(c) && (c.content != noContent || c.field.Text != "")
	}); spare != nil {
		unused = append(unused, distinct(spare))
	}
	if skipped := slices.DeleteFunc(slices.Clone(l.above), func(row table.Row) bool {
		return slices.Contains(l.labelled, row.Line) || row.Line == l.above[l.header].Line && row.Filled() == 1
	}); len(skipped) > 0 {
		unused = append(unused, cell.Count(len(skipped), "line")+" above the dates")
	}
	if unused != nil {
		how += "; not used: " + strings.Join(unused, ", and ")
	}
	return how
}

// distinct lists the titles of some columns, each once.
func distinct(columns []*column) string {
	var list []string
	seen := map[string]bool{}
	for _, title := range titles(columns) {
		if !seen[title] {
			list, seen[title] = append(list, title), true
		}
	}
	return cell.ListHeadings(list)
}

// Readings says in a sentence how each table was read. Many that were read alike share one.
func (c *Collector) Readings() (sentences []string) {
	const few = 3
	alike := map[string]int{}
	for _, r := range c.readings {
		alike[r.how]++
	}
	for _, r := range c.readings {
		switch count := alike[r.how]; {
		case count > few:
			sentences = append(sentences, fmt.Sprintf("%v and %s, each: %s.", r.origin, cell.Count(count-1, "other file"), r.how))
			alike[r.how] = 0
		case count > 0 && r.asset != "":
			sentences = append(sentences, fmt.Sprintf("%v: %s.", r.origin, strings.Replace(r.how, "1 asset", fmt.Sprintf("%.50q", r.asset), 1)))
		case count > 0:
			sentences = append(sentences, fmt.Sprintf("%v: %s.", r.origin, r.how))
		}
	}
	return sentences
}
