package report

import (
	"image/color"
	"math"

	"gonum.org/v1/plot"
)

// leastSeconds is where the logarithmic scale of Timings starts.
const leastSeconds = 1e-4

// Timings are the seconds that some methods took on some cases.
type Timings struct {
	Cases, Methods []string
	// Seconds has a row for each case, and a column for each method. It is NaN where there is no time to show.
	Seconds  [][]float64
	Subtitle string
}

func (t Timings) chart() *chart {
	if len(t.Cases) == 0 {
		return nil
	}
	colours := []color.Color{silver, blue, orange, ink, muted}
	chart := &chart{title: "Seconds to a proof, on a logarithmic scale", subtitle: t.Subtitle}
	for j, method := range t.Methods {
		chart.legend = append(chart.legend, legendEntry{method, swatch{colours[j]}})
	}
	rows := make([]barRow, len(t.Cases))
	for i, name := range t.Cases {
		rows[i].name = Printable(name)
		for j, seconds := range t.Seconds[i] {
			rows[i].bars = append(rows[i].bars, bar{math.Log10(max(seconds/leastSeconds, 1)), colours[j]})
		}
	}
	chart.showBars(barPlot{rows, secondsAt, decadeTicks})
	return chart
}

// secondsAt labels a place on the scale.
func secondsAt(decades float64) string {
	seconds := leastSeconds * math.Pow(10, decades)
	return fixed(seconds, max(decimalsFor(seconds, 2), 0))
}

func decadeTicks(float64) plot.Ticker {
	return plot.TickerFunc(func(_, high float64) (ticks []plot.Tick) {
		for decades := range int(high) + 1 {
			ticks = append(ticks, plot.Tick{Value: float64(decades), Label: significant(leastSeconds*math.Pow10(decades), 6)})
		}
		return ticks
	})
}
