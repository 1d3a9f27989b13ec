package columns

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/intfolio/intfolio/solver"
	"github.com/intfolio/intfolio/solver/input/internal/agree"
	"github.com/intfolio/intfolio/solver/input/internal/assets"
	"github.com/intfolio/intfolio/solver/input/internal/cell"
	"github.com/intfolio/intfolio/solver/input/internal/heading"
)

// checkHeadings refuses a repeated column or one that may be a misspelt rule, and notes the other unknown ones.
func (s *Sheet) checkHeadings() error {
	var doubts []error
	seen := map[string]int{}
	for i, text := range s.Cells {
		doubt := func(format string, args ...any) {
			doubts = append(doubts, fmt.Errorf("%s: %w", s.Table.At(s.Line, i), fmt.Errorf(format, args...)))
		}
		key, identity := s.keyOf(i), fmt.Sprint(s.titles[i].compact, s.titles[i].isPercent, cell.CurrencyIn(text))
		isUsed := slices.Contains(s.Keys, key) && s.Of(key) == i
		isConfirmed := s.IsBrokers() && s.Has(Value) && (key == "held" || key == "price")
		isPence := key == "price" && (s.IsAllocation || s.IsBrokers()) && cell.CurrencyIn(text) == cell.Pence
		switch first, isRepeated := seen[identity]; {
		case isRepeated:
			doubt("the column %.50q repeats column %d", text, first+1)
		case isUsed && !isConfirmed && !isPence && hasForeignUnit(key, text):
			doubt("the column %.50q has a unit that %s cannot be in; convert it and rename it", text, key)
		case isUsed && s.IsBrokers() && !s.isChosen[key] && s.titles[i].compact == "fees":
			doubt("%.50q may be what was paid in the past; give %s if it is the fee of each order, or else --column fee=none", text, s.Flag("fee", i))
		case text == cell.Uncomputed:
			doubt("%w", cell.ErrUncomputed)
		case (isUsed && !isConfirmed || s.Of("name") == i) && !s.isChosen[key] && text != "":
			seen[identity] = i
		case isUsed || key == "name" || i == s.Of(Currency) || text == "" || strings.HasPrefix(text, "_"):
		case s.IsBrokers() && (i == s.Of(Value) || key == Locked), key == Account && s.ListsPositions() && !s.IsTargets:
		default:
			if advice := s.ruleLike(i); advice != "" && key != Rate && key != Account {
				doubt(`the column %.50q is not known; %s To have it ignored, start its heading with "_"`, text, advice)
			}
			s.ignored = append(s.ignored, i)
		}
	}
	return errors.Join(doubts...)
}

// hasForeignUnit reports whether a heading names a unit that would change the meaning of a key's numbers.
func hasForeignUnit(key, text string) bool {
	isMoney := key == "return" || assets.UnitOf(key) == solver.UnitMoney
	isCurrency := func(word string) bool { return cell.IsCurrency(word) && !isMoney }
	isUnit := func(word string) bool {
		return isCurrency(word) || slices.Contains(strings.Fields("bp bps basis cents pence p gbx k m mn 000 000s thousands millions lots"), word) ||
			word == "rate" && isMoney || word == "value" && !strings.Contains(text, "%") // "% of market value" is a weight.
	}
	return !strings.HasPrefix(key, assets.GroupPrefix) && (slices.ContainsFunc(strings.Split(text, ""), isCurrency) || slices.ContainsFunc(cell.Words(text), isUnit))
}

