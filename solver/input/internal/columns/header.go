// Package columns finds what each column of a table of assets means: from the flags, from the headings and,
// where those leave it open, from the cells below them. It knows nothing of what the rows are.
package columns

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"sync"

	"github.com/intfolio/intfolio/solver/input/internal/agree"
	"github.com/intfolio/intfolio/solver/input/internal/assets"
	"github.com/intfolio/intfolio/solver/input/internal/cell"
	"github.com/intfolio/intfolio/solver/input/internal/heading"
	"github.com/intfolio/intfolio/solver/input/internal/table"
)

// A broker's file may have a column for each of these keys, beside those of an asset.
const (
	Value    = "value"
	Currency = "currency"
	Account  = "account"
	// Locked shares are owned as well as those that are held.
	Locked     = "locked"
	Side       = "side"
	Cost       = "cost"
	Kind       = "kind"
	Detail     = "detail"
	Multiplier = "multiplier"
	Rate       = "rate"
	Market     = "market"
)

// None is the choice of a column that says that there is none.
const None = "none"

// Keys returns those for which the user may choose a column.
func Keys() []string { return slices.Concat(assets.Keys(), []string{Value, Currency, Account}) }

// Options say what is wanted of a table.
type Options struct {
	// Needs are the keys that it must give, of "price", "return" and "volatility". Volatilities are otherwise of no use.
	Needs []string
	// SeeksTargets is set if a heading such as "weight" gives target weights, and IsTargets for a file of those.
	SeeksTargets, IsTargets bool
	// IsAllocation is set if orders will come of it.
	IsAllocation bool
	// Factors is set if it goes with a factor model, so that a column may have the specific volatilities.
	Factors bool
	// Groups are the names of groups whose coefficients a column may have.
	Groups []string
	// Choices has the columns that the user named, by their keys. SpareName is one more, for a table with no heading of names.
	Choices   map[string]*table.Choice
	SpareName *table.Choice
	// Exclude may name a later table of the file, as "line 7".
	Exclude assets.Exclusions
}

// A meaning is the headings that give a key. Those that are loose are a broker's, and may mean something else in another table.
type meaning struct {
	key      string
	headings cell.Vocabulary
	isLoose  bool
}

// ownHeadings returns those that are sure to mean a key.
var ownHeadings = sync.OnceValue(func() map[string]cell.Vocabulary {
	all := map[string]cell.Vocabulary{}
	for _, key := range assets.Keys() {
		all[key] = cell.NewVocabulary(key + "," + cmp.Or(heading.Synonyms[key], key))
	}
	return all
})

var brokersHeadings = []meaning{
	{"name", heading.Tickers, true}, {"name", heading.Codes, true}, {"name", heading.Descriptions, true},
	{"price", heading.LastPrices, true}, {"held", heading.Quantities, true}, {Value, heading.Values, true},
	{Currency, heading.Currencies, true}, {Account, heading.Accounts, true}, {Locked, heading.LockedQuantities, true},
	{Cost, heading.Costs, true}, {Kind, heading.Kinds, true}, {Detail, heading.Details, true}, {Multiplier, heading.Multipliers, true},
	{Rate, heading.ExchangeRates, true}, {Market, heading.MarketCurrencies, true},
}

// A title is what the text above a column says.
type title struct {
	cell.Heading
	// compact is its words run together. Like the Heading, it has no unit.
	compact string
	// isPercent is set for a heading such as "Max weight (%)", over numbers that are percentages.
	isPercent bool
}

func parseTitle(text string) title {
	if strings.HasPrefix(text, "_") {
		return title{}
	}
	t := title{cell.NewHeading(text), cell.Compact(text), strings.ContainsAny(text, "%％")}
	for _, suffix := range []string{"percent", "pct"} {
		stem, ok := strings.CutSuffix(t.compact, suffix)
		t.compact, t.isPercent = stem, t.isPercent || ok || strings.Contains(cell.Fold(text), "("+suffix)
	}
	if t.isPercent {
		t.compact = strings.TrimSuffix(t.compact, "in")
		t.Heading = cell.NewHeading(t.compact)
	}
	return t
}

