package result

import (
	"github.com/montevar/montevar/internal/data/portfolio"
	"github.com/montevar/montevar/internal/diag"
	"github.com/montevar/montevar/internal/model/describe"
	"github.com/montevar/montevar/sim"
)

// A Fit is the result of fit. Its JSON is the model file. Every factor has an assessed Fit.
type Fit struct {
	*sim.Model
	// Warnings are the Model's, typed.
	Warnings diag.Warnings `json:"-"`
	// Path is where the model file was written, if it was.
	Path string `json:"-"`
	// Charted are the factors that the page draws. Without them there is no page.
	Charted []ChartedFactor `json:"-"`
}

// A ChartedFactor is a factor with the diagnostics of its fit.
type ChartedFactor struct {
	Choice
	Fitted describe.Fitted
}

// A Description is the result of describe. It has at least one series, or a portfolio.
type Description struct {
	describe.Description
	Portfolio *portfolio.Reading `json:"portfolio,omitempty"`
	Execution LocalExecution     `json:"execution"`

	// Charted are the series that the page draws.
	Charted []Choice `json:"-"`
}

// A Choice is a series or a factor that gets charts of its own.
type Choice struct {
	Index int
	// Why reads "the most volatile", say. It is empty if all are charted.
	Why string
}

// MostCharted is the number of series up to which all are charted. Of more, a few are chosen.
const MostCharted = 4
