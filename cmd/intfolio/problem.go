package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"
	"time"

	"github.com/urfave/cli/v2"

	"github.com/intfolio/intfolio/cmd/intfolio/internal/report"
	"github.com/intfolio/intfolio/solver"
	"github.com/intfolio/intfolio/solver/estimate"
	"github.com/intfolio/intfolio/solver/input"
)

// problemFlags returns the flags that state as much of a problem as a command needs.
func problemFlags(need input.Need) []cli.Flag {
	flags := []cli.Flag{
		textFlag(groupInput, "assets", "a `FILE` with a row for each asset: name, price, return and any rules; or a broker's positions"),
		textFlag(groupInput, "covariance", "a `FILE` with the covariance of the rates of return"),
		textFlag(groupInput, "exposures", "in its place, a `FILE` with a row for each asset and a column for each factor of a factor model"),
		textFlag(groupInput, "factor-covariance", "a `FILE` with the covariance of those factors; without it they are uncorrelated, with variances of 1"),
		numberFlag(groupInput, "specific_volatility"),
	}
	flags = append(flags, riskFlags()...)
	if need != input.NeedMarket {
		flags = append(flags, targetFlags()...)
		flags = append(flags, accountFlags()...)
		flags = append(flags, goalFlags(need)...)
		flags = append(flags, ruleFlags()...)
	}
	return slices.Concat(flags, estimationFlags(), tableFlags())
}

// targetFlags returns the two ways to say what a portfolio is to follow.
func targetFlags() []cli.Flag {
	return []cli.Flag{
		textFlag(groupInput, "targets", "a `FILE` of target weights by name: a table, a fund's list of its holdings, or what PyPortfolioOpt saves"),
		textFlag(groupInput, "index", "in place of target weights, track the column of the history with this `NAME`, which cannot be bought"),
	}
}

// riskFlags returns the flags that give a covariance by other means than its table.
func riskFlags() []cli.Flag {
	return []cli.Flag{
		textFlag(groupInput, "correlation", "a `FILE` of correlations, to go with a column volatility in the assets"),
		&cli.StringSliceFlag{Category: groupInput, Name: "prices", KeepSpace: true,
			Usage: "the `PATH` of a price history, or of a folder of them, to estimate from; repeatable"},
		&cli.StringSliceFlag{Category: groupInput, Name: "past-returns", KeepSpace: true,
			Usage: "like --prices, the `PATH` of a history of returns; the prices come from the assets"},
		switchFlag(groupInput, "percent", "read the plain numbers of --past-returns as percentages"),
		switchFlag(groupInput, "repair-covariance", "replace an indefinite covariance with a valid one nearby"),
	}
}

func estimationFlags() []cli.Flag {
	const group = groupEstimation
	return []cli.Flag{
		oneOf(defaultFlag(group, "estimator", "how to estimate the covariance", string(estimate.ShrunkCorrelation)),
			estimate.ShrunkCorrelation, estimate.LedoitWolf, estimate.Sample),
		oneOf(defaultFlag(group, "returns", "how to measure a change of price", "simple"), estimate.Simple, estimate.Log),
		textFlag(group, "from", "the first `DATE` to use, such as 2020-01-31"),
		textFlag(group, "to", "the last `DATE` to use"),
		oneOf(textFlag(group, "resample", "keep only the last price of each period"),
			estimate.Daily, estimate.Weekly, estimate.Monthly, estimate.Quarterly, estimate.Yearly),
		defaultFlag(group, "periods-per-year", "annualise by `N` periods", "from the dates"),
		switchFlag(group, "no-annualise", "leave returns and risk as those of one period"),
		defaultFlag(group, "min-returns", "drop an asset with fewer than `N` returns", "a year's worth, or half the history"),
	}
}

func tableFlags() []cli.Flag {
	return []cli.Flag{
		oneOf(textFlag(groupTables, "decimal", "the decimal mark, where a table leaves it in doubt"), "point", "comma"),
		oneOf(textFlag(groupTables, "date-order", "how to read a date such as 01/02/2024"), "dmy", "mdy", "ymd"),
		textFlag(groupTables, "encoding", "the `NAME` of the character set, such as windows-1250"),
		textFlag(groupTables, "sheet", "the `NAME` of the sheet to read from a workbook"),
		repeatableFlag(groupTables, "column", "name the column that gives a key, as `KEY=HEADING`, such as held=Units; a number or none may stand for the heading"),
		textFlag(groupTables, "date-column", "the `HEADING` or number of a history's column of dates"),
		textFlag(groupTables, "name-column", "the `HEADING` or number of the column that names each row's asset"),
		textFlag(groupTables, "price-column", "the `HEADING` or number of the column of prices or past returns; all makes each column an asset"),
	}
}

