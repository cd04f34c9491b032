package fit

import (
	"context"
	"fmt"
	"slices"

	"github.com/montevar/montevar/internal/correlation"
	"github.com/montevar/montevar/internal/market"
	"github.com/montevar/montevar/internal/suggest"
	"github.com/montevar/montevar/sim"
)

// DefaultCopula links the factors of every model but riskmetrics, whose own is gaussian.
const DefaultCopula = "t"

var copulaKinds = []string{"gaussian", "historical", "t"}

// Dependence chooses what links the factors.
type Dependence struct {
	// Copula is "gaussian", "t" or "historical". Empty is the model's own, so a flag must not fill in DefaultCopula.
	Copula string
	// Correlation is "sample" or "ewma". Empty is the model's own, so a flag must not fill in a default.
	Correlation string
	// Days is how many days each correlated sum spans; 0 is 1.
	Days int
	// Shrink is the share of the way that correlations move toward their mean; nil is automatic.
	Shrink *float64
}

func (d Dependence) check() error {
	if d.Copula != "" && !slices.Contains(copulaKinds, d.Copula) {
		return fmt.Errorf("--copula %q is unknown; %s", d.Copula, suggest.Hint(d.Copula, copulaKinds))
	}
	return nil
}

// link fits the copula of two or more factors. lambda is the decay of the ewma correlation; 0 is the default.
func (d Dependence) link(ctx context.Context, spec Spec, lambda float64, factors []factor) (*sim.Copula, []string, error) {
	scores := make([]correlation.Series[market.Date], len(factors))
	for i, f := range factors {
		scores[i].Days, scores[i].Values = f.returns.Dates, correlation.NormalScores(f.marginal.Z)
	}
	estimate, err := correlation.Pairwise(ctx, scores)
	if err != nil {
		return nil, nil, err
	}
	var warnings []string
	if len(estimate.Sparse) > 0 {
		warnings = append(warnings, sparseWarning(estimate, factors))
	}
	matrix, change, err := correlation.Repair(ctx, estimate.Matrix)
	if err != nil {
		return nil, nil, err
	}
	if change > 0 {
		warnings = append(warnings, fmt.Sprintf("the correlations, each from its pair's own days, do not fit together; "+
			"they were repaired to the nearest valid matrix, and the largest change is %.2g", change))
	}
	return &sim.Copula{Kind: "gaussian", Correlation: matrix}, warnings, nil
}

func sparseWarning(e correlation.Estimate, factors []factor) string {
	first, n := e.Sparse[0], len(factors)
	pairs := factors[first[0]].returns.Name + " and " + factors[first[1]].returns.Name
	if len(e.Sparse) > 1 {
		pairs = fmt.Sprintf("%d pairs, such as %s,", len(e.Sparse), pairs)
	}
	instead := fmt.Sprintf("they get the mean of the other pairs, %.2f", e.Mean)
	if len(e.Sparse) == n*(n-1)/2 {
		instead = "they are taken as uncorrelated, which may understate the risk"
	}
	return fmt.Sprintf("%s share under %d days, too few for a correlation; %s", pairs, correlation.MinShared, instead)
}
