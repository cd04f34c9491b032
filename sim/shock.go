package sim

import (
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/montevar/montevar/internal/diag/suggest"
	"github.com/montevar/montevar/internal/engine/kernel"
	"github.com/montevar/montevar/internal/engine/paths"
	"github.com/montevar/montevar/internal/model/common"
)

// applyShock fixes the first day of each driver of the factors that Options.Shock names. The common factors take their
// share of the moves in turn, and residuals take the rest.
func (y *system) applyShock(factors []paths.Factor, drivers []paths.Driver, shock map[string]float64) {
	left := map[string]float64{} // of each move, beyond its mean and the drivers fixed so far
	var named []int
	for i, f := range factors {
		if move, ok := shock[f.Name]; ok {
			named, left[f.Name] = append(named, i), move-f.First
		}
	}
	loads := make([][]load, len(drivers))
	for _, i := range named {
		for _, t := range y.terms[i] {
			loads[t.Driver] = append(loads[t.Driver], load{y.factors[i], t.Weight})
		}
	}
	order := make([]int, len(drivers))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(a, b int) int { return y.turn(a, len(loads[a])) - y.turn(b, len(loads[b])) })

	for _, i := range order {
		if loads[i] == nil {
			continue
		}
		move := left[y.drivers[i].name]
		if y.drivers[i].common {
			move = sharedMove(loads[i], left)
		}
		drivers[i].Shock = &move
		for _, l := range loads[i] {
			left[l.Name] -= l.weight * move
		}
	}
	for _, i := range named { // What no driver took, as of a cross rate that is moved apart from its legs.
		factors[i].First += left[factors[i].Name]
	}
}

// A load is a factor's weight on a driver.
type load struct {
	*factor
	weight float64
}

// sharedMove is a common factor's part in some moves, as a fit finds it: Σ(b·r/s²)/Σ(b²/s²), where s is a series' scale.
func sharedMove(loads []load, moves map[string]float64) float64 {
	loads = slices.DeleteFunc(slices.Clone(loads), func(l load) bool { return l.scale() == 0 || l.weight == 0 })
	if len(loads) == 0 {
		return 0
	}
	sizes := make([]float64, len(loads))
	for k, l := range loads {
		sizes[k] = math.Abs(moves[l.Name]) / l.scale()
	}
	var sum, total float64
	limit := common.LargestShared(sizes)
	for _, l := range loads {
		b := l.weight / l.scale()
		sum, total = sum+b*max(-limit, min(moves[l.Name]/l.scale(), limit)), total+b*b
	}
	return sum / total
}

// turn ranks a driver with that many shocked factors: common factors come first, and then the residuals that most others share.
func (y *system) turn(driver, loads int) int {
	if y.drivers[driver].common {
		return 0
	}
	return 1 + len(y.factors) - loads
}

// checkShock checks Options.Shock against all the model's factors.
func checkShock(shock map[string]float64, all map[string]*factor) error {
	for _, name := range slices.Sorted(maps.Keys(shock)) {
		f, known := all[name]
		if !known {
			return fmt.Errorf("the shock names %q, and the model has no such factor; %s", name, suggest.Hint(name, slices.Sorted(maps.Keys(all))))
		}
		limit := float64(kernel.MaxExponent)
		if f.Absolute {
			limit = largest
		}
		if move := shock[name]; !(math.Abs(move) <= limit) {
			return fmt.Errorf("the shock moves %s by %g, and the limit is ±%g; use a smaller one", name, move, limit)
		}
	}
	return nil
}
