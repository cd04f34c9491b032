// Package codec writes and reads the binary parts of stored plans and tallies.
// Whole numbers are unsigned varints, and float32s are little-endian.
package codec

import (
	"bytes"
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"math"

	"github.com/montevar/montevar/internal/engine"
	"github.com/montevar/montevar/internal/engine/kernel"
)

// Heading is the line that begins an encoding. It names the kind, such as "plan", and the engine's version.
func Heading(kind string) []byte { return []byte("montevar " + kind + " " + engine.Version + "\n") }

// AppendFloats writes a count, and then the values.
func AppendFloats(data []byte, floats []float32) []byte {
	data = binary.AppendUvarint(data, uint64(len(floats)))
	for _, f := range floats {
		data = binary.LittleEndian.AppendUint32(data, math.Float32bits(f))
	}
	return data
}

// AppendPieces writes a table as one list of floats.
func AppendPieces(data []byte, pieces []kernel.Piece) []byte {
	var floats []float32
	for _, piece := range pieces {
		floats = append(append(floats, piece.From, piece.Origin), piece.Coefficients[:]...)
	}
	return AppendFloats(data, floats)
}

// AppendList writes a count, and then the items.
func AppendList[T kernel.Term | kernel.Option](data []byte, items []T) []byte {
	data, _ = binary.Append(binary.AppendUvarint(data, uint64(len(items))), binary.LittleEndian, items) // both types have a fixed size
	return data
}

// List is the inverse of [AppendList].
func List[T kernel.Term | kernel.Option](r *Reader) []T {
	size := binary.Size(*new(T))
	data := r.counted(size)
	items := make([]T, len(data)/size)
	_, _ = binary.Decode(data, binary.LittleEndian, items) // It has just the bytes that they need.
	return items
}

// A Reader takes an encoding apart. After its first error it returns zeros, and Close reports that error.
type Reader struct {
	data []byte
	err  error
}

// NewReader reads what follows the [Heading] of that kind.
func NewReader(data []byte, kind string) *Reader {
	rest, ok := bytes.CutPrefix(data, Heading(kind))
	if !ok {
		found, _, _ := bytes.Cut(data, []byte("\n"))
		return &Reader{err: fmt.Errorf("it begins %.24q, and this is engine %s", found, engine.Version)}
	}
	return &Reader{data: rest}
}

// Left counts the bytes that are still to be read.
func (r *Reader) Left() int { return len(r.data) }

// Require makes problem the error unless ok holds, and tells whether reading may go on.
func (r *Reader) Require(ok bool, problem string) bool {
	if !ok && r.err == nil {
		r.data, r.err = nil, errors.New(problem)
	}
	return r.err == nil
}

// Skip reads the next byte only if it is mark, and tells whether it was.
func (r *Reader) Skip(mark byte) bool {
	if len(r.data) == 0 || r.data[0] != mark {
		return false
	}
	r.data = r.data[1:]
	return true
}

// Number reads a number of at most limit.
func (r *Reader) Number(limit int64) int64 {
	n, size := binary.Uvarint(r.data)
	if !r.Require(size > 0 && n <= uint64(limit), "a number is cut short or out of range") {
		return 0
	}
	r.data = r.data[size:]
	return int64(n)
}

// Uint64 reads any number.
func (r *Reader) Uint64() uint64 {
	n, size := binary.Uvarint(r.data)
	if r.Require(size > 0, "a number is cut short") {
		r.data = r.data[size:]
	}
	return n
}

// Bytes reads n bytes, without copying them.
func (r *Reader) Bytes(n int) []byte {
	if !r.Require(n <= len(r.data), "it is cut short") {
		return nil
	}
	items := r.data[:n]
	r.data = r.data[n:]
	return items
}

// counted reads a count, and that many items of the given size.
func (r *Reader) counted(size int) []byte {
	return r.Bytes(size * int(r.Number(int64(len(r.data)))))
}

// JSON reads a length, and decodes that many bytes into value.
func (r *Reader) JSON(value any) {
	if text := r.counted(1); r.err == nil {
		r.err = json.Unmarshal(text, value)
	}
}

// Floats is the inverse of [AppendFloats].
func (r *Reader) Floats() []float32 {
	items := r.counted(4)
	floats := make([]float32, len(items)/4)
	for i := range floats {
		floats[i] = math.Float32frombits(binary.LittleEndian.Uint32(items[4*i:]))
	}
	return floats
}

// Pieces is the inverse of [AppendPieces].
func (r *Reader) Pieces() (pieces []kernel.Piece) {
	const size = 2 + kernel.Degree + 1
	for f := r.Floats(); len(f) >= size; f = f[size:] {
		pieces = append(pieces, kernel.Piece{From: f[0], Origin: f[1], Coefficients: [kernel.Degree + 1]float32(f[2:])})
	}
	return pieces
}

// Close returns the first error. Bytes that were left unread are one.
func (r *Reader) Close() error {
	r.Require(len(r.data) == 0, "bytes follow its end")
	return r.err
}
