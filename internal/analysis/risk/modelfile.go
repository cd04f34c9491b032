package risk

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/montevar/montevar/internal/data/civil"
	"github.com/montevar/montevar/internal/diag"
	"github.com/montevar/montevar/internal/instrument"
	"github.com/montevar/montevar/internal/model/dist"
	"github.com/montevar/montevar/internal/model/drift"
	"github.com/montevar/montevar/internal/model/fit"
	"github.com/montevar/montevar/internal/model/vol"
	"github.com/montevar/montevar/sim"
)

// Fitted measures each asset under a model that sim.ParseModel has accepted.
func (q Request) Fitted(model *sim.Model, standalone Standalone) (Answer, error) {
	quotes, places := MarketOf(model).Quotes, placesOf(model)
	rule, err := drift.Parse(cmp.Or(model.Drift, drift.Fitted), civil.Calendar(model.Calendar))
	if err != nil {
		return Answer{}, err
	}
	var a Answer
	var grouped diag.Grouper
	for _, asset := range standalone.Assets {
		held, err := standalone.Hold(asset, quotes)
		if err != nil {
			return Answer{}, err
		}
		factor := model.Factors[places[held.Factors[0].Name]]
		marginal, err := marginalOf(factor)
		if err != nil {
			return Answer{}, fmt.Errorf("%s: %w", asset, err)
		}
		own := driftOf(held, rule)
		if factor.KeepMean {
			own = drift.Rule{}
		}
		m, err := q.measureOne(NewForecast(marginal, cmp.Or(factor.MaxMove, 1), held, q.Horizon, own))
		if err != nil {
			return Answer{}, fmt.Errorf("%s: %w", asset, err)
		}
		m.fit = factor.Fit
		name := model.Name
		if name == "" || fit.Mixed(name) {
			name = modelName(marginal)
		}
		a.Results = append(a.Results, q.result(held, name, model.AsOf, m))
		grouped.Add(asset, m.warnings...)
	}
	a.Warnings = slices.Concat(q.Warnings(a.Results), diag.FromText(model.Warnings), grouped.Warnings())
	return a, nil
}

// measureOne reads every level off one forecast.
func (q Request) measureOne(f *Forecast) (measured, error) {
	return q.measure(func(float64) (*Forecast, error) { return f, nil })
}

// MarketOf gives a model's quotes, curves and day.
func MarketOf(model *sim.Model) instrument.Market {
	m := instrument.Market{Quotes: make(map[string]instrument.Quote, len(model.Factors)), Curves: model.Curves}
	for _, f := range model.Factors {
		m.Quotes[f.Name] = instrument.Quote{Price: f.Price, Absolute: f.Absolute}
	}
	m.Today, _ = civil.ParseDate(model.AsOf) // Pricing refuses a date that needs it.
	return m
}

// placesOf gives each factor's place in the model, by name.
func placesOf(model *sim.Model) map[string]int {
	places := make(map[string]int, len(model.Factors))
	for i, f := range model.Factors {
		places[f.Name] = i
	}
	return places
}

func marginalOf(f sim.Factor) (m fit.Marginal, err error) {
	m = fit.Marginal{Mean: f.Mean, Phi: f.Phi, Last: f.Last, Volatility: vol.Model{Kind: constant, Beta: 1, Sigma: 1}}
	m.Distribution, err = dist.New(dist.Spec(f.Law))
	if err == nil && f.Filter != nil {
		m.Volatility, err = vol.New(f.Filter.Kind, f.Filter.Params)
	}
	return m, err
}

func modelName(m fit.Marginal) string {
	return fit.Spec{Volatility: m.Volatility.Kind, Distribution: dist.Family{Kind: m.Distribution.Spec().Kind}}.String()
}
