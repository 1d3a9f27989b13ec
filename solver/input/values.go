package input

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/intfolio/intfolio/solver"
	"github.com/intfolio/intfolio/solver/input/internal/assets"
	"github.com/intfolio/intfolio/solver/input/internal/cell"
)

// wildVolatility is 200%. From there on, a percent sign has more likely been left out.
const wildVolatility = 2

// ParseNumber reads a number as a person types it: "0.15", "15%", "25,000", "25_000", "$1e6".
// The decimal mark is the point, whatever the Format of the tables.
func ParseNumber(text string) (solver.Decimal, error) {
	value, _, err := cell.Typed(text)
	return value, err
}

// over returns the values of o where it states them, and those of base elsewhere.
func (o Overrides) over(base Overrides) Overrides {
	if o.Risk == nil && o.Volatility == nil {
		o.Risk, o.Volatility = base.Risk, base.Volatility
	}
	o.Budget = cmp.Or(o.Budget, base.Budget)
	o.TargetReturn = cmp.Or(o.TargetReturn, base.TargetReturn)
	o.Terms = solver.Terms{
		Lot:       cmp.Or(o.Terms.Lot, base.Terms.Lot),
		MinWeight: cmp.Or(o.Terms.MinWeight, base.Terms.MinWeight),
		MaxWeight: cmp.Or(o.Terms.MaxWeight, base.Terms.MaxWeight),
		Fee:       cmp.Or(o.Terms.Fee, base.Terms.Fee),
		FeeRate:   cmp.Or(o.Terms.FeeRate, base.Terms.FeeRate),
	}
	o.MaxAssets = cmp.Or(o.MaxAssets, base.MaxAssets)
	o.MinInvested = cmp.Or(o.MinInvested, base.MinInvested)
	o.MinSectors = cmp.Or(o.MinSectors, base.MinSectors)
	if len(o.Sectors) == 0 {
		o.Sectors = base.Sectors
		return o
	}
	sectors := map[string]solver.SectorLimit{}
	maps.Copy(sectors, base.Sectors)
	for _, name := range slices.Sorted(maps.Keys(o.Sectors)) {
		sectors[cell.Name(name)] = o.Sectors[name]
	}
	o.Sectors = sectors
	return o
}

// states reports whether o has a value for a top-level key.
func (o Overrides) states(key string) bool {
	return map[string]bool{
		"budget": o.Budget != nil, "risk": o.Risk != nil, "volatility": o.Volatility != nil,
		"target_return": o.TargetReturn != nil, "max_assets": o.MaxAssets != nil, "min_invested": o.MinInvested != nil,
		"sectors": len(o.Sectors) > 0, "min_sectors": o.MinSectors != nil,
		"lot": o.Terms.Lot != 0, "min_weight": o.Terms.MinWeight != nil, "max_weight": o.Terms.MaxWeight != nil,
		"fee": o.Terms.Fee != nil, "fee_rate": o.Terms.FeeRate != nil,
	}[key]
}

// setValues gives the problem its top-level values.
func (l *loader) setValues() error {
	if o := l.source.Overrides; o.Risk != nil && o.Volatility != nil {
		return errors.New("--risk and --volatility are both given; keep one")
	}
	l.values = l.source.Overrides.over(l.file.values)
	values := l.values
	l.Problem = &solver.Problem{
		Budget: *cmp.Or(values.Budget, &solver.Decimal{}), Risk: values.Risk, TargetReturn: values.TargetReturn,
		Terms: values.Terms, MaxAssets: values.MaxAssets, MinInvested: *cmp.Or(values.MinInvested, &solver.Decimal{}),
		Sectors: values.Sectors, MinSectors: *cmp.Or(values.MinSectors, &solver.SectorSpread{}),
	}
	volatility := values.Volatility
	if volatility == nil {
		return nil
	}
	place := l.valuePlace("volatility")
	if volatility.Sign() < 0 {
		return fmt.Errorf("%s: volatility is %v; it cannot be negative", place, volatility)
	}
	if volatility.Float64() >= wildVolatility {
		l.warn("%s: a volatility of %v is %.6g%%; for %[2]v%%, write the percent sign.", place, volatility, 100*volatility.Float64())
	}
	risk, err := assets.Product(*volatility, *volatility)
	if err != nil {
		return fmt.Errorf("%s: volatility squared: %w", place, err)
	}
	l.Problem.Risk = &risk
	return nil
}

// valuePlace names the flag or the place in the problem file that gave a top-level value.
func (l *loader) valuePlace(key string) string {
	flag := "--" + strings.ReplaceAll(key, "_", "-")
	if key == "sectors" {
		flag = "--sector"
	}
	offset, inFile := l.file.offsets[key]
	switch fromFlag := l.source.Overrides.states(key); {
	case fromFlag && inFile && key == "sectors":
		return flag + " or " + l.file.reader.Place(offset)
	case inFile && !fromFlag:
		return l.file.reader.Place(offset)
	}
	return flag
}

// checkNeed returns an error for a value that the caller needs and nothing states.
func (l *loader) checkNeed() error {
	var key, flags, keys string
	switch {
	case l.values.Budget == nil && l.source.Need != NeedMarket:
		key, flags, keys = "budget", "--budget", `"budget"`
	case l.Problem.Risk == nil && l.Problem.TargetReturn == nil && l.source.Need == NeedGoal:
		key, flags, keys = "risk", "--volatility, --risk or --target-return", `"volatility", "risk" or "target_return"`
	default:
		return nil
	}
	message := fmt.Sprintf("%s is missing: give %s", key, flags)
	if l.file.path != "" {
		message += fmt.Sprintf(", or state %s in %s", keys, l.file.path)
	}
	return &solver.ValueError{Key: key, Asset: -1, Column: -1, Message: message}
}