// readSource reads the flags of problemFlags. Files has the problem file, if there is one.
func readSource(r *flagReader, files []string, need input.Need) input.Source {
	c, path := r.c, ""
	switch {
	case len(files) == 1:
		path = files[0]
	case len(files) > 1 && c.IsSet("prices"):
		r.refuse("expected one problem file, not %q; give --prices once for each history, or name their folder", files)
	case len(files) > 1:
		r.refuse("expected one problem file, not %q", files)
	}
	r.exclude("prices", "covariance", "correlation", "exposures", "past-returns")
	r.exclude("targets", "index")
	if c.IsSet("index") && c.String("index") == "" {
		r.fail("index", errors.New("the name is empty"))
	}
	if c.IsSet("percent") && !c.IsSet("past-returns") && path == "" {
		r.fail("percent", errors.New("it applies only to a history given with --past-returns"))
	}
	assets := c.String("assets")
	allocate, isTable := isAllocation(c, path)
	if isTable && assets != "" {
		r.fail("assets", fmt.Errorf("%s is the table of assets already", path))
	} else if isTable {
		path, assets = "", path
	}
	if _, err := os.Stat(path); err != nil && !hasHistory(c) { // A problem file may name a history.
		refuseEstimation(r)
	}
	source := input.Source{
		Problem: path, Assets: assets, Targets: c.String("targets"), Allocate: allocate, Covariance: c.String("covariance"), Prices: c.StringSlice("prices"),
		Correlation: c.String("correlation"), PastReturns: c.StringSlice("past-returns"), Percent: c.Bool("percent"),
		Exposures: c.String("exposures"), FactorCovariance: c.String("factor-covariance"), Index: c.String("index"),
		Need: need, Overrides: readOverrides(r), Estimation: readEstimation(r),
		Format: input.Format{
			Decimal: c.String("decimal"), Encoding: c.String("encoding"), Sheet: c.String("sheet"), DateOrder: c.String("date-order"),
			DateColumn: c.String("date-column"), NameColumn: c.String("name-column"), PriceColumn: c.String("price-column"),
		},
		RepairCovariance: c.Bool("repair-covariance"), Columns: readNamed(r, "column", parseColumn),
	}
	readAccount(r, &source)
	if _, ok := source.Columns["shares"]; ok && (c.Command.Name != "verify" || c.IsSet("proof")) {
		r.fail("column", errors.New("shares is the key of the portfolio that verify reads; for what is held now, the key is held"))
	}
	hasAssets := source.Assets+source.Targets != ""
	hasRisk := source.Covariance+source.Correlation+source.Exposures != "" || hasHistory(c) || source.Overrides.Measure == solver.MeasureWeights
	switch {
	case path != "":
	case allocate && !hasAssets && source.Index == "":
		r.refuse("name a table of prices and target weights, or give --targets")
	case !allocate && len(source.Prices) == 0 && (!hasAssets || !hasRisk):
		r.refuse("name a problem file, or give --prices, or --assets with --covariance, --correlation, --exposures or --past-returns")
	}
	return source
}

func hasHistory(c *cli.Context) bool { return c.IsSet("prices") || c.IsSet("past-returns") }

// refuseEstimation fails on any flag of estimation, for a problem that has no history.
func refuseEstimation(r *flagReader) {
	for _, flag := range estimationFlags() {
		if name := flag.Names()[0]; r.c.IsSet(name) {
			r.fail(name, errors.New("it applies only to a history given with --prices or --past-returns"))
		}
	}
}

func readEstimation(r *flagReader) estimate.Options {
	return estimate.Options{
		Estimator:      estimate.Estimator(r.c.String("estimator")),
		Returns:        estimate.Returns(r.c.String("returns")),
		From:           valueOr(r, "from", parseDate, time.Time{}),
		To:             valueOr(r, "to", parseDate, time.Time{}),
		Resample:       estimate.Period(r.c.String("resample")),
		PeriodsPerYear: valueOr(r, "periods-per-year", parsePeriods, 0),
		NoAnnualise:    r.c.Bool("no-annualise"),
		MinReturns:     valueOr(r, "min-returns", wholeFrom(2), 0),
	}
}

func parseDate(text string) (time.Time, error) {
	date, err := time.Parse(time.DateOnly, text)
	if err != nil {
		return date, fmt.Errorf("%q is not a date such as 2020-01-31", text)
	}
	return date, nil
}

func parsePeriods(text string) (float64, error) {
	periods, err := parseFloat(text)
	if err == nil && periods == 0 {
		err = errors.New("it must be positive")
	}
	return periods, err
}

// A loadedProblem is a problem and the account of it that reports give.
type loadedProblem struct {
	*input.Loaded
	source input.Source
	origin report.Origin
	// stated stays as it was read, when Problem is given the defaults of allocate.
	stated *solver.Problem
}

