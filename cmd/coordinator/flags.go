package main

// The groups of flags that commands share.

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"slices"
	"strconv"
	"strings"

	"github.com/montevar/montevar/internal/cli"
	"github.com/montevar/montevar/internal/fit"
	"github.com/montevar/montevar/internal/market"
	"github.com/montevar/montevar/internal/portfolio"
	"github.com/montevar/montevar/internal/report/text"
	"github.com/montevar/montevar/internal/risk"
	"github.com/montevar/montevar/internal/suggest"
	"github.com/montevar/montevar/internal/table"
	"github.com/montevar/montevar/internal/vol"
	"github.com/montevar/montevar/sim"
)

// assetFlags choose the series.
type assetFlags struct {
	Portfolio string   `file:"" placeholder:"FILE" help:"CSV of positions: asset, and value, quantity or weight."`
	Asset     []string `placeholder:"NAME" help:"The series to use when there is no portfolio. Default: all"`
}

// hasPortfolio tells whether --portfolio is given, and not beaten by --asset from a stronger source.
func (f assetFlags) hasPortfolio(env *cli.Env) bool {
	return f.Portfolio != "" && env.Source("asset") <= env.Source("portfolio")
}

// chosen reads the portfolio. Without one it holds equal weights of --asset, or of all the names.
func (f assetFlags) chosen(env *cli.Env, names []string, capital float64, options table.Options) (portfolio.File, error) {
	if !f.hasPortfolio(env) {
		assets, err := f.assets(env, names)
		return portfolio.File{Positions: portfolio.EqualWeights(assets, capital), Weighted: len(assets)}, err
	}
	if env.Source("asset") == cli.Typed {
		return portfolio.File{}, errors.New("--portfolio names the assets itself; leave out --asset or --portfolio")
	}
	return portfolio.Read(f.Portfolio, capital, options)
}

