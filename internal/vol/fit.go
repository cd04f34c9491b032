package vol

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/montevar/montevar/internal/optimize"
)

// DefaultLambda is the decay of ewma that RiskMetrics chose for daily returns.
const DefaultLambda = 0.94

const (
	// collapsed is the σ, as a share of the window's standard deviation, below
	// which a filter has followed stale prices toward zero.
	collapsed = 0.01
	// mostZeros is the share of zero returns above which a t likelihood rises
	// without limit as σ falls. No continuous law describes such a series.
	mostZeros = 2. / 3
)

// Options choose what to fit.
type Options struct {
	Kind   string  // one of Kinds
	Under  string  // the likelihood: "normal" (also when empty), "t" or "skewt"
	Lambda float64 // the decay of ewma, in (0, 1); DefaultLambda when zero
}

// Fitted is a fit of r = Mean + σ·z. All its numbers are finite.
type Fitted struct {
	Filter Filter // its Sigma is for the day after the window
	Mean   float64
	Shape  map[string]float64 // the likelihood's "nu" and "skew", if it has them
	Z      []float64          // the standardised returns

	LogLik float64 // on the returns as given
	// Parameters counts those estimated, for AIC and BIC.
	Parameters int
	// StdErrors come from the Hessian, under "mean" and the keys of the filter
	// and shape. A parameter that is fixed or on a bound has none.
	StdErrors map[string]float64

	// Converged says that the model asked for was fitted, or that the series is riskless.
	Converged bool
	// FellBack says that the fit failed, and that Filter is a simpler kind in its place.
	FellBack bool
	Warnings []string
}

// A Fitter fits one window after another in the same memory: the Z, Shape and
// StdErrors of a result last only until the next fit. A result depends on the
// arguments alone. A Fitter is not safe for concurrent use.
type Fitter struct {
	kind   kind
	lambda float64
	search search
	window window

	z                []float64
	shape, stdErrors map[string]float64
}

// NewFitter checks the options.
func NewFitter(o Options) (*Fitter, error) {
	k, err := lookup(o.Kind)
	if err != nil {
		return nil, err
	}
	f := &Fitter{kind: k, lambda: cmp.Or(o.Lambda, DefaultLambda), shape: map[string]float64{}, stdErrors: map[string]float64{}}
	if !(f.lambda > 0 && f.lambda < 1) {
		return nil, fmt.Errorf("lambda is %g; it must lie between 0 and 1", o.Lambda)
	}
	if f.search.likelihood, err = lookupLikelihood(cmp.Or(o.Under, "normal")); err != nil {
		return nil, err
	}
	return f, nil
}

// Fit fits one window with a Fitter of its own.
func Fit(returns []float64, o Options) (Fitted, error) {
	f, err := NewFitter(o)
	if err != nil {
		return Fitted{}, err
	}
	return f.Fit(returns)
}

// Fit maximises the likelihood of returns from several starts. If that fails it
// falls back to ewma, and from there to constant. The only errors are too few
// returns and returns that are not finite.
func (f *Fitter) Fit(returns []float64) (Fitted, error) { return f.Refit(returns, Fitted{}) }

// Refit is Fit from a single start: the fit of a window that is nearly the same.
// It is many times faster, but stays on that fit's peak of the likelihood even
// if another has grown higher, so a long roll should call Fit now and then. It
// does all that Fit does if previous is zero, fell back, or leads nowhere.
func (f *Fitter) Refit(returns []float64, previous Fitted) (Fitted, error) {
	var err error
	if f.window, err = measure(returns); err != nil {
		return Fitted{}, err
	}
	n := len(returns)
	f.z = slices.Grow(f.z[:0], n)[:n]
	if f.window.riskless() {
		return f.riskless(), nil
	}
	s := &f.search
	s.days, s.returns = slices.Grow(s.days[:0], n)[:n], f.window.rescale(s.returns[:0], returns)

	fitted, failure := f.attempt(f.kind, &previous)
	if failure != "" {
		return f.fallBack(failure), nil
	}
	return fitted, nil
}

// attempt fits one kind, or says why it could not. Even then the result holds
// the best point found.
func (f *Fitter) attempt(k kind, previous *Fitted) (fitted Fitted, failure string) {
	f.prepare(k)
	if previous.Converged && previous.Filter.Kind == k.name {
		r := f.search.descend(f.variables(previous), warmTolerance)
		if fitted, failure = f.report(k, &r); failure == "" {
			return fitted, ""
		}
	}
	r := f.search.cold()
	return f.report(k, &r)
}

// fallBack stands in for a fit that failed.
func (f *Fitter) fallBack(failure string) (fitted Fitted) {
	ewma, constant := kinds[1], kinds[0]
	if f.kind.has("beta") {
		fitted, _ = f.attempt(ewma, &Fitted{})
	}
	if !f.kind.has("beta") || f.search.leastSigma < collapsed {
		fitted, _ = f.attempt(constant, &Fitted{})
	}
	warning := fmt.Sprintf("the %s fit failed: %s", f.kind.name, failure)
	if fitted.FellBack = fitted.Filter.Kind != f.kind.name; fitted.FellBack {
		warning += "; the " + fitted.Filter.Kind + " filter is used instead"
	}
	fitted.Converged, fitted.Warnings = false, []string{warning}
	clear(fitted.StdErrors)
	return fitted
}

