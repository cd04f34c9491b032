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

// An index picks from tables of at most 32 entries by permutes, which are many
// times faster than gathers.
type index struct {
	isa
	vector VecVirtual
	signs  map[int]VecVirtual // for AVX2's blends: the index's bit of this value, moved to the sign
}

func (k isa) indexes(vectors []VecVirtual) []index {
	x := make([]index, len(vectors))
	for i, v := range vectors {
		x[i] = index{k, v, map[int]VecVirtual{}}
	}
	return x
}

// pick returns table[index] for a table of the given size, a power of two.
func (x index) pick(table Mem, size int) VecVirtual {
	switch half := size / 2; {
	case size <= x.lanes:
		return x.apply(VPERMPS, x.vector, table)
	case x.wide():
		v := x.load(table)
		VPERMT2PS(table.Offset(4*half), x.vector, v)
		return v
	default:
		if x.signs[half] == nil {
			x.signs[half] = x.apply(VPSLLD, x.vector, U8(31-bits.TrailingZeros(uint(half))))
		}
		low, high := x.pick(table, half), x.pick(table.Offset(4*half), half)
		VBLENDVPS(x.signs[half], high, low, low)
		return low
	}
}

// horner evaluates at each t the polynomial that its index picks. The
// coefficients are tables of the given size, highest power first.
func horner(coefficients Mem, size, degree int, x []index, t []VecVirtual) []VecVirtual {
	sums := vecs(len(t), func(i int) VecVirtual { return x[i].pick(coefficients, size) })
	for power := 1; power <= degree; power++ {
		for i := range sums {
			VFMADD213PS(x[i].pick(coefficients.Offset(4*size*power), size), t[i], sums[i])
		}
	}
	return sums
}
