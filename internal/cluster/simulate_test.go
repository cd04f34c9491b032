package cluster

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/nats-io/nats.go"
	"go.uber.org/goleak"

	"github.com/montevar/montevar/internal/engine/study"
	"github.com/montevar/montevar/sim"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// withPatience ends a test that is stuck.
func withPatience(t *testing.T) context.Context {
	ctx, cancel := context.WithTimeout(t.Context(), 30*time.Second)
	t.Cleanup(cancel)
	return ctx
}

func newPlan(t testing.TB, paths int64, seed uint64) *sim.Plan {
	model, err := sim.ParseModel([]byte(`{"version": 1, "factors": [
		{"name": "A", "law": {"kind": "t", "nu": 5},
		 "filter": {"kind": "tsgarch", "omega": 0.00006, "alpha": 0.067, "beta": 0.944, "sigma": 0.015}},
		{"name": "B", "law": {"kind": "poisson", "rate": 0.64, "jump_mean": 0.0007, "jump_sd": 0.04}}],
		"copula": {"kind": "gaussian", "correlation": [[1, 0.2], [0.2, 1]]}}`))
	must(t, err)
	positions := []sim.Position{{Asset: "A", Value: 100}, {Asset: "B", Value: -50}}
	plan, err := sim.Compile(t.Context(), model, positions, sim.Options{Paths: paths, Horizon: 2, Seed: seed})
	must(t, err)
	return plan
}

// checker compares tallies with that of one direct call, which uses no broker.
func checker(t *testing.T, plan *sim.Plan) func(*testing.T, *sim.Tally) {
	digest := func(t *testing.T, tally *sim.Tally) string {
		result, err := plan.Result(tally, []float64{0.95})
		must(t, err)
		return result.Digest
	}
	direct, err := plan.Run(t.Context(), 0, plan.Paths(), sim.RunOptions{})
	must(t, err)
	want := digest(t, direct)
	return func(t *testing.T, tally *sim.Tally) {
		t.Helper()
		if got := digest(t, tally); got != want || tally.Paths() != plan.Paths() {
			t.Errorf("%d paths with digest %s, want %d with %s", tally.Paths(), got, plan.Paths(), want)
		}
	}
}

func open(t *testing.T, o Options) *Cluster {
	c, err := Open(withPatience(t), o)
	must(t, err)
	t.Cleanup(func() { must(t, c.Close()) })
	return c
}

func startBroker(t *testing.T) *Broker {
	b, err := StartBroker(BrokerOptions{Listen: "127.0.0.1:0"})
	must(t, err)
	t.Cleanup(func() { must(t, b.Close()) })
	return b
}

// startWorker returns once the worker has reached the broker.
func startWorker(t *testing.T, o Options) {
	log, ready := watchLog("ready for tasks")
	o.Log = log
	ctx := withPatience(t)
	var working sync.WaitGroup
	working.Go(func() {
		if err := Work(ctx, o); err != nil {
			t.Error(err)
		}
	})
	t.Cleanup(working.Wait)
	ready.wait(ctx, t)
}

func TestOneDigestEmbedded(t *testing.T) {
	plan := newPlan(t, 10_007, 1)
	check := checker(t, plan)
	for _, kernel := range sim.Kernels() {
		for _, c := range []struct{ slots, taskPaths, tasks int }{{0, 0, 1}, {1, 1000, 11}, {2, 63, 159}, {5, 10_006, 2}, {3, 1 << 62, 1}} {
			t.Run(fmt.Sprint(kernel, c), func(t *testing.T) {
				var progress []int64
				tally, e, err := open(t, Options{Slots: c.slots, Kernel: kernel}).Simulate(withPatience(t), plan, RunOptions{
					TaskPaths: int64(c.taskPaths),
					Progress:  func(done, total int64) { progress = append(progress, done-total) },
				})
				must(t, err)
				check(t, tally)
				if e.Run == "" || e.Engine != sim.Engine || e.Kernel != kernel || e.Workers != 1 || e.Tasks != c.tasks || e.Retries != 0 {
					t.Errorf("execution is %+v", e)
				}
				if len(progress) != c.tasks || !slices.IsSorted(progress) || progress[c.tasks-1] != 0 {
					t.Errorf("progress less the total was %v", progress)
				}
			})
		}
	}
}

