package main

import (
	"context"
	"errors"

	"github.com/montevar/montevar/internal/cli"
	"github.com/montevar/montevar/internal/cluster"
	"github.com/montevar/montevar/internal/market"
	"github.com/montevar/montevar/internal/portfolio"
	"github.com/montevar/montevar/internal/report"
	"github.com/montevar/montevar/sim"
)

type simulateCommand struct {
	priceFlags     `group:"Input:"`
	Fitted         string `group:"Input:" file:"" placeholder:"FILE" help:"A model file, to simulate as it is instead of fitting to prices."`
	portfolioFlags `group:"Input:"`

	oneModelFlag    `group:"Fit:"`
	modelFlags      `group:"Fit:"`
	dependenceFlags `group:"Dependence:"`

	riskFlags   `group:"Result:"`
	Paths       cli.Count `group:"Result:" default:"1e6" placeholder:"N" help:"Paths to simulate."`
	Seed        uint64    `group:"Result:" default:"1" placeholder:"N" help:"The same seed and input give the same result."`
	outputFlags `group:"Result:"`

	clusterFlags `group:"Execution, which never changes the result:"`
	TaskPaths    cli.Count `group:"Execution, which never changes the result:" placeholder:"N" help:"Paths in a task. Default: automatic"`
}

func (*simulateCommand) Help() string {
	return `Examples:

	coordinator simulate --prices prices.csv --portfolio portfolio.csv --horizon 10 --paths 1e7
	coordinator simulate --prices prices.csv --asset AAPL,KO --model normal --level 99 --json
	coordinator simulate --fitted model.json --portfolio portfolio.csv
	coordinator simulate --config montevar.yaml --nats nats://127.0.0.1:4222`
}

func (c *simulateCommand) Run(ctx context.Context, env *cli.Env) error {
	options, err := c.options(env)
	if err != nil {
		return err
	}
	plan, warnings, err := c.compile(ctx, env)
	if err != nil {
		return cli.BadInput(err)
	}
	tally, execution, err := c.execute(ctx, env, plan, options)
	if err != nil {
		return err
	}
	result, err := plan.Result(tally, c.levels())
	if err != nil {
		return err
	}
	result.Warnings = append(warnings, result.Warnings...)
	return c.write(env, report.Simulation(result, execution))
}

func (c *simulateCommand) execute(ctx context.Context, env *cli.Env, plan *sim.Plan, o cluster.Options) (*sim.Tally, cluster.Execution, error) {
	workers, err := cluster.Open(ctx, o)
	if err != nil {
		return nil, cluster.Execution{}, err
	}
	defer workers.Close()
	progress := env.Progress("path")
	defer progress.Close()
	return workers.Simulate(ctx, plan, cluster.RunOptions{ID: c.RunID, TaskPaths: int64(c.TaskPaths), Progress: progress.Update})
}

// A holding is a portfolio with the model of its factors.
type holding struct {
	model     *sim.Model
	positions []sim.Position
	// warnings are about the input; the model has its own.
	warnings []string
}

// compile does all that bad input can stop.
func (c *simulateCommand) compile(ctx context.Context, env *cli.Env) (*sim.Plan, []string, error) {
	if err := c.checkRisk(); err != nil {
		return nil, nil, err
	}
	if err := cli.AtMost("paths", c.Paths, sim.MaxPaths); err != nil {
		return nil, nil, err
	}
	var h holding
	var err error
	switch {
	case c.Fitted != "" && env.Source("fitted") >= env.Source("prices"):
		h, err = c.fromModelFile(env)
	case len(c.Prices) > 0:
		h, err = c.fromPrices(ctx, env)
	default:
		err = errors.New("give --prices or --fitted; for a sample to try, run: coordinator init sample")
	}
	if err != nil {
		return nil, nil, err
	}
	plan, err := sim.Compile(ctx, h.model, h.positions, sim.Options{Paths: int64(c.Paths), Horizon: int(c.Horizon), Seed: c.Seed})
	return plan, h.warnings, err
}

func (c *simulateCommand) fromModelFile(env *cli.Env) (h holding, err error) {
	var names []string
	if h.model, names, err = readFitted(env, c.Fitted); err != nil {
		return h, err
	}
	h.positions, h.warnings, err = c.positions(env, names)
	return h, err
}

func (c *simulateCommand) fromPrices(ctx context.Context, env *cli.Env) (h holding, err error) {
	prices, err := market.Read(c.Prices...)
	if err != nil {
		return h, err
	}
	options, err := c.fitOptions(prices, c.dependence())
	if err != nil {
		return h, err
	}
	options.Model = c.Model
	if h.positions, h.warnings, err = c.positions(env, prices.Names()); err != nil {
		return h, err
	}
	h.warnings = append(h.warnings, prices.Warnings()...)
	series, err := portfolio.Factors(h.positions, prices)
	if err != nil {
		return h, err
	}
	h.model, err = fitModel(ctx, env, series, options)
	return h, err
}
