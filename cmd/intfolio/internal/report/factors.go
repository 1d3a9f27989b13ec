package report

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/intfolio/intfolio/solver"
)

// factorsJSON is a portfolio as a factor model sees it.
type factorsJSON struct {
	Common    Number         `json:"common"`
	Specific  Number         `json:"specific"`
	Exposures []exposureJSON `json:"exposures"`
}

type exposureJSON struct {
	Name     string `json:"name"`
	Exposure Number `json:"exposure"`
	// Target is NaN without target weights.
	Target Number `json:"target"`
}

// factorsJSON is nil without a portfolio or a factor model.
func (s statement) factorsJSON() *factorsJSON {
	risk := orMissing(s.portfolio).Factors
	if risk == nil {
		return nil
	}
	factors := &factorsJSON{Common: Number(risk.Common), Specific: Number(risk.Specific)}
	for i, exposure := range risk.Exposures {
		row := exposureJSON{fmt.Sprint("factor ", i+1), Number(exposure), Number(math.NaN())}
		if len(s.problem.Factors) > 0 {
			row.Name = s.problem.Factors[i]
		}
		if risk.Targets != nil {
			row.Target = Number(risk.Targets[i])
		}
		factors.Exposures = append(factors.Exposures, row)
	}
	return factors
}

// factors splits the risk into its common and specific parts, and gives the exposure to each factor.
func (s statement) factors() section {
	const digits, mostDecimals = 4, 8
	risk := s.portfolio.Factors
	if risk == nil {
		return section{}
	}
	var largest float64
	for _, exposure := range slices.Concat(risk.Exposures, risk.Targets) {
		largest = max(largest, math.Abs(exposure))
	}
	format := func(x float64) string { return fixed(x, min(decimalsFor(largest, digits), mostDecimals)) }
	table := Table{Columns: columns("Factor", "Exposure", "Target", "Off")}
	for _, row := range s.factorsJSON().Exposures {
		exposure, target := float64(row.Exposure), float64(row.Target)
		table.add(row.Name, format(exposure), format(target), signed(exposure-target, format))
	}
	table.dropColumn("Target", risk.Targets == nil)
	table.dropColumn("Off", risk.Targets == nil)
	return section{Heading: "Factors", Facts: s.riskSplit(risk), Table: table}
}

// riskSplit gives each part as a deviation, and as a share of the variance, since it is variances that add up.
func (s statement) riskSplit(risk *solver.FactorRisk) []fact {
	split := aim{measure: solver.MeasureVariance}
	if s.measure == solver.MeasureTracking {
		split = s.aim
	}
	total := risk.Common + risk.Specific
	part := func(label string, value float64, source string) fact {
		remark := strings.ToLower(split.deviationName()) + " from " + source
		if total > 0 {
			remark += "; " + fixed(100*value/total, 0) + "% of the variance"
		}
		return fact{label, split.deviationLike(value, total), remark}
	}
	return []fact{part("Common", risk.Common, "the factors"), part("Specific", risk.Specific, "single assets")}
}
