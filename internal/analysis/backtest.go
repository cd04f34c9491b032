package analysis

import (
	"cmp"
	"context"
	"slices"

	"github.com/montevar/montevar/internal/analysis/backtest"
	"github.com/montevar/montevar/internal/analysis/risk"
	"github.com/montevar/montevar/internal/data/civil"
	"github.com/montevar/montevar/internal/data/market"
	"github.com/montevar/montevar/internal/diag"
	"github.com/montevar/montevar/internal/diag/stage"
	"github.com/montevar/montevar/internal/diag/suggest"
	"github.com/montevar/montevar/internal/model/fit"
	"github.com/montevar/montevar/internal/result"
)

// Approaches are the ways in which a backtest forecasts a portfolio.
var Approaches = []string{risk.SeriesApproach, risk.DeltaNormalApproach, backtest.SimulationApproach}

// A BacktestRequest asks for rolling forecasts and their tests: of the portfolio, or without one of each series.
type BacktestRequest struct {
	Input
	// Models are compared. Nil is the approach's default.
	Models []string
	Fit    fit.Options
	// Approach is one of [Approaches].
	Approach string
	// ByBook tests each of the portfolio's books too.
	ByBook bool
	Levels []float64
	// Horizon is the trading days in a period, and Refit those between fits.
	Horizon, Refit int
	// From and To bound the days forecast. 0 is the first with a full window, and the as-of date.
	From, To civil.Date
	// Paths are simulated for each forecast, under the simulation approach.
	Paths int64
	Seed  uint64
}

// Backtest forecasts each day from the days before it, and tests the forecasts against the losses.
func Backtest(ctx context.Context, q *BacktestRequest, runner Runner) (result.Result, error) {
	return runner.RunBacktest(ctx, func(ctx context.Context) (*BacktestJob, error) {
		job, err := q.prepare(ctx)
		return job, diag.BadInput(err)
	})
}

func (q *BacktestRequest) prepare(ctx context.Context) (*BacktestJob, error) {
	ctx, end := stage.SetUp(ctx)
	defer end()
	if err := q.check(); err != nil {
		return nil, err
	}
	models, err := parseModels(q.Models, q.Approach, q.Fit)
	if err != nil {
		return nil, err
	}
	last := cmp.Or(q.To, q.AsOf)
	q.history = rolling
	l, err := q.loadEach(backtestPeriod(backtest.Options{From: q.From, To: last, Fit: fit.Options{Window: cmp.Or(q.Fit.Window, fit.DefaultWindow)}}))
	if err != nil {
		return nil, err
	}
	if err := l.alignStandalone(last); err != nil {
		return nil, err
	}
	job := &BacktestJob{Method: q.method(l.calendar.Calendar), Seed: q.Seed, Skipped: q.skipped(models)}
	o := backtest.Options{
		Approach: q.Approach, ByBook: q.ByBook, Models: models, Fit: l.fitOptions(q.Fit), Levels: q.Levels, Refit: q.Refit, Horizon: q.Horizon,
		From: q.From, To: last, Paths: job.Method.Paths, Seed: q.Seed,
	}
	job.Warnings = slices.Concat(l.prices.Warnings(), l.priceWarnings(backtestPeriod(o)))
	if q.Portfolio == "" {
		o.Standalone = l.standalone()
	} else {
		ofContracts := l.contractWarnings(forecast{l.calendar.Calendar, l.lastDay().String(), q.Approach, q.Horizon, q.Horizon})
		o.Positions, job.Warnings = l.positions, slices.Concat(job.Warnings, l.warnings, ofContracts)
	}
	stage.Begin(ctx, "preparing the plan")
	if job.Plan, err = backtest.Compile(ctx, l.prices, o); err != nil {
		return nil, err
	}
	q.noteUnusedSettings(o.Fit, o.Models, q.Approach)
	if q.Approach != backtest.SimulationApproach {
		q.noEffect("{paths}", "only {approach=simulation} draws paths")
	}
	if q.Approach == risk.SeriesApproach && q.Portfolio != "" {
		q.noteUnusedByPnL(o.Fit)
	}
	if q.Portfolio == "" {
		q.noEffect("{by-book}", "only a {portfolio} has books")
	} else if !job.Plan.ByBook() {
		q.noEffect("{by-book}", "no position names a book")
	}
	if q.To != 0 && !o.Restruck() {
		q.noEffect("{as-of}", "{to} gives the last day")
	}
	return job, nil
}

func (q *BacktestRequest) check() error {
	switch {
	case len(q.Prices) == 0:
		return errNoInput("{prices} or {evaluate}")
	case !slices.Contains(Approaches, q.Approach):
		return diag.Errorf("{approach=%q} is unknown; %s", q.Approach, suggest.Hint(q.Approach, Approaches))
	case q.Approach != risk.SeriesApproach && q.Portfolio == "":
		return diag.Errorf("{approach=%s} is for a portfolio; give {portfolio}, or leave out {approach} to test each series", q.Approach)
	}
	return cmp.Or(checkLevels(q.Levels), checkHorizon(q.Horizon), checkPaths(q.Paths))
}

func (q *BacktestRequest) method(calendar civil.Calendar) result.Method {
	m := result.Method{Horizon: q.Horizon, Calendar: calendar, Window: cmp.Or(q.Fit.Window, fit.DefaultWindow), Refit: q.Refit, Short: q.Short}
	if q.Portfolio != "" {
		m.Approach = q.Approach
	}
	if q.Approach == backtest.SimulationApproach {
		m.Paths = q.Paths
	}
	return m
}

// backtestPeriod is the days forecast, and the window before them.
func backtestPeriod(o backtest.Options) market.Period {
	if o.From == 0 {
		return market.Period{To: o.To}
	}
	return market.Period{From: o.From, To: o.To, Lead: o.Fit.Window + 1}
}
