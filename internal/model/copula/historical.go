package copula

import (
	"context"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/montevar/montevar/internal/data/civil"
	"github.com/montevar/montevar/internal/diag"
	"github.com/montevar/montevar/internal/model/correlation"
	"github.com/montevar/montevar/internal/model/dist"
	"github.com/montevar/montevar/internal/num/special"
)

// Historical is the kind of the copula that draws past days.
const Historical = "historical"

// The historical, or empirical, copula draws a past day, and gives each factor the
// rank that its innovation had on that day. It assumes no form of dependence.
func init() {
	register(Family{
		Kind:      Historical,
		Resampled: true,
		fit:       fitHistorical,
		draw:      drawHistorical,
	})
}

// mostAbsent is the share of the historical copula's days that a factor may lack without a warning.
const mostAbsent = 0.1

// fitHistorical ranks each factor's z among the days that will be drawn.
func fitHistorical(_ context.Context, f *fitter) (Spec, error) {
	days := f.commonDays()
	spec := Spec{Kind: f.Kind}
	var absent []string
	for _, s := range f.series {
		var places []int
		var z []float64
		for k, date := range s.Dates {
			if place, ok := slices.BinarySearch(days, date); ok {
				places, z = append(places, place), append(z, s.Z[k])
			}
		}
		row := make([]float64, len(days))
		for k, rank := range correlation.Ranks(z) {
			row[places[k]] = rank
		}
		spec.Ranks = append(spec.Ranks, row)
		if float64(len(days)-len(z)) > mostAbsent*float64(len(days)) {
			absent = append(absent, s.Name)
		}
	}
	if absent != nil {
		f.warnings.Addf(diag.AbsentDays, "%s: no return on over %.0f%% of the historical copula's %d days; such a day gets an independent draw, "+
			"which may understate the risk; {copula=t} uses the days that each pair shares", diag.ListNames(absent), 100*mostAbsent, len(days))
	}
	return spec, nil
}

// commonDays lists the days on which at least half the factors have a return. On the
// rest, such as the weekends or the far past of a single series, most would be drawn
// independently. If that leaves under half the window, it lists every day.
func (f *fitter) commonDays() []civil.Date {
	quoted := map[civil.Date]int{}
	for _, s := range f.series {
		for _, date := range s.Dates {
			quoted[date]++
		}
	}
	all := slices.Sorted(maps.Keys(quoted))
	common := slices.DeleteFunc(slices.Clone(all), func(date civil.Date) bool { return 2*quoted[date] < len(f.series) })
	if 2*len(common) < f.window {
		return all
	}
	return common
}

func (s Spec) checkRanks(factors int) error {
	switch {
	case s.Loadings != nil || s.Blocks != nil:
		return fmt.Errorf(`the %s copula has "ranks" in place of "loadings" and "blocks"; remove them`, s.Kind)
	case s.Correlation != nil:
		return fmt.Errorf(`the %s copula has "ranks" in place of a "correlation"; remove it`, s.Kind)
	case len(s.Ranks) != factors:
		return fmt.Errorf(`the copula's "ranks" has %d rows, and needs one for each of the %d factors`, len(s.Ranks), factors)
	}
	for i, row := range s.Ranks {
		if len(row) == 0 || len(row) != len(s.Ranks[0]) {
			return fmt.Errorf(`row %d of the copula's "ranks" has %d days; every row needs the same days, and at least one`, i+1, len(row))
		}
		if day := slices.IndexFunc(row, func(rank float64) bool { return !(rank >= 0 && rank < 1) }); day >= 0 {
			return fmt.Errorf(`row %d, day %d of the copula's "ranks" is %g; use a fraction between 0 and 1, or 0 for no quote`, i+1, day+1, row[day])
		}
	}
	return nil
}

// drawHistorical turns ranks into normal scores, on the days when any factor has a quote.
func drawHistorical(s Spec) (Draw, diag.Warnings) {
	var days []int
	for day := range s.Ranks[0] {
		if slices.ContainsFunc(s.Ranks, func(ranks []float64) bool { return ranks[day] > 0 }) {
			days = append(days, day)
		}
	}
	if days == nil {
		days = []int{0}
	}
	var d Draw
	for _, ranks := range s.Ranks {
		scores := make([]float64, len(days))
		for i, day := range days {
			scores[i] = math.NaN()
			if ranks[day] > 0 {
				scores[i] = special.NormalQuantile(ranks[day])
			}
		}
		d.History, d.Scores = append(d.History, scores), append(d.Scores, dist.Normal{})
	}
	return d, nil
}
