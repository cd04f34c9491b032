package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

// pair follows kernel.pair.
func (k isa) pair() {
	k.routine("pair", "dst, rows []int", func() {
		rounder, low := k.float(3<<22/4096), k.word(0xffff)
		dst, rows, count := base("dst"), base("rows"), length("rows")
		for _, height := range []int{2, 1} {
			countDown(count, height, func() {
				for i := range rowBytes / k.bytes() {
					rounded := func(row int) VecVirtual {
						return k.apply(VADDPS, k.load(k.nth(at(rows).Offset(row*rowBytes), i)), rounder)
					}
					both, high := rounded(0), k.zero()
					if height == 2 {
						high = k.apply(VPSLLD, rounded(1), U8(16))
					}
					k.andOr(low, high, both)
					VMOVUPS(both, k.nth(at(dst), i))
				}
				ADDQ(U32(rowBytes), dst)
				ADDQ(U32(height*rowBytes), rows)
			})
		}
	})
}

// A productAdder adds to each lane of sum the two products of the 16-bit halves of a and b.
type productAdder func(a, b, sum VecVirtual)

func (k isa) addProducts(a, b, sum VecVirtual) { VPADDD(k.apply(VPMADDWD, a, b), sum, sum) }

func addProductsVNNI(a, b, sum VecVirtual) { VPDPWSSD(b, a, sum) }

// multiply follows kernel.multiply. The variant is the part of its name before the instruction set's.
func (k isa) multiply(variant string, add productAdder) {
	k.routine("multiply"+variant, "dst, pairs []int, packed []uint32", func() {
		entries, left := base("packed"), length("dst")
		for _, height := range []int{panelRows, 1} {
			countDown(left, height, func() {
				entry := GP64()
				k.columns(func(shift func(Register) Register) {
					MOVQ(entries, entry)
					end := GP64()
					IMUL3Q(U32(rowBytes), left, end)
					ADDQ(shift(base("dst")), end)
					k.integerPanel(height, at(end).Offset(-height*rowBytes), shift(base("pairs")), entry, add)
				})
				MOVQ(entry, entries)
			})
		}
	})
}

// integerPanel computes height rows of dst, and moves entry past their part of the matrix.
func (k isa) integerPanel(height int, dst Mem, pairs, entry Register, add productAdder) {
	sums := make([][]VecVirtual, height)
	for r := range sums {
		sums[r] = k.zeros()
	}
	columns := GP64()
	MOVLQZX(at(entry), columns)
	ADDQ(U32(4), entry)
	countDown(columns, 1, func() {
		draws := k.loadBatch(at(pairs))
		for r, row := range sums {
			weights := k.broadcast(at(entry).Offset(4 * r))
			for i := range row {
				add(draws[i], weights, row[i])
			}
		}
		ADDQ(U32(4*height), entry)
		ADDQ(U32(rowBytes), pairs)
	})
	for r, row := range sums {
		unit := k.broadcast(at(entry).Offset(4 * r))
		for _, sum := range row {
			VCVTDQ2PS(sum, sum)
			VMULPS(unit, sum, sum)
		}
		k.storeBatch(row, dst.Offset(r*rowBytes))
	}
	ADDQ(U32(4*height), entry)
}
