package rows

import (
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/intfolio/intfolio/solver/input/internal/agree"
	"github.com/intfolio/intfolio/solver/input/internal/assets"
	"github.com/intfolio/intfolio/solver/input/internal/cell"
	"github.com/intfolio/intfolio/solver/input/internal/columns"
)

// slightWeight is the most of a fund that a row with no ticker may be and still be left in cash unasked.
const slightWeight = 0.005

// classify gives each row its role.
func (t *reader) classify() {
	for i, r := range t.rows {
		switch {
		case r.IsMarked:
		case i == 0 && t.isUnits(r):
			r.Role = Units
		case t.endsWithTotal(i):
			r.Role = Total
		case t.isWitnessed(r):
			r.takeForAsset()
		case t.IsTargets:
			r.Role = t.roleAmongTargets(r)
		case t.ListsPositions():
			r.Role = t.roleInAccount(i)
		case (t.Has(assets.TargetKey) || t.IsAllocation) && !t.HasReturns() && r.isCash():
			r.Role = Cash
		default:
			r.Role = Asset
		}
	}
	if t.listsAccount() {
		t.rows = append(t.rows, t.summaries()...)
		t.findSums()
	}
}

// isUnits reports whether a row has only units that leave the meaning of the numbers alone.
func (t *reader) isUnits(r *Row) bool {
	return r.cells.Cell(t.Of("name")) == "" && r.cells.Filled() == r.cells.Count(func(text string) bool {
		unit := strings.Trim(text, "()[]")
		return cell.IsCurrency(unit) || strings.EqualFold(unit, "shares")
	})
}

// roleInAccount tells what a row is from its own cells, and from the row above if it may be a lot of that.
func (t *reader) roleInAccount(index int) Role {
	r, isBrokers := t.rows[index], t.IsBrokers()
	isBare, isUnpriced := r.Quantity == nil && r.Price == nil, r.Price == nil && r.Value == nil
	isSubtotal := r.HasRule && len(cell.Words(r.Name)) <= 2 && (r.Value != nil || IsTotal(r.Name)) || !r.HasRule && (isBrokers || !r.HasSymbol())
	switch {
	case isBare && r.says(totalWords) && isSubtotal && (!r.HasSymbol() || totalWords.Within(r.Name)), isUnpriced && isBrokers && IsTotal(r.Name) && !r.HasSymbol():
		return Total
	case r.Stray != nil && r.Stray.Column == t.Of("held"):
		return Unexplained // Several such lines may each speak of cash, and be the same money.
	case r.isCash(), r.IsAtPar() && t.options.Cash != nil && agree.Amounts(r.Quantity.Number(), t.options.Cash.Float64()):
		return Cash
	case index > 0 && (r.Name == "" || cell.IsSpelledDate(r.Name)) && r.Price.Number() == t.rows[index-1].Price.Number():
		return Lot
	case r.HasRule:
	case r.isContract():
		return Contract
	case isBare && r.Value != nil:
		return Unexplained
	case isBare && t.isProse(r):
		return Notice
	case isBare && r.Stray != nil && !r.HasSymbol() && !r.IsTargeted:
		return Unexplained
	case isBrokers && isUnpriced && r.Quantity != nil && !strings.ContainsAny(r.Quantity.Text, "#0123456789") && (!r.HasSymbol() || cell.IsNumber(r.Name)):
		return Notice // A summary below the table starts in its first column, whatever that holds.
	}
	if r.isWorthless() {
		return Worthless
	}
	return Asset
}

// isProse reports whether a row with no quantity, price or value is a title or a note. In a table of the
// user's own, a single word is rather an asset that is not held.
func (t *reader) isProse(r *Row) bool {
	if t.IsBrokers() {
		return !r.HasSymbol() || r.Stray == nil
	}
	return !r.HasSymbol() && (r.Name == "" && r.Stray == nil || len(cell.Words(r.Name)) > 1)
}

