package cluster

import (
	"fmt"

	"github.com/montevar/montevar/sim"
)

// Simulations run all of a plan's paths, which are their items. A version's suffix
// counts changes to the layout of a kind.
var Simulations = kind[sim.Plan, sim.Tally, *sim.Plan, *sim.Tally]{
	name: "simulate", version: sim.Engine + ".3", split: splitPaths,
	items: (*sim.Plan).Paths, compute: (*sim.Plan).Run, done: (*sim.Tally).Paths, total: (*sim.Plan).Paths,
	// The portable kernel may be 100 times slower than the estimate, and its worker throttled too.
	itemLimit: func(plan *sim.Plan) float64 { return 2000 * plan.PathTime() },
}

// kernelBlock is the paths that the kernel takes at once.
const kernelBlock = 64

func splitPaths(plan *sim.Plan, o RunOptions, slots int) (schedule, error) {
	switch {
	case o.TaskPaths < 0:
		return nil, badInput{fmt.Errorf("a task needs at least 1 path, not %d", o.TaskPaths)}
	case o.TaskPaths > 0:
		return evenSchedule(plan.Paths(), o.TaskPaths), nil
	}
	return taperedSchedule(plan.Paths(), kernelBlock, plan.PathTime(), slots), nil
}
