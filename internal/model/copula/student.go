package copula

import (
	"context"
	"math"

	"github.com/montevar/montevar/internal/diag"
	"github.com/montevar/montevar/internal/model/dist"
	"github.com/montevar/montevar/internal/num/special"
)

// The t copula is that of the multivariate Student's t with ν degrees of freedom. The smaller ν, the
// more often extremes coincide (Demarta and McNeil 2005, "The t copula and related copulas",
// International Statistical Review 73).
func init() {
	register(Family{
		Kind:       "t",
		Params:     []Param{{Name: nuKey, Above: 2, AtMost: 1000}},
		Correlated: true,
		Shiftable:  true,
		fit:        fitStudent,
		draw:       drawStudent,
	})
}

// fitStudent estimates the correlations, and then ν by maximum pseudo-likelihood.
func fitStudent(ctx context.Context, f *fitter) (Spec, error) {
	const largestGroup = 100 // bounds the factors whose joint likelihood gives ν, and so its cost
	s, daily, err := f.correlations(ctx)
	if err != nil {
		return s, err
	}
	// The likelihood is of all the window's single days, so it takes their own
	// matrix: against another, ordinary days would look like extremes.
	s.Nu, err = daily.scores.Nu(ctx, daily.matrix, min(f.trusted(), largestGroup))
	return s, err
}

// drawStudent multiplies normal scores by √((ν − 2)/W), where W is χ² with ν degrees
// of freedom. That makes them Student's t with variance 1.
func drawStudent(s Spec) (Draw, diag.Warnings) {
	nu := s.Nu
	scores, _ := dist.New(dist.Spec{Kind: "t", Params: map[string]float64{"nu": nu}}) // It takes any ν above 2.
	d, warnings := correlated(s, scores)
	d.Mixing = func(y float64) float64 {
		return math.Sqrt((nu - 2) / special.ChiSquareQuantile(special.NormalCDF(y), nu))
	}
	return d, warnings
}
