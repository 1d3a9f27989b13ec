package lp

import (
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"
)

// slack is the error allowed in evaluating a written program in floating point.
const slack = 1e-9

// read parses what Write prints, so that the tests judge the text itself.
func read(t *testing.T, text string) *Program {
	t.Helper()
	p := &Program{}
	sections := map[string][]string{}
	section := ""
	for line := range strings.Lines(text) {
		switch line[0] {
		case '\\':
		case ' ':
			sections[section] = append(sections[section], strings.Fields(line)...)
		default:
			section = strings.TrimSpace(line)
		}
	}
	if section != "End" {
		t.Fatalf("the file ends in the section %q", section)
	}
	p.minimise = sections["Minimize"] != nil
	objective, _ := readRow(t, append(sections["Minimize"], sections["Maximize"]...))
	p.objective = objective.terms
	for words := sections["Subject To"]; len(words) > 0; {
		var r row
		r, words = readRow(t, words)
		p.rows = append(p.rows, r)
	}
	for bound := range slices.Chunk(sections["Bounds"], 5) {
		kind := continuous
		if slices.Contains(sections["Generals"], bound[2]) {
			kind = integer
		}
		p.declare(bound[2], kind, readNumber(t, bound[0]), readNumber(t, bound[4]))
	}
	for _, name := range sections["Binaries"] {
		p.declare(name, binary, 0, 1)
	}
	return p
}

func readRow(t *testing.T, words []string) (r row, rest []string) {
	t.Helper()
	r.name, words = words[0], words[1:]
	for len(words) > 0 {
		switch {
		case strings.HasSuffix(words[0], "="):
			r.sense, r.limit = words[0], readNumber(t, words[1])
			return r, words[2:]
		case words[0] == "]" || words[1] == "[":
			words = words[1:]
		case words[2] == "^2":
			r.squares, words = append(r.squares, words[1]), words[3:]
		case slices.ContainsFunc(r.terms, func(earlier term) bool { return earlier.variable == words[2] }):
			t.Fatalf("%s has %s twice", r.name, words[2])
		default:
			r.terms, words = append(r.terms, term{readNumber(t, words[0]+words[1]), words[2]}), words[3:]
		}
	}
	return r, nil
}

func readNumber(t *testing.T, word string) float64 {
	t.Helper()
	value, err := strconv.ParseFloat(word, 64)
	if err != nil || math.IsNaN(value) {
		t.Fatalf("%q is not a number", word)
	}
	return value
}

// best returns the best objective of the program with its shares fixed, and whether there is any.
// It tries every setting of the binaries.
func (p *Program) best(shares map[string]float64) (objective float64, feasible bool) {
	values := p.implied(shares)
	binaries := slices.DeleteFunc(slices.Clone(p.variables), func(v variable) bool { return v.kind != binary })
	for setting := range 1 << len(binaries) {
		for i, v := range binaries {
			values[v.name] = float64(setting >> i & 1)
		}
		value := row{terms: p.objective}.activity(values)
		if p.satisfiedBy(values) && (!feasible || value < objective == p.minimise) {
			objective, feasible = value, true
		}
	}
	return objective, feasible
}

// implied gives the variables other than shares and binaries the least values that their rows allow.
func (p *Program) implied(shares map[string]float64) map[string]float64 {
	values := maps.Clone(shares)
	for _, v := range p.variables {
		if v.lower == v.upper && v.kind == continuous {
			values[v.name] = v.lower
		}
	}
	for _, r := range p.rows {
		if r.sense != "=" && r.name != "variance_sum:" {
			continue
		}
		missing := r.limit - r.activity(values)
		unknown := slices.DeleteFunc(slices.Clone(r.terms), func(t term) bool { _, known := values[t.variable]; return known })
		for _, t := range unknown {
			values[t.variable] = missing / t.coefficient
			if strings.HasPrefix(r.name, "held") {
				values[t.variable] = max(values[t.variable], 0)
			}
		}
	}
	return values
}

func (r row) activity(values map[string]float64) (sum float64) {
	for _, t := range r.terms {
		sum += t.coefficient * values[t.variable]
	}
	for _, name := range r.squares {
		sum += values[name] * values[name]
	}
	return sum
}

func (p *Program) satisfiedBy(values map[string]float64) bool {
	for _, v := range p.variables {
		value := values[v.name]
		if value < v.lower-slack || value > v.upper+slack || v.kind == integer && value != math.Round(value) {
			return false
		}
	}
	for _, r := range p.rows {
		size := 1 + math.Abs(r.limit) + row{squares: r.squares}.activity(values)
		excess := (r.activity(values) - r.limit) / size
		if excess > slack && r.sense != ">=" || excess < -slack && r.sense != "<=" {
			return false
		}
	}
	return true
}
