package reconcile

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"math/big"
	"slices"
	"strconv"
	"strings"

	"github.com/intfolio/intfolio/solver"
	"github.com/intfolio/intfolio/solver/input/internal/agree"
	"github.com/intfolio/intfolio/solver/input/internal/assets"
	"github.com/intfolio/intfolio/solver/input/internal/cell"
	"github.com/intfolio/intfolio/solver/input/internal/columns"
	"github.com/intfolio/intfolio/solver/input/internal/heading"
	"github.com/intfolio/intfolio/solver/input/internal/history"
	"github.com/intfolio/intfolio/solver/input/internal/rows"
	"github.com/intfolio/intfolio/solver/input/internal/table"
)

const (
	// Rounding explains a sum of weights that is over 1 by leastRounding, however many digits they have,
	// and none that is over by more than mostRounding.
	leastRounding, mostRounding = 1e-6, 0.02
	// leastPercentages is the least sum of plain numbers that are taken for percentages.
	leastPercentages = 50
	// muchCash is the most that the targets may leave in cash without a word about it.
	muchCash = 0.05
	// scaledDigits is the precision of a target that was scaled.
	scaledDigits = 12
)

// checkTargets reads plain numbers that are clearly percentages as such, refuses or warns of weights that add up
// to more than the whole, and points out those that add up to much less.
func (r *reconciler) checkTargets() {
	all, isForUs := only(slices.Concat(r.Entries, r.CashTargets), (*assets.Entry).HasTarget), r.flags.IsAllocation || r.files.Targets != nil
	isFaulty := slices.ContainsFunc(cmp.Or(r.files.Targets, &r.List).Entries, func(e *assets.Entry) bool { return e.IsFaulty && !e.IsExcluded })
	switch {
	case !r.flags.NeedsTargets && r.files.Targets == nil || isFaulty:
		return
	case !slices.ContainsFunc(r.Entries, (*assets.Entry).HasTarget):
		if r.flags.IsAllocation {
			r.Doubt(`no asset has a target weight: add a column "target_weight", name one with --column target_weight=HEADING, or give --targets`)
		}
		return
	}
	place := cmp.Or(r.files.TargetsPath, all[0].Place(assets.TargetKey))
	if net, _ := sumTargets(all); isForUs && leastPercentages <= net && net <= agree.Hundred*(1+mostRounding) &&
		!slices.ContainsFunc(all, func(e *assets.Entry) bool { return slices.Contains(e.Percentages, assets.TargetKey) }) {
		r.Note("%s: the target weights add up to %.6g, so they are read as percentages.", place, net)
		r.rescaleTargets(cell.Hundredth)
	}
	r.NoteOf(assets.Names(r.CashTargets), "The target of %s is taken as that of the cash, which is whatever the assets' targets leave.")
	counted := only(all, func(e *assets.Entry) bool { return e.Target.Sign() >= 0 || e.MayShort(r.flags.Terms.MaxShort) })
	total, rounding := sumTargets(counted)
	message := fmt.Sprintf("%s: the target weights add up to %.6g%%, which is more than the whole budget", place, 100*total)
	if len(counted) < len(all) {
		message += "; the negative ones count only with --max-short"
	} else if total > 2 {
		message += "; if they are percentages, write the percent sign"
	}
	switch {
	case total <= 1+rounding:
		if isForUs {
			r.checkRest(place, 1-total)
		}
	case r.files.Targets != nil && r.files.Targets.IsFund && total <= 1+mostRounding:
		r.Note("%s: a fund's weights leave out its debts, and these add up to %.6g%%, so they are scaled down to 100%%.", place, 100*total)
		r.Derive("the targets were scaled down to 100%")
		r.divideTargets(solver.MustDecimal(strconv.FormatFloat(total, 'f', scaledDigits, 64)))
	case isForUs:
		r.Doubt("%s", message)
	default:
		r.Warn("%s.", message)
	}
}

