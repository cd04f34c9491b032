package sim

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"github.com/montevar/montevar/internal/engine/paths"
	"github.com/montevar/montevar/internal/engine/valuation"
	"github.com/montevar/montevar/internal/model/copula"
)

// A system is some of a model's factors as weighted sums of drivers, which are the rows that the engine draws.
type system struct {
	factors []*factor
	terms   [][]paths.Term // of each factor
	drivers []driver       // the common factors in the model's order, and then the series' own in order of name
	copula  *Copula
}

// A driver is a common factor, or a series' residual, or the whole of a series that has no loadings.
type driver struct {
	*factor
	name   string
	common bool
	row    int // in the system's copula
}

// system leaves out the common factors if there is only one series.
func (r *resolved) system(factors []*factor) *system {
	y := &system{factors: factors, terms: make([][]paths.Term, len(factors)), copula: r.Copula}
	if r.Common == nil || len(factors) == 1 {
		for i, f := range factors {
			y.drivers, y.terms[i] = append(y.drivers, driver{f, f.Name, false, f.row}), []paths.Term{{Driver: i, Weight: 1}}
		}
		return y
	}

	y.copula = r.Common.Copula
	weights, places := make([]map[driver]float64, len(factors)), map[driver]int{}
	for i, f := range factors {
		weights[i] = r.expand(f)
		for d := range weights[i] {
			places[d] = 0
		}
	}
	y.drivers = slices.SortedFunc(maps.Keys(places), compareDrivers)
	for place, d := range y.drivers {
		places[d] = place
	}
	for i := range factors {
		for d, weight := range weights[i] {
			y.terms[i] = append(y.terms[i], paths.Term{Driver: places[d], Weight: weight})
		}
		slices.SortFunc(y.terms[i], func(a, b paths.Term) int { return a.Driver - b.Driver })
	}
	return y
}

// expand gives the weights of a series' drivers.
func (r *resolved) expand(f *factor) map[driver]float64 {
	if f.weights != nil {
		return f.weights
	}
	f.weights = map[driver]float64{}
	if f.loadings == nil || f.residual != nil {
		f.weights[driver{cmp.Or(f.residual, f), f.Name, false, f.commonRow}] = 1
	}
	for _, name := range slices.Sorted(maps.Keys(f.loadings)) {
		if shared := r.common[name]; shared != nil {
			f.weights[driver{shared, name, true, shared.row}] += f.loadings[name]
			continue
		}
		for d, weight := range r.expand(r.factors[name]) {
			f.weights[d] += f.loadings[name] * weight
		}
	}
	return f.weights
}

func compareDrivers(a, b driver) int {
	switch {
	case a.common && b.common:
		return a.row - b.row
	case a.common:
		return -1
	case b.common:
		return 1
	}
	return cmp.Compare(a.name, b.name)
}

// selected is the copula of two or more drivers.
func (y *system) selected() copula.Spec {
	rows := make([]int, len(y.drivers))
	for i, d := range y.drivers {
		rows[i] = d.row
	}
	return copula.Spec(*y.copula).Select(rows)
}

// groups list what the factors load on, if they are simulated through their loadings.
func (y *system) groups() (groups []Group) {
	if len(y.factors) == 1 {
		return nil
	}
	loadings := map[string]map[string]float64{}
	for _, f := range y.factors {
		for name, loading := range f.loadings {
			if loadings[name] == nil {
				loadings[name] = map[string]float64{}
			}
			loadings[name][f.Name] = loading
		}
	}
	for _, d := range y.drivers {
		if loadings[d.name] != nil {
			groups = append(groups, Group{d.name, loadings[d.name]})
		}
	}
	return groups
}

// valuationFactors say how far the factors move. shock is Options.Shock.
func (y *system) valuationFactors(shock map[string]float64) []valuation.Factor {
	moving := make([]valuation.Factor, len(y.factors))
	for i, f := range y.factors {
		moving[i] = valuation.Factor{Name: f.Name, Shock: shock[f.Name]}
		for _, t := range y.terms[i] {
			d := y.drivers[t.Driver]
			moving[i].Scale = math.Hypot(moving[i].Scale, t.Weight*d.scale())
			moving[i].MaxMove += math.Abs(t.Weight) * (d.maxMove() + math.Abs(d.Mean) + math.Abs(d.Phi*d.Last)) / (1 - math.Abs(d.Phi))
		}
	}
	return moving
}
