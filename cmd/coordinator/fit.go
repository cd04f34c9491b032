package main

import (
	"context"

	"github.com/montevar/montevar/internal/analysis"
	"github.com/montevar/montevar/internal/cli"
	"github.com/montevar/montevar/internal/diag"
)

type fitCommand struct {
	priceFlags `group:"Input:"`
	assetFlags `group:"Input:"`

	Model           string `group:"Fit:" default:"${model}" placeholder:"NAME" help:"VOLATILITY-DISTRIBUTION (as tsgarch-stable), a bare distribution (as normal or poisson), historical or riskmetrics."`
	modelFlags      `group:"Fit:"`
	keepWorstFlag   `group:"Fit:"`
	dependenceFlags `group:"Dependence:"`

	Out         string `group:"Result:" input:"no" file:"output" placeholder:"FILE" help:"Write the model file, for simulate --fitted or to edit."`
	outputFlags `group:"Result:"`
}

func (*fitCommand) Help() string {
	return `With --json it prints the model file itself.

Examples:

	coordinator fit --prices prices.csv --asset AAPL --model tsgarch-stable
	coordinator fit --prices prices.csv --portfolio portfolio.csv --out model.json`
}

func (c *fitCommand) Run(ctx context.Context, env *cli.Env) error {
	if err := c.checkOutputs(env); err != nil {
		return err
	}
	q := &analysis.FitRequest{Input: c.input(env), Charts: c.Report != ""}
	c.hold(env, &q.Input)
	q.Fit = c.options(&q.Input, c.dependenceFlags)
	q.Fit.Model, q.Fit.KeepWorst = c.Model, int(c.KeepWorst)
	r, err := analysis.Fit(ctx, q)
	if err != nil {
		return diag.BadInput(err)
	}
	if err = writeJSON(c.Out, r); err == nil {
		r.Path = c.Out
	}
	return cli.JoinFailures(err, c.write(env, r))
}
