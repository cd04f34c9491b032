package ragged

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/montevar/montevar/internal/num/stream"
)

// Deflate is [correlation.Deflate] for the rows' correlations: it gives their leading eigenvalue and eigenvector, and takes that
// component out of the rows. It alternates least squares over the days and over the rows, which without gaps is power iteration.
func (t *Table) Deflate() (value float64, vector []float64) {
	const mostSteps, tolerance = 30, 1e-3 // of the vector's length
	random := stream.New(0, "leading")
	vector = make([]float64, t.Rows())
	for i := range vector {
		vector[i] = 0.5 + random.Float64()
	}
	var factor, slopes []float64
	for range mostSteps {
		var next []float64
		factor = t.factor(vector)
		next, slopes = t.regress(factor)
		if value = floats.Dot(next, next); value == 0 {
			break
		}
		floats.Scale(1/math.Sqrt(value), next)
		change := floats.Distance(next, vector, 2)
		if vector = next; change < tolerance {
			break
		}
	}
	for i, slope := range slopes {
		floats.AddScaled(t.Row(i), -slope, factor)
		t.ClearGaps(i)
	}
	return value, vector
}

// Loadings are the rows' correlations with their weighted sum. They are in proportion to the correlation matrix times the weights.
func (t *Table) Loadings(weights []float64) []float64 {
	loadings, _ := t.regress(t.factor(weights))
	return loadings
}

// factor is Σ weight·x / Σ weight² over the rows that have each day.
func (t *Table) factor(weights []float64) []float64 {
	const rounding = 1e-9
	factor, absent := make([]float64, t.Days), make([]float64, t.Days)
	for i, w := range weights {
		floats.AddScaled(factor, w, t.Row(i))
		for _, day := range t.Gaps[i] {
			absent[day] += w * w
		}
	}
	all := floats.Dot(weights, weights)
	for day := range factor {
		factor[day] /= max(all-absent[day], rounding*all, math.SmallestNonzeroFloat64)
	}
	return factor
}

// regress gives each row's slope on a factor over its own days. Its loading is that times the factor's standard deviation then.
func (t *Table) regress(factor []float64) (loadings, slopes []float64) {
	const rounding = 1e-9
	loadings, slopes = make([]float64, t.Rows()), make([]float64, t.Rows())
	all := floats.Dot(factor, factor)
	for i, gaps := range t.Gaps {
		squares := all
		for _, day := range gaps {
			squares -= factor[day] * factor[day]
		}
		if squares > rounding*all {
			slopes[i] = floats.Dot(t.Row(i), factor) / squares
			loadings[i] = slopes[i] * math.Sqrt(squares/float64(t.Count(i)))
		}
	}
	return loadings, slopes
}
