// Package input reads problem files, tables, price histories and portfolios.
//
// A table may be CSV, TSV or xlsx, as people and spreadsheets save them. Numbers are read
// exactly. Where a file could mean two things, the error names the command-line flag that
// settles it; each field below that has such a flag names it.
package input

import (
	"errors"

	"github.com/intfolio/intfolio/solver"
	"github.com/intfolio/intfolio/solver/estimate"
)

// A Source says where a problem comes from: a problem file, an assets table with a
// covariance, a correlation table or a factor model, or histories. They combine,
// and the later fields override the file.
type Source struct {
	// Problem is the path of a JSON problem file, or empty.
	Problem string
	// Assets (--assets) is the path of a table with a row for each asset. With Prices it
	// adds rules, holdings, prices or expected returns by name.
	Assets string
	// Covariance (--covariance) is the path of a covariance table. It, Correlation, Exposures,
	// Prices and PastReturns each give the risk, so at most one may be set.
	Covariance string
	// Correlation (--correlation) is the path of a table of correlations. Each asset then needs a volatility.
	Correlation string
	// Exposures (--exposures) is the path of a table with a row for each asset and a column for each factor.
	// FactorCovariance (--factor-covariance) is that of the factors' covariance table, which is the identity
	// if nothing gives one. With the assets' specific volatilities they are a factor model.
	Exposures, FactorCovariance string
	// Prices (--prices, repeatable) are the paths of price histories, or of folders of them.
	Prices []string
	// PastReturns (--past-returns, repeatable) are like Prices for histories of simple returns.
	// The assets are then those that Assets gives a price.
	PastReturns []string
	// Percent (--percent) says that the plain numbers in those histories are percentages.
	Percent bool
	// Targets (--targets) is the path of the target weights: a table, a fund's list of its holdings, or
	// what PyPortfolioOpt saves. They are matched to the assets by name, and may add assets, but never holdings.
	Targets string
	// Index (--index) names a series of the history to track, in place of target weights. It becomes an asset
	// with a target of 1 that cannot be bought, and every other series may be bought. It implies
	// solver.MeasureTracking. The defaults are then estimate.Sample and, without a risk limit, solver.GoalRisk.
	Index string

	// Deposit (--deposit) is added to the cash that the table of assets shows, or to the cash or the
	// budget that is stated. It is negative for a withdrawal.
	Deposit *solver.Decimal
	// Total (--total) is what the broker shows as the account's worth, before any Deposit. Unless the holdings and
	// the cash come to within 1% of it, Load fails. Excluded holdings and contracts count toward it.
	Total *solver.Decimal
	// Exclude (--exclude, repeatable) names holdings that are neither traded nor counted in the budget.
	// If one has a target, the other targets are scaled up to be of the rest of the account.
	Exclude []string
	// Accounts (--account, repeatable) keeps only the rows of those accounts, by their names or numbers.
	Accounts []string
	// ExchangeRates (--exchange-rate, repeatable) has, by its code, what one unit of each foreign currency
	// is worth in the account's own, which is the one with no rate.
	ExchangeRates map[string]solver.Decimal
	// Columns (--column, repeatable) has, for any of the ColumnKeys, the heading of the column that gives
	// it, or its number from 1, or "none". A heading applies to each table that has it. A number applies
	// to the table of assets, but that of "target_weight" to any Targets and that of "date" to a history.
	// The key "shares" is for the table that Loaded.ReadPortfolio reads.
	Columns map[string]string

	// Allocate reads the problem as "intfolio allocate" does. The defaults are solver.GoalRisk,
	// solver.MeasureWeights and keep_remainder, with the cash that the table of assets shows.
	// A history then adds no assets, unless there is an Index.
	Allocate bool
	// Need is how much of a problem the caller cannot do without.
	Need Need
	// Overrides replace the top-level values of the problem file.
	Overrides Overrides
	// Format settles what a table leaves ambiguous.
	Format Format
	// Estimation says how to estimate from a history. It must be zero without one.
	Estimation estimate.Options
	// RepairCovariance (--repair-covariance) replaces an indefinite covariance, or factor covariance,
	// with a positive semidefinite one nearby, and says in a warning what changed.
	RepairCovariance bool
}

// A Need is how much of a problem must be stated. Whatever is stated is checked, needed or not.
type Need int

// The needs, from most to least.
const (
	// NeedGoal asks for a budget and whatever limit the goal needs, as solver.Solve does.
	NeedGoal Need = iota
	// NeedBudget asks for a budget but no goal, as solver.Frontier does.
	NeedBudget
	// NeedMarket asks only for assets and a covariance, as solver.BorderRisk does.
	NeedMarket
)

