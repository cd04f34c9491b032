package tally

import (
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"fmt"
	"math"
	"math/big"
	"slices"

	"github.com/montevar/montevar/internal/engine"
	"github.com/montevar/montevar/internal/engine/codec"
	"github.com/montevar/montevar/internal/num/slab"
)

// Encode gives the tally as bytes. Equal tallies have equal encodings.
func (t *Tally) Encode() []byte {
	buckets := 0
	for _, h := range slices.Concat(t.books, t.interims) {
		buckets += len(h.Buckets)
	}
	data := slices.Grow(t.header(), buckets) // A bucket takes about a byte.
	for _, h := range t.books {
		data = h.appendPacked(data)
	}
	if t.weights != nil {
		return t.weights.append(append(data, weightsMark))
	}
	if len(t.interims)+len(t.batches) > 0 {
		data = t.appendExtras(append(data, extrasMark))
	}
	if len(t.bands) == 0 {
		return data
	}
	data = binary.AppendUvarint(binary.AppendUvarint(data, uint64(len(t.bands))), uint64(t.parts()))
	for _, s := range t.bands {
		data = binary.AppendUvarint(data, uint64(s.Paths))
		for i := range s.Parts {
			data = appendSum(data, &s.Parts[i])
		}
	}
	return data
}

// After the books come optional sections. That of the bands begins with their number, which is never one of these marks.
const (
	extrasMark  = 0            // before a tally's interims and batches
	weightsMark = MaxBands + 1 // before its weights, which go with nothing but the books
)

func (t *Tally) appendExtras(data []byte) []byte {
	data = binary.AppendUvarint(data, uint64(len(t.interims)))
	for _, h := range t.interims {
		data = h.appendPacked(data)
	}
	data = binary.AppendUvarint(data, uint64(len(t.batches)))
	for _, b := range t.batches {
		data = binary.AppendUvarint(data, uint64(b.paths))
		if b.paths > 0 {
			data = b.appendPacked(data)
		}
	}
	return data
}

// extras is the inverse of appendExtras. It reuses the memory of old.
func (r reader) extras(t, old *Tally) {
	for i := range int(r.Number(engine.MaxHorizons + 2 + engine.MaxBookHorizons)) {
		t.interims = append(t.interims, r.histogram(t.paths, elementOr(old.interims, i).Buckets))
	}
	left := t.paths
	for i := range int(r.Number(batchCount)) {
		b := batch{paths: r.Number(left)}
		left -= b.paths
		if b.paths > 0 {
			b.Histogram = r.histogram(b.paths, elementOr(old.batches, i).Buckets)
			r.Require(b.Grid == 0, "a batch has a grid")
		}
		t.batches = append(t.batches, b)
	}
	r.Require(t.batches == nil && t.interims != nil || len(t.batches) == batchCount && left == 0, "its batches do not hold its paths")
}

// elementOr is list[i], or zero past the end.
func elementOr[T any](list []T, i int) (element T) {
	if i < len(list) {
		return list[i]
	}
	return element
}

func (t *Tally) header() []byte {
	data := binary.AppendUvarint(codec.Heading("tally"), uint64(t.paths))
	data = binary.AppendUvarint(data, uint64(t.clipped))
	return binary.AppendUvarint(data, uint64(len(t.books)))
}

// Digest is a hash of the books' losses and weights at the horizon, and of their unit.
// It lists every bucket, so that it does not depend on how tallies are packed.
func (t *Tally) Digest(unit float64) string {
	data, hash := t.header(), sha256.New()
	for _, h := range t.books {
		hash.Write(data)
		data = codec.AppendFloats(data[:0], h.floats())
		data = binary.AppendUvarint(slices.Grow(data, 3*len(h.Buckets)), uint64(len(h.Buckets)))
		previous := -InfiniteKey
		for _, b := range h.Buckets {
			data = binary.AppendUvarint(binary.AppendUvarint(data, uint64(b.Key()-previous)), uint64(b.Count()))
			previous = b.Key()
		}
	}
	if t.weights != nil {
		data = t.weights.append(data)
	}
	hash.Write(binary.LittleEndian.AppendUint64(data, math.Float64bits(unit)))
	return hex.EncodeToString(hash.Sum(nil)[:16])
}

// A reader decodes the parts of a tally.
type reader struct {
	*codec.Reader
	memory *slab.Arena[Bucket]
}

// Decode is the inverse of Encode, and checks that the parts of the tally agree.
// It reuses t's memory, and on an error leaves t empty.
func (t *Tally) Decode(data []byte) error {
	old := *t
	*t = Tally{}
	r := reader{codec.NewReader(data, "tally"), new(slab.Arena[Bucket])}
	stored := Tally{paths: r.Number(engine.MaxPaths)}
	stored.clipped = r.Number(stored.paths)
	for i := range int(r.Number(engine.MaxBooks + 1)) {
		stored.books = append(stored.books, r.histogram(stored.paths, elementOr(old.books, i).Buckets))
	}
	r.Require(stored.books == nil || stored.books[0].Grid == 0, "the whole portfolio has a grid")
	r.Require((stored.paths == 0) == (stored.books == nil), "its paths have no losses")
	if stored.paths > 0 && r.Skip(weightsMark) {
		r.Require(!slices.ContainsFunc(stored.books, func(h Histogram) bool { return h.Grid != 0 }), "its weights have a grid")
		stored.weights = r.weights(&stored)
		r.Require(r.Left() == 0, "bytes follow its weights")
	}
	if stored.paths > 0 && r.Skip(extrasMark) {
		r.extras(&stored, &old)
	}
	if stored.paths > 0 && r.Left() > 0 {
		stored.bands = r.bands(stored.paths)
	}
	if err := r.Close(); err != nil {
		return fmt.Errorf("invalid tally: %w", err)
	}
	*t = stored
	return nil
}

// longestSum is the bytes that MaxPaths of the largest float32 need in fixed point.
const longestSum = 26

func (r reader) bands(paths int64) []BandSums {
	bands := make([]BandSums, r.Number(MaxBands))
	parts := r.Number(int64(r.Left()))
	r.Require(len(bands) > 0, "it has no bands after all")
	for i := range bands {
		s := &bands[i]
		s.Paths = r.Number(paths)
		if s.Paths == 0 || !r.Require(parts > 0 && parts <= int64(r.Left()), "a band is cut short") {
			continue
		}
		paths, s.Parts = paths-s.Paths, make([]big.Int, parts)
		for j := range s.Parts {
			head := r.Number(2*longestSum + 1)
			s.Parts[j].SetBytes(r.Bytes(int(head / 2)))
			if head%2 == 1 {
				s.Parts[j].Neg(&s.Parts[j])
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