// checkRest points out a large share that the targets leave in cash unasked. If one of them is blank, it may be that one's.
func (r *reconciler) checkRest(place string, rest float64) {
	blank := only(cmp.Or(r.files.Targets, &assets.List{}).Entries, func(e *assets.Entry) bool { return !e.HasTarget() && !e.MayBeCash && !e.IsExcluded })
	switch {
	case rest >= 1-mostRounding && rest < 1:
		r.Doubt("%s: the target weights add up to only %.4g%%, so they may be fractions under a heading that says percent; "+
			"take the percent sign out of the heading or, to hold so much cash, add a target for Cash", place, 100*(1-rest))
	case rest <= muchCash+leastRounding:
		r.NoteOf(assets.Names(blank), "The targets give no weight for %s, which counts as 0.")
	case blank != nil:
		r.Doubt("%s: %.50q has no weight, and the others leave %.4g%% in cash; write its weight, which may be 0, or leave it out with %s",
			blank[0].Place(assets.TargetKey), blank[0].Name, 100*rest, exclusion(blank[0].Name))
	default:
		r.Warn("%s: the target weights add up to %.4g%%, which leaves %.4g%% in cash; if that is meant, add a target for Cash.", place, 100*(1-rest), 100*rest)
	}
}

// sumTargets adds up some targets, and returns how much rounding them may have added.
func sumTargets(entries []*assets.Entry) (total, rounding float64) {
	decimals, terms := 2, 0.0
	for _, e := range entries {
		if written, _ := e.Target.Rat().FloatPrec(); e.Target.Sign() != 0 {
			total, terms, decimals = total+e.Weight(), terms+1, max(decimals, written)
		}
	}
	return total, leastRounding + min((terms-1)*math.Pow10(-decimals)/2, mostRounding)
}

// divideTargets makes every target one of a share of the account.
func (r *reconciler) divideTargets(share solver.Decimal) {
	r.rescaleTargets(func(target solver.Decimal) (solver.Decimal, error) { return cell.Quotient(target, share, scaledDigits) })
}

func (r *reconciler) rescaleTargets(scale func(solver.Decimal) (solver.Decimal, error)) {
	for _, e := range only(slices.Concat(r.Entries, r.CashTargets), (*assets.Entry).HasTarget) {
		scaled, err := scale(*e.Target)
		if err != nil {
			r.Doubt("%s: the target of %.50q: %w", e.Place(assets.TargetKey), e.Name, err)
		}
		e.Target = &scaled
	}
}

// checkClasses refuses targets that are those of classes of assets. Each then stands on a row of its own above its class,
// or on the first row of the class, where some column starts a new text or the heading says so.
func (l *lister) checkClasses() {
	var lines []table.Row
	var hasTarget []bool
	isAboveClass := true
	for i, r := range l.rows[:len(l.sheet.Rows)] {
		if r.Role == rows.Asset && !r.Entry.IsExcluded && !r.Entry.IsFaulty && (r.Entry.HasTarget() || r.Quantity.Number() > 0 || l.sheet.IsTargets) {
			lines, hasTarget = append(lines, l.sheet.Rows[i]), append(hasTarget, r.Entry.HasTarget())
			isAboveClass = isAboveClass && r.Entry.HasTarget() == (r.Quantity == nil && r.Price == nil)
		}
	}
	blank := slices.Index(hasTarget, false)
	if blank < 1 || !l.sheet.SeeksTargets || l.IsFund {
		return
	}
	startsClasses := func(column int) bool {
		above := ""
		for i, line := range lines {
			text := line.Cell(column)
			if (text != "" && text != above) != hasTarget[i] {
				return false
			}
			above = cmp.Or(text, above)
		}
		isOther := column == l.sheet.Of(columns.Currency) || column == l.sheet.Symbols || heading.Descriptions.Names(l.sheet.Cell(column))
		return l.sheet.Profile(column).IsText() && (l.sheet.Profile(column).Distinct() > 1 || heading.ClassWords.Within(l.sheet.Cell(column))) && !isOther
	}
	isOfClasses := isAboveClass && l.ListsPositions && l.sheet.Has("price") || heading.ClassWords.Within(l.sheet.Heading(assets.TargetKey))
	for column := range l.sheet.Cells {
		isOfClasses = isOfClasses || startsClasses(column)
	}
	if isOfClasses {
		l.Doubt("%s: the target is empty, and the one above it seems to be that of a whole class of assets. There are no targets by class; "+
			"write each asset's own share of the account, which may be 0", l.sheet.Table.At(lines[blank].Line, l.sheet.Of(assets.TargetKey)))
	}
}