// ruleLike returns advice if an unknown heading may have been meant as a rule. A broker's or a fund's
// own columns speak of past fees, lots and holdings, and in other languages, so in their files less is a sign of one.
func (s *Sheet) ruleLike(column int) string {
	compact, words := s.titles[column].compact, cell.Words(s.Cell(column))
	has := func(choices string) bool {
		return slices.ContainsFunc(words, func(word string) bool { return slices.Contains(strings.Fields(choices), word) })
	}
	isForeign := s.IsBrokers() || s.IsTargets && s.Has(Value)
	isCounted := s.isChosen["held"] || s.IsTargets || s.IsBrokers() && s.Has(Value)
	isOrdinary := slices.Contains(strings.Fields("low factor land bank bond brand hand"), compact)
	for _, key := range assets.Keys() {
		isRule := key == "held" && !isCounted || assets.RuleOf(key).PerAsset
		isOptional := key == "name" || key == assets.SpecificKey && !s.Factors || key == assets.VolatilityKey || key == assets.GroupsKey
		isMisspelt := (isRule || !isOptional && !s.Has(key) && !isForeign) && !isOrdinary && agree.IsMisspelling(compact, cell.Compact(key))
		if !s.isChosen[key] && (isMisspelt || isRule && ownHeadings()[key].Has(s.titles[column].Heading)) {
			return fmt.Sprintf("did you mean %q? If so, give %s.", key, s.Flag(key, column))
		}
	}
	// A column of risks or of target returns is more likely a note on each asset.
	isLimit := func(rule solver.Rule) bool {
		return !rule.PerAsset && rule.Unit != solver.UnitRisk && rule.Unit != solver.UnitMoney && cell.Compact(rule.Key) == compact
	}
	isNone := func(key string) bool { return s.isChosen[key] && !s.Has(key) }
	switch {
	case compact == "budget" || compact == "minsectors" || slices.ContainsFunc(solver.Rules(), isLimit):
		return "that rule belongs in the problem file or a flag."
	case s.Factors && !s.Has(assets.SpecificKey) && !isNone(assets.SpecificKey) && (heading.SpecificWords.Within(s.Cell(column)) || has("residual")):
		return fmt.Sprintf("if it is the %s, a standard deviation and not a variance, give %s.", assets.SpecificKey, s.Flag(assets.SpecificKey, column))
	case has("min minimum") && has("trade order"):
		return `did you mean "min_trade"?`
	case has("no not dont never") && has("sell buy"):
		return `did you mean "no_sell" or "no_buy"?`
	case has("min minimum max maximum limit") && (len(words) == 1 || has("weight weights wt w position allocation shares holding size")),
		has("lower upper") && (len(words) == 1 || has("bound limit weight")):
		return `did you mean "min_weight" or "max_weight"?`
	case isForeign:
	case (has("fee fees commission commissions") || has("transaction trading") && has("cost costs")) && !isNone("fee"):
		return `did you mean "fee" (money per trade) or "fee_rate"?`
	case has("lot lots") && !isNone("lot"):
		return `did you mean "lot"?`
	case has("held") && !isCounted:
		return fmt.Sprintf(`did you mean "held"? If so, give %s.`, s.Flag("held", column))
	}
	return ""
}

// IsNoFactor reports whether a heading among exposures more likely names something else about each asset.
// Volatility is the name of a factor too.
func IsNoFactor(text string) bool {
	compact := parseTitle(text).compact
	isKey := func(key string) bool { return key != assets.VolatilityKey && cell.Compact(key) == compact }
	return slices.ContainsFunc(assets.Keys(), isKey) || compact == "weight" || heading.SpecificWords.Within(text)
}

// checkNeeds refuses a table that has no column for a key that it must give.
func (s *Sheet) checkNeeds() error {
	if s.IsTargets && !s.Has(assets.TargetKey) {
		return noWeights(s.Table, s.Row)
	}
	for _, key := range s.Needs {
		wanted := strconv.Quote(key)
		switch {
		case s.Has(key), key == "return" && s.HasReturns(), key == "price" && s.Has(Value) && s.Has("held"):
			continue
		case key == assets.VolatilityKey:
			wanted += ", which a correlation needs"
		case key == "price" && s.SeeksTargets:
			wanted += ", nor --prices"
		case key == "return" && s.SeeksTargets:
			wanted += ` or "return_rate", which target_return, cash_rate and every goal but risk need`
		case key == "return":
			wanted += ` or "return_rate"`
		}
		return fmt.Errorf("%s: there is no column %s; the header has %s; if one of those is it, say so with --column %s=HEADING",
			s.Table.At(s.Line, -1), wanted, cell.List(s.Cells[:s.Width()]), key)
	}
	return nil
}

