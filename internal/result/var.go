package result

import (
	"github.com/montevar/montevar/internal/analysis/limits"
	"github.com/montevar/montevar/internal/analysis/risk"
	"github.com/montevar/montevar/internal/analysis/sensitivity"
)

// VaR is the result of var. Its answer has at least one result.
type VaR struct {
	risk.Answer
	limits.Controls
	Sensitivities *sensitivity.Report `json:"sensitivities,omitempty"`
	Execution     LocalExecution      `json:"execution"`
}
