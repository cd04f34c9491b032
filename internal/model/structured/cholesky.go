package structured

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/montevar/montevar/internal/model/correlation"
	"github.com/montevar/montevar/internal/num/indices"
)

// Cholesky gives a lower triangular factor for each block, with the rows' loadings in front, and the order of the rows in them.
// What the loadings leave of a block is repaired if it is indefinite, and change is then the largest change of an entry.
func (x *Index) Cholesky() (blocks [][][]float64, order []int, change float64) {
	const fewRows = 24 // Blocks are joined up to this size, as a short one is slow.
	var open [][]float64
	for _, rows := range x.byBlock(indices.All(len(x.Loadings))) {
		if len(open) > 0 && len(open)+len(rows) > fewRows {
			blocks, open = append(blocks, open), nil
		}
		lower, repair := x.remainder(rows)
		zeros := make([]float64, len(open))
		for k, i := range rows {
			open = append(open, slices.Concat(x.Loadings[i], zeros, lower[k]))
		}
		order, change = append(order, rows...), max(change, repair)
	}
	return append(blocks, open), order, change
}

// Repair gives the matrix that Cholesky factors, and its change.
func (x *Index) Repair() (m Matrix, change float64) {
	m = Matrix{x.Loadings, slices.Clone(x.Blocks)}
	for number, b := range m.Blocks {
		if len(b.Rows) < 2 {
			continue
		}
		lower, repair := x.remainder(b.Rows)
		if change = max(change, repair); repair == 0 {
			continue
		}
		c := x.Submatrix(b.Rows)
		for k, i := range b.Rows {
			for l, j := range b.Rows[:k] {
				c[k][l] = clamp(floats.Dot(x.Loadings[i], x.Loadings[j]) + floats.Dot(lower[k][:l+1], lower[l]))
				c[l][k] = c[k][l]
			}
		}
		m.Blocks[number].Matrix = c
	}
	return m, change
}

// remainder is the Cholesky factor of what the loadings leave of a block.
func (x *Index) remainder(rows []int) (lower [][]float64, change float64) {
	const nothing = 1e-10 // of a variance
	const rounding = 3e-4 // of a change: a singular block magnifies the ridge that a valid one may need to its root
	c, sds := x.Submatrix(rows), make([]float64, len(rows))
	for a, i := range rows {
		if left := 1 - floats.Dot(x.Loadings[i], x.Loadings[i]); left > nothing {
			sds[a] = math.Sqrt(left)
		}
		for b, j := range rows[:a] {
			left, most := c[a][b]-floats.Dot(x.Loadings[i], x.Loadings[j]), sds[a]*sds[b]
			c[a][b] = max(-most, min(left, most)) / cmp.Or(most, 1)
			c[b][a] = c[a][b]
			change = max(change, math.Abs(left)-most)
		}
	}
	lower, repair := correlation.Cholesky(c)
	for a, row := range lower {
		floats.Scale(sds[a], row)
	}
	if change = max(change, repair*slices.Max(sds)*slices.Max(sds)); change < rounding {
		change = 0
	}
	return lower, change
}
