package main

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"testing"
)

func writing(path, content string, err error) outputFile {
	return outputFile{path, func(w io.Writer) error {
		_, writeErr := io.WriteString(w, content)
		return errors.Join(writeErr, err)
	}}
}

func TestAFailedWriteChangesNoFile(t *testing.T) {
	folder := t.TempDir()
	first, second := filepath.Join(folder, "first"), filepath.Join(folder, "second")
	if err := writeFiles(writing(first, "old", nil)); err != nil {
		t.Fatal(err)
	}
	full := errors.New("the disk is full")
	if err := writeFiles(writing(first, "new", nil), writing(second, "half", full)); !errors.Is(err, full) {
		t.Errorf("got %v", err)
	}
	content, _ := os.ReadFile(first)
	if entries, _ := os.ReadDir(folder); len(entries) != 1 || string(content) != "old" {
		t.Errorf("the folder has %v, and the first file %q", entries, content)
	}
}

func TestWritingKeepsLinksAndPermissions(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("Windows has no such permissions")
	}
	folder := t.TempDir()
	private, link := filepath.Join(folder, "private"), filepath.Join(folder, "link")
	if err := errors.Join(os.WriteFile(private, nil, 0o600), os.Symlink(private, link), writeFiles(writing(link, "new", nil))); err != nil {
		t.Fatal(err)
	}
	if info, err := os.Stat(private); err != nil || info.Size() != 3 || info.Mode().Perm() != 0o600 {
		t.Errorf("the file behind the link is %v, %v", info, err)
	}
}
