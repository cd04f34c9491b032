package tally

import (
	"math"
	"slices"
	"sort"

	"github.com/montevar/montevar/internal/num/slab"
)

// A Histogram counts losses in the buckets of its grid. It is never empty.
type Histogram struct {
	Least, Most float32  // the exact extremes
	Buckets     []Bucket // ascending
	Grid        Grid
}

func (h Histogram) clone() Histogram {
	h.Buckets = slices.Clone(h.Buckets)
	return h
}

// cloneAll leaves each copy room for the buckets that merging will add.
func cloneAll(all []Histogram) []Histogram {
	var memory slab.Arena[Bucket]
	all = slices.Clone(all)
	for i, h := range all {
		all[i].Buckets = append(memory.Make(len(h.Buckets) * 5 / 4)[:0], h.Buckets...)
	}
	return all
}

func sameGrid(a, b Histogram) bool { return a.Grid == b.Grid }

func (h Histogram) overflowed() bool {
	infinity := float32(math.Inf(1))
	return h.Buckets[0].Key() <= h.Grid.key(-infinity) || h.Buckets[len(h.Buckets)-1].Key() >= h.Grid.key(infinity)
}

// A Bucket counts the losses of one key. Key 0 stands for a loss of exactly zero.
// It is one word, with the key above the count, as a thousand books have millions.
type Bucket int64

func bucketOf(key int32, count int64) Bucket { return Bucket(int64(key)<<widestCount | count) }

// Key is that of the bucket's losses.
func (b Bucket) Key() int32 { return int32(b >> widestCount) }

// Count is their number.
func (b Bucket) Count() int64 { return int64(b & (1<<widestCount - 1)) }

const (
	keptBits    = 10
	droppedBits = 23 - keptBits
	// InfiniteKey is above the key of any finite loss.
	InfiniteKey = int32(0xff << keptBits)
)

// Key is that of a loss in the zero [Grid]: its sign, exponent and first ten bits of mantissa, as a signed number. Keys ascend with the losses.
func Key(loss float32) int32 {
	key := int32(math.Float32bits(loss) << 1 >> (droppedBits + 1))
	if math.Float32bits(loss)>>31 == 1 {
		return -key
	}
	return key
}

// Edges are the bounds of a key's losses.
func Edges(key int32) (low, high float64) {
	edge := func(key int32) float64 { return float64(math.Float32frombits(uint32(key) << droppedBits)) }
	switch {
	case key > 0:
		return edge(key), edge(key + 1)
	case key < 0:
		return -edge(1 - key), -edge(-key)
	}
	return 0, 0
}

// Add merges another histogram. It works in place, as a large sum already has nearly all the keys of its next part.
func (h *Histogram) Add(other Histogram) {
	h.Least, h.Most = min(h.Least, other.Least), max(h.Most, other.Most)
	fresh := make([]Bucket, 0, 64)
	own, i := h.Buckets, 0
	for _, b := range other.Buckets {
		for i < len(own) && own[i].Key() < b.Key() {
			i++
		}
		if i < len(own) && own[i].Key() == b.Key() {
			own[i] += Bucket(b.Count())
			i++
		} else {
			fresh = append(fresh, b)
		}
	}
	// The fresh buckets go in from the top down, so that each old one moves once.
	end := len(own)
	own = append(own, fresh...)
	for k, b := range slices.Backward(fresh) {
		place := sort.Search(end, func(j int) bool { return own[j].Key() > b.Key() })
		copy(own[place+k+1:], own[place:end])
		own[place+k], end = b, place
	}
	h.Buckets = own
}
