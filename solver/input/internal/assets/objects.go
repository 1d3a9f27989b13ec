package assets

import (
	"cmp"
	"fmt"
	"regexp"
	"strings"

	"github.com/intfolio/intfolio/solver"
	"github.com/intfolio/intfolio/solver/input/internal/cell"
	"github.com/intfolio/intfolio/solver/input/internal/jsonfile"
)

// ReadInline reads a JSON list of objects.
func ReadInline(r *jsonfile.Reader) (*List, error) {
	list := &List{}
	return list, r.List("assets", func() error {
		start, offsets := r.Offset(), map[string]jsonfile.Offset{}
		if len(list.Entries) == solver.AssetLimit {
			return TooMany(r.Place(start))
		}
		e := &Entry{Place: func(key string) string { return r.Place(cmp.Or(offsets[key], start)) }}
		list.Entries = append(list.Entries, e)
		return r.Fields("each asset", Keys(), func(key string) error {
			offsets[key] = r.Offset()
			return e.readValue(r, key)
		})
	})
}

func (e *Entry) readValue(r *jsonfile.Reader, key string) (err error) {
	var text string
	switch key {
	case "name":
		text, err = r.Text(e.Describe(key))
		e.Name = cell.Name(text)
	case "sector":
		text, err = r.Text(e.Describe(key))
		e.Sector = cell.Name(text)
	case GroupsKey:
		e.Groups, err = ReadCoefficients(r, e.Describe(key))
	default:
		value, percent, err := ReadValue(r, key, func() string { return e.Describe(key) })
		if err != nil {
			return err
		}
		return e.Set(key, value, percent)
	}
	return err
}

// ReadValue reads the value of a key: a number, or for a switch true or false, which are 1 and 0.
func ReadValue(r *jsonfile.Reader, key string, what func() string) (value solver.Decimal, percent bool, err error) {
	if UnitOf(key) != solver.UnitSwitch {
		return r.Number(what)
	}
	on, err := r.Bool(what())
	if on {
		value = cell.One
	}
	return value, false, err
}

// ReadCoefficients reads a list of names, which each count once, or an object with a number for each.
func ReadCoefficients(r *jsonfile.Reader, what string) (map[string]solver.Decimal, error) {
	coefficients := map[string]solver.Decimal{}
	add := func(name string, at jsonfile.Offset, value solver.Decimal, err error) error {
		if _, repeated := coefficients[cell.Name(name)]; repeated && err == nil {
			return r.Errorf(at, "%.50q appears twice in %s", name, what)
		}
		coefficients[cell.Name(name)] = value
		return err
	}
	if r.Peek() == jsonfile.Object {
		return coefficients, r.Object(what, func(name string, at jsonfile.Offset) error {
			value, _, err := r.Number(func() string { return "each coefficient in " + what })
			return add(name, at, value, err)
		})
	}
	return coefficients, r.List(what, func() error {
		at := r.Offset()
		name, err := r.Text("each name in " + what)
		return add(name, at, cell.One, err)
	})
}

// AddWeight adds an entry that has only a name and a target, which a function reads from some text unless that is empty.
func (l *List) AddWeight(name, text string, place func(key string) string, parse func(string) (solver.Decimal, bool, error)) error {
	e := &Entry{Name: name, Place: place}
	l.Entries = append(l.Entries, e)
	switch weight, percent, err := parse(text); {
	case len(l.Entries) > RowLimit:
		return TooMany(place("name"))
	case text == "":
	case err != nil:
		return fmt.Errorf("%s: %s: %w", place(TargetKey), e.Describe(TargetKey), err)
	default:
		return e.Set(TargetKey, weight, percent)
	}
	return nil
}

// ReadWeights reads a JSON object with a weight for each name.
func ReadWeights(r *jsonfile.Reader) (*List, error) {
	list := &List{}
	return list, r.Object("the target weights", func(name string, at jsonfile.Offset) error {
		e := &Entry{Name: cell.Name(name), Place: func(string) string { return r.Place(at) }}
		list.Entries = append(list.Entries, e)
		switch {
		case len(list.Entries) > RowLimit:
			return TooMany(r.Place(at))
		case r.Peek() == jsonfile.Null:
			return r.Skip()
		}
		return e.readValue(r, TargetKey)
	})
}

var (
	pythonStart = regexp.MustCompile(`^\s*(?:OrderedDict\([\[{]\(?|\{)\s*['"]`)
	// pythonItem matches "'A': 0.6", "('A', 0.6)" and "'A': np.float64(0.6)", with the comma that follows.
	pythonItem = regexp.MustCompile(`^\s*\(?(?:'([^'\\]*)'|"([^"\\]*)")\s*[:,]\s*(?:np\.float\d+\()?([^\s,(){}\[\]]+)\)*\s*,?`)
	pythonEnd  = regexp.MustCompile(`^\s*[\]}]\)?\s*$`)
)

// IsPython reports whether a file starts as Python prints a dictionary, and not as JSON.
func IsPython(start string) bool {
	opening := pythonStart.FindString(start)
	return strings.HasSuffix(opening, "'") || strings.Contains(opening, "OrderedDict")
}

// ReadDictionary reads weights as Python prints them, which is how PyPortfolioOpt saves a .txt file.
func ReadDictionary(text, path string) (*List, error) {
	list := &List{}
	for text = text[strings.IndexAny(text, "[{")+1:]; !pythonEnd.MatchString(text); {
		item, place := pythonItem.FindStringSubmatch(text), fmt.Sprintf("%s, item %d", path, len(list.Entries)+1)
		if item == nil {
			return nil, fmt.Errorf("%s: expected a name in quotes and its weight, or the end of the dictionary, at %.30q", place, text)
		}
		if err := list.AddWeight(cell.Name(item[1]+item[2]), item[3], func(string) string { return place }, cell.Typed); err != nil {
			return nil, err
		}
		text = text[len(item[0]):]
	}
	return list, nil
}
