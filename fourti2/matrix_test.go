package fourti2

import (
	"bytes"
	"errors"
	"io"
	"math"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/google/go-cmp/cmp"
)

var goodFiles = map[string]Matrix{
	"2 3\n 1 -2  3 \n-4  5  6 \n":                   {3, [][]int64{{1, -2, 3}, {-4, 5, 6}}},
	"2 2\r\n1\t2\r\n3 +4":                           {2, [][]int64{{1, 2}, {3, 4}}},
	"1 2 9223372036854775807 -9223372036854775808 ": {2, [][]int64{{math.MaxInt64, math.MinInt64}}},
	"0 4\n": {Columns: 4},
}

var badFiles = map[string]string{
	"":                           "the number of rows: unexpected EOF",
	"2":                          "the number of columns: unexpected EOF",
	"-1 2":                       "the number of rows is -1",
	"2 2\n1 2\n3":                "row 2 of 2, column 2: unexpected EOF",
	"1 2\n1 2\n3 4\n":            `"3" follows the last of 1 rows`,
	"1 2\n1 2.5\n":               `row 1 of 1, column 2: "2.5" is not an integer`,
	"1 1\n9223372036854775808\n": "does not fit in 64 bits",
	"2000000000 2000000000\n1":   "row 1 of 2000000000, column 2: unexpected EOF",
	"2000000000 0\n":             "no columns",
	"99999999999 1\n":            "the number of rows is 99999999999",
}

func wantError(t *testing.T, err error, phrases ...string) {
	t.Helper()
	for _, phrase := range phrases {
		if err == nil || !strings.Contains(err.Error(), phrase) {
			t.Errorf("got error %v, want one with %q", err, phrase)
		}
	}
}

func wantWrapped(t *testing.T, err, sentinel error) {
	t.Helper()
	if !errors.Is(err, sentinel) {
		t.Errorf("got error %v, want one that wraps %q", err, sentinel)
	}
}

func TestReadMatrix(t *testing.T) {
	for text, want := range goodFiles {
		got, err := ReadMatrix(strings.NewReader(text))
		if err != nil || !cmp.Equal(got, want) {
			t.Errorf("ReadMatrix(%q) = %v, %v; want %v", text, got, err, want)
		}
	}
	for text, phrase := range badFiles {
		_, err := ReadMatrix(strings.NewReader(text))
		wantError(t, err, phrase)
	}
}

func TestReadMatrixWrapsItsCause(t *testing.T) {
	_, err := ReadMatrix(strings.NewReader("1 1 -9223372036854775809"))
	wantWrapped(t, err, ErrOverflow)
	for _, text := range []string{"1 2 1 ", "1 2 1 2 "} {
		_, err = ReadMatrix(io.MultiReader(strings.NewReader(text), iotest.ErrReader(io.ErrClosedPipe)))
		wantWrapped(t, err, io.ErrClosedPipe)
	}
}

func TestWriteMatrixRefusesBadShapes(t *testing.T) {
	for _, matrix := range []Matrix{{2, [][]int64{{1, 2}, {3}}}, {Columns: -1}, {0, [][]int64{{}}}} {
		var file bytes.Buffer
		if err := WriteMatrix(&file, matrix); err == nil || file.Len() > 0 {
			t.Errorf("WriteMatrix(%v) wrote %q with error %v", matrix, file.String(), err)
		}
	}
}

func FuzzReadMatrix(f *testing.F) {
	for text := range goodFiles {
		f.Add(text)
	}
	for text := range badFiles {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		matrix, err := ReadMatrix(strings.NewReader(text))
		if err != nil {
			return
		}
		if words := len(strings.Fields(text)); words != 2+len(matrix.Rows)*matrix.Columns {
			t.Fatalf("%d words were read as %v", words, matrix)
		}
		var file bytes.Buffer
		if err := WriteMatrix(&file, matrix); err != nil {
			t.Fatal(err)
		}
		if again, err := ReadMatrix(&file); err != nil || !cmp.Equal(again, matrix) {
			t.Fatalf("%v was read back as %v, %v", matrix, again, err)
		}
	})
}
