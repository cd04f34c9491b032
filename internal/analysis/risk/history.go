package risk

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"

	"github.com/montevar/montevar/internal/data/civil"
	"github.com/montevar/montevar/internal/data/market"
	"github.com/montevar/montevar/internal/diag"
	"github.com/montevar/montevar/internal/format"
	"github.com/montevar/montevar/internal/instrument"
	"github.com/montevar/montevar/internal/model/correlation"
	"github.com/montevar/montevar/internal/model/fit"
)

// A History holds the moves of a portfolio's factors, all on the same days.
type History struct {
	Dates []civil.Date
	// Quotes are the factors' on the last day.
	Quotes   map[string]instrument.Quote
	Warnings diag.Warnings

	moves    map[string][]float64
	calendar civil.Calendar
}

// NewHistory joins the series over the last o.Window days up to o.AsOf, with prices carried forward.
func NewHistory(series []*market.Series, o fit.Options) (History, error) {
	asOf, window := cmp.Or(o.AsOf, fit.LastDate(series)), cmp.Or(o.Window, fit.DefaultWindow)
	joined := market.Join(series, asOf, window, o.Gaps)
	days, cause := max(len(joined.Dates)-1, 0), ""
	if s := joined.Newest; s != nil {
		cause = fmt.Sprintf(", because the prices of %s begin on %s", s.Name, s.Dates[0])
	}
	if days < fit.MinReturns {
		return History{}, diag.Errorf("the portfolio has too little history: %s up to %s%s, where a fit needs %d; "+
			"give more prices, choose a later {as-of}, or leave the asset out", format.Counted(days, o.Calendar.Unit()), asOf, cause, fit.MinReturns)
	}

	h := History{Dates: joined.Dates[1:], Quotes: map[string]instrument.Quote{}, moves: map[string][]float64{}, calendar: o.Calendar}
	var grouped diag.Grouper
	for _, s := range series {
		r, err := joined.Returns(s, slices.Contains(o.Absolute, s.Name))
		if err != nil {
			return History{}, err
		}
		h.moves[s.Name], h.Quotes[s.Name] = r.Values, instrument.Quote{Price: r.Price, Absolute: r.Absolute}
		grouped.Add(s.Name, r.Warnings...)
	}
	h.Warnings = grouped.Warnings()
	if days < window {
		h.Warnings.Addf(diag.ShortHistory, "the portfolio's history has only %s, short of the window of %d%s", format.Counted(days, o.Calendar.Unit()), window, cause)
	}
	return h, nil
}

// DailyPnL is what the book would have made on each of Dates[from:to], as one day of a horizon.
func (h History) DailyPnL(book instrument.Book, horizon, from, to int) []float64 {
	daily := func(factor string) []float64 { return h.moves[factor][from:to] }
	return Period{h.calendar, horizon}.stepPnL(book, instrument.Scenarios{Count: to - from, Changes: daily})
}

// PeriodPnL is what the book would have made if it were held through Dates[from:to].
func (h History) PeriodPnL(book instrument.Book, from, to int) float64 {
	return book.PathPnL(h.calendar, to-from, func(factor string) []float64 { return h.moves[factor][from:to] })
}

// lagWarnings names the series that follows another most clearly a day later.
func (h History) lagWarnings(ctx context.Context) (diag.Warnings, error) {
	names := slices.Sorted(maps.Keys(h.moves))
	series := make([]correlation.Series[civil.Date], len(names))
	for i, name := range names {
		series[i].Days, series[i].Values = h.Dates, h.moves[name]
	}
	scores, err := correlation.Scores(ctx, series)
	if err != nil {
		return nil, err
	}
	lags, err := scores.Lags(ctx)
	if len(lags) == 0 {
		return nil, err
	}
	return diag.Warnings{diag.Warnf(diag.LaggedSeries, "%s follows %s a day later (a lagged correlation of %.2f), so the daily P&L understates how they move together; "+
		"use {correlation-days=10} with {approach=delta-normal} or coordinator simulate",
		names[lags[0].Follower], names[lags[0].Leader], lags[0].Correlation)}, nil
}
