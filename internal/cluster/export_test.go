package cluster

import (
	"bytes"
	"context"
	"errors"
	"slices"
	"sync"
	"testing"

	"github.com/nats-io/nats.go/jetstream"

	"github.com/montevar/montevar/internal/output/export"
	"github.com/montevar/montevar/sim"
)

// withRemoteWorkers opens a coordinator's link to a broker on loopback that has two workers.
func withRemoteWorkers(t *testing.T) *Cluster {
	broker, err := StartBroker(BrokerOptions{Listen: "127.0.0.1:0"})
	must(t, err)
	working, stop := context.WithCancel(context.Background())
	var workers sync.WaitGroup
	c, err := Open(withPatience(t), Options{URL: broker.URL()})
	must(t, err)
	for range 2 {
		workers.Go(func() { _ = Work(working, Options{URL: broker.URL(), Slots: 2}) })
	}
	t.Cleanup(func() {
		stop()
		workers.Wait()
		must(t, errors.Join(c.Close(), broker.Close()))
	})
	return c
}

func TestExportComesInOrderAndLeavesNothing(t *testing.T) {
	ctx, c := withPatience(t), withRemoteWorkers(t)
	pass := &export.Pass{Plans: []*sim.Plan{newPlan(t, 40_000, 1)}, Paths: 40_000, Days: 2}
	want, err := pass.Compute(ctx, 0, pass.Items(), "")
	must(t, err)
	js, err := jetstream.New(c.conn)
	must(t, err)
	checkEmpty := func(streams ...string) {
		t.Helper()
		for _, name := range streams {
			stream, err := js.Stream(ctx, name)
			must(t, err)
			if n := stream.CachedInfo().State.Msgs; n > 0 {
				t.Errorf("%s keeps %d messages", name, n)
			}
		}
	}
	for _, taskPaths := range []int64{0, 333} {
		var got []byte
		var done int64
		o := RunOptions{TaskPaths: taskPaths, Progress: func(n, _ int64) { done = n }}
		must(t, c.Export(ctx, pass, o, func(result []byte) error {
			got = append(got, result...)
			return nil
		}))
		if !bytes.Equal(got, want) || done != pass.Paths {
			t.Errorf("tasks of %d paths give other records, and %d done", taskPaths, done)
		}
		checkEmpty("KV_montevar_runs", "OBJ_montevar_blobs", "montevar_reports", "montevar_tasks")
	}

	full := errors.New("the disk is full")
	interruptible, interrupt := context.WithCancel(ctx)
	defer interrupt()
	for _, failure := range []error{full, context.Canceled} {
		err := c.Export(interruptible, pass, RunOptions{TaskPaths: 100}, func([]byte) error {
			if errors.Is(failure, full) {
				return full
			}
			interrupt()
			return nil
		})
		if !errors.Is(err, failure) {
			t.Errorf("got %v, want %v", err, failure)
		}
		checkEmpty("KV_montevar_runs", "OBJ_montevar_blobs") // a worker's last report may yet be on its way
	}
}

func TestSequencerHoldsTasksBackForAStraggler(t *testing.T) {
	var taken []int64
	s := &sequencer{ahead: 3, waiting: map[int64][]byte{}, take: func(index int64, _ []byte) error {
		taken = append(taken, index)
		return nil
	}}
	for _, step := range []struct{ index, limit int64 }{{2, 3}, {1, 3}, {0, 6}, {4, 6}} {
		if must(t, s.Merge(step.index, nil)); s.Limit() != step.limit {
			t.Errorf("after task %d the limit is %d", step.index, s.Limit())
		}
	}
	if !slices.Equal(taken, []int64{0, 1, 2}) || len(s.waiting) != 1 {
		t.Errorf("took %v, and keeps %d", taken, len(s.waiting))
	}
}

func TestExportTasksAreSizedByTheirBytes(t *testing.T) {
	plan := newPlan(t, 1e9, 1)
	for _, c := range []struct {
		plans, days int
		most        int64
	}{{1, 0, exportTaskBytes}, {1, 10, exportTaskBytes}, {250, 10, exportBlockBytes}, {250, 250, exportBlockBytes}} {
		pass := &export.Pass{Plans: slices.Repeat([]*sim.Plan{plan}, c.plans), Paths: 1e9, Days: c.days}
		if size := pass.ResultSize(exportTaskItems(pass, 1e9)); size > c.most || size < c.most/8 {
			t.Errorf("%+v: a result has %d bytes", c, size)
		}
	}
}
