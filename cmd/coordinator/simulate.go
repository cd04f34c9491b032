package main

import (
	"context"
	"encoding/json"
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
	resultFlags `group:"Result:" input:"no"`

	clusterFlags `group:"Execution, which never changes the result:" input:"no"`
	TaskPaths    cli.Count `group:"Execution, which never changes the result:" input:"no" placeholder:"N" help:"Paths in a task. Default: automatic"`
}

func (*simulateCommand) Help() string {
	return `Examples:

	coordinator simulate --prices prices.csv --portfolio portfolio.csv --horizon 10 --paths 1e7
	coordinator simulate --prices prices.csv --asset AAPL,KO --model normal --level 99 --json
	coordinator simulate --fitted model.json --portfolio portfolio.csv
	coordinator simulate --config montevar.yaml --nats nats://127.0.0.1:4222`
}

func (c *simulateCommand) Run(ctx context.Context, env *cli.Env) error {
	if err := c.checkOut(append([]string{c.Portfolio, c.Fitted}, c.Prices...)); err != nil {
		return err
	}
	result, err := c.run(ctx, env, analysis{
		kind: cluster.Simulations.Name(), options: cluster.RunOptions{TaskPaths: int64(c.TaskPaths)},
		flags: c, choices: []bool{c.usesModelFile(env), c.hasPortfolio(env)},
		prepare: func(ctx context.Context) (cluster.Run, error) {
			plan, warnings, err := c.compile(ctx, env)
			if err != nil {
				return nil, err
			}
			request, err := json.Marshal(simulationRequest{c.levels(), warnings})
			return cluster.Simulations.Start(plan, request, concludeSimulation), err
		},
	})
	if err != nil {
		return err
	}
	return c.deliver(env, result.Report)
}

// A simulationRequest is what a result needs beside the plan. It is stored with the run.
type simulationRequest struct {
	Levels   []float64 `json:"levels"`
	Warnings []string  `json:"warnings"` // about the input
}

func concludeSimulation(_ context.Context, plan *sim.Plan, tally *sim.Tally, request []byte, e cluster.Execution) ([]byte, error) {
	asked, err := decodeRequest[simulationRequest](request)
	if err != nil {
		return nil, err
	}
	result, err := plan.Result(tally, asked.Levels)
	if err != nil {
		return nil, err
	}
	result.Warnings = append(asked.Warnings, result.Warnings...)
	return report.Stored{Report: report.Simulation(result, e)}.Encode()
}

// usesModelFile tells whether --fitted is given, and not beaten by --prices from a stronger source.
func (c *simulateCommand) usesModelFile(env *cli.Env) bool {
	return c.Fitted != "" && env.Source("fitted") >= env.Source("prices")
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
	case c.usesModelFile(env):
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
