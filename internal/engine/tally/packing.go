package tally

import (
	"encoding/binary"
	"math/bits"
	"slices"

	"github.com/montevar/montevar/internal/engine"
	"github.com/montevar/montevar/internal/engine/codec"
	"github.com/montevar/montevar/internal/engine/kernel"
)

// Neighbouring buckets have similar counts, so they are stored in groups of consecutive
// keys. A group that has any count is three numbers (the step from the last group, its
// least count, and a width) and then each count's excess over the least, in that many bits.
const (
	groupKeys   = 32
	groupShift  = 5
	groupBefore = -InfiniteKey>>groupShift - 1 // where the first step starts
	widestCount = 44                           // bits of MaxPaths
)

func (h *Histogram) appendPacked(data []byte) []byte {
	data = codec.AppendFloats(data, h.floats())
	data = binary.AppendUvarint(data, uint64(len(h.Buckets)))
	for rest, previous := h.Buckets, groupBefore; len(rest) > 0; {
		var counts [groupKeys]int64
		group := rest[0].Key() >> groupShift
		for ; len(rest) > 0 && rest[0].Key()>>groupShift == group; rest = rest[1:] {
			counts[rest[0].Key()&(groupKeys-1)] = rest[0].Count()
		}
		data = appendGroup(binary.AppendUvarint(data, uint64(group-previous)), &counts)
		previous = group
	}
	return data
}

// floats are the extremes, and then the grid unless it is zero.
func (h *Histogram) floats() []float32 {
	if h.Grid == 0 {
		return []float32{h.Least, h.Most}
	}
	return []float32{h.Least, h.Most, float32(h.Grid)}
}

func appendGroup(data []byte, counts *[groupKeys]int64) []byte {
	least := slices.Min(counts[:])
	width := uint(bits.Len64(uint64(slices.Max(counts[:]) - least)))
	data = append(binary.AppendUvarint(data, uint64(least)), byte(width))
	var pending uint64
	var held uint // bits in pending
	for _, count := range counts {
		pending |= uint64(count-least) << held
		for held += width; held >= 8; held -= 8 {
			data, pending = append(data, byte(pending)), pending>>8
		}
	}
	return data
}

// histogram is the inverse of appendPacked. It puts the buckets in the memory of reuse if they fit.
func (r reader) histogram(paths int64, reuse []Bucket) Histogram {
	extremes := r.Floats()
	var grid Grid
	if len(extremes) == 3 && extremes[2] != 0 && Grid(extremes[2]).Valid() {
		extremes, grid = extremes[:2], Grid(extremes[2])
	}
	size := int(r.Number(min(2*int64(InfiniteKey), groupKeys*int64(r.Left()))))
	if !r.Require(len(extremes) == 2 && kernel.Finite(extremes...) && size > 0, "a histogram is empty") {
		return Histogram{}
	}
	if cap(reuse) < size+groupKeys {
		reuse = r.memory.Make(size*9/8 + groupKeys) // The next may have a few more.
	}
	buckets, n := reuse[:size+groupKeys], 0
	for group := groupBefore; n < size; {
		step := r.Number(int64(InfiniteKey>>groupShift - group))
		group += int32(step)
		filled, sum := r.group(group<<groupShift, (*[groupKeys]Bucket)(buckets[n:]))
		if !r.Require(step > 0 && filled > 0 && sum <= paths, "some buckets are repeated, empty or too full") {
			return Histogram{}
		}
		n, paths = n+filled, paths-sum
	}
	h := Histogram{extremes[0], extremes[1], buckets[:n], grid}
	r.Require(n == size && paths == 0, "the counts do not add up to the paths")
	r.Require(h.Least <= h.Most && grid.key(h.Least) == buckets[0].Key() && grid.key(h.Most) == buckets[n-1].Key(), "the extremes miss their buckets")
	return h
}

// group writes the n buckets that have a count. It is much of a coordinator's work, so its loop does not branch.
func (r reader) group(first int32, buckets *[groupKeys]Bucket) (n int, sum int64) {
	least, width := r.Number(engine.MaxPaths), uint(r.Number(widestCount))
	var packed [groupKeys*widestCount/8 + 8]byte
	copy(packed[:], r.Bytes(int(groupKeys*width/8)))
	mask, at := uint64(1)<<width-1, uint(0)
	for key := first; key < first+groupKeys; key++ {
		count := least + int64(binary.LittleEndian.Uint64(packed[at/8:])>>(at%8)&mask)
		buckets[n&(groupKeys-1)] = bucketOf(key, count)
		n, sum, at = n+int(uint64(-count)>>63), sum+count, at+width
	}
	return n, sum
}
