package main

import (
	"math"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

// The layout of kernel.Term.
const (
	termRow = 4 * iota
	termWeight
	termBytes
)

// expConstants are those of kernel.expParts, which explains them.
type expConstants struct {
	log2E, rounder Op
	ln2, series    []Op
}

func (k isa) expConstants() expConstants {
	const ln2High = 0.693359375
	c := expConstants{log2E: k.float(math.Log2E), rounder: k.float(3<<22 + 127), ln2: []Op{k.float(-ln2High), k.float(ln2High - math.Ln2)}}
	for _, factorial := range []float32{5040, 720, 120, 24, 6, 2} {
		c.series = append(c.series, k.float(1/factorial))
	}
	return c
}

// expParts follows kernel.expParts, and overwrites f.
func (k isa) expParts(f VecVirtual, c expConstants) (rest, power VecVirtual) {
	rounded := k.load(c.rounder)
	VFMADD231PS(c.log2E, f, rounded)
	whole, power := k.apply(VSUBPS, rounded, c.rounder), k.apply(VPSLLD, rounded, U8(23))
	for _, part := range c.ln2 {
		VFMADD231PS(part, whole, f)
	}
	rest = k.load(c.series[0])
	for _, coefficient := range c.series[1:] {
		VFMADD213PS(coefficient, f, rest)
	}
	VFMADD213PS(f, k.apply(VMULPS, f, f), rest)
	return rest, power
}

func (k isa) grow() {
	k.routine("grow", "dst, sums []int, exponents []int, clipped *int", func() {
		low, high, one, c := k.float(-64), k.float(64), k.float(1), k.expConstants()
		k.columns(func(shift func(Register) Register) {
			dst, sums := shift(base("dst")), shift(base("sums"))
			clipped := at(shift(Load(Param("clipped"), GP64())))
			flags := k.loadBatch(clipped)
			terms, count := base("exponents"), length("exponents")
			countDown(count, 1, func() {
				x := k.zeros()
				k.addTerm(x, sums, terms)
				k.addTerm(x, sums, terms)
				for i := range x {
					rest, power := k.expParts(k.clip(x[i], low, high, flags[i]), c)
					VFMADD213PS(k.apply(VSUBPS, power, one), power, rest)
					VMOVUPS(rest, k.nth(at(dst), i))
				}
				ADDQ(U32(rowBytes), dst)
			})
			k.storeBatch(flags, clipped)
		})
	})
}

func (k isa) combine() {
	k.routine("combine", "dst *int, rows []int, terms []int", func() {
		k.columns(func(shift func(Register) Register) {
			rows, terms, count := shift(base("rows")), base("terms"), length("terms")
			sum := k.zeros()
			countDown(count, 1, func() { k.addTerm(sum, rows, terms) })
			k.storeBatch(sum, at(shift(Load(Param("dst"), GP64()))))
		})
	})
}

// addTerm adds a weighted row to sum, and moves on to the next term.
func (k isa) addTerm(sum []VecVirtual, rows, term Register) {
	row, weight := rowAt(rows, at(term).Offset(termRow)), k.broadcast(at(term).Offset(termWeight))
	for i := range sum {
		VFMADD231PS(k.nth(row, i), weight, sum[i])
	}
	ADDQ(U32(termBytes), term)
}
