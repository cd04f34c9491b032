package analysis

import (
	"context"
	"slices"

	"github.com/montevar/montevar/internal/analysis/backtest"
	"github.com/montevar/montevar/internal/analysis/backtest/judge"
	"github.com/montevar/montevar/internal/analysis/risk"
	"github.com/montevar/montevar/internal/diag"
	"github.com/montevar/montevar/internal/result"
)

// A BacktestJob is a backtest that needs no more files. Its JSON is stored as a [SimulationJob]'s is.
type BacktestJob struct {
	Plan     *backtest.Plan `json:"-"`
	Method   result.Method  `json:"method"`
	Seed     uint64         `json:"seed"`
	Warnings diag.Warnings  `json:"warnings"`          // about the input
	Skipped  []risk.Skipped `json:"skipped,omitempty"` // before the plan was made
	Origin   result.Origin  `json:"origin,omitzero"`   // for the runner to fill in
}

// Result tests the forecasts of the whole plan.
func (j *BacktestJob) Result(ctx context.Context, forecasts *backtest.Forecasts, e result.Execution) (*result.Backtest, error) {
	made, err := j.Plan.Result(forecasts)
	if err != nil {
		return nil, err
	}
	r, err := judgeForecasts(ctx, made.Tracks, j.Seed, slices.Concat(j.Warnings, made.Warnings))
	if err != nil {
		return nil, diag.BadInput(err)
	}
	r.Method, r.Skipped, r.Execution = &j.Method, list(slices.Concat(made.Skipped, j.Skipped)), e
	return r, nil
}

// judgeForecasts adds the warnings of the tests to those given.
func judgeForecasts(ctx context.Context, forecasts []judge.Track, seed uint64, warnings diag.Warnings) (*result.Backtest, error) {
	report, err := judge.All(ctx, forecasts, seed)
	if err != nil {
		return nil, err
	}
	return &result.Backtest{
		Seed: seed, Report: report, Forecasts: forecasts,
		Skipped: []risk.Skipped{}, Warnings: list(slices.Concat(warnings, report.Warnings())),
	}, nil
}