// loadProblem reads a problem and prints its warnings. It returns as soon as ctx ends.
func loadProblem(ctx context.Context, c *cli.Context, source input.Source) (*loadedProblem, error) {
	loaded, err := abandonable(ctx, func() (*input.Loaded, error) { return input.Load(ctx, source) })
	if errors.Is(err, input.ErrNoHistory) { // Only now is it known that the problem file names none.
		r := &flagReader{c: c}
		refuseEstimation(r)
		err = cmp.Or(r.err, err)
	}
	if sum := withdrawal(c); err == nil && sum != nil {
		err = loaded.Problem.Withdraw(*sum)
	}
	if err != nil {
		return nil, err
	}
	tables := []string{source.Problem, source.Assets, source.Targets, source.Covariance, source.Correlation, source.Exposures, source.FactorCovariance}
	names := slices.DeleteFunc(slices.Concat(tables, source.Prices, source.PastReturns), func(name string) bool { return name == "" })
	problem := &loadedProblem{Loaded: loaded, source: source, stated: loaded.Problem, origin: report.Origin{Source: strings.Join(names, ", "), Readings: loaded.Readings}}
	if assumed := assumedMinInvested(loaded.Problem, source.Need); assumed != "" {
		problem.origin.Assumptions = []string{assumed}
	}
	if summary := loaded.Estimation; summary != nil {
		problem.origin.Assumptions = append(problem.origin.Assumptions, summary.Assumptions...)
		for _, drop := range summary.Dropped {
			problem.origin.Assumptions = append(problem.origin.Assumptions, "Dropped "+drop.What+": "+drop.Why+".")
		}
	}
	for _, warning := range loaded.Warnings {
		problem.warn(c, warning)
	}
	return problem, nil
}

// assumedMinInvested says what stands in for a min_invested that is not stated. It is empty if that rules nothing out.
func assumedMinInvested(p *solver.Problem, need input.Need) string {
	switch implied := p.ImpliedMinInvested(); {
	case implied != nil && need == input.NeedGoal:
		return fmt.Sprintf("min_invested is taken as %v, since neither it nor target_return is stated, and the goal %s might otherwise hold only cash.", implied, p.Goal)
	case implied == nil && need != input.NeedMarket && hasShorts(p) && p.MinInvested.Sign() == 0 && !p.MinInvestedSet:
		return "min_invested is taken as 0, since it is not stated. That rules out a net short portfolio, " +
			"whose short positions are worth more than its long ones; a negative --min-invested allows one."
	}
	return ""
}

func hasShorts(p *solver.Problem) bool {
	return slices.ContainsFunc(p.Assets, func(asset solver.Asset) bool {
		return cmp.Or(asset.Terms.MaxShort, p.Terms.MaxShort, &solver.Decimal{}).Sign() > 0
	})
}

// readProblem loads the problem of a command that searches for nothing. It makes sure that the outputs
// can be written, and replace neither the problem's files nor the command's other inputs.
func readProblem(ctx context.Context, c *cli.Context, files []string, need input.Need, otherInputs ...string) (*loadedProblem, error) {
	r := &flagReader{c: c}
	source := readSource(r, files, need)
	if r.err != nil {
		return nil, r.err
	}
	problem, err := loadProblem(ctx, c, source)
	if err != nil {
		return nil, err
	}
	return problem, checkOutputFlags(c, slices.Concat(problem.Files, otherInputs))
}

// applyDefaults makes rules of the defaults of allocate, if the problem is an allocation.
func (p *loadedProblem) applyDefaults() (err error) {
	if p.source.Allocate {
		p.Problem, p.origin.Defaults, err = solver.AllocationProblem(p.Problem)
	}
	return err
}

// withoutBondLots returns the problem without the lots that allocate gives to bonds. Like its other defaults, they
// are no rule of the user's, and orders that were saved without them are still valid.
func (p *loadedProblem) withoutBondLots() *solver.Problem {
	stated := *p.Problem
	stated.Assets = slices.Clone(stated.Assets)
	for i, asset := range stated.Assets {
		if slices.Contains(p.Account.Bonds, asset.Name) {
			stated.Assets[i].Terms.Lot = 0
		}
	}
	return &stated
}

// warn prints a warning, and keeps it for the report.
func (p *loadedProblem) warn(c *cli.Context, warning string) {
	say(c.App.ErrWriter, "warning: "+warning)
	p.origin.Warnings = append(p.origin.Warnings, warning)
}

// explain adds to an error of the solver what the solver cannot know: the file, and the remedy.
func (p *loadedProblem) explain(err error) error {
	if _, ok := errors.AsType[*solver.IndefiniteError](err); ok && p.Problem != nil { // An error in reading has both already.
		return fmt.Errorf("%s: %w; --repair-covariance replaces it with a valid one nearby", cmp.Or(p.source.Covariance, p.source.Correlation, p.origin.Source), err)
	}
	return err
}

// abandonable returns the outcome of work, or ctx's error if ctx ends first. It is for work
// that may block, as on a pipe, and that leaves nothing to clean up when the process exits.
func abandonable[T any](ctx context.Context, work func() (T, error)) (T, error) {
	type outcome struct {
		value T
		err   error
	}
	done := make(chan outcome, 1)
	go func() {
		value, err := work()
		done <- outcome{value, err}
	}()
	select {
	case result := <-done:
		if result.err == nil || ctx.Err() == nil {
			return result.value, result.err
		}
	case <-ctx.Done():
	}
	var none T
	return none, ctx.Err()
}
