package history

import (
	"cmp"
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/intfolio/intfolio/solver/input/internal/cell"
	"github.com/intfolio/intfolio/solver/input/internal/heading"
	"github.com/intfolio/intfolio/solver/input/internal/table"
)

// everyColumn, as the chosen price column, makes each column of numbers an asset.
const everyColumn = "all"

// A source is the columns of one asset's figures, or of every asset's in a long table. Any may be nil.
type source struct {
	name    string
	aliases []string
	// plain holds the returns of a history of returns.
	adjusted, plain, divisor, multiplier, currency *column
	// target is nil in a long table.
	target *Series
}

// main is the column that gives the price to buy at.
func (s *source) main() *column { return cmp.Or(s.plain, s.adjusted) }

func (s *source) columns() []*column {
	return filter([]*column{s.plain, s.adjusted, s.divisor, s.multiplier, s.currency}, func(c *column) bool { return c != nil })
}

func (l *layout) findSources() error {
	columns := filter(l.columns, func(c *column) bool { return !l.isDateColumn(c) && !slices.Contains(l.nameColumns, c) })
	if l.Price.Text == everyColumn && l.nameColumns == nil && !slices.ContainsFunc(columns, func(c *column) bool { return c.name != "" && c.field.Text != "" }) {
		l.wide, l.Price.Used = true, true
		for _, c := range columns {
			c.name, c.field = cmp.Or(c.name, cell.Label(c.field.Text)), cell.Heading{}
		}
		return l.findAssets(columns)
	}
	if l.wide {
		doubt := ""
		if !l.Returns {
			doubt = oneInstrument(filter(columns, func(c *column) bool { return l.whyNoAsset(c) == "" }), slices.ContainsFunc(columns, l.holdsOneTicker))
		}
		if doubt == "" && l.position(l.Price) == none {
			return l.findAssets(columns)
		}
		l.namesAreFields()
		return l.findSource(columns, doubt)
	}
	if !slices.ContainsFunc(columns, func(c *column) bool { return c.name != "" }) {
		return l.findSource(columns, "")
	}
	return l.findGroups(columns)
}

// findAssets takes each column of a wide table as an asset.
func (l *layout) findAssets(columns []*column) error {
	first := map[string]*column{}
	for _, c := range columns {
		switch why, earlier := l.whyNoAsset(c), first[c.name]; {
		case c.content == noContent && c.name == "" || c.index >= l.width:
		case c.content == currencyContent && len(l.sources) > 0:
			l.sources[len(l.sources)-1].currency = c
		case why != "":
			l.drop(c, why)
		case earlier != nil:
			return fmt.Errorf("%s: the name %.50q is a duplicate of column %d; if these are fields, name the one to use with --price-column",
				l.at(c), c.name, earlier.index+1)
		default:
			first[c.name] = c
			l.sources = append(l.sources, &source{name: c.name, aliases: c.aliases, plain: c})
		}
	}
	return nil
}

// whyNoAsset returns "" for a column of a wide table that may be an asset's.
func (l *layout) whyNoAsset(c *column) string {
	h := cell.NewHeading(c.name)
	switch isWord := c.name != strings.ToUpper(c.name) || !cell.MayBeTicker(c.name); { // DAY is a ticker.
	case c.name == "" || strings.HasPrefix(c.name, "Unnamed: "):
		return "it has no heading"
	case !c.mayHoldFigures(), heading.Amounts.Rank(h) == 1, isWord && (heading.Amounts.Has(h) || heading.Dates.Has(h)):
		return "it does not hold " + l.Noun() + "s"
	case c.IsCounter() && (len(c.Values) >= fewestRows || heading.SeriesNames.Has(h)):
		return "it counts the rows"
	}
	return ""
}

func (l *layout) holdsOneTicker(c *column) bool {
	first := l.sample[0].Cell(c.index)
	return c.content == textContent && cell.MayBeTicker(first) && !slices.ContainsFunc(l.sample, func(row table.Row) bool { return row.Cell(c.index) != first })
}

// findGroups finds the closes of each ticker in a header of tickers and fields.
func (l *layout) findGroups(columns []*column) error {
	type key struct {
		name  string
		dates int
	}
	var order []key
	groups := map[key][]*column{}
	for _, c := range filter(columns, func(c *column) bool { return c.name != "" }) {
		k := key{c.name, c.dates}
		if groups[k] == nil {
			order = append(order, k)
		}
		groups[k] = append(groups[k], c)
	}
	for _, k := range order {
		s, err := l.pick(groups[k])
		if err != nil {
			return err
		}
		s.name, s.aliases = k.name, groups[k][0].aliases
		if s.main() != nil {
			l.sources = append(l.sources, s)
		} else {
			l.drop(groups[k][0], "it has no column of "+l.wanted())
		}
	}
	if len(l.sources) == 0 && len(order) > 0 {
		return l.noFigures(groups[order[0]], "")
	}
	return nil
}

