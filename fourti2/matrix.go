package fourti2

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"math"
	"strconv"
)

// rowCapacity is the most entries reserved for a row on the word of a file's header.
const rowCapacity = 1024

// A Matrix is the content of a 4ti2 file. It may have no rows.
type Matrix struct {
	// Columns is the length of every row.
	Columns int
	Rows    [][]int64
}

// ReadMatrix reads the number of rows, the number of columns and then the entries, all
// separated by white space. It is an error if there are fewer or more entries than the
// header says; an entry past 64 bits gives ErrOverflow.
func ReadMatrix(r io.Reader) (Matrix, error) {
	words := bufio.NewScanner(r)
	words.Split(bufio.ScanWords)
	rows, err := readSize(words, "rows")
	if err != nil {
		return Matrix{}, err
	}
	columns, err := readSize(words, "columns")
	if err != nil {
		return Matrix{}, err
	}
	if rows > 0 && columns == 0 {
		return Matrix{}, fmt.Errorf("the header has %d rows but no columns", rows)
	}
	matrix := Matrix{Columns: columns}
	for i := range rows {
		row := make([]int64, 0, min(columns, rowCapacity))
		for j := range columns {
			entry, err := readInteger(words)
			if err != nil {
				return Matrix{}, fmt.Errorf("row %d of %d, column %d: %w", i+1, rows, j+1, err)
			}
			row = append(row, entry)
		}
		matrix.Rows = append(matrix.Rows, row)
	}
	if words.Scan() {
		return Matrix{}, fmt.Errorf("%.30q follows the last of %d rows", words.Text(), rows)
	}
	if err := words.Err(); err != nil {
		return Matrix{}, fmt.Errorf("after the last of %d rows: %w", rows, err)
	}
	return matrix, nil
}

func readSize(words *bufio.Scanner, what string) (int, error) {
	size, err := readInteger(words)
	if err != nil {
		return 0, fmt.Errorf("the number of %s: %w", what, err)
	}
	if size < 0 || size > math.MaxInt32 {
		return 0, fmt.Errorf("the number of %s is %d", what, size)
	}
	return int(size), nil
}

func readInteger(words *bufio.Scanner) (int64, error) {
	if !words.Scan() {
		if err := words.Err(); err != nil {
			return 0, err
		}
		return 0, io.ErrUnexpectedEOF
	}
	value, err := strconv.ParseInt(string(words.Bytes()), 10, 64)
	switch {
	case errors.Is(err, strconv.ErrRange):
		return 0, fmt.Errorf("%w: %.40q", ErrOverflow, words.Text())
	case err != nil:
		return 0, fmt.Errorf("%.30q is not an integer", words.Text())
	}
	return value, nil
}

// WriteMatrix writes m as 4ti2 reads it. It writes nothing if a row has the wrong length.
func WriteMatrix(w io.Writer, m Matrix) error {
	if err := m.validate(); err != nil {
		return err
	}
	_, err := w.Write(m.text())
	return err
}

func (m Matrix) validate() error {
	if m.Columns < 0 || m.Columns == 0 && len(m.Rows) > 0 {
		return fmt.Errorf("a matrix of %d rows cannot have %d columns", len(m.Rows), m.Columns)
	}
	for i, row := range m.Rows {
		if len(row) != m.Columns {
			return fmt.Errorf("row %d has %d entries for %d columns", i+1, len(row), m.Columns)
		}
	}
	return nil
}

func (m Matrix) text() []byte {
	text := fmt.Appendf(nil, "%d %d\n", len(m.Rows), m.Columns)
	for _, row := range m.Rows {
		for _, entry := range row {
			text = append(strconv.AppendInt(text, entry, 10), ' ')
		}
		text[len(text)-1] = '\n'
	}
	return text
}
