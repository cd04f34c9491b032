package cluster

import (
	"context"
	"errors"
	"reflect"
	"testing"

	"github.com/montevar/montevar/internal/analysis/backtest"
	"github.com/montevar/montevar/internal/analysis/risk"
	"github.com/montevar/montevar/internal/data/civil"
	"github.com/montevar/montevar/internal/data/market"
	"github.com/montevar/montevar/internal/data/portfolio"
	"github.com/montevar/montevar/internal/model/fit"
	"github.com/montevar/montevar/sim"
)

// newBacktest gives a plan on the sample's prices, and the result of one direct call, which uses no broker.
func newBacktest(t *testing.T, approach string, days civil.Date, refit int) (*backtest.Plan, backtest.Result) {
	prices, err := market.Read("../../examples/prices.csv")
	must(t, err)
	assets := prices.Names()[:2]
	first, err := prices.Series(assets[0])
	must(t, err)
	o := backtest.Options{
		Standalone: risk.Standalone{Assets: assets}, Approach: approach, Levels: []float64{0.95, 0.99}, Fit: fit.Options{Window: 200},
		Refit: refit, From: first.Dates[len(first.Dates)-1] - days, Paths: 1000,
	}
	if approach != "" {
		o.Positions = append(portfolio.EqualWeights(assets, 1000), sim.Position{Asset: assets[0], Quantity: 3})
	}
	for _, name := range []string{"gjr-normal", "riskmetrics"} {
		spec, err := fit.ParseSpec(name)
		must(t, err)
		o.Models = append(o.Models, spec)
	}
	plan, err := backtest.Compile(t.Context(), prices, o)
	must(t, err)
	forecasts, err := plan.Run(t.Context(), 0, plan.Runs(), "")
	must(t, err)
	result, err := plan.Result(forecasts)
	must(t, err)
	return plan, result
}

func TestOneBacktestOnAnyWorkersAndTasks(t *testing.T) {
	url, kernels := startBroker(t).URL(), sim.Kernels()
	for i := range 3 {
		startWorker(t, Options{URL: url, Slots: 1, Kernel: kernels[i%len(kernels)]})
	}
	one, three := open(t, Options{Slots: 1}), open(t, Options{URL: url})
	for _, c := range []struct {
		approach string
		days     civil.Date
		refit    int
	}{{"", 200, 1}, {"", 200, 70}, {risk.SeriesApproach, 200, 3}, {risk.DeltaNormalApproach, 50, 13}, {backtest.SimulationApproach, 35, 1}} {
		plan, want := newBacktest(t, c.approach, c.days, c.refit)
		for taskDays, workers := range map[int64]*Cluster{0: one, 1: three, int64(plan.RunDays()) + 1: three} {
			got, e, err := workers.Backtest(withPatience(t), plan, RunOptions{TaskDays: taskDays})
			must(t, err)
			if !reflect.DeepEqual(got, want) || taskDays == 1 && (int64(e.Tasks) != plan.Runs() || e.Tasks < 3) {
				t.Errorf("%+v differs in tasks of %d days: %+v", c, taskDays, e)
			}
		}
	}
}

func TestResumeABacktest(t *testing.T) {
	plan, want := newBacktest(t, "", 400, 5)
	o := Options{Store: t.TempDir(), Slots: 1}
	c, err := Open(withPatience(t), o)
	must(t, err)
	ctx, interrupt := context.WithCancel(withPatience(t))
	defer interrupt()
	var reached int64
	_, _, err = c.Backtest(ctx, plan, RunOptions{ID: "night", TaskDays: 1, Progress: func(done, _ int64) {
		reached = done
		if done >= 100 {
			interrupt()
		}
	}})
	if !errors.Is(err, context.Canceled) {
		t.Errorf("the interrupted run gave %v", err)
	}
	must(t, c.Close())

	c = open(t, o)
	for range 2 { // the second time, the run is done
		got, _, err := c.Backtest(withPatience(t), plan, RunOptions{ID: "night", Progress: func(done, total int64) {
			if done <= reached || done > total {
				t.Errorf("went from %d to %d of %d days", reached, done, total)
			}
		}})
		must(t, err)
		if !reflect.DeepEqual(got, want) {
			t.Error("the resumed run differs")
		}
	}
}
