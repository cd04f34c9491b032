package analysis

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/montevar/montevar/internal/analysis/limits"
	"github.com/montevar/montevar/internal/analysis/risk"
	"github.com/montevar/montevar/internal/analysis/scenario"
	"github.com/montevar/montevar/internal/analysis/sensitivity"
	"github.com/montevar/montevar/internal/data/civil"
	"github.com/montevar/montevar/internal/diag"
	"github.com/montevar/montevar/internal/diag/stage"
	"github.com/montevar/montevar/internal/engine/study"
	"github.com/montevar/montevar/internal/instrument"
	"github.com/montevar/montevar/internal/model/fit"
	"github.com/montevar/montevar/internal/result"
	"github.com/montevar/montevar/sim"
)

// A SimulateRequest asks for a portfolio's Monte Carlo VaR and ES under one model, or several on the same draws.
type SimulateRequest struct {
	Input
	// ModelFiles, if there are any, take the place of the prices, Models, Calibrate and Fit, but for Fit.Drift.
	ModelFiles []string
	// Models is nil for the default model.
	Models []string
	Fit    fit.Options
	Overlays

	Levels   []float64
	Horizons []int // in trading days, ascending
	// Paths is the most that are run, if a Precision is given.
	Paths int64
	// Precision is the half width at which the intervals of VaR and ES stop the run, as a share of each; 0 runs all paths.
	Precision float64
	Seed      uint64
	// Importance and Contributions apply to the highest of the Levels.
	Importance, Contributions, Drawdown bool
	Controls

	// Inspect, if not nil, sees the plan before it runs, and may refuse it.
	Inspect func(*study.Plan) error
}

// Simulate gives a [*result.Simulation], or for several models a [*result.Comparison].
func Simulate(ctx context.Context, q *SimulateRequest, runner Runner) (result.Result, error) {
	return runner.RunSimulation(ctx, func(ctx context.Context) (*SimulationJob, error) {
		job, err := q.Prepare(ctx)
		if err == nil && q.Inspect != nil {
			err = q.Inspect(job.Plan)
		}
		return job, diag.BadInput(err)
	})
}

// Prepare reads the files, fits and stresses each model, and compiles the plan. The same request gives the same plan.
func (q *SimulateRequest) Prepare(ctx context.Context) (*SimulationJob, error) {
	ctx, end := stage.SetUp(ctx)
	defer end()
	options, err := q.simOptions()
	if err != nil {
		return nil, err
	}
	stress, err := q.stress()
	if err != nil {
		return nil, err
	}
	shock, err := q.shockScenario()
	if err != nil {
		return nil, err
	}
	l, variants, err := q.variants(ctx, stress, shock)
	if err != nil {
		return nil, err
	}
	job := &SimulationJob{Plan: &study.Plan{Precision: q.Precision, Levels: q.Levels}}
	if job.Limits, err = l.readLimits(q.Controls, civil.Calendar(variants[0].model.Calendar)); err != nil {
		return nil, err
	}
	job.Levels, options.Horizons = job.Limits.Levels(q.Levels), horizonsForLimits(options, job.Limits, l.positions)
	if q.Contributions {
		job.Labels = labels(l.positions)
	}
	options.Paired = len(variants) > 1
	var records []modelRecord
	for _, v := range variants {
		plan, err := q.compile(ctx, l, v, shock, options)
		if err != nil {
			return nil, aboutModel(v.name, len(variants), err)
		}
		job.Plan.Plans, records = append(job.Plan.Plans, plan), append(records, v.modelRecord)
	}
	job.modelRecord, job.Others, job.Sensitivities = records[0], records[1:], sensitivity.Of(variants[0].book, q.Sensitivities)
	return job, job.Plan.Check()
}

// simOptions are those that every model shares.
func (q *SimulateRequest) simOptions() (sim.Options, error) {
	if len(q.Horizons) == 0 {
		return sim.Options{}, diag.Errorf("{horizon}: give at least one number of days, such as 10")
	}
	last := len(q.Horizons) - 1
	o := sim.Options{Paths: q.Paths, Horizon: q.Horizons[last], Horizons: q.Horizons[:last], Seed: q.Seed, Drawdown: q.Drawdown}
	if err := cmp.Or(checkLevels(q.Levels), checkHorizon(o.Horizon), checkPaths(q.Paths)); err != nil {
		return o, err
	}
	if err := study.CheckPrecision(q.Precision); q.Precision > 0 && err != nil {
		return o, diag.Errorf("{precision}: %w", err)
	}
	if q.Contributions {
		o.Contributions = slices.Max(q.Levels)
	}
	if q.Importance {
		o.Importance = slices.Max(q.Levels)
	}
	return o, nil
}

// compile prices the positions under one model, stresses that, and notes both in its record.
func (q *SimulateRequest) compile(ctx context.Context, l *loaded, v *variant, shock *scenario.Scenario, o sim.Options) (*sim.Plan, error) {
	stage.Begin(ctx, "preparing the plan")
	book, err := instrument.NewBook(l.positions, risk.MarketOf(v.model))
	if err != nil {
		return nil, err
	}
	ahead := forecast{Calendar: civil.Calendar(v.model.Calendar), asOf: v.model.AsOf, earliest: 1, horizon: o.Horizon}
	if !o.Drawdown {
		ahead.earliest = slices.Min(append([]int{o.Horizon}, o.Horizons...))
	}
	v.Liquidity, v.Warnings = limits.Liquidity(book, q.SpreadSDs), slices.Concat(v.Warnings, book.Warnings(), l.contractWarnings(ahead))
	v.book = book
	if shock != nil {
		day, warnings, err := q.firstDay(ctx, l, v.model, book, *shock)
		if err != nil {
			return nil, err
		}
		v.Stress.Shock, v.Warnings, o.Shock = day, append(v.Warnings, warnings...), day.ByName()
	}
	warnings, err := v.Stress.Apply(ctx, v.model, book)
	if err != nil {
		return nil, err
	}
	v.ModelWarnings = append(v.ModelWarnings, warnings...)
	v.Correlation = correlationOf(v.model, book.Factors())
	return sim.Compile(ctx, v.model, l.positions, o)
}

func labels(positions []sim.Position) (all []string) {
	for _, p := range positions {
		all = append(all, instrument.Position(p).Label())
	}
	return all
}

// aboutModel names the model that an error is about, if there are several.
func aboutModel(name string, models int, err error) error {
	if models == 1 {
		return err
	}
	return fmt.Errorf("%s: %w", name, err)
}
