package cluster

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"runtime"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/montevar/montevar/internal/analysis/backtest"
	"github.com/montevar/montevar/internal/analysis/risk"
	"github.com/montevar/montevar/internal/data/market"
	"github.com/montevar/montevar/internal/data/portfolio"
	"github.com/montevar/montevar/internal/engine/study"
	"github.com/montevar/montevar/internal/model/fit"
	"github.com/montevar/montevar/internal/result"
	"github.com/montevar/montevar/jobs"
	"github.com/montevar/montevar/sim"
)

// These are our own output: a guard against change, and no proof of being right.
// Never edit a line. Raise the engine's version, and add one.
var (
	simulationBits = map[string]string{"1": "fe00a932e4994bfb", "2": "cbd7e060e194c31b"}
	backtestBits   = map[string]string{"1.1": "eb6793635cb9275f", "1.2": "effaab8027c39cf2", "2.2": "f2294766d6b46a75", "2.3": "416438208764d77e"}
)

func TestBitsChangeOnlyWithTheEngine(t *testing.T) {
	if runtime.GOARCH != "amd64" {
		t.Skip("fits round differently on other architectures")
	}
	prices, err := market.Read("../../examples/prices.csv")
	must(t, err)
	positions := portfolio.EqualWeights(prices.Names()[:3], 1000)
	series, err := portfolio.Factors(positions, nil, prices)
	must(t, err)
	last := series[0].Dates[len(series[0].Dates)-1]

	tallies := sha256.New()
	plans := []*sim.Plan{newPlan(t, 5000, 1)}
	for copula, name := range []string{"normal", "gjr-gpd", "historical"} {
		model, _, err := fit.Model(t.Context(), series, fit.Options{
			Model: name, Window: 300, Dependence: fit.Dependence{Copula: []string{"gaussian", "t", "historical"}[copula]},
		})
		must(t, err)
		plan, err := sim.Compile(t.Context(), model, positions, sim.Options{Paths: 5000, Horizon: 3, Seed: 1})
		must(t, err)
		plans = append(plans, plan)
	}
	for _, plan := range plans {
		tally, err := plan.Run(t.Context(), 0, plan.Paths(), sim.RunOptions{})
		must(t, err)
		result, err := plan.Result(tally, []float64{0.99})
		must(t, err)
		fmt.Fprintln(tallies, result.Digest)
	}
	if got := fmt.Sprintf("%.8x", tallies.Sum(nil)); got != simulationBits[sim.Engine] {
		t.Errorf("simulations give %s, but engine %s gave %q: raise sim.Engine, or old and new workers will mix their bits", got, sim.Engine, simulationBits[sim.Engine])
	}

	forecasts := sha256.New()
	for _, c := range []struct{ approach, models string }{
		{risk.SeriesApproach, "gjr-gpd garch-t tsgarch-skewt ewma-stable gjr-gev poisson historical riskmetrics"},
		{risk.DeltaNormalApproach, "gjr-normal"}, {backtest.SimulationApproach, "gjr-gpd"},
	} {
		o := backtest.Options{
			Positions: positions, Approach: c.approach, Levels: []float64{0.99}, Fit: fit.Options{Window: 500},
			Refit: 2, From: last - 4, Paths: 1000, Seed: 1,
		}
		for name := range strings.FieldsSeq(c.models) {
			spec, err := fit.ParseSpec(name)
			must(t, err)
			o.Models = append(o.Models, spec)
		}
		plan, err := backtest.Compile(t.Context(), prices, o)
		must(t, err)
		all, err := plan.Run(t.Context(), 0, plan.Runs(), "")
		must(t, err)
		result, err := plan.Result(all)
		must(t, err)
		for _, track := range result.Tracks {
			fmt.Fprintf(forecasts, "%x %x %x %x %v\n", track.Loss, track.VaR, track.ES, track.PIT, *track.Null)
		}
	}
	if got := fmt.Sprintf("%.8x", forecasts.Sum(nil)); got != backtestBits[backtest.Engine] {
		t.Errorf("backtests give %s, but engine %s gave %q: raise backtest.Engine, or old and new workers will mix their bits", got, backtest.Engine, backtestBits[backtest.Engine])
	}
}

