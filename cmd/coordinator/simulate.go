package main

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"slices"

	"github.com/montevar/montevar/internal/cli"
	"github.com/montevar/montevar/internal/cluster"
	"github.com/montevar/montevar/internal/market"
	"github.com/montevar/montevar/internal/portfolio"
	"github.com/montevar/montevar/internal/study"
	"github.com/montevar/montevar/sim"
)

type simulateCommand struct {
	priceFlags     `group:"Input:"`
	Fitted         string `group:"Input:" file:"" placeholder:"FILE" help:"A model file, to simulate as it is instead of fitting to prices."`
	portfolioFlags `group:"Input:"`

	oneModelFlag    `group:"Fit:"`
	modelFlags      `group:"Fit:"`
	dependenceFlags `group:"Dependence:"`

	crisisFlags   `group:"Stress:"`
	overrideFlags `group:"Stress:"`
	shockFlags    `group:"Stress:"`

	riskFlags     `group:"Result:"`
	Paths         cli.Count `group:"Result:" default:"1e6" placeholder:"N" help:"Paths to simulate."`
	Seed          uint64    `group:"Result:" default:"1" placeholder:"N" help:"The same seed and input give the same result."`
	Contributions bool      `group:"Result:" help:"Share out the ES of the highest level among the positions and books."`
	limitFlags    `group:"Result:"`
	resultFlags   `group:"Result:" input:"no"`

	clusterFlags `group:"Execution, which never changes the result:" input:"no"`
	TaskPaths    cli.Count `group:"Execution, which never changes the result:" input:"no" placeholder:"N" help:"Paths in a task. Default: automatic"`
}

func (*simulateCommand) Help() string {
	return `Examples:

	coordinator simulate --prices prices.csv --portfolio portfolio.csv --horizon 10 --paths 1e7
	coordinator simulate --prices prices.csv --asset AAPL,KO --model normal --level 99 --json
	coordinator simulate --fitted model.json --portfolio portfolio.csv
	coordinator simulate --config montevar.yaml --contributions --vol-scale 2 --correlation-push 0.5
	coordinator simulate --config montevar.yaml --nats nats://127.0.0.1:4222`
}

func (c *simulateCommand) Run(ctx context.Context, env *cli.Env) error {
	if err := c.checkOut(env, append([]string{c.Portfolio, c.Fitted, c.Limits, c.Scenarios}, c.Prices...)); err != nil {
		return err
	}
	result, err := c.run(ctx, env, analysis{
		kind: cluster.Simulations.Name(), options: cluster.RunOptions{TaskPaths: int64(c.TaskPaths)},
		flags: c, choices: []bool{c.usesModelFile(env), c.hasPortfolio(env)},
		prepare: func(ctx context.Context) (cluster.Run, error) {
			plan, asked, err := c.compile(ctx, env)
			if err != nil {
				return nil, err
			}
			asked.Origin = c.storedOrigin(env, c.Report)
			request, err := json.Marshal(asked)
			return cluster.Simulations.Start(&study.Plan{Plans: []*sim.Plan{plan}}, request, concludeSimulation), err
		},
	})
	if err != nil {
		return err
	}
	return c.deliver(env, result.Report)
}

// usesModelFile tells whether --fitted is given, and not beaten by --prices from a stronger source.
func (c *simulateCommand) usesModelFile(env *cli.Env) bool {
	return c.Fitted != "" && env.Source("fitted") >= env.Source("prices")
}

// A holding is a portfolio with the model of its factors.
type holding struct {
	model     *sim.Model
	positions []sim.Position
	prices    *market.Prices // nil for a model file
}

// compile does all that bad input can stop.
func (c *simulateCommand) compile(ctx context.Context, env *cli.Env) (plan *sim.Plan, r simulationRequest, err error) {
	if err := cmp.Or(c.checkRisk(), cli.AtMost("paths", c.Paths, sim.MaxPaths)); err != nil {
		return nil, r, err
	}
	if r.Stress, err = c.overrides(); err != nil {
		return nil, r, err
	}
	scenario, err := c.scenario(env)
	if err != nil {
		return nil, r, err
	}
	var h holding
	switch {
	case c.usesModelFile(env):
		h, err = c.fromModelFile(env, &r)
	case len(c.Prices) > 0:
		h, err = c.fromPrices(ctx, env, &r)
	default:
		err = errors.New("give --prices or --fitted; for a sample to try, run: coordinator init sample")
	}
	if err != nil {
		return nil, r, err
	}
	if err := c.describe(h, &r); err != nil {
		return nil, r, err
	}
	o := sim.Options{Paths: int64(c.Paths), Horizon: int(c.Horizon), Seed: c.Seed}
	if c.Contributions {
		o.Contributions = slices.Max(c.levels())
	}
	if scenario != nil {
		day, warnings, err := c.firstDay(ctx, h, *scenario)
		if err != nil {
			return nil, r, err
		}
		r.Stress.Shock, r.Warnings, o.Shock = day, append(r.Warnings, warnings...), day.Moves
	}
	if err := r.Stress.Apply(ctx, h.model, h.positions); err != nil {
		return nil, r, err
	}
	plan, err = sim.Compile(ctx, h.model, h.positions, o)
	return plan, r, err
}

func (c *simulateCommand) fromModelFile(env *cli.Env, r *simulationRequest) (h holding, err error) {
	if err := checkUnused(env, c.Fitted, "calibrate", "keep-worst"); err != nil {
		return h, err
	}
	var names []string
	if h.model, names, err = readFitted(env, c.Fitted); err != nil {
		return h, err
	}
	h.positions, r.Warnings, err = c.positions(env, names, c.tableOptions())
	return h, err
}

func (c *simulateCommand) fromPrices(ctx context.Context, env *cli.Env, r *simulationRequest) (h holding, err error) {
	if h.prices, err = c.readPrices(); err != nil {
		return h, err
	}
	options, err := c.fitOptions(h.prices, c.dependence())
	if err != nil {
		return h, err
	}
	if h.positions, r.Warnings, err = c.positions(env, h.prices.Names(), c.tableOptions()); err != nil {
		return h, err
	}
	options.Model, options.Absolute = c.Model, portfolio.Absolute(options.Absolute, h.positions)
	r.Warnings = append(r.Warnings, h.prices.Warnings()...)
	series, err := portfolio.Factors(h.positions, h.prices)
	if err != nil {
		return h, err
	}
	h.model, err = c.fitStressed(ctx, env, series, options, &r.Stress)
	r.Warnings = append(r.Warnings, market.Doubts(series, options.Absolute, c.periods(options)...)...)
	return h, err
}
