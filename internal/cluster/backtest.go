package cluster

import (
	"context"
	"fmt"

	"github.com/montevar/montevar/internal/backtest"
)

// The items of a backtest are its runs of days.
var backtests = kind[backtest.Plan, backtest.Forecasts, *backtest.Plan, *backtest.Forecasts]{
	name: "backtest", version: backtest.Engine + ".1",
	items: (*backtest.Plan).Runs, compute: (*backtest.Plan).Run, done: (*backtest.Forecasts).Days, total: (*backtest.Plan).Days,
}

// Backtest makes all of a plan's forecasts on the workers.
func (c *Cluster) Backtest(ctx context.Context, plan *backtest.Plan, o RunOptions) (backtest.Result, Execution, error) {
	if o.TaskDays < 0 {
		return backtest.Result{}, Execution{}, badInput{fmt.Errorf("a task needs at least 1 day, not %d", o.TaskDays)}
	}
	split := taperedSchedule(plan.Runs(), 1, plan.RunTime(), c.slots)
	if o.TaskDays > 0 {
		split = evenSchedule(plan.Runs(), 1+(o.TaskDays-1)/int64(plan.RunDays()))
	}
	forecasts, execution, err := backtests.run(ctx, c, plan, split, o)
	if err != nil {
		return backtest.Result{}, execution, err
	}
	result, err := plan.Result(forecasts)
	return result, execution, err
}
