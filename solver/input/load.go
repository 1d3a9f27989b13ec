package input

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/intfolio/intfolio/solver"
	"github.com/intfolio/intfolio/solver/estimate"
	"github.com/intfolio/intfolio/solver/input/internal/assets"
	"github.com/intfolio/intfolio/solver/input/internal/cell"
	"github.com/intfolio/intfolio/solver/input/internal/covariance"
	"github.com/intfolio/intfolio/solver/input/internal/file"
	"github.com/intfolio/intfolio/solver/input/internal/jsonfile"
	"github.com/intfolio/intfolio/solver/input/internal/table"
)

// A loader builds one Loaded, and remembers where each value came from.
type loader struct {
	Loaded
	source Source
	// file is empty if there is no problem file.
	file *problemFile
	// values are those of the file and the overrides together.
	values Overrides
	// assetPlace names where a key of an asset came from. The matrix is nil for an estimate.
	assetPlace func(asset int, key string) string
	matrix     *covariance.Matrix
}

// Load reads and validates a problem. An error about a value names its file and place,
// and wraps the *solver.ValueError if there is one. Like solver.Problem.Validate, Load leaves
// it to the solver to refuse a covariance that is not positive semidefinite.
func Load(ctx context.Context, source Source) (*Loaded, error) {
	if err := source.check(); err != nil {
		return nil, err
	}
	l := &loader{source: source, file: &problemFile{}}
	if source.Problem != "" {
		f, err := file.Open(ctx, source.Problem)
		if err != nil {
			return nil, err
		}
		defer f.Close()
		if err := l.readProblem(ctx, f); err != nil {
			return nil, err
		}
	}
	if err := l.load(ctx); err != nil {
		return nil, err
	}
	loaded := l.Loaded // A pointer into l would keep all of it alive.
	return &loaded, nil
}

func (s Source) check() error {
	switch {
	case len(s.Prices) > 0 && s.Covariance != "":
		return errors.New("--covariance and --prices are both given; the covariance comes from one or the other")
	case len(s.Prices) == 0 && s.Estimation != estimate.Options{}:
		return errors.New("the options of estimation, such as --estimator and --from, need a price history; give one with --prices")
	}
	return s.Format.check()
}

func (f Format) check() error {
	if !slices.Contains([]string{"", table.Point, table.Comma}, f.Decimal) {
		return fmt.Errorf("--decimal is %q; it must be point or comma", f.Decimal)
	}
	if !slices.Contains([]cell.Order{"", cell.DayFirst, cell.MonthFirst, cell.YearFirst}, cell.Order(f.DateOrder)) {
		return fmt.Errorf("--date-order is %q; it must be dmy, mdy or ymd", f.DateOrder)
	}
	_, err := file.Charset(cmp.Or(f.Encoding, "utf-8"))
	return err
}

func (l *loader) readProblem(ctx context.Context, f *file.File) error {
	l.Files = append(l.Files, f.Path)
	if f.IsZip() || slices.Contains([]string{".csv", ".tsv"}, strings.ToLower(filepath.Ext(f.Path))) {
		return fmt.Errorf("%s is a table, not a JSON problem file; give it with --prices, --assets or --covariance", f.Path)
	}
	reader, err := jsonfile.New(ctx, f, l.source.Format.Encoding)
	if err == nil {
		l.file, err = readProblemFile(f.Path, reader)
	}
	return err
}

func (l *loader) load(ctx context.Context) error {
	if err := l.setValues(); err != nil {
		return err
	}
	list, err := l.readAssets(ctx)
	if err != nil {
		return err
	}
	if len(l.source.Prices) > 0 {
		err = l.estimateMarket(ctx, list)
	} else {
		err = l.readMarket(ctx, list)
	}
	if err != nil {
		return err
	}
	if err := l.validate(); err != nil {
		return err
	}
	if err := l.checkPlausible(list); err != nil {
		return err
	}
	if err := l.checkNeed(); err != nil || !l.source.RepairCovariance {
		return err
	}
	return l.repair(ctx)
}

// openTable opens a table and notes it among the files read.
func (l *loader) openTable(ctx context.Context, path, topic string) (*table.Table, error) {
	t, err := table.Open(ctx, path, topic, table.Options(l.source.Format))
	if err == nil && !slices.Contains(l.Files, t.Path) {
		l.Files = append(l.Files, t.Path)
	}
	return t, err
}

