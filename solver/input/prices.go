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
)

// gainDigits is the precision of an estimated gain.
const gainDigits = 6

// estimateMarket gives the problem the assets and covariance of the price histories,
// and whatever the list, which may be nil, adds to them.
func (l *loader) estimateMarket(ctx context.Context, list *assets.List) error {
	if l.file.covariance != nil || l.file.covariancePath != "" {
		l.warn("--prices replaces the covariance of %s.", l.file.path)
	}
	var collector history.Collector
	for _, path := range l.source.Prices {
		if err := l.collect(ctx, &collector, path); err != nil {
			return err
		}
	}
	prices, err := collector.History(ctx)
	if err != nil {
		return err
	}
	origin := l.source.Prices[0]
	if len(l.source.Prices) > 1 {
		origin += " and " + cell.Count(len(l.source.Prices)-1, "other file")
	}
	result, err := estimate.Estimate(ctx, prices, l.source.Estimation)
	if err != nil {
		return fmt.Errorf("%s: %w", origin, err)
	}
	summary := result.Summary
	summary.Dropped = append(collector.Dropped, summary.Dropped...)
	l.Problem.Assets, l.Problem.Covariance, l.Estimation = result.Assets, result.Covariance, &summary
	l.Warnings = append(l.Warnings, summary.Warnings...)
	l.assetPlace = func(int, string) string { return origin }
	if list == nil {
		return nil
	}
	return l.supplement(list, prices)
}

// collect reads one history, or each table in a folder.
func (l *loader) collect(ctx context.Context, collector *history.Collector, path string) error {
	paths := []string{path}
	if info, err := os.Stat(path); err == nil && info.IsDir() {
		if paths, err = tablesIn(path); err != nil {
			return err
		}
	}
	for _, path := range paths {
		t, err := l.openTable(ctx, path, "price")
		if err != nil {
			return err
		}
		err = collector.Add(t)
		t.Close()
		if err != nil {
			return err
		}
		l.Warnings = append(l.Warnings, t.Warnings...)
	}
	return nil
}

// tablesIn lists the tables in a folder, without hidden files and the locks of open workbooks.
func tablesIn(folder string) (paths []string, err error) {
	entries, err := os.ReadDir(folder)
	if err != nil {
		return nil, err
	}
	for _, entry := range entries {
		name := entry.Name()
		isTable := slices.Contains([]string{".csv", ".tsv", ".xlsx"}, strings.ToLower(filepath.Ext(name)))
		if isTable && !entry.IsDir() && !strings.HasPrefix(name, ".") && !strings.HasPrefix(name, "~$") {
			paths = append(paths, filepath.Join(folder, name))
		}
	}
	if len(paths) == 0 {
		return nil, fmt.Errorf("the folder %s has no .csv, .tsv or .xlsx file", folder)
	}
	return paths, nil
}

// supplement adds what a list says to the estimated assets of the same names.
func (l *loader) supplement(list *assets.List, prices *estimate.History) error {
	tickers := make([]string, len(prices.Series))
	for i, series := range prices.Series {
		tickers[i] = series.Name
	}
	if err := list.UseNames(tickers); err != nil {
		return err
	}
	known, entries := cell.NewIndex(tickers), map[string]int{}
	for i, entry := range list.Entries {
		at, ok := known.Find(entry.Name)
		if !ok {
			return fmt.Errorf("%s: the asset %.50q is not in the price history; %s", list.Place(i, "name"), entry.Name, known.Hint(entry.Name))
		}
		if earlier, repeated := entries[tickers[at]]; repeated {
			return fmt.Errorf("%s: the name %.50q is a duplicate of the one at %s", list.Place(i, "name"), entry.Name, list.Place(earlier, "name"))
		}
		entries[tickers[at]] = i
	}
	if err := l.checkDropped(list, entries); err != nil {
		return err
	}
	estimatedPlace := l.assetPlace
	l.assetPlace = func(asset int, key string) string {
		if entry, ok := entries[l.Problem.Assets[asset].Name]; ok {
			return list.Place(entry, key)
		}
		return estimatedPlace(asset, key)
	}
	return l.applyEntries(list, entries)
}

// checkDropped refuses to lose a holding along with its asset's history.
func (l *loader) checkDropped(list *assets.List, entries map[string]int) error {
	for _, drop := range l.Estimation.Dropped {
		if i, listed := entries[drop.What]; listed && list.Entries[i].Held.Sign() != 0 {
			return fmt.Errorf("%s: %q is held, but cannot be estimated: %s", list.Place(i, "held"), drop.What, drop.Why)
		}
	}
	return nil
}

func (l *loader) applyEntries(list *assets.List, entries map[string]int) error {
	var ownPrices, ownReturns, listed int
	for i, estimated := range l.Problem.Assets {
		index, ok := entries[estimated.Name]
		if !ok {
			continue
		}
		listed++
		stated := list.Entries[index]
		if stated.Price != nil {
			ownPrices++
		}
		stated.Name, stated.Price = estimated.Name, cmp.Or(stated.Price, &estimated.Price)
		if stated.Return != nil || stated.Rate != nil {
			ownReturns++
		} else {
			// The estimate is of a rate, so the gain follows the price.
			gain := estimated.Return.Float64() * stated.Price.Float64() / estimated.Price.Float64()
			scaled, err := solver.ParseDecimal(strconv.FormatFloat(gain, 'e', gainDigits-1, 64))
			if err != nil {
				return fmt.Errorf("%s: the return of %q at that price: %w", list.Place(index, "price"), stated.Name, err)
			}
			stated.Return = &scaled
		}
		var err error
		if l.Problem.Assets[i], err = list.Complete(index, stated); err != nil {
			return err
		}
	}
	l.assume(ownPrices, "The list of assets gives the price of %s, in place of the last in the history.")
	l.assume(ownReturns, "The list of assets gives the expected return of %s, in place of the estimate.")
	l.assume(len(l.Problem.Assets)-listed, "The list of assets does not name %s of the history, which may be bought all the same.")
	return nil
}

// assume adds an assumption about a number of assets, unless that is zero.
func (l *loader) assume(count int, format string) {
	if count > 0 {
		l.Estimation.Assumptions = append(l.Estimation.Assumptions, fmt.Sprintf(format, cell.Count(count, "asset")))
	}
}