func TestOneDigestWithTaperedTasks(t *testing.T) {
	plan := newPlan(t, 20_000_003, 1)
	tally, e, err := open(t, Options{Slots: 1}).Simulate(withPatience(t), plan, RunOptions{})
	must(t, err)
	checker(t, plan)(t, tally)
	if s := taperedSchedule(plan.Paths(), kernelBlock, plan.PathTime(), plan.TallyTime(), 1); len(s) < 2 || int64(e.Tasks) != s.tasks() {
		t.Errorf("ran %d tasks for the schedule %v", e.Tasks, s)
	}
}

func TestOnePathATask(t *testing.T) {
	plan := newPlan(t, 200, 1)
	tally, _, err := open(t, Options{}).Simulate(withPatience(t), plan, RunOptions{TaskPaths: 1})
	must(t, err)
	checker(t, plan)(t, tally)
}

func TestOneDigestOnAnyWorkersWithAResultDeliveredTwice(t *testing.T) {
	plan := newPlan(t, 100_003, 1)
	check, kernels := checker(t, plan), sim.Kernels()
	for _, workers := range []int{1, 2, 7} {
		t.Run(fmt.Sprint(workers), func(t *testing.T) {
			url := startBroker(t).URL()
			for i := range workers {
				startWorker(t, Options{URL: url, Slots: 1, Kernel: kernels[i%len(kernels)]})
			}
			c := open(t, Options{URL: url})
			first, err := c.conn.SubscribeSync("montevar.report.*")
			must(t, err)
			repeat := sync.OnceFunc(func() {
				msg, err := first.NextMsg(time.Minute)
				must(t, err)
				_, err = c.conn.RequestMsg(&nats.Msg{Subject: msg.Subject, Data: msg.Data}, time.Minute)
				must(t, err)
			})
			tally, e, err := c.Simulate(withPatience(t), plan, RunOptions{TaskPaths: 1000, Progress: func(int64, int64) { repeat() }})
			must(t, err)
			check(t, tally)
			used := strings.Join(slices.Sorted(slices.Values(kernels[:min(workers, len(kernels))])), ",")
			if e.Workers != workers || e.Kernel != used || e.Tasks != 101 {
				t.Errorf("execution is %+v, want kernels %s", e, used)
			}
		})
	}
}

func TestResumeFromAStore(t *testing.T) {
	plan, o := newPlan(t, 20_000, 1), Options{Store: t.TempDir(), Slots: 1}
	c, err := Open(withPatience(t), o)
	must(t, err)
	ctx, interrupt := context.WithCancel(withPatience(t))
	_, _, err = c.Simulate(ctx, plan, RunOptions{ID: "night", TaskPaths: 100, Progress: func(done, _ int64) {
		if done == 5000 {
			interrupt()
		}
	}})
	if !errors.Is(err, context.Canceled) {
		t.Errorf("the interrupted run gave %v", err)
	}
	must(t, c.Close())

	c = open(t, o)
	if _, _, err := c.Simulate(withPatience(t), newPlan(t, 20_000, 2), RunOptions{ID: "night"}); !IsBadInput(err) {
		t.Errorf("another seed gave %v", err)
	}
	for range 2 { // the second time, the run is done
		tally, e, err := c.Simulate(withPatience(t), plan, RunOptions{ID: "night", TaskPaths: 7, Progress: func(done, _ int64) {
			if done <= 5000 {
				t.Errorf("went back to %d paths", done)
			}
		}})
		must(t, err)
		checker(t, plan)(t, tally)
		if e.Run != "night" || e.Tasks != 200 || e.Kernel == "" {
			t.Errorf("execution is %+v", e)
		}
	}
}

func FuzzSimulationDecoders(f *testing.F) {
	type tallies = partial[study.Tally, *study.Tally]
	plan := studyOf(newPlan(f, 100, 1), newPlan(f, 100, 2))
	tally, err := plan.Run(f.Context(), 0, 10, "")
	must(f, err)
	result, err := (&tallies{kernels: []string{"avx2"}, result: *tally}).MarshalBinary()
	must(f, err)
	f.Add(result)
	f.Add([]byte("short"))
	encoded, err := plan.MarshalBinary()
	must(f, err)
	whole, err := order{split: evenSchedule(100, 64), plan: encoded}.encode()
	must(f, err)
	f.Add(whole)
	f.Fuzz(func(t *testing.T, data []byte) {
		if run, err := Simulations.handler("").Prepare(t.Context(), data); err == nil {
			ctx, cancel := context.WithTimeout(t.Context(), time.Second/10) // a sound task may be long
			defer cancel()
			_, _ = run(ctx, 1)
		}
		var p tallies
		if p.Merge(0, data) == nil {
			again, err := p.MarshalBinary()
			must(t, err)
			must(t, new(tallies).UnmarshalBinary(again))
		}
	})
}
