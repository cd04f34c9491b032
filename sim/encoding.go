package sim

import (
	"bytes"
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"math/big"
	"slices"

	"github.com/montevar/montevar/internal/kernel"
)

// Each encoding begins with a line that names it and its engine.
const (
	planHeading  = "montevar plan " + Engine + "\n"
	tallyHeading = "montevar tally " + Engine + "\n"
)

// MarshalBinary encodes the plan for another process of the same [Engine].
func (p *Plan) MarshalBinary() ([]byte, error) {
	// The program as JSON, and then its large arrays as float32s.
	text, err := json.Marshal(p.program)
	if err != nil {
		return nil, err
	}
	data := append(binary.AppendUvarint([]byte(planHeading), uint64(len(text))), text...)
	data = appendFloats(data, p.program.lower)
	data = appendPieces(data, p.program.mixing)
	data = appendFloats(data, p.program.history)
	for _, pieces := range p.program.pieces {
		data = appendPieces(data, pieces)
	}
	for _, c := range p.program.Curves {
		data = appendPieces(data, c.pieces)
	}
	for _, pieces := range p.program.aged {
		data = appendPieces(data, pieces)
	}
	return data, nil
}

// UnmarshalBinary decodes a plan, and checks every size and index in it.
func (p *Plan) UnmarshalBinary(data []byte) error {
	r := newReader(data, planHeading)
	var stored program
	if text := r.counted(1); r.err == nil {
		r.err = json.Unmarshal(text, &stored)
	}
	stored.lower, stored.mixing, stored.history = r.floats(), r.pieces(), r.floats()
	for range stored.Filters {
		stored.pieces = append(stored.pieces, r.pieces())
	}
	for i := range stored.Curves {
		stored.Curves[i].pieces = r.pieces()
	}
	for len(r.data) > 0 && r.require(len(stored.aged) < min(maxAgedCurves, MaxHorizon*len(stored.Curves)), "bytes follow its end") {
		stored.aged = append(stored.aged, r.pieces())
	}
	if err := r.close(); err != nil {
		return fmt.Errorf("invalid plan: %w", err)
	}
	plan, err := newPlan(&stored)
	if err == nil {
		*p = *plan
	}
	return err
}

// MarshalBinary encodes the tally. Equal tallies have equal encodings.
func (t *Tally) MarshalBinary() ([]byte, error) {
	data := t.header()
	for _, h := range t.books {
		data = h.appendPacked(data)
	}
	if t.masses != nil {
		return t.masses.append(append(data, massesMark)), nil
	}
	if len(t.interims)+len(t.batches) > 0 {
		data = t.appendExtras(append(data, extrasMark))
	}
	if len(t.bands) == 0 {
		return data, nil
	}
	data = binary.AppendUvarint(binary.AppendUvarint(data, uint64(len(t.bands))), uint64(t.parts()))
	for _, s := range t.bands {
		data = binary.AppendUvarint(data, uint64(s.paths))
		for i := range s.parts {
			data = appendSum(data, &s.parts[i])
		}
	}
	return data, nil
}

// No number of bands begins with one of these marks.
const (
	extrasMark = 0            // before a tally's interims and batches
	massesMark = maxBands + 1 // before its masses, which go with nothing but the books
)

func (t *Tally) appendExtras(data []byte) []byte {
	data = binary.AppendUvarint(data, uint64(len(t.interims)))
	for _, h := range t.interims {
		data = h.appendPacked(data)
	}
	data = binary.AppendUvarint(data, uint64(len(t.batches)))
	for _, b := range t.batches {
		if data = binary.AppendUvarint(data, uint64(b.paths)); b.paths > 0 {
			data = b.appendPacked(data)
		}
	}
	return data
}

// extras is the inverse of appendExtras. It reuses the memory of old.
func (r *reader) extras(t, old *Tally) {
	for i := range int(r.number(maxHorizons + 2)) {
		t.interims = append(t.interims, r.histogram(t.paths, elementOr(old.interims, i).buckets))
	}
	left := t.paths
	for i := range int(r.number(batchCount)) {
		b := batch{paths: r.number(left)}
		if left -= b.paths; b.paths > 0 {
			b.histogram = r.histogram(b.paths, elementOr(old.batches, i).buckets)
		}
		t.batches = append(t.batches, b)
	}
	r.require(t.batches == nil && t.interims != nil || len(t.batches) == batchCount && left == 0, "its batches do not hold its paths")
}

// elementOr is list[i], or zero past the end.
func elementOr[T any](list []T, i int) (element T) {
	if i < len(list) {
		return list[i]
	}
	return element
}

func (t *Tally) header() []byte {
	data := binary.AppendUvarint([]byte(tallyHeading), uint64(t.paths))
	data = binary.AppendUvarint(data, uint64(t.clipped))
	return binary.AppendUvarint(data, uint64(len(t.books)))
}

// appendLosses spells out the books' losses and weights, for the digest, which must not depend on how tallies are packed.
func (t *Tally) appendLosses(data []byte) []byte {
	data = append(data, t.header()...)
	for _, h := range t.books {
		data = appendFloats(data, []float32{h.least, h.most})
		data = binary.AppendUvarint(slices.Grow(data, 3*len(h.buckets)), uint64(len(h.buckets)))
		previous := -infiniteKey
		for _, b := range h.buckets {
			data = binary.AppendUvarint(binary.AppendUvarint(data, uint64(b.key-previous)), uint64(b.count))
			previous = b.key
		}
	}
	if t.masses != nil {
		data = t.masses.append(data)
	}
	return data
}

