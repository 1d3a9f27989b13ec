package assets

import (
	"fmt"
	"slices"
	"strings"

	"github.com/intfolio/intfolio/solver/input/internal/cell"
	"github.com/intfolio/intfolio/solver/input/internal/table"
)

// headings returns the compact headings that stand for a key, the likeliest first.
func headings(key string) []string {
	if key == "name" {
		return cell.NameHeadings()
	}
	var synonyms string
	switch key {
	case "price":
		synonyms = "prices lastprice currentprice marketprice shareprice pricepershare unitprice last close closingprice"
	case "return":
		synonyms = "returns expectedreturn expectedreturns expreturn returnpershare expectedgain mu"
	case "return_rate":
		synonyms = "rateofreturn expectedreturnrate"
	case "sector":
		synonyms = "sectors gicssector industry"
	case "held":
		synonyms = "holding holdings sharesheld heldshares owned sharesowned currentshares shares quantity qty"
	case "lot":
		synonyms = "lotsize roundlot boardlot"
	case "min_weight":
		synonyms = "minimumweight weightmin"
	case "max_weight":
		synonyms = "maximumweight weightmax"
	case "fee":
		synonyms = "fees fixedfee"
	}
	return append([]string{strings.ReplaceAll(key, "_", "")}, strings.Fields(synonyms)...)
}

// A heading is what the text above a column says.
type heading struct {
	compact string
	// percent is set for a heading such as "Max weight (%)", over numbers that are percentages.
	percent bool
}

func parseHeading(text string) heading {
	if strings.HasPrefix(text, "_") {
		return heading{}
	}
	h := heading{cell.Compact(text), strings.ContainsAny(text, "%％")}
	for _, suffix := range []string{"inpercent", "percent", "pct"} {
		if stem, ok := strings.CutSuffix(h.compact, suffix); ok {
			return heading{stem, true}
		}
		h.percent = h.percent || strings.Contains(cell.Fold(text), "("+suffix)
	}
	if h.percent {
		h.compact = strings.TrimSuffix(h.compact, "in")
	}
	return h
}

// A column is a column that holds one of the Keys.
type column struct {
	key     string
	index   int
	percent bool
}

// A header is the row that names the columns.
type header struct {
	table.Row
	// names are the columns that could hold the names, the likeliest first.
	names []int
	// values are the columns of the other keys.
	values []column
}

// findHeader returns the row near the top that names the most keys, the name among them.
func findHeader(t *table.Table) (header, error) {
	var best header
	for _, row := range t.Head {
		if best.names != nil && row.Count(cell.IsNumber) > 0 && len(best.values) > 0 {
			break
		}
		h := parseHeader(row)
		if h.names != nil && (best.names == nil || len(h.values) > len(best.values)) {
			best = h
		}
	}
	if best.names == nil {
		widest := slices.MaxFunc(t.Head, func(a, b table.Row) int { return a.Filled() - b.Filled() })
		return best, fmt.Errorf(`%v has no header with a column "name" (or "ticker" or "symbol"); line %d has %s`,
			t.Origin, widest.Line, cell.List(widest.Cells[:widest.Width()]))
	}
	return best, nil
}

func parseHeader(row table.Row) header {
	h := header{Row: row}
	parsed := make([]heading, len(row.Cells))
	for i, text := range row.Cells {
		parsed[i] = parseHeading(text)
	}
	for _, key := range Keys() {
		for _, compact := range headings(key) {
			for i, found := range parsed {
				switch {
				case found.compact != compact:
				case key == "name":
					h.names = append(h.names, i)
				case key == "return" && found.percent:
					h.add(column{"return_rate", i, true})
				default:
					h.add(column{key, i, found.percent})
				}
			}
		}
	}
	if h.names == nil && len(h.values) > 0 && row.Cell(0) == "" {
		h.names = []int{0} // pandas and R leave the heading of their index empty.
	}
	return h
}

func (h *header) add(c column) {
	if h.find(c.key) < 0 {
		h.values = append(h.values, c)
	}
}

// find returns the index of a key's column, or -1.
func (h *header) find(key string) int {
	if at := slices.IndexFunc(h.values, func(c column) bool { return c.key == key }); at >= 0 {
		return h.values[at].index
	}
	return -1
}

