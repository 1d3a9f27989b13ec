package input

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/intfolio/intfolio/solver/input/internal/cell"
	"github.com/intfolio/intfolio/solver/input/internal/covariance"
	"github.com/intfolio/intfolio/solver/input/internal/reconcile"
	"github.com/intfolio/intfolio/solver/input/internal/table"
)

// Load reads and validates a problem. An error about a value names its file and place,
// and wraps the *solver.ValueError if there is one. Like solver.Problem.Validate, Load leaves
// it to the solver to refuse a covariance that is not positive semidefinite, but itself refuses
// such a factor covariance, with an error that wraps a *solver.IndefiniteError.
//
// An account is reconciled before it is used. A doubt about it that could change the orders is an
// error, which names the cell and the flag that settles it. One error lists all such doubts.
func Load(ctx context.Context, source Source) (*Loaded, error) {
	files, err := newOpener(source)
	if err != nil {
		return nil, err
	}
	asked, err := newRequest(ctx, source, files)
	if err != nil {
		return nil, err
	}
	d, err := newDraft(ctx, asked)
	if err := files.checkChoices(err); err != nil {
		return nil, err
	}
	repair := func() error { return d.repair(ctx) }
	for _, step := range []func() error{d.setGroups, d.setSpecificVolatilities, d.setBudget, d.setTargetReturn, d.validate, d.checkPlausible, asked.checkNeed, repair} {
		if err := step(); err != nil {
			return nil, err
		}
	}
	loaded := &Loaded{
		Problem: d.problem, Warnings: slices.Concat(asked.journal.Warnings, d.Warnings), Readings: d.Notes, Estimation: d.estimation,
		Files: files.paths, Derived: slices.Concat(asked.journal.Derived, d.Derived), Account: d.account(), columns: source.Columns,
	}
	for _, c := range d.Cash {
		loaded.Cash = append(loaded.Cash, Cash{Amount: c.Amount, Currency: c.Currency, Label: c.Label, Place: c.Place, Pending: c.Pending})
	}
	return loaded, nil
}

// newDraft reads the tables, has them reconciled, and gives the problem its assets and their risk.
func newDraft(ctx context.Context, r *request) (*draft, error) {
	files, err := r.readLists(ctx)
	if err != nil {
		return nil, err
	}
	var past *pastReader
	var matrix *table.Table
	switch hasList := files.Account != nil || files.Targets != nil; {
	case !hasList && r.Allocate && r.Index == "":
		err = errors.New("there are no target weights: give a table that has them, or --targets")
	case r.risk.isHistory():
		past, err = r.readPast(ctx, hasList)
		files.History = &past.History
	case !hasList:
		err = r.absent("assets")
	case files.Targets == nil && len(files.Account.Entries)+len(files.Account.Doubts) == 0:
		err = fmt.Errorf("%s: assets is empty", r.valuePlace("assets"))
	case r.risk.key == "" && r.needsCovariance():
		err = r.absent("covariance")
	case len(r.risk.paths) > 0:
		matrix, err = r.files.openTable(ctx, r.risk.paths[0], r.risk.key[:len("cov")])
		if err == nil && files.Account != nil && len(files.Account.Entries) > 0 && len(files.Account.Entries[0].Names) > 1 {
			files.Labels = covariance.Labels(matrix)
		}
	}
	if err != nil {
		return nil, err
	}
	statement, err := reconcile.Reconcile(files, r.accountFlags())
	if err != nil {
		return nil, err
	}
	d := &draft{request: r, Statement: statement}
	if past != nil {
		if err := d.estimate(ctx, past); err != nil {
			return nil, err
		}
	}
	if err := d.setAssets(); err != nil || past != nil || r.risk.key == "" {
		return d, err
	}
	return d, d.setRisk(ctx, matrix)
}

// account returns what a report of orders needs to know beyond the problem.
func (d *draft) account() Account {
	a := Account{Currency: d.Currency, Names: d.Statement.Accounts, Bonds: d.bonds, Descriptions: map[string]string{}, Confirmation: Confirmation(d.Confirmed)}
	for _, left := range d.LeftOut {
		a.LeftOut = append(a.LeftOut, LeftOut{left.Label, left.Reason, left.Worth})
	}
	for _, c := range d.Cash { // If this cash is used, its sum has been checked.
		switch at := slices.IndexFunc(a.Funds, func(fund Cash) bool { return fund.Label == c.Label }); {
		case !c.IsFund || c.Worth.Sign() <= 0:
			a.PlainCash, _ = cell.Sum(a.PlainCash, c.Worth)
		case at < 0:
			a.Funds = append(a.Funds, Cash{Amount: c.Worth, Currency: d.Currency, Label: c.Label, Place: c.Place, Pending: c.Pending})
		default:
			a.Funds[at].Amount, _ = cell.Sum(a.Funds[at].Amount, c.Worth)
		}
	}
	for i, asset := range d.problem.Assets {
		if description := d.Entries[i].Description; description != "" && (cell.IsSecurityNumber(asset.Name) || cell.IsNumber(asset.Name)) {
			a.Descriptions[asset.Name] = description
		}
	}
	return a
}
