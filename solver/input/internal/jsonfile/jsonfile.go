// Package jsonfile reads a JSON file one value at a time, with exact numbers and with errors that
// give a line and a column.
package jsonfile

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/go-json-experiment/json/jsontext"

	"github.com/intfolio/intfolio/solver"
	"github.com/intfolio/intfolio/solver/input/internal/cell"
	"github.com/intfolio/intfolio/solver/input/internal/file"
)

// A Kind is the kind of a JSON value.
type Kind = jsontext.Kind

// The kinds that callers tell apart.
const (
	Null   Kind = 'n'
	String Kind = '"'
	Number Kind = '0'
	Object Kind = '{'
	List   Kind = '['
)

// An Offset is a place in the text, at or before the start of a token.
type Offset int64

// A Reader walks the values of a file in order. It keeps its first error, and after that reads nothing and gives zero values.
type Reader struct {
	Path    string
	ctx     context.Context
	text    string
	decoder *jsontext.Decoder
	err     error
}

// Read has a function read the one value in a file.
func Read[Value any](ctx context.Context, f *file.File, read func(*Reader) Value) (none Value, err error) {
	r := &Reader{Path: f.Path, ctx: ctx, text: f.Text, decoder: jsontext.NewDecoder(strings.NewReader(f.Text))}
	value, at := read(r), r.Offset()
	if _, err := r.decoder.ReadToken(); !errors.Is(err, io.EOF) {
		r.FailAt(at, "there is more text after the closing brace")
	}
	if r.err != nil {
		return none, r.err
	}
	return value, nil
}

// Fail ends the reading with an error, unless that is nil or the reading has failed already.
func (r *Reader) Fail(err error) { r.err = cmp.Or(r.err, err) }

// FailAt is like Fail, for an error that starts with a place.
func (r *Reader) FailAt(at Offset, format string, args ...any) {
	if r.err == nil {
		r.err = fmt.Errorf("%s: %w", r.Place(at), fmt.Errorf(format, args...))
	}
}

// Peek returns the kind of the next value.
func (r *Reader) Peek() Kind { return r.decoder.PeekKind() }

// Offset returns the place of the next value.
func (r *Reader) Offset() Offset { return Offset(r.decoder.InputOffset()) }

var kindNames = map[Kind]string{
	Null: "null", String: "text", Number: "a number", Object: "an object in { }", List: "a list in [ ]", 't': "true", 'f': "false",
}

// token reads the next one, and fails unless it is of one of some kinds. An error calls the value what.
func (r *Reader) token(what func() string, kinds ...Kind) (token jsontext.Token, ok bool) {
	at, err := r.Offset(), r.err
	if err == nil {
		token, err = r.decoder.ReadToken()
		r.Fail(r.explain(err))
	}
	if err == nil && !slices.Contains(kinds, token.Kind()) {
		r.FailAt(at, "%s must be %s, not %s", what(), strings.Replace(kindNames[kinds[0]], "true", "true or false", 1), kindNames[token.Kind()])
	}
	return token, r.err == nil
}

func called(what string) func() string { return func() string { return what } }

// Object reads an object, which errors call what. Visit must read or skip the value of each key.
func (r *Reader) Object(what string, visit func(key string, at Offset)) {
	r.token(called(what), Object)
	for {
		at := r.Offset()
		key, ok := r.token(called(what), String, '}')
		if !ok || key.Kind() == '}' {
			return
		}
		visit(key.String(), at)
	}
}

// Fields is like Object for one with known keys, where null means that a key is not stated.
func (r *Reader) Fields(what string, keys []string, visit func(key string)) {
	r.Object(what, func(key string, at Offset) {
		switch {
		case !slices.Contains(keys, key):
			nearest, _ := cell.Nearest(key, keys)
			r.FailAt(at, "unknown key %.50q; did you mean %q? The keys here are %s", key, nearest, strings.Join(keys, ", "))
		case r.Peek() == Null:
			r.Skip()
		default:
			visit(key)
		}
	})
}

