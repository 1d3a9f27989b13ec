package solver

import (
	"fmt"
	"math"
	"math/big"
)

// mostLeverage is the greatest multiple of the budget that a limit may be. Past it, a percent
// sign has more likely been left out.
const mostLeverage = 10

// A plausible range has the sizes of a rule that people mean, as shares of the budget. A most of zero is no limit.
type plausible struct{ least, most float64 }

// Doubt says why a value, though allowed, is probably a slip, and what may have been meant. It is empty if the
// value is plausible, as zero always is. A sum of money is judged against the budget, unless that is zero.
func (r Rule) Doubt(value, budget Decimal) string {
	share := math.Abs(value.Float64())
	if r.Unit == UnitMoney {
		share /= budget.Float64()
	}
	switch {
	case value.Sign() == 0 || math.IsInf(share, 0):
	case share < r.plausible.least && math.Abs(value.Float64()) < 1:
		return fmt.Sprintf("%s is a sum of money, so %v is next to nothing; for %.6g%% of the budget, write %.6[3]g%%", r.Key, value, 100*value.Float64())
	case share < r.plausible.least:
		return fmt.Sprintf("%s is a sum of money, so %v is only %.2g%% of the budget; for %[2]v%% of it, write the percent sign", r.Key, value, 100*share)
	case r.plausible.most == 0 || share <= r.plausible.most:
	case r.Unit == UnitMoney:
		return fmt.Sprintf("%s is a sum of money, and %v is %.3g%% of the whole budget", r.Key, value, 100*share)
	default:
		return fmt.Sprintf("a %s of %v is %.6g%%; if you mean %[2]v%%, write the percent sign", r.Key, value, 100*value.Float64())
	}
	return ""
}

func negative(value Decimal, _ bool) string {
	if value.Sign() < 0 {
		return fmt.Sprintf("is %v; it cannot be negative", value)
	}
	return ""
}

func between(least, most int64) func(Decimal, bool) string {
	return func(value Decimal, _ bool) string {
		if x := value.Rat(); x.Cmp(big.NewRat(least, 1)) < 0 || x.Cmp(big.NewRat(most, 1)) > 0 {
			return fmt.Sprintf("is %v; it must be from %d to %d (5%% is 0.05)", value, least, most)
		}
		return ""
	}
}

func weightFault(value Decimal, shorts bool) string {
	if shorts {
		return between(0, mostLeverage)(value, shorts)
	}
	return between(0, 1)(value, shorts)
}

func minInvestedFault(value Decimal, shorts bool) string {
	if shorts {
		return between(-mostLeverage, 1)(value, shorts)
	}
	return between(-1, 1)(value, shorts)
}

func lotFault(value Decimal, _ bool) string {
	if value.Sign() <= 0 || value.approximate() > maxShares {
		return fmt.Sprintf("is %v; it must be at least 1 and at most %g", value, maxShares)
	}
	return ""
}

func cashRateFault(value Decimal, _ bool) string {
	if x := value.Rat(); x.Cmp(big.NewRat(-1, 1)) <= 0 || x.Cmp(big.NewRat(1, 1)) > 0 {
		return fmt.Sprintf("is %v; it must be above -1 and at most 1 (5%% is 0.05)", value)
	}
	return ""
}

func riskFault(value Decimal, _ bool) string {
	if value.Sign() < 0 {
		return fmt.Sprintf("is %v; it is a variance, so it cannot be negative", value)
	}
	return ""
}
