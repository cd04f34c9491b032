package analysis

import (
	"cmp"
	"context"
	"fmt"
	"path/filepath"
	"slices"

	"github.com/montevar/montevar/internal/analysis/overlay"
	"github.com/montevar/montevar/internal/analysis/scenario"
	"github.com/montevar/montevar/internal/data/civil"
	"github.com/montevar/montevar/internal/data/market"
	"github.com/montevar/montevar/internal/diag"
	"github.com/montevar/montevar/internal/engine/study"
	"github.com/montevar/montevar/internal/engine/valuation"
	"github.com/montevar/montevar/internal/instrument"
	"github.com/montevar/montevar/internal/model/fit"
	"github.com/montevar/montevar/sim"
)

// A variant is one of a simulation's models, on its way to a plan.
type variant struct {
	name  string // of the model or its file
	model *sim.Model
	book  instrument.Book // once it is compiled
	modelRecord
}

// newVariant copies what each model adds to.
func newVariant(name string, stress overlay.Stress, warnings diag.Warnings) *variant {
	stress.Correlations = slices.Clone(stress.Correlations)
	return &variant{name: name, modelRecord: modelRecord{Stress: stress, Warnings: slices.Clone(warnings)}}
}

// variants loads the input, and gives the models in the order asked for.
func (q *SimulateRequest) variants(ctx context.Context, stress overlay.Stress, shock *scenario.Scenario) (*loaded, []*variant, error) {
	switch models := max(len(q.ModelFiles), len(q.Models)); {
	case models > study.MaxPlans:
		return nil, nil, fmt.Errorf("%d models are more than the %d of one run; compare them in groups, each with the same first model", models, study.MaxPlans)
	case len(q.ModelFiles) > 0:
		return q.readModels(ctx, stress, shock != nil && shock.Follow)
	case len(q.Prices) > 0:
		return q.fitModels(ctx, stress)
	}
	return nil, nil, errNoInput("{prices} or {fitted}")
}

// readModels holds the first file's factors, if there is no portfolio.
func (q *SimulateRequest) readModels(ctx context.Context, stress overlay.Stress, follows bool) (l *loaded, variants []*variant, err error) {
	seen := map[string]bool{}
	for _, path := range q.ModelFiles {
		whole, err := filepath.Abs(path)
		if err != nil {
			return nil, nil, err
		}
		if seen[whole] {
			return nil, nil, diag.Errorf("{fitted}: %s is named twice", path)
		}
		seen[whole] = true
		model, err := readModelFile(path, q.Fit)
		if err == nil && l == nil {
			l, err = q.loadFor(model)
		}
		if err != nil {
			return nil, nil, err
		}
		ofCurves, err := l.useCurvesOf(model)
		if err != nil {
			return nil, nil, err
		}
		needs := q.needsCorrelations()
		if follows {
			needs = cmp.Or(needs, "{shock} on a model file")
		}
		fallback, err := fit.WithCorrelations(ctx, model, needs)
		if err != nil {
			return nil, nil, err
		}
		v := newVariant(path, stress, slices.Concat(l.warnings, ofCurves, l.modelYieldWarnings(model), fallback))
		v.model, v.ModelWarnings = model, diag.FromText(model.Warnings)
		if variants != nil {
			if err := v.checkLike(variants[0]); err != nil {
				return nil, nil, err
			}
		}
		if len(q.ModelFiles) > 1 {
			v.File = path
		}
		variants = append(variants, v)
	}
	return l, variants, nil
}

// checkLike refuses a model whose step is not that of the first, whose calendar and date head the result. It warns of lesser differences.
func (v *variant) checkLike(first *variant) error {
	own, heading := civil.Calendar(v.model.Calendar), civil.Calendar(first.model.Calendar)
	switch {
	case own.Unit() != heading.Unit():
		return diag.Errorf("{fitted}: a step is a %s in %s and a %s in %s, so their horizons differ; fit both with the same {calendar}", heading.Unit(), first.name, own.Unit(), v.name)
	case own.StepsInYear() != heading.StepsInYear():
		v.Warnings.Addf(diag.UnlikeModels, "it has %d steps a year and %s has %d, so their horizons differ; fit both with the same {calendar}", own.StepsInYear(), first.name, heading.StepsInYear())
	}
	if v.model.AsOf != first.model.AsOf && v.model.AsOf != "" {
		v.Warnings.Addf(diag.UnlikeModels, "it is as of %s, and has that day's prices", v.model.AsOf)
	}
	return nil
}

func (q *SimulateRequest) fitModels(ctx context.Context, stress overlay.Stress) (l *loaded, variants []*variant, err error) {
	specs, err := parseModels(q.Models, "", q.Fit)
	if err != nil {
		return nil, nil, err
	}
	crisis, err := q.crisis()
	if err != nil {
		return nil, nil, err
	}
	used := q.window(q.Fit)
	if crisis != nil {
		used.Lead, q.history = 0, calibrated // all days up to the as-of date
	}
	if l, err = q.loadWithin(used); err != nil {
		return nil, nil, err
	}
	tooManyBooks := valuation.CheckBooks(len(l.positions), func(i int) string { return l.positions[i].Book }) // before the fit
	if err := cmp.Or(tooManyBooks, l.align(q.AsOf)); err != nil {
		return nil, nil, err
	}
	o := l.fitOptions(q.Fit)
	stress.KeepWorst, o.NeedsCorrelations = o.KeepWorst, q.needsCorrelations()
	warnings := slices.Concat(l.warnings, l.prices.Warnings(), l.priceWarnings(calibratedPeriods(crisis, o)...))
	calibration, ofCloses, err := l.calibration(crisis)
	if err != nil {
		return nil, nil, err
	}
	for _, spec := range specs {
		v := newVariant(spec.String(), stress, slices.Concat(warnings, ofCloses))
		if err := v.fit(ctx, l.series, calibration, o); err != nil {
			return nil, nil, aboutModel(v.name, len(specs), err)
		}
		variants = append(variants, v)
	}
	q.noteUnusedSettings(o, specs, l.approach())
	return l, variants, nil
}

// needsCorrelations names an option that works on correlated normal draws, or is "".
func (q *SimulateRequest) needsCorrelations() diag.Text {
	switch {
	case q.Importance:
		return "{importance}"
	case q.CorrelationPush != 0:
		return "{correlation-push}"
	case len(q.Correlations) > 0:
		return "{set-correlation}"
	}
	return ""
}

// fit estimates the variant's model on the window, or on the crisis if that is not nil.
func (v *variant) fit(ctx context.Context, series []*market.Series, crisis *overlay.Crisis, o fit.Options) (err error) {
	o.Model = v.name
	if crisis == nil {
		v.model, v.ModelWarnings, err = fit.Model(ctx, series, o)
	} else {
		v.model, v.Stress.Calibration, v.ModelWarnings, err = overlay.Calibrate(ctx, series, *crisis, o)
	}
	return err
}

// calibratedPeriods are those whose prices a variant's fit uses.
func calibratedPeriods(crisis *scenario.Episode, o fit.Options) []market.Period {
	if crisis == nil {
		return []market.Period{fittedPeriod(o)}
	}
	return []market.Period{{From: crisis.From, To: crisis.To}, {To: crisis.To, Lead: overlay.CrisisYear}, {To: o.AsOf, Lead: 1}}
}
