package common

import (
	"context"
	"math"
	"slices"

	"github.com/montevar/montevar/internal/model/ragged"
	"github.com/montevar/montevar/internal/num/indices"
)

// A twin that lists late, such as a new share class, would get the loadings of its own days, and its elder
// those of all days. A hedge of the two would then seem exposed to the market. So it is taken as spanned by its elder.
const (
	lateShare    = 0.9  // of its elder's returns, at most
	twinLink     = 0.95 // their correlation on the days that both span, at least
	fewestSpans  = 75   // of such days
	longestChain = 2    // of the spans under an elder
)

// addLateTwins adds their spans to the others. A late twin follows the closest of the series that are no shorter, which may be spanned too.
func (s *search) addLateTwins(ctx context.Context, spans []Span) ([]Span, error) {
	all, days := indices.All(len(s.series)), func(i int) float64 { return float64(len(s.series[i].Dates)) }
	longerFirst := func(i, j int) int { return int(days(j) - days(i)) }
	if days(slices.MaxFunc(all, longerFirst)) > lateShare*days(slices.MinFunc(all, longerFirst)) {
		return spans, nil
	}
	legs := legsOf{}
	for _, span := range spans {
		legs[span.Series] = span.Legs
	}
	table, _ := tabulate(ctx, s.series, all)
	clusters, err := table.Clusters(ctx, ragged.Linkage{Least: 0.7, Largest: mostInMatrix})
	for _, c := range clusters {
		members := c.Members()
		slices.SortStableFunc(members, longerFirst)
		for k, i := range members {
			if legs[i] != nil || days(i) > lateShare*days(members[0]) {
				continue
			}
			var best Span
			highest, late := twinLink, false
			for _, elder := range members[:k] {
				slope, r := slopeOn(s.series[i], s.series[elder])
				late = late || r > twinLink && days(i) <= lateShare*days(elder)
				if r > highest && legs.shallow(elder, i, longestChain) {
					best, highest = Span{Series: i, Legs: []int{elder}, Loadings: []float64{slope}}, r
				}
			}
			if late && best.Legs != nil {
				best.Exact = 1-highest*highest < exact && !best.drifts(s.series)
				spans, legs[i] = append(spans, best), best.Legs
			}
		}
	}
	return spans, err
}

// legsOf has those of each spanned series.
type legsOf map[int][]int

// shallow tells whether a series rests on at most that many spans in a row, and not on the one to avoid.
func (legs legsOf) shallow(series, avoid, spans int) bool {
	return series != avoid && !slices.ContainsFunc(legs[series], func(leg int) bool { return spans == 0 || !legs.shallow(leg, avoid, spans-1) })
}

// slopeOn regresses y on x over the returns that span the same days. r is the size of their correlation, or 0 if those are too few.
func slopeOn(y, x Series) (slope, r float64) {
	var n, sx, sy, xx, xy, yy float64
	for t, day := range y.Dates {
		if u, found := slices.BinarySearch(x.Dates, day); found && x.Starts[u] == y.Starts[t] {
			a, b := x.Values[u], y.Values[t]
			n, sx, sy, xx, xy, yy = n+1, sx+a, sy+b, xx+a*a, xy+a*b, yy+b*b
		}
	}
	xx, xy, yy = xx-sx*sx/n, xy-sx*sy/n, yy-sy*sy/n
	if n < fewestSpans || !(xx > 0 && yy > 0) {
		return 0, 0
	}
	return xy / xx, math.Abs(xy) / math.Sqrt(xx) / math.Sqrt(yy)
}
