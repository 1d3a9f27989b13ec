package report

import (
	"errors"
	"io"
	"strconv"

	"github.com/xuri/excelize/v2"
)

const (
	// sheetName is the one that a new workbook has.
	sheetName = "Sheet1"
	// A column is as wide as its widest cell and some padding, up to widestColumn characters.
	columnPadding, widestColumn = 2, 40
	// textFormat is the built-in number format "@", under which a spreadsheet keeps 0700 as it is even if the cell is edited.
	textFormat = 49
)

// WriteWorkbook prints the table as an xlsx file. Figures are numbers with all their digits, and every other cell is text.
func (t Table) WriteWorkbook(w io.Writer) error {
	book := excelize.NewFile()
	text, err := book.NewStyle(&excelize.Style{NumFmt: textFormat})
	for i := 0; err == nil && i < len(t.Columns); i++ {
		err = t.writeColumn(book, i, text)
	}
	if err == nil {
		_, err = book.WriteTo(w)
	}
	return errors.Join(err, book.Close())
}

// writeColumn writes one column with its title. Text is the style of a column that has no figures.
func (t Table) writeColumn(book *excelize.File, i, text int) error {
	letter, err := excelize.ColumnNumberToName(i + 1)
	if err != nil {
		return err
	}
	write, widest := book.SetCellDefault, width(t.Columns[i].Title)
	if !t.Columns[i].Number {
		write, err = book.SetCellStr, book.SetColStyle(sheetName, letter, text)
	}
	err = errors.Join(err, book.SetCellStr(sheetName, letter+"1", t.Columns[i].Title))
	for at, row := range t.Rows {
		if err == nil && row[i] != "" {
			widest, err = max(widest, width(row[i])), write(sheetName, letter+strconv.Itoa(at+2), row[i])
		}
	}
	return errors.Join(err, book.SetColWidth(sheetName, letter, letter, float64(min(widest+columnPadding, widestColumn))))
}
