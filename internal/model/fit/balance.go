package fit

import (
	"github.com/montevar/montevar/internal/model/copula"
	"github.com/montevar/montevar/sim"
)

// balance scales each common factor's loadings so that its members' weighted mean moves one for one with it on the next day.
//
// In the data that holds exactly: what the factor leaves of its members adds up to zero. In the model, whose correlations are of
// standardised days, that sum has a slope δ on the factor. A diversified book would get 1 + δ times its risk, so loadings get 1 − δ.
// Structured correlations also leave the sum a variance, a share v of the factor's, where a group spans several blocks. That adds v/2 to δ.
func (l *layout) balance(c *sim.Common, rows []row) {
	const most = 0.25 // of |δ|
	if c == nil || c.Copula == nil || !copula.Spec(*c.Copula).Family().Correlated {
		return
	}
	spec := copula.Spec(*c.Copula)
	linked := spec.Correlations()
	rowOf, members := map[int]int{}, map[string]map[string]float64{}
	for i, r := range rows {
		rowOf[r.place] = i
	}
	for _, m := range c.Series {
		members[m.Name] = m.Loadings
	}
	sigma := func(row int) float64 { return rows[row].factor.Filter.Params["sigma"] }
	first := 0 // the row of a class's first factor
	for _, class := range l.classes {
		later := make([][]term, len(class.places)) // of each member
		for k, i := range class.places {
			later[k] = []term{{rowOf[i], 1}}
		}
		for number := len(class.names) - 1; number >= 0; number-- {
			f, own := class.structure.Factors[number], first+number
			var covariance, variance float64 // with the factor, of the rest and of the factor's own part; both over its σ
			var rest []int
			var weights []float64
			for k, member := range f.Members {
				for _, t := range later[member] {
					covariance += f.Weights[k] * t.weight * sigma(t.row) * linked.At(own, t.row)
					rest, weights = append(rest, t.row), append(weights, f.Weights[k]*t.weight*sigma(t.row))
				}
				variance += f.Weights[k] * f.Loadings[k] * sigma(own)
			}
			slope := 0.0
			if variance > 0 {
				slope = covariance / variance
			}
			if variance > 0 && spec.Structured() {
				slope += linked.Variance(rest, weights) / (2 * variance * variance)
			}
			slope = max(-most, min(slope, most))
			for k, member := range f.Members {
				loading := (1 - slope) * f.Loadings[k]
				members[l.series[class.places[member]].Name][class.names[number]] = loading
				later[member] = append(later[member], term{own, loading})
			}
		}
		first += len(class.names)
	}
}

// A term is a row's weight in a series.
type term struct {
	row    int
	weight float64
}
