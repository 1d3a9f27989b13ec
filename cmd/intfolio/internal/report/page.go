package report

import (
	_ "embed"
	"html/template"
	"io"
	"slices"
	"strings"
)

//go:embed page.html
var pageTemplate string

// pageData is what page.html shows.
type pageData struct {
	Title string
	document
	// The order is Leading, Cards, which is the summary, the chart and Rest.
	Leading, Rest          []section
	Cards                  section
	WideChart, NarrowChart template.HTML
}

// WritePage prints a report as one web page, which needs no other file and runs no script.
func WritePage(w io.Writer, report Illustrated) error {
	page, err := template.New("page").Funcs(template.FuncMap{"text": Printable, "wide": isTooWideForPhone}).Parse(pageTemplate)
	if err != nil {
		return err
	}
	var data pageData
	data.Title, data.document = report.page()
	data.Headline = strings.TrimPrefix(data.Headline, "Status: ")
	for i, s := range data.filled() {
		switch {
		case i < data.Lead:
			data.Leading = append(data.Leading, s)
		case s.Heading == summaryHeading:
			data.Cards = s
		default:
			data.Rest = append(data.Rest, s)
		}
	}
	if chart := report.chart(); chart != nil {
		// The SVG writer has escaped the names.
		data.WideChart, data.NarrowChart = template.HTML(chart.svg(wideChart)), template.HTML(chart.svg(narrowChart))
	}
	return page.Execute(w, data)
}

// phoneCharacters is how many fit across a table on a screen of 375 pixels.
const phoneCharacters = 44

// isTooWideForPhone judges a table by its text, whose gaps between columns are a character wider than a phone's.
func isTooWideForPhone(t Table) bool {
	return slices.ContainsFunc(strings.Split(t.Text(""), "\n"), func(line string) bool { return width(line)-len(t.Columns) > phoneCharacters })
}
