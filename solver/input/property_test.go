package input_test

import (
	"bytes"
	"encoding/csv"
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/intfolio/intfolio/solver"
	"github.com/intfolio/intfolio/solver/input"
)

var layouts = flag.Int("layouts", 200, "how many files the property test of accounts writes, of each sort")

// A tongue has a broker's headings, in the order of the fields of a row, and its words for cash and for a total.
type tongue struct{ headings, cash, total string }

const (
	symbolField = iota
	descriptionField
	quantityField
	priceField
	valueField
	currencyField
	averageField
	costField
	gainField
	changeField
	weightField
	fields
)

// The reader knows none of the words of the last four, and only some of the others.
var tongues = []tongue{
	{"Symbol|Description|Quantity|Last Price|Market Value|Currency|Average Cost|Cost Basis|Gain/Loss|Day Change|% of Account", "Cash", "Total"},
	{"Code|Investment|Units owned|Latest quote|Worth today|Ccy|Price paid|Book cost|Profit|Change|Share of portfolio", "Cash balance", "Totals"},
	{"Kürzel|Bezeichnung|Menge|Letzter Kurs|Depotwert|Währung|Einstandskurs|Einstandswert|Erfolg|Vortag|Anteil", "Guthaben", "Summe"},
	{"Mnémo|Libellé|Qté|Dernier|Valorisation|Devise|PRU|Coût|Plus-value|Veille|Part", "Espèces", "Total"},
	{"銘柄コード|銘柄名|株数|現在値|時価評価額|通貨|取得単価|取得金額|評価損益|前日比|構成比", "預り金", "合計"},
	{"Jel|Értékpapír|Darab|Árfolyam|Piaci érték|Deviza|Bekerülési ár|Bekerülési érték|Eredmény|Napi változás|Arány", "Egyenleg", "Összesen"},
	{"Kod|Varlık|Adet|Son fiyat|Tutar|Döviz|Ortalama|Maliyet|Kâr|Fark|Oran", "Bakiye", "Toplam"},
	{"Σύμβολο|Τίτλος|Τεμάχια|Τιμή|Αξία|Νόμισμα|Μέση τιμή|Κόστος|Κέρδος|Μεταβολή|Ποσοστό", "Υπόλοιπο", "Σύνολο"},
	{"Zib|Quorn|Flam|Drell|Wug|Snerk|Plo|Trosk|Vell|Oom|Yark", "Blick", "Gnor"},
}

// A position is one holding of an account. A foreign one is quoted at twice its price, and one with a negative target has none.
type position struct {
	symbol, description     string
	quantity, price, target float64
	isForeign, isBond       bool
}

// An account is the truth that a file describes.
type account struct {
	positions     []position
	cash, deposit float64
	// isRound is set if the file may have only the positions' descriptions, have no prices, or sum their quantities too.
	isRound bool
}

func unevenAccount(*rand.Rand) account {
	return account{cash: 1843.27, positions: []position{
		{"ANVIL", "Anvil Works", 31, 178.12, 0.2, false, false},
		{"BREW", "Brew Holdings", 40.375, 66.82, 0.15, false, false},
		{"CHIPS", "Chips Fabrication", 14, 494.95, 0.25, true, false},
		{"GROCER", "Grocer Stores", 180, 14.16, 0.2, true, false},
		{"OLD", "Old Mills", 120, 9.37, 0, false, false},
		{"000000ZZ9", "Invented Note 2.5% 2031", 6000, 0.984, 0.2, false, true},
	}}
}

// roundAccount draws one in which a holding, or the cash, equals the one before it or the sum of all before it, in value and often in shares too.
func roundAccount(random *rand.Rand) account {
	pick := func(choices ...float64) float64 { return choices[random.IntN(len(choices))] }
	names := [][2]string{{"ANVIL", "Anvil Works"}, {"BREW", "Brew Fund"}, {"TSM", "Total Stock Market"}, {"GROCER", "Grocer Stores"}, {"SUMO", "Sum Partners"}}
	a := account{isRound: true, deposit: pick(0, 0, 700)}
	var shares, worth, last float64
	for _, at := range random.Perm(len(names))[:3+random.IntN(3)] {
		quantity, value := pick(50, 100, 200), pick(2000, 3000, 5000)
		if n := len(a.positions); n > 0 {
			quantity, value = pick(quantity, a.positions[n-1].quantity, shares), pick(value, last, worth, worth)
		}
		price := math.Round(100*value/quantity) / 100
		a.positions = append(a.positions, position{symbol: names[at][0], description: names[at][1], quantity: quantity, price: price, target: pick(0.1, 0.1, 0.15, 0, -1)})
		shares, last = shares+quantity, quantity*price
		worth += last
	}
	wanted, rest := &a.positions[random.IntN(len(a.positions))], 1.0
	wanted.target = 0
	for _, p := range a.positions {
		rest -= max(p.target, 0)
	}
	wanted.target, a.cash = math.Round(100*rest)/100, math.Round(100*pick(1000, last, worth))/100
	return a
}

