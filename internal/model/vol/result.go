package vol

import (
	"math"

	"github.com/montevar/montevar/internal/diag"
	"github.com/montevar/montevar/internal/num/optimize"
)

// Fitted is a fit of r = Mean + σ·z. All its numbers are finite.
type Fitted struct {
	Model Model // its Sigma is for the day after the window
	Mean  float64
	Shape map[string]float64 // the likelihood's "nu" and "skew", if it has them
	Z     []float64          // the standardised residuals
	Zeros int                // counts the returns that are zero

	LogLik float64 // on the returns as given
	// Parameters counts those estimated, for AIC and BIC.
	Parameters int
	// StdErrors come from the Hessian, under "mean" and the keys of the volatility model
	// and shape. A parameter that is fixed or on a bound has none.
	StdErrors map[string]float64

	// Converged says that the model asked for was fitted, or that the series is riskless.
	Converged bool
	// FellBack says that the fit failed, and that Model is a simpler kind in its place.
	FellBack bool
	Warnings diag.Warnings
	// ZeroRun has a warning of its own, which changes as the model advances.
	ZeroRun ZeroRun
}

// units gives what 1 of each rescaled parameter is in the returns' own unit.
func (f *Fitter) units() [shape]float64 {
	sd := f.window.sd
	omegaUnit, _ := power(sd, 0, f.search.squared)
	return [shape]float64{mu: sd, omega: omegaUnit, alpha: 1, gamma: 1, beta: 1}
}

// variables places a fit in the search's space.
func (f *Fitter) variables(from *Fitted) (x optimize.Vector) {
	model, units := &from.Model, f.units()
	for i, v := range [shape]float64{from.Mean - f.window.mean, model.Omega, model.Alpha, model.Gamma, model.Beta} {
		x[i] = v / units[i]
	}
	for i, p := range f.search.likelihood.shapes {
		x[shape+i] = p.convert(from.Shape[p.key])
	}
	return x
}

// result turns the search's result into a fit, and says what is wrong with it, if anything.
func (f *Fitter) result(k kind, r *optimize.Result) (fitted Fitted, failure string) {
	s, w, x := &f.search, &f.window, &r.X
	s.standardise(f.z, x)
	fitted = Fitted{
		Model: Model{Kind: k.name, Squared: k.squared, Beta: 1, Sigma: w.sd * root(s.next, s.squared)},
		Mean:  w.mean + w.sd*x[mu],
		Shape: f.shape, Z: f.z, Zeros: f.window.zeros, StdErrors: f.stdErrors,
		LogLik:     -r.Value - float64(len(f.z))*math.Log(w.sd),
		Parameters: len(k.keys) + len(s.likelihood.shapes), // the mean counts in place of sigma
		Converged:  r.Converged,
	}
	switch model := &fitted.Model; {
	case k.has("beta"):
		model.Omega, model.Alpha, model.Beta = x[omega]*f.units()[omega], x[alpha], x[beta]
		model.Gamma = x[gamma]
		if x[alpha]+x[gamma] < 0 { // by rounding
			model.Gamma = 0 - x[alpha]
		}
	case k.has("lambda"):
		model.Alpha, model.Beta, fitted.Mean = x[alpha], x[beta], 0
		fitted.Parameters = len(s.likelihood.shapes)
	default:
		fitted.Parameters++
	}
	for i, p := range s.likelihood.shapes {
		f.shape[p.key] = p.convert(x[shape+i])
	}
	f.findErrors(r)
	fitted.ZeroRun = w.zeroRun(&fitted)
	fitted.Warnings, failure = f.diagnose(k, &fitted)
	return fitted, failure
}

// diagnose gives the warnings about a fit, and the reason to reject it, if any.
func (f *Fitter) diagnose(k kind, fitted *Fitted) (warnings diag.Warnings, failure string) {
	n, fitsRecursion := len(f.z), k.has("beta")
	if float64(f.window.zeros) > mostZeros*float64(n) && (fitsRecursion || len(fitted.Shape) > 0) {
		return nil, "over two thirds of the returns are zero"
	}
	if fitsRecursion && fitted.shrunkByZeros() {
		return nil, fitted.ZeroRun.describe(fitted.Model.Sigma) + ", as stale prices do"
	}
	if f.search.leastSigma < collapsed {
		const collapse = "sigma falls below 1% of the returns' standard deviation, as it does over stale prices"
		if fitsRecursion || !fitted.Converged {
			return nil, collapse
		}
		warnings.Addf(diag.VolatilityCollapse, "%s", collapse)
	}
	if !fitted.Converged {
		return nil, "it did not converge"
	}
	if v, has := fitted.Shape[nu.key]; has && v < nu.lower+1e-9 {
		warnings.Addf(diag.ShapeAtLimit, "nu is at its lower limit of %g: the tails are too heavy for a distribution with a variance", nu.lower)
	}
	return warnings, ""
}

func (f *Fitted) shrunkByZeros() bool { return f.ZeroRun.left(f.Model.Sigma) < fallbackShare }

// findErrors fills f.stdErrors.
func (f *Fitter) findErrors(r *optimize.Result) {
	clear(f.stdErrors)
	covariance, ok := f.search.newton.Covariance(&r.Point)
	put := func(key string, i int, unit float64) {
		if se := math.Sqrt(covariance[i][i]) * unit; ok && se > 0 && !math.IsInf(se, 0) {
			f.stdErrors[key] = se
		}
	}
	units := f.units()
	for i, key := range [shape]string{"mean", "omega", "alpha", "gamma", "beta"} {
		put(key, i, units[i])
	}
	for i, p := range f.search.likelihood.shapes {
		unit := 1.0
		if x := r.X[shape+i]; p.inverted {
			unit = 1 / (x * x)
		}
		put(p.key, shape+i, unit)
	}
}

// riskless is the fit of a series whose returns are all equal.
func (f *Fitter) riskless() Fitted {
	clear(f.z)
	clear(f.stdErrors)
	for _, p := range f.search.likelihood.shapes {
		f.shape[p.key] = p.start
	}
	return Fitted{
		Model: Model{Kind: "constant", Beta: 1}, Mean: f.window.mean,
		Shape: f.shape, Z: f.z, Zeros: f.window.zeros, StdErrors: f.stdErrors, Parameters: 1, Converged: true,
		Warnings: diag.Warnings{diag.Warnf(diag.Riskless, "all %d returns are equal, so the series is taken as riskless", len(f.z))},
	}
}
