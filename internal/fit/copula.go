package fit

import (
	"context"
	"fmt"

	"github.com/montevar/montevar/internal/correlation"
	"github.com/montevar/montevar/internal/market"
	"github.com/montevar/montevar/sim"
)

// copulas holds the fit of each kind of copula.
var copulas = map[string]func(context.Context, []factor) (copula *sim.Copula, warnings []string, err error){
	"gaussian": fitGaussian,
}

// fitGaussian correlates the normal scores of the factors' z.
func fitGaussian(ctx context.Context, factors []factor) (*sim.Copula, []string, error) {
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
