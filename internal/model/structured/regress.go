package structured

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// A regression is memory to work in.
type regression struct {
	gram, lower [][]float64 // the regressors' products and their Cholesky factor; each row ends at the diagonal
	inGaps      [][]float64 // each regressor on the days that are left out
}

// regress gives a row's slopes on the factors and some more regressors, over its own days. Those on the
// factors are shrunk as far as the noise of a first, plain regression calls for. It clears the row's gaps.
func (f *filler) regress(i int, more [][]float64) []float64 {
	const ridge = 1e-10 // for regressors that repeat each other
	t, regressors := f.table, slices.Concat(f.factors, more)
	t.ClearGaps(i)
	r := f.spare.Get().(*regression)
	defer f.spare.Put(r)
	y, products := t.Row(i), make([]float64, len(regressors))
	for a, x := range regressors {
		if a == len(r.gram) {
			r.gram, r.lower, r.inGaps = append(r.gram, make([]float64, a+1)), append(r.lower, make([]float64, a+1)), append(r.inGaps, nil)
		}
		own := slices.Grow(r.inGaps[a][:0], len(t.Gaps[i]))[:len(t.Gaps[i])]
		for k, day := range t.Gaps[i] {
			own[k] = x[day]
		}
		products[a], r.inGaps[a] = floats.Dot(x, y), own
		for b, other := range regressors[:a+1] {
			r.gram[a][b] = -floats.Dot(own, r.inGaps[b])
			if a >= len(f.factors) || a == b { // Over all days the factors are uncorrelated.
				r.gram[a][b] += floats.Dot(x, other)
			}
		}
		r.gram[a][a] += ridge * float64(t.Days)
	}
	noise := max(floats.Dot(y, y)-floats.Dot(r.solve(products), products), 0) / float64(max(t.Count(i)-len(regressors), 1))
	for k, prior := range f.priors {
		r.gram[k][k] += noise / max(prior, ridge)
	}
	return r.solve(products)
}

// solve gives the slopes for the regressors' products with y, or zeros if gram is not positive definite.
func (r *regression) solve(products []float64) []float64 {
	x := make([]float64, len(products))
	for i, row := range r.lower[:len(x)] {
		for j := range i {
			row[j] = (r.gram[i][j] - floats.Dot(row[:j], r.lower[j][:j])) / r.lower[j][j]
		}
		if row[i] = math.Sqrt(r.gram[i][i] - floats.Dot(row[:i], row[:i])); !(row[i] > 0) {
			return make([]float64, len(x))
		}
		x[i] = (products[i] - floats.Dot(row[:i], x[:i])) / row[i]
	}
	for i, row := range slices.Backward(r.lower[:len(x)]) {
		x[i] /= row[i]
		floats.AddScaled(x[:i], -x[i], row[:i])
	}
	return x
}
