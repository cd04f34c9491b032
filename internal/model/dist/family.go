package dist

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/montevar/montevar/internal/diag"
	"github.com/montevar/montevar/internal/diag/suggest"
	"github.com/montevar/montevar/internal/num/optimize"
)

// A Family is a kind of distribution: its parameters, and how they are estimated.
type Family struct {
	Kind string
	// Params are in the order in which to show them.
	Params []Param
	// QuasiLikelihood is the distribution whose likelihood fits the volatility model. It is empty for a
	// distribution of the raw returns, which takes no volatility model and no mean.
	QuasiLikelihood string
	// Fit estimates the distribution from the standardised residuals, or from the raw returns, oldest
	// first; it leaves them unchanged. It is nil for a distribution that is fitted jointly with the
	// volatility model.
	Fit func(z []float64, o FitOptions) (Fitted, error)
	// Defaults holds the default of each option that Fit uses, and zero for the others.
	Defaults FitOptions
	// Rule, if it is not nil, can replace the options o for one confidence level on the day after these
	// returns. The distribution is then fitted again for that level.
	Rule func(returns []float64, level float64, o FitOptions) (other FitOptions, applies bool)

	sampled bool                             // whether a Spec holds a Sample
	build   func(Spec) (Distribution, error) // is given parameters that are in range
}

// HasVolatilityModel tells whether the distribution makes sense with a volatility model.
func (f Family) HasVolatilityModel() bool { return f.QuasiLikelihood != "" }

// FitOptions holds the settings of fits. Its zero value gives every distribution's defaults.
type FitOptions struct {
	// Tail is the share of the values in each tail of an extreme-value distribution, below ½.
	Tail float64
	// Block is the number of days in a block of gev.
	Block int
	// Assess asks for StdErr and Tests, which only a report needs.
	Assess bool
	// Ignore, by Side, leaves a tail empirical, for a holding that cannot lose in it.
	Ignore [2]bool
	// Kept counts the leading values that are extremes from before the window.
	Kept int
	// Rolling, if not nil, is shared by the fits of one window after another.
	Rolling *Rolling

	reach float64 // the tail probability that gpd's formula is extrapolated to, if not 0
	end   int     // the tail being fitted, among ends
}

// A Rolling lets a fit start from the last one, and use its memory. That one's distribution is then no longer valid. The zero value is ready.
type Rolling struct {
	sample []float64
	newton optimize.Newton
	tails  [2]GPD // zero where there was no fit
}

// Fitted is an estimated distribution.
type Fitted struct {
	Distribution Distribution
	// LogLik is the log-likelihood of the values fitted, or 0 if the distribution has no density.
	LogLik float64
	// StdErr holds standard errors by parameter name. A parameter on a bound, or
	// one that the values do not determine, has none.
	StdErr map[string]float64
	// Tests holds, by name, the tests of fit that are peculiar to the distribution.
	Tests     map[string]Test
	Converged bool
	Warnings  diag.Warnings
}

// A Test is a test of fit. A small P rejects the distribution.
type Test struct{ Statistic, P float64 }

// A Param is a distribution's parameter, named as in the model file.
type Param struct {
	Name string

	min, max float64
	open     bool   // whether min itself is out of range
	onlyWith string // this parameter is left out if the one named here is 0
}

// huge bounds the parameters that have no natural bound, so that no quantile overflows.
const huge = 1e100

func anyNumber(name string) Param               { return between(name, -huge, huge) }
func between(name string, lo, hi float64) Param { return Param{Name: name, min: lo, max: hi} }
func above(name string, lo, hi float64) Param   { return Param{Name: name, min: lo, max: hi, open: true} }

func (p Param) check(value float64) error {
	switch {
	case math.IsNaN(value):
		return fmt.Errorf("%q is not a number", p.Name)
	case p.open && value <= p.min:
		return fmt.Errorf("%q is %g, but must be above %g", p.Name, value, p.min)
	case value < p.min:
		return fmt.Errorf("%q is %g, but must be at least %g", p.Name, value, p.min)
	case value > p.max:
		return fmt.Errorf("%q is %g, but must be at most %g", p.Name, value, p.max)
	}
	return nil
}

var families = map[string]Family{}

func register(f Family) { families[f.Kind] = f }

// Kinds lists the kinds of distribution in alphabetical order.
func Kinds() []string { return slices.Sorted(maps.Keys(families)) }

// Lookup finds a family by its kind.
func Lookup(kind string) (Family, error) {
	f, ok := families[kind]
	if !ok {
		return Family{}, fmt.Errorf("unknown distribution %q; %s", kind, suggest.Hint(kind, Kinds()))
	}
	return f, nil
}

// New returns the distribution that s describes. It refuses, by name, an unknown kind and
// a parameter that is unknown, missing or out of range.
func New(s Spec) (Distribution, error) {
	f, err := Lookup(s.Kind)
	if err != nil {
		return nil, err
	}
	if err := f.check(s); err != nil {
		return nil, fmt.Errorf("distribution %s: %w", s.Kind, err)
	}
	return f.build(s)
}

func (f Family) check(s Spec) error {
	names := make([]string, len(f.Params))
	for i, p := range f.Params {
		names[i] = p.Name
	}
	for _, key := range slices.Sorted(maps.Keys(s.Params)) {
		if !slices.Contains(names, key) {
			return fmt.Errorf("unknown key %q; %s", key, suggest.Hint(key, names))
		}
	}
	for _, p := range f.Params {
		value, ok := s.Params[p.Name]
		if p.onlyWith != "" && s.Params[p.onlyWith] == 0 {
			if ok {
				return fmt.Errorf("%q has no effect while %q is 0; remove it", p.Name, p.onlyWith)
			}
			continue
		}
		if !ok {
			return fmt.Errorf("the key %q is missing; add it", p.Name)
		}
		if err := p.check(value); err != nil {
			return err
		}
	}
	if len(s.Sample) > 0 && !f.sampled {
		return errors.New("it takes no sample; remove it")
	}
	return nil
}

// checkValues refuses a sample that no distribution can be fitted to.
func checkValues(z []float64) error {
	if len(z) == 0 {
		return errors.New("there are no values to fit a distribution to")
	}
	if floats.Dot(z, z) <= huge { // as nearly always, and quicker to see
		return nil
	}
	for i, v := range z {
		if !(math.Abs(v) <= huge) {
			return fmt.Errorf("cannot fit a distribution: value %d of %d is %g", i+1, len(z), v)
		}
	}
	return nil
}

// moments returns the mean of z and its standard deviation with divisor n. Equal
// values give exactly that value and 0.
func moments(z []float64) (mean, sd float64) {
	squares := 0.0
	for i, v := range z {
		step := v - mean
		mean += step / float64(i+1)
		squares += step * (v - mean)
	}
	return mean, math.Sqrt(squares / float64(max(len(z), 1)))
}

func logLikelihood(d Density, z []float64) (sum float64) {
	for _, v := range z {
		sum += d.LogPDF(v)
	}
	return sum
}
