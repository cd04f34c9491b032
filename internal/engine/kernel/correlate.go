package kernel

import "iter"

// panelRows is how many rows of the product are summed together, in registers.
const panelRows = 6

// A Triangle is a lower triangular matrix, stored in the order that Correlate reads it.
// It may have full columns in front, which weigh rows that other triangles share.
type Triangle struct {
	size, shared int
	packed       []float32
}

// NewTriangle packs a matrix. Each of its rows has that many shared columns, and then ends at the diagonal.
func NewTriangle(shared int, lower [][]float32) Triangle {
	requireTriangle(shared, lower)
	size := len(lower)
	packed := make([]float32, 0, size*shared+size*(size+1)/2)
	for top, end := range panels(size) {
		for column := range shared + end {
			for _, row := range lower[max(top, column-shared):end] {
				packed = append(packed, row[column])
			}
		}
	}
	return Triangle{size, shared, packed}
}

func requireTriangle(shared int, lower [][]float32) {
	for i, row := range lower {
		require(shared >= 0 && len(row) == shared+i+1, "a row of the matrix has the wrong number of entries")
	}
}

// panels yields the ranges of rows that are computed together, from the last up.
func panels(size int) iter.Seq2[int, int] {
	return func(yield func(top, end int) bool) {
		for end := size; end > 0; {
			top := end - panelRows
			if top < 0 {
				top = end - 1
			}
			if !yield(top, end) {
				return
			}
			end = top
		}
	}
}

// Correlate replaces rows by the matrix's product with shared and them. Each sum runs from
// the first column to the diagonal.
func (k *Kernel) Correlate(rows, shared []Row, t Triangle) {
	require(len(rows) == t.size && len(shared) == t.shared, "the matrix does not fit the rows")
	k.correlate(rows, shared, t.packed)
}

func correlate(rows, shared []Row, packed []float32) {
	for top, end := range panels(len(rows)) {
		var sums [panelRows]Row
		addColumn := func(x *Row, first int) {
			for row := first; row < end; row++ {
				sums[row-top].add(packed[0], x)
				packed = packed[1:]
			}
		}
		for column := range shared {
			addColumn(&shared[column], top)
		}
		for column := range end {
			addColumn(&rows[column], max(top, column))
		}
		copy(rows[top:end], sums[:])
	}
}

// add makes r += weight·x.
func (r *Row) add(weight float32, x *Row) {
	for lane := range r {
		r[lane] = fma(weight, x[lane], r[lane])
	}
}
