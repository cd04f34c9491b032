package fit

import (
	"context"
	"math"
	"slices"

	"github.com/montevar/montevar/internal/data/civil"
	"github.com/montevar/montevar/internal/data/market"
	"github.com/montevar/montevar/internal/diag"
	"github.com/montevar/montevar/internal/model/copula"
	"github.com/montevar/montevar/internal/model/dist"
	"github.com/montevar/montevar/sim"
)

// A RollingModel fits one model of several series to window after window, and follows the days in between.
// It is not safe for concurrent use.
type RollingModel struct {
	// Model forecasts the day after the last one taken in. It serves only to simulate all the series together:
	// the members of its common factors have no fit of their own. It holds no prices and no warnings.
	Model *sim.Model
	// OfCopula are the last fit's warnings about all the series together.
	OfCopula diag.Warnings

	joint
	returns []market.Returns
	fitters map[string]*RollingFitter // by the label of a part
	rows    []row
	ahead   []part // each row's returns that are not yet taken in
	linked  *copula.Fitted
	levels  levels
}

// NewRollingModel takes all the returns of each series that any window or day will need.
func (o Options) NewRollingModel(spec Spec, series []*market.Series, returns []market.Returns) (*RollingModel, error) {
	specs, err := o.SpecsFor(spec, series)
	if err == nil && o.replaysDays(spec, specs) {
		returns = onSameDays(returns, series[0].Calendar, 0)
	}
	j := joint{Options: o, layout: &layout{series: series, specs: specs}, spec: spec}
	return &RollingModel{joint: j, returns: returns, fitters: map[string]*RollingFitter{}}, err
}

// Fit fits the windows that end on or before a day. The model can then advance up to the last day.
// Each volatility model is warm-started from its last fit, and one that cannot be fitted gets [Historical].
func (r *RollingModel) Fit(ctx context.Context, eve, last civil.Date) (err error) {
	windows, longer := slices.Clone(r.returns), slices.Clone(r.returns)
	for i, all := range r.returns {
		end, _ := slices.BinarySearch(all.Dates, eve+1)
		later, _ := slices.BinarySearch(all.Dates, last+1)
		from := max(0, end-r.Window)
		windows[i].Dates, windows[i].Values = all.Dates[from:end], all.Values[from:end]
		longer[i].Dates, longer[i].Values = all.Dates[from:later], all.Values[from:later]
	}
	r.AsOf = eve
	if r.layout, err = r.findLayout(ctx, r.specs, r.series, windows); err != nil {
		return err
	}
	r.ahead, r.rows = r.split(ctx, longer), nil
	for i := range r.ahead {
		if err := ctx.Err(); err != nil {
			return err
		}
		p := &r.ahead[i]
		fitted, err := r.fitPart(p.until(eve, r.window))
		if err != nil {
			return err
		}
		seen, _ := slices.BinarySearch(p.Dates, eve+1)
		r.rows, p.Dates, p.Values = append(r.rows, fitted), p.Dates[seen:], p.Values[seen:]
	}
	if r.linked, r.OfCopula, err = r.fitCopula(ctx, r.rows, r.copulaOptions(r.spec, r.specs)); err != nil {
		return err
	}
	r.OfCopula = slices.Concat(r.OfCopula, r.unusedCount(), r.fallbackWarnings(r.spec, len(r.series)))
	r.assemble()
	r.levels = r.findLevels(r.rows)
	r.levels.apply(r.rows)
	r.balance(r.Model.Common, r.rows)
	return nil
}

func (r *RollingModel) fitPart(p part) (_ row, err error) {
	key := p.label() + " " + p.spec.String()
	if r.fitters[key] == nil {
		if r.fitters[key], err = NewRollingFitter([]Spec{p.spec}); err != nil {
			return row{}, err
		}
	}
	return r.newRow(p, r.fitters[key].Fit(p.Values)[0])
}

// assemble makes the model, and points each row to its entry there.
func (r *RollingModel) assemble() {
	m := r.newModel()
	m.Factors, m.Copula = make([]sim.Factor, len(r.series)), entry(r.linked)
	for i, all := range r.returns {
		m.Factors[i] = sim.Factor{Name: all.Name, Absolute: all.Absolute, Law: sim.Law{Kind: "normal"}}
	}
	if r.classes != nil {
		m.Common, m.Copula = r.common(r.rows, r.linked), independent(len(r.series))
	}
	for i := range r.rows {
		switch own := &r.rows[i]; {
		case own.place < 0:
			own.factor = &m.Common.Factors[i]
		case !own.residual:
			m.Factors[own.place] = *own.factor
			own.factor = &m.Factors[own.place]
		}
	}
	r.Model = m
}

// Advance takes in a day's returns: the volatilities and the correlations move, with no new fit. Days come in order.
func (r *RollingModel) Advance(day civil.Date) {
	z := make([]float64, len(r.rows))
	for i := range r.rows {
		own, ahead := &r.rows[i], &r.ahead[i]
		z[i] = math.NaN()
		for ; len(ahead.Dates) > 0 && ahead.Dates[0] <= day; ahead.Dates, ahead.Values = ahead.Dates[1:], ahead.Values[1:] {
			z[i] = own.marginal.Advance(ahead.Values[0])
		}
		own.factor.Last = own.marginal.Last
		if own.factor.Filter != nil {
			own.factor.Filter.Params["sigma"] = own.marginal.Volatility.Sigma
		}
	}
	r.levels.advance(z)
	r.levels.apply(r.rows)
	if r.linked == nil {
		return
	}
	r.linked.Advance(z)
	if r.Model.Common != nil {
		r.Model.Common.Copula = entry(r.linked)
		r.balance(r.Model.Common, r.rows)
	} else {
		r.Model.Copula = entry(r.linked)
	}
}

// Warnings visits those of each row's fit, with its name.
func (r *RollingModel) Warnings(visit func(name string, w diag.Warning)) {
	for _, own := range r.rows {
		for _, w := range own.warnings() {
			visit(own.label(), w)
		}
	}
}

// Converged tells whether every fit that some exposures rest on did, in the tail where they lose. For nil it tells whether all did.
func (r *RollingModel) Converged(exposures map[string]float64) bool {
	return !slices.ContainsFunc(r.rows, func(own row) bool {
		exposure, held := exposures[own.Name]
		switch {
		case own.place < 0 || exposures == nil:
			return !own.marginal.Converged
		case exposure < 0:
			return !own.marginal.ConvergedOn(dist.Upper)
		}
		return held && !own.marginal.ConvergedOn(dist.Lower)
	})
}
