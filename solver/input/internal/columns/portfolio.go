package columns

import (
	"fmt"

	"github.com/intfolio/intfolio/solver/input/internal/heading"
	"github.com/intfolio/intfolio/solver/input/internal/table"
)

// Portfolio finds the header of a portfolio or of a list of orders, and the column of its shares. The
// column of the action, buy or sell, is -1 in a portfolio.
func Portfolio(t *table.Table, choices map[string]*table.Choice) (h *Header, shares, action int, err error) {
	h, err = findHeader(t, Options{Choices: choices})
	switch chosen := choices["held"]; {
	case chosen != nil && !chosen.Used:
		return nil, 0, 0, fmt.Errorf("--column shares is %.50q, but %v has no such column", chosen.Text, t.Origin)
	case err != nil || !h.Has("held") || !h.Has("name") && chosen == nil:
		return nil, 0, 0, fmt.Errorf(`%v has no header with the columns "name" and "shares"; name them with --column name=HEADING and --column shares=HEADING`, t.Origin)
	case chosen != nil || h.Best(heading.Shares) < 0:
		return h, h.Of("held"), -1, nil
	}
	shares = h.Best(heading.Shares) // What is "held" beside that is what was held before.
	if h.titles[shares].compact == "shares" {
		return h, shares, -1, nil
	}
	return h, shares, h.Best(heading.Actions), nil
}
