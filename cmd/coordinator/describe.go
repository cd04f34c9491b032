package main

import (
	"context"

	"github.com/montevar/montevar/internal/analysis"
	"github.com/montevar/montevar/internal/cli"
	"github.com/montevar/montevar/internal/data/civil"
	"github.com/montevar/montevar/internal/data/market"
	"github.com/montevar/montevar/internal/diag"
	"github.com/montevar/montevar/internal/model/describe"
)

type describeCommand struct {
	priceFlags `group:"Input:"`
	Asset      []string     `group:"Input:" placeholder:"NAME" help:"The series to describe. Default: all"`
	Portfolio  string       `group:"Input:" file:"" placeholder:"FILE" help:"Show how a file of positions is read, and describe only its series. It needs no prices."`
	Curve      []string     `group:"Input:" sep:"none" placeholder:"NAME=SERIES,…" help:"A yield curve that the portfolio names. It may repeat."`
	Capital    cli.Positive `group:"Input:" default:"1" placeholder:"AMOUNT" help:"The money that the portfolio's weights are shares of."`
	From       cli.Date     `group:"Input:" placeholder:"DATE" help:"The first quote to use, as 2020-01-31. Default: the first"`
	To         cli.Date     `group:"Input:" placeholder:"DATE" help:"The last quote to use. Default: the last"`

	Absolute []string     `group:"Diagnostics:" placeholder:"NAME" help:"Series that change by differences, such as yields. One that reaches zero does anyway."`
	Gaps     string       `group:"Diagnostics:" default:"span" placeholder:"RULE" help:"After a missing quote: span, skip or fill, as for fit."`
	Lambda   cli.Positive `group:"Diagnostics:" placeholder:"X" help:"The daily decay of the EWMA volatility. Default: ${lambda}"`
	Seed     uint64       `group:"Diagnostics:" default:"1" placeholder:"N" help:"The seed of the simulated p-values."`

	outputFlags `group:"Result:"`
}

func (*describeCommand) Help() string {
	return `Run it first on a new file, to see that it is read as you mean it.

Examples:

	coordinator describe --prices download.xlsx
	coordinator describe --portfolio holdings.csv --prices prices.csv
	coordinator describe --prices prices.csv --asset AAPL --from 2020-01-01 --report aapl.html`
}

func (c *describeCommand) Run(ctx context.Context, env *cli.Env) error {
	if err := c.checkOutputs(env); err != nil {
		return err
	}
	q := &analysis.DescribeRequest{Input: c.input(env), Options: describe.Options{
		From: civil.Date(c.From), To: civil.Date(c.To), Gaps: market.Gaps(c.Gaps), Lambda: float64(c.Lambda), Seed: c.Seed,
	}}
	q.Absolute = c.Absolute
	held := portfolioFlags{assetFlags: assetFlags{Asset: c.Asset}, Capital: c.Capital}
	if env.Typed("portfolio") { // One that a config file names for the other commands does not narrow the series.
		held.Portfolio, held.Curve = c.Portfolio, c.Curve
	} else {
		env.NoEffect("it is for --portfolio", "curve", "capital")
	}
	held.hold(env, &q.Input)
	r, err := analysis.Describe(ctx, q)
	if err != nil {
		return diag.BadInput(err)
	}
	return c.write(env, r)
}
