package fit

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/montevar/montevar/internal/diag"
	"github.com/montevar/montevar/internal/instrument/curve"
	"github.com/montevar/montevar/internal/model/copula"
	"github.com/montevar/montevar/internal/num/indices"
	"github.com/montevar/montevar/sim"
)

// A joint is one fit of several series, which puts their rows together into a model.
type joint struct {
	Options
	*layout
	spec Spec // the model asked for
}

// A row is a fitted part, with its entry in the model file.
type row struct {
	part
	marginal Marginal
	factor   *sim.Factor
}

func (o Options) newRow(p part, m Marginal) (r row, err error) {
	f := &sim.Factor{
		Name: p.Name, Price: p.Price, Absolute: p.Absolute, Mean: m.Mean, Phi: m.Phi, Last: m.Last, MaxMove: o.Clip(p.Returns),
		Law: sim.Law(m.Distribution.Spec()),
		Fit: &sim.Fit{
			From: p.Dates[0].String(), To: p.Dates[len(p.Dates)-1].String(),
			Observations: len(p.Values), LogLik: m.LogLik, Converged: m.Converged, FellBack: m.volatilityFit.FellBack,
		},
	}
	if p.spec.Distribution.HasVolatilityModel() {
		f.Filter = &sim.Filter{Kind: m.Volatility.Kind, Params: m.Volatility.Params()}
	}
	if o.Assess {
		err = p.spec.assess(f.Fit, m, p.Values)
	}
	return row{p, m, f}, err
}

// warnings are those of the row's fit. A residual is only a part of its series, whose own fit tells whether it is autocorrelated or has too thin a tail.
func (r row) warnings() diag.Warnings {
	ofThePartAlone := func(w diag.Warning) bool {
		return r.residual && (w.Code == diag.Autocorrelated || w.Code == diag.BoundedTail)
	}
	return slices.DeleteFunc(slices.Clone(r.marginal.Warnings), ofThePartAlone)
}

func (j joint) newModel() *sim.Model {
	return &sim.Model{
		Version: sim.ModelVersion, Name: mixedName(j.spec, j.specs), AsOf: j.AsOf.String(), Calendar: sim.Calendar(j.Calendar), Drift: j.withDefaults().Drift,
		Curves: j.fittedCurves(),
	}
}

func (j joint) fittedCurves() (curves curve.Specs) {
	fitted, of := map[string]int{}, j.Curves.BySeries()
	for _, s := range j.series {
		for _, place := range of[s.Name] {
			if fitted[place.Curve]++; fitted[place.Curve] == len(j.Curves[place.Curve]) {
				curves = curves.With(place.Curve, j.Curves[place.Curve])
			}
		}
	}
	return curves
}

// link gives a model whose Factors are those of own its copula, and its common factors if shared is not nil. The series'
// own copula then has the correlations that the common factors imply, unless it is structured: those would not be.
func (j joint) link(ctx context.Context, m *sim.Model, own, shared []row) (warnings diag.Warnings, err error) {
	o := j.copulaOptions(j.spec, j.specs)
	if shared != nil {
		quiet := o
		quiet.SkipLags = true // They are looked for among the series.
		linked, ofShared, err := j.fitCopula(ctx, shared, quiet)
		if err != nil {
			return nil, err
		}
		m.Common, warnings = j.common(shared, linked), ofShared
		j.balance(m.Common, shared)
		if family, _ := copula.Lookup(o.Kind); family.Correlated && !o.Structured {
			m.Copula = independent(len(own))
			if o.Matrix, err = Correlation(m); err != nil {
				return nil, err
			}
		}
	}
	linked, ofOwn, err := j.fitCopula(ctx, own, o)
	m.Copula = entry(linked)
	ofOwn = slices.DeleteFunc(ofOwn, func(w diag.Warning) bool {
		return slices.ContainsFunc(warnings, func(other diag.Warning) bool { return other.Code == w.Code })
	})
	return append(ofOwn, warnings...), err
}

