package common

import (
	"context"
	"math"
	"slices"

	"github.com/montevar/montevar/internal/model/ragged"
)

// A twin that lists late, such as a new share class, would get the loadings of its own days, and its elder
// those of all days. A hedge of the two would then seem exposed to the market. So it is taken as spanned by its elder.
const (
	lateShare   = 0.9  // of its elder's returns, at most
	twinLink    = 0.95 // their correlation on the days that both span, at least
	fewestSpans = 75   // of such days
)

// addLateTwins adds their spans to the others. No leg is itself spanned.
func (s *search) addLateTwins(ctx context.Context, spans []Span) ([]Span, error) {
	all, days := places(len(s.series)), func(i int) float64 { return float64(len(s.series[i].Dates)) }
	longerFirst := func(i, j int) int { return int(days(j) - days(i)) }
	if days(slices.MaxFunc(all, longerFirst)) > lateShare*days(slices.MinFunc(all, longerFirst)) {
		return spans, nil
	}
	spanned, legs := map[int]bool{}, map[int]bool{}
	for _, span := range spans {
		spanned[span.Series] = true
		for _, leg := range span.Legs {
			legs[leg] = true
		}
	}
	table, _ := tabulate(ctx, s.series, all)
	clusters, err := table.Clusters(ctx, ragged.Linkage{Least: 0.7, Largest: mostInMatrix})
	for _, c := range clusters {
		members := c.Members()
		slices.SortStableFunc(members, longerFirst)
		for k, i := range members {
			var best Span
			highest := twinLink
			for _, elder := range members[:k] {
				if spanned[i] || legs[i] || spanned[elder] || days(i) > lateShare*days(elder) {
					continue
				}
				if slope, r := slopeOn(s.series[i], s.series[elder]); r > highest {
					best, highest = Span{Series: i, Legs: []int{elder}, Loadings: []float64{slope}, Exact: 1-r*r < exact}, r
				}
			}
			if best.Legs != nil {
				spans, spanned[i] = append(spans, best), true
			}
		}
	}
	return spans, err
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
