package input

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/intfolio/intfolio/solver"
	"github.com/intfolio/intfolio/solver/input/internal/assets"
	"github.com/intfolio/intfolio/solver/input/internal/cell"
)

const targetReturnKey = "target_return"

// riskKeys each state the risk limit.
var riskKeys = []string{"risk", "volatility", "tracking_error"}

// rivals are the sets of keys that each say the same thing in another way.
var rivals = [][]string{{"budget", "cash"}, riskKeys}

// ParseNumber reads a number as a person types it: "0.15", "15%", "25,000", "25_000", "$1e6".
// The decimal mark is the point, whatever the Format of the tables.
func ParseNumber(text string) (solver.Decimal, error) {
	value, _, err := cell.Typed(text)
	return value, err
}

// numberKeys returns the top-level keys whose value is one number, or a switch.
func numberKeys() []string {
	keys := append(slices.Concat(rivals...), assets.SpecificKey)
	for _, rule := range solver.Rules() {
		if !slices.Contains(keys, rule.Key) {
			keys = append(keys, rule.Key)
		}
	}
	return keys
}

func flagOf(key string) string { return "--" + strings.ReplaceAll(key, "_", "-") }

// values are the top-level values that a problem file or the flags state.
type values struct {
	numbers map[string]solver.Decimal
	goal    solver.Goal
	measure solver.Measure
	sectors map[string]solver.SectorLimit
	spread  *solver.SectorSpread
	groups  map[string]solver.Group
	// isPercent has the keys whose numbers were written with a percent sign.
	isPercent map[string]bool
}

// values gathers the numbers of the fields and those of Values.
func (o Overrides) values() (values, error) {
	v := values{map[string]solver.Decimal{}, o.Goal, o.Measure, o.Sectors, o.MinSectors, o.Groups, map[string]bool{}}
	for _, key := range o.Percentages {
		v.isPercent[key] = true
	}
	fields := &solver.Problem{
		Risk: o.Risk, TargetReturn: o.TargetReturn, Terms: o.Terms, MaxAssets: o.MaxAssets,
		MinInvested: *cmp.Or(o.MinInvested, &solver.Decimal{}), MinInvestedSet: o.MinInvested != nil,
	}
	stated := map[string]*solver.Decimal{"budget": o.Budget, "volatility": o.Volatility}
	for _, rule := range solver.Rules() {
		stated[rule.Key] = rule.Get(fields, -1)
	}
	for _, key := range slices.Sorted(maps.Keys(o.Values)) {
		switch {
		case !slices.Contains(numberKeys(), key):
			return v, fmt.Errorf("Overrides.Values has the unknown key %.50q; the keys are %s", key, strings.Join(numberKeys(), ", "))
		case stated[key] != nil:
			return v, fmt.Errorf("%s is overridden twice, by its field and in Overrides.Values", key)
		}
		stated[key] = new(o.Values[key])
	}
	for key, value := range stated {
		if value != nil {
			v.numbers[key] = *value
		}
	}
	if first, second := v.clash(); first != "" {
		return v, fmt.Errorf("%s and %s are both given; keep one", flagOf(first), flagOf(second))
	}
	return v, nil
}

// has reports whether a top-level key is stated.
func (v values) has(key string) bool {
	_, isNumber := v.numbers[key]
	return isNumber || map[string]bool{
		"goal": v.goal != "", "measure": v.measure != "", "sectors": len(v.sectors) > 0, "min_sectors": v.spread != nil, "groups": len(v.groups) > 0,
	}[key]
}

// number returns the value of a key, or nil if it is not stated.
func (v values) number(key string) *solver.Decimal {
	if value, ok := v.numbers[key]; ok {
		return &value
	}
	return nil
}

// clash returns two keys that are stated and are rivals, or empty ones.
func (v values) clash() (first, second string) {
	for _, keys := range rivals {
		if stated := slices.DeleteFunc(slices.Clone(keys), func(key string) bool { return !v.has(key) }); len(stated) > 1 {
			return stated[0], stated[1]
		}
	}
	return "", ""
}

// statedMeasure returns the measure, which a tracking_error also states.
func (v values) statedMeasure() solver.Measure {
	if v.measure == "" && v.has("tracking_error") {
		return solver.MeasureTracking
	}
	return v.measure
}

// over returns the values of v where it states them, and those of base elsewhere.
func (v values) over(base values) values {
	all := values{
		numbers: map[string]solver.Decimal{}, goal: cmp.Or(v.goal, base.goal), measure: cmp.Or(v.statedMeasure(), base.statedMeasure()),
		spread: cmp.Or(v.spread, base.spread), sectors: overlay(base.sectors, v.sectors), groups: overlay(base.groups, v.groups),
		isPercent: map[string]bool{},
	}
	maps.Copy(all.numbers, base.numbers)
	for _, keys := range rivals {
		if slices.ContainsFunc(keys, v.has) {
			maps.DeleteFunc(all.numbers, func(key string, _ solver.Decimal) bool { return slices.Contains(keys, key) })
		}
	}
	maps.Copy(all.numbers, v.numbers)
	for key := range all.numbers {
		all.isPercent[key] = v.has(key) && v.isPercent[key] || !v.has(key) && base.isPercent[key]
	}
	for name, group := range all.groups {
		if len(group.Assets) == 0 {
			all.groups[name] = solver.Group{Assets: base.groups[name].Assets, Min: group.Min, Max: group.Max}
		}
	}
	return all
}

// overlay returns the entries of two maps by name, those of the second first. It is nil if there are none.
func overlay[T any](base, top map[string]T) map[string]T {
	if len(base)+len(top) == 0 {
		return nil
	}
	all := map[string]T{}
	maps.Copy(all, base)
	for _, name := range slices.Sorted(maps.Keys(top)) {
		all[cell.Name(name)] = top[name]
	}
	return all
}
