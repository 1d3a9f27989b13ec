package history

import (
	"cmp"
	"slices"
	"strings"

	"github.com/intfolio/intfolio/solver/input/internal/cell"
	"github.com/intfolio/intfolio/solver/input/internal/heading"
	"github.com/intfolio/intfolio/solver/input/internal/table"
)

// A level is one row of the header.
type level struct {
	table.Row
	// labels has a cell for each column, but for the words that stand over dates.
	labels table.Row
	// corner is the cell over the main dates.
	corner cell.Heading
	isMain bool
}

// readLabels gives the columns their names, fields and currencies, from however many rows the header has.
func (l *layout) readLabels() {
	levels := l.levels()
	var fields *level
	for _, v := range slices.Backward(levels) {
		if l.holdsFields(v) && (fields == nil || v.isMain || l.Price.Among(v.labels.Cells) != nil) {
			fields = v
		}
	}
	var rest []*level
	for _, v := range levels {
		switch {
		case v == fields || l.holdsFields(v):
		case holdsCurrencies(v) && (fields != nil || !v.isMain || l.hasOtherNames(v, levels)):
			l.labelled = append(l.labelled, v.Line)
			for _, c := range l.columns {
				c.currency = cell.Currency(v.labels.Cell(c.index))
			}
		case v.isMain || v.labels.Count(cell.IsFraction)+v.labels.Count(cell.IsSpelledDate) == 0:
			rest = append(rest, v)
		}
	}
	slices.Reverse(rest)
	slices.SortStableFunc(rest, func(a, b *level) int { return a.precedence() - b.precedence() })
	if fields == nil {
		l.labelAssets(rest)
	} else {
		l.labelFields(fields, rest)
	}
}

func (l *layout) levels() (levels []*level) {
	for i := max(0, min(l.header, len(l.above)-headerDepth)); i < len(l.above); i++ {
		row := l.above[i]
		v := &level{Row: row, labels: table.Row{Cells: make([]string, len(l.columns))}, corner: cell.NewHeading(row.Cell(l.dateColumn)), isMain: i == l.header}
		for _, c := range l.columns {
			if text := row.Cell(c.index); !l.isDateColumn(c) || len(l.dateColumns) > 1 && !heading.IsDate(text) && !heading.IsNaming(cell.NewHeading(text)) {
				v.labels.Cells[c.index] = text
			}
		}
		if beside := l.takeSideLabels(v); beside != nil {
			levels = append(levels, beside)
		}
		if v.labels.Filled() > 0 {
			levels = append(levels, v)
		} else {
			l.titles = append(l.titles, row.Cell(l.dateColumn))
		}
	}
	return levels
}

// takeSideLabels makes a row of its own of the labels that stand over an empty column before each
// block, as the tickers beside the formulas of a spreadsheet do. It returns nil if there are none.
func (l *layout) takeSideLabels(v *level) *level {
	if len(l.dateColumns) == 1 || slices.ContainsFunc(l.dateColumns, func(dates int) bool {
		return v.labels.Cell(dates-1) == "" || l.columns[dates-1].content != noContent
	}) {
		return nil
	}
	beside := &level{Row: v.Row, labels: table.Row{Cells: make([]string, len(l.columns))}}
	for _, dates := range l.dateColumns {
		beside.labels.Cells[dates], v.labels.Cells[dates-1] = v.labels.Cells[dates-1], ""
	}
	return beside
}

// precedence orders the rows that could name the assets.
func (v *level) precedence() int {
	return slices.Index([]bool{v.isMain && heading.Dates.Has(v.corner), heading.Tickers.Has(v.corner), heading.SeriesNames.Rank(v.corner) == 1, heading.SeriesNames.Has(v.corner), true}, true)
}

// holdsFields tells a row of fields from a row of names, of which a few may be LOW, OPEN or NAV.
func (l *layout) holdsFields(v *level) bool {
	var filled, known, words, figures, sure, weak int
	for _, c := range l.columns {
		h := cell.NewHeading(v.labels.Cell(c.index))
		if h.Text == "" || c.content == dateContent || !c.mayHoldFigures() && !heading.IsField(h) && !heading.IsNaming(h) {
			continue
		}
		filled++
		if heading.Tickers.Has(h) && v.isMain && c.content == textContent {
			return true
		}
		if !heading.IsField(h) && (!heading.IsNaming(h) || c.HasFractions()) {
			continue
		}
		switch known++; {
		case heading.IsSureFigure(h):
			sure++
		case heading.IsFigure(h) && !heading.Everyday.Has(h):
			weak++
		case !heading.IsFigure(h) && (!cell.MayBeTicker(h.Text) || len(h.Text) > len("OPEN") || strings.EqualFold(h.Text, "high") || c.content == textContent):
			words++
		}
		if heading.IsFigure(h) {
			figures++
		}
	}
	switch most := 2*known > filled; {
	case l.Price.Text != everyColumn && l.Price.Among(v.labels.Cells) != nil:
		return true
	case sure > 0:
		return v.isMain || most
	case known == filled && known > 0:
		return words > 0 || figures == filled
	default:
		return words > 0 && (weak > 0 && filled <= mostFields || known > 2 && most)
	}
}

