package result

import (
	"github.com/montevar/montevar/internal/analysis/backtest/judge"
	"github.com/montevar/montevar/internal/analysis/risk"
	"github.com/montevar/montevar/internal/data/civil"
	"github.com/montevar/montevar/internal/diag"
)

// A Backtest is the result of backtest. Its report has at least one result.
type Backtest struct {
	*Method        // nil for a file of forecasts
	Seed    uint64 `json:"seed"`
	judge.Report
	Skipped  []risk.Skipped `json:"skipped"`
	Warnings diag.Warnings  `json:"warnings"`
	// Execution is an [Execution], or a [LocalExecution] for a file of forecasts.
	Execution any `json:"execution"`

	// Forecasts has a track for each result.
	Forecasts []judge.Track `json:"-"`
}

// A Method is how a backtest made its forecasts.
type Method struct {
	Horizon  int            `json:"horizon"`
	Calendar civil.Calendar `json:"calendar,omitzero"`
	Window   int            `json:"window"`
	Refit    int            `json:"refit"`
	Short    bool           `json:"short,omitempty"`
	Approach string         `json:"approach,omitempty"` // of a portfolio
	Paths    int64          `json:"paths,omitempty"`    // of each day's simulation
}
