package input

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"github.com/intfolio/intfolio/solver"
	"github.com/intfolio/intfolio/solver/input/internal/agree"
	"github.com/intfolio/intfolio/solver/input/internal/assets"
	"github.com/intfolio/intfolio/solver/input/internal/cell"
)

// setGroups gives each group that has limits the members that it names, and those that name it.
// One that is left with none, and has the name of a factor, has every asset at its exposure to that.
func (d *draft) setGroups() error {
	names, groups := slices.Sorted(maps.Keys(d.values.groups)), map[string]solver.Group{}
	for _, name := range names {
		group := d.values.groups[name]
		var err error
		group.Assets, err = d.findMembers(name, group.Assets)
		if err != nil {
			return err
		}
		groups[name] = group
	}
	known := agree.NewIndex(names)
	var idle []string
	var first *assets.Entry
	for i, e := range d.Entries {
		for _, name := range slices.Sorted(maps.Keys(e.Groups)) {
			at, isLimited := known.Find(name)
			if !isLimited {
				idle, first = append(idle, name), cmp.Or(first, e)
				continue
			}
			members, asset := groups[names[at]].Assets, d.problem.Assets[i].Name
			if other, ok := members[asset]; ok && other != e.Groups[name] {
				return fmt.Errorf("%s: the coefficient of %.50q in the group %.50q is %v, but %s makes it %v",
					e.Place(assets.GroupPrefix+name), asset, name, e.Groups[name], d.valuePlace("groups"), other)
			}
			members[asset] = e.Groups[name]
		}
	}
	if first != nil {
		d.Warn("%s: no limit is stated for %s, so being in such a group has no effect; give one with --group NAME=MIN:MAX.",
			first.Place(assets.GroupsKey), cell.List(slices.Compact(slices.Sorted(slices.Values(idle)))))
	}
	for name, group := range groups {
		if len(group.Assets) == 0 && d.problem.Exposures != nil {
			d.addExposures(name, group.Assets)
		}
	}
	if len(groups) > 0 {
		d.problem.Groups = groups
	}
	return nil
}

// addExposures makes each asset a member at its exposure to a factor, if there is one of that name.
func (d *draft) addExposures(name string, members map[string]solver.Decimal) {
	factor, ok := agree.NewIndex(factorNames(d.problem)).Find(name)
	for i, exposures := range d.problem.Exposures {
		if ok && i < len(d.problem.Assets) && factor < len(exposures) { // Validation refuses a matrix of the wrong shape.
			members[d.problem.Assets[i].Name] = exposures[factor]
		}
	}
}

// findMembers returns a copy of a group's coefficients, under the names that the problem has for the assets.
func (d *draft) findMembers(group string, stated map[string]solver.Decimal) (map[string]solver.Decimal, error) {
	names, members := namesOf(d.problem), map[string]solver.Decimal{}
	known := agree.NewAliases(names, func(i int) []string { return []string{d.Entries[i].Name} })
	for _, name := range slices.Sorted(maps.Keys(stated)) {
		at, ok := known.Find(cell.Name(name))
		if !ok {
			return nil, fmt.Errorf("%s: the group %.50q has %.50q, which is not in the list of assets; %s", d.valuePlace("groups"), group, name, known.Hint(name))
		}
		if _, repeated := members[names[at]]; repeated {
			return nil, fmt.Errorf("%s: the group %.50q has %.50q twice", d.valuePlace("groups"), group, names[at])
		}
		members[names[at]] = stated[name]
	}
	return members, nil
}
