package input

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/intfolio/intfolio/solver/input/internal/assets"
	"github.com/intfolio/intfolio/solver/input/internal/cell"
	"github.com/intfolio/intfolio/solver/input/internal/columns"
	"github.com/intfolio/intfolio/solver/input/internal/file"
	"github.com/intfolio/intfolio/solver/input/internal/table"
)

// An opener opens the files of one problem in the way that the user asked, and remembers which they were.
type opener struct {
	encoding string
	options  table.Options
	// choices has those of --column and of the flags for a single key, by their keys.
	choices map[string]*columnChoice
	paths   []string
}

func newOpener(source Source) (*opener, error) {
	f := source.Format
	o := &opener{encoding: f.Encoding, options: table.Options{Decimal: f.Decimal, Sheet: f.Sheet, DateOrder: f.DateOrder}}
	if !slices.Contains([]string{"", table.Point, table.Comma}, f.Decimal) {
		return nil, fmt.Errorf("--decimal is %q; it must be point or comma", f.Decimal)
	}
	if !slices.Contains([]cell.Order{"", cell.DayFirst, cell.MonthFirst, cell.YearFirst}, cell.Order(f.DateOrder)) {
		return nil, fmt.Errorf("--date-order is %q; it must be dmy, mdy or ymd", f.DateOrder)
	}
	_, err := file.Charset(cmp.Or(f.Encoding, "utf-8"))
	return o, cmp.Or(err, o.chooseColumns(source))
}

// open reads the file of a path that may end in "#Sheet".
func (o *opener) open(ctx context.Context, path string) (*file.File, error) {
	f, err := file.Read(ctx, path, o.encoding)
	if err == nil && !slices.Contains(o.paths, f.Path) {
		o.paths = append(o.paths, f.Path)
	}
	return f, err
}

// openTable opens a table. A workbook with several sheets and no other guidance is read from the one whose name starts with topic.
func (o *opener) openTable(ctx context.Context, path, topic string) (*table.Table, error) {
	f, err := o.open(ctx, path)
	if err != nil {
		return nil, err
	}
	return table.Open(ctx, f, topic, o.options)
}

func isJSON(f *file.File) bool {
	return strings.HasPrefix(strings.TrimSpace(f.Text), "{") || f.Text != "" && strings.HasSuffix(strings.ToLower(f.Path), ".json")
}

// A tableKind is one of the kinds of table in which a column may be chosen.
type tableKind int

const (
	ofAssets tableKind = iota
	ofTargets
	ofHistory
)

// A columnChoice is the column that the user named for a key. A heading applies to each table that has
// it, but every table has a column 2, so a number applies only to one kind of table, its owner.
type columnChoice struct {
	table.Choice
	flag  string
	owner tableKind
}

// sharesKey is that of a portfolio, which is read after its problem. Where it is chosen, the name may be too.
const sharesKey = "shares"

// ColumnKeys returns the keys that Source.Columns may have.
func ColumnKeys() []string { return append(columns.Keys(), "date", sharesKey) }

func (o *opener) chooseColumns(s Source) error {
	o.choices = map[string]*columnChoice{}
	first := ofHistory
	if s.Assets != "" || s.Problem != "" {
		first = ofAssets
	} else if s.Targets != "" {
		first = ofTargets
	}
	for _, key := range slices.Sorted(maps.Keys(s.Columns)) {
		choice := &columnChoice{table.Choice{Text: s.Columns[key]}, "--column " + key, first}
		switch {
		case !slices.Contains(ColumnKeys(), key):
			return fmt.Errorf("--column has the unknown key %.50q; the keys are %s", key, strings.Join(ColumnKeys(), ", "))
		case choice.Text == "" || choice.Text == columns.None && (key == "name" || key == "date"):
			return fmt.Errorf("--column %s needs a heading or a number", key)
		case key == "date":
			choice.owner = ofHistory
		case key == assets.TargetKey && s.Targets != "":
			choice.owner = ofTargets
		}
		o.choices[key] = choice
	}
	if len(s.Prices)+len(s.PastReturns) > 0 || s.Problem != "" {
		first = ofHistory
	}
	for _, flag := range [][2]string{{"date", s.Format.DateColumn}, {"name", s.Format.NameColumn}, {"price", s.Format.PriceColumn}} {
		if key, text := flag[0], flag[1]; text != "" && o.choices[key] != nil {
			return fmt.Errorf("--%s-column and --column %[1]s are both given; keep one", key)
		} else if text != "" {
			o.choices[key] = &columnChoice{table.Choice{Text: text}, "--" + key + "-column", first}
		}
	}
	return nil
}

// isNone reports whether the user has said that no column gives a key.
func (o *opener) isNone(key string) bool {
	return o.choices[key] != nil && o.choices[key].Text == columns.None
}

// choicesOf returns those that apply to a kind of table. A history does not take a number that the table of assets has used.
func (o *opener) choicesOf(kind tableKind) map[string]*table.Choice {
	applying := map[string]*table.Choice{}
	for key, choice := range o.choices {
		// The prices of a history or of the targets are what is left to use when the account's are none.
		isLeft := o.isNone(key) && (kind == ofHistory || kind == ofTargets && key == "price")
		if !isLeft && (!choice.IsNumber() || kind == choice.owner && !choice.Used) {
			applying[key] = &choice.Choice
		}
	}
	return applying
}

// checkChoices adds to an error, which may be nil, that a flag names a column that no table has.
func (o *opener) checkChoices(err error) error {
	for _, key := range slices.Sorted(maps.Keys(o.choices)) {
		choice := o.choices[key]
		if choice.Used || o.isNone(key) || o.choices[sharesKey] != nil && (key == sharesKey || key == "name") {
			continue
		}
		unused := fmt.Errorf("%s is %.50q, but no table has that column", choice.flag, choice.Text)
		if err == nil {
			return unused
		}
		return fmt.Errorf("%w (%w so far)", err, unused)
	}
	return err
}