// Overrides are the top-level values of a problem. A nil or zero field is not stated.
type Overrides struct {
	// Budget is --budget.
	Budget *solver.Decimal
	// Risk is --risk and Volatility is --volatility. Either replaces both in the file;
	// stating both is an error.
	Risk, Volatility *solver.Decimal
	// TargetReturn is --target-return.
	TargetReturn *solver.Decimal
	// Terms are --lot, --min-weight, --fee and the like.
	// An asset's own terms still come first.
	Terms solver.Terms
	// MaxAssets is --max-assets.
	MaxAssets *int
	// MinInvested is --min-invested.
	MinInvested *solver.Decimal
	// Sectors (--sector, repeatable) replace the file's limits for the sectors that they name.
	Sectors map[string]solver.SectorLimit
	// MinSectors is --min-sectors.
	MinSectors *solver.SectorSpread
	// Goal is --goal, and Measure is --measure.
	Goal    solver.Goal
	Measure solver.Measure
	// Groups (--group, repeatable) replace the file's groups of the same names. One with no Assets
	// keeps its members, which the table of assets may also give.
	Groups map[string]solver.Group
	// Values states numbers by their keys: that of any solver.Rule, "budget", "cash", "volatility",
	// "tracking_error" or "specific_volatility". A switch is 1 or 0. A key cannot be here and in a field as well.
	Values map[string]solver.Decimal
	// Percentages has the keys whose numbers were written with a percent sign, and so are meant however large they are.
	// They are fractions like any other, but such a "target_return" is a share of the budget and not money.
	Percentages []string
}

// A Format settles what a table leaves ambiguous. An empty field is found from the table.
type Format struct {
	// Decimal (--decimal) is the decimal mark: "point" or "comma".
	Decimal string
	// Encoding (--encoding) is the character set of text that is not Unicode, such as "windows-1250".
	Encoding string
	// Sheet (--sheet) is the sheet to read from a workbook that has several.
	Sheet string
	// DateOrder (--date-order) says how to read 01/02/2024: "dmy", "mdy" or "ymd".
	DateOrder string
	// DateColumn (--date-column), NameColumn (--name-column) and PriceColumn (--price-column) choose
	// a column by its heading, in each table that has it, or by its number from 1, in the history if there is one.
	// PriceColumn also chooses a column of returns, and "all" makes each column of a history an asset.
	DateColumn, NameColumn, PriceColumn string
}

// ErrNoHistory is the error for a Source that has options of estimation but nothing to estimate from.
var ErrNoHistory = errors.New("the options of estimation, such as --estimator and --from, need a price history; give one with --prices")

// Cash is money that a broker's file of positions shows beside the assets. Only Source.Allocate
// and Source.Deposit make it part of the problem.
type Cash struct {
	// Amount is exact, and negative for a debt.
	Amount solver.Decimal
	// Currency is a code such as "EUR", a sign that several share such as "$", or empty if the file does not say.
	Currency string
	// Label is what the file calls it, and Place the file and cell.
	Label, Place string
	// Pending is set for activity that has not settled, which is to be added to the balance.
	Pending bool
}

// Loaded is a problem and an account of how it was read.
type Loaded struct {
	// Problem has a zero Budget, or no goal, only if Source.Need allows that.
	Problem *solver.Problem
	// Warnings are whole sentences about things that look wrong, those of Estimation included.
	Warnings []string
	// Estimation tells how the figures were estimated, or is nil without a history.
	Estimation *estimate.Summary
	// Files are the paths of all the files that were read.
	Files []string
	// Readings say in a sentence how each table was read, and what in it was not used.
	Readings []string
	// Derived has a clause for each way in which the figures of Problem are neither those that were written nor
	// exact results of them, such as "the covariance was repaired". A proof is only about the figures of Problem.
	Derived []string
	// Cash has each amount that the table of assets shows, without any total of them.
	Cash []Cash
	// Account has what else the table of assets says of the account.
	Account Account

	// columns are those of Source.Columns.
	columns map[string]string
}

// An Account is what someone who places the orders needs to know, beyond the problem.
type Account struct {
	// Currency is the account's own, or is empty if the files do not say.
	Currency string
	// Names are those of the accounts whose rows were used, if the table names any.
	Names []string
	// Funds are the money market funds among the Cash, in the account's currency. They must be sold to be spent.
	Funds []Cash
	// PlainCash is the sum of the rest of the Cash, in the same currency.
	PlainCash solver.Decimal
	// Bonds names the assets that were given lots of face value, which nobody stated.
	Bonds []string
	// Descriptions has, by its name, that of each asset whose name is only a number, such as an ISIN.
	Descriptions map[string]string
	// Confirmation says what bears out the account's worth, and is empty if nothing does.
	Confirmation Confirmation
	// LeftOut has each row with a value that is not counted in the budget, but for totals that are called so.
	LeftOut []LeftOut
}

// A Confirmation is a total that played no part in the reading of an account, and agrees with it.
type Confirmation string

// The confirmations.
const (
	// ByStatedTotal is Source.Total.
	ByStatedTotal Confirmation = "stated_total"
	// ByFileTotal is the file's own total of the holdings and the cash, and ByFileTotalOfHoldings one that does not confirm the cash.
	ByFileTotal           Confirmation = "file_total"
	ByFileTotalOfHoldings Confirmation = "file_total_of_holdings"
)

// A LeftOut is a row of an account that is neither traded nor counted.
type LeftOut struct {
	// Label is what the file calls it, and Reason is a phrase such as "by --exclude".
	Label, Reason string
	// Worth is in the account's currency if its own has a rate. It is NaN if the files do not show it.
	Worth float64
}