// Unpriced says how to have prices read from a table in which no column is known to give them, and is otherwise empty.
func (s *Sheet) Unpriced() string {
	spare := slices.DeleteFunc(slices.Clone(s.ignored), func(i int) bool { return !s.isFree(i) || !s.Profile(i).IsNumeric() || s.Profile(i).IsPercent() })
	if s.Has("price") || s.isChosen["price"] || len(spare) == 0 {
		return ""
	}
	flag := "--column price=HEADING"
	if len(spare) == 1 {
		flag = s.Flag("price", spare[0])
	}
	return fmt.Sprintf("%s: no column is known to give the prices; if they are under %s, say so with %s", s.Table.At(s.Line, -1), cell.ListHeadings(s.headings(spare)), flag)
}

// NameColumns are those among which the names that other files use may decide.
func (s *Sheet) NameColumns() []int {
	if s.isChosen["name"] {
		return s.All("name")[:1]
	}
	return s.All("name")
}

func (s *Sheet) headings(columns []int) (texts []string) {
	for _, i := range columns {
		texts = append(texts, s.Cell(i))
	}
	return texts
}

// Warnings are sentences about what in the table may have been meant otherwise. They are complete once its cells have been read.
func (s *Sheet) Warnings() (warnings []string) {
	past := s.Heading("return") + s.Heading("return_rate")
	if s.Has(Cost) && !s.IsAllocation && strings.TrimSuffix(parseTitle(past).compact, "s") == "return" {
		warnings = append(warnings, fmt.Sprintf(`%v: beside %.50q, the column %.50q may be a past gain, but it is read as the expected return; `+
			`to have it ignored, start its heading with "_".`, s.Table.Origin, s.Heading(Cost), past))
	}
	if s.ignored != nil && !s.IsBrokers() && !s.IsTargets && !s.IsAllocation {
		warnings = append(warnings, fmt.Sprintf("%v: ignoring %s that no rule uses: %s.",
			s.Table.Origin, cell.Count(len(s.ignored), "column"), cell.List(s.headings(s.ignored))))
	}
	return append(warnings, s.Table.Warnings...)
}

// Reading says which columns gave what, and what was not used.
func (s *Sheet) Reading() string {
	from := func(key, joint string, columns ...int) string {
		if text := s.Cell(columns[0]); len(columns) == 1 && (text == "" || text == key || cell.Key(text) == key) {
			return key
		}
		return key + " from " + strings.ReplaceAll(cell.ListHeadings(s.headings(columns)), `", "`, `" `+joint+` "`)
	}
	uses, unused := []string{from("name", "or", s.NameColumns()...)}, slices.Clone(s.Unused)
	for _, key := range s.Keys {
		switch {
		case key == "held" && s.IsTargets:
			unused = append(unused, fmt.Sprintf("%.50q as holdings, which targets never give", s.Heading(key)))
		case key == "held":
			uses = append(uses, from(key, "plus", append([]int{s.Of(key)}, s.All(Locked)...)...))
		case key != "price" || !s.PriceIsCheck:
			uses = append(uses, from(key, "", s.Of(key)))
		}
	}
	switch value := s.Heading(Value); {
	case s.HoldsMoney():
		uses = append(uses, fmt.Sprintf("held from %.50q over the price", value))
	case !s.Has(Value) || !s.IsBrokers():
	case s.PriceIsCheck:
		uses = append(uses, fmt.Sprintf("price from %.50q over the quantity, checked against %.50q", value, s.Heading("price")))
	case s.Has("price"):
		uses = append(uses, fmt.Sprintf("checked against %.50q", value))
	default:
		uses = append(uses, fmt.Sprintf("any missing price from %.50q over the quantity", value))
	}
	if s.Has(Currency) {
		uses = append(uses, fmt.Sprintf("currency from column %d", s.Of(Currency)+1))
	}
	if s.Has(Account) && s.ListsPositions() && !s.IsTargets {
		uses = append(uses, fmt.Sprintf("account from %.50q", s.Heading(Account)))
	}
	if s.ignored != nil {
		unused = slices.Insert(unused, 0, cell.ListHeadings(s.headings(s.ignored)))
	}
	return strings.TrimSuffix(strings.Join(uses, ", ")+"; not used: "+strings.Join(unused, ", and "), "; not used: ")
}