// roleAmongTargets tells what a row of a file of targets is. That may be a fund's list of its holdings, with cash and contracts.
func (t *reader) roleAmongTargets(r *Row) Role {
	text, weight := r.cells.Cell(t.Of(assets.TargetKey)), r.weight
	if strings.HasPrefix(text, "<") {
		weight = 0
	} else if r.LacksSymbol && !strings.Contains(text, "%") && t.Profile(t.Of(assets.TargetKey)).Sum() > 2 {
		weight /= agree.Hundred
	}
	switch isAlone := r.cells.Filled() == 1; {
	case cell.IsMissing(text) && r.Price == nil && !cell.MayBeTicker(r.Name) && (isAlone || r.Name == "" || r.LacksSymbol),
		isAlone && r.Name == "" && math.IsNaN(weight) && len(cell.Words(text)) > 2:
		return Notice
	case r.isContract():
		return Contract
	case r.isCash() || r.LacksSymbol && r.IsAtPar():
		return Cash
	case r.LacksSymbol && t.Has("held") && math.Abs(weight) < slightWeight && t.Profile(t.Symbols).Mostly(cell.MayBeTicker):
		return Slight
	}
	return Asset
}

// isCash reports whether the row is cash. A word is not enough, since CASH is also a ticker and
// many funds have "cash" in their names: the figures must be those of money too. Nor does a mere
// ticker make cash of a row that the user has given a rule or a target.
func (r *Row) isCash() bool {
	if r.Price != nil && r.Quantity.Number() != 1 && !r.IsAtPar() && !cell.IsCurrency(r.Name) {
		return false // Most rows end here, without a search of their words.
	}
	isFund := moneyFundTicker.MatchString(r.Name) && !r.HasRule || r.says(fundWords) || fundWords.Within(r.kind)
	isCurrency, isNamed := cell.IsCurrency(r.Name), IsCashName(r.Name)
	saysCash := r.says(cashWords) || cashWords.Within(r.kind) || slices.ContainsFunc(r.Texts, IsCashName)
	switch {
	case r.IsAtPar():
		return isFund || isCurrency && !r.HasRule || saysCash
	case isCurrency && saysCash:
		return true // It is foreign cash, whose price is the exchange rate.
	case r.Price != nil:
		return isNamed && !r.HasSymbol() && r.Quantity.Number() == 1 // People also write a sum as one unit of it.
	case r.Quantity == nil && (r.Value != nil || r.Stray != nil && !r.HasRule):
		return isFund || isCurrency || r.says(pendingWords) || slices.ContainsFunc(r.Texts, IsCashName) || saysCash && !r.HasSymbol()
	case r.Value != nil:
		return false
	}
	isDescribed := slices.ContainsFunc(r.Texts, func(text string) bool { return !cell.IsMissing(text) && !cashWords.Within(text) && !IsCashName(text) })
	return r.LacksSymbol && (isFund || saysCash) || isNamed && (!r.HasSymbol() || cashWords.Within(r.kind) || r.HasRule && !isDescribed)
}

// isContract reports whether the row is an option or a future. An option's value is a hundred
// times its quantity times its price, but only roughly, as it may be valued at another price than the last.
func (r *Row) isContract() bool {
	const least, most = agree.Hundred / 10, agree.Hundred * 10
	ratio := r.Ratio()
	isHundredfold := least < ratio && ratio < most || r.Quantity != nil && r.Value.Number() == 0 && r.Price.Number() > 0
	isStrategy := r.Quantity == nil || len(cell.Words(r.kind)) > 1 && r.Fits(1) && cell.MayBeTicker(r.Name) // A fund's class may be "Managed futures".
	isForward := cell.IsCurrency(r.Name) && r.kind == "FX"
	return derivatives.Within(r.kind) && !isStrategy || isForward || r.Value == nil && optionTerms.MatchString(r.Name) ||
		r.multiplier.Number() > 1 || isHundredfold && slices.ContainsFunc(r.Texts, optionName.MatchString)
}

