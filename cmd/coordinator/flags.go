package main

// The groups of flags that commands share.

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/montevar/montevar/internal/cli"
	"github.com/montevar/montevar/internal/cluster"
	"github.com/montevar/montevar/internal/fit"
	"github.com/montevar/montevar/internal/market"
	"github.com/montevar/montevar/internal/portfolio"
	"github.com/montevar/montevar/internal/report"
	"github.com/montevar/montevar/internal/report/text"
	"github.com/montevar/montevar/internal/suggest"
	"github.com/montevar/montevar/sim"
)

type priceFlags struct {
	Prices []string `file:"" sep:"none" placeholder:"FILE" help:"CSV of daily closes (date,NAME,NAME), or a folder of them. It may repeat."`
}

type portfolioFlags struct {
	Portfolio string       `file:"" placeholder:"FILE" help:"CSV of positions: asset, and value, quantity or weight."`
	Asset     []string     `placeholder:"NAME" help:"The series to use when there is no portfolio. Default: all"`
	Capital   cli.Positive `default:"1" placeholder:"AMOUNT" help:"The money that weights are shares of."`
}

// positions reads the portfolio. Without one it holds equal weights of --asset,
// or of all the names, and returns a warning that says so.
func (f portfolioFlags) positions(env *cli.Env, names []string) (positions []sim.Position, warnings []string, err error) {
	if f.Portfolio != "" && env.Source("asset") <= env.Source("portfolio") {
		if env.Source("asset") == cli.Typed {
			return nil, nil, errors.New("--portfolio names the assets itself; leave out --asset or --portfolio")
		}
		positions, err = portfolio.Read(f.Portfolio, float64(f.Capital))
		return positions, nil, err
	}
	assets, err := f.assets(env, names)
	if err != nil {
		return nil, nil, err
	}
	warning := fmt.Sprintf("no portfolio was given, so this is for equal weights of %s, worth %s in all",
		text.Counted(len(assets), "asset"), text.Number(float64(f.Capital)))
	return portfolio.EqualWeights(assets, float64(f.Capital)), []string{warning}, nil
}

// assets returns those of --asset, or else all the names.
func (f portfolioFlags) assets(env *cli.Env, names []string) ([]string, error) {
	if env.Source("asset") == cli.Default {
		return names, nil
	}
	var assets []string
	for _, asset := range f.Asset {
		asset = strings.TrimSpace(asset)
		if !slices.Contains(names, asset) && !slices.Contains(names, strings.TrimPrefix(asset, "1/")) {
			return nil, noSeries("asset", asset, names)
		}
		if slices.Contains(assets, asset) {
			return nil, fmt.Errorf("--asset: %s is named twice", asset)
		}
		assets = append(assets, asset)
	}
	if len(assets) == 0 {
		return nil, errors.New("--asset: name at least one series")
	}
	return assets, nil
}

type fitFlags struct {
	Model  string    `default:"${model}" placeholder:"NAME" help:"FILTER-LAW, or a bare law: normal, tsgarch-stable, poisson."`
	Copula string    `default:"${copula}" placeholder:"NAME" help:"What links the factors."`
	AsOf   cli.Date  `placeholder:"DATE" help:"The last day of the fit, as 2024-12-31. Default: the last date of the series used"`
	Window cli.Count `default:"${window}" placeholder:"N" help:"Daily returns to fit on."`

	Absolute []string     `placeholder:"NAME" help:"Series that change by differences, and may be zero or negative, such as yields."`
	Gaps     string       `default:"span" placeholder:"RULE" help:"After a missing quote: span (the next return covers the gap), skip (drop that return) or fill (add zero returns)."`
	MaxMove  cli.Positive `default:"1" placeholder:"X" help:"A day's log return is clipped to this much either side of its mean."`
}

// fitDefaults fill the tags of fitFlags.
var fitDefaults = map[string]string{"model": fit.DefaultModel, "copula": fit.DefaultCopula, "window": strconv.Itoa(fit.DefaultWindow)}

// fitFlagNames are the flags that a model file leaves no use for.
var fitFlagNames = []string{"prices", "model", "copula", "as-of", "window", "absolute", "gaps", "max-move"}

func (f fitFlags) options() (fit.Options, error) {
	o := fit.Options{
		Model: f.Model, Dependence: fit.Dependence{Copula: f.Copula}, AsOf: market.Date(f.AsOf), Window: int(f.Window),
		Absolute: f.Absolute, Gaps: market.Gaps(f.Gaps), MaxMove: float64(f.MaxMove),
	}
	return o, o.Check()
}

// checkAbsolute catches a misspelt name, which would leave its series on log returns.
func (f fitFlags) checkAbsolute(prices *market.Prices) error {
	for _, name := range f.Absolute {
		if !prices.Has(name) {
			return noSeries("absolute", name, prices.Names())
		}
	}
	return nil
}

func noSeries(flag, name string, names []string) error {
	return fmt.Errorf("--%s: there is no series %q; %s", flag, name, suggest.Hint(name, names))
}

type riskFlags struct {
	Level   []cli.Level `default:"0.95,0.975,0.99" placeholder:"LEVEL" help:"Confidence levels; 0.99, 99% and 99 are the same."`
	Horizon cli.Count   `default:"1" placeholder:"DAYS" help:"Trading days over which the loss is taken."`
}

func (f riskFlags) checkRisk() error {
	if len(f.Level) == 0 {
		return errors.New("--level: give at least one level, such as 0.99")
	}
	return cli.AtMost("horizon", f.Horizon, sim.MaxHorizon)
}

func (f riskFlags) levels() []float64 {
	levels := make([]float64, len(f.Level))
	for i, level := range f.Level {
		levels[i] = float64(level)
	}
	return levels
}

type outputFlags struct {
	JSON bool `help:"Print JSON instead of the table."`
}

func (f outputFlags) write(env *cli.Env, r report.Report) error {
	if f.JSON {
		return report.WriteJSON(env.Stdout, r)
	}
	return report.WriteText(env.Stdout, r)
}

type clusterFlags struct {
	NATS string `name:"nats" placeholder:"URL" help:"Send the work to this broker's workers. Default: a broker and a worker inside this process"`
	cli.WorkerFlags
	RunID string `placeholder:"ID" help:"The run's name. On a broker, the same ID and input resume a run. Default: generated"`
}

func (f clusterFlags) options(env *cli.Env) (cluster.Options, error) {
	if f.NATS != "" && (env.Source("slots") == cli.Typed || env.Source("kernel") == cli.Typed) {
		env.Log.Warn("--slots and --kernel have no effect with --nats; give them to each worker")
	}
	return f.ClusterOptions(env, f.NATS)
}
