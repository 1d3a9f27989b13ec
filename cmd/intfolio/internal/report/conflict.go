package report

import (
	"fmt"
	"strings"

	"github.com/intfolio/intfolio/solver"
)

// conflictSections explains an infeasible problem.
func conflictSections(conflict *solver.Conflict) []section {
	if conflict == nil {
		return nil
	}
	cause := section{Heading: "Conflict"}
	switch rules := conflict.Rules; len(rules) {
	case 0:
	case 1:
		cause.Notes = []string{"The rule " + rules[0] + " cannot hold within the budget."}
	default:
		cause.Notes = []string{"The rules " + list(rules) + " cannot hold together within the budget."}
	}
	remedies := section{Heading: "What would work"}
	if len(conflict.Remedies) > 1 {
		remedies.Heading += " (any one of these)"
	}
	for _, remedy := range conflict.Remedies {
		remedies.Items = append(remedies.Items, describeRemedy(remedy))
	}
	return []section{cause, remedies}
}

func describeRemedy(remedy solver.Remedy) string {
	text := fmt.Sprintf("--%s %v", strings.ReplaceAll(remedy.Rule, "_", "-"), remedy.Value)
	if remedy.Rule == "risk" {
		text += " (a volatility of " + volatility(remedy.Value.Float64()) + ")"
	}
	switch {
	case !remedy.Nearest:
		return text + "; a nearer value may work too"
	case remedy.Rule == "risk" || remedy.Rule == "max_assets":
		return text + ", the least that can be reached"
	}
	return text + ", the most that can be reached"
}