// findTarget notes whether a row has a target: in the file of those if there is one, or else in its own cell.
func (t *reader) findTarget(r *Row, targets agree.Aliases) {
	r.weight, _ = t.Table.Peek(r.cells.Cell(t.Of(assets.TargetKey)))
	r.IsTargeted = !math.IsNaN(r.weight) && t.options.Targets == nil && !IsTotal(r.Name)
	for i := 0; i < len(r.Texts) && r.Name != "" && !r.IsTargeted; i++ {
		if at, ok := targets.Find(r.Texts[i]); ok {
			r.target = t.options.Targets[at]
			r.IsTargeted, r.weight = true, r.target.Weight()
		}
	}
}

// keepOneWitnessEach lets a target vouch for rows of only one name. Its description may also
// label a lot, a second line or a subtotal, so a row with a quantity and a symbol comes first.
func (t *reader) keepOneWitnessEach() {
	best := map[*assets.Entry]*Row{}
	for _, r := range t.rows {
		if other := best[r.target]; other == nil || r.Quantity != nil && (other.Quantity == nil || r.HasSymbol() && !other.HasSymbol()) {
			best[r.target] = r
		}
	}
	for _, r := range t.rows {
		if r.target != nil && r.Name != best[r.target].Name {
			r.IsTargeted, r.target = false, nil
		}
	}
}

// isWitnessed reports whether the targets make an asset of a row, whatever else it resembles. They do not if it is called
// cash, which may have a target too, or if it is a contract that bears the name of its underlying asset.
// A fund's own list is no witness for its money market funds.
func (t *reader) isWitnessed(r *Row) bool {
	isCalledCash := func() bool {
		return IsCashName(r.Name) || cell.IsCurrency(r.Name) || !r.HasSymbol() && (r.says(cashWords) && !r.says(pooledWords) || bankAccount.MatchString(r.Name))
	}
	switch {
	case !r.IsTargeted || r.Name == "" || t.IsTargets && (t.Has("held") || t.Has(columns.Value)) || isCalledCash():
		return false
	case r.isContract():
		return r.Fits(1) && !slices.ContainsFunc(t.rows, func(other *Row) bool { return other != r && other.Name == r.Name })
	case r.isWorthless():
		return r.weight != 0 && r.Quantity.Number() != 0
	}
	// A subtotal has a weight and a value in a sheet of the user's own, but no quantity.
	return t.IsTargets || r.Quantity != nil || r.Price != nil || r.Value != nil && (moneyFundTicker.MatchString(r.Name) || r.target != nil && !r.isCash())
}

func (r *Row) isWorthless() bool { return r.Price.Number() == 0 && r.Value.Number() == 0 }

// takeForAsset makes an asset of a row that might have been cash or worthless.
func (r *Row) takeForAsset() {
	r.Role, r.IsMoneyFund = Asset, r.isCash()
	if r.Quantity == nil && r.Price == nil && r.Value.IsNumber() && moneyFundTicker.MatchString(r.Name) {
		r.Quantity = r.Value // Each share of an American money market fund is worth 1.
	} else if r.isWorthless() {
		r.Price, r.Value = nil, nil // It is held and wanted, so something else must price it.
	}
}

