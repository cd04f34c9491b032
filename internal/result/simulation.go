package result

import (
	"github.com/montevar/montevar/internal/analysis/limits"
	"github.com/montevar/montevar/internal/analysis/overlay"
	"github.com/montevar/montevar/internal/analysis/sensitivity"
	"github.com/montevar/montevar/internal/diag"
	"github.com/montevar/montevar/sim"
)

// A Simulation is the result of simulate for one model.
type Simulation struct {
	sim.Result
	// Warnings and Contributions take the place of the Result's.
	Warnings      diag.Warnings  `json:"warnings"`
	Contributions []Contribution `json:"contributions,omitempty"`

	Correlation *Correlation    `json:"correlation,omitempty"`
	Stress      *overlay.Stress `json:"stress,omitempty"`
	limits.Controls
	Sensitivities *sensitivity.Report `json:"sensitivities,omitempty"`
	Precision     *Precision          `json:"precision,omitempty"`
	Execution     Execution           `json:"execution"`

	Distribution LossDistribution `json:"-"`
}

// A Correlation is what a model implies between the series on the first day, after any stress.
type Correlation struct {
	Series []string    `json:"series"`
	Matrix [][]float64 `json:"matrix"`
}

// A Contribution is a position's component ES, with the position's name.
type Contribution struct {
	sim.Contribution
	Label string `json:"label,omitempty"`
}

// A Comparison is the result of simulate for two or more models, on the same random draws.
// Its controls, precision and warnings cover all the models.
type Comparison struct {
	Results     []Simulation `json:"results"`
	Differences []Difference `json:"differences"` // of each result but the first
	limits.Controls
	Sensitivities *sensitivity.Report `json:"sensitivities,omitempty"`
	Precision     *Precision          `json:"precision,omitempty"`
	Warnings      diag.Warnings       `json:"warnings"`
	Execution     Execution           `json:"execution"`
}

// A Difference is one model's risk less another's, at each level.
type Difference struct {
	Model   string     `json:"model"`
	Against string     `json:"against"`
	Risk    []sim.Risk `json:"risk"`
}

// Precision is how a run converged on its target, which is a share of each VaR and ES.
type Precision struct {
	Target float64 `json:"target"`
	Met    bool    `json:"met"`
	Steps  []Step  `json:"steps"`
}

// A Step is one check of the precision.
type Step struct {
	Paths int64 `json:"paths"`
	// Reached is the largest distance from a VaR or an ES to an end of its interval, as a share of the figure.
	// It is nil if a figure is zero and its interval is not.
	Reached *float64   `json:"reached"`
	Risk    []sim.Risk `json:"risk,omitempty"` // of one model
}

// A LossDistribution holds enough of the simulated losses to chart them.
type LossDistribution struct {
	// Edges bound the bins of a histogram, and Shares are the bins' probabilities.
	Edges, Shares []float64
	// TailLoss[i] is exceeded with the probability TailProbability[i].
	TailLoss, TailProbability []float64
	// Fan holds the quantiles at FanLevels, by horizon.
	Fan      map[int][]float64
	Drawdown *LossDistribution
}

// FanLevels are the probabilities of a fan's quantiles. Stored fans rely on them.
var FanLevels = [...]float64{0.01, 0.05, 0.25, 0.5, 0.75, 0.95, 0.99}
