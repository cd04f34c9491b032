package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

// panelRows is kernel.panelRows: its sums fill three quarters of the registers.
const panelRows = 6

// correlate works from the last row up, so that it can write in place.
func (k isa) correlate() {
	k.routine("correlate", "rows, shared []int, packed []float32", func() {
		entries, left := base("packed"), length("rows")
		for _, height := range []int{panelRows, 1} {
			countDown(left, height, func() {
				entry := GP64()
				k.columns(func(shift func(Register) Register) {
					MOVQ(entries, entry)
					k.panel(height, shift(base("rows")), shift(base("shared")), entry, left)
				})
				MOVQ(entry, entries)
			})
		}
	})
}

// panel computes the last height rows of the first left, and moves entry past their part of the matrix.
func (k isa) panel(height int, z, shared, entry, left Register) {
	sums := make([][]VecVirtual, height)
	for r := range sums {
		sums[r] = k.zeros()
	}
	addColumn := func(z Register, sums [][]VecVirtual) {
		draws := k.loadBatch(at(z))
		for r, row := range sums {
			weight := k.broadcast(at(entry).Offset(4 * r))
			for i := range row {
				VFMADD231PS(draws[i], weight, row[i])
			}
		}
		ADDQ(U32(4*len(sums)), entry)
		ADDQ(U32(rowBytes), z)
	}
	countDown(length("shared"), 1, func() { addColumn(shared, sums) })
	above := GP64()
	LEAQ(at(left).Offset(-height), above)
	countDown(above, 1, func() { addColumn(z, sums) })
	for r := range height {
		addColumn(z, sums[r:])
	}
	for r, row := range sums {
		k.storeBatch(row, at(z).Offset((r-height)*rowBytes))
	}
}
