package main

import (
	"context"
	"fmt"
	"strings"

	"github.com/montevar/montevar/internal/analysis"
	"github.com/montevar/montevar/internal/analysis/scenario"
	"github.com/montevar/montevar/internal/cli"
	"github.com/montevar/montevar/internal/data/civil"
	"github.com/montevar/montevar/internal/diag"
)

type stressCommand struct {
	priceFlags     `group:"Input:"`
	portfolioFlags `group:"Input:"`
	AsOf           cli.Date `group:"Input:" placeholder:"DATE" help:"The day on which the positions are valued. Default: the last date of the series used"`
	Absolute       []string `group:"Input:" placeholder:"NAME" help:"Series that change by differences, and may be zero or negative. Yields and credit spreads always do."`

	Replay    []string  `group:"Scenarios:" placeholder:"FROM:TO" help:"Replay the moves between two closes, or an episode by name. It may repeat."`
	Worst     cli.Count `group:"Scenarios:" placeholder:"N" help:"Find the N worst separate stretches of history."`
	Horizon   cli.Count `group:"Scenarios:" default:"1" placeholder:"DAYS" help:"Trading days in a stretch of --worst, or weeks or months if the prices are."`
	Scenarios string    `group:"Scenarios:" file:"" placeholder:"FILE" help:"YAML file of shocks, such as SPX: -30% or 10Y: +200bp."`
	Window    cli.Count `group:"Scenarios:" default:"${window}" placeholder:"N" help:"Daily returns from which other factors follow a shock."`

	limitFlags  `group:"Result:"`
	outputFlags `group:"Result:"`
}

func (*stressCommand) Help() string {
	var episodes strings.Builder
	for _, e := range scenario.Episodes {
		fmt.Fprintf(&episodes, "\t%-18s %s:%s  %s\n", e.Name, e.From, e.To, e.About)
	}
	return `With no scenario given, it replays each of these that the prices reach. Part of a name will do.

` + episodes.String() + `
Examples:

	coordinator stress --prices prices.csv --portfolio portfolio.csv
	coordinator stress --prices prices.csv --portfolio portfolio.csv --replay lehman --replay 2020-03-06:2020-03-16
	coordinator stress --config sample/montevar.yaml --worst 5 --horizon 10
	coordinator stress --config sample/montevar.yaml --scenarios sample/scenarios.yaml --limits sample/limits.csv`
}

func (c *stressCommand) Run(ctx context.Context, env *cli.Env) error {
	if err := c.checkOutputs(env); err != nil {
		return err
	}
	q := &analysis.StressRequest{
		Input: c.input(env), Replays: c.Replay, Scenarios: c.Scenarios,
		Worst: int(c.Worst), Horizon: int(c.Horizon), Window: int(c.Window), Controls: c.controls(),
	}
	q.AsOf, q.Absolute = civil.Date(c.AsOf), c.Absolute
	c.hold(env, &q.Input)
	r, err := analysis.Stress(ctx, q)
	if err != nil {
		return diag.BadInput(err)
	}
	return c.write(env, r)
}
