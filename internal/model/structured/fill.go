package structured

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/lapack/lapack64"

	"gonum.org/v1/gonum/blas"

	"github.com/montevar/montevar/internal/model/ragged"
	"github.com/montevar/montevar/internal/num/cores"
	"github.com/montevar/montevar/internal/num/stream"
)

// Correlations that are each from their pair's own days do not fit together. So the gaps are filled instead, by stochastic regression
// (Little and Rubin 2002, Statistical Analysis with Missing Data): a row gets what the factors and the longer rows
// of its block predict, plus its residual of another day. That keeps its variance, and a late twin stays a twin.

// A filler regresses rows on the factors.
type filler struct {
	table   *ragged.Table
	factors [][]float64 // uncorrelated, each with a mean square of 1 or 0
	// priors are the mean squared loadings on each factor. They keep a short history from loading on noise.
	priors    []float64
	loadings  [][]float64
	residuals *ragged.Table
	next      []int32 // leads through all days in a random cycle
}

// fillFromFactors alternates between finding the factors, and filling the gaps with what they predict.
func (e *Estimate) fillFromFactors(ctx context.Context) (*filler, error) {
	const rounds, steps = 2, 2
	t, equal := e.table, Equal(e.table.Days)
	f := &filler{table: t, loadings: make([][]float64, t.Rows()), residuals: t.Select(sequence(t.Rows())), next: make([]int32, t.Days)}
	cycle := stream.New(0, "gaps").Perm(t.Days)
	for k, day := range cycle {
		f.next[day] = int32(cycle[(k+1)%t.Days])
	}
	for round := range rounds {
		e.iterate(equal, steps)
		factors, products := e.factors(), general(t.Rows(), e.basis.Rows)
		f.factors, f.priors = rowsOf(factors), make([]float64, factors.Rows)
		orthonormalise(f.factors, equal)
		blas64.Gemm(blas.NoTrans, blas.Trans, 1/float64(t.Days), e.values(), factors, 0, products)
		f.loadings = rowsOf(products)
		for _, row := range f.loadings {
			for k, loading := range row {
				f.priors[k] += loading * loading / float64(t.Rows())
			}
		}
		err := cores.Each(ctx, t.Rows(), func(i int) error {
			if len(t.Gaps[i]) > 0 {
				f.loadings[i] = f.regress(i, nil)
				f.predict(i, f.loadings[i], f.factors)
			}
			if round == rounds-1 {
				f.findResiduals(i)
				f.residuals.ClearGaps(i)
			}
			return nil
		})
		if err != nil {
			return nil, err
		}
	}
	return f, nil
}

// predict fills a row's gaps from some regressors.
func (f *filler) predict(i int, slopes []float64, regressors [][]float64) {
	row := f.table.Row(i)
	f.table.ClearGaps(i)
	for k, x := range regressors {
		for _, day := range f.table.Gaps[i] {
			row[day] += slopes[k] * x[day]
		}
	}
}

func (f *filler) findResiduals(i int) {
	less(f.residuals.Row(i), f.table.Row(i), f.loadings[i], f.factors)
}

// less sets dst to what some regressors leave of y.
func less(dst, y, slopes []float64, regressors [][]float64) {
	copy(dst, y)
	for k, x := range regressors {
		floats.AddScaled(dst, -slopes[k], x)
	}
}

// fillBlock takes the rows from the longest history down, so that each is predicted by rows that have no gaps left.
func (f *filler) fillBlock(rows []int) {
	t, rows := f.table, slices.Clone(rows)
	slices.SortStableFunc(rows, func(a, b int) int { return t.Count(b) - t.Count(a) })
	unexplained, lacks := make([]float64, t.Days), make([]bool, t.Days)
	for k, i := range rows {
		if len(t.Gaps[i]) == 0 || t.Count(i) == 0 {
			continue
		}
		alike := f.alike(i, rows[:k])
		slopes, regressors := f.regress(i, alike), slices.Concat(f.factors, alike)
		f.predict(i, slopes, regressors)
		less(unexplained, t.Row(i), slopes, regressors)
		clear(lacks)
		for _, day := range t.Gaps[i] {
			lacks[day] = true
		}
		for _, day := range t.Gaps[i] {
			other := f.next[day] // Rows with the same gaps take the same days, and keep what they share.
			for lacks[other] {
				other = f.next[other]
			}
			t.Row(i)[day] += unexplained[other]
		}
		f.findResiduals(i)
	}
}

// alike gives the residuals of the few rows that are closest to row i, and the sum of all, weighted by their slopes.
func (f *filler) alike(i int, rows []int) (regressors [][]float64) {
	const few = 3
	if len(rows) == 0 {
		return nil
	}
	own, sum, closeness := f.residuals.Row(i), make([]float64, f.table.Days), make([]float64, len(rows))
	for k, j := range rows {
		other := f.residuals.Row(j)
		if square := floats.Dot(other, other); square > 0 {
			product := floats.Dot(own, other)
			closeness[k] = product * product / square
			floats.AddScaled(sum, product/square, other)
		}
	}
	order := sequence(len(rows))
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(closeness[b], closeness[a]) })
	for _, k := range order[:min(few, len(order))] {
		regressors = append(regressors, f.residuals.Row(rows[k]))
	}
	return append(regressors, sum)
}

// regress gives a row's slopes on the factors and some more regressors, over its own days. Those on the
// factors are shrunk as far as the noise of a first, plain regression calls for. It clears the row's gaps.
func (f *filler) regress(i int, more [][]float64) []float64 {
	const ridge = 1e-10 // for regressors that repeat each other
	t, regressors := f.table, slices.Concat(f.factors, more)
	t.ClearGaps(i)
	p, y, days := len(regressors), t.Row(i), float64(t.Days)
	gram, products, inGaps := make([]float64, p*p), make([]float64, p), make([][]float64, p)
	for a, x := range regressors {
		products[a], inGaps[a] = floats.Dot(x, y), make([]float64, len(t.Gaps[i]))
		for k, day := range t.Gaps[i] {
			inGaps[a][k] = x[day]
		}
		for b, other := range regressors[:a+1] {
			if a >= len(f.factors) || a == b {
				gram[b*p+a] = floats.Dot(x, other)
			}
			gram[b*p+a] -= floats.Dot(inGaps[a], inGaps[b])
		}
		gram[a*p+a] += ridge * days
	}
	slopes := solve(gram, products)
	noise := max(floats.Dot(y, y)-floats.Dot(slopes, products), 0) / math.Max(float64(t.Count(i)-p), 1)
	for k, prior := range f.priors {
		gram[k*p+k] += noise / max(prior, ridge)
	}
	return solve(gram, products)
}

// solve takes the upper triangle of a symmetric matrix. It gives zeros if that is not positive definite.
func solve(matrix, right []float64) []float64 {
	n, x := len(right), slices.Clone(right)
	upper, ok := lapack64.Potrf(blas64.Symmetric{Uplo: blas.Upper, N: n, Stride: n, Data: slices.Clone(matrix)})
	if !ok {
		return make([]float64, n)
	}
	blas64.Trsv(blas.Trans, upper, blas64.Vector{N: n, Inc: 1, Data: x})
	blas64.Trsv(blas.NoTrans, upper, blas64.Vector{N: n, Inc: 1, Data: x})
	return x
}
