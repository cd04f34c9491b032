package vol

import (
	"math"
	"slices"
	"sync"

	"github.com/montevar/montevar/internal/num/optimize"
)

// A batch is objective.Evaluate of a variance model under the normal likelihood, for a window in each lane.
// The assembly does the passes over the days. It rounds as forward, normal and sumPortable do.
type batch struct {
	returns                       [Lanes]*float64
	mu, omega, alpha, gamma, beta four
	scoring                       [Lanes]uint64 // all ones under Fisher scoring
	days                          []batchDay

	// The state and its derivatives, on the first day and then after the last.
	s, dMu, dOmega, dAlpha, dGamma, dBeta four
	// The totals of normal, and the least σ of the window.
	product, exponent, squares, le, lee, leastSigma four
	// The fields of sums. Of the products only the lower triangle is summed, row after row.
	slope, withMu, later, laterMu [4]four
	products                      [10]four
	muSlope, muMu, first          four

	last [Lanes]evaluated
}

// A batchDay is a day in each lane.
//
//nolint:unused // the assembly uses all fields
type batchDay struct {
	byParams                [4]four
	dMu, e, lv, lvv, lve, z four
}

// evaluated says whose days a lane holds.
type evaluated struct {
	objective *objective
	x         optimize.Vector
}

var spareBatches = sync.Pool{New: func() any { return new(batch) }}

// evaluate serves the requests, whose windows have that length. A lane without one repeats another.
func (b *batch) evaluate(requests *[Lanes]request, length int) {
	*b = batch{days: slices.Grow(b.days[:0], length)[:length]}
	some := requests[slices.IndexFunc(requests[:], func(r request) bool { return r.objective != nil })]
	var firsts [Lanes]firstDay
	for i, r := range requests {
		if r.objective == nil {
			r = some
		}
		o, x := r.objective, &r.point.X
		firsts[i] = o.first(x)
		ds := &firsts[i].ds
		b.returns[i], b.mu[i], b.omega[i], b.alpha[i], b.gamma[i], b.beta[i] = &o.returns[0], x[mu], x[omega], x[alpha], x[gamma], x[beta]
		b.s[i], b.dMu[i], b.dOmega[i], b.dAlpha[i], b.dGamma[i], b.dBeta[i] = firsts[i].s, ds[mu], ds[omega], ds[alpha], ds[gamma], ds[beta]
		b.product[i], b.leastSigma[i] = 1, math.Inf(1)
		if o.scoring {
			b.scoring[i] = math.MaxUint64
		}
	}
	passOverDays(b)
	for i, r := range requests {
		if r.objective != nil {
			setNormal(r.point, length, logSum{b.product[i], int(b.exponent[i])}, b.squares[i], b.le[i], b.lee[i])
			r.objective.addSums(r.point, new(b.sumsOf(i)), &firsts[i])
			b.last[i] = evaluated{r.objective, r.point.X}
		}
	}
}

func (b *batch) sumsOf(lane int) sums {
	s, products := sums{muSlope: b.muSlope[lane], muMu: b.muMu[lane], first: b.first[lane]}, b.products[:]
	for i := range s.slope {
		s.slope[i], s.withMu[i], s.later[i], s.laterMu[i] = b.slope[i][lane], b.withMu[i][lane], b.later[i][lane], b.laterMu[i][lane]
		for j := range i + 1 {
			s.products[i][j], products = products[0][lane], products[1:]
		}
	}
	return s
}