// fitCopula gives nil for one row.
func (j joint) fitCopula(ctx context.Context, rows []row, o copula.FitOptions) (*copula.Fitted, diag.Warnings, error) {
	if len(rows) < 2 {
		return nil, nil, nil
	}
	series := make([]copula.Series, len(rows))
	for i, r := range rows {
		series[i] = copula.Series{Name: r.Name, Dates: r.Dates, Returns: r.Values, Z: r.marginal.Z, Quoted: r.Dates}
		if r.place >= 0 {
			series[i].Quoted, series[i].Negligible = j.series[r.place].Dates, j.negligible[r.place]
		}
		o.Singular = o.Singular || r.residual
	}
	if o.Structured && rows[0].place < 0 {
		j.guide(rows, series)
	}
	linked, warnings, err := copula.Fit(ctx, series, o)
	if j.Form != StructuredMatrix {
		warnings = append(warnings, structureWarnings(linked, len(j.series), "{correlation-matrix=full}")...)
	}
	return linked, warnings, err
}

func entry(f *copula.Fitted) *sim.Copula {
	if f == nil {
		return nil
	}
	return new(sim.Copula(f.Spec))
}

// independent stands in for a copula of n series that is not fitted.
func independent(n int) *sim.Copula { return new(sim.Copula(copula.Independent(n))) }

// common gives the rows as the model file has them. It shares their residuals.
func (j joint) common(rows []row, linked *copula.Fitted) *sim.Common {
	c, residuals, all := &sim.Common{Copula: entry(linked)}, make([]*sim.Factor, len(j.series)), j.loadings()
	for _, r := range rows {
		if !r.whole() {
			r.factor.KeepMean = j.steady(r, all)
		}
		if r.place < 0 {
			c.Factors = append(c.Factors, *r.factor)
		} else if r.residual {
			residuals[r.place] = r.factor
		}
	}
	for i, loadings := range all {
		if loadings != nil {
			c.Series = append(c.Series, sim.Member{Name: j.series[i].Name, Loadings: loadings, Residual: residuals[i]})
		}
	}
	return c
}

// steady tells whether a common factor or a residual is a steady difference between series that are nearly the same: a
// sliver of the variance of each, whose mean is clearly not zero. That mean is no noise, but a fee, a dividend or a leveraged fund's decay.
func (j joint) steady(r row, loadings []map[string]float64) bool {
	const mostShare, leastErrors = 0.02, 3
	mean := average(r.Values)
	sd := Volatility(r.Values, mean)
	if math.Abs(mean)*math.Sqrt(float64(len(r.Values))) < leastErrors*sd {
		return false
	}
	sliver := func(series int, weight float64) bool {
		return math.Abs(weight*sd) <= math.Sqrt(mostShare)*j.sds[series]
	}
	if r.residual {
		return sliver(r.place, 1)
	}
	for i, own := range loadings {
		if !sliver(i, own[r.Name]) {
			return false
		}
	}
	return true
}

// unusedCount warns of a number of common factors that the series could not have.
func (j joint) unusedCount() (warnings diag.Warnings) {
	asked, _ := j.commonFactors()
	found := 0
	for _, c := range j.classes {
		found = max(found, len(c.names))
	}
	if found < asked {
		warnings.Addf(diag.FewerCommonFactors, "{common-factors=%d} gave %d: there must be more series than factors, and only series with a GARCH-type "+
			"volatility model and few zero returns take part", asked, found)
	}
	return warnings
}

// Correlation is the first day's that a model implies between its series.
func Correlation(m *sim.Model) ([][]float64, error) {
	return CorrelationOf(m, indices.All(len(m.Factors)))
}

// CorrelationOf is Correlation for the series at some places. A riskless series has none.
func CorrelationOf(m *sim.Model, places []int) ([][]float64, error) {
	covariances, err := m.Covariances()
	if err != nil {
		return nil, err
	}
	c, sds := make([][]float64, len(places)), make([]float64, len(places))
	for a, i := range places {
		c[a], sds[a] = make([]float64, len(places)), cmp.Or(math.Sqrt(max(covariances.At(i, i), 0)), 1)
		for b, j := range places[:a] {
			c[a][b] = max(-1, min(covariances.At(i, j)/(sds[a]*sds[b]), 1))
			c[b][a] = c[a][b]
		}
		c[a][a] = 1
	}
	return c, nil
}
