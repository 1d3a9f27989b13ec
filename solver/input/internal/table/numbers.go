package table

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"

	"github.com/intfolio/intfolio/solver"
	"github.com/intfolio/intfolio/solver/input/internal/cell"
)

// The decimal marks, as Options.Decimal names them.
const (
	Point = "point"
	Comma = "comma"
)

// numberStyle is what the cells read so far have shown about a table's numbers.
type numberStyle struct {
	// mark is empty until a cell, the witness, settles it.
	mark, witness string
	warnedOfMark  bool
	// likelyMark is the one that most cells near the top show. It is empty until Peek needs it.
	likelyMark string
}

// Number reads a cell of the given line exactly. A percentage comes back divided by 100.
// An error starts with the quoted text, and leaves it to the caller to say where that is.
func (t *Table) Number(line int, text string) (value solver.Decimal, percent bool, err error) {
	if plain, ok := t.plain(text); ok {
		value, err = solver.ParseDecimal(plain)
		if err == nil {
			return value, false, nil
		}
	}
	spelling, ok := cell.Spell(text)
	if !ok {
		return value, false, cell.NotNumber(text)
	}
	plain, err := t.choose(line, text, spelling)
	if err != nil {
		return value, false, err
	}
	value, err = solver.ParseDecimal(plain)
	if err == nil && spelling.Percent {
		value, err = cell.Hundredth(value)
	}
	return value, spelling.Percent, err
}

// Float is like Number where the nearest float64 will do.
func (t *Table) Float(line int, text string) (value float64, percent bool, err error) {
	if plain, ok := t.plain(text); ok && isShortFixedPoint(plain) {
		value, err = strconv.ParseFloat(plain, 64)
		if err == nil {
			return value, false, nil
		}
	}
	exact, percent, err := t.Number(line, text)
	return exact.Float64(), percent, err
}

// Peek returns the number that a cell most likely is, or NaN. Unlike Float it settles nothing about the
// table's decimal mark, so it suits columns that may turn out to be of no use.
func (t *Table) Peek(text string) (value float64, percent bool) {
	if value, err := strconv.ParseFloat(text, 64); err == nil && isShortFixedPoint(text) && !mayBeThousands(text) {
		return value, false
	}
	text, _ = cell.CutPence(text)
	spelling, ok := cell.Spell(text)
	if !ok {
		return math.NaN(), false
	}
	plain := cmp.Or(spelling.Point, spelling.Comma)
	if spelling.Point != spelling.Comma && spelling.Comma != "" && t.likelyMark() == Comma {
		plain = spelling.Comma
	}
	value, _ = strconv.ParseFloat(plain, 64) // A number that is out of range is infinite.
	if spelling.Percent {
		value /= 100
	}
	return value, spelling.Percent
}

func (t *Table) likelyMark() string {
	if t.numbers.likelyMark != "" {
		return t.numbers.likelyMark
	}
	votes := map[string]int{t.options.Decimal: 1}
	for _, row := range t.Head {
		for _, text := range row.Cells {
			if spelling, ok := cell.Spell(text); ok {
				votes[markShown(spelling)]++
			}
		}
	}
	t.numbers.likelyMark = Point
	if votes[Comma] > votes[Point] {
		t.numbers.likelyMark = Comma
	}
	return t.numbers.likelyMark
}

// isShortFixedPoint keeps out what only ParseFloat accepts: infinities, hexadecimal and a vast range.
func isShortFixedPoint(text string) bool {
	const longest = 30
	for i := range len(text) {
		if b := text[i]; b != '.' && (b < '0' || b > '9') {
			return false
		}
	}
	return len(text) <= longest
}

// plain is the fast path. It returns text as a candidate plain number if no reading of it
// as such could be wrong.
func (t *Table) plain(text string) (string, bool) {
	switch {
	case t.numbers.mark == Point:
		return text, true
	case t.book != nil:
		return text, !mayBeThousands(text)
	case t.numbers.mark == Comma && !strings.Contains(text, "."):
		return strings.Replace(text, ",", ".", 1), true
	}
	return "", false
}

// mayBeThousands reports whether text is shaped like 1.234.
func mayBeThousands(text string) bool {
	whole, fraction, _ := strings.Cut(strings.TrimPrefix(text, "-"), ".")
	return len(fraction) == 3 && len(whole) <= 3 && whole != "0" && isShortFixedPoint(text[len(text)-len(whole)-4:])
}

// choose picks the reading of a number that fits the table's decimal mark.
func (t *Table) choose(line int, text string, spelling cell.Spelling) (string, error) {
	style := &t.numbers
	shown := markShown(spelling)
	switch {
	case spelling.Point == spelling.Comma:
	case shown != "" && style.mark == "":
		style.mark, style.witness = shown, fmt.Sprintf("%.50q on line %d", text, line)
	case shown != "" && shown != style.mark:
		return "", fmt.Errorf("%.50q has a decimal %s, but %s has a decimal %s; a table must keep to one", text, shown, style.witness, style.mark)
	case shown == "":
		if err := t.settleMark(line, text, spelling); err != nil {
			return "", err
		}
	}
	if style.mark == Comma {
		return spelling.Comma, nil
	}
	return spelling.Point, nil
}

// markShown returns the one decimal mark that a number allows, if there is just one.
func markShown(spelling cell.Spelling) string {
	switch {
	case spelling.Comma == "":
		return Point
	case spelling.Point == "":
		return Comma
	}
	return ""
}

// settleMark finds the decimal mark when a number such as 1.234 or 1,234 could have either.
func (t *Table) settleMark(line int, text string, spelling cell.Spelling) error {
	style, asked := &t.numbers, t.options.Decimal
	if style.mark == "" {
		if err := t.Each(line, t.findWitness); err != nil && !errors.Is(err, io.EOF) {
			return fmt.Errorf("%.50q needs the rest of the table to show its decimal mark, but %w", text, err)
		}
	}
	switch {
	case style.mark != "":
		if asked != "" && asked != style.mark && !style.warnedOfMark {
			style.warnedOfMark = true
			t.Warnings = append(t.Warnings, fmt.Sprintf("%v is read with a decimal %s in spite of --decimal, because of %s.", t.Origin, style.mark, style.witness))
		}
		return nil
	case asked != "":
		style.mark = asked
	case (t.separator == ',' || t.separator == ' ') && !strings.Contains(text, ","):
		style.mark = Point
	default:
		return fmt.Errorf("%.50q could be %s or %s; say which with --decimal point or --decimal comma", text, spelling.Point, spelling.Comma)
	}
	style.witness = fmt.Sprintf("%.50q on line %d", text, line)
	return nil
}

func (t *Table) findWitness(row Row) error {
	for column, text := range row.Cells {
		spelling, ok := cell.Spell(text)
		if !ok || markShown(spelling) == "" || t.book != nil && !t.book.isText(row.Line, column) {
			continue
		}
		t.numbers.mark, t.numbers.witness = markShown(spelling), fmt.Sprintf("%.50q on line %d", text, row.Line)
		return io.EOF
	}
	return nil
}