func holdsCurrencies(v *level) bool {
	return heading.Currencies.Has(v.corner) || v.labels.Count(cell.IsMoneyUnit) == v.labels.Filled()
}

// hasOtherNames tells a row of currencies from the names in a table of exchange rates.
func (l *layout) hasOtherNames(v *level, levels []*level) bool {
	return slices.ContainsFunc(levels, func(other *level) bool {
		return other != v && other.labels.Filled() >= v.labels.Filled() && (other.labels.Filled() > 1 || heading.Currencies.Has(v.corner)) &&
			l.tellsApart(l.inBlocks(other), nil)
	})
}

// inBlocks returns the labels of a row. Where there are blocks, a label counts for the rest of its block.
func (l *layout) inBlocks(v *level) []string {
	if len(l.dateColumns) == 1 {
		return v.labels.Cells
	}
	return l.spread(v)
}

// spread repeats each merged cell over the empty ones after it, within its block.
func (l *layout) spread(v *level) []string {
	labels := slices.Clone(v.labels.Cells)
	for i := 1; i < len(labels); i++ {
		if labels[i] == "" && l.columns[i-1].dates == l.columns[i].dates {
			labels[i] = labels[i-1]
		}
	}
	return labels
}

// tellsApart reports whether labels leave no two columns of numbers alike, and none that has a field without one.
func (l *layout) tellsApart(labels, fields []string) bool {
	type key struct {
		name, field string
		dates       int
	}
	seen, named := map[key]bool{}, map[string]bool{}
	for _, c := range filter(l.columns, func(c *column) bool { return c.content == numberContent && !c.IsCounter() }) {
		k := key{name: labels[c.index]}
		if fields != nil {
			k.field, k.dates = fields[c.index], c.dates
		}
		if seen[k] || k.name == "" && (k.field != "" || fields == nil && c.heading != "") {
			return false
		}
		seen[k], named[k.name] = k.name != "", true
	}
	return len(named) > 1 || len(l.dateColumns) == 1
}

// labelAssets reads a header without a row of fields.
func (l *layout) labelAssets(candidates []*level) {
	if len(candidates) == 0 {
		return
	}
	best := candidates[max(0, slices.IndexFunc(candidates, func(v *level) bool { return l.tellsApart(l.inBlocks(v), nil) }))]
	labels := l.inBlocks(best)
	l.use(best)
	for _, c := range l.columns {
		if c.content != noContent || best.labels.Cell(c.index) != "" || len(l.dateColumns) > 1 && c.index == c.dates+1 {
			c.name = cell.Label(labels[c.index])
		}
		c.currency = cmp.Or(c.currency, cell.CurrencyIn(c.name))
	}
	l.addAliases(candidates, best, l.inBlocks)
	l.wide = !l.splitHeadings()
}

// labelFields reads a header with a row of fields, and perhaps a row of tickers above or below it.
func (l *layout) labelFields(fields *level, candidates []*level) {
	l.use(fields)
	for _, c := range l.columns {
		c.name = fields.labels.Cell(c.index)
	}
	if l.splitHeadings() {
		return
	}
	spreadFields := l.spread(fields)
	l.setFields(fields.labels.Cells, nil)
	several := len(l.dateColumns) > 1 || !fields.isMain || !l.tellsApart(fields.labels.Cells, nil)
	for _, v := range candidates {
		// With one column for each field, another row might hold units or a title instead.
		isAdjacent := v.Line == fields.Line-1 || v.Line > fields.Line
		merged := v.labels.Filled() > fields.labels.Filled() && v.Line > fields.Line
		if (several || merged || heading.IsNaming(v.corner) && isAdjacent) && l.tellsApart(l.spread(v), spreadFields) {
			l.use(v)
			for i, c := range l.columns {
				if c.content == noContent && fields.labels.Cell(i) == "" && (v.labels.Cell(i) == "" || len(l.dateColumns) > 1) {
					spreadFields[i] = ""
				}
			}
			l.setFields(spreadFields, l.spread(v))
			l.addAliases(candidates, v, l.spread)
			return
		}
	}
	for _, v := range candidates {
		if v.labels.Filled() == 1 && (v.corner.Text == "" || heading.IsNaming(v.corner)) {
			l.titles = append(l.titles, v.labels.Cell(v.labels.Width()-1))
		}
	}
}

