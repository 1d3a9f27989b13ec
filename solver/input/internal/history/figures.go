package history

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/intfolio/intfolio/solver/input/internal/cell"
	"github.com/intfolio/intfolio/solver/input/internal/heading"
	"github.com/intfolio/intfolio/solver/input/internal/table"
)

// price returns NaN for a missing price.
func (r *reader) price(row table.Row, c *column, s *source) (float64, error) {
	text := row.Cell(c.index)
	if cell.IsMissing(text) {
		return math.NaN(), nil
	}
	price, percent, err := r.table.Float(row.Line, text)
	switch {
	case err != nil && text == cell.Uncomputed:
		return 0, err
	case err != nil:
		return 0, fmt.Errorf("%w; leave the cell empty if there is no price", err)
	case price > 0 && !percent:
		return price, nil
	case price == 0 && heading.CRSPFields.Has(s.main().field):
		return math.NaN(), nil
	case heading.CRSPFields.Has(c.field) && !percent:
		return -price, nil
	case price == 0 && !percent:
		return 0, fmt.Errorf("%.50q is not a positive price; leave the cell empty if there is none%s", text, r.wideHint())
	}
	return 0, fmt.Errorf("%.50q is not a positive price; --prices takes prices, not returns, which go with --past-returns%s", text, r.wideHint())
}

func (r *reader) wideHint() string {
	if !r.wide {
		return ""
	}
	return "; if the columns are fields of one asset, name its price with --price-column"
}

// largeReturn is more than a return typically is, and less than a percentage or a price.
const largeReturn = 0.5

// rate returns NaN for a missing return.
func (r *reader) rate(row table.Row, c *column) (float64, error) {
	text, err := r.table.Shown(row, c.index)
	if err != nil || cell.IsMissing(text) || len(text) == 1 && "A" <= text && text <= "E" && heading.CRSPFields.Has(c.field) {
		return math.NaN(), err
	}
	rate, percent, err := r.table.Float(row.Line, text)
	switch {
	case err != nil:
		return 0, err
	case percent:
	// These are the marks of Kenneth French's library, and of CRSP, for a missing return.
	case rate == -99.99 || rate == -999, slices.Contains([]float64{-44, -55, -66, -77, -88, -99}, rate) && heading.CRSPFields.Has(c.field):
		return math.NaN(), nil
	case r.Percent || strings.ContainsAny(c.field.Text, "%％") || strings.HasSuffix(c.name, "(%)"):
		rate /= 100
	case rate <= -1:
		return 0, fmt.Errorf("%.50q is a loss of everything or more; if the returns are percentages, give --percent", text)
	default:
		r.bare++
		if math.Abs(rate) > largeReturn {
			r.large++
		}
		if rate < 0 {
			r.losses++
		}
	}
	if rate <= -1 {
		return 0, fmt.Errorf("%.50q is a loss of everything or more; leave the cell empty if there is no return", text)
	}
	return rate, nil
}

// checkScale refuses figures that are too large to be returns.
func (r *reader) checkScale() error {
	switch {
	case 2*r.large <= r.bare:
		return nil
	case r.losses == 0:
		return fmt.Errorf("%v: most figures are over %g and none is a loss, so they seem to be prices, which go with --prices; "+
			"if they are percentages, give --percent", r.table.Origin, largeReturn)
	}
	return fmt.Errorf("%v: most returns are over %g%% a period; if they are percentages, give --percent", r.table.Origin, 100*largeReturn)
}
