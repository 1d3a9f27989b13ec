package bench

import (
	"bytes"
	"context"
	"encoding/csv"
	"errors"
	"fmt"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/intfolio/intfolio/solver"
	"github.com/intfolio/intfolio/solver/input"
	"github.com/intfolio/intfolio/testdata"
)

// optimaFile gives the known optima of the problems beside it.
const optimaFile = "expected.csv"

// A Table is a group of cases.
type Table string

// The paper's result tables, and the table of a user's own problems.
const (
	Risks   Table = "risks"
	Steps   Table = "steps"
	Futures Table = "futures"
	own     Table = "own"
)

// A Case is a problem to time.
type Case struct {
	// Files are the paths that it was read from.
	Files []string

	table   Table
	name    string
	problem *solver.Problem
	// unreadable says why the problem or its optimum could not be read.
	unreadable error
	// optimum is nil until it is known, and NaN if there is no portfolio.
	optimum   *float64
	published []run
	// start is, for Futures, the printed start that Paper takes.
	start x
}

// PaperCases returns the cases of the given tables, in the paper's order.
func PaperCases(ctx context.Context, tables []Table) (cases []Case, err error) {
	folder, err := os.MkdirTemp("", "intfolio-bench-")
	if err == nil {
		defer func() { err = errors.Join(err, os.RemoveAll(folder)) }()
		err = os.CopyFS(folder, testdata.Paper)
	}
	if err != nil {
		return nil, fmt.Errorf("cannot unpack the paper's cases: %w; set TMPDIR to a writable directory with free space", err)
	}
	for _, p := range publishedRuns() {
		if !slices.Contains(tables, p.table) {
			continue
		}
		if len(cases) == 0 || cases[len(cases)-1].name != p.name {
			cases = append(cases, load(ctx, p.table, filepath.Join(folder, p.name+".json")))
		}
		c := &cases[len(cases)-1]
		if c.unreadable != nil {
			return nil, c.unreadable
		}
		run, err := p.run(c.problem)
		if err != nil {
			return nil, err
		}
		c.published = append(c.published, run)
		if c.start, err = p.feasibleStart(c.problem); err != nil {
			return nil, err
		}
	}
	return cases, nil
}

// OwnCases returns a case for each path that is a file, and for each .json file in a path
// that is a folder. A problem that cannot be read is a case that fails.
func OwnCases(ctx context.Context, paths []string) ([]Case, error) {
	var cases []Case
	for _, path := range paths {
		files, err := problemFiles(path)
		if err != nil {
			return nil, err
		}
		for _, file := range files {
			c := load(ctx, own, file)
			if slices.ContainsFunc(cases, func(earlier Case) bool { return earlier.name == c.name }) {
				c.name = file
			}
			cases = append(cases, c)
		}
	}
	return cases, ctx.Err()
}

func problemFiles(path string) ([]string, error) {
	if info, err := os.Stat(path); err != nil || !info.IsDir() {
		return []string{path}, err
	}
	entries, err := os.ReadDir(path)
	if err != nil {
		return nil, err
	}
	var files []string
	for _, entry := range entries {
		if name := entry.Name(); !entry.IsDir() && name[0] != '.' && strings.EqualFold(filepath.Ext(name), ".json") {
			files = append(files, filepath.Join(path, name))
		}
	}
	if len(files) == 0 {
		return nil, fmt.Errorf("%s has no problem files, whose names end in .json", path)
	}
	return files, nil
}

func load(ctx context.Context, table Table, path string) Case {
	optima := filepath.Join(filepath.Dir(path), optimaFile)
	c := Case{Files: []string{path, optima}, table: table, name: strings.TrimSuffix(filepath.Base(path), filepath.Ext(path))}
	loaded, err := input.Load(ctx, input.Source{Problem: path})
	if err == nil {
		c.problem, c.Files = loaded.Problem, append(c.Files, loaded.Files...)
		c.optimum, err = knownOptimum(optima, c.name)
	}
	c.unreadable = err
	return c
}

// knownOptimum looks a case up in a table of optima, which need not exist or list it.
func knownOptimum(path, name string) (*float64, error) {
	text, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	} else if err != nil {
		return nil, err
	}
	records, err := csv.NewReader(bytes.NewReader(bytes.TrimPrefix(text, []byte("\ufeff")))).ReadAll()
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	if len(records) == 0 || !slices.Contains(records[0], "case") || !slices.Contains(records[0], "reference") {
		return nil, fmt.Errorf("%s: the first row must name the columns case and reference, with commas between them", path)
	}
	names, references := slices.Index(records[0], "case"), slices.Index(records[0], "reference")
	for i, record := range records[1:] {
		if record[names] != name {
			continue
		}
		if record[references] == string(solver.Infeasible) {
			return new(math.NaN()), nil
		}
		optimum, err := strconv.ParseFloat(record[references], 64)
		if err != nil {
			return nil, fmt.Errorf("%s, row %d: the reference %q is neither a number nor infeasible", path, i+2, record[references])
		}
		return &optimum, nil
	}
	return nil, nil
}
