package report

import (
	"io"
	"slices"
	"strings"
)

// textWidth is the number of terminal columns at which prose is wrapped.
const textWidth = 80

// A tone colours the headline of a page.
type tone string

const (
	good     tone = "good"
	doubtful tone = "doubtful"
	bad      tone = "bad"
)

// A document is a report laid out for reading.
type document struct {
	Headline string
	Tone     tone
	Sections []section
	// Lead is the number of sections that a page shows before the summary and the chart.
	Lead int
	// Source and Warnings are spelled out on a page only: a terminal has shown them already.
	Source   string
	Warnings []string
}

// A section shows, in this order, whichever of its parts it has.
type section struct {
	Heading string
	Facts   []fact
	Table   Table
	Items   []string
	Notes   []string
}

// A fact is a labelled figure.
type fact struct {
	Label, Value, Remark string
}

func (s section) empty() bool {
	return len(s.Facts)+len(s.Table.Rows)+len(s.Items)+len(s.Notes) == 0
}

// filled returns the sections that have something to show.
func (d document) filled() []section {
	return slices.DeleteFunc(slices.Clone(d.Sections), section.empty)
}

func (d document) writeText(w io.Writer) error {
	blocks := []string{Wrap(d.Headline, "", "")}
	for _, section := range d.filled() {
		blocks = append(blocks, section.text())
	}
	if len(d.Warnings) > 0 {
		blocks = append(blocks, "Note: "+counted(len(d.Warnings), "warning")+" went to standard error, before this report.\n")
	}
	_, err := io.WriteString(w, strings.Join(blocks, "\n"))
	return err
}

func (s section) text() string {
	const indent = "  "
	facts := Table{Columns: []Column{{}, {Number: true}, {}}}
	for _, fact := range s.Facts {
		facts.add(fact.Label, fact.Value, fact.Remark)
	}
	var items strings.Builder
	for _, item := range s.Items {
		items.WriteString(Wrap(item, indent+"- ", indent+"  "))
	}
	blocks := []string{facts.Text(indent), s.Table.Text(indent), items.String()}
	for _, note := range s.Notes {
		blocks = append(blocks, Wrap(note, indent, indent))
	}
	return s.Heading + "\n" + strings.Join(nonEmpty(blocks...), "\n")
}

// Wrap breaks prose into lines for a terminal. The first line starts with first,
// and the others with rest.
func Wrap(prose, first, rest string) string {
	var out strings.Builder
	line, separator := first, ""
	for word := range strings.SplitSeq(Printable(prose), " ") {
		if separator != "" && width(line)+1+width(word) > textWidth {
			out.WriteString(line + "\n")
			line, separator = rest, ""
		}
		line += separator + word
		separator = " "
	}
	return out.String() + line + "\n"
}

// someOf lists the first few names, and counts the rest.
func someOf(names []string) string {
	const shown = 8
	if len(names) > shown {
		return strings.Join(names[:shown], ", ") + " and " + count(len(names)-shown) + " more"
	}
	return list(names)
}

// list joins words as "a, b and c".
func list(words []string) string {
	last := len(words) - 1
	if last < 1 {
		return strings.Join(words, "")
	}
	return strings.Join(words[:last], ", ") + " and " + words[last]
}

// nonEmpty leaves out the texts that have nothing to say.
func nonEmpty(texts ...string) []string {
	return slices.DeleteFunc(texts, func(text string) bool { return text == "" })
}
