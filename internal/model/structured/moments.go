package structured

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"

	"github.com/montevar/montevar/internal/num/cores"
	"github.com/montevar/montevar/internal/num/indices"
)

// moments are weighted sums of products over the days. Each matrix is a list of rows.
type moments struct {
	factors [][]float64   // with each other
	cross   [][]float64   // of each row with the factors
	blocks  [][][]float64 // each row ends at the diagonal
}

func (e *Estimate) measure(ctx context.Context, weights []float64) (moments, error) {
	f := e.factors()
	weighted, among, cross := general(f.Rows, f.Cols), general(f.Rows, f.Rows), general(e.table.Rows(), f.Rows)
	for k, row := range rowsOf(f) {
		floats.MulTo(weighted.Data[k*f.Cols:][:f.Cols], row, weights)
	}
	blas64.Gemm(blas.NoTrans, blas.Trans, 1, f, weighted, 0, among)
	blas64.Gemm(blas.NoTrans, blas.Trans, 1, e.values(), weighted, 0, cross)
	m := moments{rowsOf(among), rowsOf(cross), make([][][]float64, len(e.blocks))}
	return m, cores.Each(ctx, len(e.blocks), func(b int) error {
		own := make([]float64, len(weights))
		for k, i := range e.blocks[b] {
			floats.MulTo(own, e.table.Row(i), weights)
			products := make([]float64, k+1)
			for l, j := range e.blocks[b][:k+1] {
				products[l] = floats.Dot(own, e.table.Row(j))
			}
			m.blocks[b] = append(m.blocks[b], products)
		}
		return nil
	})
}

// Advance takes in one more day's values x, with the same factors and blocks: the moments Q follow
//
//	Q' = (1 − a − b)·C + a·xxᵀ + b·Q,
//
// where C are those under equal weights. A NaN takes what the closest row of its block predicts.
func (e *Estimate) Advance(x []float64, a, b float64) {
	if e.usual.cross == nil {
		e.usual, _ = e.measure(cores.One(context.Background()), Equal(e.table.Days))
	}
	x = e.completed(x)
	f := make([]float64, e.basis.Rows)
	for k, weights := range rowsOf(e.basis) {
		f[k] = floats.Dot(weights, x)
	}
	advance := func(now, usual [][]float64, left, right []float64) {
		for i, row := range now {
			for j := range row {
				row[j] = (1-a-b)*usual[i][j] + a*left[i]*right[j] + b*row[j]
			}
		}
	}
	advance(e.now.factors, e.usual.factors, f, f)
	advance(e.now.cross, e.usual.cross, x, f)
	for number, rows := range e.blocks {
		own := indices.Pick(x, rows)
		advance(e.now.blocks[number], e.usual.blocks[number], own, own)
	}
}

func (e *Estimate) completed(x []float64) []float64 {
	whole := slices.Clone(x)
	for number, rows := range e.blocks {
		c := e.usual.blocks[number]
		for k, i := range rows {
			if c[k][k] > 0 && !math.IsNaN(x[i]) {
				continue
			}
			whole[i] = 0
			closest := 0.0
			for l, j := range rows {
				if product := c[max(k, l)][min(k, l)]; !math.IsNaN(x[j]) && product*product > closest*c[l][l] {
					whole[i], closest = product/c[l][l]*x[j], product*product/c[l][l]
				}
			}
		}
	}
	return whole
}

// Matrix gives the correlations. A row's loadings are its correlations with the factors, once those are made independent.
func (e *Estimate) Matrix() Matrix {
	m := Matrix{Loadings: make([][]float64, e.table.Rows())}
	lower := triangularFactor(e.now.factors)
	for number, rows := range e.blocks {
		products, scales := e.now.blocks[number], make([]float64, len(rows))
		b := Block{rows, make([][]float64, len(rows))}
		for k, i := range rows {
			if products[k][k] > 0 {
				scales[k] = 1 / math.Sqrt(products[k][k])
			}
			m.Loadings[i], b.Matrix[k] = project(lower, e.now.cross[i]), make([]float64, len(rows))
			floats.Scale(scales[k], m.Loadings[i])
			for l := range k {
				b.Matrix[k][l] = clamp(products[k][l] * scales[k] * scales[l])
				b.Matrix[l][k] = b.Matrix[k][l]
			}
			b.Matrix[k][k] = 1
		}
		if len(rows) > 1 {
			m.Blocks = append(m.Blocks, b)
		}
	}
	m.countOnce(e.importance)
	mean := make([]float64, m.Factors())
	for _, row := range m.Loadings {
		floats.AddScaled(mean, 1/float64(max(len(m.Loadings)-len(e.Unmeasured), 1)), row)
	}
	for _, i := range e.Unmeasured {
		if !slices.ContainsFunc(m.Blocks, func(b Block) bool { return slices.Contains(b.Rows, i) }) {
			m.Loadings[i] = mean
		}
	}
	return m
}

// triangularFactor is Cholesky's, with a pivot of 0 for a row that the earlier ones span.
func triangularFactor(c [][]float64) (lower [][]float64) {
	const spanned = 1e-8
	for k := range c {
		row, pivot := project(lower, c[k][:k]), 0.0
		if left := c[k][k] - floats.Dot(row, row); left > spanned*c[k][k] {
			pivot = math.Sqrt(left)
		}
		lower = append(lower, append(row, pivot))
	}
	return lower
}

// project solves lower·x = products.
func project(lower [][]float64, products []float64) []float64 {
	x := make([]float64, len(products))
	for k, row := range lower {
		if row[k] > 0 {
			x[k] = (products[k] - floats.Dot(row[:k], x[:k])) / row[k]
		}
	}
	return x
}

// countOnce scales the loadings down. A factor is a sum of rows, so it holds some of their own noise, and the blocks hold that again.
// The book that mimics the factor then has a variance of 1 + excess where 1 is right, and the factor's part is cut by as much.
func (m Matrix) countOnce(importance []float64) {
	const margin = 1e-9 // keeps rounding from making a row longer than 1
	x, all, weights := m.Index(), indices.All(len(m.Loadings)), make([]float64, len(m.Loadings))
	scales := make([]float64, m.Factors())
	for k := range scales {
		exposure := 0.0
		for i, row := range m.Loadings {
			weights[i] = importance[i] * row[k]
			exposure += weights[i] * row[k]
		}
		floats.Scale(1/cmp.Or(exposure, 1), weights)
		ofFactors := make([]float64, m.Factors())
		for i, row := range m.Loadings {
			floats.AddScaled(ofFactors, weights[i], row)
		}
		excess := x.Variance(all, weights) - floats.Dot(ofFactors, ofFactors)
		scales[k] = math.Sqrt(max(1-max(excess, margin), 0))
	}
	for _, row := range m.Loadings {
		floats.Mul(row, scales)
	}
}