// List reads a list, which errors call what. Visit must read each value.
func (r *Reader) List(what string, visit func()) {
	r.Fail(r.ctx.Err())
	r.token(called(what), List)
	for r.err == nil && r.Peek() != ']' {
		visit()
	}
	r.token(called(what), ']')
}

// Skip passes over the next value.
func (r *Reader) Skip() { r.Fail(r.explain(r.decoder.SkipValue())) }

// Text reads a string, or a number as it was written.
func (r *Reader) Text(what string) string {
	if token, ok := r.token(called(what), String, Number); ok {
		return token.String()
	}
	return ""
}

// Bool reads true or false.
func (r *Reader) Bool(what string) bool {
	token, ok := r.token(called(what), 't', 'f')
	return ok && token.Bool()
}

// Number reads a number, or a string that spells one. A percentage comes back divided by 100.
// What is called only to describe the value in an error.
func (r *Reader) Number(what func() string) (value solver.Decimal, percent bool) {
	var err error
	at := r.Offset()
	if r.err == nil && r.Peek() == Number { // This spares a matrix a copy of each of its numbers.
		raw, unread := r.decoder.ReadValue()
		r.Fail(r.explain(unread))
		value, err = solver.ParseDecimal(string(raw))
	} else if token, ok := r.token(what, Number, String); ok {
		value, percent, err = cell.Typed(token.String())
	}
	if err != nil {
		r.FailAt(at, "%s: %w", what(), err)
	}
	return value, percent
}

// Place names the file, line and column of the first token at or after an offset.
func (r *Reader) Place(at Offset) string {
	return r.placeOf(strings.TrimLeft(r.text[max(at, 0):], " \t\n,:"))
}

// placeOf names the place at which the rest of the text starts.
func (r *Reader) placeOf(rest string) string {
	before := r.text[:len(r.text)-len(rest)]
	line := before[strings.LastIndexByte(before, '\n')+1:]
	return fmt.Sprintf("%s, line %d, column %d", r.Path, 1+strings.Count(before, "\n"), 1+utf8.RuneCountInString(line))
}

// explain rewords the decoder's error for someone who edits JSON by hand.
func (r *Reader) explain(err error) error {
	syntax, ok := errors.AsType[*jsontext.SyntacticError](err)
	switch {
	case err == nil:
		return nil
	case errors.Is(err, io.EOF):
		return fmt.Errorf("%s is empty", r.Path)
	case !ok:
		return fmt.Errorf("%s: %w", r.Path, err)
	}
	rest := r.text[syntax.ByteOffset:]
	switch place, cause := r.placeOf(rest), commonCause(rest); {
	case errors.Is(err, jsontext.ErrDuplicateName):
		return fmt.Errorf("%s: the key %.50q appears twice", place, syntax.JSONPointer.LastToken())
	case errors.Is(err, io.ErrUnexpectedEOF):
		return fmt.Errorf("%s: the file ends too soon; a closing quote, bracket or brace is missing", place)
	case cause != "":
		return fmt.Errorf("%s: %s", place, cause)
	case strings.Contains(syntax.Err.Error(), "escape"):
		return fmt.Errorf(`%s: a backslash in JSON must be doubled; a path may use "/" instead`, place)
	default:
		return fmt.Errorf("%s: this is not valid JSON: %w", place, syntax.Err)
	}
}

// commonCause recognises the usual slips by the text at which the decoder stopped.
func commonCause(rest string) string {
	const enough = 64
	compact := strings.Join(strings.Fields(rest[:min(len(rest), enough)]), "")
	for _, slip := range []struct{ starts, cause string }{
		{",} ,]", "JSON allows no comma after the last item"},
		{"// /* #", "JSON allows no comments"},
		{"NaN Infinity", "NaN and Infinity are not finite numbers"},
		{"' “ ” ‘", `JSON needs straight double quotes (")`},
		{"```", "remove the code fence (```) around the JSON"},
		{"%", `a percentage needs quotes, as in "15%"`},
	} {
		for start := range strings.FieldsSeq(slip.starts) {
			if strings.HasPrefix(compact, start) {
				return slip.cause
			}
		}
	}
	return ""
}
