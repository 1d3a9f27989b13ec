// Package file reads input files within a size limit and decodes their text.
package file

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"strings"
)

// sizeLimit holds a covariance of 5,000 assets at 40 bytes a number.
const sizeLimit = 1 << 30

// A File is the whole of a file or a pipe.
type File struct {
	// Sheet is what followed the path in "book.xlsx#Sheet", or is empty.
	Path, Sheet string
	// Text is UTF-8, with no byte-order mark and with "\n" for every line end.
	Text string
	// Archive has the bytes of a zip archive, as an xlsx workbook is. Such a file has no text.
	Archive string
}

// Read reads a file or drains a pipe. The encoding, which may be empty, is that of text that is not Unicode.
func Read(ctx context.Context, path, encoding string) (*File, error) {
	f := &File{}
	f.Path, f.Sheet = cutSheet(path)
	content, err := readAll(ctx, f.Path)
	if strings.HasPrefix(content, "PK\x03\x04") {
		f.Archive = content
	} else if err == nil {
		f.Text, err = decode(f.Path, content, encoding)
	}
	return f, err
}

// cutSheet splits "book.xlsx#Sheet", unless a file has that very name.
func cutSheet(path string) (book, sheet string) {
	at := strings.LastIndexByte(path, '#')
	if at < 0 || !strings.HasSuffix(strings.ToLower(path[:at]), ".xlsx") {
		return path, ""
	}
	if _, err := os.Stat(path); err == nil {
		return path, ""
	}
	return path[:at], path[at+1:]
}

func readAll(ctx context.Context, path string) (string, error) {
	tooLarge := fmt.Errorf("%s is larger than the limit of %d GiB", path, sizeLimit>>30)
	info, err := os.Stat(path)
	switch {
	case ctx.Err() != nil:
		return "", ctx.Err()
	case err != nil:
		return "", unreadable(path, err)
	case info.IsDir():
		return "", fmt.Errorf("%s is a folder, not a file", path)
	case info.Mode()&fs.ModeDevice != 0:
		return "", fmt.Errorf("%s is a device, not a file", path)
	case info.Size() > sizeLimit:
		return "", tooLarge
	}
	var content strings.Builder
	content.Grow(int(info.Size()))
	done := make(chan error, 1)
	go func() { done <- copyFile(ctx, &content, path) }() // Both opening and reading a pipe may block.
	select {
	case <-ctx.Done():
		return "", ctx.Err()
	case err = <-done:
	}
	switch {
	case err != nil:
		return "", cmp.Or(ctx.Err(), unreadable(path, err))
	case content.Len() > sizeLimit:
		return "", tooLarge
	}
	return content.String(), nil
}

// copyFile copies up to one byte past the limit. It stops once ctx is done.
func copyFile(ctx context.Context, to io.Writer, path string) error {
	from, err := os.Open(path)
	if err != nil {
		return err
	}
	defer context.AfterFunc(ctx, func() { _ = from.Close() })() // The copy then fails.
	_, err = io.Copy(to, io.LimitReader(from, sizeLimit+1))
	return errors.Join(err, from.Close())
}

func unreadable(path string, err error) error {
	if cause, ok := errors.AsType[*fs.PathError](err); ok {
		err = cause.Err
	}
	return fmt.Errorf("cannot read %s: %w", path, err)
}