// UnmarshalBinary decodes a tally, and checks that its parts agree.
// It reuses t's memory, and on an error leaves t empty.
func (t *Tally) UnmarshalBinary(data []byte) error {
	old := *t
	*t = Tally{}
	r := newReader(data, tallyHeading)
	stored := Tally{paths: r.number(MaxPaths)}
	stored.clipped = r.number(stored.paths)
	for i := range int(r.number(MaxBooks + 1)) {
		stored.books = append(stored.books, r.histogram(stored.paths, elementOr(old.books, i).buckets))
	}
	r.require((stored.paths == 0) == (stored.books == nil), "its paths have no losses")
	if stored.paths > 0 && len(r.data) > 0 && r.data[0] == massesMark {
		r.take(1)
		stored.masses = r.masses(&stored)
		r.require(len(r.data) == 0, "bytes follow its weights")
	}
	if stored.paths > 0 && len(r.data) > 0 && r.data[0] == extrasMark {
		r.take(1)
		r.extras(&stored, &old)
	}
	if stored.paths > 0 && len(r.data) > 0 {
		stored.bands = r.bands(stored.paths)
	}
	if err := r.close(); err != nil {
		return fmt.Errorf("invalid tally: %w", err)
	}
	*t = stored
	return nil
}

// longestSum is the bytes that MaxPaths of the largest float32 need in fixed point.
const longestSum = 26

func (r *reader) bands(paths int64) []bandSums {
	bands := make([]bandSums, r.number(maxBands))
	parts := r.number(int64(len(r.data)))
	r.require(len(bands) > 0, "it has no bands after all")
	for i := range bands {
		s := &bands[i]
		if s.paths = r.number(paths); s.paths == 0 || !r.require(parts > 0 && parts <= int64(len(r.data)), "a band is cut short") {
			continue
		}
		paths, s.parts = paths-s.paths, make([]big.Int, parts)
		for j := range s.parts {
			head := r.number(2*longestSum + 1)
			if s.parts[j].SetBytes(r.take(int(head / 2))); head%2 == 1 {
				s.parts[j].Neg(&s.parts[j])
			}
		}
	}
	return bands
}

// appendSum writes twice the number of bytes, plus 1 for a negative sum, and then those bytes.
func appendSum(data []byte, sum *big.Int) []byte {
	size := (sum.BitLen() + 7) / 8
	data = append(data, byte(2*size-min(sum.Sign(), 0)))
	data = append(data, make([]byte, size)...)
	sum.FillBytes(data[len(data)-size:])
	return data
}

func appendFloats(data []byte, floats []float32) []byte {
	data = binary.AppendUvarint(data, uint64(len(floats)))
	for _, f := range floats {
		data = binary.LittleEndian.AppendUint32(data, math.Float32bits(f))
	}
	return data
}

func appendPieces(data []byte, pieces []kernel.Piece) []byte {
	var floats []float32
	for _, piece := range pieces {
		floats = append(append(floats, piece.From, piece.Origin), piece.Coefficients[:]...)
	}
	return appendFloats(data, floats)
}

// A reader takes an encoding apart. After its first error it returns zeros.
type reader struct {
	data []byte
	err  error
}

func newReader(data []byte, heading string) *reader {
	rest, ok := bytes.CutPrefix(data, []byte(heading))
	if !ok {
		found, _, _ := bytes.Cut(data, []byte("\n"))
		return &reader{err: fmt.Errorf("it begins %.24q, and this is engine %s", found, Engine)}
	}
	return &reader{data: rest}
}

func (r *reader) require(ok bool, problem string) bool {
	if !ok && r.err == nil {
		r.data, r.err = nil, errors.New(problem)
	}
	return r.err == nil
}

// number reads a number of at most limit.
func (r *reader) number(limit int64) int64 {
	n, size := binary.Uvarint(r.data)
	if !r.require(size > 0 && n <= uint64(limit), "a number is cut short or out of range") {
		return 0
	}
	r.data = r.data[size:]
	return int64(n)
}

// counted reads a count, and that many items of the given size.
func (r *reader) counted(size int) []byte {
	return r.take(size * int(r.number(int64(len(r.data)))))
}

func (r *reader) take(n int) []byte {
	if !r.require(n <= len(r.data), "it is cut short") {
		return nil
	}
	items := r.data[:n]
	r.data = r.data[n:]
	return items
}

func (r *reader) floats() []float32 {
	items := r.counted(4)
	floats := make([]float32, len(items)/4)
	for i := range floats {
		floats[i] = math.Float32frombits(binary.LittleEndian.Uint32(items[4*i:]))
	}
	return floats
}

func (r *reader) pieces() (pieces []kernel.Piece) {
	const size = 2 + kernel.Degree + 1
	for f := r.floats(); len(f) >= size; f = f[size:] {
		pieces = append(pieces, kernel.Piece{From: f[0], Origin: f[1], Coefficients: [kernel.Degree + 1]float32(f[2:])})
	}
	return pieces
}

func (r *reader) close() error {
	r.require(len(r.data) == 0, "bytes follow its end")
	return r.err
}
