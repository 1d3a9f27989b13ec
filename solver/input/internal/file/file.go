// Package file opens input files within a size limit and decodes their text.
package file

import (
	"archive/zip"
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
)

const (
	// SizeLimit holds a covariance of 5,000 assets at 40 bytes a number.
	SizeLimit = 1 << 30
	// headSize is how much of a file is kept at hand to tell its kind.
	headSize = 64 << 10
)

// A File can be read from the start any number of times, even if it came from a pipe.
type File struct {
	Path string
	// Head is the start of the file.
	Head []byte

	content io.ReaderAt
	size    int64
	disk    *os.File
}

// Open opens a file or drains a pipe.
func Open(ctx context.Context, path string) (*File, error) {
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	info, err := os.Stat(path)
	switch {
	case err != nil:
		return nil, unreadable(path, err)
	case info.IsDir():
		return nil, fmt.Errorf("%s is a folder, not a file", path)
	case info.Mode()&fs.ModeDevice != 0:
		return nil, fmt.Errorf("%s is a device, not a file", path)
	case !info.Mode().IsRegular():
		return drain(ctx, path)
	case info.Size() > SizeLimit:
		return nil, tooLarge(path)
	}
	disk, err := os.Open(path)
	if err != nil {
		return nil, unreadable(path, err)
	}
	f := &File{Path: path, Head: make([]byte, min(info.Size(), headSize)), content: disk, size: info.Size(), disk: disk}
	if _, err := io.ReadFull(disk, f.Head); err != nil {
		f.Close()
		return nil, unreadable(path, err)
	}
	return f, nil
}

// drain reads a pipe to its end. Both opening and reading may block, so they run aside.
func drain(ctx context.Context, path string) (*File, error) {
	var content []byte
	done := make(chan error, 1)
	go func() {
		pipe, err := os.Open(path)
		if err == nil {
			content, err = io.ReadAll(watched{ctx, io.LimitReader(pipe, SizeLimit+1)})
			err = errors.Join(err, pipe.Close())
		}
		done <- err
	}()
	select {
	case <-ctx.Done():
		return nil, ctx.Err()
	case err := <-done:
		if err != nil {
			return nil, unreadable(path, err)
		}
	}
	if len(content) > SizeLimit {
		return nil, tooLarge(path)
	}
	return &File{Path: path, Head: content[:min(len(content), headSize)], content: bytes.NewReader(content), size: int64(len(content))}, nil
}

// Bytes returns a reader of the whole file that fails once ctx is done.
func (f *File) Bytes(ctx context.Context) io.Reader {
	return watched{ctx, io.NewSectionReader(f.content, 0, f.size)}
}

// Close releases the file.
func (f *File) Close() {
	if f.disk != nil {
		_ = f.disk.Close() // Nothing was written, so nothing can be lost.
	}
}

// IsZip reports whether the file is a zip archive, as an xlsx workbook is.
func (f *File) IsZip() bool {
	return bytes.HasPrefix(f.Head, []byte("PK\x03\x04"))
}

// UnpackedSize returns the size that a zip archive declares for its contents.
func (f *File) UnpackedSize() (size float64, ok bool) {
	archive, err := zip.NewReader(f.content, f.size)
	if err != nil {
		return 0, false
	}
	for _, part := range archive.File {
		size += float64(part.UncompressedSize64)
	}
	return size, true
}

type watched struct {
	ctx    context.Context
	reader io.Reader
}

func (w watched) Read(p []byte) (int, error) {
	if err := w.ctx.Err(); err != nil {
		return 0, err
	}
	return w.reader.Read(p)
}

func unreadable(path string, err error) error {
	if cause, ok := errors.AsType[*fs.PathError](err); ok {
		err = cause.Err
	}
	return fmt.Errorf("cannot read %s: %w", path, err)
}

func tooLarge(path string) error {
	return fmt.Errorf("%s is larger than the limit of %d GiB", path, SizeLimit>>30)
}