// The words in the rows that are not shares.
var (
	totalWords = cell.NewVocabulary(`total, totals, subtotal, grand total, account total, portfolio total, positions total,
		total portfolio, total value, sum, summe, gesamt, zwischensumme, gesamtwert, gesamtsumme, totaal, totale, totales, totaux, totalt, summa,
		razem, suma, celkem, yhteensä, итого, 合计, 总计, 小计, 合計, 小計, 합계`)
	pendingWords = cell.NewVocabulary("pending, unsettled")
	cashWords    = cell.NewVocabulary(`cash, bargeld, barbestand, barmittel, guthaben, geldmittel, liquidität, liquidités, espèces, efectivo,
		liquidez, liquidità, contanten, gotówka, kontanter, likvider, likvida medel, käteinen, hotovost, készpénz, nakit, numerar,
		μετρητά, наличные, 现金, 現金, 預り金, 예수금`)
	// cashNames mean cash only as a whole name.
	cashNames = cell.NewVocabulary(`cash balance, cash equivalents, cash and equivalents, cash and cash equivalents, cash cash investments,
		net other assets, net current assets, other assets and liabilities, liquide middelen, liquide mittel,
		free cash, available cash, konto, verrechnungskonto, tagesgeld, us dollar, us dollars, euro, pound sterling, japanese yen`)
	// fundWords describe a security that a broker treats as cash.
	fundWords = cell.NewVocabulary(`money market, money fund, sweep, settlement fund, core position, fcash, money mkt, liquidity fund, geldmarktfonds,
		direct deposit, deposit account, insured deposit, bank deposit`)
	derivatives = cell.NewVocabulary("option, options, opt, optionen, future, futures, fut, fop, cfd, cfds, forwards, swaps")
	bondWords   = cell.NewVocabulary(`bond, bonds, fixed income, note, notes, bill, bills, treasury, gilt, cd, cds, anleihe, anleihen, renten,
		obligation, obligations, obligatie, obbligazioni, bono, bonos`)
	// pooledWords describe a fund, whose shares have a plain price whatever it holds.
	pooledWords = cell.NewVocabulary("etf, etfs, etn, fund, funds, fonds, fondo, ucits, index, trust, portfolio")
	// negativeSides make a quantity count against what is held.
	negativeSides = cell.NewVocabulary("sell, short, sell short")
	// assetClasses are the titles of the parts of one account.
	assetClasses = cell.NewVocabulary(`equity, equities, stocks, shares, etfs, funds, mutual funds, bonds, fixed income, options, cash,
	aktien, fonds, anleihen, actions, obligations`)
	// These label the sums that stand above a table.
	summaryTotals = cell.NewVocabulary("total, total value, stock value, market value, present value, account value, portfolio value, depotwert")
	summaryCash   = cell.NewVocabulary("cash, total cash, cash balance")
)

var (
	// optionName matches "XYZ250117C00150000", "XYZ 01/17/2025 20.00 C", "XYZ C 20" and "XYZ Jun 20 '31 $35 Put".
	optionName = regexp.MustCompile(`\d{6}[CP]\d|\d ?[CP]$|\b[CP] ?\d|(?i:\b(?:call|put)\b)`)
	// optionTerms matches only those names that state a strike or an expiry, and so need no value to bear them out.
	optionTerms = regexp.MustCompile(`\d{6}[CP]\d|\d/\d.* [CP]$|\$[\d.]+ (?i:call|put)\b`)
	// coupon matches a rate of interest that a date of maturity follows.
	coupon = regexp.MustCompile(`\d ?%.*(?:20\d\d|\d[/.]\d\d)`)
	// bankAccount matches names such as "Girokonto" and "Settlement account", which have no number in them.
	bankAccount = regexp.MustCompile(`(?i)^\D*(?:konto|rekening|\baccount)$|^(?:compte|conto|cuenta)\b\D*$`)
	// moneyFundTicker matches the tickers that American money market funds have.
	moneyFundTicker = regexp.MustCompile(`^[A-Z]{3}XX$`)
)

// IsCashName reports whether a name says cash and nothing more.
func IsCashName(name string) bool {
	return cashWords.Names(name) || cashNames.Names(name) || fundWords.Names(name)
}

// IsTotal reports whether a label says total and nothing more.
func IsTotal(label string) bool { return !cell.IsNumber(label) && totalWords.Names(label) }

// asDigit returns "1" for a word for true and "0" for one for false, as people and spreadsheets write them.
func asDigit(text string) (digit string, ok bool) {
	switch cell.Fold(text) {
	case "true", "yes", "y", "x", "✓", "wahr", "ja", "vrai", "oui", "verdadero", "vero", "waar":
		return "1", true
	case "false", "no", "n", "falsch", "nein", "faux", "non", "falso", "onwaar":
		return "0", true
	}
	return "", false
}
