package cluster

import (
	"fmt"

	"github.com/montevar/montevar/internal/diag"
	"github.com/montevar/montevar/internal/engine/study"
	"github.com/montevar/montevar/sim"
)

// Simulations run a study's paths, which are their items. A version's suffix
// counts changes to the layout of a kind.
var Simulations = kind[study.Plan, study.Tally, *study.Plan, *study.Tally]{
	name: "simulate", version: sim.Engine + ".5", split: splitPaths,
	items: (*study.Plan).Paths, compute: (*study.Plan).Run, done: (*study.Tally).Paths,
	look: (*study.Plan).Look, pace: (*study.Plan).Pace,
	// The portable kernel may be 100 times slower than the estimate, and its worker throttled too.
	itemLimit: func(plan *study.Plan) float64 { return 2000 * plan.PathTime() },
}

// kernelBlock is the paths that the kernel takes at once.
const kernelBlock = 64

// splitPaths schedules the paths between two checks of the precision on their own,
// so that no task straddles a check and the slots reach it together.
func splitPaths(plan *study.Plan, o RunOptions, slots int) (s schedule, _ error) {
	if err := plan.Check(); err != nil {
		return nil, diag.BadInput(err)
	}
	if o.TaskPaths < 0 {
		return nil, diag.BadInput(fmt.Errorf("a task needs at least 1 path, not %d", o.TaskPaths))
	}
	var below int64
	for _, check := range plan.Checkpoints() {
		paths := check - below
		if o.TaskPaths > 0 {
			s = append(s, evenSchedule(paths, o.TaskPaths).endingAt(paths)...)
		} else {
			s = append(s, taperedSchedule(paths, kernelBlock, plan.PathTime(), plan.TallyTime(), slots).endingAt(paths)...)
		}
		below = check
	}
	return s, nil
}