// prepare sets the search to a kind.
func (f *Fitter) prepare(k kind) {
	s := &f.search
	s.squared = k.squared
	switch {
	case k.has("beta"):
		s.hold(optimize.Vector{})
		s.freeMean()
		s.freeFilter(k.has("gamma"))
	case k.has("lambda"):
		s.hold(optimize.Vector{mu: -f.window.mean / f.window.sd, alpha: 1 - f.lambda, beta: f.lambda})
	default: // σ² = ω is the window's variance from the first day on
		s.squared = true
		s.hold(optimize.Vector{omega: 1})
		s.freeMean()
	}
}

// units gives what 1 of each rescaled parameter is in the returns' own unit.
func (f *Fitter) units() [shape]float64 {
	sd := f.window.sd
	omegaUnit, _ := power(sd, 0, f.search.squared)
	return [shape]float64{mu: sd, omega: omegaUnit, alpha: 1, gamma: 1, beta: 1}
}

// variables places a fit in the search's space.
func (f *Fitter) variables(from *Fitted) (x optimize.Vector) {
	filter, units := &from.Filter, f.units()
	for i, v := range [shape]float64{from.Mean - f.window.mean, filter.Omega, filter.Alpha, filter.Gamma, filter.Beta} {
		x[i] = v / units[i]
	}
	for i, p := range f.search.likelihood.shapes {
		x[shape+i] = p.convert(from.Shape[p.key])
	}
	return x
}

// report turns the search's result into a fit, and says what is wrong with it, if anything.
func (f *Fitter) report(k kind, r *optimize.Result) (fitted Fitted, failure string) {
	s, w, x := &f.search, &f.window, &r.X
	s.standardise(f.z, x)
	fitted = Fitted{
		Filter: Filter{Kind: k.name, Squared: k.squared, Beta: 1, Sigma: w.sd * s.sigma(s.next)},
		Mean:   w.mean + w.sd*x[mu],
		Shape:  f.shape, Z: f.z, StdErrors: f.stdErrors,
		LogLik:     -r.Value - float64(len(f.z))*math.Log(w.sd),
		Parameters: len(k.keys) + len(s.likelihood.shapes), // the mean counts in place of sigma
		Converged:  r.Converged,
	}
	switch filter := &fitted.Filter; {
	case k.has("beta"):
		filter.Omega, filter.Alpha, filter.Beta = x[omega]*f.units()[omega], x[alpha], x[beta]
		if filter.Gamma = x[gamma]; x[alpha]+x[gamma] < 0 { // by rounding
			filter.Gamma = 0 - x[alpha]
		}
	case k.has("lambda"):
		filter.Alpha, filter.Beta, fitted.Mean = x[alpha], x[beta], 0
		fitted.Parameters = len(s.likelihood.shapes)
	default:
		fitted.Parameters++
	}
	for i, p := range s.likelihood.shapes {
		f.shape[p.key] = p.convert(x[shape+i])
	}
	f.findErrors(r)
	fitted.Warnings, failure = f.judge(k, &fitted)
	return fitted, failure
}

// judge finds the doubts about a fit, and the reason to reject it, if any.
func (f *Fitter) judge(k kind, fitted *Fitted) (warnings []string, failure string) {
	n, fitsFilter := len(f.z), k.has("beta")
	if zeros := f.window.zeros; float64(zeros) > mostZeros*float64(n) {
		doubt := fmt.Sprintf("%d of the %d returns are zero, which suits the poisson or binomial model", zeros, n)
		if fitsFilter || len(fitted.Shape) > 0 {
			return nil, doubt
		}
		warnings = append(warnings, doubt)
	}
	if f.search.leastSigma < collapsed {
		const doubt = "sigma falls below 1% of the returns' standard deviation, as it does over stale prices"
		if fitsFilter || !fitted.Converged {
			return nil, doubt
		}
		warnings = append(warnings, doubt)
	}
	if !fitted.Converged {
		return nil, "it did not converge"
	}
	if v, has := fitted.Shape[nu.key]; has && v < nu.lower+1e-9 {
		warnings = append(warnings, fmt.Sprintf("nu is at its lower limit of %g: the tails are too heavy for a law with a variance", nu.lower))
	}
	return warnings, ""
}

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
		Filter: Filter{Kind: "constant", Beta: 1}, Mean: f.window.mean,
		Shape: f.shape, Z: f.z, StdErrors: f.stdErrors, Parameters: 1, Converged: true,
		Warnings: []string{fmt.Sprintf("all %d returns are equal, so the series is taken as riskless", len(f.z))},
	}
}