func TestRollingUpgradeMixesNoVersions(t *testing.T) {
	url, plan := startBroker(t).URL(), newPlan(t, 5000, 1)
	older := Simulations
	older.version = "0.9"
	older.compute = func(*study.Plan, context.Context, int64, int64, string) (*study.Tally, error) {
		t.Error("a worker of another version took a task")
		return nil, errors.New("other bits")
	}
	oldWorker := open(t, Options{URL: url})
	var serving sync.WaitGroup
	t.Cleanup(serving.Wait)
	serving.Go(func() {
		_ = oldWorker.jobs.Serve(t.Context(), jobs.Worker{Handlers: []jobs.Handler{older.handler("")}})
	})

	log, warned := watchLog("only another version")
	c := open(t, Options{URL: url, Log: log})
	if _, _, err := c.Simulate(warned.until(t), plan, RunOptions{ID: "night", TaskPaths: 100}); !errors.Is(err, context.Canceled) {
		t.Fatalf("with only an old worker the run gave %v", err)
	}
	_, _, err := older.Resume(keep[study.Plan, study.Tally])(withPatience(t), c, RunOptions{ID: "night"})
	if !IsBadInput(err) || !strings.Contains(err.Error(), `"0.9"`) {
		t.Errorf("a coordinator of another version gave %v", err)
	}
	startWorker(t, Options{URL: url, Slots: 1})
	tally, _, err := merge[study.Tally](withPatience(t), c, Simulations.Resume(keep[study.Plan, study.Tally]), RunOptions{ID: "night"})
	must(t, err)
	checker(t, plan)(t, tally.Tallies[0])
}

func TestVersionsAreOrderedByTheirNumbers(t *testing.T) {
	for pair, want := range map[[2]string]bool{
		{"1.4", "2.4"}: true, {"1.9", "2.1"}: true, {"2.9", "2.10"}: true, {"2.2.2", "2.3.2"}: true,
		{"2.4", "2.4"}: false, {"10.1", "2.4"}: false, {"2.5", "2.4"}: false, {"", "2.4"}: false, {"1.x", "2.4"}: false, {"1.1", ""}: false,
	} {
		if got := isOlder(pair[0], pair[1]); got != want {
			t.Errorf("%q is older than %q: got %v", pair[0], pair[1], got)
		}
	}
}

// Another seed stands for a fit that rounds differently.
func TestTheSameInputsUseTheStoredPlanAndRequest(t *testing.T) {
	c, first := open(t, Options{Slots: 1}), newPlan(t, 5000, 1)
	o := RunOptions{ID: "night", Fingerprint: "inputs", TaskPaths: 100}
	stop := errors.New("stopped before the result was stored")
	refuse := func(context.Context, *study.Plan, *study.Tally, []byte, result.Execution) ([]byte, error) {
		return nil, stop
	}
	if _, _, err := Simulations.Start(studyOf(first), []byte("first"), refuse)(withPatience(t), c, o); !errors.Is(err, stop) {
		t.Fatal(err)
	}
	o.TaskPaths = 7
	result, _, err := Simulations.Start(studyOf(newPlan(t, 5000, 2)), []byte("second"),
		func(_ context.Context, plan *study.Plan, tally *study.Tally, request []byte, e result.Execution) ([]byte, error) {
			checker(t, first)(t, tally.Tallies[0])
			r, err := plan.Plans[0].Result(tally.Tallies[0], nil)
			must(t, err)
			return fmt.Appendf(nil, "%s, seed %d, %d tasks", request, r.Seed, e.Tasks), nil
		})(withPatience(t), c, o)
	must(t, err)
	_, stored, err := c.Recall(withPatience(t), "night")
	must(t, err)
	if want := "first, seed 1, 50 tasks"; string(result) != want || string(stored) != want {
		t.Errorf("got %q and stored %q, want %q", result, stored, want)
	}
	if _, err := c.jobs.Job(withPatience(t), "night"); !errors.Is(err, jobs.ErrNotFound) {
		t.Errorf("the plan of a finished run gave %v", err)
	}
}

func TestTasksHaveATimeLimitThatSlowWorkersMeet(t *testing.T) {
	c, plan := open(t, Options{Slots: 1}), newPlan(t, 1e12, 1)
	ctx, stop := context.WithCancel(withPatience(t))
	defer stop()
	_, _, _ = c.Simulate(ctx, plan, RunOptions{ID: "night", TaskPaths: 1000, Progress: func(int64, int64) { stop() }})
	job, err := c.jobs.Job(withPatience(t), "night")
	must(t, err)
	if job.TaskTimeout < 10*time.Minute || job.TaskTimeout > 11*time.Minute {
		t.Errorf("a short task has %v", job.TaskTimeout)
	}
	long := evenSchedule(plan.Paths(), 1e10).taskTimeout(Simulations.itemLimit(studyOf(plan)))
	if float64(long) < 1000*1e10*plan.PathTime() || evenSchedule(1<<60, 1<<60).taskTimeout(1e9) < long {
		t.Errorf("a long task has %v", long)
	}
}
