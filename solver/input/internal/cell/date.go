package cell

import (
	"math"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode"

	"golang.org/x/text/width"
)

// An Order is the order of day, month and year in a date such as 01/02/24.
type Order string

// The orders.
const (
	DayFirst   Order = "dmy"
	MonthFirst Order = "mdy"
	YearFirst  Order = "ymd"
)

const (
	// A date outside these years is taken for a misreading.
	firstYear, lastYear = 1800, 2199
	// pivotYear is the first two-digit year of the 1900s, as in POSIX.
	pivotYear = 69
	// Spreadsheets count days from 30 December 1899. Smaller counts than the first are more
	// likely row numbers or years.
	firstSerial, lastSerial = 10_000, 100_000
	unixSerial              = 25_569
	secondsInDay            = 24 * 60 * 60
)

// A Date is a date as it was written, which may yet need an Order.
type Date struct {
	parts [3]int
	// order is empty if the spelling does not show it.
	order Order
	// shortYear is set if no part has four digits.
	shortYear bool
	// clock is the time of day in seconds.
	clock int
	// Bare is set for a plain number, which is a date only if its column says so.
	Bare bool
	// Serial is set for a spreadsheet's count of days.
	Serial bool
}

// ParseDate reads the usual spellings of a date. A time of day is kept and its zone is not:
// a price belongs to the day that its exchange wrote.
func ParseDate(text string) (Date, bool) {
	const longest = 64
	if len(text) > longest || !strings.ContainsFunc(text, unicode.IsDigit) {
		return Date{}, false
	}
	if day, err := time.Parse(time.DateOnly, text); err == nil {
		return dateOf(day), true
	}
	text = strings.ToLower(width.Narrow.String(text))
	if whole, fraction, _ := strings.Cut(strings.Replace(text, ",", ".", 1), "."); allDigits(whole+fraction) && (len(whole) > 4 || fraction == "") {
		return bareDate(whole, fraction)
	}
	text, clock, ok := cutClock(text)
	if !ok {
		return Date{}, false
	}
	date, ok := spelledDate(text)
	date.clock = clock
	return date, ok
}

// IsSpelledDate reports whether text is a date, and could not be a number.
func IsSpelledDate(text string) bool {
	date, ok := ParseDate(text)
	return ok && !date.Bare && !IsNumber(text)
}

// NeedsOrder reports whether the spelling leaves the order of day, month and year open.
func (d Date) NeedsOrder() bool { return d.order == "" }

// Time returns the date and its time of day as if in UTC. The order counts only if the date needs one.
func (d Date) Time(order Order) (time.Time, bool) {
	if d.order != "" {
		order = d.order
	}
	year, month, day := d.parts[0], d.parts[1], d.parts[2]
	switch order {
	case DayFirst:
		day, year = year, day
	case MonthFirst:
		month, day, year = year, month, day
	}
	if d.shortYear {
		year = 1900 + pivotYear + (year+100-pivotYear)%100
	}
	t := time.Date(year, time.Month(month), day, 0, 0, d.clock, 0, time.UTC)
	return t, firstYear <= year && year <= lastYear && int(t.Month()) == month && t.Day() == day
}

func dateOf(t time.Time) Date {
	hour, minute, second := t.Clock()
	return Date{parts: [3]int{t.Year(), int(t.Month()), t.Day()}, order: YearFirst, clock: (hour*60+minute)*60 + second}
}

// bareDate reads 2024, 202401, 20240131, a spreadsheet's serial number or a Unix time.
func bareDate(whole, fraction string) (Date, bool) {
	value, _ := strconv.ParseFloat(whole+"."+fraction, 64) // Both are digits.
	date, n := Date{order: YearFirst}, int(min(value, math.MaxInt32))
	switch digits := len(whole); {
	case digits == 4:
		date.parts = [3]int{n, 12, 31}
	case digits == 6:
		date.parts = [3]int{n / 100, n % 100, 1}
	case digits == 8:
		date.parts = [3]int{n / 10000, n / 100 % 100, n % 100}
	case firstSerial <= value && value < lastSerial:
		date = dateOf(time.Unix(int64(math.Round((value-unixSerial)*secondsInDay)), 0).UTC())
		date.Serial = true
	case digits >= 9 && digits <= 19:
		// Seconds have nine or ten digits, and each finer unit three more.
		date = dateOf(time.Unix(int64(value/math.Pow10((digits-8)/3*3)), 0).UTC())
	default:
		return Date{}, false
	}
	date.Bare = true
	_, ok := date.Time("")
	return date, ok
}