// findSource reads the fields of one instrument, or of a long table. The doubt is the reason to
// think that a header of unknown words is one of fields.
func (l *layout) findSource(columns []*column, doubt string) error {
	if len(l.dateColumns) > 1 {
		return fmt.Errorf("%s: the table has %d blocks with dates of their own, but no row names their assets; put each one's ticker above it, "+
			"or choose the dates of all with --date-column", l.at(nil), len(l.dateColumns))
	}
	s, err := l.pick(columns)
	if err != nil {
		return err
	}
	numbers := filter(columns, func(c *column) bool { return c.content == numberContent && !c.IsCounter() })
	if s.main() == nil {
		s.plain = l.closeByNumbers(numbers)
	}
	if s.main() == nil {
		return l.noFigures(columns, doubt)
	}
	unknown := filter(numbers, func(c *column) bool { return !heading.IsField(c.field) && c != s.plain && c.field.Text != "" })
	if len(numbers)-len(unknown) <= 2 && l.warnings == nil {
		for _, c := range unknown {
			l.drop(c, fmt.Sprintf("the %ss are taken from the column %.50q", l.Noun(), s.main().title()))
		}
	}
	s.name, s.aliases = fileAsset(l.table.Path, l.titles)
	if h := s.main().field; cell.MayBeTicker(h.Text) && !heading.IsField(h) && doubt == "" && len(unknown) == len(numbers)-1 {
		s.name = cell.Label(h.Text) // It was chosen among the assets of a wide table.
	}
	l.sources = []*source{s}
	return nil
}

// pick chooses among the fields of one asset, by the flag or by their headings.
func (l *layout) pick(columns []*column) (s *source, err error) {
	s = &source{}
	best := func(headings cell.Vocabulary) (found *column) {
		rank := func(c *column) int { return headings.Rank(c.field) }
		candidates := filter(columns, func(c *column) bool { return rank(c) > 0 })
		slices.SortStableFunc(candidates, func(a, b *column) int { return rank(a) - rank(b) })
		if len(candidates) > 1 && rank(candidates[0]) == rank(candidates[1]) && heading.IsFigure(candidates[0].field) && err == nil {
			err = l.twoCloses(candidates[1])
		}
		return append(candidates, nil)[0]
	}
	s.currency = best(heading.Currencies)
	if s.currency == nil {
		s.currency = append(filter(columns, func(c *column) bool { return c.content == currencyContent }), nil)[0]
	}
	position := l.position(l.Price)
	switch chosen := l.Price.Among(titles(columns)); {
	case position != none:
		s.plain = append(filter(columns, func(c *column) bool { return c.index-c.dates == position-l.columns[position].dates }), nil)[0]
	case len(chosen) > 1:
		return nil, l.twoCloses(columns[chosen[1]])
	case len(chosen) == 1:
		s.plain = columns[chosen[0]]
	case l.Returns:
		s.plain = best(heading.Returns)
	default:
		s.adjusted = best(heading.AdjustedCloses)
		columns = filter(columns, func(c *column) bool { return !heading.AdjustedCloses.Has(c.field) })
		s.plain = best(heading.Closes)
	}
	if s.adjusted == nil && s.plain != nil && !l.Returns && !heading.AdjustedCloses.Has(s.plain.field) {
		s.divisor, s.multiplier = best(heading.Divisors), best(heading.AdjustmentFactors)
	}
	return s, err
}

func (l *layout) twoCloses(c *column) error {
	if c.name != "" {
		return fmt.Errorf("%s: %.50q has a duplicate column %.50q", l.at(c), c.name, c.title())
	}
	return fmt.Errorf("%s: the header has two columns of closes; name each one's ticker in a row above, or choose one with --price-column, by heading or number", l.at(nil))
}

