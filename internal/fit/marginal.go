package fit

import (
	"github.com/montevar/montevar/internal/dist"
	"github.com/montevar/montevar/internal/vol"
)

// A Marginal is one series' fit of r = Mean + σ·z, where Filter gives σ and z
// follows Law. For a law of the returns themselves, Mean is 0 and σ is 1.
type Marginal struct {
	Filter vol.Filter
	Mean   float64
	Law    dist.Law
	Z      []float64 // one for each return
	// LogLik is the filter's log-likelihood, or the law's if there is no filter.
	LogLik    float64
	Converged bool
	// Warnings do not name the series.
	Warnings []string

	// The two steps, as they were fitted.
	filter vol.Fitted
	law    dist.Fitted
}

// Fit fits the filter to the returns, oldest first, and then the law to what the
// filter leaves. It does not change the returns.
func (s Spec) Fit(returns []float64) (Marginal, error) {
	if !s.Law.Filtered() {
		law, err := s.Law.Fit(returns, s.LawOptions)
		return Marginal{
			Filter: vol.Filter{Kind: constant, Beta: 1, Sigma: 1}, Law: law.Law, Z: returns,
			LogLik: law.LogLik, Converged: law.Converged, Warnings: law.Warnings, law: law,
		}, err
	}
	filter, err := vol.Fit(returns, vol.Options{Kind: s.Filter, Under: s.Law.Under, Lambda: s.Lambda})
	if err != nil {
		return Marginal{}, err
	}
	law, err := s.fitLaw(&filter)
	return Marginal{
		Filter: filter.Filter, Mean: filter.Mean, Law: law.Law, Z: filter.Z,
		LogLik: filter.LogLik, Converged: filter.Converged && law.Converged,
		Warnings: append(filter.Warnings, law.Warnings...), filter: filter, law: law,
	}, err
}

// LawAt is the law to use at a confidence level: m.Law, unless the family has a rule
// that prefers another today. m is the fit of returns.
func (s Spec) LawAt(m Marginal, returns []float64, level float64) (dist.Law, error) {
	return m.Law, nil
}

func (s Spec) fitLaw(filter *vol.Fitted) (dist.Fitted, error) {
	switch {
	case filter.Filter.Sigma == 0: // Riskless: there is nothing to fit, and any law will do.
		return dist.Fitted{Law: dist.Normal{}, Converged: true}, nil
	case s.Law.Fit == nil: // The filter's fit found its shape.
		law, err := dist.New(dist.Spec{Kind: s.Law.Kind, Params: filter.Shape})
		return dist.Fitted{Law: law, Converged: true}, err
	}
	return s.Law.Fit(filter.Z, s.LawOptions)
}
