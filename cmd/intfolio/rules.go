package main

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/intfolio/intfolio/solver"
	"github.com/intfolio/intfolio/solver/input"
)

// shorthands are the numbers that a problem states, and that are no solver.Rule.
var shorthands = []solver.Rule{
	{Key: "budget", Unit: solver.UnitMoney, Usage: "total wealth, in `MONEY`, with any shares held now"},
	{Key: "cash", Unit: solver.UnitMoney, Usage: "in place of the budget, all the `MONEY` beside the shares held; negative to withdraw"},
	{Key: "volatility", Unit: solver.UnitShare, Usage: "the risk limit as a standard deviation: a `SHARE` such as 12%"},
	{Key: "tracking_error", Unit: solver.UnitShare, Usage: "the same `SHARE` under the measure tracking, which it implies"},
	{Key: "specific_volatility", Unit: solver.UnitShare, Usage: "with --exposures, the volatility that the factors leave unexplained, as a `SHARE`, for each asset that states none"},
}

// The keys that help lists with the goal. A frontier chooses its own goalLimits.
var (
	wealthKeys = []string{"budget", "cash"}
	goalLimits = []string{"risk", "volatility", "tracking_error", "target_return", "risk_aversion"}
)

var numbers = slices.Concat(shorthands, solver.Rules())

func flagNameOf(key string) string { return strings.ReplaceAll(key, "_", "-") }

// numberFlag returns the flag of one of the numbers.
func numberFlag(group, key string) cli.Flag {
	rule := numbers[slices.IndexFunc(numbers, func(rule solver.Rule) bool { return rule.Key == key })]
	if rule.Unit == solver.UnitSwitch {
		return switchFlag(group, flagNameOf(rule.Key), rule.Usage)
	}
	return textFlag(group, flagNameOf(rule.Key), rule.Usage)
}

func goalFlags(need input.Need) (flags []cli.Flag) {
	keys := wealthKeys
	if need == input.NeedGoal {
		keys = slices.Concat(keys, goalLimits)
	}
	for _, key := range keys {
		flags = append(flags, numberFlag(groupGoal, key))
	}
	if need == input.NeedGoal {
		flags = append(flags, oneOf(textFlag(groupGoal, "goal", "seek the greatest return, the least risk, the best Sharpe ratio or the greatest utility"),
			solver.GoalReturn, solver.GoalRisk, solver.GoalSharpe, solver.GoalUtility))
	}
	return append(flags, oneOf(textFlag(groupGoal, "measure", "take risk to be the variance, the variance against the target weights, or the distance from them"),
		solver.MeasureVariance, solver.MeasureTracking, solver.MeasureWeights))
}

func ruleFlags() (flags []cli.Flag) {
	for _, rule := range slices.Backward(solver.Rules()) {
		if !slices.Contains(goalLimits, rule.Key) {
			flags = append(flags, numberFlag(groupRules, rule.Key))
		}
	}
	return append(flags,
		repeatableFlag(groupRules, "sector", "limit a sector's share of the budget, as `NAME=MIN:MAX`; either limit may be empty"),
		textFlag(groupRules, "min-sectors", "hold at least `COUNT:SHARE`, as in 4:5% for four sectors of 5% or more"),
		&cli.StringSliceFlag{Category: groupRules, Name: "group", Aliases: []string{"groups"},
			Usage: "limit a group, as `NAME=MIN:MAX[:ASSETS]`, such as green=20%::A,B or beta=:1:A*1.3,B*0.6; " +
				"without ASSETS, the members come from the file or a column; repeatable"},
	)
}

// readOverrides reads the flags of goalFlags and ruleFlags.
func readOverrides(r *flagReader) input.Overrides {
	r.exclude("budget", "cash")
	r.exclude("risk", "volatility", "tracking-error")
	overrides := input.Overrides{
		Goal: solver.Goal(r.c.String("goal")), Measure: solver.Measure(r.c.String("measure")), Values: map[string]solver.Decimal{},
		Sectors: readNamed(r, "sector", parseSector), MinSectors: optional(r, "min-sectors", parseSpread), Groups: readNamed(r, "group", parseGroup),
	}
	for i, rule := range numbers {
		parse := parsers[rule.Unit]
		if strings.Contains(r.c.String(flagNameOf(rule.Key)), "%") {
			overrides.Percentages = append(overrides.Percentages, rule.Key)
			if rule.Key == "target_return" {
				parse = input.ParseNumber // It is then a share of the budget.
			}
		}
		if value := optional(r, flagNameOf(rule.Key), parse); value != nil {
			overrides.Values[rule.Key] = *value
			if i >= len(shorthands) {
				r.fail(flagNameOf(rule.Key), rule.Set(&solver.Problem{}, -1, value))
			}
		}
	}
	return overrides
}

