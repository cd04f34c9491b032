package cluster

import (
	"context"
	"fmt"

	"github.com/montevar/montevar/sim"
)

// The items of a simulation are its paths. A version's suffix counts changes to the layout of a kind.
var simulations = kind[sim.Plan, sim.Tally, *sim.Plan, *sim.Tally]{
	name: "simulate", version: sim.Engine + ".1",
	items: (*sim.Plan).Paths, compute: (*sim.Plan).Run, done: (*sim.Tally).Paths, total: (*sim.Plan).Paths,
}

// kernelBlock is the paths that the kernel takes at once.
const kernelBlock = 64

// Simulate runs all of a plan's paths on the workers.
func (c *Cluster) Simulate(ctx context.Context, plan *sim.Plan, o RunOptions) (*sim.Tally, Execution, error) {
	if o.TaskPaths < 0 {
		return nil, Execution{}, badInput{fmt.Errorf("a task needs at least 1 path, not %d", o.TaskPaths)}
	}
	split := taperedSchedule(plan.Paths(), kernelBlock, plan.PathTime(), c.slots)
	if o.TaskPaths > 0 {
		split = evenSchedule(plan.Paths(), o.TaskPaths)
	}
	return simulations.run(ctx, c, plan, split, o)
}
