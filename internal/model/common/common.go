// Package common finds the common factors of series that are alike, such as a market's stocks, a curve's tenors
// or twins, and splits each series' returns into its loadings on those factors and a residual.
//
// With a volatility model for each series alone, nothing says that a falling market raises every
// volatility and every correlation at once. A common factor with a volatility model of its own does.
package common

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/montevar/montevar/internal/data/civil"
	"github.com/montevar/montevar/internal/model/correlation"
	"github.com/montevar/montevar/internal/num/cores"
	"github.com/montevar/montevar/internal/num/indices"
)

// Auto, as a number of factors, asks for as many as the series show.
const Auto = -1

// A Series is returns with the days that each spans.
type Series struct {
	// A return is from the close of its day of Starts to that of Dates. Both ascend.
	Starts, Dates []civil.Date
	Values        []float64
	Absolute      bool // whether they are differences, not log returns
}

// A Structure says how to split some series, which it knows by their places.
type Structure struct {
	// Spans come out of their series first, and then each of Factors in turn.
	Spans   []Span
	Factors []Factor
}

// A Factor is F = Σ Weights·r / Σ Weights·Loadings, over those of its members that have a return r on the day.
// Each member then loses its loading times F. In F, a return is clipped if it is far larger than the others', each in its Scale.
type Factor struct {
	Members                   []int
	Weights, Loadings, Scales []float64
	Absolute                  bool
}

// A Span is a series that others account for, as two exchange rates do for their cross rate.
type Span struct {
	Series   int
	Legs     []int
	Loadings []float64 // on the legs' whole returns
	Exact    bool      // whether it leaves no residual
}

// Options say what to find.
type Options struct {
	Count int // of the factors that all series share, or Auto
	// FullMatrix forms the correlation matrix of any number of series.
	FullMatrix bool
}

// Find gives the structure of some windows, and what [Structure.Split] leaves of them. The only error is the context's.
func Find(ctx context.Context, series []Series, o Options) (_ Structure, residuals []Series, err error) {
	s := search{series: slices.Clone(series), fullMatrix: o.FullMatrix}
	spans, err := s.findSpans(ctx)
	if err == nil {
		spans, err = s.addLateTwins(ctx, spans)
	}
	if err != nil {
		return Structure{}, nil, err
	}
	spanned := map[int]bool{}
	for _, span := range spans {
		spanned[span.Series], s.series[span.Series] = true, span.residual(series)
	}
	free := slices.DeleteFunc(indices.All(len(series)), func(i int) bool { return spanned[i] })
	if o.Count == Auto {
		err = s.within(ctx, free, nil, 1)
	} else {
		err = s.findLeading(ctx, free, min(o.Count, len(free)-1)) // One series at least is left over.
		for _, f := range s.factors {
			f.takeOut(ctx, s.series)
		}
	}
	return Structure{spans, s.factors}, s.series, err
}

// A search finds factors, and then more within what those leave.
type search struct {
	series     []Series // less the factors so far
	factors    []Factor
	fullMatrix bool
}

// Outermost lists the members of each factor whose members have no earlier one.
func (s Structure) Outermost() (groups [][]int) {
	seen := map[int]bool{}
	for _, f := range s.Factors {
		if !seen[f.Members[0]] {
			groups = append(groups, f.Members)
		}
		for _, i := range f.Members {
			seen[i] = true
		}
	}
	return groups
}

// findLeading finds the leading principal components of the members' correlations.
func (s *search) findLeading(ctx context.Context, members []int, count int) error {
	if s.many(members) {
		return s.leadingOfMany(ctx, members, count)
	}
	c, sds, err := correlate(ctx, s.series, members)
	if err != nil {
		return err
	}
	left := correlation.Submatrix(c, indices.All(len(c)))
	for range count {
		_, vector := correlation.Deflate(left)
		s.factors = append(s.factors, newFactor(s.series, members, times(c, vector), vector, sds))
	}
	return ctx.Err()
}

func times(c [][]float64, u []float64) []float64 {
	product := make([]float64, len(c))
	for i, row := range c {
		product[i] = floats.Dot(row, u)
	}
	return product
}

// newFactor makes F in proportion to Σ uᵢrᵢ/sᵢ, for members with the correlations c and the standard deviations s; cu is c·u. Their loadings are their
// slopes on it, sᵢ(c·u)ᵢ times a constant. That makes the mean absolute loading 1, so that F is a return, and most loadings positive.
// Among prices, absolute series do not count for that.
func newFactor(series []Series, members []int, cu, u, sds []float64) Factor {
	f := Factor{Members: members, Scales: sds, Absolute: !slices.ContainsFunc(members, func(i int) bool { return !series[i].Absolute })}
	var count, size, sum float64
	for k, i := range members {
		loading := sds[k] * cu[k]
		f.Weights, f.Loadings = append(f.Weights, u[k]/sds[k]), append(f.Loadings, loading)
		if series[i].Absolute == f.Absolute {
			count, size, sum = count+1, size+math.Abs(loading), sum+loading
		}
	}
	if size > 0 {
		floats.Scale(math.Copysign(count/size, sum), f.Loadings)
		floats.Scale(math.Copysign(1, sum), f.Weights)
	}
	return f
}

// correlate gives the members' correlations and standard deviations.
func correlate(ctx context.Context, series []Series, members []int) (c [][]float64, sds []float64, err error) {
	dated, sds := clipped(ctx, series, members)
	e, err := correlation.Align(ctx, dated).Sample(ctx)
	for _, pair := range e.Sparse {
		e.Matrix[pair[0]][pair[1]], e.Matrix[pair[1]][pair[0]] = 0, 0
	}
	return e.Matrix, sds, err
}

// clipped gives the members' returns and standard deviations, with no day so wild that it alone would decide a correlation.
func clipped(ctx context.Context, series []Series, members []int) (dated []correlation.Series[civil.Date], sds []float64) {
	const clip = 5 // standard deviations
	dated, sds = make([]correlation.Series[civil.Date], len(members)), make([]float64, len(members))
	cores.All(ctx, len(members), func(k int) {
		values := slices.Clone(series[members[k]].Values)
		for range 2 {
			mean, sd := moments(values)
			for t, v := range values {
				if v > mean+clip*sd {
					values[t] = mean + clip*sd
				} else if v < mean-clip*sd {
					values[t] = mean - clip*sd
				}
			}
		}
		_, sds[k] = moments(values)
		dated[k].Days, dated[k].Values = series[members[k]].Dates, values
	})
	return dated, sds
}

func moments(values []float64) (mean, sd float64) {
	for _, v := range values {
		mean += v
	}
	mean /= float64(len(values))
	for _, v := range values {
		sd += (v - mean) * (v - mean)
	}
	return mean, math.Sqrt(sd / float64(len(values)))
}
