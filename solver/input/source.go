// Package input reads problem files, tables, price histories and portfolios.
//
// A table may be CSV, TSV or xlsx, as people and spreadsheets save them. Numbers are read
// exactly. Where a file could mean two things, the error names the command-line flag that
// settles it; each field below that has such a flag names it.
package input

import (
	"github.com/intfolio/intfolio/solver"
	"github.com/intfolio/intfolio/solver/estimate"
)

// A Source says where a problem comes from: a problem file, an assets table with a
// covariance table, or price histories. They combine, and the later fields override the file.
type Source struct {
	// Problem is the path of a JSON problem file, or empty.
	Problem string
	// Assets (--assets) is the path of a table with a row for each asset. With Prices it
	// adds rules, holdings, prices or expected returns by name.
	Assets string
	// Covariance (--covariance) is the path of a covariance table. It cannot go with Prices.
	Covariance string
	// Prices (--prices, repeatable) are the paths of price histories, or of folders of them.
	Prices []string

	// Need is how much of a problem the caller cannot do without.
	Need Need
	// Overrides replace the top-level values of the problem file.
	Overrides Overrides
	// Format settles what a table leaves ambiguous.
	Format Format
	// Estimation says how to estimate from Prices. It must be zero without them.
	Estimation estimate.Options
	// RepairCovariance (--repair-covariance) replaces an indefinite covariance with a
	// positive semidefinite one nearby, and says in a warning what changed.
	RepairCovariance bool
}

// A Need is how much of a problem must be stated. Whatever is stated is checked, needed or not.
type Need int

// The needs, from most to least.
const (
	// NeedGoal asks for a budget and a risk or target return, as solver.Solve does.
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
	// Terms are --lot, --min-weight, --max-weight, --fee and --fee-rate.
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
}

// Loaded is a problem and an account of how it was read.
type Loaded struct {
	// Problem has a zero Budget, or no goal, only if Source.Need allows that.
	Problem *solver.Problem
	// Warnings are whole sentences about things that look wrong, those of Estimation included.
	Warnings []string
	// Estimation tells how the figures were estimated, or is nil without Source.Prices.
	Estimation *estimate.Summary
	// Files are the paths of all the files that were read.
	Files []string
}
