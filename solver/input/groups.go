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
	known, idle := agree.NewIndex(names), map[string]bool{}
	var first *assets.Entry
	for i, asset := range d.problem.Assets {
		for _, name := range slices.Sorted(maps.Keys(d.Entries[i].Groups)) {
			at, isLimited := known.Find(name)
			if !isLimited {
				idle[name], first = true, cmp.Or(first, d.Entries[i])
				continue
			}
			members, coefficient := groups[names[at]].Assets, d.Entries[i].Groups[name]
			if other, ok := members[asset.Name]; ok && other != coefficient {
				return fmt.Errorf("%s: the coefficient of %.50q in the group %.50q is %v, but %s makes it %v",
					d.Entries[i].Place(assets.GroupPrefix+name), asset.Name, name, coefficient, d.valuePlace("groups"), other)
			}
			members[asset.Name] = coefficient
		}
	}
	factors := agree.NewIndex(nil)
	if d.problem.Exposures != nil {
		factors = agree.NewIndex(factorNames(d.problem))
	}
	for name, group := range groups {
		if factor, ok := factors.Find(name); ok && len(group.Assets) == 0 {
			for i, exposures := range d.problem.Exposures[:min(len(d.problem.Exposures), len(d.problem.Assets))] {
				if factor < len(exposures) { // Validation refuses a row that is too short.
					group.Assets[d.problem.Assets[i].Name] = exposures[factor]
				}
			}
		}
	}
	if first != nil {
		d.Warn("%s: no limit is stated for %s, so being in such a group has no effect; give one with --group NAME=MIN:MAX.",
			first.Place(assets.GroupsKey), cell.List(slices.Sorted(maps.Keys(idle))))
	}
	if len(groups) > 0 {
		d.problem.Groups = groups
	}
	return nil
}

// findMembers returns a copy of a group's coefficients, under the names that the problem has for the assets.
func (d *draft) findMembers(group string, stated map[string]solver.Decimal) (map[string]solver.Decimal, error) {
	names, aliases := make([]string, len(d.problem.Assets)), make([][]string, len(d.problem.Assets))
	for i, asset := range d.problem.Assets {
		names[i], aliases[i] = asset.Name, []string{d.Entries[i].Name}
	}
	known, members := agree.NewAliases(names, aliases), map[string]solver.Decimal{}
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
