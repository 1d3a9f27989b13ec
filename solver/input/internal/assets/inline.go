package assets

import (
	"cmp"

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
