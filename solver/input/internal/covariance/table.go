package covariance

import (
	"fmt"
	"slices"
	"strings"

	"github.com/intfolio/intfolio/solver"
	"github.com/intfolio/intfolio/solver/input/internal/agree"
	"github.com/intfolio/intfolio/solver/input/internal/cell"
	"github.com/intfolio/intfolio/solver/input/internal/table"
)

// OfFactors is the noun of the covariance of a model's factors.
const OfFactors = "factor covariance"

// none stands for a column or an asset that there is not.
const none = -1

// A layout says where a table keeps its labels and numbers.
type layout struct {
	// header has no cells if the columns have no labels. Its cells stand above their columns.
	header table.Row
	// firstLine is the line of the first row of numbers, and firstColumn the first column in use.
	firstLine, firstColumn int
	// labelColumn holds the labels of the rows, or is none.
	labelColumn int
	// numbered is set if the labels only count the rows and columns.
	numbered bool
	// ragged is set for an upper triangle whose rows all start at the left.
	ragged bool
}

func (l *layout) hasRowNames() bool { return l.labelColumn != none && !l.numbered }

// A reader puts the rows of a table into a matrix as they stream by. Each row stands for a member: an asset, or else a factor.
type reader struct {
	layout
	Matrix
	table        *table.Table
	noun, member string
	names        []string
	index        agree.Index
	// lines has that of each member's row, or 0, and count is the number of rows so far.
	lines []int
	count int
	// spare are the labels that name no member.
	spare []string
}

func newReader(t *table.Table, names []string, noun string) *reader {
	r := &reader{table: t, noun: noun, member: "asset", names: names, index: agree.NewIndex(names), lines: make([]int, len(names))}
	if noun == OfFactors {
		r.member = "factor"
	}
	r.Rows = make([][]solver.Decimal, len(names))
	return r
}

// readRows has a function read the row of each member. Order has the members, or none, of a table whose rows have no labels.
func (r *reader) readRows(order []int, read func(member int, row table.Row) ([]solver.Decimal, error)) error {
	err := r.table.Each(r.firstLine, func(row table.Row) (err error) {
		member, name := none, label(row.Cell(r.labelColumn), r.index)
		switch at, ok := r.index.Find(name); {
		case !r.hasRowNames() && r.count < len(order):
			member = order[r.count]
		case !r.hasRowNames():
			return fmt.Errorf("%s: %s more rows than there are %ss", r.table.At(row.Line, none), r.subject(), r.member)
		case name == "" && r.noun != "exposures":
			return fmt.Errorf("%s: the row has no label", r.table.At(row.Line, r.labelColumn))
		case !ok:
			r.spare = append(r.spare, name)
		case r.lines[at] != 0:
			return fmt.Errorf("%s: the label %.50q is a duplicate of line %d", r.table.At(row.Line, r.labelColumn), name, r.lines[at])
		default:
			member = at
		}
		if r.count++; member != none {
			r.lines[member] = row.Line
			r.Rows[member], err = read(member, row)
		}
		return err
	})
	switch missing := slices.Index(r.lines, 0); {
	case err != nil || missing < 0:
		r.Warnings = append(r.table.Warnings, r.Warnings...)
		return err
	case r.hasRowNames():
		return r.unmatched(r.table.String(), "row", missing)
	}
	return fmt.Errorf("%v: %s %s for %s", r.table.Origin, r.subject(), cell.Count(r.count, "row"), cell.Count(len(r.names), r.member))
}

// subject starts a sentence about what the table has.
func (r *reader) subject() string {
	if r.noun == "exposures" {
		return "the exposures have"
	}
	return "the " + r.noun + " has"
}

// unmatched returns the error for a member that the table lacks, with a hint from the labels that match none.
func (r *reader) unmatched(place, part string, member int) error {
	hint := ""
	if len(r.spare) > 0 {
		hint = fmt.Sprintf("; among the labels that match no %s, %s", r.member, agree.NewIndex(r.spare).Hint(r.names[member]))
	}
	return fmt.Errorf("%s: %s no %s for the %s %.50q%s", place, r.subject(), part, r.member, r.names[member], hint)
}

// number reads a cell, which an error describes as what returns.
func (r *reader) number(row table.Row, column int, what func() string) (value solver.Decimal, isPercent bool, err error) {
	text, err := r.table.Shown(row, column)
	if err == nil {
		value, isPercent, err = r.table.Number(row.Line, text)
	}
	if err != nil {
		err = fmt.Errorf("%s: %s: %w", r.table.At(row.Line, column), what(), err)
	}
	return value, isPercent, err
}

// reading says how the table was read.
func (r *reader) reading(hasLabels bool) string {
	order := "in their order"
	if hasLabels {
		order = "matched by name"
	}
	return fmt.Sprintf("%v: the %s of %s, %s", r.table.Origin, r.noun, cell.Count(len(r.names), r.member), order)
}

// label reads a cell as a name. numpy.savetxt puts "# " before its header.
func label(text string, names agree.Index) string {
	if rest, ok := strings.CutPrefix(text, "# "); ok && !names.Has(text) {
		text = rest
	}
	return cell.Label(text)
}
