package structured

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"

	"github.com/montevar/montevar/internal/model/correlation"
	"github.com/montevar/montevar/internal/model/ragged"
	"github.com/montevar/montevar/internal/num/cores"
	"github.com/montevar/montevar/internal/num/stream"
)

// A series costs the simulation a product with each factor, and with half its block on average.
const (
	mostFactors = 32
	// LargestBlock is the most rows in a block of an estimate.
	LargestBlock = 96
)

// Options shape an estimate.
type Options struct {
	// Weights gives those of a number of days, oldest first. They add up to 1.
	Weights func(days int) []float64
	// Importance is each row's weight in the choice of the factors.
	Importance []float64
	// Together are sets of rows, none above LargestBlock, that must share a block.
	Together [][]int
}

// An Estimate is the moments of a table without gaps, and so gives a valid matrix with no repair.
type Estimate struct {
	table      *ragged.Table // with its gaps filled
	importance []float64
	blocks     [][]int
	basis      blas64.General // the factors' weights on the rows
	// Unmeasured lists the rows with too few days. They get the others' mean loadings.
	Unmeasured []int

	now, usual moments // under the options' weights, and under equal ones
}

// NewEstimate finds the factors, which are the table's leading principal components, and clusters what those leave
// of the rows into blocks. It fills the table's gaps. The only error is the context's.
func NewEstimate(ctx context.Context, t *ragged.Table, o Options) (*Estimate, error) {
	e := &Estimate{table: t, importance: o.Importance}
	for i := range t.Rows() {
		if t.Count(i) < correlation.MinShared {
			e.Unmeasured = append(e.Unmeasured, i)
			clear(t.Row(i))
		}
	}
	e.basis = randomBasis(max(1, min(mostFactors, t.Rows()/4, t.Days/4)), t.Rows())
	f, err := e.fillFromFactors(ctx)
	if err != nil {
		return nil, err
	}
	clusters, err := f.residuals.Clusters(ctx, ragged.Linkage{Errors: 3, Largest: LargestBlock, Together: o.Together, Triangles: true})
	if err != nil {
		return nil, err
	}
	for _, c := range clusters {
		e.blocks = append(e.blocks, c.Members())
	}
	err = cores.Each(ctx, len(e.blocks), func(b int) error {
		f.fillBlock(e.blocks[b])
		return nil
	})
	if err != nil {
		return nil, err
	}
	weights := o.Weights(t.Days)
	e.iterate(weights, 3)
	e.now, err = e.measure(ctx, weights)
	return e, err
}

// Equal gives each of some days the same weight.
func Equal(days int) []float64 { return slices.Repeat([]float64{1 / float64(days)}, days) }

func general(rows, columns int) blas64.General {
	return blas64.General{Rows: rows, Cols: columns, Stride: columns, Data: make([]float64, rows*columns)}
}

func rowsOf(m blas64.General) [][]float64 { return slices.Collect(slices.Chunk(m.Data, m.Cols)) }

func (e *Estimate) values() blas64.General {
	return blas64.General{Rows: e.table.Rows(), Cols: e.table.Days, Stride: e.table.Days, Data: e.table.Values}
}

func randomBasis(factors, rows int) blas64.General {
	basis, random := general(factors, rows), stream.New(0, "factors")
	for i := range basis.Data {
		basis.Data[i] = random.NormFloat64()
	}
	for i := range rows { // So the first factor has most loadings positive, and two models' draws are alike.
		basis.Data[i] = 1
	}
	return basis
}

// factors gives each one's value on each day.
func (e *Estimate) factors() blas64.General {
	f := general(e.basis.Rows, e.table.Days)
	blas64.Gemm(blas.NoTrans, blas.NoTrans, 1, e.basis, e.values(), 0, f)
	return f
}

// iterate moves the basis toward the leading eigenvectors, by subspace iteration. Any basis gives a valid matrix, so a few steps serve.
func (e *Estimate) iterate(weights []float64, steps int) {
	for range steps {
		f := e.factors()
		for _, row := range rowsOf(f) {
			floats.Mul(row, weights)
		}
		blas64.Gemm(blas.NoTrans, blas.Trans, 1, f, e.values(), 0, e.basis)
		rows := rowsOf(e.basis)
		orthonormalise(rows, e.importance)
		for _, row := range rows {
			floats.Mul(row, e.importance)
		}
	}
}

// orthonormalise is Gram and Schmidt's process under Σ weight·x·y. A row that the earlier ones span becomes 0.
func orthonormalise(rows [][]float64, weights []float64) {
	const spanned = 1e-16 // of its square
	weighted := make([]float64, len(weights))
	before := make([]float64, len(rows))
	for k, row := range rows {
		before[k] = floats.Dot(row, floats.MulTo(weighted, row, weights))
	}
	for k, row := range rows {
		square := floats.Dot(row, floats.MulTo(weighted, row, weights))
		if !(square > spanned*before[k]) {
			clear(row)
			continue
		}
		for _, later := range rows[k+1:] {
			floats.AddScaled(later, -floats.Dot(later, weighted)/square, row)
		}
		floats.Scale(1/math.Sqrt(square), row)
	}
}
