package backtest

import (
	"fmt"
	"slices"

	"github.com/montevar/montevar/internal/analysis/risk"
	"github.com/montevar/montevar/internal/data/civil"
	"github.com/montevar/montevar/internal/data/market"
	"github.com/montevar/montevar/internal/instrument"
	"github.com/montevar/montevar/internal/model/dist"
	"github.com/montevar/montevar/internal/model/fit"
	"github.com/montevar/montevar/sim"
)

// A pastPortfolio is the positions as they are held on each past day. Its days are those of its calendar.
type pastPortfolio struct {
	*Plan
	history risk.History
	own     []market.Returns // each factor's on its own days, for the approaches that fit them
	strikes []strike
	vols    []reference // of the positions whose implied volatility has a series
	today   civil.Date  // on which the positions have their own terms
}

// addPortfolio adds the portfolio as the plan's target.
func (p *Plan) addPortfolio(series []*market.Series) (*pastPortfolio, error) {
	t := &p.settings
	if t.Approach != risk.SeriesApproach && len(series) > sim.MaxFactors {
		return nil, fmt.Errorf("there are %d series to fit, and the limit is %d; use fewer", len(series), sim.MaxFactors)
	}
	joined := market.Join(series, fit.LastDate(series), 0, t.Fit.Gaps)
	if err := checkDensity(series, len(joined.Dates)); err != nil {
		return nil, err
	}
	dates, name := joined.Dates[min(1, len(joined.Dates)):], "the "+risk.PortfolioName
	if s := joined.Newest; s != nil {
		name += fmt.Sprintf(", in which the prices of %s begin on %s,", s.Name, s.Dates[0])
	}
	ready, ownDates := t.Fit.Window, make([][]civil.Date, len(series))
	for i, s := range series {
		if t.Approach == risk.SeriesApproach {
			break
		}
		ownDates[i] = t.returnDates(s)
		if len(ownDates[i]) < fit.MinReturns {
			return nil, fmt.Errorf("%s has too little history: %d returns, where a fit needs %d; give it more prices, or leave it out",
				s.Name, len(ownDates[i]), fit.MinReturns)
		}
		ready = max(ready, countBefore(dates, ownDates[i][fit.MinReturns-1]+1))
	}
	first, end, err := t.firstDay(name, dates, ready)
	if err != nil {
		return nil, err
	}

	p.series = series
	b, o := &pastPortfolio{Plan: p}, t.Fit
	o.AsOf, o.Window = dates[end-1], t.Fit.Window+end-first
	used := make([]*market.Series, len(series))
	for i, s := range series {
		if err := t.checkPrices(s, o.AsOf); err != nil {
			return nil, err
		}
		used[i] = s.Until(o.AsOf)
		if ownDates[i] != nil {
			from, to := countBefore(ownDates[i], dates[first]), countBefore(ownDates[i], o.AsOf+1)
			r, err := t.returns(s, ownDates[i][max(0, from-t.Fit.Window):to])
			if err != nil {
				return nil, err
			}
			b.own = append(b.own, r)
		}
	}
	if b.history, err = risk.NewHistory(used, o); err != nil {
		return nil, err
	}
	if err := b.findReferences(); err != nil {
		return nil, err
	}
	warnings := slices.Concat(b.history.Warnings, b.rollWarnings())
	if first, err := b.book(t.Fit.Window); err == nil { // An error is that day's to report.
		warnings = append(warnings, first.Warnings()...)
		for i := range first { // The user knows them by today's strikes.
			first[i].Position = instrument.Position(t.Positions[i])
		}
		warnings = append(warnings, risk.ContractWarnings(t.Approach, t.period(), first)...)
	}
	p.add(target{name: risk.PortfolioName, dates: b.history.Dates, first: t.Fit.Window, warnings: warnings, begin: b.begin})
	return b, nil
}

// checkDensity refuses sparse series, which would take far more memory on common days than their prices do.
func checkDensity(series []*market.Series, days int) error {
	const smallTable, cellsPerPrice = 1e7, 100
	prices := 0
	for _, s := range series {
		prices += len(s.Dates)
	}
	if cells := float64(len(series)) * float64(days); cells > max(smallTable, cellsPerPrice*float64(prices)) {
		return fmt.Errorf("%d series have only %d prices over %d days; leave out those that are seldom quoted", len(series), prices, days)
	}
	return nil
}

func countBefore(dates []civil.Date, day civil.Date) int {
	n, _ := slices.BinarySearch(dates, day)
	return n
}

// eve is the date of the portfolio's previous day, whose closes price the positions.
func (b *pastPortfolio) eve(day int) civil.Date { return b.history.Dates[day-1] }

// book is the positions at the prices on the eve of a day.
func (b *pastPortfolio) book(day int) (instrument.Book, error) {
	quotes := make(map[string]instrument.Quote, len(b.series))
	for _, s := range b.series {
		quotes[s.Name] = instrument.Quote{Price: s.CloseOn(b.eve(day)), Absolute: b.history.Quotes[s.Name].Absolute}
	}
	book, err := instrument.NewBook(b.positions(day), instrument.Market{Quotes: quotes, Curves: b.settings.Fit.Curves, Today: b.eve(day)})
	if err != nil {
		return nil, fmt.Errorf("on %s: %w", b.eve(day), err)
	}
	return book, nil
}

func (b *pastPortfolio) begin(on processor) (forecaster, error) {
	h := newHoldings(b)
	if b.settings.Approach != risk.SeriesApproach {
		return newFactorForecaster(h, on.kernel)
	}
	each := eachPart{lost: h.losses}
	for part := range b.parts() {
		pnl := &pnlCache{holdings: h, part: part}
		f := &seriesForecaster{absolute: true, past: pnl.past, ahead: pnl.forecast}
		if err := b.roll(f, dist.Lower, on.lane); err != nil {
			return nil, err
		}
		each.series = append(each.series, f)
	}
	return each, nil
}

// A pnlCache keeps one part's P&L of past days for as long as new prices leave it the same.
type pnlCache struct {
	*holdings
	part   int
	valued instrument.Book
	first  int
	values []float64 // from the first day on
}

// past is what the part on the eve of a day would have made on the days before it.
func (p *pnlCache) past(day, days int) ([]float64, error) {
	parts, err := p.held(day)
	if err != nil {
		return nil, err
	}
	book := parts[p.part]
	if from := day - days; from < p.first || from > p.first+len(p.values) || !book.SamePnL(p.valued) {
		p.valued, p.first, p.values = append(p.valued[:0], book...), from, nil
	}
	if known := p.first + len(p.values); known < day {
		p.values = append(p.values, p.history.DailyPnL(book, p.settings.Horizon, known, day)...)
	}
	return p.values[day-days-p.first : day-p.first], nil
}

func (p *pnlCache) forecast(day int, w risk.Window, level float64) (*risk.Forecast, error) {
	parts, err := p.held(day)
	if err != nil {
		return nil, err
	}
	w.Drift = risk.PnLDrift(parts[p.part], p.drift, p.settings.period())
	return w.PnLForecast(p.settings.Horizon, level)
}
