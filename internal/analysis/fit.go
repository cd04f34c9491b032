package analysis

import (
	"cmp"
	"context"
	"slices"

	"github.com/montevar/montevar/internal/data/market"
	"github.com/montevar/montevar/internal/diag"
	"github.com/montevar/montevar/internal/diag/stage"
	"github.com/montevar/montevar/internal/model/describe"
	"github.com/montevar/montevar/internal/model/fit"
	"github.com/montevar/montevar/internal/result"
	"github.com/montevar/montevar/sim"
)

// A FitRequest asks for a model of the series that the positions use.
type FitRequest struct {
	Input
	// Fit must name its Model. Its AsOf and Absolute are taken from the Input, as in every request.
	Fit fit.Options
	// Charts adds the diagnostics that a page draws.
	Charts bool
}

// Fit estimates a model, and tests how well it fits each series.
func Fit(ctx context.Context, q *FitRequest) (*result.Fit, error) {
	ctx, end := stage.SetUp(ctx)
	defer end()
	spec, err := q.Fit.Spec(q.Fit.Model)
	if err = cmp.Or(q.Fit.Check(), err); err != nil {
		return nil, err
	}
	q.keepsCurves = true
	l, err := q.loadEach(q.window(q.Fit))
	if err == nil {
		err = l.align(q.AsOf)
	}
	if err != nil {
		return nil, err
	}
	o := l.fitOptions(q.Fit)
	o.Assess = true
	// The model lacks the series of what was left out. The portfolio's other warnings come with each run on it.
	warnings := slices.DeleteFunc(slices.Clone(l.warnings), func(w diag.Warning) bool { return w.Code != diag.UnpricedAssets })
	if q.Portfolio == "" && q.Assets == nil {
		l.series, warnings = o.LongEnough(l.series)
	}
	if spec.Distribution.Rule != nil {
		o.Model = spec.WithoutRule().String()
		warnings.Addf(diag.RuleIgnored, "%s is %s but for a rule that picks the tail for one level on one day, which a model file "+
			"cannot hold; so this is the fit of %[2]s, and coordinator var applies the rule", spec, o.Model)
	}
	model, ofFit, err := fit.Model(ctx, l.series, o)
	if err != nil {
		return nil, err
	}
	q.noteUnusedSettings(o, []fit.Spec{spec.WithoutRule()}, l.approach())
	r := &result.Fit{Model: model, Warnings: slices.Concat(l.prices.Warnings(), l.priceWarnings(fittedPeriod(o)), warnings, ofFit)}
	model.Warnings = r.Warnings.Strings()
	if q.Charts {
		r.Charted, err = diagnoseCharted(model, l.series, o)
	}
	return r, err
}

// diagnoseCharted fits again the few factors that a page draws, for their residuals. The series are the model's.
func diagnoseCharted(m *sim.Model, series []*market.Series, o fit.Options) (charted []result.ChartedFactor, err error) {
	o.AsOf = cmp.Or(o.AsOf, fit.LastDate(series))
	spec, _ := o.Spec(o.Model) // It has been fitted.
	specs, _ := o.SpecsFor(spec, series)
	for _, choice := range chartedFactors(m.Factors) {
		o.Model = specs[choice.Index].String()
		fitted, err := describe.OfFit(series[choice.Index], o)
		if err != nil {
			return nil, err
		}
		charted = append(charted, result.ChartedFactor{Choice: choice, Fitted: fitted})
	}
	return charted, nil
}
