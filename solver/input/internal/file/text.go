package file

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"strings"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
	"golang.org/x/text/transform"
)

const byteOrderMark = "\xef\xbb\xbf"

// A Text is a file whose encoding is known.
type Text struct {
	file *File
	// charset is nil for UTF-8.
	charset encoding.Encoding
}

// Charset finds an encoding by any of its usual names.
func Charset(name string) (encoding.Encoding, error) {
	label := strings.ReplaceAll(strings.ToLower(name), "latin-", "latin")
	aliases := map[string]string{
		"cp874": "windows-874", "cp932": "shift_jis", "cp936": "gbk", "cp949": "euc-kr", "cp950": "big5",
		"macroman": "macintosh", "utf16": "utf-16", "utf-8-sig": "utf-8",
	}
	if alias, ok := aliases[strings.Replace(label, "windows-", "cp", 1)]; ok {
		label = alias
	}
	charset, err := htmlindex.Get(label)
	if err != nil {
		return nil, fmt.Errorf("--encoding %q is not known; try one such as windows-1252, windows-1251, shift_jis or gbk", name)
	}
	return charset, nil
}

// Text finds the file's encoding. Unicode is recognised by itself, so that one run can mix
// it with a code page; anything else is read as the named encoding, or refused if there is none.
func (f *File) Text(ctx context.Context, name string) (Text, error) {
	if kind := foreignKind(f.Head); kind != "" {
		return Text{}, fmt.Errorf("%s is %s", f.Path, kind)
	}
	if charset := wideCharset(f.Head); charset != nil {
		return Text{f, charset}, nil
	}
	if isBinary(f.Head) {
		return Text{}, fmt.Errorf("%s is not a text file or an xlsx workbook", f.Path)
	}
	line, bad, err := f.firstNonUTF8(ctx)
	if err != nil || line == 0 {
		return Text{file: f}, err
	}
	if name != "" {
		charset, err := Charset(name)
		if charset != unicode.UTF8 {
			return Text{f, charset}, err
		}
	}
	return Text{}, fmt.Errorf("%s, line %d: the text is not UTF-8 (byte 0x%02X); "+
		"name its code page with --encoding, such as windows-1252 for Western Europe, or save it as UTF-8", f.Path, line, bad)
}

// Reader returns the text from its start as UTF-8, with no byte-order mark and with "\n" for every line end.
func (t Text) Reader(ctx context.Context) io.Reader {
	reader := t.file.Bytes(ctx)
	if t.charset != nil {
		reader = t.charset.NewDecoder().Reader(reader)
	} else if bytes.HasPrefix(t.file.Head, []byte(byteOrderMark)) {
		_, _ = io.CopyN(io.Discard, reader, int64(len(byteOrderMark))) // A failure recurs at the next read.
	}
	return &lineEnds{reader: reader}
}

// Start returns the first part of the text, and whether that is all of it.
func (t Text) Start(ctx context.Context) (start string, whole bool, err error) {
	const growth = 3 // No byte decodes to more bytes of UTF-8 than this.
	size := len(t.file.Head) + 1
	if t.charset != nil {
		size *= growth
	}
	text := make([]byte, size)
	n, err := io.ReadFull(t.Reader(ctx), text)
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		return string(text[:n]), true, nil
	}
	return string(text[:n]), false, err
}

// foreignKind describes a file that people mistake for a table, and says what to do with it.
func foreignKind(head []byte) string {
	for _, kind := range []struct{ magic, description string }{
		{"\xd0\xcf\x11\xe0", "an old .xls workbook, or one with a password; save it as a plain .xlsx or as CSV"},
		{"\x1f\x8b", "compressed with gzip; unpack it first"},
		{"PK\x03\x04", "a zip archive or a workbook, not text"},
		{"%PDF-", "a PDF document; export the table as CSV or xlsx"},
		{"PAR1\x15", "a Parquet file; export the table as CSV"},
		{"\x93NUMPY", "a NumPy array; export it as CSV with numpy.savetxt"},
		{"<!DOCTYPE", "a web page, as a failed download leaves; get the table as CSV or xlsx"},
		{"<!doctype", "a web page, as a failed download leaves; get the table as CSV or xlsx"},
		{"<html", "a web page; export the table as CSV or xlsx"},
		{"<?xml", "an XML document; export the table as CSV or xlsx"},
	} {
		if bytes.HasPrefix(head, []byte(kind.magic)) {
			return kind.description
		}
	}
	return ""
}

// wideCharset recognises UTF-16 and UTF-32 by a byte-order mark, and UTF-16 also by the
// zero bytes between its first letters.
func wideCharset(head []byte) encoding.Encoding {
	if len(head) < 4 {
		return nil
	}
	switch start := string(head[:4]); {
	case start == "\xff\xfe\x00\x00", start == "\x00\x00\xfe\xff":
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)
	case start[:2] == "\xff\xfe", start[0] != 0 && start[1] == 0 && start[2] != 0 && start[3] == 0:
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	case start[:2] == "\xfe\xff", start[0] == 0 && start[1] != 0 && start[2] == 0 && start[3] != 0:
		return unicode.UTF16(unicode.BigEndian, unicode.UseBOM)
	}
	return nil
}

// isBinary reports whether control bytes are too common for text, which has at most a stray few.
func isBinary(head []byte) bool {
	const sampleSize, strays = 1024, 32
	controls := 0
	for _, b := range head[:min(len(head), sampleSize)] {
		if b < '\t' || b > '\r' && b < '\x1b' {
			controls++
		}
	}
	return controls > strays
}

// firstNonUTF8 returns the first byte that is not UTF-8 and its line, or line 0 if there is none.
func (f *File) firstNonUTF8(ctx context.Context) (line int, bad byte, err error) {
	valid, err := io.Copy(io.Discard, transform.NewReader(f.Bytes(ctx), encoding.UTF8Validator))
	if !errors.Is(err, encoding.ErrInvalidUTF8) {
		return 0, 0, err
	}
	upTo, err := io.ReadAll(&lineEnds{reader: io.LimitReader(f.Bytes(ctx), valid+1)})
	if err != nil {
		return 0, 0, err
	}
	return 1 + bytes.Count(upTo, []byte{'\n'}), upTo[len(upTo)-1], nil
}

// lineEnds turns "\r\n" and "\r" into "\n".
type lineEnds struct {
	reader      io.Reader
	afterReturn bool
}

func (l *lineEnds) Read(p []byte) (int, error) {
	n, err := l.reader.Read(p)
	if !l.afterReturn && bytes.IndexByte(p[:n], '\r') < 0 {
		return n, err
	}
	kept := 0
	for _, b := range p[:n] {
		skip := b == '\n' && l.afterReturn
		l.afterReturn = b == '\r'
		if l.afterReturn {
			b = '\n'
		}
		if !skip {
			p[kept] = b
			kept++
		}
	}
	return kept, err
}
