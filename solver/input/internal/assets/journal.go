package assets

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/intfolio/intfolio/solver/input/internal/cell"
)

// A Journal keeps what there is to say of some files.
type Journal struct {
	// Warnings are sentences about what looks wrong, and Notes are routine facts about how the files were read.
	Warnings, Notes []string
	// Derived has a clause for each way in which the figures differ from what was written.
	Derived []string
	// Doubts are the reasons not to use the files.
	Doubts []error
}

// Note adds a routine fact.
func (j *Journal) Note(format string, args ...any) {
	j.Notes = append(j.Notes, fmt.Sprintf(format, args...))
}

// NoteOf adds a fact about some names, unless there are none. The format takes their list.
func (j *Journal) NoteOf(names []string, format string) {
	if len(names) > 0 {
		j.Note(format, cell.List(names))
	}
}

// Warn adds a warning.
func (j *Journal) Warn(format string, args ...any) {
	j.Warnings = append(j.Warnings, fmt.Sprintf(format, args...))
}

// WarnOf gives one warning for all the entries that a function describes, at the place of the first one's key.
// The format takes their list.
func (j *Journal) WarnOf(entries []*Entry, key, format string, describe func(*Entry) string) {
	const shown = 3
	var found []string
	var first *Entry
	for _, e := range entries {
		if text := describe(e); text != "" {
			found, first = append(found, fmt.Sprintf("%.50q (%s)", e.Name, text)), cmp.Or(first, e)
		}
	}
	if len(found) > shown {
		found = append(found[:shown], "and "+cell.Count(len(found)-shown, "other"))
	}
	if found != nil {
		j.Warn("%s: %s", first.Place(key), strings.Replace(format, "%s", strings.Join(found, ", "), 1))
	}
}

// When returns some text if a condition holds, and is otherwise empty. Each figure takes the place of a # in it.
func When(condition bool, format string, figures ...float64) string {
	if !condition {
		return ""
	}
	for _, figure := range figures {
		format = strings.Replace(format, "#", strconv.FormatFloat(figure, 'g', 6, 64), 1)
	}
	return format
}

// Doubt adds a reason not to use the files.
func (j *Journal) Doubt(format string, args ...any) {
	j.Doubts = append(j.Doubts, fmt.Errorf(format, args...))
}

// Derive adds clauses, each only once.
func (j *Journal) Derive(clauses ...string) {
	for _, clause := range clauses {
		if !slices.Contains(j.Derived, clause) {
			j.Derived = append(j.Derived, clause)
		}
	}
}

// Add adds all that another journal has.
func (j *Journal) Add(other Journal) {
	j.Warnings, j.Notes, j.Doubts = append(j.Warnings, other.Warnings...), append(j.Notes, other.Notes...), append(j.Doubts, other.Doubts...)
	j.Derive(other.Derived...)
}
