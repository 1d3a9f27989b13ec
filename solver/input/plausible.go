package input

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/intfolio/intfolio/solver/input/internal/assets"
	"github.com/intfolio/intfolio/solver/input/internal/cell"
)

const (
	// unitTolerance is how far from 1 the diagonal of a rounded correlation matrix may be.
	unitTolerance = 1e-6
	// A return column looks like rates if its figures are mostly under 1 while the typical
	// price is at least dearPrice, so that as money the typical gain is under slightGain.
	dearPrice, slightGain = 5, 0.015
	// dailyDeviation is the most that a share typically moves in a day. Below it the figures are
	// for so short a period that slight gains are to be expected.
	dailyDeviation = 0.03
)

// checkPlausible looks for values that are allowed but probably not meant. The list may be nil.
func (l *loader) checkPlausible(list *assets.List) error {
	if l.matrix != nil && l.looksLikeCorrelation() {
		l.warn("%s: every variance is 1, so this looks like a correlation matrix; "+
			"a covariance is each correlation times the two volatilities.", l.matrix.Place(0, 0))
	}
	if list != nil {
		l.checkReturns(list)
	}
	return l.checkSectorSpelling()
}

func (l *loader) looksLikeCorrelation() bool {
	for i, row := range l.Problem.Covariance {
		if math.Abs(row[i].Float64()-1) > unitTolerance {
			return false
		}
	}
	return len(l.Problem.Covariance) > 1
}

// checkReturns warns of rates given as money, and of percentages given as rates.
func (l *loader) checkReturns(list *assets.List) {
	var amounts, gains, prices, rates, deviations []float64
	for _, entry := range list.Entries {
		if entry.Rate != nil {
			rates = append(rates, math.Abs(entry.Rate.Float64()))
		} else if entry.Return != nil && entry.Return.Sign() != 0 && entry.Price != nil {
			amount, price := math.Abs(entry.Return.Float64()), entry.Price.Float64()
			amounts, gains, prices = append(amounts, amount), append(gains, amount/price), append(prices, price)
		}
	}
	if rate := quantile(rates, 0.5); rate > 1 {
		l.warn("%s: return_rate is typically %.4g, which is %.4g%%; for %.4[2]g%%, write the percent sign.", list.Place(0, "return_rate"), rate, 100*rate)
	}
	for i, row := range l.Problem.Covariance {
		deviations = append(deviations, math.Sqrt(row[i].Float64()))
	}
	deviation := quantile(deviations, 0.5)
	isDaily := deviation < dailyDeviation && quantile(amounts, 0.5) > deviation
	if quantile(amounts, 0.9) < 1 && quantile(prices, 0.5) >= dearPrice && quantile(gains, 0.5) < slightGain && !isDaily {
		l.warn("%s: return looks like a rate, but it is money per share, here typically %.2g%% of the price; "+
			"if it is a rate, call it return_rate.", list.Place(0, "return"), 100*quantile(gains, 0.5))
	}
}

// quantile returns the value that the given share of the values do not exceed, or 0 if there are none.
func quantile(values []float64, share float64) float64 {
	if len(values) == 0 {
		return 0
	}
	slices.Sort(values)
	return values[int(share*float64(len(values)))]
}

// checkSectorSpelling finds two spellings of one sector, which would split it under a rule.
func (l *loader) checkSectorSpelling() error {
	spellings := map[string]string{}
	for i, asset := range l.Problem.Assets {
		folded := strings.TrimRight(cell.Fold(asset.Sector), ".")
		first, seen := spellings[folded]
		if !seen {
			spellings[folded] = asset.Sector
		} else if first != asset.Sector {
			message := fmt.Sprintf("%s: the sector of %q is %q, but another asset's is %q; spell them alike, or tell them apart by more than that",
				l.assetPlace(i, "sector"), asset.Name, asset.Sector, first)
			if len(l.Problem.Sectors) > 0 || l.Problem.MinSectors.Count > 0 {
				return errors.New(message)
			}
			l.warn("%s.", message)
			break
		}
	}
	return nil
}
