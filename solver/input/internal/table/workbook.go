package table

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"

	"github.com/intfolio/intfolio/solver/input/internal/cell"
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
	// hasDoubtfulText is set if some cell holds text, not a number, that is shaped like 1.234.
	hasDoubtfulText bool
	percentStyles   map[int][2]percentSign
	// hasResults is set if some formula has a saved value other than 0, and hasPlaceholders once a saved 0 has proved to be none.
	hasFormulas, hasResults, hasPlaceholders bool
}

// openWorkbook opens the sheet that is wanted or, if none is, the one that has a table or is on the topic.
func (t *Table) openWorkbook(archive, sheet, topic string) (err error) {
	w := &workbook{path: t.Path}
	defer w.survive(&err)
	if unpackedSize(archive) > unpackedLimit {
		return fmt.Errorf("%s unpacks to more than the limit of %d MiB; save the table as CSV", w.path, unpackedLimit>>20)
	}
	// Equal limits keep excelize from unpacking into temporary files.
	w.file, err = excelize.OpenReader(strings.NewReader(archive), excelize.Options{UnzipSizeLimit: unpackedLimit, UnzipXMLSizeLimit: unpackedLimit})
	if errors.Is(err, io.EOF) || err == nil && len(w.file.GetSheetList()) == 0 {
		return fmt.Errorf("%s is a zip archive but not an xlsx workbook; save the table as xlsx or CSV", w.path)
	} else if err != nil {
		return w.damaged(err)
	}
	w.file.Pkg.Range(func(_, part any) bool {
		content, _ := part.([]byte)
		w.hasDoubtfulText = w.hasDoubtfulText || hasDoubtfulText(content, "</t>") || hasDoubtfulText(content, "</x:t>")
		w.hasFormulas = w.hasFormulas || hasFormula(content)
		w.hasResults = w.hasResults || savedResult.Match(content)
		return true
	})
	w.findPercentStyles()
	w.sheet, err = w.chooseSheet(sheet, topic)
	t.book, t.Sheet = w, w.sheet
	return err
}

// unpackedSize returns the size that a zip archive declares for its contents, or 0 if it is damaged.
func unpackedSize(archive string) (size float64) {
	if parts, err := zip.NewReader(strings.NewReader(archive), int64(len(archive))); err == nil {
		for _, part := range parts.File {
			size += float64(part.UncompressedSize64)
		}
	}
	return size
}

// hasDoubtfulText searches a part of the archive for text shaped like 1.234. Asking excelize
// for the type of each such cell would load the whole sheet, which few workbooks need.
func hasDoubtfulText(part []byte, endTag string) bool {
	for before := range bytes.SplitSeq(part, []byte(endTag)) {
		if text := before[bytes.LastIndexByte(before, '>')+1:]; mayBeThousands(string(bytes.TrimSpace(text))) {
			return true
		}
	}
	return false
}

func (w *workbook) isText(line, column int) bool {
	kind, _ := w.file.GetCellType(w.sheet, cellName(line, column)) // An unreadable cell has no type.
	return kind == excelize.CellTypeSharedString || kind == excelize.CellTypeInlineString
}

func (w *workbook) chooseSheet(wanted, topic string) (string, error) {
	sheets := w.file.GetSheetList()
	if at := slices.IndexFunc(sheets, func(sheet string) bool { return cell.Fold(sheet) == cell.Fold(wanted) }); at >= 0 {
		return sheets[at], nil
	} else if wanted != "" {
		return "", fmt.Errorf("%s has no sheet %q; it has %s", w.path, wanted, cell.List(sheets))
	}
	choices := slices.DeleteFunc(slices.Clone(sheets), func(sheet string) bool { return len(sheets) > 1 && !w.showsTable(sheet) })
	onTopic := slices.DeleteFunc(slices.Clone(choices), func(sheet string) bool { return !strings.HasPrefix(cell.Fold(sheet), topic) })
	switch {
	case len(onTopic) == 1:
		return onTopic[0], nil
	case len(choices) > 1:
		return "", fmt.Errorf("%s has the sheets %s; choose one with --sheet, or write the path as %q", w.path, cell.List(choices), w.path+"#"+choices[0])
	}
	return append(choices, sheets[0])[0], nil
}

// showsTable reports whether a sheet is visible and has, near the top, a row of a table: not just notes.
func (w *workbook) showsTable(sheet string) (shows bool) {
	if visible, err := w.file.GetSheetVisible(sheet); err != nil || !visible {
		return false
	}
	notes := 0
	_ = (&workbook{path: w.path, file: w.file, sheet: sheet}).eachRow(func(row Row) error { // A damaged sheet shows none.
		shows, notes = row.Filled() > 1, notes+row.Filled()
		if shows || notes >= HeadRows {
			return io.EOF
		}
		return nil
	})
	return shows
}

// eachRow visits the rows of the sheet, until visit fails.
func (w *workbook) eachRow(visit func(Row) error) (err error) {
	defer w.survive(&err)
	rows, err := w.file.Rows(w.sheet)
	if err != nil {
		return w.damaged(err)
	}
	for line := 1; rows.Next(); line++ {
		cells, err := rows.Columns(excelize.Options{RawCellValue: true})
		if err != nil {
			return w.damaged(err)
		}
		for i, text := range cells {
			cells[i] = asTyped(text)
			if w.isUncomputed(text, line, i) {
				cells[i] = cell.Uncomputed
			} else if mayBeThousands(cells[i]) && (!w.hasDoubtfulText || !w.isText(line, i)) {
				cells[i] += "0" // A stored number has a decimal point, and now it shows that.
			}
		}
		if err := visit(Row{line, cells}); err != nil {
			return err
		}
	}
	if err := rows.Error(); err != nil {
		return w.damaged(err)
	}
	return nil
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

// serialOffset is the number of days to add to a date that is stored as a serial number.
func (t *Table) serialOffset() int {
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
