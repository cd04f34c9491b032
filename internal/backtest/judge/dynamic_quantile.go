package judge

import (
	"fmt"
	"slices"

	"github.com/montevar/montevar/internal/special"
)

// dynamicQuantile is Engle and Manganelli's test that nothing known beforehand
// predicts a hit. With y = hit − p, and X a constant, four lagged hits and VaR,
//
//	DQ = y′X(X′X)⁻¹X′y / (p(1−p))
//
// is χ² with as many degrees of freedom as X has independent columns: six, or
// five if VaR is constant.
func dynamicQuantile(t *trial, r *Result) error {
	const lags, leastDays = 4, 20
	if err := t.needHits(lags + 1); err != nil {
		return err
	}
	if len(t.hit) < leastDays {
		return fmt.Errorf("too few days: %d, where the test needs %d", len(t.hit), leastDays)
	}
	n := len(t.hit) - lags
	y := make([]float64, len(t.hit))
	for i, hit := range t.hit {
		y[i] = float64(hit) - t.p
	}
	columns := [][]float64{slices.Repeat([]float64{1}, n), slices.Clone(t.VaR[lags:])}
	for lag := 1; lag <= lags; lag++ {
		columns = append(columns, slices.Clone(y[lags-lag:][:n]))
	}
	explained, rank := project(y[lags:], columns)
	r.DynamicQuantile = chiSquareTest(explained/(t.p*(1-t.p)), rank)
	return nil
}

// project returns the squared length of y's projection on the span of the
// columns, and the dimension of that span. Gram-Schmidt overwrites the columns.
func project(y []float64, columns [][]float64) (squared float64, rank int) {
	const dependent = 1e-18 // the share of a column's squared length that is only rounding
	var basis [][]float64
	var lengths []float64 // squared
	for _, x := range columns {
		before := dot(x, x)
		for j, b := range basis {
			along := dot(x, b) / lengths[j]
			for i := range x {
				x[i] -= along * b[i]
			}
		}
		if length := dot(x, x); length > dependent*before {
			basis, lengths = append(basis, x), append(lengths, length)
			along := dot(x, y)
			squared += along * along / length
		}
	}
	return squared, len(basis)
}

// dot sums x[i]·y[i] over the length of x.
func dot(x, y []float64) (sum float64) {
	for i, v := range x {
		sum += v * y[i]
	}
	return sum
}

func chiSquareTest(statistic float64, df int) *Test {
	return &Test{Statistic: statistic, P: new(special.ChiSquareTail(statistic, float64(df))), DF: df}
}