// readAssets returns the list of assets, or nil if nothing gives one.
func (l *loader) readAssets(ctx context.Context) (*assets.List, error) {
	path := cmp.Or(l.source.Assets, l.file.assetsPath)
	if path == "" {
		return l.file.assets, nil
	}
	t, err := l.openTable(ctx, path, "asset")
	if err != nil {
		return nil, err
	}
	defer t.Close()
	list, err := assets.ReadTable(t, len(l.source.Prices) > 0)
	if err == nil {
		l.Warnings = append(l.Warnings, list.Warnings...)
	}
	return list, err
}

// readMarket gives the problem the assets of a list and their covariance.
func (l *loader) readMarket(ctx context.Context, list *assets.List) error {
	switch {
	case list == nil:
		return l.absent("assets")
	case len(list.Entries) == 0:
		return fmt.Errorf("%s: assets is empty", l.valuePlace("assets"))
	}
	var t *table.Table
	var labels []string
	if path := cmp.Or(l.source.Covariance, l.file.covariancePath); path != "" {
		var err error
		if t, err = l.openTable(ctx, path, "cov"); err != nil {
			return err
		}
		defer t.Close()
		if list.HasOtherNames() {
			labels = covariance.Labels(t)
		}
	} else if l.file.covariance == nil {
		return l.absent("covariance")
	}
	if err := list.UseNames(labels); err != nil {
		return err
	}
	if err := l.setAssets(list); err != nil {
		return err
	}
	return l.setCovariance(t, list.Names())
}

func (l *loader) setAssets(list *assets.List) error {
	l.assetPlace, l.Problem.Assets = list.Place, make([]solver.Asset, len(list.Entries))
	for i, entry := range list.Entries {
		var err error
		if l.Problem.Assets[i], err = list.Complete(i, entry); err != nil {
			return err
		}
	}
	return nil
}

// setCovariance takes the covariance from a table or, if that is nil, from the problem file.
func (l *loader) setCovariance(t *table.Table, names []string) (err error) {
	if l.matrix = l.file.covariance; t != nil {
		if l.matrix, err = covariance.ReadTable(t, names); err != nil {
			return err
		}
	} else if l.source.Assets != "" {
		l.warn("The covariance in %s has no labels, so its rows are taken in the order of %s.", l.file.path, l.source.Assets)
	}
	l.Problem.Covariance = l.matrix.Rows
	l.Warnings = append(l.Warnings, l.matrix.Warnings...)
	return nil
}

func (l *loader) absent(key string) error {
	if l.file.path != "" {
		return fmt.Errorf("%s has no %q; state that key, or give --%[2]s or --prices", l.file.path, key)
	}
	return fmt.Errorf("--%s is missing: give a problem file, or --assets and --covariance, or --prices", key)
}

// validate checks every value that is stated, and says where a bad one came from.
func (l *loader) validate() error {
	stated := *l.Problem
	if l.values.Budget == nil {
		stated.Budget = solver.MustDecimal("1e-59") // No price is so low that this buys too many shares.
	}
	stated.Risk = cmp.Or(stated.Risk, &solver.Decimal{})
	err := stated.Validate()
	fault, ok := errors.AsType[*solver.ValueError](err)
	switch {
	case !ok:
		return err
	case fault.Asset < 0:
		return fmt.Errorf("%s: %w", l.valuePlace(fault.Key), err)
	case fault.Key != "covariance":
		return fmt.Errorf("%s: %w", l.assetPlace(fault.Asset, fault.Key), err)
	case l.matrix != nil:
		return fmt.Errorf("%s: %w", l.matrix.Place(fault.Asset, fault.Column), err)
	}
	return err
}

func (l *loader) repair(ctx context.Context) error {
	repair, err := estimate.RepairCovariance(ctx, l.Problem.Covariance)
	if err != nil || repair == nil {
		return err
	}
	l.Problem.Covariance = repair.Covariance
	l.warn("The covariance was repaired: its smallest eigenvalue was %.4g. The variances are kept; "+
		"the correlation that changed most, of %q and %q, went from %.4g to %.4g.", repair.Eigenvalue,
		l.Problem.Assets[repair.Row].Name, l.Problem.Assets[repair.Column].Name, repair.Before, repair.After)
	return nil
}

func (l *loader) warn(format string, args ...any) {
	l.Warnings = append(l.Warnings, fmt.Sprintf(format, args...))
}
