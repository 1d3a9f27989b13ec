package report

import (
	"fmt"
	"strings"
	"unicode"

	"github.com/rivo/uniseg"
)

// Printable returns text as one line that cannot steer a terminal or reorder what follows it.
// The characters that could are spelled out, as in JSON.
func Printable(text string) string {
	var out strings.Builder
	for _, r := range text {
		switch {
		case r == '\n':
			out.WriteString(`\n`)
		case r == '\t':
			out.WriteString(`\t`)
		case steers(r):
			fmt.Fprintf(&out, `\u%04x`, r)
		default:
			out.WriteRune(r)
		}
	}
	return out.String()
}

// PrintableLines is like Printable, but keeps line breaks.
func PrintableLines(text string) string {
	lines := strings.Split(text, "\n")
	for i, line := range lines {
		lines[i] = Printable(line)
	}
	return strings.Join(lines, "\n")
}

// steers reports whether r is a control character of any kind, or one that XML forbids.
func steers(r rune) bool {
	return unicode.In(r, unicode.Cc, unicode.Bidi_Control, unicode.Zl, unicode.Zp) || r == 0xfffe || r == 0xffff
}

// width returns the number of terminal columns that text takes.
func width(text string) int {
	return uniseg.StringWidth(text)
}

// Shorten cuts text to at most the given number of terminal columns, marking the cut.
func Shorten(text string, columns int) string {
	if width(text) <= columns {
		return text
	}
	var out strings.Builder
	for characters := uniseg.NewGraphemes(text); characters.Next(); {
		columns -= characters.Width()
		if columns < 1 {
			break
		}
		out.WriteString(characters.Str())
	}
	return out.String() + "…"
}

// inert keeps a spreadsheet from taking text for a formula, by a leading apostrophe.
func inert(text string) string {
	if bare := strings.TrimLeft(text, "'"); bare != "" && strings.ContainsRune("=+-@\t\r", rune(bare[0])) {
		return "'" + text
	}
	return text
}
