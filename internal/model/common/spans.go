package common

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/montevar/montevar/internal/data/civil"
	"github.com/montevar/montevar/internal/model/correlation"
	"github.com/montevar/montevar/internal/model/vol"
	"github.com/montevar/montevar/internal/num/special"
)

// A series is spanned if others leave at most this share of its variance. Under exact, what they leave is rounding.
const spanned, exact = 1e-3, 1e-8

// findSpans finds the series that others with the same days account for.
func (s *search) findSpans(ctx context.Context) (spans []Span, err error) {
	series, sds := s.series, make([]float64, len(s.series))
	var sets [][]int
	for _, members := range byCalendar(series) {
		alike, err := s.alike(ctx, members)
		if err != nil {
			return nil, err
		}
		sets = append(sets, alike...)
	}
	for _, members := range sets {
		if len(members) == 1 {
			continue
		}
		dated, recent := make([]correlation.Series[civil.Date], len(members)), make([]float64, len(members))
		for k, i := range members {
			dated[k].Days, dated[k].Values = series[i].Dates, series[i].Values
			_, sds[i] = moments(series[i].Values)
			recent[k] = recentVariance(series[i].Values, sds[i])
		}
		e, err := correlation.Align(ctx, dated).Sample(ctx)
		if err != nil {
			return nil, err
		}
		for _, s := range spansOf(e.Matrix, recent, len(series[members[0]].Dates)/2) {
			s.Series = members[s.Series]
			for k, leg := range s.Legs {
				s.Legs[k], s.Loadings[k] = members[leg], s.Loadings[k]*sds[s.Series]/sds[members[leg]]
			}
			s.Exact = s.Exact && !s.drifts(series)
			spans = append(spans, s)
		}
	}
	return spans, nil
}

// drifts tells whether the legs leave the series a mean, such as a fee, which correlations do not show.
func (s Span) drifts(series []Series) bool {
	s.Exact = false
	mean, _ := moments(s.residual(series).Values)
	_, sd := moments(series[s.Series].Values)
	return mean*mean > exact*sd*sd
}

// byCalendar lists the series whose returns span the same days.
func byCalendar(series []Series) (calendars [][]int) {
	numbers := map[[2]int64][]int{} // of the calendars, by the sums of their starts and dates
	for i, s := range series {
		var sums [2]int64
		for t, day := range s.Dates {
			sums[0], sums[1] = sums[0]+int64(s.Starts[t]), sums[1]+int64(day)
		}
		same := func(number int) bool {
			first := series[calendars[number][0]]
			return slices.Equal(first.Dates, s.Dates) && slices.Equal(first.Starts, s.Starts)
		}
		if k := slices.IndexFunc(numbers[sums], same); k >= 0 {
			calendars[numbers[sums][k]] = append(calendars[numbers[sums][k]], i)
		} else {
			numbers[sums], calendars = append(numbers[sums], len(calendars)), append(calendars, []int{i})
		}
	}
	return calendars
}

// recentVariance is the EWMA variance over the window's. It leans a little to volatile
// series, so that of a leveraged fund and its index, whose terms tie, the fund is the one that is spanned.
func recentVariance(values []float64, sd float64) float64 {
	const lean = 0.1
	variance := 1.0
	for _, v := range values {
		variance = vol.DefaultLambda*variance + (1-vol.DefaultLambda)*(v/sd)*(v/sd)
	}
	return variance * special.Pow(sd, lean)
}

// spansOf regresses each spanned series of a correlation matrix on those that are not. It takes at
// most mostLegs of those, since enough series would span any other by chance. recent has each one's recentVariance.
func spansOf(c [][]float64, recent []float64, mostLegs int) (spans []Span) {
	all, found := basis(c, recent, mostLegs)
	for _, i := range found {
		row, left := all.project(i)
		few := regression{c: c}
		for k, loading := range all.loadings(row) {
			if loading*loading > max(left, exact) { // A leg that adds less than the residual is noise.
				few.add(all.legs[k])
			}
		}
		if row, left = few.project(i); left < 2*spanned {
			spans = append(spans, Span{Series: i, Legs: few.legs, Loadings: few.loadings(row), Exact: left < exact})
		}
	}
	return spans
}

// basis takes in series after series, and sets aside those that are spanned. Of series that span each other, that is the one whose term is now the most
// volatile. An index is then a sum of its stocks, and a calm exchange rate is never a small difference of two that are in turmoil.
func basis(c [][]float64, recent []float64, mostLegs int) (r regression, found []int) {
	const none, itself = -2, -1
	r.c = c
	for i := range c {
		row, left := r.project(i)
		leg, largest := none, -1.0
		if left <= spanned {
			leg, largest = itself, recent[i]
		}
		for k, loading := range r.loadings(row) {
			if square := loading * loading; max(left, exact) <= spanned*square && square*recent[r.legs[k]] > largest*(1+exact) {
				leg, largest = k, square*recent[r.legs[k]]
			}
		}
		switch leg {
		case none:
			if len(r.legs) < mostLegs {
				r.add(i)
			}
		case itself:
			found = append(found, i)
		default:
			later := append(slices.Clone(r.legs[leg+1:]), i)
			found, r.legs, r.lower = append(found, r.legs[leg]), r.legs[:leg], r.lower[:leg]
			for _, j := range later {
				r.add(j)
			}
		}
	}
	return r, found
}

// A regression is the Cholesky factor of some series' correlations, to regress others on them.
type regression struct {
	c     [][]float64
	legs  []int
	lower [][]float64
}

// project gives a series' row of the factor, and the share of its variance that the legs leave.
func (r *regression) project(series int) (row []float64, left float64) {
	row = make([]float64, len(r.legs), len(r.legs)+1)
	for k, leg := range r.legs {
		row[k] = (r.c[series][leg] - floats.Dot(row[:k], r.lower[k][:k])) / r.lower[k][k]
	}
	return row, 1 - floats.Dot(row, row)
}

func (r *regression) add(series int) {
	row, left := r.project(series)
	r.legs, r.lower = append(r.legs, series), append(r.lower, append(row, math.Sqrt(max(left, exact))))
}

// loadings are the coefficients of the standardised series whose row that is.
func (r *regression) loadings(row []float64) []float64 {
	loadings := slices.Clone(row)
	for k, lower := range slices.Backward(r.lower) {
		loadings[k] /= lower[k]
		floats.AddScaled(loadings[:k], -loadings[k], lower[:k])
	}
	return loadings
}
