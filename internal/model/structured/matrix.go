// Package structured holds the correlations of thousands of series as a few factors that all share, and blocks
// of series that are alike. Its memory and the cost of a draw grow with the number of series, and not with its square.
//
// Within a block each pair has its own correlation. Any other pair has the product of their loadings on the factors.
// This is a factor model with a block-diagonal remainder (Fan, Liao and Mincheva 2013, Journal of the Royal Statistical Society B 75).
package structured

import (
	"fmt"

	"gonum.org/v1/gonum/floats"

	"github.com/montevar/montevar/internal/model/correlation"
	"github.com/montevar/montevar/internal/num/indices"
)

// MaxFactors bounds the loadings of a row.
const MaxFactors = 1000

// A Matrix is a correlation matrix. A row that is in no block is a block of its own.
type Matrix struct {
	Loadings [][]float64 // of each row, on independent factors of variance 1
	Blocks   []Block
}

// A Block is some rows, and their correlations. It is the same type as sim.Block.
type Block = struct {
	Rows   []int       `json:"rows"`
	Matrix [][]float64 `json:"matrix"`
}

// Check reports the first fault of form, in the model file's terms. A block may be indefinite, since [Index.Cholesky] repairs it.
func (m Matrix) Check() error {
	const rounding = 1e-9
	for i, row := range m.Loadings {
		if len(row) != m.Factors() || len(row) > MaxFactors {
			return fmt.Errorf(`row %d of the copula's "loadings" has %d entries; all rows need the same number, at most %d`, i+1, len(row), MaxFactors)
		}
		if squares := floats.Dot(row, row); !(squares <= 1+rounding) {
			return fmt.Errorf(`the squares in row %d of the copula's "loadings" add up to %g; scale them down to at most 1`, i+1, squares)
		}
	}
	taken := make([]bool, len(m.Loadings))
	for number, b := range m.Blocks {
		for _, i := range b.Rows {
			if i < 0 || i >= len(taken) || taken[i] {
				return fmt.Errorf(`block %d of the copula has %d among its "rows"; they count from 0 to %d, and each may be in one block`, number+1, i, len(taken)-1)
			}
			taken[i] = true
		}
		if len(b.Matrix) != len(b.Rows) {
			return fmt.Errorf(`the "matrix" of the copula's block %d has %d rows, and needs one for each of its %d "rows"`, number+1, len(b.Matrix), len(b.Rows))
		}
		if err := correlation.Check(b.Matrix); err != nil {
			return fmt.Errorf("block %d of the copula: %w", number+1, err)
		}
	}
	return nil
}

// Factors counts the loadings of a row.
func (m Matrix) Factors() int { return len(m.Loadings[0]) }

// An Index finds the entries of a Matrix. It is safe for concurrent use.
type Index struct {
	Matrix
	block, place []int // of each row, and its place there. Rows in no block have numbers past the last.
}

// Index takes a matrix that has passed Check.
func (m Matrix) Index() *Index {
	x := &Index{m, make([]int, len(m.Loadings)), make([]int, len(m.Loadings))}
	for i := range x.block {
		x.block[i] = len(m.Blocks) + i
	}
	for number, b := range m.Blocks {
		for place, i := range b.Rows {
			x.block[i], x.place[i] = number, place
		}
	}
	return x
}

// At is the correlation of two rows.
func (x *Index) At(i, j int) float64 {
	switch {
	case i == j:
		return 1
	case x.block[i] == x.block[j]:
		return x.Blocks[x.block[i]].Matrix[x.place[i]][x.place[j]]
	}
	return clamp(floats.Dot(x.Loadings[i], x.Loadings[j]))
}

func clamp(r float64) float64 { return max(-1, min(r, 1)) }

// Submatrix is the full matrix of some rows.
func (x *Index) Submatrix(rows []int) [][]float64 {
	c := make([][]float64, len(rows))
	for a, i := range rows {
		c[a] = make([]float64, len(rows))
		for b, j := range rows[:a+1] {
			c[a][b] = x.At(i, j)
			c[b][a] = c[a][b]
		}
	}
	return c
}

// byBlock splits the places in a list of rows by their block. Both the sets and their members ascend.
func (x *Index) byBlock(rows []int) (sets [][]int) {
	numbers := map[int]int{}
	for place, i := range rows {
		if _, met := numbers[x.block[i]]; !met {
			numbers[x.block[i]], sets = len(sets), append(sets, nil)
		}
		sets[numbers[x.block[i]]] = append(sets[numbers[x.block[i]]], place)
	}
	return sets
}

// Select is the matrix of some different rows, in the order given.
func (x *Index) Select(rows []int) (some Matrix) {
	some.Loadings = indices.Pick(x.Loadings, rows)
	for _, places := range x.byBlock(rows) {
		if len(places) > 1 {
			some.Blocks = append(some.Blocks, Block{places, x.Submatrix(indices.Pick(rows, places))})
		}
	}
	return some
}

// Variance is that of a weighted sum of some rows, which may repeat.
func (x *Index) Variance(rows []int, weights []float64) (variance float64) {
	all, own := make([]float64, x.Factors()), make([]float64, x.Factors())
	for _, places := range x.byBlock(rows) {
		clear(own)
		for _, a := range places {
			floats.AddScaled(own, weights[a], x.Loadings[rows[a]])
			for _, b := range places {
				variance += float64(weights[a] * x.At(rows[a], rows[b]) * weights[b])
			}
		}
		variance += 2 * floats.Dot(own, all) // with the blocks before it
		floats.Add(all, own)
	}
	return variance
}
