package vol

import (
	"errors"
	"fmt"
	"math"
	"slices"
)

// A window summarises the returns being fitted. The search sees them rescaled
// to mean 0 and standard deviation 1, so that their unit cannot matter.
type window struct {
	mean, sd float64 // sd divides by n − 1
	zeros    int
	returns  []float64 // as given
}

func measure(returns []float64) (window, error) {
	if len(returns) < 2 {
		return window{}, fmt.Errorf("a volatility model needs at least 2 returns, not %d", len(returns))
	}
	var sum, squares float64
	zeros, n := 0, float64(len(returns))
	for _, r := range returns {
		sum += r
		if r == 0 {
			zeros++
		}
	}
	mean := sum / n
	for _, r := range returns {
		squares += (r - mean) * (r - mean)
	}
	if !(squares < 1e280) {
		return window{}, errors.New("a return is too large or not a number")
	}
	return window{mean, math.Sqrt(squares / (n - 1)), zeros, returns}, nil
}

// riskless tells whether the returns differ by no more than rounding.
func (w window) riskless() bool { return w.sd <= max(1e-9*math.Abs(w.mean), 1e-140) }

// rescale gives the rescaled returns, in the memory of old.
func (w window) rescale(old, returns []float64) []float64 {
	factor, scaled := 1/w.sd, slices.Grow(old[:0], len(returns))[:len(returns)]
	for t, r := range returns {
		scaled[t] = (r - w.mean) * factor
	}
	return scaled
}
