package file

import (
	"cmp"
	"fmt"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
	"golang.org/x/text/transform"
)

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

// decode returns some content as the text of a File. Unicode is recognised by itself, so that one run can mix
// it with a code page; anything else is read as the named encoding, or refused if there is none.
func decode(path, content, name string) (text string, err error) {
	charset := wideCharset(content)
	switch kind := foreignKind(content); {
	case kind != "":
		return "", fmt.Errorf("%s is %s", path, kind)
	case charset != nil:
	case isBinary(content):
		return "", fmt.Errorf("%s is not a text file or an xlsx workbook", path)
	case utf8.ValidString(content):
		return plainLineEnds(strings.TrimPrefix(content, "\ufeff")), nil
	default:
		charset, err = Charset(cmp.Or(name, "utf-8"))
	}
	if charset == unicode.UTF8 {
		return "", notUTF8(path, plainLineEnds(content))
	} else if err == nil {
		text, err = charset.NewDecoder().String(content)
	}
	return plainLineEnds(text), err
}

func plainLineEnds(text string) string {
	return strings.ReplaceAll(strings.ReplaceAll(text, "\r\n", "\n"), "\r", "\n")
}

// notUTF8 returns the error for the first byte of some text that is not UTF-8.
func notUTF8(path, text string) error {
	valid, at, _ := transform.String(encoding.UTF8Validator, text) // It fails at that byte.
	return fmt.Errorf("%s, line %d: the text is not UTF-8 (byte 0x%02X); name its code page with --encoding, "+
		"such as windows-1252 for Western Europe, or save it as UTF-8", path, 1+strings.Count(valid, "\n"), text[at])
}

// foreignKind describes a file that people mistake for a table, and says what to do with it.
func foreignKind(content string) string {
	for _, kind := range []struct{ magic, description string }{
		{"\xd0\xcf\x11\xe0", "an old .xls workbook, or one with a password; save it as a plain .xlsx or as CSV"},
		{"\x1f\x8b", "compressed with gzip; unpack it first"},
		{"%PDF-", "a PDF document; export the table as CSV or xlsx"},
		{"PAR1\x15", "a Parquet file; export the table as CSV"},
		{"\x93NUMPY", "a NumPy array; export it as CSV with numpy.savetxt"},
		{"<!DOCTYPE", "a web page, as a failed download leaves; get the table as CSV or xlsx"},
		{"<!doctype", "a web page, as a failed download leaves; get the table as CSV or xlsx"},
		{"<html", "a web page; export the table as CSV or xlsx"},
		{"<?xml", "an XML document; export the table as CSV or xlsx"},
	} {
		if strings.HasPrefix(content, kind.magic) {
			return kind.description
		}
	}
	return ""
}

// wideCharset recognises UTF-16 and UTF-32 by a byte-order mark, and UTF-16 also by the
// zero bytes between its first letters.
func wideCharset(content string) encoding.Encoding {
	if len(content) < 4 {
		return nil
	}
	switch start := content[:4]; {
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
func isBinary(content string) bool {
	const sampleSize, strays = 1024, 32
	controls := 0
	for _, b := range []byte(content[:min(len(content), sampleSize)]) {
		if b < '\t' || b > '\r' && b < '\x1b' {
			controls++
		}
	}
	return controls > strays
}
