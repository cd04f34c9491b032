package copula

import (
	"slices"

	"github.com/montevar/montevar/internal/diag"
	"github.com/montevar/montevar/internal/model/correlation"
	"github.com/montevar/montevar/internal/model/dist"
)

// A Draw says how the engine draws one day's scores, a score for each factor. It is a normal variance mixture,
//
//	a block's scores = Mixing(y) · its Cholesky factor · (the shared draws, its own draws),
//
// where y and all the draws are independent and standard normal, or else a day of History.
// A factor's innovation is its own distribution's quantile at the probability of its score.
type Draw struct {
	// Blocks are the Cholesky factors. Each row has Shared columns, and then ends at the diagonal. A full matrix is one block.
	Blocks [][][]float64
	Shared int
	// Order lists the factors as the blocks' rows and Scores have them. nil is their own order.
	Order []int
	// Mixing is positive and does not rise. It is smooth between the ascending MixingBreaks. nil stands for 1.
	Mixing       func(y float64) float64
	MixingBreaks []float64
	// History has a row for each factor and a column for each past day. A score that is NaN is drawn as an independent standard normal.
	History [][]float64
	// Scores has the distribution of each factor's score.
	Scores []Scores
}

// Scores is the distribution of a factor's score: continuous, and symmetric about 0.
// Values must be comparable, as the factors that have equal ones share work.
type Scores interface {
	CDF(x float64) float64
	Quantile(p float64) float64
}

// Draw says how to draw a copula that has passed [Spec.Check].
func (s Spec) Draw() (Draw, diag.Warnings) { return s.Family().draw(s) }

// Alone is the draw of a single factor, which needs no copula.
func Alone() Draw { return Draw{Blocks: [][][]float64{{{1}}}, Scores: []Scores{dist.Normal{}}} }

// correlated is the Draw, short of any mixing, of a copula with a correlation matrix and one distribution for all scores.
func correlated(s Spec, scores Scores) (d Draw, warnings diag.Warnings) {
	var change float64
	if s.Structured() {
		d.Blocks, d.Order, change = s.structure().Index().Cholesky()
		d.Shared = s.structure().Factors()
	} else {
		d.Blocks = make([][][]float64, 1)
		d.Blocks[0], change = correlation.Cholesky(s.Correlation)
	}
	if change > 0 {
		warnings = append(warnings, correlation.RepairWarning(change))
	}
	d.Scores = slices.Repeat([]Scores{scores}, len(s.Correlation)+len(s.Loadings))
	return d, warnings
}
