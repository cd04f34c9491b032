package common

import (
	"context"
	"math"
	"slices"

	"github.com/montevar/montevar/internal/data/civil"
	"github.com/montevar/montevar/internal/num/cores"
	"github.com/montevar/montevar/internal/num/order"
)

// quietDays is how long, in calendar days, a member is waited for after its last return. It outlasts the longest market holidays.
const quietDays = 10

// Split gives the factors' returns, and what is left of each series, which is empty for an exact span. The
// series may be longer than the windows that gave the structure, and a day's values depend on no later day.
func (s Structure) Split(ctx context.Context, series []Series) (factors, residuals []Series) {
	residuals = slices.Clone(series)
	for _, span := range s.Spans {
		residuals[span.Series] = span.residual(series)
	}
	for _, f := range s.Factors {
		factors = append(factors, f.takeOut(ctx, residuals))
	}
	return factors, residuals
}

func (s *Series) add(start, date civil.Date, value float64) {
	s.Starts, s.Dates, s.Values = append(s.Starts, start), append(s.Dates, date), append(s.Values, value)
}

// residual has the days on which the series and all its legs have a return over the same span.
func (s Span) residual(series []Series) Series {
	own := series[s.Series]
	residual := Series{Absolute: own.Absolute}
	for t := 0; t < len(own.Dates) && !s.Exact; t++ {
		value := own.Values[t]
		for k, leg := range s.Legs {
			if u, found := slices.BinarySearch(series[leg].Dates, own.Dates[t]); found && series[leg].Starts[u] == own.Starts[t] {
				value -= s.Loadings[k] * series[leg].Values[u]
			} else {
				value = math.NaN()
			}
		}
		if !math.IsNaN(value) {
			residual.add(own.Starts[t], own.Dates[t], value)
		}
	}
	return residual
}

// A follower is one member on its way through the days.
type follower struct {
	Series
	weight, loading, scale float64
	next                   int     // its first return that is not yet read
	move                   float64 // its returns since start
	start                  civil.Date
	open                   bool    // whether no residual holds move yet
	today                  bool    // whether the last of those returns ends today
	fresh                  float64 // what the factor's earlier days leave of move
}

// takeOut gives the factor's returns, and replaces its members by what is left of them.
func (f Factor) takeOut(ctx context.Context, series []Series) Series {
	factor, alone := f.returns(series)
	cores.All(ctx, len(f.Members), func(k int) {
		series[f.Members[k]] = series[f.Members[k]].less(f.Loadings[k], factor, alone)
	})
	return factor
}

// less is a member's residual. Its return on a day when the factor has none joins its next. One that spans several of the factor's
// days loses the factor's move over all of them. On a day when it is alone, it is the factor, and shows nothing of its residual.
func (s Series) less(loading float64, factor Series, alone []bool) Series {
	n := len(s.Dates)
	m, residual := follower{Series: s}, Series{make([]civil.Date, 0, n), make([]civil.Date, 0, n), make([]float64, 0, n), s.Absolute}
	seen := 0 // of the factor's days
	for _, day := range s.Dates {
		m.read(day)
		for seen < len(factor.Dates) && factor.Dates[seen] <= day {
			seen++
		}
		if seen > 0 && factor.Dates[seen-1] == day {
			if soFar := (Series{Dates: factor.Dates[:seen], Values: factor.Values}); !alone[seen-1] {
				residual.add(m.start, day, m.move-loading*soFar.since(m.start))
			}
			m.open = false
		}
	}
	return residual
}

// returns gives the factor one on each day when most of its members have one, by weight, of those
// that are being quoted. alone marks the days on which that is a single member.
func (f Factor) returns(series []Series) (factor Series, alone []bool) {
	const quorum = 2.0 / 3
	followers := make([]follower, len(f.Members))
	for k, i := range f.Members {
		followers[k] = follower{Series: series[i], weight: f.Weights[k], loading: f.Loadings[k], scale: f.Scales[k]}
	}
	factor.Absolute = f.Absolute
	var sizes []float64 // of the day's moves, in their members' scales
	for _, day := range calendar(series, f.Members) {
		var present, quoted float64
		start := civil.Date(math.MinInt32)
		sizes = sizes[:0]
		for k := range followers {
			m := &followers[k]
			if m.read(day) {
				quoted += m.weight * m.loading
			}
			if m.today {
				m.fresh = m.move - m.loading*factor.since(m.start)
				present, start, sizes = present+m.weight*m.loading, max(start, m.start), append(sizes, math.Abs(m.fresh)/m.scale)
			}
		}
		if present <= 0 || present < quorum*quoted {
			continue
		}
		if n := len(factor.Dates); n > 0 {
			start = max(start, factor.Dates[n-1])
		}
		sum, limit := 0.0, LargestShared(sizes)
		for k := range followers {
			if m := &followers[k]; m.today {
				sum, m.open = sum+m.weight*max(-limit*m.scale, min(m.fresh, limit*m.scale)), false
			}
		}
		factor.add(start, day, sum/present)
		alone = append(alone, len(sizes) == 1)
	}
	return factor, alone
}

// LargestShared is the largest size of a move that the group counts as its own, given all members' sizes on the day: 3, plus twice their lower median.
// Beyond it, one company's crash would pass into the factor, and from there into the residuals of all others. It may reorder sizes.
func LargestShared(sizes []float64) float64 {
	const least = 3
	if slices.Max(sizes) <= least {
		return least
	}
	upper := order.Largest(sizes, len(sizes)-(len(sizes)-1)/2)
	return least + 2*upper[len(upper)-1]
}

// read takes in the member's return of a day, if it has one, and tells whether it is being quoted.
func (m *follower) read(day civil.Date) (quoted bool) {
	m.today = m.next < len(m.Dates) && m.Dates[m.next] == day
	if m.today {
		if !m.open || m.Starts[m.next] != m.Dates[m.next-1] {
			m.move, m.start, m.open = 0, m.Starts[m.next], true
		}
		m.move += m.Values[m.next]
		m.next++
	}
	return m.next > 0 && day-m.Dates[m.next-1] <= quietDays
}

// since sums the returns that end after a day.
func (s *Series) since(day civil.Date) (sum float64) {
	for t := len(s.Dates) - 1; t >= 0 && s.Dates[t] > day; t-- {
		sum += s.Values[t]
	}
	return sum
}

// calendar lists the days on which any member has a return.
func calendar(series []Series, members []int) (days []civil.Date) {
	first, last := civil.Date(math.MaxInt32), civil.Date(math.MinInt32)
	for _, i := range members {
		if dates := series[i].Dates; len(dates) > 0 {
			first, last = min(first, dates[0]), max(last, dates[len(dates)-1])
		}
	}
	if last < first {
		return nil
	}
	used := make([]bool, last-first+1)
	for _, i := range members {
		for _, day := range series[i].Dates {
			used[day-first] = true
		}
	}
	for day := range used {
		if used[day] {
			days = append(days, first+civil.Date(day))
		}
	}
	return days
}
