// Package backtest forecasts each past day's VaR and ES from the days before it, for
// package judge to test. The days are cut into fixed runs, each of which begins with a
// fit from scratch, so that no way of sharing out the runs changes a bit.
package backtest

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/montevar/montevar/internal/analysis/risk"
	"github.com/montevar/montevar/internal/data/civil"
	"github.com/montevar/montevar/internal/data/market"
	"github.com/montevar/montevar/internal/data/portfolio"
	"github.com/montevar/montevar/internal/diag"
	"github.com/montevar/montevar/internal/instrument/curve"
	"github.com/montevar/montevar/internal/model/fit"
	"github.com/montevar/montevar/sim"
)

// SimulationApproach fits all of a portfolio's factors and their copula, and simulates each day.
const SimulationApproach = "simulation"

// DefaultPaths are simulated for each day.
const DefaultPaths = 100_000

// Options say what to forecast. What is left zero has its default.
type Options struct {
	// Standalone is used if there are no Positions.
	Standalone risk.Standalone
	// Positions are held on every past day: those given by value are brought back to
	// that value each evening, and those given by quantity keep their units. Contracts keep the time
	// that they have left on Fit.AsOf, or on the last day. A strike is the same share of each evening's price as it is then, and a vol of its series.
	Positions []sim.Position
	// ByBook forecasts each book that the Positions name, beside the whole portfolio.
	ByBook bool
	// Approach is risk.SeriesApproach, risk.DeltaNormalApproach or SimulationApproach.
	Approach string

	Models []fit.Spec // their settings are taken from Fit
	Levels []float64
	Fit    fit.Options // but for Model and Assess
	// Refit is the days between fits, and Horizon those in a period. Periods do not overlap.
	Refit, Horizon int
	// From and To bound the days forecast. Without From, each series starts when it has a full window.
	From, To civil.Date
	Paths    int64
	Seed     uint64
}

// Compile makes the plan. Unless ctx has ended, an error means that the input is wrong.
func Compile(ctx context.Context, prices *market.Prices, o Options) (*Plan, error) {
	p, err := newPlan(o.settings())
	if err != nil {
		return nil, err
	}
	if len(o.Positions) == 0 {
		err = p.chooseSeries(prices, o.Standalone)
	} else {
		err = p.choosePortfolio(ctx, prices)
	}
	if err != nil {
		return nil, err
	}
	return p, nil
}

func (o Options) settings() settings {
	t := settings{
		Value: cmp.Or(o.Standalone.Value, 1), Positions: slices.Clone(o.Positions), Approach: cmp.Or(o.Approach, risk.SeriesApproach),
		Levels: o.Levels, Fit: o.Fit, Refit: cmp.Or(o.Refit, 1), Horizon: cmp.Or(o.Horizon, 1),
		From: o.From, To: o.To, StrikeDate: o.Fit.AsOf, Paths: cmp.Or(o.Paths, DefaultPaths), Seed: o.Seed,
	}
	t.Fit.Model, t.Fit.AsOf, t.Fit.Assess, t.Fit.Window = "", 0, false, cmp.Or(o.Fit.Window, fit.DefaultWindow)
	t.Fit.Absolute, t.Fit.Positions = portfolio.Absolute(o.Fit.Absolute, o.Positions, o.Fit.Curves), nil
	if !o.ByBook { // A plan forecasts the books that its positions name.
		for i := range t.Positions {
			t.Positions[i].Book = ""
		}
	}
	for _, model := range o.Models {
		t.Models = append(t.Models, model.String())
	}
	return t
}

// seriesFor gives the series that positions need. No forecast comes before
// fit.MinReturns days, so that many may be known when judging the missing days.
func seriesFor(positions []sim.Position, curves curve.Specs, prices *market.Prices) ([]*market.Series, error) {
	series, err := portfolio.Factors(positions, curves, prices)
	for i, s := range series {
		series[i] = s.WithoutLookAhead(fit.MinReturns)
	}
	return series, err
}

// chooseSeries adds each asset. One that no --from would help may be left out.
func (p *Plan) chooseSeries(prices *market.Prices, standalone risk.Standalone) error {
	var unusable error
	var early []*tooEarly
	for _, asset := range standalone.Assets {
		series, err := seriesFor([]sim.Position{{Asset: asset}}, nil, prices)
		if err != nil {
			return err
		}
		var late *tooEarly
		switch err := p.addSeries(asset, series[0]); {
		case err == nil:
			p.settings.Assets = append(p.settings.Assets, asset)
		case errors.As(err, &late):
			early = append(early, late)
		case !standalone.Skip:
			return err
		default:
			unusable = cmp.Or(unusable, err)
			for _, model := range p.settings.Models {
				p.settings.Skipped = append(p.settings.Skipped, risk.Skipped{Asset: asset, Model: model, Reason: err.Error()})
			}
		}
	}
	if len(early) > 0 {
		latest := slices.MaxFunc(early, func(a, b *tooEarly) int { return cmp.Compare(a.first, b.first) })
		if len(standalone.Assets) == 1 {
			return latest
		}
		return diag.Errorf("%w (%d of the %d series start too late; that date suits them all, and without {from} each starts when it can)",
			latest, len(early), len(standalone.Assets))
	}
	if len(p.targets) == 0 {
		return cmp.Or(unusable, errors.New("there is no series to backtest"))
	}
	return nil
}

// choosePortfolio adds the portfolio, and tries now what would otherwise fail on a worker.
func (p *Plan) choosePortfolio(ctx context.Context, prices *market.Prices) error {
	series, err := seriesFor(p.settings.Positions, p.settings.Fit.Curves, prices)
	if err != nil {
		return err
	}
	b, err := p.addPortfolio(series)
	if err != nil {
		return err
	}
	s := p.targets[0]
	for day := s.first; day < s.first+s.days; day++ {
		if _, err := b.book(day); err != nil {
			return err
		}
	}
	f, err := s.begin(processor{})
	if err != nil {
		return err
	}
	return f.fit(ctx, s.first)
}
