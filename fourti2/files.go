package fourti2

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strconv"
	"strings"
)

// probeSize is more than a file system that has just refused a write will have left.
const probeSize = 64 << 10

// inPrivateDir calls work with the absolute path of a new directory, and removes that
// afterwards. No directory is used twice, since 4ti2 reads every project file it finds.
func inPrivateDir(work func(dir string) error) error {
	parent, err := filepath.Abs(os.TempDir())
	if err != nil {
		return tempDirError(err)
	}
	dir, err := os.MkdirTemp(parent, "fourti2-")
	if err != nil {
		return tempDirError(err)
	}
	err = work(dir)
	return errors.Join(err, os.RemoveAll(dir))
}

func tempDirError(cause error) error {
	if pathError, ok := errors.AsType[*fs.PathError](cause); ok {
		cause = pathError.Err // The path is of a directory that is gone by now.
	}
	return fmt.Errorf("cannot write 4ti2's files in the temporary directory %s: %w; set TMPDIR to a writable directory with free space",
		os.TempDir(), cause)
}

// probeSpace returns an error if dir takes no more data.
func probeSpace(dir string) error {
	return os.WriteFile(filepath.Join(dir, "probe"), make([]byte, probeSize), 0o600)
}

func writeFiles(dir string, files map[string][]byte) error {
	for name, content := range files {
		if err := os.WriteFile(filepath.Join(dir, name), content, 0o666); err != nil {
			return err
		}
	}
	return nil
}

// keepProject copies a project and its command to a new folder in keepDir, and returns
// that folder. It does nothing if keepDir is empty.
func keepProject(keepDir string, files map[string][]byte, command []string) (string, error) {
	if keepDir == "" {
		return "", nil
	}
	folder, err := newNumberedFolder(keepDir)
	if err == nil {
		err = errors.Join(writeFiles(folder, files), os.WriteFile(filepath.Join(folder, "rerun.sh"), rerunScript(command), 0o777))
	}
	if err != nil {
		return "", fmt.Errorf("cannot keep 4ti2's files: %w", err)
	}
	return folder, nil
}

// keepOutcome adds what a run in dir wrote and printed to the folder that keepProject returned.
func keepOutcome(folder, dir, output string) error {
	if folder == "" {
		return nil
	}
	files := map[string][]byte{}
	if basis, err := os.ReadFile(filepath.Join(dir, basisFile)); err == nil {
		files[basisFile] = basis
	}
	if output != "" {
		files["output.txt"] = []byte(output)
	}
	if err := writeFiles(folder, files); err != nil {
		return fmt.Errorf("cannot keep 4ti2's files: %w", err)
	}
	return nil
}

// newNumberedFolder makes the folder that follows the highest number in parent.
func newNumberedFolder(parent string) (string, error) {
	if err := os.MkdirAll(parent, 0o777); err != nil {
		return "", err
	}
	entries, err := os.ReadDir(parent)
	if err != nil {
		return "", err
	}
	var last uint64
	for _, entry := range entries {
		if number, err := strconv.ParseUint(entry.Name(), 10, 32); err == nil {
			last = max(last, number)
		}
	}
	for number := last + 1; ; number++ {
		folder := filepath.Join(parent, fmt.Sprintf("%03d", number))
		if err := os.Mkdir(folder, 0o777); !errors.Is(err, fs.ErrExist) {
			return folder, err
		}
	}
}

func rerunScript(command []string) []byte {
	program := "'" + strings.ReplaceAll(command[0], "'", `'\''`) + "'"
	return fmt.Appendf(nil, "#!/bin/sh\n# Computes %s. Without -q, 4ti2 shows its progress.\ncd \"$(dirname \"$0\")\" || exit\nexec %s %s\n",
		basisFile, program, strings.Join(command[1:], " "))
}
