package table

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/intfolio/intfolio/solver/input/internal/cell"
)

// A DateColumn reads the dates in one column, all in one order of day, month and year.
type DateColumn struct {
	table        *Table
	column       int
	serialOffset int
	order        cell.Order
}

// Dates returns a reader of the dates in a column.
func (t *Table) Dates(column int) *DateColumn {
	return &DateColumn{table: t, column: column, serialOffset: t.SerialOffset()}
}

// Read returns the date of a row. If the cell is not spelled like a date, ok is false.
func (c *DateColumn) Read(row Row) (when time.Time, ok bool, err error) {
	text := row.Cell(c.column)
	date, ok := cell.ParseDate(text)
	if !ok {
		return when, false, nil
	}
	if date.NeedsOrder() && c.order == "" {
		if c.order, err = c.findOrder(row); err != nil {
			return when, false, err
		}
	}
	if when, ok = date.Time(c.order); !ok {
		return when, false, fmt.Errorf("%s: there is no such date as %q", c.table.At(row.Line, c.column), text)
	}
	if date.Serial {
		when = when.AddDate(0, 0, c.serialOffset)
	}
	return when, true, nil
}

// A reading is the outcome of taking every date of a column in one order.
type reading struct {
	order       cell.Order
	first, last time.Time
}

func (r reading) span() time.Duration { return r.last.Sub(r.first) }

// findOrder returns the only order in which the dates from this row on exist.
func (c *DateColumn) findOrder(from Row) (cell.Order, error) {
	readings, err := c.readings(from.Line)
	if err != nil {
		return "", err
	}
	asked := cell.Order(c.table.options.DateOrder)
	if slices.ContainsFunc(readings, func(r reading) bool { return r.order == asked }) {
		return asked, nil
	}
	// Nearly any 15/01/24 can be read year first, but then the days of one month become decades.
	if last := len(readings) - 1; last > 0 && readings[last].order == cell.YearFirst && readings[last].span() > readings[0].span() {
		readings = readings[:last]
	}
	text := from.Cell(c.column)
	dotted := strings.Count(text, ".") >= 2 && readings[0].order == cell.DayFirst && readings[len(readings)-1].order == cell.MonthFirst
	if len(readings) == 1 || dotted { // No country writes the month first with dots.
		return readings[0].order, nil
	}
	flags := make([]string, len(readings))
	for i, r := range readings {
		flags[i] = "--date-order " + string(r.order)
	}
	return "", fmt.Errorf("%s: the dates, such as %q, do not show the order of day, month and year; say which with %s",
		c.table.At(from.Line, c.column), text, strings.Join(flags, " or "))
}

// readings returns the orders, at least one, in which all the dates from a line on exist.
func (c *DateColumn) readings(line int) ([]reading, error) {
	readings := []reading{{order: cell.DayFirst}, {order: cell.MonthFirst}, {order: cell.YearFirst}}
	err := c.table.Each(line, func(row Row) error {
		date, ok := cell.ParseDate(row.Cell(c.column))
		if !ok || !date.NeedsOrder() {
			return nil
		}
		kept := readings[:0]
		for _, r := range readings {
			when, ok := date.Time(r.order)
			if !ok {
				continue
			}
			if r.first.IsZero() || when.Before(r.first) {
				r.first = when
			}
			if when.After(r.last) {
				r.last = when
			}
			kept = append(kept, r)
		}
		if readings = kept; len(kept) == 0 {
			return fmt.Errorf("%s: %q is not a date in the order of day, month and year of the rows above",
				c.table.At(row.Line, c.column), row.Cell(c.column))
		}
		return nil
	})
	return readings, err
}
