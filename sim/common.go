package sim

import (
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/montevar/montevar/internal/diag/suggest"
)

// resolveCommon checks the model's common factors, and gives its members their loadings and residuals.
func (c *Compiler) resolveCommon(r *resolved) error {
	if n := len(r.Common.Factors); n > MaxFactors {
		return fmt.Errorf("there are %d factors, and the limit is %d", n, MaxFactors)
	}
	r.common = make(map[string]*factor, len(r.Common.Factors))
	for i := range r.Common.Factors {
		name := r.Common.Factors[i].Name
		if name == "" || r.common[name] != nil || r.factors[name] != nil {
			return fmt.Errorf(`factor %d needs a "name" that no other factor or series has`, i+1)
		}
		var err error
		if r.common[name], err = c.resolveFactor("common factor", name, &r.Common.Factors[i], i); err != nil {
			return err
		}
	}
	for _, member := range r.Common.Series {
		if err := c.resolveMember(r, member); err != nil {
			return err
		}
	}
	for _, member := range r.Common.Series {
		if err := r.checkLoadings(member); err != nil {
			return fmt.Errorf("series %q: %w", member.Name, err)
		}
	}
	rows := len(r.common)
	for i := range r.Factors {
		if f := r.factors[r.Factors[i].Name]; f.loadings == nil || f.residual != nil {
			f.commonRow, rows = rows, rows+1
		}
	}
	return checkCopula(r.Common.Copula, rows)
}

func (c *Compiler) resolveMember(r *resolved, member Member) (err error) {
	f := r.factors[member.Name]
	switch {
	case f == nil:
		return fmt.Errorf("series %q is none of the model's factors; %s", member.Name, suggest.Hint(member.Name, slices.Sorted(maps.Keys(r.factors))))
	case f.loadings != nil:
		return fmt.Errorf("series %q is listed twice; remove one", member.Name)
	case len(member.Loadings) == 0:
		return fmt.Errorf(`series %q needs "loadings", such as {"market": 1.2}`, member.Name)
	}
	f.loadings = member.Loadings
	if member.Residual != nil {
		f.residual, err = c.resolveFactor("the residual of", member.Name, member.Residual, 0)
	}
	return err
}

func (r *resolved) checkLoadings(member Member) error {
	for _, name := range slices.Sorted(maps.Keys(member.Loadings)) {
		switch series := r.factors[name]; {
		case !(math.Abs(member.Loadings[name]) <= largest):
			return fmt.Errorf("its loading on %q is %g, and the limit is %g", name, member.Loadings[name], largest)
		case series == nil && r.common[name] == nil:
			return fmt.Errorf("it loads on %q, which is neither a common factor nor a series; %s", name, suggest.Hint(name, slices.Sorted(maps.Keys(r.common))))
		case series != nil && !r.shallow(series, longestChain):
			return fmt.Errorf("it loads on the series %q, which leads back to it, or through over %d more series; name what that one loads on instead", name, longestChain)
		}
	}
	return nil
}

// longestChain is the most series in a row that load on each other.
const longestChain = 8

// shallow tells whether a series rests on at most that many others in a row.
func (r *resolved) shallow(f *factor, others int) bool {
	if f.shallowWithin > 0 && f.shallowWithin <= 1+others {
		return true
	}
	for name := range f.loadings {
		if leg := r.factors[name]; leg != nil && (others == 0 || !r.shallow(leg, others-1)) {
			return false
		}
	}
	f.shallowWithin = 1 + others
	return true
}
