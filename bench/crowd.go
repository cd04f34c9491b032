package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"time"

	"github.com/nats-io/nats.go"
	"golang.org/x/sync/errgroup"

	"github.com/montevar/montevar/internal/cluster"
	"github.com/montevar/montevar/internal/format"
	"github.com/montevar/montevar/internal/output/text"
	"github.com/montevar/montevar/jobs"
	"github.com/montevar/montevar/sim"
)

var crowd = benchmark{
	name:  "crowd",
	about: "a coordinator and a broker as processes, and connected workers that return a real tally without computing",
	run:   runCrowd,
}

const crowdReady = "ready with %d paths of %g s in %d bytes"

// A crowdCase is a workload, and how many workers send how many of its results.
type crowdCase struct {
	workload
	workers int
	results int64 // in the shorter run; the longer has four times as many
}

func runCrowd(ctx context.Context, l *lab) error {
	books, err := l.inBooks(1000, stable50.horizon)
	if err != nil {
		return err
	}
	for _, c := range []crowdCase{{stable50, 1000, 10_000}, {books, 8, 100}} {
		if err := c.measure(ctx, l); err != nil {
			return err
		}
	}
	return nil
}

func (c crowdCase) measure(ctx context.Context, l *lab) (err error) {
	table := text.Table{Header: []string{"Results", "Seconds", "Per second", "Workers", "Retries", "Coordinator, MB", "Its CPU, ms each", "Broker, MB", "Its CPU, ms each"}}
	var run crowdRun
	var peaks []float64
	for _, results := range []int64{c.results, 4 * c.results} {
		if run, err = l.onCrowd(ctx, c, results); err != nil {
			return err
		}
		n, e := float64(results), run.Execution
		peaks = append(peaks, float64(run.peakBytes)/1e6)
		table.Add(format.Number(n), fmt.Sprintf("%.1f", e.Seconds), fmt.Sprintf("%.0f", n/e.Seconds), format.Count(e.Workers), format.Count(e.Retries),
			fmt.Sprintf("%.0f", float64(run.peakBytes)/1e6), fmt.Sprintf("%.2f", 1e3*run.cpuSeconds/n),
			fmt.Sprintf("%.0f", float64(run.broker.peakBytes)/1e6), fmt.Sprintf("%.2f", 1e3*run.broker.cpuSeconds/n))
	}
	fmt.Printf("%s\nA result is %.0f KB: the tally of %s paths of %s, a task of about %.1f s.\n", &table, float64(run.resultBytes)/1e3, format.Number(float64(run.taskPaths)), c.name, run.taskSeconds)
	fmt.Printf("Four times the results change the coordinator's peak memory by %+.1f%%.\n\n", 100*(peaks[1]/peaks[0]-1))

	n, limits := float64(run.Execution.Tasks), text.Table{Header: []string{"Limit", "Results a second", "Cores fed"}, Labels: 1}
	for _, limit := range []struct {
		name string
		rate float64
	}{
		{"measured, all on this machine", n / run.Execution.Seconds},
		{"one core of the coordinator", n / run.cpuSeconds},
		{"one core of the broker", n / run.broker.cpuSeconds},
		{"a link of 1 Gbit/s", 1e9 / 8 / float64(run.resultBytes)},
	} {
		limits.Add(limit.name, fmt.Sprintf("%.0f", limit.rate), fmt.Sprintf("%.0f", run.taskSeconds*limit.rate))
	}
	fmt.Println(&limits)
	return nil
}

// A crowdRun is the coordinator's run, with what the broker took and what the workers sent.
type crowdRun struct {
	clusterRun
	broker                 cost
	taskPaths, resultBytes int64
	taskSeconds            float64
}

// onCrowd has a coordinator merge that many results on a new broker. The workers are
// in a process of their own, as Linux counts a parent's memory in its children's peaks.
func (l *lab) onCrowd(ctx context.Context, c crowdCase, results int64) (run crowdRun, err error) {
	self, err := os.Executable()
	if err != nil {
		return run, err
	}
	broker, url, err := l.startBroker(ctx)
	if err != nil {
		return run, err
	}
	defer func() {
		err = errors.Join(err, broker.stop())
		run.broker = costOf(broker.ProcessState)
	}()
	workers, ready, err := l.startService(ctx, `ready .*`, self, "-join", fmt.Sprintln(url, c.name, c.horizon, c.workers))
	if err != nil {
		return run, err
	}
	defer func() { err = errors.Join(err, workers.stop()) }()
	if _, err := fmt.Sscanf(ready, crowdReady, &run.taskPaths, &run.taskSeconds, &run.resultBytes); err != nil {
		return run, err
	}
	run.clusterRun, err = l.coordinate(ctx, url, c.workload, results*run.taskPaths, "--task-paths", fmt.Sprint(run.taskPaths))
	return run, err
}

// serveAsCrowd computes one task, and has every worker answer with its tally. It runs in the lab.
func serveAsCrowd(ctx context.Context, order string) error {
	var url string
	var c crowdCase
	if _, err := fmt.Sscan(order, &url, &c.name, &c.horizon, &c.workers); err != nil {
		return err
	}
	plan, _, err := (&lab{dir: "."}).compile(ctx, c.workload, sim.MaxPaths)
	if err != nil {
		return err
	}
	began := time.Now()
	tally, err := plan.Run(ctx, 0, cluster.LongestTask(plan), sim.RunOptions{})
	if err != nil {
		return err
	}
	seconds := time.Since(began).Seconds()
	handler, size, err := cluster.CannedHandler(tally)
	if err != nil {
		return err
	}
	workers, ctx := errgroup.WithContext(ctx)
	for range c.workers {
		if err := enlist(ctx, workers, url, handler); err != nil {
			return err
		}
	}
	fmt.Printf(crowdReady+"\n", tally.Paths(), seconds, size)
	return workers.Wait()
}

// enlist starts a one-slot worker with a connection of its own.
func enlist(ctx context.Context, workers *errgroup.Group, url string, handler jobs.Handler) error {
	conn, err := nats.Connect(url)
	if err != nil {
		return err
	}
	client, err := jobs.New(ctx, conn, jobs.Options{})
	if err != nil {
		conn.Close()
		return err
	}
	workers.Go(func() error {
		defer conn.Close()
		return client.Serve(ctx, jobs.Worker{Slots: 1, Handlers: []jobs.Handler{handler}})
	})
	return nil
}
