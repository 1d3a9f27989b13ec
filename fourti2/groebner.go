package fourti2

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
)

// The project's name is plain because 4ti2's launcher does not quote its arguments.
const (
	projectName = "project"
	basisFile   = projectName + ".gro"
)

// A Project is the input of groebner. Every row and slice has one entry for each column.
type Project struct {
	// Matrix is A, with at least one row. Cost has the rows c to minimise, each breaking
	// the ties of those before it; 4ti2 breaks the remaining ties by degree reverse
	// lexicographic order. Cost may be nil.
	Matrix, Cost [][]int64
	// NonNegative says which variables must not be negative; the others are free.
	// Nil means all of them.
	NonNegative []bool
	// Fibre, if not nil, is a point x with no negative entry. The basis is then truncated:
	// it is smaller, but a test set only for the right-hand side b = A·x.
	Fibre []int64
}

// Groebner returns the reduced Gröbner basis of a project. Subtracting one of its vectors
// from a point improves the point. The basis may be empty.
//
// Each vector is checked to be non-zero, to lie in the kernel of the matrix and not to
// raise the cost when subtracted; with no Fibre and no free variable, the vectors must also
// span the kernel.
//
// If the context ends first, the error wraps the context's. Other errors carry 4ti2's own
// message, and may wrap ErrNotFound, ErrMemory or ErrOverflow.
func (p *Program) Groebner(ctx context.Context, project Project) ([][]int64, error) {
	if err := project.validate(); err != nil {
		return nil, fmt.Errorf("4ti2 project: %w", err)
	}
	command, err := p.command("-q", projectName)
	if err != nil {
		return nil, err
	}
	files := project.files()
	kept, err := keepProject(p.KeepDir, files, command)
	if err != nil {
		return nil, err
	}
	var basis [][]int64
	err = inPrivateDir(func(dir string) error {
		if err := writeFiles(dir, files); err != nil {
			return tempDirError(err)
		}
		output, err := p.run(ctx, dir, command)
		if err == nil {
			basis, err = p.readBasis(dir, project, output)
		}
		return errors.Join(err, keepOutcome(kept, dir, output))
	})
	if err != nil {
		return nil, err
	}
	return basis, nil
}

func (project Project) columns() int { return len(project.Matrix[0]) }

func (project Project) validate() error {
	if len(project.Matrix) == 0 || project.columns() == 0 {
		return errors.New("the matrix is empty")
	}
	columns := project.columns()
	if err := (Matrix{columns, project.Matrix}).validate(); err != nil {
		return fmt.Errorf("the matrix: %w", err)
	}
	if err := (Matrix{columns, project.Cost}).validate(); err != nil {
		return fmt.Errorf("the cost: %w", err)
	}
	if project.NonNegative != nil && len(project.NonNegative) != columns {
		return fmt.Errorf("there are %d signs for %d columns", len(project.NonNegative), columns)
	}
	if project.Fibre != nil && len(project.Fibre) != columns {
		return fmt.Errorf("the fibre has %d entries for %d columns", len(project.Fibre), columns)
	}
	for j, entry := range project.Fibre {
		if entry < 0 {
			// 4ti2 would accept it and silently drop vectors that the fibre needs.
			return fmt.Errorf("entry %d of the fibre is %d; it cannot be negative", j+1, entry)
		}
	}
	return nil
}

// files returns the content of each input file by name.
func (project Project) files() map[string][]byte {
	files := map[string][]byte{}
	add := func(extension string, rows ...[]int64) {
		files[projectName+extension] = Matrix{project.columns(), rows}.text()
	}
	add(".mat", project.Matrix...)
	if len(project.Cost) > 0 {
		add(".cost", project.Cost...)
	}
	if project.NonNegative != nil {
		signs := make([]int64, project.columns())
		for j, restricted := range project.NonNegative {
			if restricted {
				signs[j] = 1
			}
		}
		add(".sign", signs)
	}
	if project.Fibre != nil {
		add(".zsol", project.Fibre)
	}
	return files
}

// readBasis reads and checks the basis that a run, which printed output, left in dir.
func (p *Program) readBasis(dir string, project Project, output string) ([][]int64, error) {
	basis, err := readWhole(filepath.Join(dir, basisFile))
	if err != nil {
		// 4ti2 does not check its writes, so a full disk shows only as a short file.
		if full := probeSpace(dir); full != nil {
			return nil, tempDirError(full)
		}
		if errors.Is(err, fs.ErrNotExist) {
			return nil, fmt.Errorf("%s wrote no basis%s", p.Path, lastWords(output))
		}
		return nil, fmt.Errorf("4ti2's basis cannot be read: %w", err)
	}
	switch err := project.check(basis); {
	case err != nil && p.Precision == Bits64:
		return nil, fmt.Errorf("4ti2's basis is wrong: %w; most likely %w, so use arbitrary precision", err, ErrOverflow)
	case err != nil:
		return nil, fmt.Errorf("4ti2's basis is wrong: %w", err)
	}
	return basis.Rows, nil
}

// readWhole reads a file that 4ti2 wrote. These end with a new line, and without one the
// last entry may have lost digits.
func readWhole(path string) (Matrix, error) {
	text, err := os.ReadFile(path)
	if err != nil {
		return Matrix{}, err
	}
	if !bytes.HasSuffix(text, []byte("\n")) {
		return Matrix{}, errors.New("the file is cut short")
	}
	return ReadMatrix(bytes.NewReader(text))
}
