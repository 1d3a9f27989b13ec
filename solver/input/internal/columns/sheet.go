package columns

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/intfolio/intfolio/solver/input/internal/agree"
	"github.com/intfolio/intfolio/solver/input/internal/assets"
	"github.com/intfolio/intfolio/solver/input/internal/cell"
	"github.com/intfolio/intfolio/solver/input/internal/heading"
	"github.com/intfolio/intfolio/solver/input/internal/table"
)

// A Sheet is the rows of a table of assets, and the meaning of its columns.
type Sheet struct {
	*Header
	Options
	Table *table.Table
	// Rows have their cells under the header's columns, even if they are from a later table of the file.
	Rows []table.Row
	// Above are the rows before the header, and Starts has the line of each header.
	Above  []table.Row
	Starts []int
	// Totals has the lines that a statement in sections marks as such, and Balances is its closing cash.
	Totals   map[int]bool
	Balances []Balance
	// OtherTables has the line of each later table that is not read, and Unused has phrases for the other parts of the file.
	OtherTables []int
	Unused      []string
	Unread      []assets.Unread
	// Symbols is the column of names that has tickers, or else the first.
	Symbols int
	// PriceIsCheck is set if only the arithmetic shows the column of prices, beside known quantities and values.
	PriceIsCheck bool

	// ignored are the columns that nothing uses.
	ignored  []int
	profiles map[int]table.Profile
}

// Read finds the header of a table and the rows below it, and settles what each column means.
func Read(t *table.Table, options Options) (*Sheet, error) {
	s := &Sheet{Options: options, Table: t, profiles: map[int]table.Profile{}}
	for _, step := range []func() error{s.gather, s.weigh, s.checkHeadings, s.checkNeeds} {
		if err := step(); err != nil {
			return nil, err
		}
	}
	s.findUnread()
	return s, nil
}

// HasPricedRows reports whether the price of a row may have to agree with its quantity and its value.
func (s *Sheet) HasPricedRows() bool { return s.IsTargets || s.ListsPositions() && !s.HoldsMoney() }

// gather finds the header and the rows below it.
func (s *Sheet) gather() (err error) {
	if hasSections(s.Table) {
		return s.gatherSections()
	}
	s.Header, err = findHeader(s.Table, s.Options)
	if s.IsTargets && (err != nil || s.Width() <= 2 && (!s.Has(assets.TargetKey) || s.Count(cell.IsFraction) > 0)) {
		s.Header, err = pairsHeader(s.Table, s.Options)
	}
	if err != nil {
		return err
	}
	s.Above = slices.DeleteFunc(slices.Clone(s.Table.Head), func(row table.Row) bool { return row.Line >= s.Line })
	if len(s.Above) > 0 {
		s.Unused = []string{cell.Count(len(s.Above), "line") + " above the header"}
	}
	s.Starts = []int{s.Line}
	current := s.Header // It is nil within a table that is not read.
	return s.Table.Each(s.Line+1, func(row table.Row) (err error) {
		switch {
		case row.Repeats(s.Row) && !s.HasReturns():
			current, s.Starts = s.Header, append(s.Starts, row.Line)
		case (s.Has("held") || s.Has(Value)) && startsTable(row):
			row.Cells = slices.Clone(row.Cells)
			current, err = s.startTable(parseHeader(row, s.Options, false))
		case current != nil:
			err = s.keep(row, current)
		}
		return err
	})
}

// findHeader returns the row near the top that names the most keys, the name among them. If
// none does, it is the widest row of words that has numbers under it.
func findHeader(t *table.Table, o Options) (*Header, error) {
	if row, ok := missingHeader(t, o); ok {
		return parseHeader(row, o, true), nil
	}
	var best *Header
	var widest table.Row
	hasNumbers := func(row table.Row) bool { return row.Count(cell.IsNumber) > 0 }
	for i, row := range t.Head {
		if best != nil && best.Keys != nil && hasNumbers(row) {
			break
		}
		if h := parseHeader(row, o, false); h.Has("name") && (best == nil || h.score() > best.score()) {
			best = h
		}
		if !hasNumbers(row) && row.Filled() > max(widest.Filled(), 1) && slices.ContainsFunc(t.Head[i+1:min(i+3, len(t.Head))], hasNumbers) {
			widest = row
		}
	}
	switch {
	case best != nil && (best.score() > 0 || widest.Filled() <= best.Filled()):
		return parseHeader(best.Row, o, true), nil
	case widest.Filled() > 0:
		return parseHeader(widest, o, true), nil
	}
	return nil, noNames(t, slices.MaxFunc(t.Head, func(a, b table.Row) int { return a.Filled() - b.Filled() }))
}

