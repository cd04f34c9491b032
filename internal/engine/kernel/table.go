package kernel

import "math/bits"

const (
	// Degree is the highest power in a Piece.
	Degree = 5
	// SmallTable is the most pieces that are looked up in registers. More need
	// gathers, which are several times slower.
	SmallTable = 32
	// smallStraightTable is the same with AVX-512, if all pieces are straight lines.
	smallStraightTable = 128
)

// A Piece is Σ Coefficients[k]·(x − Origin)ᵏ, from From up to the next piece's From.
type Piece struct {
	From, Origin float32
	Coefficients [Degree + 1]float32
}

// A Table is a piecewise polynomial. Its knots may lie anywhere, so that a kink,
// an atom or a jump is exact. The zero Table is the identity.
type Table struct {
	// data is columns of size entries: a search tree, the origins, and the
	// coefficients from the highest power down. The search finds one bit of a
	// piece's place at a time, lowest first, and compares x with the entry
	// bit + (the bits found so far). So a place is the piece's rank with its bits reversed.
	data   []float32
	size   int
	degree int
}

// NewTable lays out ascending pieces. The first reaches down to −∞.
func NewTable(pieces []Piece) Table {
	if len(pieces) == 0 {
		return Table{}
	}
	depth := bits.Len(uint(max(len(pieces), SmallTable) - 1))
	t := Table{size: 1 << depth, degree: Degree}
	if highest := highestPower(pieces); t.size > SmallTable {
		t.degree = highest
	} else if highest <= 1 {
		t.degree = 1
	}
	t.data = aligned(t.size * (t.degree + 3))
	for rank := range t.size {
		piece := pieces[min(rank, len(pieces)-1)] // copies of the last fill the tree
		place := int(bits.Reverse(uint(rank)) >> (bits.UintSize - depth))
		t.data[place] = piece.From
		t.data[t.size+place] = piece.Origin
		for power := range t.degree + 1 {
			t.data[t.size*(2+t.degree-power)+place] = piece.Coefficients[power]
		}
	}
	return t
}

// NewTables lays out many side by side, so that the processor fetches the next while it reads one.
func NewTables(all [][]Piece) []Table {
	tables, size := make([]Table, len(all)), 0
	for i, pieces := range all {
		tables[i] = NewTable(pieces)
		size += len(tables[i].data)
	}
	memory := aligned(size)
	for i := range tables {
		n := copy(memory, tables[i].data)
		tables[i].data, memory = memory[:n:n], memory[n:]
	}
	return tables
}

func highestPower(pieces []Piece) (highest int) {
	for _, piece := range pieces {
		for power, c := range piece.Coefficients {
			if c != 0 {
				highest = max(highest, power)
			}
		}
	}
	return highest
}

// At evaluates the table as every kernel does.
func (t *Table) At(x float32) float32 {
	if t.size == 0 {
		return x
	}
	place := 0
	for bit := 1; bit < t.size; bit *= 2 {
		right := 0
		if x >= t.data[bit+place] {
			right = bit
		}
		place |= right
	}
	x -= t.data[t.size+place]
	sum := t.data[2*t.size+place]
	for i := 3*t.size + place; i < len(t.data); i += t.size {
		sum = fma(sum, x, t.data[i])
	}
	return sum
}

// Lookup replaces each row by its own table's values.
func (k *Kernel) Lookup(rows []Row, tables []Table) {
	require(len(rows) == len(tables), "each row needs a table")
	k.lookup(rows, tables)
}

func lookup(rows []Row, tables []Table) {
	for r := range rows {
		if tables[r].size == 0 {
			continue
		}
		for lane, x := range &rows[r] {
			rows[r][lane] = tables[r].At(x)
		}
	}
}

// LookupTime is roughly how many nanoseconds a table of these pieces takes for one value, with AVX-512.
func LookupTime(pieces []Piece) float64 {
	const small, straight, large = 0.25, 0.5, 2
	switch {
	case len(pieces) == 0:
		return 0
	case len(pieces) > SmallTable && len(pieces) <= smallStraightTable && highestPower(pieces) == 1:
		return straight
	case len(pieces) > SmallTable:
		return large
	}
	return small
}