// checkSales warns of the holdings that an allocation sells only because no target names them.
func (r *reconciler) checkSales() {
	var names []string
	for _, e := range r.Entries {
		if e.Held.Sign() != 0 && !e.HasTarget() && !*cmp.Or(e.Terms.NoSell, r.flags.Terms.NoSell, new(false)) {
			names = append(names, strconv.Quote(e.Name))
		}
	}
	if names != nil && r.flags.NeedsTargets {
		r.Warn("There is no target for %s, so the aim is to hold none. A target of 0 says that this sale is meant, and --exclude keeps a holding out of it.", strings.Join(names, ", "))
	}
}

// dropSlight takes out what nothing prices, if it cannot matter: the title of a part of an account's table, or
// a target as slight as those of the rights that a fund keeps on its list.
func (r *reconciler) dropSlight() {
	const slight = 1e-4
	dropped := r.remove(func(e *assets.Entry) bool {
		isUnknown := e.Name != "" && !e.IsExcluded && !e.IsFaulty && !r.series.Has(e.Name) && !slices.ContainsFunc(e.Names, r.series.Has)
		return r.flags.IsAllocation && e.Price == nil && e.Held.Sign() == 0 && e.Unread == nil && math.Abs(e.Weight()) < slight && isUnknown
	})
	r.NoteOf(assets.Names(dropped), "Left out, with no price, no holding and no target of 0.01%% or more: %s.")
}

// exclude takes out the excluded assets. If they had targets, the others become shares of what is left.
func (r *reconciler) exclude() {
	r.excluded = r.remove(func(e *assets.Entry) bool { return r.flags.Exclude.Has(e.Name) || e.IsExcluded })
	r.NoteOf(assets.Names(r.excluded), "By --exclude, %s is neither traded nor counted.")
	left := big.NewRat(1, 1)
	for _, e := range only(r.excluded, func(e *assets.Entry) bool { return e.Held.Sign() != 0 }) {
		worth := e.Worth()
		if series := r.seriesOf(e); e.Price == nil {
			worth = e.Held.Float64() * cmp.Or(cmp.Or(series, &history.Series{}).Close, math.NaN())
		}
		r.LeftOut = append(r.LeftOut, assets.LeftOut{Label: e.Name, Reason: byExclusion, Currency: e.Currency, Worth: worth, IsOwned: !e.MayRepeat, MayBeOwned: e.MayRepeat})
	}
	for _, e := range only(r.excluded, (*assets.Entry).HasTarget) {
		left.Sub(left, e.Target.Rat())
	}
	switch share, err := cell.Exactly(left); {
	case r.excluded != nil && len(r.Entries) == 0:
		r.Doubt("--exclude leaves no assets")
	case err != nil || share.Sign() <= 0:
		r.Doubt("--exclude leaves no targets, since all the weight is on %s", cell.List(assets.Names(r.excluded)))
	case share != cell.One:
		r.Note("That leaves %.6g%% of the targets, which are scaled up to be of the rest of the account.", 100*share.Float64())
		r.Derive("the targets were scaled up to make up for what is excluded")
		r.divideTargets(share)
	}
}

// checkExclusions refuses a name that nothing had.
func (r *reconciler) checkExclusions() {
	for _, name := range slices.Sorted(maps.Keys(r.flags.Exclude)) {
		if !r.flags.Exclude[name] {
			r.Doubt("--exclude is %.50q, but the account has no such holding; %s", name, agree.NewIndex(assets.Names(r.Entries)).Hint(name))
		}
	}
}