// closeByNumbers returns the column that the numbers alone show to be the close, or nil.
func (l *layout) closeByNumbers(numbers []*column) *column {
	rest := filter(numbers, func(c *column) bool { return !heading.Amounts.Has(c.field) && !c.isCount(numbers) })
	if len(rest) == 1 && !heading.IsField(rest[0].field) {
		return rest[0]
	}
	b := findBars(rest)
	if b.inner == nil || l.nameColumns != nil || l.Returns {
		return nil
	}
	dates := l.table.Dates(l.dateColumn)
	first, _, _ := dates.Read(l.sample[0], l.dateColumn) // A bad date is reported when its row is read.
	last, _, _ := dates.Read(l.sample[len(l.sample)-1], l.dateColumn)
	found := b.close(rest, last.Compare(first))
	if found == nil || heading.IsField(found.field) {
		return nil
	}
	l.warnings = append(l.warnings, fmt.Sprintf("%s: %.50q is taken for the close of one asset, as %.50q and %.50q bracket it like a high and a low; "+
		"--price-column chooses another.", l.at(found), found.title(), b.high.title(), b.low.title()))
	return found
}

func (l *layout) noFigures(columns []*column, doubt string) error {
	headings := titles(filter(columns, func(c *column) bool { return c.content != noContent }))
	switch has := func(v cell.Vocabulary) bool { return slices.ContainsFunc(headings, v.Names) }; {
	case len(headings) == 0:
		return fmt.Errorf("%s: the history has dates but no column of %ss", l.at(nil), l.Noun())
	case doubt != "":
		return fmt.Errorf("%s: the columns seem to be fields of one asset, since %s; name the price with --price-column, "+
			"or give --price-column %s if each is an asset", l.at(nil), doubt, everyColumn)
	case l.Returns && has(heading.Closes):
		return fmt.Errorf("%s: the table has prices but no returns; give it with --prices, or name a column of returns with --price-column", l.at(nil))
	case !l.Returns && has(heading.Returns):
		return fmt.Errorf("%s: the table has returns but no prices; give it with --past-returns, or name a column of prices with --price-column", l.at(nil))
	}
	return fmt.Errorf("%s: there is no column %s; the header has %s; name the one to use with --price-column", l.at(nil), l.wanted(), cell.List(headings))
}

func (l *layout) wanted() string {
	if l.Returns {
		return `"return"`
	}
	return `"close", "adj close" or "price"`
}

// padding matches, at either end of a file's name, one piece of what downloads add to the ticker.
var padding = sync.OnceValue(func() *regexp.Regexp {
	const phrases = `quote-equity|(?:stock|fund)_[a-z]{2}_[a-z]{4}|historical ?data|historical ?prices?|historical|history|(?:stock|share)[ _-]price|prices?|quotes?|data|download|export|` +
		`daily|weekly|monthly|adjusted|eod|ohlcv?|historische[ _](?:daten|kurse|data)|datos[ _]hist[oó]ricos|dados[ _]hist[oó]ricos|` +
		`donn[eé]es[ _]historiques|dati[ _]storici|dane[ _]historyczne|\d{4}-\d\d-\d\d|\d\d-\d\d-\d{4}(?:-to)?|(?:19|20)\d\d[01]\d[0-3]\d`
	return regexp.MustCompile(`^(?i:` + phrases + `)(?:[ _,-]+|$)|[ _,-]+(?i:` + phrases + `)$| ?\(\d+\)$|_[dwm]$|-EQ$|, 1[DWM]$|历史数据$|^(?:Book|Sheet)\d*$`)
})

// fileAsset returns the name of the one asset in a file, and what else it may be called. The titles
// above the table name it only if the name of the file says nothing, as "prices.csv" does not.
func fileAsset(path string, titles []string) (name string, aliases []string) {
	base := filepath.Base(path)
	stem := cell.Name(strings.TrimSuffix(base, filepath.Ext(base)))
	name = trimPadding(stem)
	aliases = []string{stem}
	for _, title := range titles {
		aliases = append(aliases, trimPadding(cell.Label(title)))
	}
	if name != "" {
		return name, aliases
	}
	if at := slices.IndexFunc(aliases[1:], func(title string) bool { return cell.MayBeTicker(cell.BareTicker(title)) && !heading.IsDate(title) }); at >= 0 {
		return aliases[1+at], aliases
	}
	return stem, aliases
}

// trimPadding returns "" if nothing but a serial number is left.
func trimPadding(name string) string {
	const shortestCode, longestCode = 4, 6
	trimmed := name
	for at := padding().FindStringIndex(trimmed); at != nil; at = padding().FindStringIndex(trimmed) {
		trimmed = strings.Trim(trimmed[:at[0]]+trimmed[at[1]:], " _-")
	}
	if trimmed != name && strings.Trim(trimmed, "0123456789") == "" && (len(trimmed) < shortestCode || len(trimmed) > longestCode) {
		return ""
	}
	return trimmed
}
