package input

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/intfolio/intfolio/solver"
	"github.com/intfolio/intfolio/solver/estimate"
	"github.com/intfolio/intfolio/solver/input/internal/assets"
	"github.com/intfolio/intfolio/solver/input/internal/cell"
	"github.com/intfolio/intfolio/solver/input/internal/history"
	"github.com/intfolio/intfolio/solver/input/internal/reconcile"
	"github.com/intfolio/intfolio/solver/input/internal/table"
)

// gainDigits is the precision of an estimated gain.
const gainDigits = 6

// A pastReader has the histories of prices or of returns.
type pastReader struct {
	reconcile.History
	collector history.Collector
	figures   *estimate.History
	// hasList is set if a table of assets or of targets goes with them.
	hasList bool
}

// readPast collects the histories.
func (r *request) readPast(ctx context.Context, hasList bool) (p *pastReader, err error) {
	choices := r.files.choicesOf(ofHistory)
	choice := func(key string) *table.Choice { return cmp.Or(choices[key], &table.Choice{}) }
	p = &pastReader{History: reconcile.History{Origin: r.risk.paths[0], HasPrices: r.risk.key == "prices"}, hasList: hasList}
	p.collector.Options = history.Options{
		Returns: !p.HasPrices, Percent: r.risk.percent, From: r.Estimation.From, To: r.Estimation.To,
		Date: choice("date"), Name: choice("name"), Price: choice("price"),
	}
	// An allocation may do with the last prices. The history may then be of any length, and need not have every asset.
	p.IsEstimated = !r.Allocate || !p.HasPrices || r.needsCovariance() || r.needsReturns() || r.Estimation != estimate.Options{From: r.Estimation.From, To: r.Estimation.To}
	p.AddsAssets = p.HasPrices && (!r.Allocate || r.Index != "")
	if len(r.risk.paths) > 1 {
		p.Origin += " and " + cell.Count(len(r.risk.paths)-1, "other file")
	}
	if !p.HasPrices && !hasList {
		return p, fmt.Errorf("%s has returns but no prices; give those with --assets, in the columns name and price", p.Origin)
	}
	for _, path := range r.risk.paths {
		if err := p.collect(ctx, r.files, path); err != nil {
			return p, err
		}
	}
	p.figures, err = p.collector.History(ctx)
	if err != nil {
		return p, err
	}
	p.Series = p.collector.Series
	if dates := p.figures.Dates; len(dates) > 0 {
		p.End = dates[len(dates)-1]
	}
	return p, p.findIndex(r.Index)
}

