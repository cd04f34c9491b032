package main

import (
	"fmt"
	"strconv"

	"github.com/montevar/montevar/internal/analysis"
	"github.com/montevar/montevar/internal/cli"
	"github.com/montevar/montevar/internal/data/civil"
	"github.com/montevar/montevar/internal/data/market"
	"github.com/montevar/montevar/internal/model/fit"
	"github.com/montevar/montevar/internal/model/vol"
)

// How a model is fitted, for every command that fits one.

// fitDefaults fill the tags of the flags.
var fitDefaults = map[string]string{
	"model": fit.DefaultModel, "copula": fit.DefaultCopula, "window": strconv.Itoa(fit.DefaultWindow), "lambda": fmt.Sprint(vol.DefaultLambda),
	"drift": fit.DefaultDrift,
}

// modelFlags choose the data and the settings of each series' fit. --model is each command's own.
type modelFlags struct {
	AsOf   cli.Date     `placeholder:"DATE" help:"The last day of the fit, as 2024-12-31. Default: the last date of the series used"`
	Window cli.Count    `default:"${window}" placeholder:"N" help:"Daily returns to fit on."`
	Tail   cli.Positive `placeholder:"SHARE" help:"The share of the window in each tail of gpd, adaptive, gev and pareto. Default: 0.1, and 0.05 for pareto"`
	Block  cli.Count    `placeholder:"DAYS" help:"Days in a block of gev; 10 suits currencies. Default: 20"`
	Lambda cli.Positive `placeholder:"X" help:"The daily decay of the ewma volatility model and correlation. Default: ${lambda}"`

	Absolute []string     `placeholder:"NAME" help:"Series that change by differences, and may be zero or negative, such as yields."`
	Gaps     string       `default:"span" placeholder:"RULE" help:"After a missing quote: span (the next return covers the gap), skip (drop that return) or fill (add zero returns)."`
	MaxMove  cli.Positive `default:"1" placeholder:"X" help:"A day's log return is clipped to this much either side of its mean."`

	Drift          string `placeholder:"RULE" help:"The mean return: first-day (the fitted mean for one day, then none), fitted, zero, or a return a year, as 7%. Default: ${drift}, or the model file's"`
	Autoregressive bool   `help:"Let each return follow the one before, as smoothed prices do: an AR(1) mean."`
}

// options has no model. It sets the two flags that the input holds.
func (f modelFlags) options(in *analysis.Input, d dependenceFlags) fit.Options {
	in.AsOf, in.Absolute = civil.Date(f.AsOf), f.Absolute
	return fit.Options{
		Window: int(f.Window), Gaps: market.Gaps(f.Gaps), MaxMove: float64(f.MaxMove), Tail: float64(f.Tail), Block: int(f.Block), Lambda: float64(f.Lambda),
		Drift: f.Drift, Autoregressive: f.Autoregressive, ModelFor: d.ModelFor,
		Dependence: fit.Dependence{
			Copula: d.Copula, Correlation: d.Correlation, Days: int(d.CorrelationDays), Shrink: d.Shrink,
			Form: d.CorrelationMatrix, CommonFactors: d.CommonFactors,
		},
	}
}

// dependenceFlags choose what links the factors. They have no default tags, as the model has a say.
type dependenceFlags struct {
	Copula            string    `placeholder:"NAME" help:"What links the factors: gaussian, t or historical. Default: ${copula}, but gaussian for riskmetrics and historical for historical"`
	Correlation       string    `placeholder:"NAME" help:"dcc (dynamic), sample, ewma or pearson. Default: dcc to simulate GARCH-type models, ewma for riskmetrics, and else sample, or pearson for delta-normal under normal"`
	CorrelationDays   cli.Count `placeholder:"N" help:"Correlate sums of N days, for markets that close at different hours. Default: 1"`
	CorrelationMatrix string    `placeholder:"FORM" help:"full (every pair), structured (principal components and blocks of similar series) or auto. Default: auto, which is structured above 300 series"`
	Shrink            *float64  `placeholder:"SHARE" help:"Move the correlations this share of the way to their mean, from 0 to 1. Default: automatic"`
	CommonFactors     string    `placeholder:"auto|K" help:"In a simulation, the factors that series which are alike share, each with its own volatility model; 0 for none. Default: auto"`
	ModelFor          []string  `placeholder:"PATTERN=MODEL" help:"In a simulation, another model for a series or a pattern, as 'THIN_*=poisson'. It may repeat."`
}

// keepWorstFlag is for the commands that fit once. A backtest has no use for it.
type keepWorstFlag struct {
	KeepWorst cli.Count `placeholder:"N" help:"Keep the N worst standardised days of all history in each tail's sample, however old they are."`
}

// modelNames is nil for the default, and empty if --model is typed without a name.
func modelNames(env *cli.Env, names []string) []string {
	if len(names) == 0 && !env.Typed("model") {
		return nil
	}
	return append([]string{}, names...)
}
