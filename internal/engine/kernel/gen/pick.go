package main

import (
	"math/bits"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

// gather returns table[index].
func (k isa) gather(table Register, index VecVirtual) VecVirtual {
	v, entries := k.zero(), Mem{Base: table, Index: index, Scale: 4}
	if k.wide() {
		all := K()
		KXNORW(K0, K0, all)
		VGATHERDPS(entries, all, v)
		return v
	}
	all := k.zero()
	VPCMPEQD(all, all, all)
	VGATHERDPS(all, entries, v)
	return v
}

// An index picks from short tables by permutes, which are many
// times faster than gathers.
type index struct {
	isa
	vector VecVirtual
	signs  map[int]VecVirtual    // for AVX2's blends: the index's bit of this value, moved to the sign
	masks  map[int]OpmaskVirtual // the same for AVX-512's
}

func (k isa) index(vector VecVirtual) index {
	return index{k, vector, map[int]VecVirtual{}, map[int]OpmaskVirtual{}}
}

// A source gives the vector that begins at an entry of a table.
type source func(entry int) Op

func inMemory(table Mem) source { return func(entry int) Op { return table.Offset(4 * entry) } }

// inRegisters loads a table once. The linker aligns data to half a cache line
// only, and a 512-bit load that straddles two lines is slow.
func (k isa) inRegisters(table Mem, entries int) source {
	v := vecs(entries/k.lanes, func(i int) VecVirtual { return k.load(k.nth(table, i)) })
	return func(entry int) Op { return v[entry/k.lanes] }
}

// pick returns table[first + index], for an index below size, a power of two.
func (x index) pick(table source, first, size int) VecVirtual {
	switch half := size / 2; {
	case size <= x.lanes:
		return x.apply(VPERMPS, x.vector, table(first))
	case x.wide() && half > x.lanes:
		if x.masks[half] == nil {
			x.masks[half] = K()
			VPTESTMD(x.word(uint32(half)), x.vector, x.masks[half])
		}
		low, high := x.pick(table, first, half), x.pick(table, first+half, half)
		VBLENDMPS(high, low, x.masks[half], low)
		return low
	case x.wide():
		v := x.load(table(first))
		VPERMT2PS(table(first+half), x.vector, v)
		return v
	default:
		if x.signs[half] == nil {
			x.signs[half] = x.apply(VPSLLD, x.vector, U8(31-bits.TrailingZeros(uint(half))))
		}
		low, high := x.pick(table, first, half), x.pick(table, first+half, half)
		VBLENDVPS(x.signs[half], high, low, low)
		return low
	}
}

// A polynomial is the one that an index picks, at t. Its coefficients are
// tables of one size, highest power first.
type polynomial struct {
	index
	coefficients source
	t            VecVirtual
}

// horner evaluates polynomials side by side, so that none waits for its own last step.
func horner(ps []polynomial, size, degree int) []VecVirtual {
	sums := vecs(len(ps), func(i int) VecVirtual { return ps[i].pick(ps[i].coefficients, 0, size) })
	for power := 1; power <= degree; power++ {
		for i, p := range ps {
			VFMADD213PS(p.pick(p.coefficients, power*size, size), p.t, sums[i])
		}
	}
	return sums
}