// cutClock splits off a time of day and whatever zone follows it.
func cutClock(text string) (date string, seconds int, ok bool) {
	colon := strings.IndexByte(text, ':')
	if colon < 0 {
		return strings.TrimSuffix(text, "z"), 0, true
	}
	date = strings.TrimRightFunc(text[:colon], isDigit)
	clock := text[len(date):]
	rest := strings.TrimLeft(clock, "0123456789:")
	fields := strings.Split(clock[:len(clock)-len(rest)], ":")
	if len(fields) > 3 {
		return "", 0, false
	}
	for i, field := range append(fields, "0")[:3] {
		n, err := strconv.Atoi(field)
		if err != nil || n > 59 || i == 0 && n > 23 {
			return "", 0, false
		}
		seconds = seconds*60 + n
	}
	const noon = secondsInDay / 2
	switch rest = strings.TrimLeft(rest, ".0123456789 \u202f"); {
	case strings.HasPrefix(rest, "am"):
		seconds %= noon
	case strings.HasPrefix(rest, "pm"):
		seconds = seconds%noon + noon
	}
	return date, seconds, true
}

// spelledDate reads a date from its numbers and the name of its month, if it has one.
func spelledDate(text string) (Date, bool) {
	numbers, month, ok := dateWords(text)
	if !ok || len(numbers) == 0 || len(numbers) > 3 {
		return Date{}, false
	}
	var n [3]int
	for i, number := range numbers {
		n[i], _ = strconv.Atoi(number) // At most four digits.
	}
	yearFirst, yearLast := len(numbers[0]) == 4, len(numbers[len(numbers)-1]) == 4
	date := Date{order: YearFirst, shortYear: !yearFirst && !yearLast}
	switch count := len(numbers); {
	case month == 0 && count == 3 && yearFirst:
		date.parts = n
	case month == 0 && count == 3:
		date.parts, date.order = n, ""
	case month != 0 && count == 2 && yearFirst:
		date.parts = [3]int{n[0], month, n[1]}
	case month != 0 && count == 2:
		date.parts = [3]int{n[1], month, n[0]}
	case month != 0 && count == 1 && yearFirst:
		date.parts = [3]int{n[0], month, 1}
	case month == 0 && count == 2 && yearFirst:
		date.parts = [3]int{n[0], n[1], 1}
	case month == 0 && count == 2 && yearLast:
		date.parts = [3]int{n[1], n[0], 1}
	default:
		return Date{}, false
	}
	return date, true
}

// dateWords returns the numbers in text and the month that it names. It fails on any other
// word but a weekday, the ending of an ordinal, or a word that joins the parts.
func dateWords(text string) (numbers []string, month int, ok bool) {
	for {
		text = strings.TrimLeft(text, " \u00a0-/.,'年月日년월일")
		if text == "" {
			return numbers, month, true
		}
		rest := strings.TrimLeftFunc(text, isDigit)
		if rest == text {
			rest = strings.TrimLeftFunc(text, unicode.IsLetter)
		}
		word := text[:len(text)-len(rest)]
		switch named := monthNamed(word); {
		case allDigits(word) && len(word) <= 4:
			numbers = append(numbers, word)
		case named != 0 && month == 0:
			month = named
		case !isFiller(word):
			return nil, 0, false
		}
		text = rest
	}
}

// foreignMonths are in German, French, Spanish, Portuguese, Italian and Dutch, without accents.
var foreignMonths = [...]string{
	" januar janv janvier ene enero janeiro gen gennaio januari ",
	" februar fev fevr fevrier febrero fevereiro febbraio februari ",
	" marz mrz mars marzo marco mrt maart ",
	" avr avril abr abril aprile ",
	" mai mayo maio mag maggio mei ",
	" juni juin junio junho giu giugno ",
	" juli juil juillet julio julho lug luglio ",
	" aout ago agosto augustus ",
	" septembre septiembre set setembro settembre ",
	" okt oktober octobre octubre out outubro ott ottobre ",
	" novembre noviembre novembro ",
	" dez dezember decembre dic diciembre dezembro dicembre ",
}

func monthNamed(word string) int {
	if word == "" || allDigits(word) {
		return 0
	}
	for month := time.January; month <= time.December; month++ {
		if abbreviates(word, month.String()) {
			return int(month)
		}
	}
	word = " " + term([]string{word}) + " "
	return 1 + slices.IndexFunc(foreignMonths[:], func(names string) bool { return strings.Contains(names, word) })
}

func isFiller(word string) bool {
	for day := time.Sunday; day <= time.Saturday; day++ {
		if abbreviates(word, day.String()) {
			return true
		}
	}
	return slices.Contains([]string{"t", "st", "nd", "rd", "th", "of", "at", "de"}, word)
}

func abbreviates(word, name string) bool {
	return 3 <= len(word) && len(word) <= len(name) && strings.EqualFold(word, name[:len(word)])
}
