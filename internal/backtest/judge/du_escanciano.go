package judge

import (
	"cmp"
	"errors"
	"math"

	"github.com/montevar/montevar/internal/special"
)

// duEscanciano tests the mean of the cumulative violations H = hit·(rank − c)/p,
// which say how deep into the forecast's tail each loss went. Two-sided,
//
//	U = √days · (mean H − p/2) / √(p(1/3 − p/4))  is standard normal.
func duEscanciano(t *trial, r *Result) error {
	if err := cmp.Or(t.needRanks(), t.needHits(1), t.needNoAtom()); err != nil {
		return err
	}
	r.DuEscanciano = normalTest(mean(t.violations()) * math.Sqrt(float64(len(t.hit))/(t.p*(1.0/3-t.p/4))))
	return nil
}

// duEscancianoConditional tests their first five autocorrelations about p/2:
// days·Σ ρ² is χ² with five degrees of freedom.
func duEscancianoConditional(t *trial, r *Result) error {
	const lags = 5
	if err := cmp.Or(t.needRanks(), t.needHits(lags+1), t.needNoAtom()); err != nil {
		return err
	}
	h, n := t.violations(), float64(len(t.hit))
	variance := dot(h, h) / n
	if variance == 0 {
		return errors.New("the violations do not vary")
	}
	var sum float64
	for lag := 1; lag <= lags; lag++ {
		rho := dot(h[lag:], h) / (n - float64(lag)) / variance
		sum += rho * rho
	}
	r.DuEscancianoConditional = chiSquareTest(n*sum, lags)
	return nil
}

// violations returns H − p/2 for each day.
func (t *trial) violations() []float64 {
	h := make([]float64, len(t.hit))
	for i, hit := range t.hit {
		h[i] = float64(hit)*max(0, min((t.Rank[i]-t.Level)/t.p, 1)) - t.p/2
	}
	return h
}

func (t *trial) needRanks() error {
	if t.Rank == nil {
		return errors.New("the test needs each day's law, which the forecasts do not give")
	}
	return nil
}

// normalTest is two-sided.
func normalTest(z float64) *Test {
	return &Test{Statistic: z, P: new(2 * special.NormalCDF(-math.Abs(z)))}
}
