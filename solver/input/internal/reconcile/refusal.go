package reconcile

import (
	"fmt"
	"strings"
)

// A refusal is every doubt about the files.
type refusal struct {
	doubts []error
	// asksTotal is set if a total would guard against advice that hides a misreading, and showsTable if no flag may do.
	asksTotal, showsTable bool
}

const plainTable = `If no flag settles it, write the account as this plain table, which always works, and give the cash with --cash:
    name,held,price
    ANVIL,31,178.12`

// Refuse returns the error for an account whose columns cannot be read.
func Refuse(err error, hasTotal bool) error {
	return &refusal{doubts: []error{err}, asksTotal: !hasTotal, showsTable: hasNoFlag(err)}
}

// hasNoFlag reports whether a doubt names no flag that would have the file read in another way.
func hasNoFlag(doubt error) bool {
	return !strings.Contains(strings.NewReplacer("--exclude", "", "--total", "").Replace(doubt.Error()), " --")
}

func (r *refusal) Unwrap() []error { return r.doubts }

func (r *refusal) Error() string {
	const most = 50
	text := r.doubts[0].Error()
	if len(r.doubts) > 1 {
		text = fmt.Sprintf("there are %d doubts to settle:", len(r.doubts))
		for _, doubt := range r.doubts[:min(len(r.doubts), most)] {
			text += "\n  - " + doubt.Error()
		}
	}
	if len(r.doubts) > most {
		text += fmt.Sprintf("\n  and %d more", len(r.doubts)-most)
	}
	if r.asksTotal && !strings.Contains(text, "--total") && (strings.Contains(text, "--exclude") || strings.Contains(text, "--column")) {
		text += "\nGive --total too, with what your broker shows as the account's worth. It catches a misreading that this advice could hide."
	}
	if r.showsTable {
		text += "\n" + plainTable
	}
	return text
}
