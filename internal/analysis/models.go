package analysis

import (
	"slices"

	"github.com/montevar/montevar/internal/analysis/backtest"
	"github.com/montevar/montevar/internal/analysis/risk"
	"github.com/montevar/montevar/internal/data/market"
	"github.com/montevar/montevar/internal/diag"
	"github.com/montevar/montevar/internal/model/copula"
	"github.com/montevar/montevar/internal/model/fit"
)

// The choice of models and of their settings, for every analysis that fits.

// fitOptions completes a request's options with the input's date, calendar, absolute series, curves and portfolio.
func (l *loaded) fitOptions(o fit.Options) fit.Options {
	o.AsOf, o.Calendar, o.Absolute, o.Curves = l.AsOf, l.calendar.Calendar, l.absolute, l.curves
	if l.Portfolio != "" {
		o.Positions = l.positions
	}
	return o
}

// fittedPeriod is the period whose prices a fit uses.
func fittedPeriod(o fit.Options) market.Period {
	if o.KeepWorst > 0 {
		return market.Period{To: o.AsOf}
	}
	return market.Period{To: o.AsOf, Lead: o.Window}
}

// parseModels checks the options, and reads the models' names. If those are nil, it gives the approach's default model.
func parseModels(names []string, approach string, o fit.Options) (models []fit.Spec, err error) {
	if err := o.Check(); err != nil {
		return nil, err
	}
	switch {
	case len(names) > 0:
	case names != nil:
		return nil, diag.Errorf("{model}: name at least one model, such as %s", fit.DefaultModel)
	case approach == risk.DeltaNormalApproach:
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
			return nil, diag.Errorf("{model}: %s is named twice", spec)
		}
		models = append(models, spec)
	}
	return models, nil
}

// oneSeries stands for the approach of a simulation that has no copula.
const oneSeries = "one series"

// approach is that of a simulation of the series.
func (l *loaded) approach() string {
	if len(l.series) == 1 {
		return oneSeries
	}
	return backtest.SimulationApproach
}

const zeroMean = "the delta-normal approach takes the mean as zero"

// noteUnusedSettings reports the options of a fit that neither the approach nor any of the models has a use for.
func (in *Input) noteUnusedSettings(o fit.Options, models []fit.Spec, approach string) {
	fitsCopula := approach == backtest.SimulationApproach || approach == risk.DeltaNormalApproach
	switch approach {
	case risk.DeltaNormalApproach:
		in.noEffect("{drift}", zeroMean)
		in.noEffect("{max-move}", "the delta-normal approach clips no return")
		fallthrough
	case risk.SeriesApproach:
		const onlySimulated = "it is for coordinator simulate, and backtest {approach=simulation}"
		in.noEffect("{model-for}", onlySimulated)
		if o.CommonFactors != "0" {
			in.noEffect("{common-factors}", onlySimulated)
		}
	default:
		models = slices.Concat(models, o.Overrides())
	}
	if !slices.ContainsFunc(models, fit.Spec.UsesTail) {
		in.noEffect("{tail}", "the distribution fits no tail of its own")
	}
	if !slices.ContainsFunc(models, fit.Spec.UsesBlock) {
		in.noEffect("{block}", "the distribution takes no block maxima")
	}
	ewmaVolatility := slices.ContainsFunc(models, func(s fit.Spec) bool { return s.Volatility == "ewma" })
	ewmaCorrelation := fitsCopula && o.Correlation == copula.EWMA
	if !ewmaVolatility && !ewmaCorrelation {
		in.noEffect("{lambda}", "neither the volatility model nor the correlation is ewma")
	}
	if !fitsCopula {
		for _, option := range []diag.Text{"{copula}", "{correlation}", "{correlation-days}", "{correlation-matrix}", "{shrink}"} {
			in.noEffect(option, "each series is fitted alone, with no copula")
		}
	}
}
