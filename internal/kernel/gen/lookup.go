package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

// The layout of kernel.Table.
const (
	tableData   = 0
	tableSize   = 24
	tableDegree = 32
	tableBytes  = 40
)

// kernel.SmallTable and kernel.Degree.
const smallTable, fullDegree = 32, 5

const greaterOrEqual = U8(0x1d)

func (k isa) lookup() {
	k.routine("lookup", "rows []int, tables []int", func() {
		bits := map[int]Op{}
		for bit := 1; bit < smallTable; bit *= 2 {
			bits[bit] = k.word(uint32(bit))
		}
		rows, tables, count := base("rows"), base("tables"), length("rows")
		countDown(count, 1, func() {
			knots, size, identity := GP64(), GP64(), label("identity")
			MOVQ(at(tables).Offset(tableSize), size)
			TESTQ(size, size)
			JEQ(LabelRef(identity))
			MOVQ(at(tables).Offset(tableData), knots)
			k.columns(func(shift func(Register) Register) {
				row := GP64()
				MOVQ(rows, row)
				x, piece := k.loadBatch(at(shift(row))), k.zeros()
				root := k.broadcast(at(knots).Offset(4))
				for i := range x {
					k.descend(x[i], root, bits[1], piece[i])
				}
				for bit := 2; bit < smallTable; bit *= 2 {
					for i, node := range k.indexes(piece) {
						k.descend(x[i], node.pick(at(knots).Offset(4*bit), bit), bits[bit], piece[i])
					}
				}
				CMPQ(size, U32(smallTable))
				branch(JNE,
					func() { k.storeBatch(k.gatherPieces(at(tables), x, piece), at(row)) },
					func() { k.storeBatch(k.pickPieces(at(knots), x, piece), at(row)) })
			})
			Label(identity)
			ADDQ(U32(rowBytes), rows)
			ADDQ(U32(tableBytes), tables)
		})
	})
}

// descend sets a bit of piece in the lanes where x ≥ knot.
func (k isa) descend(x, knot VecVirtual, bit Op, piece VecVirtual) {
	if k.wide() {
		right := K()
		VCMPPS(greaterOrEqual, knot, x, right)
		VPORD(bit, piece, right, piece)
		return
	}
	right := k.vec()
	VCMPPS(greaterOrEqual, knot, x, right)
	VPAND(bit, right, right)
	VPOR(right, piece, piece)
}

// pickPieces evaluates a small table.
func (k isa) pickPieces(data Mem, x, piece []VecVirtual) []VecVirtual {
	indexes := k.indexes(piece)
	for i := range x {
		VSUBPS(indexes[i].pick(data.Offset(4*smallTable), smallTable), x[i], x[i])
	}
	return horner(data.Offset(8*smallTable), smallTable, fullDegree, indexes, x)
}

// gatherPieces finishes the search of a large table, and evaluates it.
func (k isa) gatherPieces(table Mem, x, piece []VecVirtual) []VecVirtual {
	// A level of the tree begins as many entries into the data as it is long.
	column, size, level := GP64(), GP64(), GP64()
	MOVQ(table.Offset(tableData), column)
	MOVQ(table.Offset(tableSize), size)
	ADDQ(U32(4*smallTable), column)
	MOVQ(U32(smallTable), level)
	bit, search := k.load(k.word(smallTable)), label("search")
	Label(search)
	for i := range x {
		k.descend(x[i], k.gather(column, piece[i]), bit, piece[i])
	}
	VPADDD(bit, bit, bit)
	LEAQ(Mem{Base: column, Index: level, Scale: 4}, column)
	ADDQ(level, level)
	CMPQ(level, size)
	JLT(LabelRef(search))

	nextColumn := func() { LEAQ(Mem{Base: column, Index: size, Scale: 4}, column) }
	for i := range x {
		VSUBPS(k.gather(column, piece[i]), x[i], x[i])
	}
	nextColumn()
	sums := vecs(len(x), func(i int) VecVirtual { return k.gather(column, piece[i]) })
	degree := GP64()
	MOVQ(table.Offset(tableDegree), degree)
	countDown(degree, 1, func() {
		nextColumn()
		for i := range sums {
			VFMADD213PS(k.gather(column, piece[i]), x[i], sums[i])
		}
	})
	return sums
}
