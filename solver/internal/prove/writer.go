package prove

import (
	"bytes"
	"compress/gzip"
	"errors"
	"io"
	"math"
	"math/big"
	"math/bits"
	"slices"
	"strconv"
)

// These are a little within the limits of the format, since a proof is measured only now and then.
const (
	mostText  = 4 << 30
	mostLines = 49_000_000
	mostDepth = 90_000
)

// batch is the bytes of text that are compressed at a time.
const batch = 256 << 10

// ErrTooLarge is a proof that outgrew the memory allowed, or the limits of the format.
var ErrTooLarge = errors.New("the proof is too large")

// A File is a compressed proof. It is held in memory, since a proof is worth nothing until it is complete.
type File struct {
	Leaves, Size int64
	chunks       [][]byte
}

// WriteTo implements io.WriterTo.
func (f *File) WriteTo(w io.Writer) (written int64, err error) {
	for i := 0; i < len(f.chunks) && err == nil; i++ {
		var n int
		n, err = w.Write(f.chunks[i])
		written += int64(n)
	}
	return written, err
}

// Append returns a file that has the text of f and then that of another, as a file of gzip may.
func (f *File) Append(other *File) *File {
	return &File{Leaves: f.Leaves + other.Leaves, Size: f.Size + other.Size, chunks: slices.Concat(f.chunks, other.chunks)}
}

// A writer puts words in lines, and compresses them.
type writer struct {
	file       File
	text       []byte
	compressor *gzip.Writer
	compressed bytes.Buffer
	// lines and size count the text, and memory limits the file.
	lines, size, memory int64
}

func newWriter(header string, memory int64) *writer {
	w := &writer{text: bytes.TrimSuffix([]byte(header), []byte("\n")), memory: memory}
	w.compressor, _ = gzip.NewWriterLevel(&w.compressed, gzip.BestSpeed) // The level is valid.
	return w
}

// begin ends a line and starts the next.
func (w *writer) begin(step string) {
	if len(w.text) >= batch {
		w.compress()
		w.store()
	}
	w.text = append(append(w.text, '\n'), step...)
	w.lines++
}

func (w *writer) word(word string) { w.text = append(append(w.text, ' '), word...) }

func (w *writer) whole(n int64) { w.text = strconv.AppendInt(append(w.text, ' '), n, 10) }

func (w *writer) exact(x *big.Rat) {
	if places, ends := x.FloatPrec(); ends {
		w.word(x.FloatString(places))
	} else {
		w.word(x.String())
	}
}

// binary writes a finite number in full.
func (w *writer) binary(x float64) {
	if x == 0 {
		w.whole(0)
		return
	}
	const digits = 53
	fraction, exponent := math.Frexp(x)
	mantissa := int64(math.Ldexp(fraction, digits))
	zeros := bits.TrailingZeros64(uint64(mantissa))
	w.whole(mantissa >> zeros)
	exponent += zeros - digits
	if exponent != 0 {
		w.text = strconv.AppendInt(append(w.text, 'p'), int64(exponent), 10)
	}
}

func (w *writer) compress() {
	_, _ = w.compressor.Write(w.text) // It writes to memory.
	w.size, w.text = w.size+int64(len(w.text)), w.text[:0]
}

func (w *writer) store() {
	w.file.chunks, w.file.Size = append(w.file.chunks, bytes.Clone(w.compressed.Bytes())), w.file.Size+int64(w.compressed.Len())
	w.compressed.Reset()
}

// overflows reports whether the proof, at some depth of its tree, has outgrown a limit.
func (w *writer) overflows(depth int) bool {
	return w.file.Size > w.memory || w.size+int64(len(w.text)) >= mostText || w.lines > mostLines || depth > mostDepth
}

func (w *writer) close(leaves int64) *File {
	w.text = append(w.text, '\n')
	w.compress()
	_ = w.compressor.Close()
	w.store()
	file := w.file
	file.Leaves = leaves
	return &file
}
