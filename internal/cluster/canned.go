package cluster

import (
	"context"

	"github.com/montevar/montevar/internal/engine/study"
	"github.com/montevar/montevar/jobs"
	"github.com/montevar/montevar/sim"
)

// CannedHandler answers every task of a simulation with the same tally,
// and size is that answer's bytes. It serves to measure a coordinator without the computing.
func CannedHandler(tally *sim.Tally) (_ jobs.Handler, size int, err error) {
	result, err := (&partial[study.Tally, *study.Tally]{kernels: []string{"canned"}, result: study.Tally{Tallies: []*sim.Tally{tally}}}).MarshalBinary()
	h := Simulations.handler("")
	h.Prepare = func(context.Context, []byte) (jobs.TaskFunc, error) {
		return func(context.Context, int64) ([]byte, error) { return result, nil }, nil
	}
	return h, len(result), err
}

// LongestTask is the paths in the first tasks of a large run.
func LongestTask(plan *sim.Plan) int64 {
	return taperedSchedule(sim.MaxPaths, kernelBlock, plan.PathTime(), plan.TallyTime(), 0)[0].Items
}
