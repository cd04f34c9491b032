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

func (k isa) index(vector VecVirtual) index { return index{k, vector, map[int]VecVirtual{}} }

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

// A polynomial is the one that an index picks, at t. Its coefficients are
// tables of one size, highest power first.
type polynomial struct {
	index
	coefficients Mem
	t            VecVirtual
}

// horner evaluates polynomials side by side, so that none waits for its own last step.
func horner(ps []polynomial, size, degree int) []VecVirtual {
	sums := vecs(len(ps), func(i int) VecVirtual { return ps[i].pick(ps[i].coefficients, size) })
	for power := 1; power <= degree; power++ {
		for i, p := range ps {
			VFMADD213PS(p.pick(p.coefficients.Offset(4*size*power), size), p.t, sums[i])
		}
	}
	return sums
}