// check refuses a repeated column or one that may be a misspelt rule, and warns of other unknown ones.
func (h *header) check(t *table.Table) (warnings []string, err error) {
	var ignored []string
	seen := map[heading]int{}
	for i, text := range h.Cells {
		parsed := parseHeading(text)
		used := slices.IndexFunc(h.values, func(c column) bool { return c.index == i })
		if first, repeated := seen[parsed]; repeated {
			return nil, fmt.Errorf("%s: the column %.50q repeats column %d", t.At(h.Line, i), text, first+1)
		}
		switch {
		case used >= 0 && hasForeignUnit(h.values[used].key, text):
			return nil, fmt.Errorf("%s: the column %.50q has a unit that %s cannot be in; convert it and rename it", t.At(h.Line, i), text, h.values[used].key)
		case used >= 0 && slices.Contains([]string{"shares", "quantity", "qty"}, parsed.compact):
			warnings = append(warnings, fmt.Sprintf("%v: the column %q is read as the shares held now.", t.Origin, text))
			fallthrough
		case used >= 0 || len(h.names) > 0 && h.names[0] == i:
			seen[parsed] = i
		case slices.Contains(h.names, i) || text == "" || strings.HasPrefix(text, "_"):
		default:
			if advice := h.ruleLike(text); advice != "" {
				return nil, fmt.Errorf(`%s: the column %.50q is not known; %s To have it ignored, start its heading with "_"`, t.At(h.Line, i), text, advice)
			}
			ignored = append(ignored, text)
		}
	}
	if len(ignored) > 0 {
		warnings = append(warnings, fmt.Sprintf("%v: ignoring %s that no rule uses: %s.", t.Origin, cell.Count(len(ignored), "column"), cell.List(ignored)))
	}
	return warnings, nil
}

// hasForeignUnit reports whether a heading names a unit that would change the meaning of a key's numbers.
func hasForeignUnit(key, text string) bool {
	isMoney := key == "price" || key == "return" || key == "fee"
	isCurrency := func(word string) bool { return cell.IsCurrency(word) && !isMoney }
	units := strings.Fields("bp bps basis cents pence gbx k m mn 000 000s thousands millions value lots")
	if isMoney {
		units = append(units, "rate")
	}
	return slices.ContainsFunc(strings.Split(text, ""), isCurrency) || slices.ContainsFunc(cell.Words(text), func(word string) bool {
		return isCurrency(word) || slices.Contains(units, word)
	})
}

// ruleLike returns advice if an unknown heading may have been meant as a rule.
func (h *header) ruleLike(text string) string {
	compact, words := parseHeading(text).compact, cell.Words(text)
	has := func(choices string) bool {
		return slices.ContainsFunc(words, func(word string) bool { return slices.Contains(strings.Fields(choices), word) })
	}
	for _, key := range Keys() {
		isRule := key == "held" || slices.Contains(TermKeys(), key)
		absent := key != "name" && h.find(key) < 0
		if (isRule || absent) && isMisspelling(compact, headings(key)[0]) || isRule && slices.Contains(headings(key), compact) {
			return fmt.Sprintf("did you mean %q?", key)
		}
	}
	switch {
	case slices.Contains([]string{"budget", "maxassets", "mininvested", "minsectors"}, compact):
		return "that rule belongs in the problem file or a flag."
	case has("min minimum max maximum limit") && (len(words) == 1 || has("weight weights wt w position allocation shares holding size")),
		has("lower upper") && (len(words) == 1 || has("bound limit weight")):
		return `did you mean "min_weight" or "max_weight"?`
	case has("fee fees commission commissions") || has("transaction trading") && has("cost costs"):
		return `did you mean "fee" (money per trade) or "fee_rate"?`
	case has("lot lots"):
		return `did you mean "lot"?`
	case has("held"):
		return `did you mean "held"?`
	}
	return ""
}

// isMisspelling reports whether a word is within a slip or two of a key.
func isMisspelling(word, key string) bool {
	const longKey = 7 // Two slips turn a shorter key into many an ordinary word.
	if word == "low" || word == "factor" {
		return false
	}
	_, distance := cell.Nearest(word, []string{key})
	sorted := func(text string) string { return string(slices.Sorted(slices.Values([]byte(text)))) }
	return distance <= 1 || distance == 2 && (len(key) >= longKey || sorted(word) == sorted(key))
}
