// Package report presents the solver's results as text, CSV, JSON, web pages and charts.
//
// A report lays itself out once, as a document, and the text and the web page are two
// renderings of that. Asset names are never trusted: every renderer keeps them as text.
package report

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/intfolio/intfolio/solver"
)

// A Format is a way to print a report.
type Format string

// The formats.
const (
	Text Format = "text"
	JSON Format = "json"
	CSV  Format = "csv"
	// Workbook has the table of the CSV, as an xlsx file.
	Workbook Format = "xlsx"
)

// A Report is a result that can be printed in every Format.
type Report interface {
	document() document
	// sheet is the report as a single table of unrounded figures.
	sheet() Table
	// annotate comes with the Origin that every report has.
	annotate(sheet Table) Table
	writeJSON(w io.Writer) error
}

// Write prints a report.
func Write(w io.Writer, format Format, report Report) error {
	switch format {
	case Text:
		return report.document().writeText(w)
	case JSON:
		return report.writeJSON(w)
	case CSV:
		return report.annotate(report.sheet()).WriteCSV(w)
	case Workbook:
		return report.annotate(report.sheet()).WriteWorkbook(w)
	}
	return fmt.Errorf("unknown format %q", format)
}

// Headline returns the outcome of a report in one line.
func Headline(report Report) string {
	return report.document().Headline
}

// An Origin says where a problem came from.
type Origin struct {
	// Source names the file or files.
	Source string
	// Readings say how each table was read.
	Readings []string
	// Assumptions are those made in estimating the problem from a price history.
	Assumptions []string
	// Defaults are those of allocate that applied to it.
	Defaults []solver.Default
	// Warnings are the doubts raised while reading and solving it.
	Warnings []string
}

// originJSON holds the keys that every JSON report ends with.
type originJSON struct {
	Defaults    []defaultJSON `json:"defaults,omitempty"`
	Readings    []string      `json:"read,omitempty"`
	Assumptions []string      `json:"assumptions,omitempty"`
	Warnings    []string      `json:"warnings,omitempty"`
}

// defaultJSON is one of allocate's defaults that applied.
type defaultJSON struct {
	Kind        solver.DefaultKind `json:"kind"`
	Description string             `json:"description"`
	Assets      []string           `json:"assets,omitempty"`
}

func (o Origin) json() originJSON {
	var defaults []defaultJSON
	for _, d := range o.Defaults {
		defaults = append(defaults, defaultJSON{d.Kind, d.Kind.Describe(), d.Assets})
	}
	return originJSON{defaults, o.Readings, o.Assumptions, o.Warnings}
}

// document frames the sections of a report.
func (o Origin) document(headline string, tone tone, sections ...section) document {
	defaults := section{Heading: "Defaults that applied"}
	for _, d := range o.Defaults {
		item := d.Kind.Describe()
		if len(d.Assets) > 0 {
			item += " This applies to " + someOf(d.Assets) + "."
		}
		defaults.Items = append(defaults.Items, item)
	}
	return document{
		Headline: headline,
		Tone:     tone,
		Source:   o.Source,
		Sections: append(sections, defaults, section{Heading: "Files read", Items: o.Readings}, section{Heading: "Assumptions", Items: o.Assumptions}),
		Warnings: o.Warnings,
	}
}

// annotate adds the assumptions to a sheet. They take a column, filled in the first row,
// so that the sheet stays a single table.
func (o Origin) annotate(sheet Table) Table {
	if len(o.Assumptions) == 0 {
		return sheet
	}
	sheet.Columns = append(sheet.Columns, Column{Title: "assumptions"})
	note := strings.Join(slices.Concat(o.Assumptions, o.Readings), " | ")
	for i := range sheet.Rows {
		sheet.Rows[i] = append(sheet.Rows[i], note)
		note = ""
	}
	return sheet
}
