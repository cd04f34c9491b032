package tabulate

import (
	"math"
	"slices"
	"sync"

	"github.com/montevar/montevar/internal/engine/kernel"
	"github.com/montevar/montevar/internal/model/dist"
	"github.com/montevar/montevar/internal/num/special"
)

// A table keeps a distribution's quantiles within Accuracy, of the larger of the
// quantile and the distribution's scale, for tail probabilities down to accurateTail.
// From there it is within roughAccuracy, and beyond lastTail it is constant.
const (
	Accuracy, accurateTail  = 1e-4, 1e-6
	roughAccuracy, lastTail = 1e-2, 1e-10
)

// An empirical body is sampled at bodySteps equal steps of probability, and
// smoothed by bodySlack of them. With the step between samples, that makes 0.005.
const bodySteps, bodySlack = 2000, 9

// Symmetric is a continuous distribution that is symmetric about 0.
type Symmetric interface {
	CDF(x float64) float64
	Quantile(p float64) float64
}

// Scores are draws of a known distribution, which a table turns into draws of another. They are safe for concurrent use.
type Scores struct {
	Symmetric
	grid func() []float64 // the quantiles at the middle of each of the bodySteps
}

// NewScores prepares to make any number of tables for scores of that distribution.
func NewScores(d Symmetric) Scores {
	return Scores{d, sync.OnceValue(func() []float64 {
		grid := make([]float64, bodySteps)
		for i := range bodySteps / 2 {
			grid[i] = d.Quantile((float64(i) + 0.5) / bodySteps)
			grid[bodySteps-1-i] = -grid[i]
		}
		return grid
	})}
}

// Quantiles approximates x → d.Quantile(scores.CDF(x)), and gives its largest error in units of the accuracy promised.
func Quantiles(d dist.Distribution, scores Scores) (pieces []kernel.Piece, worst float64) {
	const safety = 2 // for float32, and for the errors between the points that are checked
	if d == (dist.Normal{}) && scores.Symmetric == (dist.Normal{}) {
		return nil, 0
	}
	knots := []float64{scores.Quantile(lastTail)}
	for _, p := range d.Breaks() {
		if p > lastTail && p < 1-lastTail {
			knots = append(knots, scores.Quantile(p))
		}
	}
	accurate, scale := -scores.Quantile(accurateTail), max(d.Scale(), math.SmallestNonzeroFloat32)
	pieces, worst = Pieces(Function{
		At:    func(x float64) float64 { return d.Quantile(scores.CDF(x)) },
		Knots: append(knots, -knots[0]),
		Body:  scores.body(d),
		Tolerance: func(x, z float64) float64 {
			// The loosening is gradual, or a piece could hide its errors on the loose side.
			loosening := max(0, (math.Abs(x)/accurate-1)*4)
			accuracy := min(Accuracy+roughAccuracy*loosening*loosening, roughAccuracy)
			return accuracy / safety * max(math.Abs(z), scale)
		},
	})
	return pieces, worst / safety
}

// body samples the empirical body of a distribution, if it has one.
func (scores Scores) body(d dist.Distribution) Staircase {
	s := Staircase{Slack: bodySlack}
	spliced, ok := d.(dist.Spliced)
	if !ok {
		return s
	}
	const inside = 1e-9 // the ends themselves belong to the tails
	from, to := spliced.Body()
	if to-from < 2.0/bodySteps {
		return s
	}
	s.X, s.Y = make([]float64, 0, bodySteps+2), make([]float64, 0, bodySteps+2)
	add := func(x, p float64) { s.X, s.Y = append(s.X, x), append(s.Y, d.Quantile(p)) }
	add(scores.Quantile(from), from+inside)
	for i, x := range scores.grid() {
		if p := (float64(i) + 0.5) / bodySteps; min(p-from, to-p) > 0.1/bodySteps {
			add(x, p)
		}
	}
	add(scores.Quantile(to), to-inside)
	return s
}

// Positive approximates a positive function of a standard normal draw, to a tenth of Accuracy.
// The function is smooth between the ascending breaks.
func Positive(at func(x float64) float64, breaks []float64) []kernel.Piece {
	edge := special.NormalQuantile(lastTail)
	pieces, _ := Pieces(Function{
		At:        at,
		Knots:     slices.Concat([]float64{edge}, breaks, []float64{-edge}),
		Tolerance: func(_, y float64) float64 { return Accuracy / 10 * y },
	})
	return pieces
}
