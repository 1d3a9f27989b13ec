package input

import (
	"bytes"
	"cmp"
	"encoding/json"
	"io"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/intfolio/intfolio/solver"
	"github.com/intfolio/intfolio/solver/input/internal/assets"
	"github.com/intfolio/intfolio/solver/input/internal/cell"
)

type limitJSON struct {
	Assets map[string]solver.Decimal `json:"assets,omitempty"`
	Min    *solver.Decimal           `json:"min,omitempty"`
	Max    *solver.Decimal           `json:"max,omitempty"`
}

type spreadJSON struct {
	Count  int            `json:"count"`
	Weight solver.Decimal `json:"weight"`
}

// An object is a JSON object whose keys keep their order.
type object struct {
	members []string
	err     error
}

// put adds a member to an object, if it is stated.
func put[Value any](o *object, key string, value Value, isStated bool) {
	if !isStated {
		return
	}
	var text strings.Builder
	encoder := json.NewEncoder(&text)
	encoder.SetEscapeHTML(false)
	o.err = cmp.Or(o.err, encoder.Encode(value))
	o.members = append(o.members, strconv.Quote(key)+":"+text.String())
}

// WriteProblem writes a problem file that refers to the tables at the given paths, which are
// relative to that file. A zero budget, a missing goal and a missing covariance are left out.
// With the tables of WriteAssets and WriteCovariance, it loads as the same problem. For a factor
// model the second table is that of the exposures, and the factors' covariance is within the file.
func WriteProblem(w io.Writer, problem *solver.Problem, assetsPath, covariancePath string) error {
	o := &object{}
	put(o, "assets", filepath.ToSlash(assetsPath), true)
	if problem.Exposures == nil {
		put(o, "covariance", filepath.ToSlash(covariancePath), problem.Covariance != nil || problem.Measure != solver.MeasureWeights)
	} else {
		put(o, exposuresKey, filepath.ToSlash(covariancePath), true)
	}
	put(o, "budget", problem.Budget, problem.Budget.Sign() != 0)
	put(o, "goal", problem.Goal, problem.Goal != "")
	put(o, "measure", problem.Measure, problem.Measure != "")
	for _, rule := range slices.Backward(solver.Rules()) {
		text := statedRule(rule, problem, -1)
		put(o, rule.Key, json.RawMessage(text), text != "")
	}
	sectors, groups := map[string]limitJSON{}, map[string]limitJSON{}
	for name, limit := range problem.Sectors {
		least := &limit.Min
		if !limit.MinSet && least.Sign() == 0 {
			least = nil
		}
		sectors[name] = limitJSON{Min: least, Max: limit.Max}
	}
	for name, group := range problem.Groups {
		groups[name] = limitJSON(group)
	}
	put(o, "sectors", sectors, len(sectors) > 0)
	put(o, "min_sectors", spreadJSON(problem.MinSectors), problem.MinSectors != solver.SectorSpread{})
	put(o, "groups", groups, len(groups) > 0)
	put(o, factorCovarianceKey, problem.FactorCovariance, problem.FactorCovariance != nil)
	var text bytes.Buffer
	if err := cmp.Or(o.err, json.Indent(&text, []byte("{"+strings.Join(o.members, ",")+"}\n"), "", "  ")); err != nil {
		return err
	}
	_, err := text.WriteTo(w)
	return err
}

// statedRule returns the value of a rule as JSON and tables both spell it, or "".
func statedRule(rule solver.Rule, problem *solver.Problem, asset int) string {
	value := rule.Get(problem, asset)
	if value != nil && rule.Unit == solver.UnitSwitch {
		return strconv.FormatBool(value.Sign() != 0)
	}
	return stated(value)
}

// WriteAssets writes the assets table as CSV, with the columns that some asset uses.
// A name that a spreadsheet would run as a formula gets an apostrophe before it.
func WriteAssets(w io.Writer, problem *solver.Problem) error {
	rows := make([][]string, 1+len(problem.Assets))
	add := func(key string, text func(index int, asset solver.Asset) string) {
		column := []string{key}
		for i, asset := range problem.Assets {
			column = append(column, text(i, asset))
		}
		for i := 0; i < len(rows) && cmp.Or(column[1:]...) != ""; i++ {
			rows[i] = append(rows[i], column[i])
		}
	}
	add("name", func(_ int, a solver.Asset) string { return textCell(a.Name) })
	add("price", func(_ int, a solver.Asset) string { return a.Price.String() })
	add("return", func(_ int, a solver.Asset) string { return assets.When(!problem.NoReturns, a.Return.String()) })
	add("sector", func(_ int, a solver.Asset) string { return textCell(a.Sector) })
	add("held", func(_ int, a solver.Asset) string { return assets.When(a.Held.Sign() != 0, a.Held.String()) })
	add(assets.TargetKey, func(_ int, a solver.Asset) string { return stated(a.TargetWeight) })
	add(assets.SpecificKey, func(_ int, a solver.Asset) string {
		return assets.When(problem.Exposures != nil, a.SpecificVolatility.String())
	})
	for _, rule := range slices.DeleteFunc(solver.Rules(), func(rule solver.Rule) bool { return !rule.PerAsset }) {
		add(rule.Key, func(i int, _ solver.Asset) string { return statedRule(rule, problem, i) })
	}
	for _, row := range rows {
		if err := writeRow(w, row); err != nil {
			return err
		}
	}
	return nil
}

func stated(value *solver.Decimal) string {
	if value == nil {
		return ""
	}
	return value.String()
}

// WriteCovariance writes the labelled covariance table of a valid problem as CSV or, for a factor model,
// the table of its exposures.
func WriteCovariance(w io.Writer, problem *solver.Problem) error {
	matrix, columns := problem.Covariance, namesOf(problem)
	if problem.Exposures != nil {
		matrix, columns = problem.Exposures, factorNames(problem)
	}
	header := []string{""}
	for _, name := range columns {
		header = append(header, textCell(name))
	}
	err := writeRow(w, header)
	var cells []string
	for i := 0; err == nil && i < len(matrix); i++ {
		cells = append(cells[:0], textCell(problem.Assets[i].Name))
		for _, value := range matrix[i] {
			cells = append(cells, value.String())
		}
		err = writeRow(w, cells)
	}
	return err
}

func writeRow(w io.Writer, cells []string) error {
	_, err := io.WriteString(w, strings.Join(cells, ",")+"\n")
	return err
}

// textCell quotes more than encoding/csv would: whatever a reader could take for the separator.
func textCell(text string) string {
	text = cell.Guard(text)
	if strings.ContainsAny(text, ",;|\t \"\r\n") {
		return `"` + strings.ReplaceAll(text, `"`, `""`) + `"`
	}
	return text
}
