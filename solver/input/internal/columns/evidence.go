package columns

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/intfolio/intfolio/solver/input/internal/agree"
	"github.com/intfolio/intfolio/solver/input/internal/assets"
	"github.com/intfolio/intfolio/solver/input/internal/cell"
	"github.com/intfolio/intfolio/solver/input/internal/heading"
	"github.com/intfolio/intfolio/solver/input/internal/table"
)

const (
	// sampleRows is how many rows are asked what a column holds.
	sampleRows = 200
	// wholeTolerance is how near, relatively, the sum of a column must be to 100% to show that it has weights.
	wholeTolerance = 0.02
)

// Profile returns that of a column in the first rows.
func (s *Sheet) Profile(column int) table.Profile {
	if _, ok := s.profiles[column]; !ok {
		s.profiles[column] = s.Table.Profile(s.Rows[:min(len(s.Rows), sampleRows)], column)
	}
	return s.profiles[column]
}

func (s *Sheet) isText(column int) bool { return s.Profile(column).IsText() }

// areSame reports whether two columns have nearly the same number in each row that has both.
func (s *Sheet) areSame(a, b int, tolerance float64) bool {
	return slices.EqualFunc(s.Profile(a).Values, s.Profile(b).Values, func(x, y float64) bool {
		return math.IsNaN(x-y) || agree.Within(y, x, tolerance)
	})
}

// weigh lets the cells settle what the headings leave open.
func (s *Sheet) weigh() error {
	s.dropText()
	for i := range s.Width() {
		if s.keyOf(i) != "name" && s.Profile(i).Share(cell.IsMoneyUnit) == 1 {
			s.add(Currency, i, true)
		}
		if i > 0 && s.Cell(i) == "" && slices.Contains(s.All(Value), i-1) && s.isText(i-1) {
			s.columns[Value] = append(s.columns[Value], i) // The heading stands over the currency, and the amount follows it.
		}
	}
	s.drop(Value, s.isText)
	if !s.IsTargets && !s.HasReturns() && (s.Has("held") || !s.isChosen["held"]) {
		if err := s.findProduct(); err != nil {
			return err
		}
	}
	if s.IsBrokers() && !s.IsTargets { // A broker's "weight" is what is held, and not what is wanted.
		s.drop(assets.TargetKey, func(i int) bool { return s.isLoose[i] })
	}
	if err := cmp.Or(s.findTargets(), s.findNames()); err != nil {
		return err
	}
	for i := range s.Width() {
		if !s.Has(Account) && s.IsBrokers() && s.isFree(i) && heading.Portfolios.Names(s.Cell(i)) && s.isText(i) {
			s.add(Account, i, true)
		}
	}
	return nil
}

// dropText gives up a quantity or a price whose heading has other meanings and whose cells show one:
// a "position" may be long or short, or a rank, and "holdings" may be their names.
func (s *Sheet) dropText() {
	s.drop("price", func(i int) bool { return s.isLoose[i] && s.isText(i) })
	s.drop("held", func(i int) bool {
		mayBeName := heading.Descriptions.Names(s.Cell(i)) && !s.isChosen["held"]
		if mayBeName && s.isText(i) {
			s.add("name", i, true)
		}
		isRank := !s.Has(Value) && heading.Sides.Names(s.Cell(i)) && s.Profile(i).IsCounter()
		return (s.isLoose[i] || mayBeName) && (s.isText(i) || isRank)
	})
}

// findNames adds the other columns that could name the assets to those whose headings say so, and puts a
// broker's symbols first. The names that the targets or a history use decide among them later.
func (s *Sheet) findNames() error {
	isTickers := func(i int) bool { // The heading may be "Ticker/CUSIP".
		return slices.ContainsFunc(strings.Split(s.Cell(i), "/"), heading.Tickers.Names) && !heading.Codes.Names(s.Cell(i))
	}
	isCodes := func(i int) bool { return isTickers(i) || heading.Codes.Names(s.Cell(i)) }
	names := s.All("name")
	if !s.isChosen["name"] {
		hasTickers := slices.ContainsFunc(names, func(i int) bool { return isTickers(i) || s.Profile(i).Mostly(cell.MayBeTicker) })
		if len(names) == 0 || !hasTickers && (s.IsBrokers() || s.IsTargets) {
			names = append(names, s.guessNames()...)
		}
		at := slices.IndexFunc(names, isCodes)
		if at > 0 && (s.IsBrokers() && !s.HasReturns() || s.IsTargets && s.Profile(names[at]).Distinct() > s.Profile(names[0]).Distinct()) {
			names[0], names[at] = names[at], names[0]
		}
	}
	if len(names) == 0 {
		return noNames(s.Table, s.Row)
	}
	s.columns["name"], s.Symbols = names, names[max(0, slices.IndexFunc(names, isTickers))]
	return nil
}