// missingHeader makes up a header for a table that has none, to judge by a number at the top of a column that the user chose by its position.
func missingHeader(t *table.Table, o Options) (header table.Row, ok bool) {
	for _, key := range []string{"held", "price", assets.TargetKey} {
		column, err := strconv.Atoi(cmp.Or(o.Choices[key], &table.Choice{}).Text)
		top := slices.IndexFunc(t.Head, func(row table.Row) bool { return row.Cell(column-1) != "" })
		if err != nil || top < 0 || !cell.IsNumber(t.Head[top].Cell(column-1)) {
			continue
		}
		// A header may have a number for a heading, or may leave this column without one.
		mayBeHeader := func(row table.Row) bool {
			return row.Best(heading.Names) >= 0 || row.Line < t.Head[top].Line && row.Filled() > 1
		}
		if !slices.ContainsFunc(t.Head[:top+1], mayBeHeader) {
			for i := range t.Head[top].Cells {
				header.Cells = append(header.Cells, fmt.Sprint("column ", i+1))
			}
			header.Line = t.Head[top].Line - 1
			return header, true
		}
	}
	return header, false
}

func noNames(t *table.Table, header table.Row) error {
	advice := "name the one to use with --column name=HEADING"
	if header.Count(cell.IsNumber) > 0 {
		advice = "add a row of headings above it, or name the columns by their numbers, as in --column name=1 --column held=2"
	}
	return fmt.Errorf(`%v has no header with a column "name" (or "ticker" or "symbol"); line %d has %s; %s`,
		t.Origin, header.Line, cell.List(header.Cells[:header.Width()]), advice)
}

// pairsHeader makes one up for two columns of names and weights, as PyPortfolioOpt saves them.
func pairsHeader(t *table.Table, o Options) (*Header, error) {
	first := slices.IndexFunc(t.Head, func(row table.Row) bool { return row.Width() > 1 || cell.MayBeTicker(row.Cell(0)) })
	top := t.Head[max(first, 0)]
	hasWords := !cell.MayBeTicker(top.Cell(0)) && !cell.IsMissing(top.Cell(1)) && !strings.ContainsAny(top.Cell(1), "0123456789")
	isHeader := top.Cell(0) == "" || hasWords || heading.Names.Names(top.Cell(0)) && !cell.IsNumber(top.Cell(1))
	if named := parseHeader(top, o, false); first < 0 || top.Width() > 2 || isHeader && named.score() > 0 {
		return nil, noWeights(t, top)
	}
	h := parseHeader(table.Row{Line: top.Line - 1, Cells: []string{"name", assets.TargetKey}}, Options{}, true)
	if isHeader {
		h.Line, h.Cells[1], h.titles[1] = top.Line, top.Cell(1), parseTitle(top.Cell(1))
	}
	return h, nil
}

func noWeights(t *table.Table, header table.Row) error {
	return fmt.Errorf(`%v has no column "target_weight" (or "target" or "weight") beside one of names; line %d has %s; name it with --column target_weight=%s`,
		t.Origin, header.Line, cell.List(header.Cells[:header.Width()]), cmp.Or(assets.When(header.Count(cell.IsNumber) > 0, "NUMBER"), "HEADING"))
}

// startsTable reports whether a row is the header of a table, such as the trades below some positions.
func startsTable(row table.Row) bool {
	if row.Filled() <= 2 || slices.ContainsFunc(row.Cells, cell.IsNumber) {
		return false
	}
	h := parseHeader(row, Options{}, false)
	return h.Has("name") && (h.score() > 0 || row.Best(heading.Dates) >= 0)
}

// startTable returns a later header if it is one of positions too, or else nil. Trades have dates that positions lack.
// A table that may list positions, but cannot be joined to the first, is an error.
func (s *Sheet) startTable(later *Header) (*Header, error) {
	place, label := s.Table.At(later.Line, -1), fmt.Sprint("line ", later.Line)
	currency := func(h *Header) string {
		return cmp.Or(cell.CurrencyIn(h.Heading(Value)), cell.CurrencyIn(h.Heading("price")))
	}
	switch dates := later.Best(heading.Dates); {
	case s.Exclude.Has(label), dates >= 0 && !slices.Contains(s.Cells, later.Cell(dates)):
	case !agree.Currencies(currency(s.Header), currency(later)):
		return nil, fmt.Errorf(`%s: this table is in %s, but the first is in %s; make them one table with a column "currency", or leave this one out with %s`,
			place, currency(later), currency(s.Header), cell.Flag("exclude", label))
	case s.isContinuedBy(later):
		s.Starts = append(s.Starts, later.Line)
		return later, nil
	case !s.IsTargets && (later.Has("held") || later.Has(Value)):
		return nil, fmt.Errorf("%s: this table may list more holdings, but its columns are not known; give it the headings of the first, or leave it out with %s",
			place, cell.Flag("exclude", label))
	}
	s.OtherTables = append(s.OtherTables, later.Line)
	return nil, nil
}

