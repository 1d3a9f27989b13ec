package table

import (
	"encoding/csv"
	"errors"
	"fmt"
	"slices"
	"strings"
)

const (
	// lineLimit holds six fields for each of 5,000 assets several times over.
	lineLimit = 4 << 20
	// The separator is shown by the first sampleSize lines, within the first sampleBytes.
	sampleSize, sampleBytes = 40, 64 << 10
)

// openText finds the separator of a table that is text. The first line may name it, as in "sep=;".
func (t *Table) openText(text string) error {
	if opening := strings.Join(strings.Fields(text[:min(len(text), 40)]), ""); strings.HasPrefix(opening, `{"`) ||
		strings.HasPrefix(opening, "[{") || strings.HasPrefix(opening, "[[") {
		return fmt.Errorf("%s is JSON, where a CSV, TSV or xlsx table is expected", t.Path)
	}
	for line := range strings.Lines(text) {
		if len(line) > lineLimit {
			return fmt.Errorf("%s: a line is longer than the limit of %d MiB", t.Path, lineLimit>>20)
		}
	}
	first, _, _ := strings.Cut(text, "\n")
	if named, ok := strings.CutPrefix(strings.Trim(first, `"`), "sep="); ok && len(named) == 1 && strings.ContainsAny(named, ",;\t|:") {
		t.separator, text = rune(named[0]), text[len(first):]
	} else {
		t.separator = findSeparator(sampleLines(text))
	}
	t.text = tightenQuotes(text, t.separator)
	return nil
}

// sampleLines returns the first lines that are not blank, without what is between quotes.
func sampleLines(text string) (lines []string) {
	parts := strings.Split(text[:min(len(text), sampleBytes)], `"`)
	if isLeftOpen := len(parts)%2 == 0 && len(text) <= sampleBytes; !isLeftOpen { // Otherwise quotes tell nothing.
		for i := 1; i < len(parts); i += 2 {
			parts[i] = ""
		}
	}
	for line := range strings.Lines(strings.Join(parts, `"`)) {
		if strings.TrimSpace(line) != "" && len(lines) < sampleSize {
			lines = append(lines, line)
		}
	}
	return lines
}

// findSeparator returns the first separator that is in a fair share of the lines. The comma
// comes late because it may be a decimal mark, and the space last because it is in names.
func findSeparator(lines []string) rune {
	for _, separator := range "\t;|, " {
		count, first := 0, -1
		for i, line := range lines {
			if strings.ContainsRune(line, separator) {
				count++
				if first < 0 {
					first = i
				}
			}
		}
		if 4*count <= len(lines) || count == 1 && len(lines) > 2 || !isEven(lines, separator) && isEven(lines, ',') {
			continue
		}
		// Under a header of as many commas, this is punctuation within a cell.
		if commas := strings.Count(lines[first], ","); first > 0 && commas > 0 && commas == strings.Count(lines[first-1], ",") {
			continue
		}
		return separator
	}
	return ','
}

// isEven reports whether a separator is in every line the same number of times.
func isEven(lines []string, separator rune) bool {
	count := strings.Count(lines[0], string(separator))
	return count > 0 && !slices.ContainsFunc(lines, func(line string) bool { return strings.Count(line, string(separator)) != count })
}

// tightenQuotes drops the spaces after each closing quote, which the CSV reader would refuse.
func tightenQuotes(text string, separator rune) string {
	padding := strings.Trim(" \t", string(separator))
	if separator == ' ' || !strings.Contains(text, `" `) && !strings.Contains(text, "\"\t") {
		return text
	}
	parts := strings.Split(text, `"`)
	for i := 2; i < len(parts); i += 2 {
		// Two quotes with only spaces between them must not become a doubled one.
		if rest := strings.TrimLeft(parts[i], padding); rest != "" || i == len(parts)-1 {
			parts[i] = rest
		}
	}
	return strings.Join(parts, `"`)
}

// eachLine visits the rows of a table that is text, until visit fails. It returns io.EOF after the last.
func (t *Table) eachLine(visit func(Row) error) error {
	reader := csv.NewReader(strings.NewReader(t.text))
	reader.Comma, reader.FieldsPerRecord, reader.ReuseRecord = t.separator, -1, true
	reader.TrimLeadingSpace = t.separator != '\t' // With tabs it would swallow empty cells.
	for {
		cells, err := reader.Read()
		if syntax, ok := errors.AsType[*csv.ParseError](err); ok {
			return fmt.Errorf(`%s, line %d: a quote (") is stray or left open; a cell with a quote in it must be in quotes, with that quote doubled`,
				t.Path, syntax.StartLine)
		} else if err != nil {
			return err
		}
		line, _ := reader.FieldPos(0)
		if err := visit(Row{line, cells}); err != nil {
			return err
		}
	}
}
