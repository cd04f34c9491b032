package fit

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/montevar/montevar/internal/diag"
	"github.com/montevar/montevar/internal/model/vol"
)

// An autoregression is the estimate of φ in r = mean + φ·(yesterday's r − mean) + ε.
type autoregression struct {
	phi, stdErr float64
	whitened    []float64 // r − φ·(yesterday's r)
}

// autoregress estimates φ by weighted least squares, if the model asks for it. A day's weight is the inverse
// of its EWMA variance, or the few wild days of a crash would decide.
func (s Spec) autoregress(returns []float64) autoregression {
	const most, floor = 0.95, 0.1 // of |φ|, and of a day's variance as a share of the window's
	a := autoregression{whitened: returns}
	if !s.Autoregressive || s.jumps() || !moves(returns) {
		return a
	}
	mean := average(returns)
	sd := Volatility(returns, mean)
	x, weights, recent := make([]float64, len(returns)), make([]float64, len(returns)), 1.0
	var products, squares, noise float64
	for t, r := range returns {
		x[t] = (r - mean) / sd
		recent = vol.DefaultLambda*recent + (1-vol.DefaultLambda)*x[t]*x[t]
		weights[t] = x[t] / (recent + floor)
	}
	for t, next := range x[1:] {
		products, squares = products+weights[t]*next, squares+weights[t]*x[t]
	}
	a.phi = max(-most, min(products/squares, most))
	a.whitened = append(make([]float64, 0, len(returns)), returns[0]-a.phi*mean)
	for t, next := range x[1:] {
		score := weights[t] * (next - a.phi*x[t])
		a.whitened, noise = append(a.whitened, returns[t+1]-a.phi*returns[t]), noise+score*score
	}
	a.stdErr = math.Sqrt(noise) / squares // White's
	return a
}

// addAutoregression completes the fit of whitened returns, whose mean is (1 − φ) times that of the returns.
func (s Spec) addAutoregression(m *Marginal, a autoregression, returns []float64) {
	if a.phi != 0 {
		m.Mean, m.Phi, m.Last, m.phiStdErr = m.Mean/(1-a.phi), a.phi, returns[len(returns)-1], a.stdErr
	}
	m.Warnings = append(slices.Clip(m.Warnings), s.autocorrelationWarnings(m.Z)...)
}

// Expected is the mean of the next day's return, but for that of σ·z.
func (m Marginal) Expected() float64 { return m.Mean + m.Phi*(m.Last-m.Mean) }

// Whiten takes out of each return what the day before accounts for, which leaves Mean + ε.
func (m Marginal) Whiten(returns []float64) []float64 {
	if m.Phi == 0 {
		return returns
	}
	whitened, last := make([]float64, len(returns)), m.Mean
	for t, r := range returns {
		whitened[t], last = r-m.Phi*(last-m.Mean), r
	}
	return whitened
}

// autocorrelation is that of values with those of the day before. It is 0 unless it is large enough to matter
// and four standard errors from zero. The error allows for volatility that clusters.
func autocorrelation(values []float64) float64 {
	const least, errors = 0.15, 4
	if n := len(values); n >= MinReturns { // A bound in vector code spares a backtest most of the passes below.
		sum := floats.Sum(values) //nolint:forbidigo // the margin covers its last bits
		all, ofMean, ends := floats.Dot(values, values), sum*sum/float64(n), values[0]*values[0]+values[n-1]*values[n-1]
		if math.Abs(floats.Dot(values[1:], values[:n-1]))+2*(ofMean+ends) < 0.9*least*all {
			return 0
		}
	}
	mean := average(values)
	var products, squares, noise float64
	for t := 1; t < len(values); t++ {
		x, y := values[t-1]-mean, values[t]-mean
		products, squares, noise = products+x*y, squares+x*x, noise+x*x*y*y
	}
	if !(math.Abs(products) > least*squares && products*products > errors*errors*noise) {
		return 0
	}
	return max(-1, min(products/squares, 1))
}

// autocorrelationWarnings point out returns that follow those of the day before, where the model takes days as uncorrelated.
func (s Spec) autocorrelationWarnings(z []float64) diag.Warnings {
	if s.jumps() && s.Autoregressive {
		return diag.Warnings{diag.Warnf(diag.NoEffect, "{autoregressive} does not apply to %s, which keeps its days without a move at zero", s)}
	}
	rho := autocorrelation(z)
	if rho == 0 || s.Autoregressive || s.jumps() {
		return nil
	}
	cause, effect := "smoothed or stale prices", "understated"
	if rho < 0 {
		cause, effect = "prices that bounce between bid and ask", "overstated"
	}
	return diag.Warnings{diag.Warnf(diag.Autocorrelated, "its returns have an autocorrelation of %.2f at one day, as with %s, "+
		"so its risk over several days is %s; use {autoregressive}", rho, cause, effect)}
}

func average(values []float64) (mean float64) {
	for _, v := range values {
		mean += v
	}
	return mean / float64(len(values))
}

// moves tells whether the returns differ by more than rounding, and are small enough to square.
func moves(returns []float64) bool {
	mean := average(returns)
	sd := Volatility(returns, mean)
	return sd > max(1e-9*math.Abs(mean), 1e-100) && sd < 1e100
}
