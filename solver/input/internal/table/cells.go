package table

import (
	"bytes"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"
	"github.com/xuri/nfp"

	"github.com/intfolio/intfolio/solver"
)

// xlsxWriterCalcID is the version of Excel's calculation that XlsxWriter puts in every workbook.
const xlsxWriterCalcID = 124519

var (
	reference = regexp.MustCompile(`\b[A-Z]{1,2}\d+\b`)
	// savedResult matches, in a part of the archive, a formula with a saved value other than 0.
	savedResult = regexp.MustCompile(`</f><v>(?:[^0<]|0[^<])`)
)

// hasFormula searches a part of the archive. Asking excelize would load the whole sheet.
func hasFormula(part []byte) bool {
	return bytes.Contains(part, []byte("</f>")) || bytes.Contains(part, []byte(":f>"))
}

// isUncomputed reports whether a cell is a formula that no spreadsheet has worked out. Programs
// that write workbooks save nothing or 0 for it, and ask for a calculation on loading.
func (w *workbook) isUncomputed(stored string, line, column int) bool {
	if !w.hasFormulas || stored != "" && stored != "0" {
		return false
	}
	name := cellName(line, column)
	if !w.isFormula(name) {
		return false
	}
	if stored == "" {
		kind, _ := w.file.GetCellType(w.sheet, name)
		if kind != excelize.CellTypeFormula { // Only a result that is text can be empty.
			return true
		}
	}
	w.hasPlaceholders = w.hasPlaceholders || w.awaitsCalculation() || !w.hasResults && w.cannotBeZero(name)
	return w.hasPlaceholders
}

func (w *workbook) isFormula(name string) bool {
	formula, _ := w.file.GetCellFormula(w.sheet, name) // An unreadable cell has none.
	return formula != ""
}

// cannotBeZero finds a placeholder that another program has saved again without computing it. It trusts
// our own calculation only for plain arithmetic on typed cells, on which all spreadsheets agree.
func (w *workbook) cannotBeZero(name string) bool {
	const noise = 1e-9
	formula, _ := w.file.GetCellFormula(w.sheet, name) // It has been read once already.
	formula = strings.ReplaceAll(formula, "$", "")
	if strings.Trim(reference.ReplaceAllString(formula, ""), "0123456789.+-*/()% ") != "" || slices.ContainsFunc(reference.FindAllString(formula, -1), w.isFormula) {
		return false
	}
	result, err := w.file.CalcCellValue(w.sheet, name, excelize.Options{RawCellValue: true})
	value, notNumber := strconv.ParseFloat(result, 64)
	return err == nil && notNumber == nil && math.Abs(value) > noise
}

// awaitsCalculation reports whether the workbook's saved values may be placeholders. XlsxWriter
// leaves out its request for a calculation if that is to be manual.
func (w *workbook) awaitsCalculation() bool {
	settings, err := w.file.GetCalcProps()
	if err != nil {
		return false
	}
	isManual := settings.CalcMode != nil && *settings.CalcMode == "manual"
	return settings.FullCalcOnLoad != nil && *settings.FullCalcOnLoad || isManual && settings.CalcID != nil && *settings.CalcID == xlsxWriterCalcID
}

// A percentSign is what a number format does with a percent sign.
type percentSign int

const (
	noPercent percentSign = iota
	// scalingPercent shows 0.08 as 8%, as the format 0% does.
	scalingPercent
	// literalPercent shows 8 as 8%, as the formats 0"%" and 0\% do.
	literalPercent
)

// findPercentStyles notes the styles that show a percent sign, with what each does to positive
// and to negative numbers. A format that the workbook defines comes before the built-in one of the
// same id, which is the only one that excelize reports. Apple Numbers gives its own the ids from 59.
func (w *workbook) findPercentStyles() {
	styles := w.file.Styles
	if styles == nil || styles.CellXfs == nil {
		return
	}
	codes := map[int]string{9: "0%", 10: "0.00%", 67: "0%", 68: "0.00%"}
	if styles.NumFmts != nil {
		for _, format := range styles.NumFmts.NumFmt {
			codes[format.NumFmtID] = format.FormatCode
		}
	}
	w.percentStyles = map[int][2]percentSign{}
	for id, style := range styles.CellXfs.Xf {
		if style.NumFmtID == nil || !strings.ContainsAny(codes[*style.NumFmtID], "%％") {
			continue
		}
		parser := nfp.NumberFormatParser()
		if sections := parser.Parse(codes[*style.NumFmtID]); len(sections) > 0 {
			w.percentStyles[id] = [2]percentSign{percentIn(sections[0]), percentIn(sections[min(1, len(sections)-1)])}
		}
	}
}

func percentIn(section nfp.Section) percentSign {
	sign := noPercent
	for _, token := range section.Items {
		switch {
		case token.TType == nfp.TokenTypePercent:
			return scalingPercent
		case token.TType == nfp.TokenTypeLiteral && strings.ContainsAny(token.TValue, "%％"):
			sign = literalPercent
		}
	}
	return sign
}

// Shown returns a cell with the percent sign that a workbook's stored value leaves out.
// It loads the whole sheet of a workbook that has percentages.
func (t *Table) Shown(row Row, column int) (text string, err error) {
	text = row.Cell(column)
	if t.book == nil || len(t.book.percentStyles) == 0 {
		return text, nil
	}
	defer t.book.survive(&err)
	value, notNumber := solver.ParseDecimal(text)
	if notNumber != nil {
		return text, nil
	}
	style, err := t.book.file.GetCellStyle(t.Sheet, cellName(row.Line, column))
	if err != nil {
		return "", t.book.damaged(err)
	}
	sign := t.book.percentStyles[style][max(0, -value.Sign())]
	if sign == noPercent || t.book.isText(row.Line, column) {
		return text, nil
	}
	if sign == scalingPercent {
		value, err = value.Mul(solver.MustDecimal("100"))
	}
	text = value.String()
	if !strings.Contains(text, "e") {
		text += "e0" // The exponent rules out thousands points.
	}
	return text + "%", err
}
