package report

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/intfolio/intfolio/solver"
)

// conflictSections explains an infeasible problem.
func conflictSections(problem *solver.Problem, conflict *solver.Conflict) []section {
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
	if slices.Contains(conflict.Rules, "no_target") {
		cause.Notes = append(cause.Notes, "The rule no_target is the default that an asset with no target is sold in full and never bought; give it a target to lift that.")
	}
	if problem != nil && problem.MaxCash != nil {
		cause.Notes = append(cause.Notes, "Within these rules, sales cannot raise the withdrawal and pay their costs.")
	}
	if index := aimOf(problem).index; index != "" && (slices.Contains(conflict.Rules, "no_buy") || slices.Contains(conflict.Rules, "max_weight")) {
		cause.Notes = append(cause.Notes, "Those rules include that the index "+index+" cannot itself be bought.")
	}
	remedies := section{Heading: "What would work"}
	if len(conflict.Remedies) > 1 {
		remedies.Heading += " (any one of these)"
	}
	for _, remedy := range conflict.Remedies {
		remedies.Items = append(remedies.Items, describeRemedy(problem, remedy))
	}
	return []section{cause, remedies}
}

func describeRemedy(problem *solver.Problem, remedy solver.Remedy) string {
	text, rule := fmt.Sprintf("--%s %v", strings.ReplaceAll(remedy.Rule, "_", "-"), remedy.Value), ruleOf(remedy.Rule)
	switch {
	case rule.Unit == solver.UnitRisk && problem.Measure == solver.MeasureTracking:
		// In place of that flag, --risk would also change the measure.
		text = "--tracking-error " + roundedUp(100*math.Sqrt(remedy.Value.Float64()), 5) + "%"
	case rule.Unit == solver.UnitRisk:
		text += " (" + aimOf(problem).aDeviation(remedy.Value.Float64()) + ")"
	case rule.Unit == solver.UnitShare:
		text += " (" + percent(remedy.Value.Float64()) + " of the budget)"
	}
	// A rule that is not stated can only be an implied least.
	switch stated := rule.Get(problem, -1); {
	case !remedy.Nearest:
		return text + "; a nearer value may work too"
	case stated != nil && remedy.Value.Rat().Cmp(stated.Rat()) > 0:
		return text + ", the least that can be reached"
	}
	return text + ", the most that can be reached"
}

// ruleOf returns the rule with a key, or else one with no Unit.
func ruleOf(key string) solver.Rule {
	rules := append(solver.Rules(), solver.Rule{Key: key})
	return rules[slices.IndexFunc(rules, func(rule solver.Rule) bool { return rule.Key == key })]
}
