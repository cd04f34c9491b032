package risk

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/montevar/montevar/internal/data/civil"
	"github.com/montevar/montevar/internal/data/market"
	"github.com/montevar/montevar/internal/data/portfolio"
	"github.com/montevar/montevar/internal/diag"
	"github.com/montevar/montevar/internal/instrument"
	"github.com/montevar/montevar/internal/model/fit"
	"github.com/montevar/montevar/sim"
)

// The approaches to a portfolio.
const (
	SeriesApproach      = "series"
	DeltaNormalApproach = "delta-normal"
)

// PortfolioName is the asset of a portfolio's result.
const PortfolioName = "portfolio"

// Portfolio applies the positions to each past day's moves of the series, and fits
// each model to that P&L. It measures each book and position likewise, on the same days.
func (q Request) Portfolio(ctx context.Context, series []*market.Series, positions []sim.Position, models []fit.Spec, o fit.Options) (Answer, error) {
	o.AsOf, o.Absolute = cmp.Or(o.AsOf, fit.LastDate(series)), portfolio.Absolute(o.Absolute, positions, o.Curves)
	history, err := NewHistory(series, o)
	if err != nil {
		return Answer{}, err
	}
	book, err := instrument.NewBook(positions, instrument.Market{Quotes: history.Quotes, Curves: o.Curves, Today: o.AsOf})
	if err != nil {
		return Answer{}, err
	}

	past, err := fullHistory(series, models, o)
	if err != nil {
		return Answer{}, err
	}

	var a Answer
	var grouped, ofParts diag.Grouper
	for _, model := range models {
		p, err := measureParts(ctx, book, func(name string, part instrument.Book) (measured, error) {
			return q.measurePnL(name, history, past, part, model, o)
		})
		if err != nil {
			return Answer{}, err
		}
		grouped.Add(fitName(p.portfolio.name, model.String(), len(models)), p.portfolio.warnings...)
		for _, own := range slices.Concat(p.books, p.positions) {
			if own.book.Factors() != nil { // Cash is riskless, which needs no warning.
				ofParts.Add(fitName(own.name+" alone", model.String(), len(models)), own.warnings...)
			}
		}
		a.Results = append(a.Results, q.breakDown(SeriesApproach, model.String(), o.AsOf.String(), p))
	}
	lags, err := history.lagWarnings(ctx)
	a.Warnings = slices.Concat(bookWarnings(a.Results), q.Warnings(a.Results), history.Warnings, lags, grouped.Warnings(), ofParts.Warnings())
	return a, err
}

// fullHistory goes back as far as all the series do. It is nil unless o.KeepWorst needs it.
func fullHistory(series []*market.Series, models []fit.Spec, o fit.Options) (*History, error) {
	if err := checkKeepWorst(models, o); err != nil || o.KeepWorst == 0 {
		return nil, err
	}
	o.Window = int(o.AsOf - series[0].Dates[0]) // calendar days, so no fewer than there are returns
	h, err := NewHistory(series, o)
	return &h, err
}

// accumulated is the series whose differences are the book's daily P&L.
func (h History) accumulated(name string, book instrument.Book, horizon int) *market.Series {
	s := &market.Series{Name: name, Dates: append([]civil.Date{h.Dates[0] - 1}, h.Dates...), Closes: []float64{0}}
	for day, pnl := range h.DailyPnL(book, horizon, 0, len(h.Dates)) {
		s.Closes = append(s.Closes, s.Closes[day]+pnl)
	}
	return s
}

func (q Request) measurePnL(name string, h History, past *History, book instrument.Book, model fit.Spec, o fit.Options) (measured, error) {
	pnl := market.Returns{Name: name, Dates: h.Dates, Values: h.DailyPnL(book, q.Horizon, 0, len(h.Dates)), Absolute: true}
	if day := slices.IndexFunc(pnl.Values, func(p float64) bool { return !(math.Abs(p) < 1e100) }); day >= 0 {
		return measured{}, fmt.Errorf("the P&L of %s on %s is too large to compute; check that day's prices", name, h.Dates[day])
	}
	var all *market.Series
	if past != nil {
		all, o.Gaps = past.accumulated(name, book, q.Horizon), "span" // Joining the series has dealt with their gaps.
	}
	m, err := q.fitAndMeasure(all, pnl, model, o, func(w Window, level float64) (*Forecast, error) {
		w.Drift = PnLDrift(book, w.Drift, Period{o.Calendar, q.Horizon})
		return w.PnLForecast(q.Horizon, level)
	})
	if q.Horizon > 1 && m.rule == Exact && !book.Additive() {
		m.rule = SummedPnL
	}
	return m, err
}