// guessNames returns the unknown columns whose cells tell the rows apart, with tickers first.
func (s *Sheet) guessNames() []int {
	most := 0
	columns := s.where(func(i int) bool {
		p := s.Profile(i)
		isText := s.isFree(i) && !p.Mostly(cell.IsSpelledDate) && !p.IsNumeric()
		if isText {
			most = max(most, p.Distinct())
		}
		return isText
	})
	rank := func(i int) int {
		p := s.Profile(i)
		if p.Distinct() > 1 && p.Mostly(func(text string) bool { return cell.MayBeTicker(text) && !cell.IsFraction(text) }) {
			return p.Distinct() + sampleRows
		}
		return p.Distinct()
	}
	slices.SortStableFunc(columns, func(a, b int) int { return rank(b) - rank(a) })
	return slices.DeleteFunc(columns, func(i int) bool { return 2*s.Profile(i).Distinct() <= most })
}

func isWhole(sum float64) bool {
	return agree.Within(sum, 1, wholeTolerance) || agree.Within(sum, 100, wholeTolerance)
}

// weightsIn adds up a column, without a row that is 100% and the sum of the others.
func (s *Sheet) weightsIn(column int) float64 {
	p := s.Profile(column)
	if half := p.Sum() / 2; isWhole(half) && slices.ContainsFunc(p.Values, func(value float64) bool { return agree.Within(value, half, wholeTolerance) }) {
		return half
	}
	return p.Sum()
}

// findTargets refuses a second column that could be the targets. Where no heading is known to give
// them, it takes the one column that has weights.
func (s *Sheet) findTargets() error {
	const key = assets.TargetKey
	if !s.SeeksTargets || s.isChosen[key] {
		return nil
	}
	known, isWanted := s.Of(key), func(i int) bool { return heading.WantedWords.Within(s.Cell(i)) }
	found := s.where(func(i int) bool {
		if !s.isFree(i) || !s.Profile(i).IsNumeric() || heading.StaleWords.Within(s.Cell(i)) ||
			known >= 0 && (s.areSame(known, i, wholeTolerance) || isWanted(known) && !isWanted(i)) {
			return false
		}
		sum := s.weightsIn(i)
		isWeights := heading.WeightWords.Within(s.Cell(i)) && 0 < sum && sum <= 100*(1+wholeTolerance) && !heading.FigureWords.Within(s.Cell(i))
		return isWeights && (known < 0 || isWhole(sum) || agree.Within(sum, s.weightsIn(known), 0.5)) || isWhole(sum) && (s.IsTargets || isWanted(i))
	})
	if known >= 0 {
		found = slices.Insert(found, 0, known)
	} else if !s.IsTargets || slices.ContainsFunc(found, isWanted) {
		found = slices.DeleteFunc(found, func(i int) bool { return !isWanted(i) })
	}
	if len(found) > 1 {
		return fmt.Errorf("%s: either %.50q or %.50q could be the target weights; say which with %s or %s",
			s.Table.At(s.Line, found[1]), s.Cell(found[0]), s.Cell(found[1]), s.Flag(key, found[0]), s.Flag(key, found[1]))
	} else if len(found) == 1 {
		s.add(key, found[0], false)
	}
	return nil
}

// findUnread notes the columns that might be holdings, in an allocation that has none.
func (s *Sheet) findUnread() {
	if !s.IsAllocation || s.IsTargets || s.HoldsMoney() || s.Has("held") || s.isChosen["held"] {
		return
	}
	for i, text := range s.Cells {
		p := s.Profile(i)
		unread := assets.Unread{Place: s.Table.At(s.Line, i), Heading: cmp.Or(text, fmt.Sprint("column ", i+1)), Column: i}
		isWeight := s.titles[i].isPercent || p.IsPercent() || heading.WeightWords.Within(text)
		unread.IsLikely = !p.IsNumeric() && p.Mostly(func(text string) bool { return cell.IsNumber(strings.Fields(text)[0]) })
		switch {
		case slices.Contains(s.All(Value), i):
			unread.Advice = "Add a column of quantities or, to take each as its value over its price, give " + s.Flag(Value, i)
		case !s.isFree(i) && i < s.Width() || !p.IsNumeric() && !unread.IsLikely || heading.FigureWords.Within(text) || slices.ContainsFunc(p.Numbers(), math.Signbit):
			continue
		case isWeight && heading.PresentWords.Within(text) && p.Sum() > 0:
			unread.Advice, unread.IsLikely = "Add a column of quantities", true
		case isWeight || p.IsCounter():
			continue
		default:
			unread.Advice = fmt.Sprintf("If they are shares, give %s; if they are what each holding is worth, give %s", s.Flag("held", i), s.Flag(Value, i))
		}
		s.Unread = append(s.Unread, unread)
	}
}