func (l *layout) setFields(fields, names []string) {
	for i, c := range l.columns {
		c.name, c.field = "", cell.NewHeading(fields[i])
		if names != nil && fields[i] != "" {
			c.name = cell.Label(names[i])
		}
		c.currency = cmp.Or(c.currency, cell.CurrencyIn(fields[i]))
	}
}

// namesAreFields undoes the taking of a table for a wide one.
func (l *layout) namesAreFields() {
	l.wide = false
	for _, c := range l.columns {
		c.name, c.field = "", cell.NewHeading(c.name)
	}
}

// use notes that a row of the header was understood.
func (l *layout) use(v *level) {
	l.labelled, l.width = append(l.labelled, v.Line), max(l.width, v.Width())
}

// addAliases keeps what the other rows call each asset.
func (l *layout) addAliases(candidates []*level, used *level, labelsOf func(*level) []string) {
	for _, v := range candidates {
		if v == used || v.labels.Filled() < used.labels.Filled() {
			continue
		}
		for i, label := range labelsOf(v) {
			l.columns[i].aliases = append(l.columns[i].aliases, cell.Label(label))
		}
	}
}

// splitHeadings takes apart names such as "AAPL.Close", "Adj Close_AAPL" and "('Close', 'AAPL')",
// and reports whether the header is of that kind.
func (l *layout) splitHeadings() bool {
	columns := filter(l.columns, func(c *column) bool { return c.name != "" && c.mayHoldFigures() })
	fields, tickers := make([]cell.Heading, len(columns)), make([]string, len(columns))
	counts, split := map[string]int{}, 0
	for i, c := range columns {
		fields[i], tickers[i] = splitHeading(c.name)
		if tickers[i] != "" {
			counts[tickers[i]]++
			split++
		}
	}
	// "Gold price" may be just a name, and a lone "Close (bid)" is a field with a remark.
	hasWholeField := slices.ContainsFunc(columns, func(c *column) bool { return heading.IsSureFigure(cell.NewHeading(c.name)) })
	if split < len(columns) && split == len(counts) || hasWholeField && (len(counts) < 2 || split < len(columns)) ||
		!slices.ContainsFunc(fields, heading.IsSureFigure) {
		return false
	}
	for i, c := range columns {
		if tickers[i] == "" {
			fields[i], tickers[i] = unknownField(c.name, counts)
		}
		c.name, c.field = cell.Label(tickers[i]), fields[i]
	}
	for _, c := range filter(l.columns, func(c *column) bool { return !c.mayHoldFigures() }) {
		c.field, c.name = splitHeading(c.name)
	}
	return true
}

const punctuation = "._ ,:'()|"

// eachCut visits the two parts of a heading at each mark of punctuation, in both orders.
func eachCut(text string, visit func(field, ticker string)) {
	const longest = 80
	for at, r := range text {
		if len(text) > longest || !strings.ContainsRune(punctuation, r) {
			continue
		}
		before, after := strings.Trim(text[:at], punctuation+"-"), strings.Trim(text[at:], punctuation+"-")
		if before != "" && after != "" {
			visit(before, after)
			visit(after, before)
		}
	}
}

// splitHeading returns the longest field at either end of a heading and the rest, or nothing.
func splitHeading(text string) (field cell.Heading, ticker string) {
	if heading.IsField(cell.NewHeading(text)) && (!strings.Contains(text, "(") || cell.CurrencyIn(text) != "") {
		return field, ""
	}
	weight := func(text string) int { // LOW.Open is a field of LOW.
		if text != strings.ToUpper(text) {
			return len(text) + 2
		}
		return len(text)
	}
	eachCut(text, func(part, rest string) {
		if weight(part) <= weight(field.Text) || strings.Contains(part, "(") {
			return
		}
		if h := cell.NewHeading(part); heading.IsField(h) {
			field, ticker = h, rest
		}
	})
	return field, ticker
}

// unknownField finds one of the tickers in a heading. Without one, the heading names an asset of its own.
func unknownField(text string, tickers map[string]int) (field cell.Heading, ticker string) {
	field, ticker = cell.NewHeading("price"), text
	eachCut(text, func(part, rest string) {
		if tickers[rest] > 0 {
			field, ticker = cell.NewHeading(part), rest
		}
	})
	return field, ticker
}