// A statement is the account as one broker would write it.
type statement struct {
	*rand.Rand
	tongue
	account
	// worth is what the broker shows, and shown has the fields that the file has.
	worth float64
	shown []int
	// isByName is set if the descriptions stand in place of the symbols.
	isByName  bool
	separator rune
	hasTitle  bool
	rows      [][]string
	// figures has the row and the field of each cell that the rest of the file can vouch for.
	figures                      [][2]int
	isComma, isGrouped, isSigned bool
	// unit is "", "pence", "pence suffix" or "foreign".
	unit string
}

func (s *statement) maybe() bool { return s.IntN(2) == 0 }

// number writes a figure with some decimals, or with as many as it has if that is negative.
func (s *statement) number(value float64, decimals int) string {
	whole, fraction, _ := strings.Cut(strconv.FormatFloat(math.Abs(value), 'f', decimals, 64), ".")
	point, comma := ".", ","
	if s.isComma {
		point, comma = comma, point
	}
	for at := len(whole) - 3; at > 0 && s.isGrouped; at -= 3 {
		whole = whole[:at] + comma + whole[at:]
	}
	if value < 0 {
		whole = "-" + whole
	}
	return strings.TrimSuffix(whole+point+fraction, point)
}

func (s *statement) money(value float64) string {
	if s.isSigned {
		return s.number(value, 2) + map[bool]string{true: " €", false: " £"}[s.unit == "" || s.unit == "foreign"]
	}
	return s.number(value, 2)
}

func (s *statement) addPosition(p position, quantity float64) {
	quote, currency, suffix := p.price, "EUR", ""
	switch {
	case strings.HasPrefix(s.unit, "pence") && !p.isBond:
		quote, currency, suffix = 100*p.price, "GBX", map[bool]string{true: "p"}[s.unit == "pence suffix"]
	case strings.HasPrefix(s.unit, "pence"):
		quote, currency = 100*p.price, "GBP"
	case p.isBond:
		quote = 100 * p.price
	case s.unit == "foreign" && p.isForeign:
		quote, currency = 2*p.price, "NZD"
	}
	paid, value := 0.6+0.7*s.Float64(), quantity*p.price
	for _, field := range []int{quantityField, priceField, valueField} {
		if slices.Contains(s.shown, priceField) {
			s.figures = append(s.figures, [2]int{len(s.rows), field})
		}
	}
	s.rows = append(s.rows, []string{
		s.nameOf(p), p.description, s.number(quantity, -1), s.number(quote, 2) + suffix, s.money(value), currency,
		s.number(quote*paid, 2), s.money(value * paid), s.money(value * (1 - paid)), s.number(quote*s.NormFloat64()/100, 2), s.number(value/250, 1) + "%",
	})
}

func (s *statement) addSum(label string, value float64, isVouchedFor bool) {
	row := make([]string, fields)
	row[symbolField], row[valueField] = label, s.money(value)
	if isVouchedFor {
		s.figures = append(s.figures, [2]int{len(s.rows), valueField})
	}
	s.rows = append(s.rows, row)
}

func (s *statement) nameOf(p position) string {
	if s.isByName {
		return p.description
	}
	return p.symbol
}

