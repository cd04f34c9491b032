package analysis

import (
	"math"

	"github.com/montevar/montevar/internal/model/copula"
	"github.com/montevar/montevar/internal/model/fit"
	"github.com/montevar/montevar/internal/result"
	"github.com/montevar/montevar/sim"
)

// mostCorrelated is the most series whose correlations a simulation's result holds. A fit shows any number.
const mostCorrelated = 50

// correlationOf is what a valid model implies between some of its series, to four decimals. It is nil if there is none to show.
func correlationOf(m *sim.Model, series []string) *result.Correlation {
	if len(series) < 2 || len(series) > mostCorrelated {
		return nil
	}
	own := copula.Spec(*m.Copula).Correlations()
	if own == nil {
		return nil
	}
	placeOf, places := map[string]int{}, make([]int, len(series))
	for i, f := range m.Factors {
		placeOf[f.Name] = i
	}
	for k, name := range series {
		places[k] = placeOf[name]
	}
	c := &result.Correlation{Series: series, Matrix: own.Submatrix(places)}
	if m.Common != nil {
		if c.Matrix, _ = fit.CorrelationOf(m, places); c.Matrix == nil { // It fails only if their copula has no correlations.
			return nil
		}
	}
	for _, row := range c.Matrix {
		for j, r := range row {
			row[j] = math.Round(r*1e4)/1e4 + 0 // Adding 0 turns −0 into 0.
		}
	}
	return c
}
