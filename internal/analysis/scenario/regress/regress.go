// Package regress has least squares on series of changes, in which NaN marks a day without one.
package regress

import "math"

// leastRidge is added to the diagonal, in proportion, so that perfectly correlated series share their weight. It is too small to change a figure.
const leastRidge = 1e-10

// A Cholesky is the lower factor of a covariance matrix Σ.
type Cholesky [][]float64

// Factorise takes a matrix of n variables. One that has no variance of its own gets the weight 0 in every solution.
func Factorise(n int, covariance func(i, j int) float64) Cholesky {
	lower := make(Cholesky, n)
	for i := range lower {
		row := make([]float64, i+1)
		for j := range i {
			row[j] = (covariance(i, j) - Dot(row[:j], lower[j])) / lower[j][j]
		}
		row[i] = math.Inf(1)
		if own := (1+leastRidge)*covariance(i, i) - Dot(row[:i], row); own > 0 {
			row[i] = math.Sqrt(own)
		}
		lower[i] = row
	}
	return lower
}

// Solve gives Σ⁻¹·b.
func (lower Cholesky) Solve(b []float64) []float64 {
	x := make([]float64, len(b))
	for i, row := range lower {
		x[i] = (b[i] - Dot(row[:i], x)) / row[i]
	}
	for i := len(b) - 1; i >= 0; i-- {
		x[i] /= lower[i][i]
		addScaled(x[:i], -x[i], lower[i])
	}
	return x
}

// A Design is the centred columns X of a regression, with the factor of XᵀX + ridge·diag XᵀX.
type Design struct {
	columns [][]float64
	normal  Cholesky
}

// NewDesign takes columns of equal length.
func NewDesign(columns [][]float64, ridge float64) Design {
	return Design{columns, Factorise(len(columns), func(i, j int) float64 {
		if i == j {
			return (1 + ridge) * Dot(columns[i], columns[i])
		}
		return Dot(columns[i], columns[j])
	})}
}

// Solve gives (XᵀX + ridge·diag XᵀX)⁻¹·b.
func (d Design) Solve(b []float64) []float64 { return d.normal.Solve(b) }

// Fit gives the slopes of a centred y, and R².
func (d Design) Fit(y []float64) (betas []float64, explained float64) {
	xy := make([]float64, len(d.columns))
	for k, x := range d.columns {
		xy[k] = Dot(x, y)
	}
	betas = d.normal.Solve(xy)
	if total := Dot(y, y); total > 0 {
		explained = Dot(betas, xy) / total
	}
	return betas, explained
}

// RidgeSolve gives (XᵀX + ridge·diag XᵀX)⁻¹·b by conjugate gradients, which never form the matrix
// and so cost in proportion to the columns. A constant column gets 0.
func RidgeSolve(columns [][]float64, b []float64, ridge float64) []float64 {
	const tolerance, mostSteps = 1e-10, 1000
	n := len(columns)
	scale, residual := make([]float64, n), make([]float64, n) // The columns are scaled to length 1.
	for k, column := range columns {
		if squares := Dot(column, column); squares > 0 {
			scale[k] = 1 / math.Sqrt(squares)
		}
		residual[k] = scale[k] * b[k]
	}
	x, direction, image, combined := make([]float64, n), make([]float64, n), make([]float64, n), make([]float64, len(columns[0]))
	copy(direction, residual)
	left := Dot(residual, residual)
	for step, enough := 0, tolerance*tolerance*left; step < mostSteps && left > enough; step++ {
		clear(combined)
		for k, column := range columns {
			addScaled(combined, scale[k]*direction[k], column)
		}
		for k, column := range columns {
			image[k] = scale[k]*Dot(column, combined) + ridge*direction[k]
		}
		length, before := left/Dot(direction, image), left
		addScaled(x, length, direction)
		addScaled(residual, -length, image)
		left = Dot(residual, residual)
		for k := range direction {
			direction[k] = residual[k] + left/before*direction[k]
		}
	}
	for k := range x {
		x[k] *= scale[k]
	}
	return x
}

// Dot is the inner product, over the length of a.
func Dot(a, b []float64) (sum float64) {
	for i, x := range a {
		sum += x * b[i]
	}
	return sum
}

// addScaled adds k·x to sum, over the length of sum.
func addScaled(sum []float64, k float64, x []float64) {
	for i := range sum {
		sum[i] += k * x[i]
	}
}

// Present keeps the rows that have a change.
func Present(changes []float64, rows []int) []int {
	kept := make([]int, 0, len(rows))
	for _, t := range rows {
		if !math.IsNaN(changes[t]) {
			kept = append(kept, t)
		}
	}
	return kept
}

// MeanOn is the mean of the changes on those of the rows that have one, and their count.
func MeanOn(changes []float64, rows []int) (mean float64, n int) {
	for _, t := range rows {
		if !math.IsNaN(changes[t]) {
			mean, n = mean+changes[t], n+1
		}
	}
	return mean / float64(max(n, 1)), n
}

// Centred gives the changes on those rows less their mean, and 0 where there is none.
func Centred(changes []float64, rows []int) []float64 {
	mean, _ := MeanOn(changes, rows)
	column := make([]float64, len(rows))
	for k, t := range rows {
		if !math.IsNaN(changes[t]) {
			column[k] = changes[t] - mean
		}
	}
	return column
}

// Pairwise is the correlation over the n points that both have.
func Pairwise(xs, ys []float64) (rho, n float64) {
	var sx, sy, xx, yy, xy float64
	for t, x := range xs {
		if y := ys[t]; !math.IsNaN(x + y) {
			n, sx, sy, xx, yy, xy = n+1, sx+x, sy+y, xx+x*x, yy+y*y, xy+x*y
		}
	}
	return (xy - sx*sy/n) / math.Sqrt((xx-sx*sx/n)*(yy-sy*sy/n)), n
}
