package table

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/intfolio/intfolio/solver/input/internal/cell"
)

// Dates are evenly spaced if no step is more than evenSteps times the typical one, as with
// weekends and holidays. They come in bursts if some step is more than burstSteps times that.
const evenSteps, burstSteps = 6, 20

// A DateReader reads the dates in some columns, all in one order of day, month and year.
type DateReader struct {
	table        *Table
	columns      []int
	serialOffset int
	order        cell.Order
}

// Dates returns a reader of the dates in some columns.
func (t *Table) Dates(columns ...int) *DateReader {
	return &DateReader{table: t, columns: columns, serialOffset: t.serialOffset()}
}

// Read returns the date in a cell. If the cell is not spelled like a date, ok is false.
func (c *DateReader) Read(row Row, column int) (when time.Time, ok bool, err error) {
	text := row.Cell(column)
	date, ok := cell.ParseDate(text)
	if !ok {
		return when, false, nil
	}
	if date.NeedsOrder() && c.order == "" {
		c.order, err = c.findOrder(row, column)
		if err != nil {
			return when, false, err
		}
	}
	when, ok = date.Time(c.order)
	if !ok {
		return when, false, fmt.Errorf("%s: there is no such date as %q", c.table.At(row.Line, column), text)
	}
	if date.Serial {
		when = when.AddDate(0, 0, c.serialOffset)
	}
	return when, true, nil
}

// A reading is the outcome of taking every date in one order.
type reading struct {
	order cell.Order
	// days are Unix times.
	days map[int64]bool
}

// spacing returns the time from the first date to the last, and the longest step as a multiple of the median one.
func (r reading) spacing() (span int64, unevenness float64) {
	days := slices.Sorted(maps.Keys(r.days))
	if len(days) < 2 {
		return 0, 1
	}
	steps := make([]int64, len(days)-1)
	for i := range steps {
		steps[i] = days[i+1] - days[i]
	}
	slices.Sort(steps)
	return days[len(days)-1] - days[0], float64(steps[len(steps)-1]) / float64(steps[(len(steps)-1)/2])
}

// findOrder returns the only order in which the dates from this row on exist and make a calendar.
func (c *DateReader) findOrder(from Row, column int) (cell.Order, error) {
	readings, err := c.readings(from.Line)
	if err != nil {
		return "", err
	}
	asked := cell.Order(c.table.options.DateOrder)
	if slices.ContainsFunc(readings, func(r reading) bool { return r.order == asked }) {
		return asked, nil
	}
	// Nearly any 15/01/24 can be read year first, but then the days of one month become decades.
	if last := len(readings) - 1; last > 0 && readings[last].order == cell.YearFirst {
		span, _ := readings[0].spacing()
		if longer, _ := readings[last].spacing(); longer > span {
			readings = readings[:last]
		}
	}
	text := from.Cell(column)
	dotted := strings.Count(text, ".") >= 2 && readings[0].order == cell.DayFirst && readings[len(readings)-1].order == cell.MonthFirst
	if len(readings) == 1 || dotted { // No country writes the month first with dots.
		return readings[0].order, nil
	}
	if order := onlyCalendar(readings); order != "" {
		return order, nil
	}
	flags := make([]string, len(readings))
	for i, r := range readings {
		flags[i] = "--date-order " + string(r.order)
	}
	return "", fmt.Errorf("%s: the dates, such as %q, do not show the order of day, month and year; say which with %s",
		c.table.At(from.Line, column), text, strings.Join(flags, " or "))
}

// onlyCalendar returns the order that spaces the dates evenly while every other gives bursts, or "".
// The first of each month, read the wrong way, is twelve days of each January.
func onlyCalendar(readings []reading) (order cell.Order) {
	for _, r := range readings {
		switch _, unevenness := r.spacing(); {
		case unevenness > burstSteps:
		case unevenness <= evenSteps && order == "":
			order = r.order
		default:
			return ""
		}
	}
	return order
}

// readings returns the orders, at least one, in which all the dates from a line on exist.
func (c *DateReader) readings(line int) ([]reading, error) {
	const day = 24 * time.Hour
	readings := []reading{{cell.DayFirst, map[int64]bool{}}, {cell.MonthFirst, map[int64]bool{}}, {cell.YearFirst, map[int64]bool{}}}
	err := c.table.Each(line, func(row Row) error {
		for _, column := range c.columns {
			date, ok := cell.ParseDate(row.Cell(column))
			if !ok || !date.NeedsOrder() {
				continue
			}
			readings = slices.DeleteFunc(readings, func(r reading) bool {
				when, ok := date.Time(r.order)
				r.days[when.Truncate(day).Unix()] = true
				return !ok
			})
			if len(readings) == 0 {
				return fmt.Errorf("%s: %q is not a date in the order of day, month and year of the rows above",
					c.table.At(row.Line, column), row.Cell(column))
			}
		}
		return nil
	})
	return readings, err
}
