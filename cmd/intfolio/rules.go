package main

import (
	"fmt"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/intfolio/intfolio/solver"
	"github.com/intfolio/intfolio/solver/input"
)

func goalFlags(need input.Need) []cli.Flag {
	budget := textFlag(groupGoal, "budget", "total wealth, in `MONEY`, with any shares held now")
	if need != input.NeedGoal {
		return []cli.Flag{budget}
	}
	return []cli.Flag{
		budget,
		textFlag(groupGoal, "risk", "the greatest `VARIANCE` allowed, such as 0.0144"),
		textFlag(groupGoal, "volatility", "the risk limit as a standard deviation: a `SHARE` such as 12%"),
		textFlag(groupGoal, "target-return", "find the least risk that returns this much `MONEY`, net of costs"),
	}
}

func ruleFlags() []cli.Flag {
	const group = groupRules
	return []cli.Flag{
		textFlag(group, "lot", "hold shares in multiples of `N`"),
		textFlag(group, "min-weight", "the least `SHARE` of the budget in any position, such as 2%"),
		textFlag(group, "max-weight", "the greatest `SHARE` of the budget in any position"),
		textFlag(group, "max-assets", "hold at most `N` assets"),
		textFlag(group, "min-invested", "the least `SHARE` of the budget to invest"),
		&cli.StringSliceFlag{Category: group, Name: "sector",
			Usage: "limit a sector's share of the budget, as `NAME=MIN:MAX`; either limit may be empty; repeatable"},
		textFlag(group, "min-sectors", "hold at least `COUNT:SHARE`, as in 4:5% for four sectors of 5% or more"),
		textFlag(group, "fee", "the fixed cost of each trade, in `MONEY`"),
		textFlag(group, "fee-rate", "the cost of a trade as a `SHARE` of its value, such as 0.1%"),
	}
}

// readOverrides reads the flags of goalFlags and ruleFlags.
func readOverrides(r *flagReader) input.Overrides {
	r.exclude("risk", "volatility")
	return input.Overrides{
		Budget:       optional(r, "budget", parseMoney),
		Risk:         optional(r, "risk", parseRisk),
		Volatility:   optional(r, "volatility", input.ParseNumber),
		TargetReturn: optional(r, "target-return", parseMoney),
		Terms: solver.Terms{
			Lot:       valueOr(r, "lot", wholeFrom[int64](1), 0),
			MinWeight: optional(r, "min-weight", input.ParseNumber),
			MaxWeight: optional(r, "max-weight", input.ParseNumber),
			Fee:       optional(r, "fee", parseMoney),
			FeeRate:   optional(r, "fee-rate", input.ParseNumber),
		},
		MaxAssets:   optional(r, "max-assets", wholeFrom(0)),
		MinInvested: optional(r, "min-invested", input.ParseNumber),
		Sectors:     readSectors(r),
		MinSectors:  optional(r, "min-sectors", parseSpread),
	}
}

// parseRisk reads a variance. Whoever writes a percentage means a volatility.
func parseRisk(text string) (solver.Decimal, error) {
	if strings.Contains(text, "%") {
		return solver.Decimal{}, fmt.Errorf("a risk is a variance, not a percentage; is %s a volatility? That has its own flag", text)
	}
	return input.ParseNumber(text)
}

func readSectors(r *flagReader) map[string]solver.SectorLimit {
	if !r.c.IsSet("sector") {
		return nil
	}
	sectors := map[string]solver.SectorLimit{}
	for _, text := range r.c.StringSlice("sector") {
		name, limit, err := parseSector(text)
		if _, twice := sectors[name]; twice && err == nil {
			err = fmt.Errorf("%q is given twice", name)
		}
		r.fail("sector", err)
		sectors[name] = limit
	}
	return sectors
}

// parseSector reads NAME=MIN:MAX. The name may itself have an equals sign or a colon.
func parseSector(text string) (name string, limit solver.SectorLimit, err error) {
	at := strings.LastIndexByte(text, '=')
	least, most, found := strings.Cut(text[at+1:], ":")
	if at < 1 || !found {
		return "", limit, fmt.Errorf("%q is not NAME=MIN:MAX, such as banks=10%%:30%% or banks=:0.3", text)
	}
	if least != "" {
		limit.Min, err = input.ParseNumber(least)
	}
	if most != "" && err == nil {
		limit.Max = new(solver.Decimal)
		*limit.Max, err = input.ParseNumber(most)
	}
	return text[:at], limit, err
}

// parseSpread reads COUNT:SHARE.
func parseSpread(text string) (spread solver.SectorSpread, err error) {
	count, weight, found := strings.Cut(text, ":")
	if !found {
		return spread, fmt.Errorf("%q is not COUNT:SHARE, such as 4:5%%", text)
	}
	if spread.Count, err = wholeFrom(0)(count); err == nil {
		spread.Weight, err = input.ParseNumber(weight)
	}
	return spread, err
}
