package sim

import (
	"cmp"
	"maps"
	"slices"

	"github.com/montevar/montevar/internal/engine/paths"
	"github.com/montevar/montevar/internal/model/dist"
	"github.com/montevar/montevar/internal/model/drift"
)

// motion puts the system in the engine's terms, with the means that the rule gives it. prices are the multiples of rule.Daily by which factors grow.
func (y *system) motion(rule drift.Rule, prices map[string]float64, horizon int) ([]paths.Factor, []paths.Driver) {
	drivers := make([]paths.Driver, len(y.drivers))
	beyond := make([]float64, len(y.drivers)) // what each adds to the mean that the rule gives its factors
	for i, d := range y.drivers {
		fitted := paths.Day{Z: d.z}
		drivers[i] = paths.Driver{
			Name: d.name, MaxMove: d.maxMove(), Volatility: d.volatility, First: fitted, Later: fitted, Phi: d.Phi, Last: d.Last - d.Mean,
		}
		if d.KeepMean {
			beyond[i] = d.Mean
		} else if rule.Replaces(horizon) {
			var carried float64
			drivers[i].Later, carried = d.replaceMean(rule.Daily * prices[d.name])
			beyond[i] = -carried
		}
		if rule.ReplacesFirst {
			drivers[i].First = drivers[i].Later
		}
	}

	factors := make([]paths.Factor, len(y.factors))
	growths := map[*factor]float64{}
	for i, f := range y.factors {
		fitted, replaced := 0.0, rule.Daily*y.growth(f, prices, growths)
		for _, t := range y.terms[i] {
			fitted += t.Weight * y.drivers[t.Driver].Mean
			replaced += t.Weight * beyond[t.Driver]
		}
		factors[i] = paths.Factor{Name: f.Name, Terms: y.terms[i], First: fitted, Later: fitted}
		if rule.ReplacesFirst {
			factors[i].First = replaced
		}
		if rule.ReplacesLater {
			factors[i].Later = replaced
		}
	}
	return factors, drivers
}

// growth is a factor's multiple of a price's mean. One that follows other factors of the system grows as they do. known keeps those found.
func (y *system) growth(f *factor, prices map[string]float64, known map[*factor]float64) float64 {
	if multiple, ok := known[f]; ok {
		return multiple
	}
	multiple := 0.0
	for _, name := range slices.Sorted(maps.Keys(f.loadings)) {
		leg, held := slices.BinarySearchFunc(y.factors, name, func(f *factor, name string) int { return cmp.Compare(f.Name, name) })
		if !held {
			return prices[f.Name]
		}
		multiple += f.loadings[name] * y.growth(y.factors[leg], prices, known)
	}
	if f.loadings == nil {
		multiple = prices[f.Name]
	}
	known[f] = multiple
	return multiple
}

// replaceMean takes the mean out of z. A jump distribution must keep its atom at zero,
// so its jumps carry the new mean, which is then returned.
func (f *factor) replaceMean(mean float64) (day paths.Day, carried float64) {
	sigma := f.volatility.Sigma
	if sigma == 0 {
		return paths.Day{Z: f.z}, 0
	}
	if jumping, ok := f.z.Distribution.(dist.Jumping); ok {
		return paths.Day{Z: &paths.Innovation{Distribution: jumping.WithMean(mean / sigma)}}, mean
	}
	return paths.Day{Z: f.z, Centre: dist.Mean(f.z.Distribution, f.maxMove()/sigma)}, 0
}
