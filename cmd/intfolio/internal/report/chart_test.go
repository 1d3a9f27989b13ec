package report

import (
	"bytes"
	"encoding/xml"
	"errors"
	"image/color"
	"image/png"
	"io"
	"slices"
	"strconv"
	"testing"

	"github.com/intfolio/intfolio/solver"
)

// labelsOf draws a report as SVG, which must be well formed, and returns its pieces of text.
func labelsOf(t *testing.T, report Illustrated) []string {
	t.Helper()
	var picture bytes.Buffer
	if err := WriteChart(&picture, "svg", report); err != nil {
		t.Fatal(err)
	}
	if bytes.Contains(picture.Bytes(), []byte("NaN")) || bytes.Contains(picture.Bytes(), []byte("Inf")) {
		t.Error("the chart has a coordinate that is not finite")
	}
	var labels []string
	for decoder := xml.NewDecoder(&picture); ; {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			return labels
		} else if err != nil {
			t.Fatal(err)
		}
		switch token := token.(type) {
		case xml.CharData:
			labels = append(labels, string(token))
		case xml.StartElement:
			if !slices.Contains([]string{"svg", "title", "style", "g", "path", "text"}, token.Name.Local) {
				t.Errorf("the chart has an element %q", token.Name.Local)
			}
		}
	}
}

func TestChartLabels(t *testing.T) {
	var many []string
	for i := range 40 {
		many = append(many, "asset "+strconv.Itoa(i))
	}
	allCash := holding()
	allCash.Result.Portfolio = &solver.Portfolio{Cash: 10000}
	onePoint := frontierOf(allCash)
	onePoint.Points, onePoint.BorderRisk = onePoint.Points[1:2], 0

	for name, test := range map[string]struct {
		report Illustrated
		want   []string
	}{
		"holdings":  {rebalancing(), []string{"The optimal portfolio", "tech", "70.1%", "-10.0%", "Cash"}},
		"hostile":   {holding(hostileNames...), []string{"</text></svg>&amp;", `\u001b[2Jwiped`, "トヨタ自動車", `$\frac{a}{b}$`}},
		"many":      {holding(many...), []string{"asset 28", "11 others", "27.5%"}},
		"all cash":  {allCash, []string{"Cash", "100.0%"}},
		"targets":   {allocationOf(rebalancing()), []string{"Before", "After", "Target", "old", "31.2%", "25.0%", "30.0%", "Cash"}},
		"relaxed":   {relaxationOf(rebalancing()), []string{"The optimum in fractional shares"}},
		"frontier":  {frontierOf(rebalancing()), []string{"Fractional shares", "Whole shares, optimal", "Whole shares, not proved", "Border risk, 7.00%"}},
		"one point": {onePoint, []string{"Whole shares, optimal", "10.0%"}},
	} {
		labels := labelsOf(t, test.report)
		for _, want := range test.want {
			if !slices.Contains(labels, want) {
				t.Errorf("%s: no label %q", name, want)
			}
		}
	}
}

func TestPNGShowsEachSeries(t *testing.T) {
	for _, report := range []Illustrated{rebalancing(), frontierOf(rebalancing())} {
		var file bytes.Buffer
		if err := WriteChart(&file, "png", report); err != nil {
			t.Fatal(err)
		}
		picture, err := png.Decode(&file)
		if err != nil {
			t.Fatal(err)
		}
		seen, bounds := map[color.Color]bool{}, picture.Bounds()
		belowLegend := int((report.chart().headerHeight(wideChart) + margin).Dots(pngDPI))
		for y := belowLegend; y < bounds.Max.Y; y++ {
			for x := range bounds.Max.X {
				seen[color.RGBAModel.Convert(picture.At(x, y))] = true
			}
		}
		if !seen[blue] || !seen[orange] || !seen[silver] {
			t.Errorf("%T: blue %v, orange %v, silver %v", report, seen[blue], seen[orange], seen[silver])
		}
	}
}

func TestNamesMissingFromPNG(t *testing.T) {
	got := MissingFromPNG(holding("Nestlé", "トヨタ", "Сбербанк", "טבע"))
	if want := []string{"トヨタ", "טבע"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestNoChartWithoutAPortfolio(t *testing.T) {
	for _, report := range []Illustrated{Solution{Result: withoutPortfolio(solver.Infeasible, "")}, Frontier{}} {
		if err := WriteChart(io.Discard, "svg", report); !errors.Is(err, ErrNoChart) {
			t.Errorf("%T: got %v, want ErrNoChart", report, err)
		}
		if err := WritePage(io.Discard, report); err != nil {
			t.Errorf("%T: %v", report, err)
		}
	}
}
