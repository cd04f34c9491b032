package structured

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/montevar/montevar/internal/model/correlation"
	"github.com/montevar/montevar/internal/num/indices"
)

// Toward moves each correlation a share of the way to the product of its rows' targets, which lie within ±1. That adds a factor.
func (m Matrix) Toward(share float64, targets []float64) (moved Matrix) {
	for i, row := range m.Loadings {
		row = append(slices.Clip(row), 0)
		floats.Scale(math.Sqrt(1-share), row)
		row[len(row)-1] = math.Sqrt(share) * targets[i]
		moved.Loadings = append(moved.Loadings, row)
	}
	for _, b := range m.Blocks {
		c := correlation.Submatrix(b.Matrix, indices.All(len(b.Rows)))
		for k, i := range b.Rows {
			for l, j := range b.Rows[:k] {
				c[k][l] = clamp((1-share)*c[k][l] + share*targets[i]*targets[j])
				c[l][k] = c[k][l]
			}
		}
		moved.Blocks = append(moved.Blocks, Block{b.Rows, c})
	}
	return moved
}

// Set is [correlation.Set]. The blocks of each entry's two rows become one.
func (m Matrix) Set(ctx context.Context, entries []correlation.Entry) (Matrix, error) {
	x := m.Index()
	joined := slices.Clone(x.block)
	for _, e := range entries {
		from, to := joined[e.J], joined[e.I]
		for i := range joined {
			if joined[i] == from {
				joined[i] = to
			}
		}
	}
	return x.rewrite((&Index{block: joined}).byBlock(indices.All(len(joined))), func(rows []int, c [][]float64) ([][]float64, error) {
		var own []correlation.Entry
		for _, e := range entries {
			if joined[e.I] == joined[rows[0]] {
				own = append(own, correlation.Entry{I: slices.Index(rows, e.I), J: slices.Index(rows, e.J), Value: e.Value})
			}
		}
		if own == nil {
			return c, nil
		}
		return correlation.Set(ctx, c, own)
	})
}

// Embed is [correlation.Embed]: the rows at these places take the loadings of the other matrix, and its correlations within m's blocks.
// The rest keep their correlations with each other. Their loadings turn as far as those at the places did (orthogonal Procrustes).
func (m Matrix) Embed(ctx context.Context, places []int, other Matrix) (Matrix, error) {
	factors := max(m.Factors(), other.Factors())
	own, theirs := m.padded(factors), other.padded(factors)
	var products, left, right mat.Dense
	var svd mat.SVD
	products.Mul(Matrix{Loadings: indices.Pick(m.Loadings, places)}.padded(factors).T(), theirs)
	if svd.Factorize(&products, mat.SVDFull) {
		svd.UTo(&left)
		svd.VTo(&right)
		own.Product(mat.DenseCopyOf(own), &left, right.T())
	}
	x, taken := Matrix{rowsOf(own.RawMatrix()), m.Blocks}.Index(), Matrix{rowsOf(theirs.RawMatrix()), other.Blocks}.Index()
	rowOf := map[int]int{}
	for row, place := range places {
		rowOf[place] = row
	}
	return x.rewrite(x.byBlock(indices.All(len(m.Loadings))), func(rows []int, c [][]float64) ([][]float64, error) {
		var at, replaced []int
		for k, i := range rows {
			if row, ok := rowOf[i]; ok {
				at, replaced = append(at, k), append(replaced, row)
			}
		}
		factorRows := indices.All(len(c))[len(rows):]
		return correlation.Embed(ctx, c, slices.Concat(at, factorRows), taken.withFactors(replaced))
	})
}

// padded is the loadings on that many factors.
func (m Matrix) padded(factors int) *mat.Dense {
	loadings := mat.NewDense(len(m.Loadings), factors, nil)
	for i, row := range m.Loadings {
		copy(loadings.RawRowView(i), row)
	}
	return loadings
}

// withFactors is the full matrix of some rows, followed by the factors.
func (x *Index) withFactors(rows []int) [][]float64 {
	c := x.Submatrix(rows)
	for k, i := range rows {
		c[k] = append(c[k], x.Loadings[i]...)
	}
	for factor := range x.Factors() {
		row := make([]float64, len(rows)+x.Factors())
		for k, i := range rows {
			row[k] = x.Loadings[i][factor]
		}
		row[len(rows)+factor], c = 1, append(c, row)
	}
	return c
}

// rewrite makes a block of each set of rows, and lets change replace its matrix withFactors by another valid one.
// Given the factors the sets are independent, so the whole stays valid.
func (x *Index) rewrite(sets [][]int, change func(rows []int, c [][]float64) ([][]float64, error)) (Matrix, error) {
	m := Matrix{Loadings: make([][]float64, len(x.Loadings))}
	for _, rows := range sets {
		c, err := change(rows, x.withFactors(rows))
		if err != nil {
			return m, err
		}
		b := Block{Rows: rows}
		for k, i := range rows {
			m.Loadings[i], b.Matrix = c[k][len(rows):], append(b.Matrix, c[k][:len(rows):len(rows)])
			floats.Scale(1/math.Sqrt(max(floats.Dot(m.Loadings[i], m.Loadings[i]), 1)), m.Loadings[i]) // Rounding may have lengthened it.
		}
		if len(rows) > 1 {
			m.Blocks = append(m.Blocks, b)
		}
	}
	return m, nil
}
