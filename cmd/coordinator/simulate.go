package main

import (
	"cmp"
	"context"
	"slices"

	"github.com/montevar/montevar/internal/analysis"
	"github.com/montevar/montevar/internal/cli"
	"github.com/montevar/montevar/internal/engine/study"
	"github.com/montevar/montevar/sim"
)

type simulateCommand struct {
	priceFlags     `group:"Input:"`
	Fitted         []string `group:"Input:" file:"" sep:"none" placeholder:"FILE" help:"A model file, to simulate as it is instead of fitting to prices. Repeat it to compare several."`
	portfolioFlags `group:"Input:"`

	Model           cli.OneOrMore[string] `group:"Fit:" default:"${model}" placeholder:"NAME" help:"VOLATILITY-DISTRIBUTION (as tsgarch-stable), a bare distribution (as normal or poisson), historical or riskmetrics. Several are compared on the same draws."`
	modelFlags      `group:"Fit:"`
	dependenceFlags `group:"Dependence:"`

	overlayFlags `group:"Stress:"`

	levelFlag     `group:"Result:"`
	Horizon       cli.OneOrMore[cli.Count] `group:"Result:" default:"1" placeholder:"DAYS" help:"Trading days over which the loss is taken, or weeks or months if the prices are. Several give a term structure."`
	Paths         cli.Count                `group:"Result:" default:"1e6" placeholder:"N" help:"Paths to simulate. With --precision the most, and then no cap unless it is given."`
	Precision     cli.Share                `group:"Result:" placeholder:"SHARE" help:"Run until the intervals of VaR and ES are within this much either side, as 0.5%."`
	Importance    bool                     `group:"Result:" help:"Aim the paths at the highest level and weight them, for levels such as 99.99%."`
	Seed          uint64                   `group:"Result:" default:"1" placeholder:"N" help:"The same seed and input give the same result."`
	Drawdown      bool                     `group:"Result:" help:"Add the distribution of the worst loss on any day up to the horizon."`
	Contributions bool                     `group:"Result:" help:"Share out the ES of the highest level among the positions and books."`
	limitFlags    `group:"Result:"`
	resultFlags   `group:"Result:" input:"no"`

	exportFlags `group:"Export:" input:"no"`

	clusterFlags `group:"Execution, which never changes the result:" input:"no"`
	TaskPaths    cli.Count `group:"Execution, which never changes the result:" input:"no" placeholder:"N" help:"Paths in a task. Default: automatic"`
}

// overlayFlags stress the model.
type overlayFlags struct {
	Calibrate string `placeholder:"FROM:TO" help:"Fit the model to a past crisis, by dates or by name (as lehman), and apply it to today's prices."`
	keepWorstFlag
	VolScale        []string `placeholder:"[NAME=]X" help:"Multiply the volatility of all factors, or of a name or a pattern, over the whole horizon. It may repeat."`
	CorrelationPush float64  `placeholder:"SHARE" help:"Move every correlation this share of the way to 1, between the series as they are held."`
	SetCorrelation  []string `sep:"none" placeholder:"A,B=X" help:"Set one correlation. It may repeat."`
	Shock           []string `sep:"none" placeholder:"SHOCK" help:"The first day of every path: a move such as 'SPX: -20%', which may repeat, or a name from --scenarios."`
	Scenarios       string   `file:"" placeholder:"FILE" help:"YAML file of scenarios, for --shock to name one."`
	Others          string   `placeholder:"RULE" help:"On a shock's day the other factors follow, or are still. Default: follow, or as the scenario says"`
}

func (*simulateCommand) Help() string {
	return `Examples:

	coordinator simulate --prices prices.csv --portfolio portfolio.csv --horizon 10 --paths 1e7
	coordinator simulate --prices prices.csv --asset AAPL,KO --model normal --level 99 --json
	coordinator simulate --fitted model.json --portfolio portfolio.csv
	coordinator simulate --config montevar.yaml --contributions --vol-scale 2 --correlation-push 0.5
	coordinator simulate --config montevar.yaml --model gjr-gpd,normal --horizon 1,10,20 --precision 0.5%
	coordinator simulate --config montevar.yaml --nats nats://127.0.0.1:4222`
}

func (c *simulateCommand) Run(ctx context.Context, env *cli.Env) error {
	if err := cmp.Or(c.checkExport(env), c.checkOutputs(env)); err != nil {
		return err
	}
	c.settle(env)
	if c.CSV && c.Sensitivities && c.Report == "" && c.Result == "" {
		env.NoEffect("with --sensitivities, those are the table of --csv", "contributions", "drawdown")
	}
	q, err := c.request(env)
	if err != nil {
		return err
	}
	s, err := c.newRun(env, &q.Input, c.Report, cli.Inputs{Keys: simulateKeys, Choices: []bool{q.ModelFiles != nil, q.Portfolio != ""}})
	if err != nil {
		return err
	}
	s.Options.TaskPaths = int64(c.TaskPaths)
	var plan *study.Plan // stays nil if the run is a stored one
	q.Inspect = func(prepared *study.Plan) error {
		plan = prepared
		return c.checkExportSize(q, plan)
	}
	r, err := analysis.Simulate(ctx, q, s)
	if err != nil {
		return err
	}
	delivery := c.deliver(env, r) // first, as the export may be long, or fail
	return cli.JoinFailures(c.writeExport(ctx, env, s, q, plan, r), delivery)
}

// settle gives the flags the values that they stand for, so that two runs have one fingerprint just when those are equal.
func (c *simulateCommand) settle(env *cli.Env) {
	slices.Sort(c.Horizon)
	c.Horizon = slices.Compact(c.Horizon)
	if c.Precision > 0 && env.Source("paths") == cli.Default {
		c.Paths = sim.MaxPaths
	}
}

func (c *simulateCommand) request(env *cli.Env) (*analysis.SimulateRequest, error) {
	q := &analysis.SimulateRequest{
		Input: c.input(env), Models: modelNames(env, c.Model), Controls: c.controls(),
		Levels: c.levels(), Paths: int64(c.Paths), Precision: float64(c.Precision), Seed: c.Seed,
		Importance: c.Importance, Contributions: c.Contributions, Drawdown: c.Drawdown,
		Overlays: analysis.Overlays{
			Calibrate: c.Calibrate, VolScales: c.VolScale, CorrelationPush: c.CorrelationPush, Correlations: c.SetCorrelation,
			Shocks: c.Shock, Others: c.Others,
		},
	}
	c.hold(env, &q.Input)
	q.Fit = c.options(&q.Input, c.dependenceFlags)
	q.Fit.KeepWorst = int(c.KeepWorst)
	for _, days := range c.Horizon {
		q.Horizons = append(q.Horizons, int(days))
	}
	if len(c.Shock) > 0 || env.Typed("scenarios") { // A config file may name them for the stress command.
		q.Scenarios = c.Scenarios
	}
	if len(c.Fitted) == 0 {
		return q, nil
	}
	fromFiles, err := usesModelFile(env, c.Fitted[0], "calibrate", "keep-worst")
	if fromFiles {
		q.ModelFiles = c.Fitted
	}
	return q, err
}