func newStatement(random *rand.Rand, a account) *statement {
	s := &statement{Rand: random, account: a, tongue: tongues[random.IntN(len(tongues))], unit: []string{"", "", "pence", "pence suffix", "foreign"}[random.IntN(5)]}
	s.isComma, s.isGrouped, s.isSigned, s.hasTitle, s.separator = s.maybe(), s.maybe(), s.maybe(), s.maybe(), []rune(",;\t")[s.IntN(3)]
	s.isByName = a.isRound && s.maybe()
	lacksPrices := a.isRound && s.tongue == tongues[0] && s.maybe()
	s.shown = slices.DeleteFunc(s.Perm(fields), func(field int) bool {
		isNeeded := field == symbolField || quantityField <= field && field <= valueField || field == currencyField && s.unit == "foreign"
		return !isNeeded && s.maybe() || field == descriptionField && s.isByName || field == priceField && lacksPrices
	})
	order, shares := s.Perm(len(a.positions)), 0.0
	if a.isRound {
		slices.Sort(order)
	}
	for _, at := range order {
		p := a.positions[at]
		s.worth, shares = s.worth+p.quantity*p.price, shares+p.quantity
		if p.symbol == "ANVIL" && !a.isRound && s.maybe() {
			s.addPosition(p, 11)
			p.quantity -= 11
		}
		s.addPosition(p, p.quantity)
	}
	if !lacksPrices && s.IntN(4) == 0 {
		s.rows, s.worth = append(s.rows, make([]string, fields)), s.worth+415
		copy(s.rows[len(s.rows)-1], []string{"ANVIL 06/20/2031 150.00 P", "", "2", s.number(2.1, 2), s.money(415)})
	}
	hasTotal := s.maybe()
	s.addSum(s.tongue.cash, a.cash, hasTotal)
	s.worth += a.cash
	if hasTotal {
		s.addSum(s.total, s.worth, true)
		if a.isRound && s.maybe() {
			s.rows[len(s.rows)-1][quantityField] = s.number(shares, -1)
		}
	}
	return s
}

// corrupt spoils one figure, as a slip of the hand or of a program does.
func (s *statement) corrupt() {
	if s.figures == nil {
		return
	}
	at := s.figures[s.IntN(len(s.figures))]
	text := &s.rows[at[0]][at[1]]
	switch first := (*text)[0]; s.IntN(7) {
	case 0:
		*text = string(first) + *text
	case 1:
		*text = (*text)[1:]
	case 2:
		*text = string('1'+(first-'1'+byte(1+s.IntN(8)))%9) + (*text)[1:]
	case 3:
		*text = "-" + *text
	case 4:
		*text = ""
	case 5:
		*text = "#REF!"
	default:
		*text = "0"
	}
}

func (s *statement) text(t *testing.T) string {
	var text bytes.Buffer
	writer := csv.NewWriter(&text)
	writer.Comma = s.separator
	if s.hasTitle {
		must(t, writer.Write([]string{"An invented account"}))
	}
	for _, row := range append([][]string{strings.Split(s.headings, "|")}, s.rows...) {
		var cells []string
		for _, field := range s.shown {
			cells = append(cells, row[field])
		}
		must(t, writer.Write(cells))
	}
	writer.Flush()
	return text.String()
}

func ordersOf(t *testing.T, problem *solver.Problem) string {
	t.Helper()
	allocation, err := solver.Allocate(t.Context(), problem, solver.Settings{Method: solver.Branch, Threads: 1})
	must(t, err)
	var orders []string
	for _, order := range allocation.Orders {
		orders = append(orders, fmt.Sprint(order.Name, " ", order.Shares))
	}
	slices.Sort(orders)
	return fmt.Sprintf("%s from %.0f", strings.Join(orders, ", "), problem.Budget.Float64())
}

// truth returns the account's own orders, its file of targets, and the plain table of it.
func (s *statement) truth(t *testing.T) (orders, targets, plain string) {
	plain = "name,held,price,lot\n"
	var assets []solver.Asset
	for _, p := range s.positions {
		asset := solver.Asset{Name: s.nameOf(p), Price: exact(p.price), Held: exact(p.quantity)}
		if p.target >= 0 {
			asset.TargetWeight, targets = new(exact(p.target)), targets+fmt.Sprintln(asset.Name+",", p.target)
		}
		if p.isBond {
			asset.Terms.Lot = 1000
		}
		assets, plain = append(assets, asset), plain+fmt.Sprintf("%s,%v,%v,%d\n", asset.Name, asset.Held, asset.Price, max(asset.Terms.Lot, 1))
	}
	problem, err := solver.NewAccount(assets, exact(s.account.cash+s.deposit))
	must(t, err)
	return ordersOf(t, problem), targets, plain
}

func exact(value float64) solver.Decimal { return dec(strconv.FormatFloat(value, 'f', 3, 64)) }

// advice matches each thing that a refusal may ask for.
var advice = regexp.MustCompile(`(?i:correct the|fill (?:that )?in|is not a number)|--total|--cash|--column "?held=|--column value=none|--exclude (?:"[^"]*"|[^\s,;]+)`)

