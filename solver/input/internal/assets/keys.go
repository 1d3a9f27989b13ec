package assets

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"

	"github.com/intfolio/intfolio/solver"
)

// The keys that the readers treat apart.
const (
	// VolatilityKey is not part of a problem, but makes a covariance of a correlation.
	VolatilityKey = "volatility"
	TargetKey     = "target_weight"
	GroupsKey     = "groups"
	// SpecificKey is the part of a factor model that each asset states.
	SpecificKey = "specific_volatility"
	// GroupPrefix starts the key, and may start the heading, of a column with one group's coefficients.
	GroupPrefix = "group:"
)

var rules = sync.OnceValue(solver.Rules)

// Keys returns the keys of an asset. The caller must not change them.
var Keys = sync.OnceValue(func() []string {
	keys := []string{"name", "price", "return", "return_rate", "sector", "held", VolatilityKey, SpecificKey, TargetKey, GroupsKey}
	for _, rule := range rules() {
		if rule.PerAsset {
			keys = append(keys, rule.Key)
		}
	}
	return keys
})

// RuleOf returns the rule with a key, or else one with no Key.
func RuleOf(key string) solver.Rule {
	if at := slices.IndexFunc(rules(), func(rule solver.Rule) bool { return rule.Key == key }); at >= 0 {
		return rules()[at]
	}
	return solver.Rule{}
}

// UnitOf returns the unit of a rule, or of another key that is an amount or a count.
func UnitOf(key string) solver.Unit {
	switch key {
	case "price", "budget", "cash":
		return solver.UnitMoney
	case "held", "count":
		return solver.UnitCount
	}
	return RuleOf(key).Unit
}

// CheckPercent refuses a percentage for a key that is not a share of something.
func CheckPercent(key string, percent bool) error {
	if !percent {
		return nil
	}
	switch unit := UnitOf(key); {
	case key == "fee":
		return errors.New("is a percentage, but a fee is money per trade; use fee_rate")
	case unit == solver.UnitMoney:
		return errors.New("is a percentage, but it must be an amount of money")
	case unit == solver.UnitRisk:
		return errors.New("is a percentage, but risk is a variance; use volatility")
	case unit == solver.UnitCount:
		return errors.New("is a percentage, but it must be a count")
	case unit == solver.UnitNumber:
		return errors.New("is a percentage, but it must be a plain number")
	case unit == solver.UnitSwitch:
		return errors.New("is a percentage, but it must be true or false")
	}
	return nil
}

// Set stores a number under one of the Keys, or a group's.
func (e *Entry) Set(key string, value solver.Decimal, percent bool) error {
	if err := cmp.Or(CheckPercent(key, percent), e.set(key, value, percent)); err != nil {
		return fmt.Errorf("%s: %s %w", e.Place(key), e.Describe(key), err)
	}
	if percent {
		e.Percentages = append(e.Percentages, key)
	}
	return nil
}

// set returns an error that completes a sentence about the key.
func (e *Entry) set(key string, value solver.Decimal, percent bool) error {
	switch group, isGroup := strings.CutPrefix(key, GroupPrefix); {
	case isGroup:
		e.Join(group, value)
	case key == "price":
		e.Price = &value
	case key == "held":
		e.Held = value
	case key == TargetKey:
		e.Target = &value
	case key == VolatilityKey && value.Sign() < 0:
		return fmt.Errorf("is %v; it cannot be negative", value)
	case key == VolatilityKey:
		e.Volatility = &value
	case key == SpecificKey:
		e.Specific = &value
	case key != "return" && key != "return_rate":
		return e.setTerm(RuleOf(key), &value)
	case e.HasReturn():
		return errors.New("is stated twice, as return and as return_rate; keep one")
	case key == "return" && !percent:
		e.Return = &value
	default:
		e.Rate = &value
	}
	return nil
}

func term(terms solver.Terms, rule solver.Rule) *solver.Decimal {
	return rule.Get(&solver.Problem{Terms: terms}, -1)
}

func (e *Entry) setTerm(rule solver.Rule, value *solver.Decimal) error {
	holder := solver.Problem{Terms: e.Terms}
	if err := rule.Set(&holder, -1, value); err != nil {
		return errors.New(strings.TrimPrefix(err.Error(), rule.Key+" "))
	}
	e.Terms = holder.Terms
	return nil
}

// Join makes the asset a member of a group.
func (e *Entry) Join(group string, coefficient solver.Decimal) {
	if e.Groups == nil {
		e.Groups = map[string]solver.Decimal{}
	}
	e.Groups[group] = coefficient
}

// Adopt takes the target of another entry, and the rules that e leaves unstated. It reports whether they agree on the rest.
func (e *Entry) Adopt(other *Entry) (agree bool) {
	agree = true
	place, own := e.Place, e.Terms
	e.Target, e.IsTargeted = other.Target, true
	e.Percentages = append(slices.DeleteFunc(e.Percentages, func(key string) bool { return key == TargetKey }), other.Percentages...)
	e.Place = func(key string) string {
		if rule := RuleOf(key); key == TargetKey || rule.PerAsset && term(own, rule) == nil {
			return other.Place(key)
		}
		return place(key)
	}
	if !e.HasReturn() || (e.Return == nil) == (other.Return == nil) {
		e.Return, e.Rate = either(e.Return, other.Return, &agree), either(e.Rate, other.Rate, &agree)
	} else {
		agree = !other.HasReturn()
	}
	e.Specific = either(e.Specific, other.Specific, &agree)
	e.Sector, e.Description = cmp.Or(e.Sector, other.Sector), cmp.Or(e.Description, other.Description)
	for _, rule := range rules() {
		if rule.PerAsset && other.Terms != (solver.Terms{}) {
			_ = e.setTerm(rule, either(term(own, rule), term(other.Terms, rule), &agree)) // Both values were set once already.
		}
	}
	for group, coefficient := range other.Groups {
		if own, ok := e.Groups[group]; ok {
			agree = agree && own == coefficient
		} else {
			e.Join(group, coefficient)
		}
	}
	return agree
}

// either returns the first value that is stated, and clears agree if the other differs.
func either[T comparable](first, second *T, agree *bool) *T {
	if first != nil && second != nil && *first != *second {
		*agree = false
	}
	return cmp.Or(first, second)
}
