package fit

import (
	"slices"

	"github.com/montevar/montevar/internal/diag"
	"github.com/montevar/montevar/internal/model/dist"
	"github.com/montevar/montevar/internal/model/vol"
)

// A RollingFitter fits models to a rolling window of one series. Those with the same volatility model and
// quasi-likelihood share its fit. That fit depends on the windows alone, so a model's result does not
// depend on the other models. It is not safe for concurrent use.
type RollingFitter struct {
	specs        []Spec
	volatilities []*rollingVolatility
	of           []int // each spec's place in volatilities, or −1
}

type rollingVolatility struct {
	spec   Spec // the first that has it
	mean   autoregression
	fitter *vol.Fitter
	last   vol.Fitted
	err    error
}

// NewRollingFitter refuses a model whose options are out of range.
func NewRollingFitter(specs []Spec) (*RollingFitter, error) {
	r := &RollingFitter{specs: slices.Clone(specs)}
	for i, s := range specs {
		r.specs[i].DistributionOptions.Rolling = new(dist.Rolling)
		place := slices.IndexFunc(r.volatilities, func(f *rollingVolatility) bool { return f.spec.volatilityOptions() == s.volatilityOptions() })
		if place < 0 && s.Distribution.HasVolatilityModel() {
			fitter, err := vol.NewFitter(s.volatilityOptions())
			if err != nil {
				return nil, err
			}
			place, r.volatilities = len(r.volatilities), append(r.volatilities, &rollingVolatility{spec: s, fitter: fitter})
		}
		r.of = append(r.of, place)
	}
	return r, nil
}

// UsesLanes tells whether the model's fits gain from a [vol.Lane].
func (s Spec) UsesLanes() bool {
	return s.Distribution.HasVolatilityModel() && s.volatilityOptions().UsesLanes()
}

// UseLane is [vol.Fitter.UseLane].
func (r *RollingFitter) UseLane(lane *vol.Lane) {
	for _, f := range r.volatilities {
		f.fitter.UseLane(lane)
	}
}

// Fit gives each model's marginal, whose Z and distribution are valid until the next call. Each volatility model and gpd tail is
// warm-started from its last fit. A model that cannot be fitted gets [Historical]. Neither that nor a
// window that never moves counts as converged.
func (r *RollingFitter) Fit(returns []float64) []Marginal {
	for _, f := range r.volatilities {
		f.mean = f.spec.autoregress(returns)
		f.last, f.err = f.fitter.Refit(f.mean.whitened, f.last)
	}
	still := !slices.ContainsFunc(returns, func(v float64) bool { return v != returns[0] })
	marginals := make([]Marginal, len(r.specs))
	for i := range r.specs {
		m, err := r.fitOne(i, returns)
		if err != nil {
			m = Historical(returns, err)
		}
		if still || m.Volatility.Sigma == 0 {
			m.Converged = false
		}
		marginals[i] = m
	}
	return marginals
}

func (r *RollingFitter) fitOne(i int, returns []float64) (Marginal, error) {
	if r.of[i] < 0 {
		return r.specs[i].Fit(returns)
	}
	f := r.volatilities[r.of[i]]
	if f.err != nil {
		return Marginal{}, f.err
	}
	return r.specs[i].secondStep(f.last, f.mean, returns)
}

// Historical is historical simulation, in place of a model that failed. The returns must be under 1e100 in
// size.
func Historical(returns []float64, cause error) Marginal {
	spec, _ := parseSpec(historical)
	m, _ := spec.Fit(returns)
	m.Converged, m.Warnings = false, diag.Warnings{diag.Warnf(diag.ModelFailed, "the model failed, and historical is used instead: %v", cause)}
	return m
}
