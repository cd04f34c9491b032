package correlation

import (
	"math"

	"github.com/montevar/montevar/internal/num/optimize"
)

const (
	// mostPairs bounds the cost of a fit. On 1,000 days that many give A a standard error near 0.0005.
	mostPairs = 120
	// Pairs that are more closely correlated are left out: their likelihood is so steep that they alone would decide.
	closestPair = 0.98

	leastA, mostA   = 1e-4, 0.2
	leastB          = 0.7 // A shorter memory says nothing of the days after the first.
	mostPersistence = 0.999
)

// FitDCC estimates A and B for a panel of scores and their sample correlation, by the composite likelihood of pairs
// (Pakel, Shephard, Sheppard and Engle 2021, Journal of Business and Economic Statistics 39). A is 0 if the correlations do not move.
// leftOut, if not nil, tells the series that have no say.
func (p *Panel) FitDCC(sample Estimate, leftOut func(series int) bool) (a, b float64) {
	var series []int
	for i := range p.tracks {
		if leftOut == nil || !leftOut(i) {
			series = append(series, i)
		}
	}
	l := p.pairLikelihood(sample, series)
	if len(l.pairs) == 0 {
		return 0, 0
	}
	newton := optimize.Newton{Tolerance: 0.01, Patience: 8, Region: optimize.Region{
		Lower: optimize.Vector{leastA, leastB}, Upper: optimize.Vector{mostA, 1},
		Constraints: []optimize.Constraint{{Weights: optimize.Vector{-1, -1}, Least: -mostPersistence}},
	}}
	best := newton.Minimise(l, optimize.Vector{0.01, 0.975})
	if best.X[0] <= leastA || math.IsInf(best.Value, 0) {
		return 0, 0
	}
	return best.X[0], best.X[1]
}

// A pairLikelihood is minus the sum of some pairs' bivariate normal log-likelihoods, as a function of A and B.
type pairLikelihood struct {
	pairs  []scorePair
	series [][]scoreDay // nil for a series that is in no pair
}

type scorePair struct {
	i, j   int
	target float64
}

// A scoreDay is a score x, with 1/√q of its series on that day, and the derivatives of ln √q by A and by B.
type scoreDay struct{ x, scale, byA, byB float64 }

// pairLikelihood takes neighbours first, then the series two apart, and so on, so that all series count alike.
func (p *Panel) pairLikelihood(sample Estimate, series []int) *pairLikelihood {
	l, sparse := &pairLikelihood{series: make([][]scoreDay, len(p.tracks))}, map[[2]int]bool{}
	for _, pair := range sample.Sparse {
		sparse[pair] = true
	}
	for gap := 1; gap < len(series) && len(l.pairs) < mostPairs; gap++ {
		for k, j := range series[gap:] {
			i := series[k]
			if r := sample.Matrix[i][j]; r != 0 && math.Abs(r) <= closestPair && !sparse[[2]int{i, j}] {
				l.pairs = append(l.pairs, scorePair{i, j, r})
			}
		}
	}
	for _, pair := range l.pairs {
		for _, i := range []int{pair.i, pair.j} {
			if l.series[i] == nil {
				l.series[i] = make([]scoreDay, p.days)
				for day, x := range p.standardised(i) {
					l.series[i][day].x = x
				}
			}
		}
	}
	return l
}

// Evaluate gives the Fisher information in place of the Hessian.
func (l *pairLikelihood) Evaluate(p *optimize.Point) {
	a, b := p.X[0], p.X[1]
	for _, days := range l.series {
		var s, sByB float64
		for t := range days {
			if d := &days[t]; !math.IsNaN(d.x) {
				inverse := 1 / (1 + a*s)
				d.scale, d.byA, d.byB = math.Sqrt(inverse), s*inverse/2, a*sByB*inverse/2
				s, sByB = d.x*d.x-1+b*s, s+b*sByB
			}
		}
	}
	for _, pair := range l.pairs {
		pair.addTo(p, l.series[pair.i], l.series[pair.j])
	}
}

// addTo adds ½·ln(1 − ρ²) + (x² + y² − 2ρxy)/(2(1 − ρ²)) of each day, with its derivatives.
func (pair scorePair) addTo(p *optimize.Point, first, second []scoreDay) {
	const closest, tiny = 0.9999, 1e-200
	a, b := p.X[0], p.X[1]
	var s, sByB, value, slopeA, slopeB, aa, ab, bb float64
	product := 1.0 // of 1 − ρ², to spare a logarithm a day
	for t := range first {
		u, v := &first[t], &second[t]
		xy := u.x * v.x
		if math.IsNaN(xy) {
			continue
		}
		scale := u.scale * v.scale
		rho := (pair.target + a*s) * scale
		if math.Abs(rho) > closest { // as it can be where the two have days of their own
			rho = math.Copysign(closest, rho)
		}
		byA, byB := s*scale-rho*(u.byA+v.byA), a*sByB*scale-rho*(u.byB+v.byB)
		rest, squares := 1-rho*rho, u.x*u.x+v.x*v.x
		inverse := 1 / rest
		slope := (rho*(squares-rest) - xy*(2-rest)) * inverse * inverse
		information := (2 - rest) * inverse * inverse
		value, slopeA, slopeB = value+(squares-2*rho*xy)*inverse, slopeA+slope*byA, slopeB+slope*byB
		aa, ab, bb = aa+information*byA*byA, ab+information*byA*byB, bb+information*byB*byB
		product *= rest
		if product < tiny {
			value, product = value+math.Log(product), 1
		}
		s, sByB = xy-pair.target+b*s, s+b*sByB
	}
	p.Value += (value + math.Log(product)) / 2
	p.Gradient[0] += slopeA
	p.Gradient[1] += slopeB
	p.Hessian[0][0] += aa
	p.Hessian[1][0] += ab
	p.Hessian[1][1] += bb
}
