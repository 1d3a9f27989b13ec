package input

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/intfolio/intfolio/solver/input/internal/assets"
	"github.com/intfolio/intfolio/solver/input/internal/cell"
	"github.com/intfolio/intfolio/solver/input/internal/columns"
	"github.com/intfolio/intfolio/solver/input/internal/file"
	"github.com/intfolio/intfolio/solver/input/internal/jsonfile"
	"github.com/intfolio/intfolio/solver/input/internal/reconcile"
	"github.com/intfolio/intfolio/solver/input/internal/rows"
	"github.com/intfolio/intfolio/solver/input/internal/table"
)

// accountFlags returns what the user has said of the account.
func (r *request) accountFlags() reconcile.Flags {
	return reconcile.Flags{
		IsAllocation: r.Allocate, NeedsTargets: r.needsTargets(), Exclude: r.exclusions, Accounts: r.Accounts, Rates: r.rates,
		Cash: r.values.number("cash"), Budget: r.values.number("budget"), Deposit: r.Deposit, Total: r.Total,
		NoPrice: r.files.isNone("price"), NoCurrency: r.files.isNone(columns.Currency), Terms: r.problem.Terms,
	}
}

// readLists reads the targets, and the assets of the table or of the problem file.
func (r *request) readLists(ctx context.Context) (files reconcile.Files, err error) {
	files.Account, files.TargetsPath = r.file.assets, r.Targets
	path, witness := cmp.Or(r.Assets, r.file.paths["assets"]), []*assets.Entry(nil)
	if r.Targets != "" {
		files.Targets, err = r.readTargets(ctx, path == "" && files.Account == nil)
		if err != nil {
			return files, err
		}
		witness = files.Targets.Entries
	}
	if path != "" {
		files.Account, err = r.readAssets(ctx, path, witness)
	}
	return files, err
}

// readTable takes a table through the stages: its columns, its rows, and the list that those make.
func (r *request) readTable(t *table.Table, kind tableKind, options columns.Options, targets []*assets.Entry) (*assets.List, *columns.Sheet, error) {
	options.IsAllocation, options.Groups, options.Exclude = r.Allocate, r.openGroups(), r.exclusions
	options.Choices, options.SpareName = r.files.choicesOf(kind), r.files.choicesOf(ofHistory)["name"]
	sheet, err := columns.Read(t, options)
	if err != nil {
		return nil, nil, err
	}
	flags := r.accountFlags()
	return reconcile.List(sheet, rows.Read(sheet, rows.Options{Targets: targets, Cash: flags.Cash, ChoosesAccounts: r.Accounts != nil}), flags), sheet, nil
}

func (r *request) readAssets(ctx context.Context, path string, targets []*assets.Entry) (*assets.List, error) {
	t, err := r.files.openTable(ctx, path, "asset")
	if err != nil {
		return nil, err
	}
	options := columns.Options{SeeksTargets: r.needsTargets() && r.Targets == "", Factors: r.risk.key == exposuresKey}
	if r.risk.key == "correlation" {
		options.Needs = []string{assets.VolatilityKey}
	}
	if !r.risk.isHistory() && r.Targets == "" {
		options.Needs = append(options.Needs, "price")
		if r.needsReturns() {
			options.Needs = append(options.Needs, "return")
		}
	}
	list, _, err := r.readTable(t, ofAssets, options, targets)
	if top := t.Head[0]; top.Width() == 2 && cell.IsNumber(top.Cell(1)) {
		err = r.mayBeWeights(err)
	}
	if err != nil && r.Allocate && r.Targets != "" && ctx.Err() == nil {
		err = reconcile.Refuse(err, r.Total != nil)
	}
	return list, err
}

// readTargets reads the file of target weights, by what it starts with.
func (r *request) readTargets(ctx context.Context, isAlone bool) (targets *assets.List, err error) {
	f, err := r.files.open(ctx, r.Targets)
	if err != nil {
		return nil, err
	}
	switch {
	case assets.IsPython(f):
		targets, err = assets.ReadDictionary(f)
	case isJSON(f):
		targets, err = jsonfile.Read(ctx, f, assets.ReadWeights)
	default:
		targets, err = r.readTargetsTable(ctx, f, isAlone)
	}
	switch {
	case err != nil:
		return nil, err
	case targets.Doubts == nil && !slices.ContainsFunc(targets.Entries, (*assets.Entry).HasTarget):
		return nil, fmt.Errorf("%s has no target weights", f.Path)
	case targets.Notes == nil:
		targets.Note("%s: %s.", f.Path, cell.Count(len(targets.Entries), "target weight"))
	}
	return targets, nil
}

func (r *request) readTargetsTable(ctx context.Context, f *file.File, isAlone bool) (*assets.List, error) {
	t, err := table.Open(ctx, f, "target", r.files.options)
	if err != nil {
		return nil, err
	}
	if list, err := rows.ReadAcross(t); list != nil {
		return list, err
	}
	list, sheet, err := r.readTable(t, ofTargets, columns.Options{SeeksTargets: true, IsTargets: true}, nil)
	if err == nil && isAlone && sheet.Heading("held") == "held" {
		list.Doubt(`%s: a file of targets never gives holdings; to use the column "held", give the file as the table of assets, or else give --column held=none`,
			t.At(sheet.Line, sheet.Of("held")))
	}
	return list, err
}