// collect reads one history, or each table in a folder but for hidden files and the locks of open workbooks.
func (p *pastReader) collect(ctx context.Context, files *opener, path string) error {
	paths := []string{path}
	if info, err := os.Stat(path); err == nil && info.IsDir() {
		entries, err := os.ReadDir(path)
		paths = nil
		for _, entry := range entries {
			name := entry.Name()
			isTable := slices.Contains([]string{".csv", ".tsv", ".xlsx"}, strings.ToLower(filepath.Ext(name)))
			if isTable && !entry.IsDir() && !strings.HasPrefix(name, ".") && !strings.HasPrefix(name, "~$") {
				paths = append(paths, filepath.Join(path, name))
			}
		}
		if err != nil || paths == nil {
			return cmp.Or(err, fmt.Errorf("the folder %s has no .csv, .tsv or .xlsx file", path))
		}
	}
	for _, path := range paths {
		t, err := files.openTable(ctx, path, p.collector.Noun())
		if err == nil {
			err = p.collector.Add(t)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// findIndex notes which series is the index to track, if there is one.
func (p *pastReader) findIndex(name string) error {
	known := p.Index()
	switch at, ok := known.Find(name); {
	case name == "":
	case !ok:
		return fmt.Errorf("--index: %.50q is not in %s; %s", name, p.Origin, known.Hint(name))
	case len(p.Series) == 1:
		return fmt.Errorf("--index: %s has only %.50q, and nothing to track it with", p.Origin, name)
	default:
		p.Tracked = p.Series[at]
	}
	return nil
}

// estimate gives the problem its covariance, if it needs more than the last prices, and the entries any returns that they lack.
// The entries then have the order and the names of the history.
func (d *draft) estimate(ctx context.Context, p *pastReader) error {
	d.Add(assets.Journal{Warnings: p.collector.Warnings, Notes: p.collector.Readings()})
	if !p.IsEstimated {
		d.offerCovariance(ctx, p)
		return ctx.Err()
	}
	entries, options := map[string]*assets.Entry{}, d.Estimation
	for _, e := range d.Entries {
		entries[e.Past.Name] = e
	}
	var unlisted []string
	p.figures.Series = slices.DeleteFunc(p.figures.Series, func(s estimate.Series) bool {
		if entries[s.Name] == nil && !d.exclusions.Has(s.Name) {
			unlisted = append(unlisted, s.Name)
		}
		return entries[s.Name] == nil
	})
	if why := "neither the account nor the targets have them"; unlisted != nil {
		why = cmp.Or(assets.When(!p.HasPrices, "the list of assets gives no price"), why)
		p.collector.Dropped = append(p.collector.Dropped, estimate.Drop{What: cell.List(unlisted), Why: why})
	}
	if p.Tracked != nil {
		// Shrinkage would give the index a risk of its own that no asset shares, and so overstate every tracking error.
		options.Estimator = cmp.Or(options.Estimator, estimate.Sample)
	}
	result, err := estimate.Estimate(ctx, p.figures, options)
	if err != nil {
		return fmt.Errorf("%s: %w", p.Origin, err)
	}
	d.problem.Covariance, d.estimation = result.Covariance, &result.Summary
	d.Add(assets.Journal{Warnings: result.Summary.Warnings, Derived: []string{"the covariance and any returns that are not stated were estimated from a history"}})
	for _, drop := range result.Summary.Dropped {
		switch e := entries[drop.What]; {
		case e == nil:
		case e.Past == p.Tracked:
			return fmt.Errorf("--index: %.50q cannot be estimated: %s", drop.What, drop.Why)
		case e.Held.Sign() != 0:
			return fmt.Errorf("%s: %q is held, but cannot be estimated: %s", e.Place("held"), drop.What, drop.Why)
		case e.Weight() != 0 && d.needsTargets():
			return fmt.Errorf("%s: %q has a target, but cannot be estimated: %s", e.Place(assets.TargetKey), drop.What, drop.Why)
		}
	}
	d.estimation.Dropped, d.Entries = append(p.collector.Dropped, d.estimation.Dropped...), nil
	for _, estimated := range result.Assets {
		e := entries[estimated.Name]
		d.Entries = append(d.Entries, e)
		// The estimate is of a rate, so the gain follows the price.
		gain := estimated.Return.Float64() * e.Price.Float64() / estimated.Price.Float64()
		e.Estimate, err = solver.ParseDecimal(strconv.FormatFloat(gain, 'e', gainDigits-1, 64))
		if err != nil {
			return fmt.Errorf("%s: the return of %q at that price: %w", e.Place("price"), e.Name, err)
		}
	}
	d.noteStated(p)
	d.trackIndex(p.Tracked)
	return nil
}

// offerCovariance estimates one that the problem does not need, so that a report can show the tracking error. It
// does so only if that is quick and every asset has a usable history, and it changes nothing else.
func (d *draft) offerCovariance(ctx context.Context, p *pastReader) {
	const mostAssets = 1000
	past := &estimate.History{Dates: p.figures.Dates}
	for _, e := range d.Entries {
		if e.Past == nil || len(d.Entries) > mostAssets {
			return
		}
		past.Series = append(past.Series, p.figures.Series[slices.Index(p.Series, e.Past)])
	}
	if result, err := estimate.Estimate(ctx, past, d.Estimation); err == nil && len(result.Assets) == len(d.Entries) {
		d.problem.Covariance = result.Covariance
	}
}

// noteStated adds to the estimate's assumptions where a list of assets overrules it or differs from it.
func (d *draft) noteStated(p *pastReader) {
	assume := func(format string, test func(*assets.Entry) bool) {
		if count := len(slices.DeleteFunc(slices.Clone(d.Entries), func(e *assets.Entry) bool { return !test(e) })); count > 0 {
			d.estimation.Assumptions = append(d.estimation.Assumptions, fmt.Sprintf(format, cell.Count(count, "asset")))
		}
	}
	var renamed []string
	for _, e := range d.Entries {
		if cell.Fold(e.Name) != cell.Fold(e.Past.Name) {
			renamed = append(renamed, e.Name+" is "+e.Past.Name)
		}
	}
	if renamed != nil {
		d.estimation.Assumptions = append(d.estimation.Assumptions, "The list of assets and the history spell some names differently: "+cell.List(renamed)+".")
	}
	assume("The list of assets gives the price of %s, in place of the last in the history.", func(e *assets.Entry) bool { return p.HasPrices && !e.HasClose })
	assume("The list of assets gives the expected return of %s, in place of the estimate.", (*assets.Entry).HasReturn)
	assume("The list of assets does not name %s of the history, which may be bought all the same.", func(e *assets.Entry) bool {
		return p.hasList && e.IsUnlisted && e.Past != p.Tracked
	})
}

// trackIndex makes the index, which was estimated like any asset, the only target, and forbids buying or shorting it.
func (d *draft) trackIndex(index *history.Series) {
	if index == nil {
		return
	}
	if slices.ContainsFunc(d.Entries, (*assets.Entry).HasTarget) {
		d.Warn("--index replaces the target weights in the list of assets.")
	}
	for _, e := range d.Entries {
		e.Target = nil
		if e.Past == index {
			e.Target, e.Terms.NoBuy = new(cell.One), new(true)
			if e.MayShort(d.problem.Terms.MaxShort) {
				e.Terms.MaxShort = &solver.Decimal{}
			}
		}
	}
	d.estimation.Assumptions = append(d.estimation.Assumptions, index.Name+" is the index to track, and cannot be bought.")
	if cmp.Or(d.Estimation.Estimator, estimate.Sample) != estimate.Sample {
		d.Warn("--estimator %s gives the index a risk that no asset shares, so every tracking error is overstated.", d.Estimation.Estimator)
	}
}
