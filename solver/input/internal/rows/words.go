package rows

import (
	"regexp"

	"github.com/intfolio/intfolio/solver/input/internal/cell"
)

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
