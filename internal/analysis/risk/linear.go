package risk

import (
	"cmp"
	"context"
	"maps"
	"math"
	"slices"

	"github.com/montevar/montevar/internal/data/civil"
	"github.com/montevar/montevar/internal/diag"
	"github.com/montevar/montevar/internal/instrument"
	"github.com/montevar/montevar/internal/model/copula"
	"github.com/montevar/montevar/internal/model/correlation"
	"github.com/montevar/montevar/internal/model/fit"
	"github.com/montevar/montevar/internal/num/indices"
	"github.com/montevar/montevar/sim"
)

// A linearModel is a model of the series alone, as the delta-normal approach reads it.
type linearModel struct {
	*sim.Model
	places map[string]int
	// variance is that of a sum of standardised series, if their correlations are structured.
	variance func(places []int, weights []float64) float64
	repairs  diag.Warnings // of those
}

// newLinearModel replaces any common factors by the covariance that they imply.
func newLinearModel(model *sim.Model) (*linearModel, error) {
	m := &linearModel{Model: model, places: placesOf(model)}
	if len(model.Factors) == 1 || !copula.Spec(*model.Copula).Family().Correlated {
		return m, nil
	}
	own := copula.Spec(*model.Copula)
	if model.Common == nil {
		if own, m.repairs = own.RepairBlocks(); own.Structured() {
			m.variance = own.Correlations().Variance
		}
		return m, nil
	}
	if model.Common.Copula != nil {
		var shared copula.Spec
		shared, m.repairs = copula.Spec(*model.Common.Copula).RepairBlocks()
		model = new(*model)
		model.Common = new(*model.Common)
		model.Common.Copula = new(sim.Copula(shared))
	}
	covariances, err := model.Covariances()
	if err != nil {
		return nil, err
	}
	alone, sds := *model, make([]float64, len(model.Factors))
	m.Model, alone.Common, alone.Copula, alone.Factors = &alone, nil, new(sim.Copula(own)), slices.Clone(model.Factors)
	for i := range alone.Factors {
		sds[i] = math.Sqrt(max(covariances.At(i, i), 0))
		if f := &alone.Factors[i]; f.Filter != nil {
			f.Filter = &sim.Filter{Kind: f.Filter.Kind, Params: map[string]float64{"sigma": sds[i]}}
		}
	}
	if !own.Structured() {
		alone.Copula.Correlation, err = fit.Correlation(model)
		return m, err
	}
	m.variance = func(places []int, weights []float64) float64 {
		onReturns := make([]float64, len(places))
		for k, i := range places {
			onReturns[k] = weights[k] / cmp.Or(sds[i], 1)
		}
		return covariances.Variance(places, onReturns)
	}
	return m, nil
}

// DeltaNormalForecast is the forecast of [Request.FittedDeltaNormal] for a book.
func DeltaNormalForecast(ctx context.Context, model *sim.Model, book instrument.Book, horizon int) (*Forecast, error) {
	m, err := newLinearModel(model)
	if err != nil {
		return nil, err
	}
	return m.forecast(ctx, book, horizon)
}

func (m *linearModel) forecast(ctx context.Context, book instrument.Book, horizon int) (*Forecast, error) {
	sigmas, rule := map[string]float64{}, Exact
	for _, name := range book.Factors() {
		f, sigma := &m.Factors[m.places[name]], 1.0
		if f.Filter != nil {
			sigma = f.Filter.Params["sigma"]
		}
		if horizon > 1 && (f.Phi != 0 || f.Filter != nil && f.Filter.Kind != constant) {
			_, root := responses(f.Phi, horizon)
			rule, sigma = SquareRoot, sigma*(root/math.Sqrt(float64(horizon)))
		}
		sigmas[name] = sigma
	}
	var stretches []map[int]float64
	for steps, exposures := range (Period{civil.Calendar(m.Calendar), horizon}).exposures(book) {
		v := map[int]float64{}
		for name, exposure := range exposures {
			v[m.places[name]] = exposure * sigmas[name] * math.Sqrt(float64(steps)/float64(horizon))
		}
		stretches = append(stretches, v)
	}
	sd, warnings, err := m.combine(ctx, stretches)
	if err != nil {
		return nil, err
	}
	f := normalPnL(sd, horizon)
	f.Rule, f.Warnings = rule, warnings
	return f, nil
}

// combine gives √Σ vᵀCv over some stretches of time. Each v is keyed by the factors' places in the copula, and the first has them all.
func (m *linearModel) combine(ctx context.Context, stretches []map[int]float64) (sd float64, warnings diag.Warnings, err error) {
	places := slices.Sorted(maps.Keys(stretches[0]))
	if len(places) < 2 {
		for _, v := range stretches {
			for _, x := range v {
				sd = math.Hypot(sd, x)
			}
		}
		return sd, nil, nil
	}
	switch family := copula.Spec(*m.Copula).Family(); {
	case !family.Correlated:
		return 0, nil, diag.Errorf("the delta-normal approach needs a correlation matrix, and the %s copula has none; "+
			"fit with {copula=gaussian}, or use coordinator simulate", family.Kind)
	case !family.JointlyNormal:
		warnings.Addf(diag.CopulaIgnored, "the delta-normal approach uses only the correlation of the model's %s copula, "+
			"and not its joint tails; coordinator simulate uses both", family.Kind)
	}
	warnings = append(warnings, m.repairs...)
	variance, rows := m.variance, places
	if variance == nil { // Only the part of a full matrix that the book holds is repaired.
		matrix, change, err := correlation.Repair(ctx, correlation.Submatrix(m.Copula.Correlation, places))
		if err != nil {
			return 0, nil, err
		}
		if change > 0 {
			warnings = append(warnings, correlation.RepairWarning(change))
		}
		variance, rows = copula.Spec{Correlation: matrix}.Correlations().Variance, indices.All(len(places))
	}
	weights, sum := make([]float64, len(places)), 0.0
	for _, v := range stretches {
		for i, place := range places {
			weights[i] = v[place]
		}
		sum += variance(rows, weights)
	}
	return math.Sqrt(max(sum, 0)), warnings, nil
}