// SaysPercent reports whether a heading says that the numbers under it are percentages.
func SaysPercent(text string) bool { return parseTitle(text).isPercent }

// A Header is the row that names the columns, and what they mean.
type Header struct {
	table.Row
	// Keys are those of an asset that it gives, but for the name.
	Keys []string

	titles []title
	// columns has those that could give each key, the likeliest first.
	columns map[string][]int
	isLoose map[int]bool
	// isChosen has the keys for which the user has named a column, or has said that there is none.
	isChosen map[string]bool
}

// parseHeader reads a row as a header. A column may be chosen by its number only in the row that is known to be one.
func parseHeader(row table.Row, o Options, isKnown bool) *Header {
	h := &Header{Row: row, columns: map[string][]int{}, isLoose: map[int]bool{}, isChosen: map[string]bool{}}
	for _, text := range row.Cells {
		h.titles = append(h.titles, parseTitle(text))
	}
	for _, key := range Keys() {
		h.choose(key, o.Choices[key], isKnown)
	}
	for _, key := range assets.Keys() {
		switch {
		case key == assets.VolatilityKey && !slices.Contains(o.Needs, key):
		case key == assets.SpecificKey && !o.Factors:
			h.match(meaning{key: key, headings: cell.NewVocabulary(key)})
		default:
			h.match(meaning{key: key, headings: ownHeadings()[key]})
		}
	}
	h.matchGroups(o.Groups)
	isUnnamed := !h.Has("name") && h.Keys != nil
	for _, m := range brokersHeadings {
		h.match(m)
	}
	if o.SeeksTargets {
		h.match(meaning{assets.TargetKey, heading.Targets, false})
		h.match(meaning{assets.TargetKey, heading.Weights, true})
	}
	if row.Cell(0) == "" && (isUnnamed && h.HasReturns() || !h.Has("name") && (isUnnamed || h.Has(assets.TargetKey))) {
		h.columns["name"] = slices.Insert(h.columns["name"], 0, 0) // pandas and R leave the heading of their index empty.
	}
	if !h.Has("name") && isKnown {
		h.choose("name", o.SpareName, true)
	}
	slices.Sort(h.columns[Account])
	h.columns[Side] = h.where(func(i int) bool { return heading.Sides.Has(h.titles[i].Heading) }) // A "position" may be a quantity too.
	return h
}

// choose takes the column that the user has named for a key, if the row has it.
func (h *Header) choose(key string, choice *table.Choice, isKnown bool) {
	if choice == nil {
		return
	} else if choice.Text == None {
		h.isChosen[key] = true
		return
	}
	found := choice.Among(h.Cells)
	if found == nil && isKnown {
		found = slices.DeleteFunc([]int{choice.Position([]table.Row{h.Row}, len(h.Cells))}, func(i int) bool { return i < 0 })
	}
	for _, i := range found {
		h.add(key, i, false)
	}
	h.isChosen[key] = found != nil
}

// match takes the columns that have no meaning yet, and have one of some headings.
func (h *Header) match(m meaning) {
	rank := func(i int) int { return m.headings.Rank(h.titles[i].Heading) }
	found := h.where(func(i int) bool {
		return rank(i) > 0 && h.isFree(i) && (!m.isLoose || m.key == assets.TargetKey || !h.titles[i].isPercent)
	})
	slices.SortStableFunc(found, func(a, b int) int { return rank(a) - rank(b) })
	for _, i := range found {
		h.add(m.key, i, m.isLoose)
	}
}

// matchGroups finds the columns of coefficients: those headed "group:NAME", or by a name that is expected.
func (h *Header) matchGroups(expected []string) {
	const prefix = assets.GroupPrefix
	known := agree.NewIndex(expected)
	for i, text := range h.Cells {
		if name := cell.Name(text); len(name) > len(prefix) && strings.EqualFold(name[:len(prefix)], prefix) {
			h.add(prefix+cell.Name(name[len(prefix):]), i, false)
		} else if known.Has(name) && h.isFree(i) {
			h.add(prefix+name, i, false)
		}
	}
}

