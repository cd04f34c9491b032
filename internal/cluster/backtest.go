package cluster

import (
	"fmt"

	"github.com/montevar/montevar/internal/analysis/backtest"
	"github.com/montevar/montevar/internal/diag"
)

// Backtests make all of a plan's forecasts. Their items are runs of days.
var Backtests = kind[backtest.Plan, backtest.Forecasts, *backtest.Plan, *backtest.Forecasts]{
	name: "backtest", version: backtest.Engine + ".2", split: splitDays,
	items: (*backtest.Plan).Runs, compute: (*backtest.Plan).Run, done: (*backtest.Forecasts).Days, total: (*backtest.Plan).Days,
	// Beside a slow worker, allow for distributions whose fits take far longer than the estimate.
	itemLimit: func(plan *backtest.Plan) float64 { return 20_000 * plan.RunTime() },
}

func splitDays(plan *backtest.Plan, o RunOptions, slots int) (schedule, error) {
	switch {
	case o.TaskDays < 0:
		return nil, diag.BadInput(fmt.Errorf("a task needs at least 1 day, not %d", o.TaskDays))
	case o.TaskDays > 0:
		return evenSchedule(plan.Runs(), 1+(o.TaskDays-1)/int64(plan.RunDays())), nil
	}
	return taperedSchedule(plan.Runs(), plan.RunsAtOnce(), plan.RunTime(), 0, slots), nil
}
