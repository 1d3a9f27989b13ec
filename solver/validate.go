package solver

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"math/big"
	"slices"
)

const (
	// maxShares keeps every number of shares exact in a float64.
	maxShares = 1e15
	// asymmetry is the most that a correlation may differ from its mirror image: the two
	// halves of a matrix are often summed in different orders before they are rounded.
	asymmetry = 1e-6
)

// Validate returns a *ValueError for the first value that a Problem may not have.
// It leaves out the one costly check, that the covariance is positive semidefinite,
// which the functions that solve make themselves.
func (p *Problem) Validate() error {
	if err := p.validateData(); err != nil {
		return err
	}
	if p.Risk == nil && p.TargetReturn == nil {
		return topError("risk", "is missing: state a risk, a volatility or a target_return")
	}
	return nil
}

// validateData checks everything but that there is a goal.
func (p *Problem) validateData() error {
	if err := p.validateMarket(); err != nil {
		return err
	}
	if p.Budget.Sign() <= 0 {
		return topError("budget", "is %v; it must be positive", p.Budget)
	}
	if p.Risk != nil && p.Risk.Sign() < 0 {
		return topError("risk", "is %v; it is a variance, so it cannot be negative", p.Risk)
	}
	if key, cause := p.Terms.fault(); key != "" {
		return topError(key, "%s", cause)
	}
	for i := range p.Assets {
		if err := p.validateHolding(i); err != nil {
			return err
		}
	}
	if p.MaxAssets != nil && *p.MaxAssets < 0 {
		return topError("max_assets", "is %d; it cannot be negative", *p.MaxAssets)
	}
	if cause := shareFault(&p.MinInvested); cause != "" {
		return topError("min_invested", "%s", cause)
	}
	return p.validateSectors()
}

// validateMarket checks the names, the prices and the covariance.
func (p *Problem) validateMarket() error {
	switch n := len(p.Assets); {
	case n == 0:
		return topError("assets", "is empty")
	case n > AssetLimit:
		return topError("assets", "has %d entries; the limit is %d", n, AssetLimit)
	}
	first := make(map[string]int, len(p.Assets))
	for i, asset := range p.Assets {
		if asset.Name == "" {
			return &ValueError{"name", i, -1, fmt.Sprintf("asset %d has no name", i+1)}
		}
		if earlier, ok := first[asset.Name]; ok {
			return p.assetError(i, "name", "is used twice, for assets %d and %d", earlier+1, i+1)
		}
		first[asset.Name] = i
		if asset.Price.Sign() <= 0 {
			return p.assetError(i, "price", "is %v; it must be positive", asset.Price)
		}
	}
	return p.validateCovariance()
}

func (p *Problem) validateCovariance() error {
	n := len(p.Assets)
	if len(p.Covariance) != n {
		return topError("covariance", "has %d rows for %d assets", len(p.Covariance), n)
	}
	deviation := make([]float64, n)
	for i, row := range p.Covariance {
		if len(row) != n {
			return p.assetError(i, "covariance", "has %d entries for %d assets", len(row), n)
		}
		if row[i].Sign() < 0 {
			return &ValueError{"covariance", i, i, fmt.Sprintf("the variance of %q is %v; it cannot be negative", p.Assets[i].Name, row[i])}
		}
		deviation[i] = math.Sqrt(row[i].approximate())
	}
	for i, row := range p.Covariance {
		for j, entry := range row[:i] {
			mirror := p.Covariance[j][i]
			if entry != mirror && math.Abs(entry.approximate()-mirror.approximate()) > asymmetry*deviation[i]*deviation[j] {
				return &ValueError{"covariance", i, j, fmt.Sprintf(
					"the covariance is not symmetric: row %[1]q, column %[2]q is %[3]v, but row %[2]q, column %[1]q is %[4]v",
					p.Assets[i].Name, p.Assets[j].Name, entry, mirror)}
			}
		}
	}
	return nil
}

func (p *Problem) validateHolding(i int) error {
	asset := p.Assets[i]
	if key, cause := asset.Terms.fault(); key != "" {
		return p.assetError(i, key, "%s", cause)
	}
	switch {
	case asset.Held.Sign() < 0:
		return p.assetError(i, "held", "is %v; it cannot be negative", asset.Held)
	case asset.Held.approximate() > maxShares:
		return p.assetError(i, "held", "is %v; the limit is %g shares", asset.Held, maxShares)
	case p.Budget.approximate() > maxShares*asset.Price.approximate():
		return p.assetError(i, "price", "is %v, so the budget buys more than the limit of %g shares", asset.Price, maxShares)
	}
	return nil
}

func (p *Problem) validateSectors() error {
	labels := map[string]bool{}
	for _, asset := range p.Assets {
		if asset.Sector != "" {
			labels[asset.Sector] = true
		}
	}
	for _, name := range slices.Sorted(maps.Keys(p.Sectors)) {
		limit := p.Sectors[name]
		if !labels[name] {
			return topError("sectors", "names %q, which is the sector of no asset; the assets have %q", name, slices.Sorted(maps.Keys(labels)))
		}
		if cause := cmp.Or(shareFault(&limit.Min), shareFault(limit.Max)); cause != "" {
			return topError("sectors", "has a limit for %q that %s", name, cause)
		}
	}
	switch cause := shareFault(&p.MinSectors.Weight); {
	case cause != "":
		return topError("min_sectors", "has a weight that %s", cause)
	case p.MinSectors.Count < 0:
		return topError("min_sectors", "has a count of %d; it cannot be negative", p.MinSectors.Count)
	case p.MinSectors.Count > 0 && len(labels) == 0:
		return topError("min_sectors", "needs assets with a sector, and none has one")
	}
	return nil
}

// fault returns the key of the first bad term and what is wrong with it, or empty strings.
func (t Terms) fault() (key, cause string) {
	switch {
	case t.Lot < 0 || t.Lot > maxShares:
		return "lot", fmt.Sprintf("is %d; it must be from 1 to %g", t.Lot, maxShares)
	case t.Fee != nil && t.Fee.Sign() < 0:
		return "fee", fmt.Sprintf("is %v; it cannot be negative", t.Fee)
	case shareFault(t.MinWeight) != "":
		return "min_weight", shareFault(t.MinWeight)
	case shareFault(t.MaxWeight) != "":
		return "max_weight", shareFault(t.MaxWeight)
	case shareFault(t.FeeRate) != "":
		return "fee_rate", shareFault(t.FeeRate)
	}
	return "", ""
}

// shareFault says what is wrong with a value that should be from 0 to 1, if anything.
func shareFault(share *Decimal) string {
	if share == nil || share.Sign() == 0 || share.Sign() > 0 && share.Rat().Cmp(big.NewRat(1, 1)) <= 0 {
		return ""
	}
	return fmt.Sprintf("is %v; it must be from 0 to 1 (5%% is 0.05)", share)
}

func topError(key, format string, args ...any) error {
	return &ValueError{key, -1, -1, key + " " + fmt.Sprintf(format, args...)}
}

func (p *Problem) assetError(i int, key, format string, args ...any) error {
	return &ValueError{key, i, -1, fmt.Sprintf("the %s of %q ", key, p.Assets[i].Name) + fmt.Sprintf(format, args...)}
}
