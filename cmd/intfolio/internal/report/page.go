package report

import (
	_ "embed"
	"html/template"
	"io"
	"strings"
)

//go:embed page.html
var pageTemplate string

// pageData is what page.html shows.
type pageData struct {
	Title string
	document
	// Cards is the summary, which goes above the chart.
	Cards                  section
	WideChart, NarrowChart template.HTML
}

// WritePage prints a report as one web page, which needs no other file and runs no script.
func WritePage(w io.Writer, report Illustrated) error {
	page, err := template.New("page").Funcs(template.FuncMap{"text": Printable}).Parse(pageTemplate)
	if err != nil {
		return err
	}
	var data pageData
	data.Title, data.document = report.page()
	data.Headline = strings.TrimPrefix(data.Headline, "Status: ")
	data.Sections = data.filled()
	if len(data.Sections) > 0 && data.Sections[0].Heading == summaryHeading {
		data.Cards, data.Sections = data.Sections[0], data.Sections[1:]
	}
	if chart := report.chart(); chart != nil {
		// The SVG writer has escaped the names.
		data.WideChart, data.NarrowChart = template.HTML(chart.svg(wideChart)), template.HTML(chart.svg(narrowChart))
	}
	return page.Execute(w, data)
}

func (s Solution) page() (string, document) {
	return "Portfolio in whole shares", s.document()
}

func (r Relaxation) page() (string, document) {
	return "Portfolio in fractional shares", r.document()
}
