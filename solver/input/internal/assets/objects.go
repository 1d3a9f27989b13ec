package assets

import (
	"cmp"
	"fmt"
	"regexp"
	"strings"

	"github.com/intfolio/intfolio/solver"
	"github.com/intfolio/intfolio/solver/input/internal/cell"
	"github.com/intfolio/intfolio/solver/input/internal/file"
	"github.com/intfolio/intfolio/solver/input/internal/jsonfile"
)

// ReadInline reads a JSON list of objects.
func ReadInline(r *jsonfile.Reader) *List {
	list := &List{}
	r.List("assets", func() {
		start, offsets := r.Offset(), map[string]jsonfile.Offset{}
		if len(list.Entries) == solver.AssetLimit {
			r.Fail(TooMany(r.Place(start)))
		}
		e := &Entry{Place: func(key string) string { return r.Place(cmp.Or(offsets[key], start)) }}
		list.Entries = append(list.Entries, e)
		r.Fields("each asset", Keys(), func(key string) {
			offsets[key] = r.Offset()
			e.readValue(r, key)
		})
	})
	return list
}

func (e *Entry) readValue(r *jsonfile.Reader, key string) {
	switch key {
	case "name":
		e.Name = cell.Name(r.Text(e.Describe(key)))
	case "sector":
		e.Sector = cell.Name(r.Text(e.Describe(key)))
	case GroupsKey:
		e.Groups = ReadCoefficients(r, e.Describe(key))
	default:
		value, percent := ReadValue(r, key, func() string { return e.Describe(key) })
		r.Fail(e.Set(key, value, percent))
	}
}

// ReadValue reads the value of a key: a number, or for a switch true or false, which are 1 and 0.
func ReadValue(r *jsonfile.Reader, key string, what func() string) (value solver.Decimal, percent bool) {
	if UnitOf(key) != solver.UnitSwitch {
		return r.Number(what)
	} else if r.Bool(what()) {
		value = cell.One
	}
	return value, false
}

// ReadCoefficients reads a list of names, which each count once, or an object with a number for each.
func ReadCoefficients(r *jsonfile.Reader, what string) map[string]solver.Decimal {
	coefficients := map[string]solver.Decimal{}
	add := func(at jsonfile.Offset, name string, value solver.Decimal) {
		if _, repeated := coefficients[cell.Name(name)]; repeated {
			r.FailAt(at, "%.50q appears twice in %s", name, what)
		}
		coefficients[cell.Name(name)] = value
	}
	if r.Peek() == jsonfile.Object {
		r.Object(what, func(name string, at jsonfile.Offset) {
			value, _ := r.Number(func() string { return "each coefficient in " + what })
			add(at, name, value)
		})
	} else {
		r.List(what, func() { add(r.Offset(), r.Text("each name in "+what), cell.One) })
	}
	return coefficients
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
func ReadWeights(r *jsonfile.Reader) *List {
	list := &List{}
	r.Object("the target weights", func(name string, at jsonfile.Offset) {
		e := &Entry{Name: cell.Name(name), Place: func(string) string { return r.Place(at) }}
		list.Entries = append(list.Entries, e)
		switch {
		case len(list.Entries) > RowLimit:
			r.Fail(TooMany(r.Place(at)))
		case r.Peek() == jsonfile.Null:
			r.Skip()
		default:
			e.readValue(r, TargetKey)
		}
	})
	return list
}

var (
	pythonStart = regexp.MustCompile(`^\s*(?:OrderedDict\([\[{]\(?|\{)\s*['"]`)
	// pythonItem matches "'A': 0.6", "('A', 0.6)" and "'A': np.float64(0.6)", with the comma that follows.
	pythonItem = regexp.MustCompile(`^\s*\(?(?:'([^'\\]*)'|"([^"\\]*)")\s*[:,]\s*(?:np\.float\d+\()?([^\s,(){}\[\]]+)\)*\s*,?`)
	pythonEnd  = regexp.MustCompile(`^\s*[\]}]\)?\s*$`)
)

// IsPython reports whether a file starts as Python prints a dictionary, and not as JSON.
func IsPython(f *file.File) bool {
	opening := pythonStart.FindString(f.Text)
	return strings.HasSuffix(opening, "'") || strings.Contains(opening, "OrderedDict")
}

// ReadDictionary reads weights as Python prints them, which is how PyPortfolioOpt saves a .txt file.
func ReadDictionary(f *file.File) (*List, error) {
	list, text := &List{}, f.Text
	for text = text[strings.IndexAny(text, "[{")+1:]; !pythonEnd.MatchString(text); {
		item, place := pythonItem.FindStringSubmatch(text), fmt.Sprintf("%s, item %d", f.Path, len(list.Entries)+1)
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
