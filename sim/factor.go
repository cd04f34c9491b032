package sim

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/montevar/montevar/internal/data/civil"
	"github.com/montevar/montevar/internal/engine/paths"
	"github.com/montevar/montevar/internal/instrument/curve"
	"github.com/montevar/montevar/internal/model/copula"
	"github.com/montevar/montevar/internal/model/dist"
	"github.com/montevar/montevar/internal/model/drift"
	"github.com/montevar/montevar/internal/model/vol"
)

// largest bounds a factor's parameters, so that their squares fit a float32.
const largest = 1e15

// A factor is a checked Factor, ready for use.
type factor struct {
	*Factor
	z          *paths.Innovation
	volatility vol.Model
	row        int // in its copula

	// Of a series in a model with common factors. Only a member has loadings.
	commonRow int // in their copula
	loadings  map[string]float64
	residual  *factor
	// Kept once they are known: 1 more than the series in a row that it rests on at most, and its drivers' weights.
	shallowWithin int
	weights       map[driver]float64
}

// A resolved is a checked Model.
type resolved struct {
	*Model
	factors map[string]*factor
	drift   drift.Rule
	common  map[string]*factor
}

// resolve checks the whole model.
func (c *Compiler) resolve(m *Model) (r *resolved, err error) {
	switch n := len(m.Factors); {
	case n == 0:
		return nil, errors.New(`the model has no "factors"`)
	case n > MaxFactors:
		return nil, fmt.Errorf("the model has %d factors, and the limit is %d", n, MaxFactors)
	}
	c.known, c.earlier = make(map[string]knownLaw, len(c.known)), c.known
	r = &resolved{Model: m, factors: make(map[string]*factor, len(m.Factors))}
	calendar := civil.Calendar(m.Calendar)
	if err := calendar.Check(); err != nil {
		return nil, fmt.Errorf(`"calendar": %w`, err)
	}
	if err := curve.Specs(m.Curves).Check(); err != nil {
		return nil, fmt.Errorf(`"curves": %w`, err)
	}
	if r.drift, err = drift.Parse(cmp.Or(m.Drift, drift.Fitted), calendar); err != nil {
		return nil, fmt.Errorf(`"drift" is %.40q; %w`, m.Drift, err)
	}
	for i := range m.Factors {
		name := m.Factors[i].Name
		if name == "" {
			return nil, fmt.Errorf(`factor %d needs a "name"`, i+1)
		}
		if r.factors[name] != nil {
			return nil, fmt.Errorf("two factors are named %q; rename or remove one", name)
		}
		if r.factors[name], err = c.resolveFactor("factor", name, &m.Factors[i], i); err != nil {
			return nil, err
		}
	}
	if err := checkCopula(m.Copula, len(m.Factors)); err != nil || m.Common == nil {
		return r, err
	}
	if err := c.resolveCommon(r); err != nil {
		return nil, fmt.Errorf(`under "common": %w`, err)
	}
	return r, nil
}

func checkCopula(c *Copula, rows int) error {
	switch {
	case c != nil:
		return copula.Spec(*c).Check(rows)
	case rows > 1:
		return errors.New(`a model of several factors needs a "copula", such as {"kind": "gaussian", "correlation": [[1, 0], [0, 1]]}`)
	}
	return nil
}

// resolveFactor checks a factor, a common factor or a residual, as its role says.
func (c *Compiler) resolveFactor(role, name string, entry *Factor, row int) (f *factor, err error) {
	f = &factor{Factor: entry, row: row}
	if f.z, err = c.innovation(role+name, entry.Law); err == nil {
		err = f.resolve()
	}
	if err != nil {
		return nil, fmt.Errorf("%s %q: %w", role, name, err)
	}
	return f, nil
}

// A knownLaw is a distribution that a Compiler has built, and may have tabulated.
type knownLaw struct {
	law Law
	z   *paths.Innovation
}

// innovation builds a distribution, unless the last model had the same one under that key.
func (c *Compiler) innovation(key string, law Law) (*paths.Innovation, error) {
	if law.Kind == "" {
		return nil, errors.New(`it needs a "law" with a "kind", such as {"kind": "normal"}`)
	}
	k := c.earlier[key]
	if k.law.Kind != law.Kind || !maps.Equal(k.law.Params, law.Params) || !slices.Equal(k.law.Sample, law.Sample) {
		distribution, err := dist.New(dist.Spec(law))
		if err != nil {
			return nil, err
		}
		k = knownLaw{Law{law.Kind, maps.Clone(law.Params), slices.Clone(law.Sample)}, &paths.Innovation{Distribution: distribution}}
	}
	c.known[key] = k
	return k.z, nil
}

func (f *factor) resolve() (err error) {
	entry := cmp.Or(f.Filter, &Filter{"constant", map[string]float64{"sigma": 1}})
	if f.volatility, err = vol.New(entry.Kind, entry.Params); err != nil {
		return err
	}
	switch {
	case f.MaxMove < 0:
		return fmt.Errorf(`"max_move" is %g, and must be above 0`, f.MaxMove)
	case f.Price < 0 && !f.Absolute:
		return fmt.Errorf(`"price" is %g, so it has no log return; set "absolute": true`, f.Price)
	case !(math.Abs(f.Phi) < 1):
		return fmt.Errorf(`"phi" is %g, and must lie between -1 and 1`, f.Phi)
	}
	v := f.volatility
	for _, x := range []float64{f.Price, f.Mean, f.Last, f.MaxMove, v.Sigma, math.Sqrt(v.Omega), v.Alpha, v.Gamma} {
		if !(math.Abs(x) <= largest) {
			return fmt.Errorf("a parameter is %g, and the limit is %g; use a larger unit", x, largest)
		}
	}
	return nil
}

func (f *factor) maxMove() float64 { return cmp.Or(f.MaxMove, 1) }

// scale is the size of an ordinary move on the first day.
func (f *factor) scale() float64 { return f.volatility.Sigma * f.z.Scale() }
