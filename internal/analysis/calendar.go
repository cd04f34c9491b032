package analysis

import (
	"cmp"
	"errors"
	"slices"

	"github.com/montevar/montevar/internal/data/civil"
	"github.com/montevar/montevar/internal/data/market"
	"github.com/montevar/montevar/internal/diag"
	"github.com/montevar/montevar/internal/model/fit"
)

// chooseCalendar goes by the quotes up to a day, or by all for 0.
func (l *loaded) chooseCalendar(last civil.Date) (*market.Calendar, error) {
	if l.Calendar == "" {
		var filled diag.Warnings
		l.series, filled = market.WithoutFilledDays(l.series, last)
		l.ofCalendar = append(l.ofCalendar, filled...)
		return market.CommonCalendar(l.series, last), nil
	}
	if !l.prices.Has(l.Calendar) {
		return nil, errNoSeries("{calendar}", l.Calendar, l.prices.Names())
	}
	s, err := l.prices.Series(l.Calendar)
	if err != nil {
		return nil, diag.Errorf("{calendar}: %w", err)
	}
	return market.CalendarOf(s, last), nil
}

// align puts the series on the run's calendar, in the prices too.
func (l *loaded) align(last civil.Date) error {
	c, err := l.chooseCalendar(last)
	if err != nil {
		return err
	}
	series, warnings, err := c.Align(l.series)
	if err = cmp.Or(err, l.prices.CheckConfined(series)); err != nil {
		return err
	}
	l.calendar, l.ofCalendar = c, append(l.ofCalendar, warnings...)
	l.series, l.prices = series, l.prices.With(series)
	return nil
}

// lastDay is that of the series' latest quote up to the as-of date.
func (l *loaded) lastDay() (last civil.Date) {
	for _, s := range l.series {
		if n, _ := slices.BinarySearch(s.Dates, cmp.Or(l.AsOf, s.Dates[len(s.Dates)-1])+1); n > 0 {
			last = max(last, s.Dates[n-1])
		}
	}
	return cmp.Or(last, l.AsOf)
}

// alignEach puts each series on a calendar of its own, unless one is named.
func (l *loaded) alignEach(last civil.Date) error {
	if l.Calendar != "" {
		return l.align(last)
	}
	_, filled := market.WithoutFilledDays(l.series, last)
	l.series, l.ofCalendar = market.AlignEach(l.series, last)
	l.ofCalendar = append(l.ofCalendar, filled...)
	return nil
}

// alignStandalone is align for an analysis that, without a portfolio, measures each series on its own. One that ends early then ends no other.
func (l *loaded) alignStandalone(last civil.Date) error {
	if l.Portfolio != "" {
		return l.align(last)
	}
	l.leaveOutSlower(last)
	return l.align(cmp.Or(last, fit.LastDate(l.series)))
}

// leaveOutSlower keeps a few monthly series from setting the step of many daily ones, where each is measured
// on its own and none was named.
func (l *loaded) leaveOutSlower(last civil.Date) {
	if l.Assets != nil || l.Calendar != "" {
		return
	}
	var reasons map[string]string
	l.series, reasons = market.SplitByStep(l.series, last)
	l.assets = slices.DeleteFunc(l.assets, func(asset string) bool {
		if reasons[asset] == "" {
			return false
		}
		l.leftOut = append(l.leftOut, market.Refusal{Name: asset, Reason: errors.New(reasons[asset])})
		l.ofCalendar.Addf(diag.LeftOut, "left out: %s", reasons[asset])
		return true
	})
}
