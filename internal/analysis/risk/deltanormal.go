package risk

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/montevar/montevar/internal/data/market"
	"github.com/montevar/montevar/internal/data/portfolio"
	"github.com/montevar/montevar/internal/diag"
	"github.com/montevar/montevar/internal/instrument"
	"github.com/montevar/montevar/internal/model/copula"
	"github.com/montevar/montevar/internal/model/dist"
	"github.com/montevar/montevar/internal/model/drift"
	"github.com/montevar/montevar/internal/model/fit"
	"github.com/montevar/montevar/internal/model/vol"
	"github.com/montevar/montevar/sim"
)

// DeltaNormalModel is the default model of the delta-normal approach.
const DeltaNormalModel = "gjr-normal"

// DeltaNormal fits each model to the series, and applies FittedDeltaNormal.
func (q Request) DeltaNormal(ctx context.Context, series []*market.Series, positions []sim.Position, models []fit.Spec, o fit.Options) (Answer, error) {
	o, err := DeltaNormalOptions(models, o)
	if err != nil {
		return Answer{}, err
	}
	o.Absolute = portfolio.Absolute(o.Absolute, positions, o.Curves)
	var a Answer
	for _, spec := range models {
		o.Model = spec.String()
		model, ofModel, err := fit.Model(ctx, series, o)
		if err != nil {
			return Answer{}, err
		}
		r, warnings, err := q.deltaNormal(ctx, model, ofModel, positions)
		if err != nil {
			return Answer{}, err
		}
		warnings = slices.DeleteFunc(warnings, func(w diag.Warning) bool { return slices.Contains(a.Warnings, w) })
		a.Results, a.Warnings = append(a.Results, r), append(a.Warnings, warnings...)
	}
	a.Warnings = append(q.Warnings(a.Results), a.Warnings...)
	return a, nil
}

// DeltaNormalOptions refuses what is not jointly normal, and makes the textbook's choices the default.
func DeltaNormalOptions(models []fit.Spec, o fit.Options) (fit.Options, error) {
	o.Copula, o.Textbook, o.ModelFor = cmp.Or(o.Copula, copula.Gaussian), true, nil
	if family, err := copula.Lookup(o.Copula); err != nil || !family.JointlyNormal {
		return o, diag.Errorf("{copula=%s}: the delta-normal approach takes the factors as jointly normal; "+
			"use {copula=gaussian}, or coordinator simulate", o.Copula)
	}
	if i := slices.IndexFunc(models, func(s fit.Spec) bool { return s.Distribution.Kind != "normal" }); i >= 0 {
		return o, diag.Errorf("{model=%s}: %w; use a model such as %s or riskmetrics, or {approach=series}",
			models[i], errNotNormal, DeltaNormalModel)
	}
	return o, nil
}

var errNotNormal = errors.New("the delta-normal approach needs the normal distribution, as it adds risks up by their correlation alone")

// FittedDeltaNormal is parametric VaR. It takes each position's P&L as its exposure times a normal
// move of zero mean. With v = exposure·σ·√h and the correlation matrix C, the
// portfolio's P&L has the standard deviation √(vᵀCv). A future or a forward counts only for the days until it is settled.
func (q Request) FittedDeltaNormal(ctx context.Context, model *sim.Model, positions []sim.Position) (Answer, error) {
	r, warnings, err := q.deltaNormal(ctx, model, diag.FromText(model.Warnings), positions)
	if err != nil {
		return Answer{}, err
	}
	results := []Result{r}
	return Answer{Results: results, Warnings: append(q.Warnings(results), warnings...)}, nil
}

func (q Request) deltaNormal(ctx context.Context, model *sim.Model, ofModel diag.Warnings, positions []sim.Position) (Result, diag.Warnings, error) {
	places := placesOf(model)
	book, err := instrument.NewBook(positions, MarketOf(model))
	if err != nil {
		return Result{}, nil, err
	}
	if len(book.Factors()) == 0 {
		return Result{}, nil, instrument.ErrNoRisk
	}
	names := map[string]bool{}
	for _, name := range book.Factors() {
		factor := model.Factors[places[name]]
		if factor.Law.Kind != "normal" {
			return Result{}, nil, fmt.Errorf("factor %q has the %s distribution, and %w; use coordinator simulate", name, factor.Law.Kind, errNotNormal)
		}
		m, err := marginalOf(factor)
		if err != nil {
			return Result{}, nil, fmt.Errorf("factor %q: %w", name, err)
		}
		names[modelName(m)] = true
	}
	linear, err := newLinearModel(model)
	if err != nil {
		return Result{}, nil, err
	}
	p, err := measureParts(ctx, book, func(name string, part instrument.Book) (measured, error) {
		forecast, err := linear.forecast(ctx, part, q.Horizon)
		if err != nil {
			return measured{}, err
		}
		m, err := q.measureOne(forecast)
		if err != nil {
			return measured{}, fmt.Errorf("%s: %w", name, err)
		}
		m.warnings = forecast.Warnings
		return m, nil
	})
	if err != nil {
		return Result{}, nil, err
	}
	name := "mixed"
	if len(names) == 1 {
		name = slices.Collect(maps.Keys(names))[0]
	}
	r := q.breakDown(DeltaNormalApproach, cmp.Or(model.Name, name), model.AsOf, p)
	return r, slices.Concat(bookWarnings([]Result{r}), ofModel, p.portfolio.warnings), nil
}

// normalPnL forecasts a P&L that is normal about zero, with a daily standard deviation sd.
func normalPnL(sd float64, horizon int) *Forecast {
	const unreached = 40 // standard deviations
	return NewForecast(fit.Marginal{Volatility: vol.Model{Kind: constant, Sigma: sd}, Distribution: dist.Normal{}}, unreached*sd, pnlItself, horizon, drift.Rule{})
}
