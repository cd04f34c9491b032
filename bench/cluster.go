package main

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"strconv"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/montevar/montevar/internal/data/portfolio"
	"github.com/montevar/montevar/internal/format"
	"github.com/montevar/montevar/internal/output/text"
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
	plan, _, err := l.compile(ctx, stable50, paths)
	if err != nil {
		return err
	}
	// The fastest runs, for one and for two cores. The four take turns, to meet the same noise.
	var direct, served [2]cost
	for range l.repeat {
		for i, cores := range []int{1, 2} {
			call, digest, err := callDirectly(ctx, plan, cores)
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
			direct[i], served[i] = quickest(direct[i], call), quickest(served[i], cost{seconds: run.Execution.Seconds, cpuSeconds: run.cpuSeconds})
		}
	}
	table := text.Table{Header: []string{"Cores", "sim directly, s", "Workers, s", "NATS costs", "CPU directly, s", "CPU of all processes, s"}}
	for i, d := range direct {
		s := served[i]
		table.Add(strconv.Itoa(i+1), fmt.Sprintf("%.2f", d.seconds), fmt.Sprintf("%.2f", s.seconds), fmt.Sprintf("%+.1f%%", 100*(s.seconds/d.seconds-1)),
			fmt.Sprintf("%.2f", d.cpuSeconds), fmt.Sprintf("%.2f", s.cpuSeconds))
	}
	fmt.Printf("%s\n%s paths of %s, from the plan to the merged tally. The processes' CPU includes their start and the making of the plan.\n",
		&table, format.Number(float64(paths)), stable50.name)
	fmt.Printf("Two workers are %.2f times as fast as one; two direct calls, %.2f times.\n", served[0].seconds/served[1].seconds, direct[0].seconds/direct[1].seconds)
	return nil
}

func quickest(best, next cost) cost {
	if best.seconds == 0 || next.seconds < best.seconds {
		return next
	}
	return best
}

// compile makes the plan that the coordinator makes of a workload.
func (l *lab) compile(ctx context.Context, w workload, paths int64) (*sim.Plan, []sim.Position, error) {
	data, err := l.file(w.name + ".json")
	if err != nil {
		return nil, nil, err
	}
	model, err := sim.ParseModel(data)
	if err != nil {
		return nil, nil, err
	}
	file, err := portfolio.Reader{Capital: 1}.Read(filepath.Join(l.dir, w.name+".csv"))
	if err != nil {
		return nil, nil, err
	}
	plan, err := sim.Compile(ctx, model, file.Positions, sim.Options{Paths: paths, Horizon: w.horizon, Seed: 1})
	return plan, file.Positions, err
}

// callDirectly gives each core an equal share of the paths, in one call.
func callDirectly(ctx context.Context, plan *sim.Plan, cores int) (_ cost, digest string, err error) {
	began, cpuBefore, tallies := time.Now(), ownCPUSeconds(), make([]*sim.Tally, cores)
	var group errgroup.Group
	for i := range tallies {
		first, end := plan.Paths()*int64(i)/int64(cores), plan.Paths()*int64(i+1)/int64(cores)
		group.Go(func() (err error) {
			tallies[i], err = plan.Run(ctx, first, end-first, sim.RunOptions{})
			return err
		})
	}
	if err := group.Wait(); err != nil {
		return cost{}, "", err
	}
	var sum sim.Tally
	for _, tally := range tallies {
		if err := sum.Merge(tally); err != nil {
			return cost{}, "", err
		}
	}
	took := cost{seconds: time.Since(began).Seconds(), cpuSeconds: ownCPUSeconds() - cpuBefore}
	result, err := plan.Result(&sum, []float64{0.99})
	if err != nil {
		return cost{}, "", err
	}
	return took, result.Digest, nil
}

// onWorkers simulates on a new broker, with workers that are ready beforehand.
// The run's CPU is that of all the processes.
func (l *lab) onWorkers(ctx context.Context, paths int64, workers int) (run clusterRun, err error) {
	broker, url, err := l.startBroker(ctx)
	if err != nil {
		return clusterRun{}, err
	}
	stop := func(s service) {
		err = errors.Join(err, s.stop())
		run.cpuSeconds += costOf(s.ProcessState).cpuSeconds
	}
	defer stop(broker)
	for range workers {
		worker, _, failure := l.startService(ctx, "ready for tasks", filepath.Join(l.dir, "worker"), "--nats", url, "--slots", "1")
		if failure != nil {
			return clusterRun{}, failure
		}
		defer stop(worker)
	}
	return l.coordinate(ctx, url, stable50, paths)
}

func (l *lab) coordinate(ctx context.Context, url string, w workload, paths int64, flags ...string) (r clusterRun, err error) {
	r.cost, err = l.measure(ctx, &r, filepath.Join(l.dir, "coordinator"), append([]string{"simulate", "--json", "--nats", url, "--seed", "1",
		"--fitted", w.name + ".json", "--portfolio", w.name + ".csv", "--horizon", strconv.Itoa(w.horizon), "--paths", fmt.Sprint(paths)}, flags...)...)
	return r, err
}
