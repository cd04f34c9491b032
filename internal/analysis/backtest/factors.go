package backtest

import (
	"context"
	"slices"

	"github.com/montevar/montevar/internal/analysis/risk"
	"github.com/montevar/montevar/internal/data/market"
	"github.com/montevar/montevar/internal/diag"
	"github.com/montevar/montevar/internal/instrument"
	"github.com/montevar/montevar/internal/model/fit"
	"github.com/montevar/montevar/internal/num/stream"
	"github.com/montevar/montevar/sim"
)

// factorForecaster forecasts all parts of a portfolio from one fit of its factors, each on its own window.
type factorForecaster struct {
	*holdings
	kernel    string
	joint     []*fit.RollingModel // by model
	compilers []sim.Compiler      // by model; between fits they keep the tables
}

func newFactorForecaster(b *holdings, kernel string) (forecaster, error) {
	f := &factorForecaster{holdings: b, kernel: kernel, compilers: make([]sim.Compiler, len(b.models))}
	for _, spec := range b.models {
		joint, err := b.settings.Fit.NewRollingModel(spec, b.series, b.own)
		if err != nil {
			return nil, err
		}
		f.joint = append(f.joint, joint)
	}
	return f, nil
}

func (f *factorForecaster) fit(ctx context.Context, day int) error {
	nextFit := f.history.Dates[min(day+f.settings.Refit, len(f.history.Dates))-1]
	for _, joint := range f.joint {
		joint.Positions = f.positions(day)
		if err := joint.Fit(ctx, f.eve(day), nextFit); err != nil {
			return err
		}
	}
	return nil
}

func (f *factorForecaster) advance(day int) error {
	for _, joint := range f.joint {
		joint.Advance(f.history.Dates[day])
	}
	return nil
}

// forecast gives the warnings of the fits to the whole portfolio alone, as the books would repeat them.
func (f *factorForecaster) forecast(ctx context.Context, day, model int, level float64) (ahead []forecast, err error) {
	parts, err := f.held(day)
	if err != nil {
		return nil, err
	}
	if f.settings.Approach == SimulationApproach {
		ahead, err = f.simulate(ctx, day, model, parts, level)
	} else {
		ahead, err = f.deltaNormal(ctx, model, parts)
	}
	if err != nil {
		return nil, err
	}
	joint := f.joint[model]
	if !joint.Converged(nil) {
		for part, book := range parts {
			ahead[part].failed = ahead[part].failed || !joint.Converged(book.Exposures())
		}
	}
	whole := &ahead[0]
	whole.warnings = slices.Concat(whole.warnings, joint.OfCopula)
	joint.Warnings(func(name string, w diag.Warning) { whole.ofFactors = append(whole.ofFactors, factorWarning{name, w}) })
	return ahead, nil
}

func (f *factorForecaster) deltaNormal(ctx context.Context, model int, parts []instrument.Book) ([]forecast, error) {
	ahead := make([]forecast, len(parts))
	for part, book := range parts {
		normal, err := risk.DeltaNormalForecast(ctx, f.joint[model].Model, book, f.settings.Horizon)
		if err != nil {
			return nil, err
		}
		ahead[part] = forecast{losses: normal, rule: normal.Rule, warnings: normal.Warnings}
	}
	return ahead, nil
}

// simulate draws the same paths for every model and part, and others on each day.
func (f *factorForecaster) simulate(ctx context.Context, day, model int, parts []instrument.Book, level float64) ([]forecast, error) {
	t, joint := &f.settings, f.joint[model].Model
	for i, s := range f.series {
		joint.Factors[i].Price = s.CloseOn(f.eve(day))
	}
	joint.AsOf = f.eve(day).String()
	seed := stream.New(t.Seed, "backtest "+f.history.Dates[day].String()).Uint64()
	plan, err := f.compilers[model].Compile(ctx, joint, f.positions(day), sim.Options{Paths: t.Paths, Horizon: t.Horizon, Seed: seed})
	if ctx.Err() != nil {
		return nil, ctx.Err()
	}
	if err != nil { // One bad window must not end the run.
		return f.historical(day, parts, level, err)
	}
	tally, err := plan.Run(ctx, 0, t.Paths, sim.RunOptions{Kernel: f.kernel})
	if err != nil {
		return nil, err
	}
	losses, err := plan.Distribution(tally)
	if err != nil {
		return nil, err
	}
	ahead := append(make([]forecast, 0, len(parts)), forecast{losses: losses})
	for _, name := range f.books {
		ahead = append(ahead, forecast{losses: losses.Book(name)})
	}
	return ahead, nil
}

// historical forecasts each part by historical simulation, on a day whose model failed for some cause.
func (f *factorForecaster) historical(day int, parts []instrument.Book, level float64, cause error) (_ []forecast, err error) {
	ahead := make([]forecast, len(parts))
	for part, book := range parts {
		pnl := market.Returns{Values: f.history.DailyPnL(book, f.settings.Horizon, day-f.settings.Fit.Window, day), Absolute: true}
		window := risk.Window{Marginal: fit.Historical(pnl.Values, cause), Clip: f.settings.Fit.Clip(pnl), Drift: risk.PnLDrift(book, f.drift, f.settings.period())}
		if ahead[part], err = forecastOf(window.PnLForecast(f.settings.Horizon, level)); err != nil {
			return nil, err
		}
	}
	return ahead, nil
}
