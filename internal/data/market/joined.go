package market

import (
	"slices"

	"github.com/montevar/montevar/internal/data/civil"
	"github.com/montevar/montevar/internal/diag"
)

// longestCarry is how many calendar days a last price is carried forward without a warning.
const longestCarry = 10

// Joined holds a portfolio's days: those of its calendar, from when all its series are listed.
type Joined struct {
	// Dates ascend. The first has prices, and each later one a return too.
	Dates []civil.Date
	// Newest is the series that was listed last, or nil if all began on one day.
	Newest *Series

	asOf civil.Date
}

// Join gives the days of the last size returns, or of all for 0, up to and including asOf.
// Series without a Calendar have the days on which any is quoted. A holiday of them all counts only under Fill.
func Join(series []*Series, asOf civil.Date, size int, gaps Gaps) Joined {
	j := Joined{asOf: asOf}
	listing := func(a, b *Series) int { return int(a.Dates[0] - b.Dates[0]) }
	newest := slices.MaxFunc(series, listing)
	if listing(newest, slices.MinFunc(series, listing)) > 0 {
		j.Newest = newest
	}
	var lists [][]civil.Date
	if newest.Calendar != nil {
		lists = append(lists, newest.Calendar.Days)
	}
	for _, s := range series {
		if s.Calendar == nil {
			lists = append(lists, s.Dates)
		}
		if gaps == Fill {
			lists = append(lists, s.Missing)
		}
	}
	days := union(lists...)
	days = days[:countUpTo(days, asOf)]
	j.Dates = days[countUpTo(days, newest.Dates[0]-1):]
	if size > 0 {
		j.Dates = j.Dates[max(0, len(j.Dates)-1-size):]
	}
	return j
}

// Returns gives the returns of one of the series joined, on each day but the
// first, which must exist. A day without a quote keeps the last price.
func (j Joined) Returns(s *Series, absolute bool) (Returns, error) {
	i := countUpTo(s.Dates, j.Dates[0]) - 1
	if err := s.checkPrice(i, absolute); err != nil {
		return Returns{}, err
	}
	r := Returns{Name: s.Name, Absolute: absolute, Dates: j.Dates[1:], Values: make([]float64, len(j.Dates)-1)}
	quoted := coverage{days: len(r.Dates)}
	for t, day := range r.Dates {
		before := i
		for i+1 < len(s.Dates) && s.Dates[i+1] <= day {
			i++
		}
		if i == before {
			quoted.missed++
			continue
		}
		var err error
		if r.Values[t], err = s.change(before, i, absolute); err != nil {
			return Returns{}, err
		}
	}
	r.Price, r.PriceDate = s.Closes[i], s.Dates[i]

	if quoted.thin() {
		r.Warnings.Addf(diag.CarriedPrices, "it has no quote on %d of the portfolio's %d days; "+
			"its price is carried forward, which hides part of how it moves with the others", quoted.missed, quoted.days)
	}
	if age := j.asOf - r.PriceDate; age > longestCarry {
		r.Warnings.Addf(diag.OldPrice, "its last price is from %s, and is carried over the %d days to the as-of date, "+
			"so its risk is understated; give newer prices, or use {as-of=%[1]s}", r.PriceDate, age)
	}
	return r, nil
}
