package table

import (
	"context"
	"fmt"
	"io"
	"os"
	"slices"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"

	"github.com/intfolio/intfolio/solver"
	"github.com/intfolio/intfolio/solver/input/internal/cell"
	"github.com/intfolio/intfolio/solver/input/internal/file"
)

const (
	// unpackedLimit bounds the memory that a workbook takes. It holds about five million cells.
	unpackedLimit = 256 << 20
	// floatDigits is the most digits that always survive storage in a float64.
	floatDigits = 15
)

// A workbook is one sheet of an xlsx file.
type workbook struct {
	path  string
	file  *excelize.File
	sheet string
}

// cutSheet splits "book.xlsx#Sheet", unless a file has that very name.
func cutSheet(path string) (book, sheet string) {
	at := strings.LastIndexByte(path, '#')
	if at < 0 || !strings.HasSuffix(strings.ToLower(path[:at]), ".xlsx") {
		return path, ""
	}
	if _, err := os.Stat(path); err == nil {
		return path, ""
	}
	return path[:at], path[at+1:]
}

func openWorkbook(ctx context.Context, f *file.File, sheet, topic string) (w *workbook, err error) {
	w = &workbook{path: f.Path}
	defer func() {
		if err != nil {
			w = nil
		}
	}()
	defer w.survive(&err)
	if size, ok := f.UnpackedSize(); ok && size > unpackedLimit {
		return nil, fmt.Errorf("%s unpacks to more than the limit of %d MiB; save the table as CSV", f.Path, unpackedLimit>>20)
	}
	// Equal limits keep excelize from unpacking into temporary files.
	w.file, err = excelize.OpenReader(f.Bytes(ctx), excelize.Options{UnzipSizeLimit: unpackedLimit, UnzipXMLSizeLimit: unpackedLimit})
	if err != nil {
		return nil, w.damaged(err)
	}
	if len(w.file.GetSheetList()) == 0 {
		return nil, fmt.Errorf("%s is a zip archive but not an xlsx workbook; save the table as xlsx or CSV", f.Path)
	}
	return w, w.chooseSheet(ctx, sheet, topic)
}

func (w *workbook) chooseSheet(ctx context.Context, wanted, topic string) error {
	sheets := w.file.GetSheetList()
	if wanted != "" {
		at := slices.IndexFunc(sheets, func(sheet string) bool { return cell.Fold(sheet) == cell.Fold(wanted) })
		if at < 0 {
			return fmt.Errorf("%s has no sheet %q; it has %s", w.path, wanted, cell.List(sheets))
		}
		w.sheet = sheets[at]
		return nil
	}
	choices := sheets
	if len(sheets) > 1 {
		choices = slices.DeleteFunc(slices.Clone(sheets), func(sheet string) bool { return !w.shows(ctx, sheet) })
	}
	onTopic := slices.DeleteFunc(slices.Clone(choices), func(sheet string) bool { return !strings.HasPrefix(cell.Fold(sheet), topic) })
	switch {
	case len(onTopic) == 1:
		w.sheet = onTopic[0]
	case len(choices) > 1:
		return fmt.Errorf("%s has the sheets %s; choose one with --sheet, or write the path as %q", w.path, cell.List(choices), w.path+"#"+choices[0])
	default:
		w.sheet = append(choices, sheets[0])[0]
	}
	return ctx.Err()
}

// shows reports whether a sheet is visible and has something in it.
func (w *workbook) shows(ctx context.Context, sheet string) bool {
	if visible, err := w.file.GetSheetVisible(sheet); err != nil || !visible {
		return false
	}
	next, err := (&workbook{w.path, w.file, sheet}).rows(ctx)
	for err == nil {
		var row Row
		if row, err = next(); row.Width() > 0 {
			return true
		}
	}
	return false
}

func (w *workbook) rows(ctx context.Context) (next func() (Row, error), err error) {
	defer w.survive(&err)
	rows, err := w.file.Rows(w.sheet)
	if err != nil {
		return nil, w.damaged(err)
	}
	line := 0
	return func() (row Row, err error) {
		defer w.survive(&err)
		if err := ctx.Err(); err != nil {
			return Row{}, err
		}
		if !rows.Next() {
			if err := rows.Error(); err != nil {
				return Row{}, w.damaged(err)
			}
			return Row{}, io.EOF
		}
		cells, err := rows.Columns(excelize.Options{RawCellValue: true})
		if err != nil {
			return Row{}, w.damaged(err)
		}
		for i, text := range cells {
			cells[i] = asTyped(text)
		}
		line++
		return Row{line, cells}, nil
	}, nil
}

// asTyped undoes the binary noise with which a workbook stores 22.7 as 22.699999999999999.
func asTyped(stored string) string {
	if len(stored) <= floatDigits || !strings.Contains(stored, ".") {
		return stored
	}
	value, err := strconv.ParseFloat(stored, 64)
	if err != nil {
		return stored
	}
	return strconv.FormatFloat(value, 'f', -1, 64)
}

// Shown returns a cell with what a workbook's stored value leaves out: the percent sign of a
// cell shown as a percentage, and a formula that has no saved value. It loads the whole sheet,
// so it is for small tables.
func (t *Table) Shown(row Row, column int) (text string, err error) {
	text = row.Cell(column)
	if t.book == nil {
		return text, nil
	}
	defer t.book.survive(&err)
	name := cellName(row.Line, column)
	if text == "" {
		if kind, _ := t.book.file.GetCellType(t.Sheet, name); kind == excelize.CellTypeFormula {
			return "", nil // Its saved value is the empty string.
		}
		if formula, _ := t.book.file.GetCellFormula(t.Sheet, name); formula != "" {
			return "=" + formula, nil
		}
		return "", nil
	}
	shown, _ := t.book.file.GetCellValue(t.Sheet, name) // Without it, the stored value stands.
	if value, notNumber := solver.ParseDecimal(text); notNumber == nil && strings.Contains(shown, "%") {
		percent, err := value.Mul(solver.MustDecimal("100"))
		return percent.String() + "e0%", err // The exponent rules out thousands points.
	}
	return text, nil
}

// SerialOffset is the number of days to add to a date that is stored as a serial number.
func (t *Table) SerialOffset() int {
	const daysTo1904 = 1462
	if t.book != nil {
		if settings, err := t.book.file.GetWorkbookProps(); err == nil && settings.Date1904 != nil && *settings.Date1904 {
			return daysTo1904
		}
	}
	return 0
}

// survive turns a panic of excelize, which some damaged files cause, into an error.
func (w *workbook) survive(err *error) {
	if cause := recover(); cause != nil {
		*err = w.damaged(fmt.Errorf("%v", cause))
	}
}

func (w *workbook) damaged(cause error) error {
	return fmt.Errorf("%s cannot be read as an xlsx workbook: %w", w.path, cause)
}

func cellName(line, column int) string {
	name, _ := excelize.CoordinatesToCellName(column+1, line) // The cell came from a sheet.
	return name
}
