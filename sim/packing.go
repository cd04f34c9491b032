package sim

import (
	"encoding/binary"
	"math/bits"
	"slices"
)

// Neighbouring buckets have similar counts, so they are stored in groups of consecutive
// keys. A group that has any count is three numbers (the step from the last group, its
// least count, and a width) and then each count's excess over the least, in that many bits.
const (
	groupKeys   = 32
	groupShift  = 5
	groupBefore = -infiniteKey>>groupShift - 1 // where the first step starts
	widestCount = 44                           // bits of MaxPaths
)

func (h *histogram) appendPacked(data []byte) []byte {
	data = appendFloats(slices.Grow(data, len(h.buckets)), []float32{h.least, h.most})
	data = binary.AppendUvarint(data, uint64(len(h.buckets)))
	for rest, previous := h.buckets, groupBefore; len(rest) > 0; {
		var counts [groupKeys]int64
		group := rest[0].key >> groupShift
		for ; len(rest) > 0 && rest[0].key>>groupShift == group; rest = rest[1:] {
			counts[rest[0].key&(groupKeys-1)] = rest[0].count
		}
		data = appendGroup(binary.AppendUvarint(data, uint64(group-previous)), &counts)
		previous = group
	}
	return data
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

// histogram is the inverse of appendPacked. It puts the buckets in room if they fit.
func (r *reader) histogram(paths int64, room []bucket) histogram {
	extremes := r.floats()
	size := int(r.number(min(2*int64(infiniteKey), groupKeys*int64(len(r.data)))))
	if !r.require(len(extremes) == 2 && finite(extremes...) && size > 0, "a histogram is empty") {
		return histogram{}
	}
	buckets, n := slices.Grow(room[:0], size+groupKeys)[:size+groupKeys], 0
	for group := groupBefore; n < size; {
		step := r.number(int64(infiniteKey>>groupShift - group))
		group += int32(step)
		filled, sum := r.group(group<<groupShift, (*[groupKeys]bucket)(buckets[n:]))
		if !r.require(step > 0 && filled > 0 && sum <= paths, "some buckets are repeated, empty or too full") {
			return histogram{}
		}
		n, paths = n+filled, paths-sum
	}
	h := histogram{extremes[0], extremes[1], buckets[:n]}
	r.require(n == size && paths == 0, "the counts do not add up to the paths")
	r.require(h.least <= h.most && keyOf(h.least) == buckets[0].key && keyOf(h.most) == buckets[n-1].key, "the extremes miss their buckets")
	return h
}

// group writes the n buckets that have a count. It is much of a coordinator's work, so its loop does not branch.
func (r *reader) group(first int32, buckets *[groupKeys]bucket) (n int, sum int64) {
	least, width := r.number(MaxPaths), uint(r.number(widestCount))
	var packed [groupKeys*widestCount/8 + 8]byte
	copy(packed[:], r.take(int(groupKeys*width/8)))
	mask, at := uint64(1)<<width-1, uint(0)
	for key := first; key < first+groupKeys; key++ {
		count := least + int64(binary.LittleEndian.Uint64(packed[at/8:])>>(at%8)&mask)
		buckets[n&(groupKeys-1)] = bucket{key, count}
		n, sum, at = n+int(uint64(-count)>>63), sum+count, at+width
	}
	return n, sum
}
