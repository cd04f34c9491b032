package main

import (
	"slices"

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
const smallTable, smallStraightTable, fullDegree = 32, 128, 5

const greaterOrEqual = U8(0x1d)

// lookup's search is a long chain of dependent steps, so it takes as many vectors
// at a time as the registers hold: with AVX-512, two rows where both tables are small.
func (k isa) lookup() {
	k.routine("lookup", "rows []int, tables []int", func() {
		bits := map[int]Op{}
		for bit := 1; bit < smallStraightTable; bit *= 2 {
			bits[bit] = k.word(uint32(bit))
		}
		rows, tables, count := base("rows"), base("tables"), length("rows")
		table := func(row int) Mem { return at(tables).Offset(row * tableBytes) }
		// probes loads vectors from..to, counted from the present row, and searches the first size pieces.
		probes := func(from, to, size int) (probes []probe) {
			var data Register
			for i := from; i < to; i++ {
				if row := i * k.bytes() / rowBytes; data == nil || i*k.bytes()%rowBytes == 0 {
					data = GP64()
					MOVQ(table(row).Offset(tableData), data)
				}
				place := k.nth(at(rows), i)
				probes = append(probes, probe{place, at(data), k.load(place), k.zero()})
			}
			k.search(probes, bits, size)
			return probes
		}
		next := func() {
			ADDQ(U32(rowBytes), rows)
			ADDQ(U32(tableBytes), tables)
		}
		perRow, together := rowBytes/k.bytes(), 1
		if k.wide() {
			together = 2 * perRow
		}
		small := func(vectors int) {
			for from := 0; from < vectors; from += 2 * k.batch() {
				for group := range slices.Chunk(probes(from, min(from+2*k.batch(), vectors), smallTable), together) {
					k.pickPieces(group, smallTable, fullDegree)
				}
			}
		}
		// straight takes a table of degree 1, which has so few columns that AVX-512 picks from longer ones.
		straight := func(done string) {
			for size := smallTable; size == smallTable || k.wide() && size <= smallStraightTable; size *= 2 {
				other := label("other")
				CMPQ(table(0).Offset(tableSize), U32(uint32(size)))
				JNE(LabelRef(other))
				for from := 0; from < perRow; from += 2 * k.batch() {
					for _, p := range probes(from, min(from+2*k.batch(), perRow), size) {
						k.pickPieces([]probe{p}, size, 1)
					}
				}
				JMP(LabelRef(done))
				Label(other)
			}
		}
		large := func() {
			for from := 0; from < perRow; from += k.batch() {
				k.gatherPieces(table(0), probes(from, from+k.batch(), smallTable))
			}
		}

		countDown(count, 1, func() {
			single, curved, done := label("single"), label("curved"), label("done")
			CMPQ(table(0).Offset(tableDegree), U32(1))
			JNE(LabelRef(curved))
			straight(done)
			Label(curved)
			CMPQ(table(0).Offset(tableSize), U32(smallTable))
			JLT(LabelRef(done)) // the identity
			branch(JGT, large, func() {
				if k.wide() {
					CMPQ(count, U32(2))
					JLT(LabelRef(single))
					CMPQ(table(1).Offset(tableSize), U32(smallTable))
					JNE(LabelRef(single))
					CMPQ(table(1).Offset(tableDegree), U32(fullDegree))
					JNE(LabelRef(single))
					small(2 * perRow)
					next()
					DECQ(count)
					JMP(LabelRef(done))
					Label(single)
				}
				small(perRow)
			})
			Label(done)
			next()
		})
	})
}

// A probe is a vector on its way through a table.
type probe struct {
	place, data Mem
	x, piece    VecVirtual
}

// search takes the steps that a table of that size needs.
func (k isa) search(probes []probe, bits map[int]Op, size int) {
	for bit := 1; bit < size; bit *= 2 {
		for _, p := range probes {
			var knot VecVirtual
			if bit == 1 {
				knot = k.broadcast(p.data.Offset(4))
			} else {
				knot = k.index(p.piece).pick(inMemory(p.data), bit, bit)
			}
			k.descend(p.x, knot, bits[bit], p.piece)
		}
	}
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

// pickPieces evaluates tables without gathers.
func (k isa) pickPieces(probes []probe, size, degree int) {
	var ps []polynomial
	for _, p := range probes {
		piece := k.index(p.piece)
		VSUBPS(piece.pick(inMemory(p.data), size, size), p.x, p.x)
		ps = append(ps, polynomial{piece, inMemory(p.data.Offset(8 * size)), p.x})
	}
	for i, value := range horner(ps, size, degree) {
		VMOVUPS(value, probes[i].place)
	}
}

// gatherPieces finishes the search of a large table, and evaluates it.
func (k isa) gatherPieces(table Mem, probes []probe) {
	// A level of the tree begins as many entries into the data as it is long.
	column, size, level := GP64(), GP64(), GP64()
	MOVQ(table.Offset(tableData), column)
	MOVQ(table.Offset(tableSize), size)
	ADDQ(U32(4*smallTable), column)
	MOVQ(U32(smallTable), level)
	bit, search := k.load(k.word(smallTable)), label("search")
	Label(search)
	for _, p := range probes {
		k.descend(p.x, k.gather(column, p.piece), bit, p.piece)
	}
	VPADDD(bit, bit, bit)
	LEAQ(Mem{Base: column, Index: level, Scale: 4}, column)
	ADDQ(level, level)
	CMPQ(level, size)
	JLT(LabelRef(search))

	nextColumn := func() { LEAQ(Mem{Base: column, Index: size, Scale: 4}, column) }
	for _, p := range probes {
		VSUBPS(k.gather(column, p.piece), p.x, p.x)
	}
	nextColumn()
	sums := vecs(len(probes), func(i int) VecVirtual { return k.gather(column, probes[i].piece) })
	degree := GP64()
	MOVQ(table.Offset(tableDegree), degree)
	countDown(degree, 1, func() {
		nextColumn()
		for i, p := range probes {
			VFMADD213PS(k.gather(column, p.piece), p.x, sums[i])
		}
	})
	k.storeBatch(sums, probes[0].place)
}