// These read numbers that are no share of anything. A percentage would silently be a hundredth of what was meant.
var (
	parseMoney = withoutPercent("this is a sum of money, not a percentage")
	parseRisk  = withoutPercent("a risk is a variance, not a percentage; is NUMBER a volatility? That has its own flag")
	parsePlain = withoutPercent("NUMBER is a percentage, but it must be a plain number")
)

// withoutPercent returns a parser that refuses a percentage with a message, in which NUMBER stands for it.
func withoutPercent(message string) func(string) (solver.Decimal, error) {
	return func(text string) (solver.Decimal, error) {
		if strings.Contains(text, "%") {
			return solver.Decimal{}, errors.New(strings.ReplaceAll(message, "NUMBER", text))
		}
		return input.ParseNumber(text)
	}
}

var parsers = map[solver.Unit]func(string) (solver.Decimal, error){
	solver.UnitMoney: parseMoney, solver.UnitShare: input.ParseNumber, solver.UnitRisk: parseRisk, solver.UnitNumber: parsePlain,
	solver.UnitCount: func(text string) (solver.Decimal, error) {
		count, err := wholeFrom[int64](0)(text)
		return solver.MustDecimal(fmt.Sprint(count)), err
	},
	solver.UnitSwitch: func(text string) (solver.Decimal, error) {
		return solver.ParseDecimal(map[string]string{"true": "1", "false": "0"}[text])
	},
}

// readNamed reads a flag that may be given once for each name.
func readNamed[Limit any](r *flagReader, flag string, parse func(string) (string, Limit, error)) map[string]Limit {
	limits := map[string]Limit{}
	for _, text := range r.c.StringSlice(flag) {
		name, limit, err := parse(text)
		if _, twice := limits[name]; twice && err == nil {
			err = fmt.Errorf("%q is given twice", name)
		}
		r.fail(flag, err)
		limits[name] = limit
	}
	return limits
}

// parseSide reads a limit, which is nil if it is empty.
func parseSide(text string) (*solver.Decimal, error) {
	if text == "" {
		return nil, nil
	}
	side, err := input.ParseNumber(text)
	return &side, err
}

// parseSector reads NAME=MIN:MAX. The name may itself have an equals sign or a colon.
func parseSector(text string) (name string, limit solver.SectorLimit, err error) {
	at := strings.LastIndexByte(text, '=')
	first, second, found := strings.Cut(text[at+1:], ":")
	if at < 1 || !found {
		return "", limit, fmt.Errorf("%q is not NAME=MIN:MAX, such as banks=10%%:30%% or banks=:0.3", text)
	}
	least, err := parseSide(first)
	most, other := parseSide(second)
	limit = solver.SectorLimit{Min: *cmp.Or(least, &solver.Decimal{}), Max: most, MinSet: least != nil && least.Sign() == 0}
	return text[:at], limit, cmp.Or(err, other)
}

// parseGroup reads NAME=MIN:MAX, or NAME=MIN:MAX:A,B*2 with the members and their coefficients.
func parseGroup(text string) (name string, group solver.Group, err error) {
	name, rest, _ := strings.Cut(text, "=")
	parts := strings.SplitN(rest, ":", 3)
	if name == "" || len(parts) < 2 {
		return "", group, fmt.Errorf("%q is not NAME=MIN:MAX or NAME=MIN:MAX:ASSETS, such as green=20%%::A,B", text)
	}
	least, err := parseSide(parts[0])
	most, other := parseSide(parts[1])
	group = solver.Group{Min: least, Max: most}
	if len(parts) == 3 && cmp.Or(err, other) == nil {
		group.Assets, err = parseMembers(parts[2])
	}
	return name, group, cmp.Or(err, other)
}

func parseMembers(list string) (map[string]solver.Decimal, error) {
	members := map[string]solver.Decimal{}
	for member := range strings.SplitSeq(list, ",") {
		name, factor := member, "1"
		if at := strings.LastIndexByte(member, '*'); at >= 0 {
			name, factor = member[:at], member[at+1:]
		}
		coefficient, err := input.ParseNumber(factor)
		name = strings.TrimSpace(name)
		switch _, twice := members[name]; {
		case err != nil:
			return nil, fmt.Errorf("the coefficient of %q: %w", name, err)
		case name == "":
			return nil, errors.New("an asset's name is empty")
		case twice:
			return nil, fmt.Errorf("%q is given twice", name)
		}
		members[name] = coefficient
	}
	return members, nil
}

// parseSpread reads COUNT:SHARE.
func parseSpread(text string) (spread solver.SectorSpread, err error) {
	count, weight, found := strings.Cut(text, ":")
	if !found {
		return spread, fmt.Errorf("%q is not COUNT:SHARE, such as 4:5%%", text)
	}
	spread.Count, err = wholeFrom(0)(count)
	if err == nil {
		spread.Weight, err = input.ParseNumber(weight)
	}
	return spread, err
}
