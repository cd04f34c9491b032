package risk

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/montevar/montevar/internal/data/market"
	"github.com/montevar/montevar/internal/data/portfolio"
	"github.com/montevar/montevar/internal/diag"
	"github.com/montevar/montevar/internal/instrument"
	"github.com/montevar/montevar/internal/model/fit"
	"github.com/montevar/montevar/internal/num/cores"
	"github.com/montevar/montevar/sim"
)

// Standalone is a position in each of some assets, each measured on its own.
type Standalone struct {
	// Assets name series; "1/NAME" is the inverse of one.
	Assets []string
	// Value is held of each, and is negative for a short position. Of an absolute series one unit is held.
	Value float64
	// Skip leaves out an asset that cannot be fitted, unless none can.
	Skip bool
}

// Hold is the position in one asset, at the quotes.
func (s Standalone) Hold(asset string, quotes map[string]instrument.Quote) (*instrument.Priced, error) {
	position := instrument.Position{Asset: asset, Value: s.Value, Source: asset}
	if quotes[asset].Absolute {
		position.Value, position.Quantity = 0, math.Copysign(1, s.Value)
	}
	book, err := instrument.NewBook([]instrument.Position{position}, instrument.Market{Quotes: quotes})
	if err != nil {
		return nil, err
	}
	return &book[0], nil
}

// A seriesFit is one asset's result under one model, with the warnings about its prices and about its fit.
type seriesFit struct {
	result            Result
	ofPrices, ofModel diag.Warnings
}

// Series fits each model to each asset, in parallel. The answer does not depend on the number of processors.
func (q Request) Series(ctx context.Context, prices *market.Prices, standalone Standalone, models []fit.Spec, o fit.Options) (Answer, error) {
	if err := checkKeepWorst(models, o); err != nil {
		return Answer{}, err
	}
	series := make([]*market.Series, len(standalone.Assets))
	for i, asset := range standalone.Assets {
		factors, err := portfolio.Factors([]sim.Position{{Asset: asset}}, nil, prices)
		if err != nil {
			return Answer{}, err
		}
		series[i] = factors[0]
	}
	o.AsOf = cmp.Or(o.AsOf, fit.LastDate(series))

	n := len(models)
	fits := make([]seriesFit, len(series)*n)
	failures := make([]error, len(fits))
	err := cores.Each(ctx, len(fits), func(i int) error {
		fits[i], failures[i] = q.fitSeries(series[i/n], standalone.Assets[i/n], standalone, models[i%n], o)
		return nil
	})
	if first := cmp.Or(failures...); err == nil && (!standalone.Skip || !slices.Contains(failures, nil)) {
		err = first
	}
	if err != nil {
		return Answer{}, err
	}

	var a Answer
	var leftOut diag.Warnings
	var grouped diag.Grouper
	for i, f := range fits {
		asset, model := standalone.Assets[i/n], models[i%n].String()
		if failures[i] != nil {
			a.Skipped = append(a.Skipped, Skipped{asset, model, failures[i].Error()})
			leftOut.Addf(diag.LeftOut, "left out: %v", failures[i])
			continue
		}
		if len(a.Results) == 0 || a.Results[len(a.Results)-1].Asset != asset {
			grouped.Add(asset, f.ofPrices...)
		}
		grouped.Add(fitName(asset, model, n), f.ofModel...)
		a.Results = append(a.Results, f.result)
	}
	a.Warnings = slices.Concat(q.Warnings(a.Results), slices.Compact(leftOut), grouped.Warnings())
	return a, nil
}

func (q Request) fitSeries(s *market.Series, asset string, standalone Standalone, model fit.Spec, o fit.Options) (seriesFit, error) {
	r, err := o.History(s)
	if err != nil {
		return seriesFit{}, err
	}
	held, err := standalone.Hold(asset, map[string]instrument.Quote{s.Name: {Price: r.Price, Absolute: r.Absolute}})
	if err != nil {
		return seriesFit{}, err
	}
	m, err := q.fitAndMeasure(s, r, model, o, func(w Window, level float64) (*Forecast, error) {
		return w.Forecast(held, q.Horizon, level)
	})
	return seriesFit{q.result(held, model.String(), o.AsOf.String(), m), r.Warnings, m.warnings}, err
}

func checkKeepWorst(models []fit.Spec, o fit.Options) (err error) {
	for _, model := range models {
		err = cmp.Or(err, o.CheckKeepWorst(model))
	}
	return err
}

// fitAndMeasure fits the model to the returns r, and reads VaR and ES off the forecast from that fit.
// all is the series that r is a window of. Only o.KeepWorst needs it.
func (q Request) fitAndMeasure(all *market.Series, r market.Returns, model fit.Spec, o fit.Options, forecast func(Window, float64) (*Forecast, error)) (measured, error) {
	marginal, err := o.Marginal(model, all, r)
	if err != nil {
		return measured{}, fmt.Errorf("%s under %s: %w; check its prices", r.Name, model, err)
	}
	rule, err := o.DriftRule()
	if err != nil {
		return measured{}, err
	}
	window := Window{model, marginal, r.Values, o.Clip(r), rule}
	var ruled diag.Warnings
	m, err := q.measure(func(level float64) (*Forecast, error) {
		f, err := forecast(window, level)
		if err == nil && model.Distribution.Rule != nil && !maps.Equal(f.distribution.Spec().Params, marginal.Distribution.Spec().Params) {
			ruled.Addf(diag.RuleApplies, "the %s rule applies today, so the %.12g%% figures come from another fit than other levels'", model.Distribution.Kind, 100*level)
		}
		return f, err
	})
	if err != nil {
		return measured{}, fmt.Errorf("%s under %s: %w", r.Name, model, err)
	}
	m.warnings = slices.Concat(marginal.Warnings, ruled, m.warnings)
	m.fit = &sim.Fit{
		From: r.Dates[0].String(), To: r.Dates[len(r.Dates)-1].String(),
		Observations: len(r.Values), LogLik: marginal.LogLik, Converged: marginal.Converged,
	}
	return m, nil
}

func (q Request) result(p *instrument.Priced, model, asOf string, m measured) Result {
	return Result{
		Asset: p.Position.Asset, Model: model, AsOf: asOf, Horizon: q.Horizon, Calendar: q.Calendar, Rule: m.rule,
		Value: p.Value, Quantity: p.Position.Quantity, Risk: m.risk, Fit: m.fit,
	}
}