// assets returns those of --asset, or else all the names.
func (f assetFlags) assets(env *cli.Env, names []string) ([]string, error) {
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

type portfolioFlags struct {
	assetFlags
	Capital cli.Positive `default:"1" placeholder:"AMOUNT" help:"The money that weights are shares of."`
	Short   bool         `help:"Hold the series short when there is no portfolio."`
}

// positions are those chosen, with a warning if they are equal weights.
func (f portfolioFlags) positions(env *cli.Env, names []string, options table.Options) (positions []sim.Position, warnings []string, err error) {
	capital := float64(f.Capital)
	if f.hasPortfolio(env) {
		if f.Short && env.Source("short") >= env.Source("portfolio") {
			return nil, nil, errors.New("--portfolio gives each position its sign; leave out --short, and write a short position as a negative amount")
		}
		held, err := f.chosen(env, names, capital, options)
		if err != nil {
			return nil, nil, err
		}
		return held.Positions, append(held.Warnings, f.capitalWarnings(env, held)...), nil
	}
	if f.Short {
		capital = -capital
	}
	held, err := f.chosen(env, names, capital, options)
	return held.Positions, []string{fmt.Sprintf("no portfolio was given, so this is for equal weights of %s, worth %s in all",
		text.Counted(len(held.Positions), "asset"), text.Number(capital))}, err
}

// each holds the series of --asset, or else all that can be fitted.
func (f portfolioFlags) each(env *cli.Env, names []string) (risk.Each, error) {
	assets, err := f.assets(env, names)
	each := risk.Each{Assets: assets, Value: float64(f.Capital), Skip: env.Source("asset") == cli.Default}
	if f.Short {
		each.Value = -each.Value
	}
	return each, err
}

// capitalWarnings catch a --capital that is missing, or of no use.
func (f portfolioFlags) capitalWarnings(env *cli.Env, held portfolio.File) []string {
	switch source := env.Source("capital"); {
	case source == cli.Typed && held.Weighted == 0:
		env.Log.Warn("--capital has no effect: no position is given as a weight")
	case source == cli.Default && held.Weighted > 0 && held.Weighted < len(held.Positions):
		return []string{"the portfolio mixes weights with amounts, and its weights are taken as shares of 1; give --capital"}
	}
	return nil
}

// oneModelFlag is for the commands that take no list of models.
type oneModelFlag struct {
	Model string `default:"${model}" placeholder:"NAME" help:"FILTER-LAW (as tsgarch-stable), a bare law (as normal or poisson), historical or riskmetrics."`
}

// namedModels are those of --model, or the approach's default.
func namedModels(env *cli.Env, names []string, deltaNormal bool, o fit.Options) (models []fit.Spec, err error) {
	switch {
	case len(names) > 0:
	case env.Source("model") == cli.Typed:
		return nil, errors.New("--model: name at least one model, such as " + fit.DefaultModel)
	case deltaNormal:
		names = []string{risk.DeltaNormalModel}
	default:
		names = []string{fit.DefaultModel}
	}
	for _, name := range names {
		spec, err := o.Spec(name)
		if err != nil {
			return nil, err
		}
		if slices.ContainsFunc(models, func(s fit.Spec) bool { return s.String() == spec.String() }) {
			return nil, fmt.Errorf("--model: %s is named twice", spec)
		}
		models = append(models, spec)
	}
	return models, nil
}

// modelFlags choose the data and the settings of each series' fit. --model is each command's own.
type modelFlags struct {
	AsOf   cli.Date     `placeholder:"DATE" help:"The last day of the fit, as 2024-12-31. Default: the last date of the series used"`
	Window cli.Count    `default:"${window}" placeholder:"N" help:"Daily returns to fit on."`
	Tail   cli.Positive `placeholder:"SHARE" help:"The share of the window in each tail of gpd, adaptive, gev and pareto. Default: 0.1, and 0.05 for pareto"`
	Block  cli.Count    `placeholder:"DAYS" help:"Days in a block of gev; 10 suits currencies. Default: 20"`
	Lambda cli.Positive `placeholder:"X" help:"The daily decay of the ewma filter and correlation. Default: ${lambda}"`

	Absolute []string     `placeholder:"NAME" help:"Series that change by differences, and may be zero or negative, such as yields."`
	Gaps     string       `default:"span" placeholder:"RULE" help:"After a missing quote: span (the next return covers the gap), skip (drop that return) or fill (add zero returns)."`
	MaxMove  cli.Positive `default:"1" placeholder:"X" help:"A day's log return is clipped to this much either side of its mean."`
}

// fitDefaults fill the tags of the flags.
var fitDefaults = map[string]string{
	"model": fit.DefaultModel, "copula": fit.DefaultCopula, "window": strconv.Itoa(fit.DefaultWindow), "lambda": fmt.Sprint(vol.DefaultLambda),
}

// fitOptions gives the checked options, without a model. It catches a misspelt
// --absolute, which would leave its series on log returns.
func (f modelFlags) fitOptions(prices *market.Prices, d fit.Dependence) (fit.Options, error) {
	for _, name := range f.Absolute {
		if !prices.Has(name) {
			return fit.Options{}, noSeries("absolute", name, prices.Names())
		}
	}
	o := fit.Options{
		Dependence: d, AsOf: market.Date(f.AsOf), Window: int(f.Window), Absolute: f.Absolute, Gaps: market.Gaps(f.Gaps),
		MaxMove: float64(f.MaxMove), Tail: float64(f.Tail), Block: int(f.Block), Lambda: float64(f.Lambda),
	}
	return o, o.Check()
}

// dependenceFlags choose what links the factors. They have no default tags, as the model has a say.
type dependenceFlags struct {
	Copula          string    `placeholder:"NAME" help:"What links the factors: gaussian, t or historical. Default: ${copula}, and gaussian for riskmetrics"`
	Correlation     string    `placeholder:"NAME" help:"sample, or ewma to weigh recent days more. Default: sample, and ewma for riskmetrics"`
	CorrelationDays cli.Count `placeholder:"N" help:"Correlate sums of N days, for markets that close at different hours. Default: 1"`
	Shrink          *float64  `placeholder:"SHARE" help:"Move the correlations this share of the way to their mean, from 0 to 1. Default: automatic"`
}

func (f dependenceFlags) dependence() fit.Dependence {
	return fit.Dependence{Copula: f.Copula, Correlation: f.Correlation, Days: int(f.CorrelationDays), Shrink: f.Shrink}
}

// warnOfIdleFlags names the typed flags that none of the models has a use for. linked
// says that a copula is fitted. A variable or a config file may serve other runs, and is let be.
func warnOfIdleFlags(env *cli.Env, o fit.Options, models []fit.Spec, linked bool) {
	none := func(uses func(fit.Spec) bool) bool { return !slices.ContainsFunc(models, uses) }
	if none(fit.Spec.UsesTail) {
		warnIfTyped(env, "tail", "the law fits no tail of its own")
	}
	if none(fit.Spec.UsesBlock) {
		warnIfTyped(env, "block", "the law takes no block maxima")
	}
	if none(func(s fit.Spec) bool { return s.Filter == "ewma" || linked && o.Correlation == "ewma" }) {
		warnIfTyped(env, "lambda", "neither the filter nor the correlation is ewma")
	}
	if !linked {
		for _, flag := range cli.FlagNames(dependenceFlags{}) {
			warnIfTyped(env, flag, "each series is fitted alone, with no copula")
		}
	}
}

// refuseFitting refuses the typed flags that a model file leaves no use for.
func refuseFitting(env *cli.Env, modelFile string) error {
	for _, flag := range cli.FlagNames(priceFlags{}, oneModelFlag{}, modelFlags{}, dependenceFlags{}) {
		if env.Source(flag) == cli.Typed {
			return fmt.Errorf("--%s is for fitting, and %s is fitted already; leave out --%[1]s or --fitted", flag, modelFile)
		}
	}
	return nil
}

// readFitted reads the model file of --fitted, and gives its factors' names.
func readFitted(env *cli.Env, path string) (model *sim.Model, names []string, err error) {
	if err := refuseFitting(env, path); err != nil {
		return nil, nil, err
	}
	data, err := os.ReadFile(path)
	if errors.Is(err, os.ErrNotExist) && strings.Contains(path, ",") {
		err = fmt.Errorf("%w; to compare several files, give simulate a --fitted for each", err)
	}
	if err != nil {
		return nil, nil, fmt.Errorf("--fitted: %w", err)
	}
	if model, err = sim.ParseModel(table.UTF8(data)); err != nil {
		return nil, nil, fmt.Errorf("%s: %w", path, err)
	}
	for _, factor := range model.Factors {
		names = append(names, factor.Name)
	}
	return model, names, nil
}

func warnIfTyped(env *cli.Env, flag, reason string) {
	if env.Source(flag) == cli.Typed {
		env.Log.Warn(fmt.Sprintf("--%s has no effect: %s", flag, reason))
	}
}

func noSeries(flag, name string, names []string) error {
	return fmt.Errorf("--%s: there is no series %q; %s", flag, name, suggest.Hint(name, names))
}

type riskFlags struct {
	levelFlag
	Horizon cli.Count `default:"1" placeholder:"DAYS" help:"Trading days over which the loss is taken."`
}

func (f riskFlags) checkRisk() error {
	return cmp.Or(f.checkLevels(), cli.AtMost("horizon", f.Horizon, sim.MaxHorizon))
}

type levelFlag struct {
	Level []cli.Level `default:"0.95,0.975,0.99" placeholder:"LEVEL" help:"Confidence levels; 0.99, 99% and 99 are the same."`
}

func (f levelFlag) checkLevels() error {
	if len(f.Level) == 0 {
		return errors.New("--level: give at least one level, such as 0.99")
	}
	return nil
}

func (f levelFlag) levels() []float64 {
	levels := make([]float64, len(f.Level))
	for i, level := range f.Level {
		levels[i] = float64(level)
	}
	return levels
}
