package main

import (
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strconv"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/montevar/montevar/internal/portfolio"
	"github.com/montevar/montevar/internal/report/text"
	"github.com/montevar/montevar/sim"
)

var scaling = benchmark{
	name:  "cluster",
	about: "a broker, a coordinator and one-slot workers as processes, beside calling sim directly",
	run:   runScaling,
}

// A clusterRun is one coordinator's simulation on a broker.
type clusterRun struct {
	cost
	Digest    string
	Execution struct {
		Seconds                 float64
		Workers, Tasks, Retries int
	}
}

func runScaling(ctx context.Context, l *lab) error {
	paths := int64(5 * l.paths)
	plan, err := l.compile(ctx, stable50, paths)
	if err != nil {
		return err
	}
	// The fastest times, for one and for two cores. The four take turns, to meet the same noise.
	direct, served := [2]float64{math.Inf(1), math.Inf(1)}, [2]float64{math.Inf(1), math.Inf(1)}
	for range l.repeat {
		for i, cores := range []int{1, 2} {
			seconds, digest, err := callDirectly(ctx, plan, cores)
			if err != nil {
				return err
			}
			run, err := l.onWorkers(ctx, paths, cores)
			if err != nil {
				return err
			}
			if run.Digest != digest || run.Execution.Workers != cores {
				return fmt.Errorf("%d of %d workers gave the digest %s, and sim %s", run.Execution.Workers, cores, run.Digest, digest)
			}
			direct[i], served[i] = min(direct[i], seconds), min(served[i], run.Execution.Seconds)
		}
	}
	table := text.Table{Header: []string{"Cores", "sim directly, s", "Workers, s", "NATS costs"}}
	for i := range direct {
		table.Add(strconv.Itoa(i+1), fmt.Sprintf("%.2f", direct[i]), fmt.Sprintf("%.2f", served[i]), fmt.Sprintf("%+.1f%%", 100*(served[i]/direct[i]-1)))
	}
	fmt.Printf("%s\n%s paths of %s, from the plan to the merged tally.\nTwo workers are %.2f times as fast as one; two direct calls, %.2f times.\n",
		&table, text.Number(float64(paths)), stable50.name, served[0]/served[1], direct[0]/direct[1])
	return nil
}

// compile makes the plan that the coordinator makes of a workload.
func (l *lab) compile(ctx context.Context, w workload, paths int64) (*sim.Plan, error) {
	data, err := os.ReadFile(filepath.Join(l.dir, w.name+".json"))
	if err != nil {
		return nil, err
	}
	model, err := sim.ParseModel(data)
	if err != nil {
		return nil, err
	}
	file, err := portfolio.Read(filepath.Join(l.dir, w.name+".csv"), 1)
	if err != nil {
		return nil, err
	}
	return sim.Compile(ctx, model, file.Positions, sim.Options{Paths: paths, Horizon: w.horizon, Seed: 1})
}

// callDirectly gives each core an equal share of the paths, in one call.
func callDirectly(ctx context.Context, plan *sim.Plan, cores int) (seconds float64, digest string, err error) {
	began, tallies := time.Now(), make([]*sim.Tally, cores)
	var group errgroup.Group
	for i := range tallies {
		first, end := plan.Paths()*int64(i)/int64(cores), plan.Paths()*int64(i+1)/int64(cores)
		group.Go(func() (err error) {
			tallies[i], err = plan.Run(ctx, first, end-first, "")
			return err
		})
	}
	if err := group.Wait(); err != nil {
		return 0, "", err
	}
	var sum sim.Tally
	for _, tally := range tallies {
		if err := sum.Merge(tally); err != nil {
			return 0, "", err
		}
	}
	seconds = time.Since(began).Seconds()
	result, err := plan.Result(&sum, []float64{0.99})
	if err != nil {
		return 0, "", err
	}
	return seconds, result.Digest, nil
}

// onWorkers simulates on a new broker, with workers that are ready beforehand.
func (l *lab) onWorkers(ctx context.Context, paths int64, workers int) (_ clusterRun, err error) {
	broker, url, err := l.startBroker(ctx)
	if err != nil {
		return clusterRun{}, err
	}
	defer func() { err = errors.Join(err, broker.stop()) }()
	for range workers {
		worker, _, failure := l.startService(ctx, "ready for tasks", filepath.Join(l.dir, "worker"), "--nats", url, "--slots", "1")
		if failure != nil {
			return clusterRun{}, failure
		}
		defer func() { err = errors.Join(err, worker.stop()) }()
	}
	return l.coordinate(ctx, url, paths)
}

func (l *lab) coordinate(ctx context.Context, url string, paths int64, flags ...string) (r clusterRun, err error) {
	w := stable50
	r.cost, err = l.measure(ctx, &r, filepath.Join(l.dir, "coordinator"), append([]string{"simulate", "--json", "--nats", url, "--seed", "1",
		"--fitted", w.name + ".json", "--portfolio", w.name + ".csv", "--horizon", strconv.Itoa(w.horizon), "--paths", fmt.Sprint(paths)}, flags...)...)
	return r, err
}
