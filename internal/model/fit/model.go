// Package fit turns price series into a model: a volatility model and a distribution for each series, the
// common factors of those that are alike, and the copula that links them all.
package fit

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/montevar/montevar/internal/data/market"
	"github.com/montevar/montevar/internal/diag"
	"github.com/montevar/montevar/internal/diag/stage"
	"github.com/montevar/montevar/sim"
)

// Model fits each series on its own window, in parallel, and then their common factors and copula.
// The model holds the warnings too, as sentences. The result does not depend on the number
// of processors. Any error but the context's is a fault of the options or the prices.
func Model(ctx context.Context, series []*market.Series, o Options) (*sim.Model, diag.Warnings, error) {
	o.AsOf = cmp.Or(o.AsOf, LastDate(series))
	spec, specs, err := o.specsToSimulate(series)
	if err != nil {
		return nil, nil, err
	}
	if o.replaysDays(spec, specs) { // Its windows must span the same days.
		series = slices.Clone(series)
		for i, s := range series {
			series[i] = s.InItsWeek()
		}
	}
	windows, err := o.Histories(series)
	if err != nil {
		return nil, nil, err
	}
	return o.ModelOn(ctx, series, windows, nil)
}

// specsToSimulate gives the model asked for and that of each series, if they can be simulated.
func (o Options) specsToSimulate(series []*market.Series) (spec Spec, specs []Spec, err error) {
	if err := o.Check(); err != nil {
		return spec, nil, err
	}
	switch n := len(series); {
	case n == 0:
		return spec, nil, errors.New("there is no series to fit")
	case n > sim.MaxFactors:
		return spec, nil, fmt.Errorf("there are %d series to fit, and the limit is %d; use fewer", n, sim.MaxFactors)
	}
	spec, _ = o.Spec(o.withDefaults().Model) // Check has read it.
	specs, err = o.SpecsFor(spec, series)
	for _, s := range specs {
		err = cmp.Or(err, s.CheckSimulated(), o.CheckKeepWorst(s))
	}
	return spec, specs, err
}

// CheckSimulated refuses a model whose distribution depends on the confidence level.
func (s Spec) CheckSimulated() error {
	if s.Distribution.Rule == nil {
		return nil
	}
	return diag.Errorf("{model=%s} picks its tail for one level on one day, so it gives no one distribution to simulate; "+
		"use {model=%s}, or coordinator var", s, s.WithoutRule())
}

// An Adjustment may change a series, a common factor or a residual, once it is fitted to a window.
type Adjustment func(f *sim.Factor, window market.Returns)

// ModelOn is Model for windows of the caller's choice, one for each series. adjust may be nil.
func (o Options) ModelOn(ctx context.Context, series []*market.Series, windows []market.Returns, adjust Adjustment) (*sim.Model, diag.Warnings, error) {
	spec, specs, err := o.specsToSimulate(series)
	if err != nil {
		return nil, nil, err
	}
	if o.replaysDays(spec, specs) {
		windows = onSameDays(windows, series[0].Calendar, o.withDefaults().Window)
	}
	j := joint{Options: o, spec: spec}
	stage.Begin(ctx, "finding the common factors")
	if j.layout, err = o.findLayout(ctx, specs, series, windows); err != nil {
		return nil, nil, err
	}
	own, shared, err := j.fitAll(ctx, windows)
	if err != nil {
		return nil, nil, err
	}
	j.findLevels(shared).apply(shared)
	m := j.newModel()
	var grouped diag.Grouper
	for i, r := range slices.Concat(own, shared) {
		if i < len(own) || !r.whole() {
			grouped.Add(r.label(), slices.Concat(r.Warnings, r.warnings())...)
			if adjust != nil {
				adjust(r.factor, r.Returns)
			}
		}
	}
	for _, r := range own {
		m.Factors = append(m.Factors, *r.factor)
	}
	stage.Begin(ctx, "fitting the copula")
	ofCopulas, err := j.link(ctx, m, own, shared)
	if err != nil {
		return nil, nil, err
	}
	if m.Common != nil {
		m.Common.Checksum = m.Checksum()
	}
	warnings := slices.Concat(grouped.Warnings(), j.unusedCount(), o.fallbackWarnings(spec, len(series)), ofCopulas)
	m.Warnings = warnings.Strings()
	return m, warnings, nil
}

// fitAll fits each series on its own, and each row of the common factors' copula if there are any.
func (j joint) fitAll(ctx context.Context, windows []market.Returns) (own, shared []row, err error) {
	var histories []market.Returns
	for i := 0; i < len(windows) && j.KeepWorst > 0; i++ {
		all, err := j.allUpTo(j.series[i], windows[i])
		if err != nil {
			return nil, nil, err
		}
		histories = append(histories, all)
	}
	alone := layout{series: j.series, specs: j.specs, window: j.window}
	if own, err = j.fitRows(ctx, &alone, windows, histories, nil); err == nil && j.classes != nil {
		shared, err = j.fitRows(ctx, j.layout, windows, histories, own)
	}
	return own, shared, err
}

// fitRows fits the parts of a layout. It takes those that are whole series from own, if that is not nil.
func (o Options) fitRows(ctx context.Context, l *layout, windows, histories []market.Returns, own []row) ([]row, error) {
	parts, whole := l.split(ctx, windows), []part(nil)
	if histories != nil {
		whole = l.split(ctx, histories)
	}
	rows := make([]row, len(parts))
	name := "fitting the series"
	if own != nil {
		name = "fitting the common factors and residuals"
	}
	return rows, stage.Each(ctx, name, len(parts), func(i int) error {
		p := parts[i].until(parts[i].Dates[len(parts[i].Dates)-1], l.window)
		if own != nil && p.whole() {
			rows[i] = own[p.place]
			return nil
		}
		m, err := p.spec.Fit(p.Values)
		if err == nil && whole != nil {
			m, err = o.keepWorst(p.spec, m, whole[i].Returns, p.Returns)
		}
		if err == nil {
			rows[i], err = o.newRow(p, m)
		}
		if err != nil {
			return fmt.Errorf("%s: %w", p.label(), err)
		}
		return nil
	})
}
