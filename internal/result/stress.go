package result

import (
	"github.com/montevar/montevar/internal/analysis/scenario"
	"github.com/montevar/montevar/internal/analysis/sensitivity"
)

// Stress is the result of stress. It has at least one scenario.
type Stress struct {
	scenario.Result
	Sensitivities *sensitivity.Report `json:"sensitivities,omitempty"`
	Execution     LocalExecution      `json:"execution"`
}
