package cell

import (
	"cmp"
	"math"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/dustin/go-humanize"
)

// currencyWords are the codes and abbreviations that may stand beside a number.
const currencyWords = "USD EUR GBP JPY CHF CAD AUD NZD CNY HKD SGD INR KRW TWD SEK NOK DKK PLN CZK HUF " +
	"RON BRL MXN ZAR TRY ILS RUB CNH THB IDR MYR AED CLP ARS ISK kr zł Kč Ft Fr. 円 元"

// IsCurrency reports whether word is a currency's sign or code, such as "€", "US$" or "CHF".
func IsCurrency(word string) bool {
	if sign := []rune(strings.TrimLeft(word, "USCAHKNZRT")); len(sign) == 1 && unicode.Is(unicode.Sc, sign[0]) {
		return sign[0] != '¢' && (sign[0] == '$' || string(sign) == word)
	}
	return slices.Contains(currencyCodes, word)
}

// currencyCodes has each of those words as it stands, and in lower case.
var currencyCodes = strings.Fields(currencyWords + " " + strings.ToLower(currencyWords))

// IsMoneyUnit is like IsCurrency, and also accepts the codes for pence and cents.
func IsMoneyUnit(word string) bool {
	return IsCurrency(word) || slices.Contains([]string{"GBX", "GBp", "ZAc", "ILA"}, word)
}

// Currency returns the code for a sign, unless several currencies share it. Other text is taken for a code.
func Currency(text string) string {
	if codes := Meanings[text]; len(codes) == 1 {
		return codes[0]
	} else if codes != nil {
		return text
	}
	return strings.ToUpper(Name(text))
}

// Meanings has the codes for which each sign may stand.
var Meanings = map[string][]string{
	"$": {"USD", "CAD", "AUD", "NZD", "HKD", "SGD", "TWD", "MXN"}, "¥": {"JPY", "CNY"}, "元": {"CNY", "TWD"}, "kr": {"SEK", "NOK", "DKK"},
	"US$": {"USD"}, "U$": {"USD"}, "C$": {"CAD"}, "CA$": {"CAD"}, "A$": {"AUD"}, "AU$": {"AUD"}, "HK$": {"HKD"}, "NZ$": {"NZD"}, "S$": {"SGD"},
	"NT$": {"TWD"}, "R$": {"BRL"}, "€": {"EUR"}, "E": {"EUR"}, "Y": {"JPY"}, "£": {"GBP"}, "GBp": {"GBX"}, "ZAc": {"ZAC"}, "円": {"JPY"},
	"₹": {"INR"}, "₩": {"KRW"}, "zł": {"PLN"}, "Kč": {"CZK"}, "Ft": {"HUF"}, "Fr.": {"CHF"}, "₺": {"TRY"}, "₪": {"ILS"}, "₽": {"RUB"},
}

// IsCode tells a code such as USD from a sign that several currencies share.
func IsCode(currency string) bool {
	return len(currency) == len("USD") && isASCII(currency) && strings.ToUpper(currency) == currency
}

// Pence is the code of the unit in which London quotes shares.
const Pence = "GBX"

// MajorUnit returns the currency of which a unit is a hundredth. Any other currency is its own.
func MajorUnit(currency string) string {
	return cmp.Or(map[string]string{Pence: "GBP", "ZAC": "ZAR", "ILA": "ILS"}[currency], currency)
}

// CutPence returns a price such as "250p" or "GBX 250" without that unit, and whether it had it.
func CutPence(price string) (string, bool) {
	for _, unit := range []string{"GBp", Pence, "p"} {
		if number := Trim(strings.TrimPrefix(strings.TrimSuffix(price, unit), unit)); number != price && IsNumber(number) {
			return number, true
		}
	}
	return price, false
}

// CurrencyOf returns the currency beside a number, or "".
func CurrencyOf(number string) string {
	if number == "" || isDigit(rune(number[0])) && isDigit(rune(number[len(number)-1])) {
		return ""
	}
	if _, isPence := CutPence(number); isPence {
		return Pence
	}
	if spelling, _ := Spell(number); spelling.Currency != "" {
		return Currency(spelling.Currency)
	}
	return ""
}

// CurrencyIn returns the currency at the end of a heading, as in "Close (USD)" or "Value in EUR", or "".
func CurrencyIn(heading string) string {
	words := strings.FieldsFunc(heading, func(r rune) bool { return strings.ContainsRune(" ()[]_", r) })
	switch last := len(words) - 1; {
	case last < 1:
	case IsMoneyUnit(words[last]):
		return Currency(words[last])
	case words[last] == "p" || strings.EqualFold(words[last], "pence"):
		return Pence
	}
	return ""
}

// Money writes an amount for a message, to the cent and with its thousands marked.
func Money(amount float64) string {
	const cents = 100
	return humanize.CommafWithDigits(math.Round(amount*cents)/cents, 2)
}

// markets has the unit in which each quotes its prices. A market is marked as in CEZ.PR, TYO:7203 or "7203 JP Equity".
const markets = "USD .US NASDAQ: NYSE: NYSEARCA: AMEX: BATS: US;GBX .L .UK LON: LSE: LN;" +
	"EUR .DE .F .PA .AS .BR .MI .MC .LS .VI .HE .IR ETR: XETR: FRA: EPA: AMS: BIT: BME: GY GR FP NA IM SM;CAD .TO .V .NE TSE: TSX: CN;" +
	"JPY .T .JP TYO: JP JT;CHF .SW SWX: SIX: SW;SEK .ST STO: SS;NOK .OL NO;DKK .CO CPH: DC;PLN .WA WSE:;CZK .PR;HKD .HK HKG: HKEX: HK;AUD .AX ASX: AU;" +
	"NZD .NZ;INR .NS .BO NSE: BOM: BSE: IN;CNY .SS .SZ SHA: SHE: CH;KRW .KS .KQ KRX: KS;TWD .TW TT;SGD .SI SGX:;BRL .SA BVMF: BZ;MXN .MX;ZAC .JO;ILA .TA;TRY .IS"

var marketMark = regexp.MustCompile(`^([A-Z]+:)| ([A-Z]{2}) EQUITY$|.(\.[A-Z]+)$`)

// MarketUnit returns the unit in which the market that a ticker names quotes its prices, or "".
func MarketUnit(ticker string) string {
	found := marketMark.FindStringSubmatch(strings.ToUpper(ticker))
	for entry := range strings.SplitSeq(markets, ";") {
		if found != nil && strings.Contains(entry+" ", " "+cmp.Or(found[1:]...)+" ") {
			return entry[:len("USD")]
		}
	}
	return ""
}
