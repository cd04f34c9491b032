package fit

import (
	"fmt"

	"github.com/montevar/montevar/internal/dist"
)

// adaptive, the one law with a rule, is plainLaw at all levels but ruledLevel.
const (
	plainLaw   = "gpd"
	ruledLevel = 0.95
)

// WithoutRule is the model that s is on the days and at the levels where its law's rule does not apply.
func (s Spec) WithoutRule() Spec {
	if s.Law.Rule != nil {
		s.Law, _ = dist.Lookup(plainLaw) // it is registered
	}
	return s
}

// LawAt is the law to use at a confidence level: m.Law, unless the family has a rule
// that prefers another today. m is the fit of returns.
func (s Spec) LawAt(m Marginal, returns []float64, level float64) (dist.Law, error) {
	if other, applies := s.rule(m, returns, level); applies {
		refit, err := s.Law.Fit(m.Z, other)
		return refit.Law, err
	}
	return m.Law, nil
}

func (s Spec) rule(m Marginal, returns []float64, level float64) (other dist.FitOptions, applies bool) {
	if s.Law.Rule == nil || m.Filter.Sigma == 0 {
		return other, false
	}
	return s.Law.Rule(returns, level, s.LawOptions)
}

// ruleWarnings are the doubts about the fit that LawAt makes when the rule applies.
func (s Spec) ruleWarnings(m Marginal, returns []float64) (warnings []string) {
	other, applies := s.rule(m, returns, ruledLevel)
	if !applies {
		return nil
	}
	refit, _ := s.Law.Fit(m.Z, other) // an error is LawAt's to return
	for _, w := range refit.Warnings {
		warnings = append(warnings, fmt.Sprintf("in the %s rule's fit for the %g%% level, %s", s.Law.Kind, 100*ruledLevel, w))
	}
	return warnings
}
