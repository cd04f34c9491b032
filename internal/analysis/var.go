package analysis

import (
	"cmp"
	"context"
	"slices"
	"time"

	"github.com/montevar/montevar/internal/analysis/limits"
	"github.com/montevar/montevar/internal/analysis/risk"
	"github.com/montevar/montevar/internal/analysis/sensitivity"
	"github.com/montevar/montevar/internal/data/civil"
	"github.com/montevar/montevar/internal/diag"
	"github.com/montevar/montevar/internal/diag/stage"
	"github.com/montevar/montevar/internal/model/fit"
	"github.com/montevar/montevar/internal/result"
	"github.com/montevar/montevar/sim"
)

// A VaRRequest asks for VaR and ES without simulation: of the portfolio, or without one of each series.
type VaRRequest struct {
	Input
	// ModelFile, if not "", takes the place of the prices, Models and Fit, but for Fit.Drift.
	ModelFile string
	// Models are compared. Nil is the approach's default.
	Models []string
	Fit    fit.Options
	// Approach is series or delta-normal. "" is series, and delta-normal for a model file.
	Approach string
	Levels   []float64
	Horizon  int // in trading days
	Controls
}

// VaR reads the risk off the fitted distributions.
func VaR(ctx context.Context, q *VaRRequest) (*result.VaR, error) {
	began := time.Now()
	ctx, end := stage.SetUp(ctx)
	defer end()
	if err := q.check(); err != nil {
		return nil, err
	}
	l, model, err := q.loadPricesOrModel()
	if err != nil {
		return nil, err
	}
	r, figures := &result.VaR{}, risk.Request{Levels: q.Levels, Horizon: q.Horizon}
	if model != nil {
		figures.Calendar = civil.Calendar(model.Calendar)
	} else {
		figures.Calendar = l.calendar.Calendar
	}
	var limitList limits.List
	if q.Portfolio != "" {
		if limitList, err = l.readLimits(q.Controls, figures.Calendar); err != nil {
			return nil, err
		}
		figures.Levels = limitList.Levels(q.Levels)
	} else {
		q.noEffect("{spread-sds}", "only a {portfolio} has spreads")
		q.noEffect("{sensitivities}", "they are for a {portfolio}")
	}
	stage.Begin(ctx, "fitting the series")
	switch {
	case model == nil:
		r.Answer, err = q.fromPrices(ctx, l, figures)
	case q.Portfolio == "":
		r.Answer, err = figures.Fitted(model, l.standalone())
	default:
		q.noEffect("{drift}", zeroMean)
		r.Answer, err = figures.FittedDeltaNormal(ctx, model, l.positions)
	}
	if err != nil {
		return nil, err
	}
	if q.Portfolio != "" {
		first := r.Results[0]
		r.Warnings = slices.Concat(l.warnings, l.contractWarnings(forecast{figures.Calendar, first.AsOf, first.Approach, q.Horizon, q.Horizon}), r.Warnings)
		r.Controls = limitList.Check(limitFigures(r.Results))
		r.Liquidity, r.Sensitivities = limits.Liquidity(first.Book, q.SpreadSDs), sensitivity.Of(first.Book, q.Sensitivities)
	}
	r.Skipped, r.Warnings, r.Execution = list(r.Skipped), list(r.Warnings), executionSince(began)
	return r, nil
}

func (q *VaRRequest) check() error {
	if err := cmp.Or(checkLevels(q.Levels), checkHorizon(q.Horizon)); err != nil {
		return err
	}
	switch {
	case q.Approach != "" && q.Approach != risk.SeriesApproach && q.Approach != risk.DeltaNormalApproach:
		return diag.Errorf("{approach=%q}: use series or delta-normal; for Monte Carlo, run coordinator simulate", q.Approach)
	case q.Portfolio == "" && q.Approach == risk.DeltaNormalApproach:
		return diag.Errorf("{approach=delta-normal} is for a portfolio; give {portfolio}, or use {model=gjr-normal} on each series")
	case q.Portfolio == "" && q.Limits != "":
		return diag.Errorf("{limits} is for a portfolio; give {portfolio}")
	case q.ModelFile == "" && len(q.Prices) == 0:
		return errNoInput("{prices} or {fitted}")
	case q.ModelFile != "" && q.Portfolio != "" && q.Approach == risk.SeriesApproach:
		return diag.Errorf("{approach=series} needs the portfolio's past moves, and a model file has none; give {prices}, or use {approach=delta-normal}")
	}
	return nil
}

// loadPricesOrModel gives a nil model if there is no model file.
func (q *VaRRequest) loadPricesOrModel() (l *loaded, model *sim.Model, err error) {
	if q.ModelFile == "" {
		if l, err = q.loadEach(q.window(q.Fit)); err == nil {
			err = l.alignStandalone(q.AsOf)
		}
		return l, nil, err
	}
	if model, err = readModelFile(q.ModelFile, q.Fit); err != nil {
		return nil, nil, err
	}
	if l, err = q.loadFor(model); err != nil {
		return nil, nil, err
	}
	ofCurves, err := l.useCurvesOf(model)
	l.warnings = slices.Concat(l.warnings, ofCurves, l.modelYieldWarnings(model))
	return l, model, err
}

func (q *VaRRequest) fromPrices(ctx context.Context, l *loaded, figures risk.Request) (a risk.Answer, err error) {
	models, err := parseModels(q.Models, q.Approach, q.Fit)
	if err != nil {
		return a, err
	}
	o := l.fitOptions(q.Fit)
	switch {
	case q.Portfolio == "":
		a, err = figures.Series(ctx, l.prices, l.standalone(), models, o)
	case q.Approach == risk.DeltaNormalApproach:
		a, err = figures.DeltaNormal(ctx, l.series, l.positions, models, o)
	default:
		q.noteUnusedByPnL(o)
		a, err = figures.Portfolio(ctx, l.series, l.positions, models, o)
	}
	if err != nil {
		return a, err
	}
	a.Skipped = append(a.Skipped, q.skipped(models)...)
	q.noteUnusedSettings(o, models, cmp.Or(q.Approach, risk.SeriesApproach))
	a.Warnings = slices.Concat(l.priceWarnings(fittedPeriod(o)), l.prices.Warnings(), a.Warnings)
	return a, nil
}

// limitFigures are the VaR and ES of the whole portfolio and of its named books, under every model.
func limitFigures(results []risk.Result) (figures []limits.Figure) {
	for _, r := range results {
		add := func(book string, risks []risk.Risk) {
			for _, at := range risks {
				figures = append(figures, limits.RiskFigures(book, r.Model, r.Horizon, at.Level, at.VaR, at.ES)...)
			}
		}
		add("", r.Risk)
		for _, book := range r.Books {
			if book.Name != "" {
				add(book.Name, book.Risk)
			}
		}
	}
	return figures
}
