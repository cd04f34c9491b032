package backtest

import (
	"context"
	"slices"

	"github.com/montevar/montevar/internal/analysis/risk"
	"github.com/montevar/montevar/internal/data/civil"
	"github.com/montevar/montevar/internal/data/market"
	"github.com/montevar/montevar/internal/instrument"
	"github.com/montevar/montevar/internal/model/dist"
	"github.com/montevar/montevar/internal/model/fit"
	"github.com/montevar/montevar/internal/model/vol"
)

// addSeries adds one asset, held on its own, as a target.
func (p *Plan) addSeries(asset string, s *market.Series) error {
	t := &p.settings
	dates := t.returnDates(s)
	first, end, err := t.firstDay(asset, dates, t.Fit.Window)
	if err != nil {
		return err
	}
	r, err := t.returns(s, dates[first-t.Fit.Window:end])
	if err != nil {
		return err
	}
	held, err := risk.Standalone{Value: t.Value}.Hold(asset, map[string]instrument.Quote{s.Name: {Price: r.Price, Absolute: r.Absolute}})
	if err != nil {
		return err
	}
	pnl := periodPnL(held, r.Values[t.Fit.Window:], t.Horizon)
	p.series = append(p.series, s)
	p.add(target{
		name: asset, dates: r.Dates, first: t.Fit.Window, warnings: r.Warnings,
		begin: func(on processor) (forecaster, error) {
			f := &seriesForecaster{
				absolute: r.Absolute,
				past:     func(day, days int) ([]float64, error) { return r.Values[day-days : day], nil },
				ahead: func(_ int, w risk.Window, level float64) (*risk.Forecast, error) {
					w.Drift = p.drift
					return w.Forecast(held, t.Horizon, level)
				},
			}
			return eachPart{[]*seriesForecaster{f}, func(day int) ([]float64, error) {
				return []float64{0 - pnl[(day-t.Fit.Window)/t.Horizon]}, nil
			}}, p.roll(f, risk.LosingSide(held), on.lane)
		},
	})
	return nil
}

// periodPnL is what a position makes in each whole period of its factor's daily moves.
func periodPnL(held *instrument.Priced, moves []float64, days int) []float64 {
	sums := make([]float64, len(moves)/days)
	for day, move := range moves[:len(sums)*days] {
		sums[day/days] += move
	}
	return instrument.Book{*held}.PnL(instrument.Scenarios{Count: len(sums), Changes: func(string) []float64 { return sums }})
}

// returnDates are those of all of a series' returns.
func (t *settings) returnDates(s *market.Series) []civil.Date {
	r, _ := s.Returns(market.Window{Absolute: true, Gaps: t.Fit.Gaps}) // Differences refuse no price for its sign.
	return r.Dates
}

// returns are a series' own on some of its returnDates.
func (t *settings) returns(s *market.Series, dates []civil.Date) (market.Returns, error) {
	last := dates[len(dates)-1]
	if err := t.checkPrices(s, last); err != nil {
		return market.Returns{}, err
	}
	return s.Until(last).Returns(market.Window{Size: len(dates), Absolute: t.absolute(s), Gaps: t.Fit.Gaps})
}

// eachPart forecasts each part of a target from a series of its own.
type eachPart struct {
	series []*seriesForecaster
	lost   func(day int) ([]float64, error)
}

func (e eachPart) losses(day int) ([]float64, error) { return e.lost(day) }

func (e eachPart) fit(_ context.Context, day int) error {
	for _, f := range e.series {
		if err := f.fit(day); err != nil {
			return err
		}
	}
	return nil
}

func (e eachPart) advance(day int) error {
	for _, f := range e.series {
		if err := f.advance(day); err != nil {
			return err
		}
	}
	return nil
}

func (e eachPart) forecast(_ context.Context, day, model int, level float64) (_ []forecast, err error) {
	ahead := make([]forecast, len(e.series))
	for part, f := range e.series {
		if ahead[part], err = f.forecast(day, model, level); err != nil {
			return nil, err
		}
	}
	return ahead, nil
}

// seriesForecaster forecasts from the returns of one series, or from a portfolio's P&L.
type seriesForecaster struct {
	absolute bool
	// past gives the values of the days before one, as they are seen on the eve of that day.
	past  func(day, days int) ([]float64, error)
	ahead func(day int, w risk.Window, level float64) (*risk.Forecast, error)

	options   fit.Options
	models    []fit.Spec
	roller    *fit.RollingFitter
	marginals []fit.Marginal
	clip      float64
}

// roll sets up f for a position that loses in one tail, so that the other need not be fitted, unless its mean is needed.
func (p *Plan) roll(f *seriesForecaster, losing dist.Side, lane *vol.Lane) (err error) {
	f.options, f.models = p.settings.Fit, slices.Clone(p.models)
	for i := range f.models { // No tail reaches past the median.
		f.models[i].DistributionOptions.Ignore[dist.Upper-losing] = slices.Min(p.settings.Levels) > 0.5 && !p.drift.Replaces(p.settings.Horizon)
	}
	if f.roller, err = fit.NewRollingFitter(f.models); err == nil {
		f.roller.UseLane(lane)
	}
	return err
}

func (f *seriesForecaster) fit(day int) error {
	window, err := f.past(day, f.options.Window)
	if err == nil {
		f.marginals, f.clip = f.roller.Fit(window), f.options.Clip(market.Returns{Values: window, Absolute: f.absolute})
	}
	return err
}

func (f *seriesForecaster) advance(day int) error {
	last, err := f.past(day+1, 1)
	for i := 0; i < len(f.marginals) && err == nil; i++ {
		f.marginals[i].Advance(last[0])
	}
	return err
}

func (f *seriesForecaster) forecast(day, model int, level float64) (_ forecast, err error) {
	w := risk.Window{Spec: f.models[model], Marginal: f.marginals[model], Clip: f.clip}
	if w.Spec.Distribution.Rule != nil {
		if w.Returns, err = f.past(day, f.options.Window); err != nil {
			return forecast{}, err
		}
	}
	return forecastOf(f.ahead(day, w, level))
}

func forecastOf(f *risk.Forecast, err error) (forecast, error) {
	if err != nil {
		return forecast{}, err
	}
	return forecast{losses: f, rule: f.Rule, failed: !f.Converged, warnings: f.Warnings}, nil
}