// isContinuedBy reports whether a header is one of the positions, or the targets, that are sought.
func (s *Sheet) isContinuedBy(h *Header) bool {
	if s.IsTargets {
		return h.Has(assets.TargetKey)
	}
	return h.Has("held") && (h.Has("price") || h.IsBrokers())
}

// keep adds a row that stands under some header. If that is a later one, each cell moves to the column of the same meaning or heading.
func (s *Sheet) keep(row table.Row, under *Header) error {
	if len(s.Rows) == assets.RowLimit {
		return assets.TooMany(s.Table.At(row.Line, -1))
	}
	kept := make([]string, len(s.Cells))
	copy(kept, row.Cells)
	if under != s.Header {
		for i, column := range s.columnsIn(under) {
			kept[i] = row.Cell(column)
		}
	}
	s.Rows = append(s.Rows, table.Row{Line: row.Line, Cells: kept})
	if row.Width() > under.Width() && s.mayRunPast(row, under) {
		return nil
	}
	return s.Table.CheckWidth(row, under.Width())
}

// mayRunPast reports whether any cells of a row past the last heading are notes or units, and no sign that a separator has split a cell.
// They are in a workbook, and where the header and every full row have a separator for each. So is one word after
// a number, if the header has other gaps for such units or the values would show a slip.
func (s *Sheet) mayRunPast(row table.Row, under *Header) bool {
	width := under.Width()
	isGrid := len(row.Cells) == len(under.Cells) && !slices.ContainsFunc(s.Table.Head, func(other table.Row) bool {
		return other.Line > under.Line && other.Width() >= width && len(other.Cells) < len(under.Cells)
	})
	isUnit := row.Width() == width+1 && !cell.IsNumber(row.Cell(width)) && cell.IsNumber(row.Cell(width-1))
	return s.Table.Sheet != "" || isGrid || isUnit && (under.Filled() < width-under.Start() || under.Has(Value) && under.Has("held"))
}

// columnsIn returns, for each column, the one that a later header has in its place, or -1.
func (h *Header) columnsIn(later *Header) []int {
	columns := make([]int, len(h.Cells))
	for i, own := range h.Cells {
		columns[i] = slices.IndexFunc(later.Cells, func(text string) bool { return text != "" && strings.EqualFold(text, own) })
	}
	isFound := func(column int) bool { return columns[column] >= 0 }
	for key := range h.columns {
		isFigure := key == Value || slices.Contains(h.Keys, key)
		if h.Has(key) && (isFigure || (key == "name" || key == Account) && !slices.ContainsFunc(h.All(key), isFound)) {
			columns[h.Of(key)] = later.Of(key)
		}
	}
	return columns
}

// Portfolio finds the header of a portfolio or of a list of orders, and the column of its shares. The
// column of the action, buy or sell, is -1 in a portfolio.
func Portfolio(t *table.Table, choices map[string]*table.Choice) (h *Header, shares, action int, err error) {
	h, err = findHeader(t, Options{Choices: choices})
	switch chosen := choices["held"]; {
	case chosen != nil && !chosen.Used:
		return nil, 0, 0, fmt.Errorf("--column shares is %.50q, but %v has no such column", chosen.Text, t.Origin)
	case err != nil || !h.Has("held") || !h.Has("name") && chosen == nil:
		return nil, 0, 0, fmt.Errorf(`%v has no header with the columns "name" and "shares"; name them with --column name=HEADING and --column shares=HEADING`, t.Origin)
	case chosen != nil || h.Best(heading.Shares) < 0:
		return h, h.Of("held"), -1, nil
	}
	shares = h.Best(heading.Shares) // What is "held" beside that is what was held before.
	if h.titles[shares].compact == "shares" {
		return h, shares, -1, nil
	}
	return h, shares, h.Best(heading.Actions), nil
}
