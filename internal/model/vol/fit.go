package vol

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"sync"

	"github.com/montevar/montevar/internal/diag"
	"github.com/montevar/montevar/internal/num/optimize"
)

// DefaultLambda is the decay of ewma that RiskMetrics chose for daily returns.
const DefaultLambda = 0.94

const (
	// collapsed is the σ, as a share of the window's standard deviation, below which a model has followed
	// stale prices toward zero.
	collapsed = 0.01
	// mostZeros is the share of zero returns above which a t likelihood rises
	// without limit as σ falls. No continuous distribution describes such a series.
	mostZeros = 2. / 3
	// largeLogLikChange is the change in log-likelihood when a move of about 3.5σ enters or leaves the
	// window. That is when another local maximum may become the highest.
	largeLogLikChange = 6
)

// Options choose what to fit.
type Options struct {
	Kind            string  // one of Kinds
	QuasiLikelihood string  // the likelihood: "normal" (also when empty), "t" or "skewt"
	Lambda          float64 // the decay of ewma, in (0, 1); DefaultLambda when zero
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
	if f.search.likelihood, err = lookupLikelihood(cmp.Or(o.QuasiLikelihood, "normal")); err != nil {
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

// spareDays spare the fitters of thousands of series most of their memory.
var spareDays = sync.Pool{New: func() any { return new([]day) }}

// UseLane has the fitter share its evaluations with other jobs. It must then be used by the lane's job alone. nil is no lane.
func (f *Fitter) UseLane(lane *Lane) { f.search.lane = lane }

// Fit maximises the likelihood of returns from several starts. If that fails it
// falls back to ewma, and from there to constant. The only errors are too few
// returns and returns that are not finite.
func (f *Fitter) Fit(returns []float64) (Fitted, error) { return f.Refit(returns, Fitted{}) }

// Refit is Fit with a warm start, from the fit of a window that is nearly the same, and is many times
// faster. It tries Fit's starts too if previous is zero or fell back, if the warm start fails, or if the
// likelihood has changed sharply. Otherwise it keeps to one local maximum, which another may slowly
// overtake: call Fit every month or two.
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
	s, days := &f.search, spareDays.Get().(*[]day)
	s.days = *days
	defer func() {
		*days, s.days = s.days, nil
		spareDays.Put(days)
	}()
	s.returns = f.window.rescale(s.returns, returns)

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
	if !previous.Converged || previous.Model.Kind != k.name {
		r := f.search.coldStart()
		return f.result(k, &r)
	}
	warm := f.search.descend(f.variables(previous), warmTolerance)
	fitted, failure = f.result(k, &warm)
	if failure == "" && math.Abs(fitted.LogLik-previous.LogLik) < largeLogLikChange {
		return fitted, ""
	}
	r := f.search.coldStart()
	if failure == "" && warm.Value < r.Value {
		r = warm
	}
	return f.result(k, &r)
}

// fallBack fits a simpler kind after a failure: ewma, or else constant. ewma is passed over while stale
// prices hold its σ down, as they do for some days after they move again.
func (f *Fitter) fallBack(failure string) (fitted Fitted) {
	ewma, constant := kinds[1], kinds[0]
	stale := f.search.leastSigma < collapsed
	if f.kind.has("beta") {
		fitted, _ = f.attempt(ewma, &Fitted{})
	}
	heldDown := fitted.shrunkByZeros() || stale && fitted.Model.Sigma < fallbackShare*f.window.sd
	if !f.kind.has("beta") || f.search.leastSigma < collapsed || heldDown {
		fitted, _ = f.attempt(constant, &Fitted{})
	}
	fitted.Converged, fitted.FellBack = false, fitted.Model.Kind != f.kind.name
	instead := ""
	if fitted.FellBack {
		instead = "; the " + fitted.Model.Kind + " volatility model is used instead"
	}
	fitted.Warnings = diag.Warnings{diag.Warnf(diag.VolatilityFitFailed, "the %s fit failed: %s%s", f.kind.name, failure, instead)}
	clear(fitted.StdErrors)
	return fitted
}

// prepare sets the search to a kind.
func (f *Fitter) prepare(k kind) {
	s := &f.search
	s.forget()
	s.squared = k.squared
	switch {
	case k.has("beta"):
		s.hold(optimize.Vector{})
		s.freeMean()
		s.freeRecursion(k.has("gamma"))
	case k.has("lambda"):
		s.hold(optimize.Vector{mu: -f.window.mean / f.window.sd, alpha: 1 - f.lambda, beta: f.lambda})
	default: // σ² = ω is the window's variance from the first day on
		s.squared = true
		s.hold(optimize.Vector{omega: 1})
		s.freeMean()
	}
}