// follow does the first thing that each doubt asks for and that has not been done, and reports whether there was any. It knows the true
// total, cash and columns, and can put back a spoiled figure. It excludes whatever it is told to.
func (s *statement) follow(refusal error, source *input.Source, mend func() bool) (isNew bool) {
	try := func(asked string) bool {
		name, isExclusion := strings.CutPrefix(asked, "--exclude ")
		switch name = strings.Trim(name, `"`); {
		case asked == "--total" && source.Total == nil:
			source.Total = new(exact(s.worth))
		case asked == "--cash" && source.Overrides.Values == nil:
			source.Overrides.Values = map[string]solver.Decimal{"cash": exact(s.account.cash)}
		case strings.HasSuffix(asked, "held=") && source.Columns == nil:
			headings := strings.Split(s.headings, "|")
			source.Columns = map[string]string{"held": headings[quantityField], "price": headings[priceField]}
		case isExclusion && !slices.Contains(source.Exclude, name):
			source.Exclude = append(source.Exclude, name)
		default:
			return asked[0] != '-' && mend()
		}
		return true
	}
	before := *source
	for doubt := range strings.Lines(strings.Split(refusal.Error(), "If no flag settles it")[0]) {
		for _, asked := range advice.FindAllString(doubt, -1) {
			// What another doubt of this refusal has asked for may settle this one too.
			isPending := asked == "--total" && before.Total != source.Total || asked == "--cash" && len(before.Overrides.Values) != len(source.Overrides.Values)
			if isPending || try(asked) {
				if asked[0] != '-' {
					return true
				}
				isNew = true
				break
			}
		}
	}
	return isNew
}

// TestAnAccountGivesItsOrdersOrNone writes accounts in many layouts, languages and units, whole and with one figure
// spoiled, and follows the advice of each refusal to the end. No file may give other orders than the account's own,
// and a sound one must give those.
func TestAnAccountGivesItsOrdersOrNone(t *testing.T) {
	inFolder(t)
	for name, draw := range map[string]func(*rand.Rand) account{"uneven": unevenAccount, "round": roundAccount} {
		for _, isSpoiled := range []bool{false, true} {
			var atOnce, advised, retyped int
			for seed := range *layouts {
				random := rand.New(rand.NewPCG(uint64(seed), 16))
				s := newStatement(random, draw(random))
				sound := s.text(t)
				if isSpoiled {
					s.corrupt()
				}
				switch rounds := s.read(t, sound, &retyped); {
				case rounds == 0:
					atOnce++
				case rounds > 0:
					advised++
				case !isSpoiled:
					t.Errorf("%s, seed %d: no advice settles\n%s", name, seed, sound)
				}
			}
			t.Logf("%s, spoiled %v: of %d files, %d were read at once and %d after advice, %d of them as a plain table", name, isSpoiled, *layouts, atOnce, advised, retyped)
			if !isSpoiled && atOnce < *layouts/4 {
				t.Errorf("only %d of %d sound %s files were read at once", atOnce, *layouts, name)
			}
		}
	}
}

// read checks the orders that a statement ends in, and returns how many refusals came first, or -1 if it ends in one.
// Where all other advice fails and the refusal shows the plain table, it writes that, and counts it.
func (s *statement) read(t *testing.T, sound string, retyped *int) (rounds int) {
	want, targets, plain := s.truth(t)
	text, source := s.text(t), input.Source{Assets: "a.csv", Targets: "t.csv", Allocate: true}
	if s.deposit > 0 {
		source.Deposit = new(exact(s.deposit))
	}
	mend := func() bool {
		wasSpoiled := text != sound
		text = sound
		return wasSpoiled
	}
	write(t, "t.csv", targets)
	for story := text; ; rounds++ {
		write(t, "a.csv", text)
		loaded, err := input.Load(t.Context(), source)
		if err == nil {
			if got := ordersOf(t, loaded.Problem); got != want {
				t.Errorf("got %s, want %s, from\n%s%s%q", got, want, targets, story, loaded.Readings)
			}
			return rounds
		}
		story += err.Error() + "\n"
		if s.follow(err, &source, mend) {
			continue
		}
		if !strings.Contains(err.Error(), "name,held,price") || text == plain {
			if text == sound {
				t.Log(targets, story)
			}
			return -1
		}
		text, sound, source.Exclude, source.Columns, source.Total = plain, plain, nil, nil, nil
		source.Overrides.Values = map[string]solver.Decimal{"cash": exact(s.account.cash)}
		*retyped++
	}
}
