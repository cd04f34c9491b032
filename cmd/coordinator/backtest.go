package main

import (
	"context"
	"fmt"
	"slices"

	"github.com/montevar/montevar/internal/analysis"
	"github.com/montevar/montevar/internal/analysis/risk"
	"github.com/montevar/montevar/internal/cli"
	"github.com/montevar/montevar/internal/data/civil"
	"github.com/montevar/montevar/internal/diag"
)

type backtestCommand struct {
	priceFlags     `group:"Input:"`
	Evaluate       string `group:"Input:" file:"" placeholder:"FILE" help:"CSV of forecasts to judge, instead of making them from prices."`
	portfolioFlags `group:"Input:"`

	rollingFlags    `group:"Forecasts:"`
	modelFlags      `group:"Fit:"`
	dependenceFlags `group:"Dependence, for delta-normal and simulation:"`

	riskFlags     `group:"Result:"`
	Seed          uint64 `group:"Result:" default:"1" placeholder:"N" help:"The same seed and input give the same result."`
	forecastsFlag `group:"Result:" input:"no"`
	resultFlags   `group:"Result:" input:"no"`

	clusterFlags `group:"Execution, which never changes the result:" input:"no"`
	TaskDays     cli.Count `group:"Execution, which never changes the result:" input:"no" placeholder:"N" help:"Days in a task. Default: automatic"`
}

// rollingFlags say which days to forecast, and how.
type rollingFlags struct {
	Model    []string  `placeholder:"NAME" help:"Models to compare: VOLATILITY-DISTRIBUTION, a bare distribution, historical or riskmetrics. Default: ${model}, and gjr-normal for delta-normal"`
	Approach string    `default:"series" placeholder:"NAME" help:"For a portfolio: series (model its past P&L), delta-normal or simulation."`
	ByBook   bool      `help:"Test each book of the portfolio too, from the same fits and paths."`
	From     cli.Date  `placeholder:"DATE" help:"The first day to forecast. Default: the first with a full window"`
	To       cli.Date  `placeholder:"DATE" help:"The last day to forecast. Default: --as-of, or the last date"`
	Refit    cli.Count `default:"1" placeholder:"DAYS" help:"Days from one fit to the next; in between only the volatility moves."`
	Paths    cli.Count `default:"1e5" placeholder:"N" help:"Paths of each forecast under --approach simulation."`
}

func (*backtestCommand) Help() string {
	return `Each day is forecast from the days before it. Without a portfolio each series is a position of its own.

Examples:

	coordinator backtest --prices prices.csv --model gjr-gpd,historical,riskmetrics
	coordinator backtest --prices prices.csv --asset AAPL --level 99 --from 2020-01-01 --forecasts forecasts.csv
	coordinator backtest --prices prices.csv --portfolio portfolio.csv --approach simulation
	coordinator backtest --evaluate forecasts.csv`
}

func (c *backtestCommand) Run(ctx context.Context, env *cli.Env) error {
	if c.Evaluate != "" && !env.Beats("prices", "evaluate") {
		return c.evaluate(ctx, env)
	}
	if err := c.checkOutputs(env, "evaluate"); err != nil {
		return err
	}
	q := c.request(env)
	s, err := c.newRun(env, &q.Input, c.Report, cli.Inputs{Keys: backtestKeys, Choices: []bool{q.Portfolio != ""}})
	if err != nil {
		return err
	}
	s.Options.TaskDays = int64(c.TaskDays)
	r, err := analysis.Backtest(ctx, q, s)
	if err != nil {
		return err
	}
	return cli.JoinFailures(c.writeForecasts(env, r), c.deliver(env, r))
}

func (c *backtestCommand) request(env *cli.Env) *analysis.BacktestRequest {
	q := &analysis.BacktestRequest{
		Input: c.input(env), Models: modelNames(env, c.Model), Approach: c.Approach, ByBook: c.ByBook, Levels: c.levels(),
		Horizon: int(c.Horizon), Refit: int(c.Refit), From: civil.Date(c.From), To: civil.Date(c.To), Paths: int64(c.Paths), Seed: c.Seed,
	}
	c.hold(env, &q.Input)
	q.Fit = c.options(&q.Input, c.dependenceFlags)
	if q.Portfolio == "" && !env.Typed("approach") && slices.Contains(analysis.Approaches, q.Approach) {
		q.Approach = risk.SeriesApproach
	}
	return q
}

// evaluate tests a file of forecasts, and refuses the typed flags that would make them.
func (c *backtestCommand) evaluate(ctx context.Context, env *cli.Env) error {
	if err := c.checkOutputs(env, "forecasts"); err != nil {
		return err
	}
	making := cli.FlagNames(priceFlags{}, assetFlags{}, portfolioFlags{}, rollingFlags{}, modelFlags{}, dependenceFlags{},
		clusterFlags{}, placeFlags{}, cli.WorkerFlags{}, cli.ConnectionFlags{}, cli.MetricsFlag{})
	for _, flag := range append(making, "horizon", "forecasts", "task-days") {
		if env.Typed(flag) && !slices.Contains([]string{"sheet", "decimal", "date-format", "encoding"}, flag) {
			return diag.BadInput(fmt.Errorf("--%s is for making forecasts, and %s holds them already; leave out --%[1]s or --evaluate", flag, c.Evaluate))
		}
	}
	r, err := analysis.Evaluate(ctx, &analysis.EvaluateRequest{
		File: c.Evaluate, Format: c.input(env).Reader.Options, Levels: c.levels(), OnlyLevels: env.Typed("level"), Seed: c.Seed,
	})
	if err != nil {
		return diag.BadInput(err)
	}
	return c.deliver(env, r)
}
