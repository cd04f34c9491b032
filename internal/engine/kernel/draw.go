package kernel

import (
	"math"
	"unsafe"
)

// An Address names the random numbers of one block of paths on one day. They
// depend on nothing else, so any path can be replayed anywhere.
type Address struct {
	Key   uint64 // the stream
	Block uint64 // the first path ÷ Lanes
	Day   uint32
	Row   int // the first
}

// Aside is a second stream of the same block and day, independent of a's.
func (a Address) Aside() Address {
	a.Day ^= 1 << 31
	return a
}

// countersPerRow: Philox gives four words for each counter.
const countersPerRow = Lanes / 4

// Normals fills rows with independent standard normal draws. They reach
// ±6.23, and are within 5e-6 of the exact quantile of their 32 random bits.
// A row's draws do not depend on how many rows follow it.
func (k *Kernel) Normals(rows []Row, a Address) {
	const cached = 32 // rows that stay in the first-level cache between the two steps
	for first := 0; first < len(rows); first += cached {
		part := rows[first:min(first+cached, len(rows))]
		k.philox(part, a.key(), a.counter(first))
		k.normal(part)
	}
}

func (a Address) key() [2]uint32 { return [2]uint32{uint32(a.Key), uint32(a.Key >> 32)} }

func (a Address) counter(row int) [4]uint32 {
	return [4]uint32{uint32((a.Row + row) * countersPerRow), a.Day, uint32(a.Block), uint32(a.Block >> 32)}
}

// words is the row's memory as integers.
func (r *Row) words() *[Lanes]uint32 { return (*[Lanes]uint32)(unsafe.Pointer(r)) }

// philox fills rows with random bits from consecutive counters.
func philox(dst []Row, key [2]uint32, counter [4]uint32) {
	for r := range dst {
		low, high := dst[r].words()[:Lanes/2], dst[r].words()[Lanes/2:]
		for i := 0; i < Lanes/2; i += 2 {
			low[i], low[i+1], high[i], high[i+1] = philox4x32(key, counter)
			counter[0]++
		}
	}
}

// philox4x32 is the counter-based generator Philox4x32-10 of Salmon, Moraes, Dror and Shaw (2011).
func philox4x32(key [2]uint32, counter [4]uint32) (a, b, c, d uint32) {
	k0, k1 := key[0], key[1]
	a, b, c, d = counter[0], counter[1], counter[2], counter[3]
	for range 10 {
		p, q := 0xd2511f53*uint64(a), 0xcd9e8d57*uint64(c)
		a, b, c, d = uint32(q>>32)^b^k0, uint32(q), uint32(p>>32)^d^k1, uint32(p)
		k0, k1 = k0+0x9e3779b9, k1+0xbb67ae85
	}
	return a, b, c, d
}

func normal(rows []Row) {
	for r := range rows {
		for lane, bits := range rows[r].words() {
			rows[r][lane] = normalOf(bits)
		}
	}
}

// normalOf turns random bits into a normal draw by inversion. The top bit is the
// sign. The rest, made odd, are a number m, and the magnitude is −Φ⁻¹(m/2³²). Each
// octave of m has a polynomial in the mantissa, so that no logarithm is needed.
func normalOf(bits uint32) float32 {
	const sign, mantissa, one = 1 << 31, 1<<23 - 1, 127 << 23
	m := math.Float32bits(float32(int32(bits&^sign | 1)))
	size := horner(normalPieces[m>>23%32][:], math.Float32frombits(m&mantissa|one)-1.5)
	return math.Float32frombits(math.Float32bits(size) ^ bits&sign)
}