// add gives a key a column. Only some keys keep more than one, to choose among later or to use together.
func (h *Header) add(key string, column int, isLoose bool) {
	if key == "return" && h.titles[column].isPercent {
		key = "return_rate"
	}
	takesMore := slices.Contains([]string{"name", "held", "price", Value, Account, Locked}, key)
	if h.isChosen[key] && key != "name" || h.Has(key) && !takesMore {
		return
	}
	isOfAsset := key != "name" && slices.Contains(assets.Keys(), key) || strings.HasPrefix(key, assets.GroupPrefix)
	if isOfAsset && !h.Has(key) {
		h.Keys = append(h.Keys, key)
	}
	h.columns[key], h.isLoose[column] = append(h.columns[key], column), isLoose
}

// drop takes from a key the columns that pass a test.
func (h *Header) drop(key string, test func(column int) bool) {
	h.columns[key] = slices.DeleteFunc(h.columns[key], test)
	h.Keys = slices.DeleteFunc(h.Keys, func(key string) bool { return !h.Has(key) })
}

// where returns the columns that pass a test.
func (h *Header) where(test func(column int) bool) (columns []int) {
	for i := range h.Cells {
		if test(i) {
			columns = append(columns, i)
		}
	}
	return columns
}

// keyOf returns the key that a column may give, or "".
func (h *Header) keyOf(column int) (found string) {
	for key, columns := range h.columns {
		// The sides and the currencies may be in a column that has another meaning too.
		if key != Side && (key != Currency || found == "") && slices.Contains(columns, column) {
			found = key
		}
	}
	return found
}

// isFree reports whether a column has a heading, and nothing yet says what it holds.
func (h *Header) isFree(column int) bool {
	return h.Cell(column) != "" && !strings.HasPrefix(h.Cell(column), "_") && h.keyOf(column) == ""
}

// score counts the columns of figures that are understood.
func (h *Header) score() int { return len(h.Keys) + len(h.columns[Value]) }

// All returns the columns that could give a key, the likeliest first.
func (h *Header) All(key string) []int { return h.columns[key] }

// Has reports whether some column gives a key.
func (h *Header) Has(key string) bool { return len(h.columns[key]) > 0 }

// Of returns the column of a key, or -1. Of several values, it is the one that is likeliest to be in the account's currency.
func (h *Header) Of(key string) int {
	switch columns := h.columns[key]; {
	case len(columns) == 0:
		return -1
	case key == Value:
		return columns[max(0, slices.IndexFunc(columns, func(i int) bool { return cell.CurrencyIn(h.Cell(i)) != "" }))]
	default:
		return columns[0]
	}
}

// Heading returns that of a key's column, or "".
func (h *Header) Heading(key string) string { return h.Cell(h.Of(key)) }

// IsChosen reports whether the user has named the column of a key, or has said that there is none.
func (h *Header) IsChosen(key string) bool { return h.isChosen[key] }

// IsPercent reports whether the heading of a key's column says that its numbers are percentages.
func (h *Header) IsPercent(key string) bool { return h.titles[h.Of(key)].isPercent }

// Flag returns the one that gives a key a column: by its heading or, if that would not find it, by its number.
func (h *Header) Flag(key string, column int) string {
	choice := table.Choice{Text: h.Cell(column)}
	if len(choice.Among(h.Cells)) != 1 || choice.Text == None {
		choice.Text = fmt.Sprint(column + 1)
	}
	return cell.Flag("column", key+"="+choice.Text)
}

// HasReturns reports whether a column gives expected returns, in either way.
func (h *Header) HasReturns() bool { return h.Has("return") || h.Has("return_rate") }

// HoldsMoney reports whether the user has said that the holdings are given as sums of money.
func (h *Header) HoldsMoney() bool { return !h.Has("held") && h.Has(Value) && h.isChosen[Value] }

// IsBrokers reports whether the header is that of a broker, who says what each position is worth or has cost.
func (h *Header) IsBrokers() bool {
	return h.Has("held") && (h.Has(Value) || h.Has(Cost)) || h.HoldsMoney()
}

// ListsPositions is also true of a plain table of holdings. Either may have rows that are no assets.
func (h *Header) ListsPositions() bool { return h.IsBrokers() || h.Has("held") && !h.HasReturns() }
