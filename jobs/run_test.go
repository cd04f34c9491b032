package jobs

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
)

func TestRunNeedsNoTimerPreparesOnceAndCleansUp(t *testing.T) {
	b := newBroker(t, slow)
	var prepared, computed atomic.Int64
	h := squarer(func(context.Context, int64) error { computed.Add(1); return nil })
	prepare := h.Prepare
	h.Prepare = func(ctx context.Context, plan []byte) (TaskFunc, error) {
		prepared.Add(1)
		return prepare(ctx, plan)
	}
	b.serve(b.client(), 3, h)
	o := b.run(squares("", 500))
	o.wantSquares(t, 500)
	if prepared.Load() != 1 || computed.Load() != 500 {
		t.Errorf("prepared %d times and computed %d, want 1 and 500", prepared.Load(), computed.Load())
	}
	if o.status.ID == "" || o.status.Workers != 1 || o.status.Retries != 0 {
		t.Errorf("status is %+v", o.status)
	}
	for _, stream := range []string{taskStream, reportStream, "OBJ_" + blobBucket} {
		if n := b.stored(stream); n != 0 {
			t.Errorf("%s still holds %d messages", stream, n)
		}
	}
}

func TestWindowFollowsTheLiveSlots(t *testing.T) {
	b := newBroker(t, slow)
	c, held := b.client(), make(chan int64, 100)
	ctx, stop := context.WithCancel(b.ctx)
	wait := launch(ctx, c, squares("", 1e9), &sum{})
	for range 2 {
		b.serve(b.client(), 10, squarer(holdFrom(0, held, nil)))
	}
	for range 20 {
		await(b, held)
	}
	if n := b.stored(taskStream); n > 2*20+windowSpare {
		t.Errorf("%d tasks are open for 20 slots", n)
	}
	stop()
	if o := wait(); !errors.Is(o.err, context.Canceled) || o.status.State != Interrupted {
		t.Errorf("got %v, %+v", o.err, o.status)
	}
}

func TestKindsShareTheSlotsAndASmallRunPassesAHugeOne(t *testing.T) {
	b := newBroker(t, slow)
	var running atomic.Int64
	started := make(chan struct{})
	start := sync.OnceFunc(func() { close(started) })
	one := squarer(func(ctx context.Context, _ int64) error {
		start()
		defer running.Add(-1)
		if running.Add(1) > 2 {
			t.Error("more tasks than slots")
		}
		sleep(ctx, fast/50) // long enough for tasks to overlap
		return nil
	})
	two := one
	two.Version = "2"
	b.serve(b.client(), 2, one, two)
	ctx, stop := context.WithCancel(b.ctx)
	huge := launch(ctx, b.client(), squares("huge", 1e9), &sum{})
	await(b, started)
	for _, version := range []string{"1", "2"} {
		job := squares("", 30)
		job.Version = version
		b.run(job).wantSquares(t, 30)
	}
	stop()
	huge()
}

func TestOtherVersionsAreLeftAlone(t *testing.T) {
	b := newBroker(t, fast)
	other := squarer(func(context.Context, int64) error { t.Error("the wrong version got a task"); return nil })
	other.Version = "2"
	b.serve(b.client(), 2, other)
	warned := b.log.expect("no worker serves")
	wait := launch(b.ctx, b.client(), squares("", 10), &sum{})
	await(b, warned)
	b.serve(b.client(), 1, squarer(nil))
	wait().wantSquares(t, 10)
}

func TestLargePlanResultsAndState(t *testing.T) {
	b := newBroker(t, slow)
	const size = 3 << 19 // 1.5 MiB
	b.serve(b.client(), 2, Handler{Kind: "squares", Version: "1", Prepare: func(_ context.Context, plan []byte) (TaskFunc, error) {
		return func(_ context.Context, index int64) ([]byte, error) {
			return fmt.Append(slices.Clone(plan), index*index), nil
		}, nil
	}})
	job := squares("large", 8)
	job.Plan = bytes.Repeat([]byte{' '}, size)
	padding := bytes.Repeat([]byte("abc"), size/3)
	launch(b.ctx, b.client(), job, &sum{Padding: padding})().wantSquares(t, 8)

	c, again := b.client(), &sum{}
	status, err := c.Result(b.ctx, "large", again)
	outcome{status, again, err}.wantSquares(t, 8)
	if !bytes.Equal(again.Padding, padding) {
		t.Error("the large state came back changed")
	}
	if blobs, err := c.blobs.List(b.ctx); err != nil || len(blobs) != 1 {
		t.Errorf("%d blobs are left (%v), want the final state alone", len(blobs), err)
	}
}

func TestStoredReportsStayBounded(t *testing.T) {
	b := newBroker(t, slow)
	const size, tasks = 200_000, 100
	b.serve(b.client(), 1, Handler{Kind: "squares", Version: "1", Prepare: func(context.Context, []byte) (TaskFunc, error) {
		return func(_ context.Context, index int64) ([]byte, error) {
			return fmt.Appendf(nil, "%*d", size, index*index), nil
		}, nil
	}})
	c := b.client()
	launch(b.ctx, b.client(), squares("", tasks), &sum{merged: func(int64) error {
		info, err := c.reports.Info(b.ctx)
		if err == nil && info.State.Bytes > 2*checkpointBytes {
			err = fmt.Errorf("the broker holds %d bytes of reports", info.State.Bytes)
		}
		return err
	}})().wantSquares(t, tasks)
}

func TestIDsStayText(t *testing.T) {
	b := newBroker(t, slow)
	b.serve(b.client(), 1, squarer(nil))
	ids := []string{"a.b", "a_b", "*", ">", "../x y\r\nPUB z 0\r\n", "ünï \x1b[31m", strings.Repeat("x", maxName)}
	for i, id := range ids {
		b.run(squares(id, int64(i+1))).wantSquares(t, int64(i+1))
	}
	runs, err := b.client().List(b.ctx)
	must(t, err)
	if !slices.EqualFunc(runs, ids, func(s Status, id string) bool { return s.ID == id }) {
		t.Errorf("listed %+v", runs)
	}
}

func TestLaterFormatIsRefused(t *testing.T) {
	b := newBroker(t, slow)
	c := b.client()
	_, err := c.records.Put(b.ctx, recordKey("new"), []byte("\x02{}\n"))
	must(t, err)
	if o := b.run(squares("new", 1)); o.err == nil || !strings.Contains(o.err.Error(), "format 2") {
		t.Errorf("got %v", o.err)
	}
	if runs, err := c.List(b.ctx); err != nil || len(runs) != 0 {
		t.Errorf("listed %v, %v", runs, err)
	}
}

func TestBadArguments(t *testing.T) {
	b := newBroker(t, slow)
	c := b.client()
	for _, job := range []Job{
		{Tasks: 1}, {Kind: "k"}, {Kind: "k", Tasks: 1, TaskTimeout: -1},
		{Kind: "k", Tasks: 1, ID: "\xff"}, {Kind: "k", Tasks: 1, ID: strings.Repeat("x", maxName+1)},
	} {
		if _, err := c.Run(b.ctx, job, &sum{}); !errors.Is(err, ErrInvalidJob) {
			t.Errorf("%+v was accepted", job)
		}
	}
	h := squarer(nil)
	for _, w := range []Worker{{}, {Handlers: []Handler{h}, Slots: -1}, {Handlers: []Handler{h, h}}, {Handlers: []Handler{{Kind: "k"}}}} {
		if c.Serve(b.ctx, w) == nil {
			t.Errorf("%+v was accepted", w)
		}
	}
	if _, err := New(b.ctx, c.conn, Options{Replicas: 3}); err == nil || b.ctx.Err() != nil {
		t.Errorf("three replicas on one broker: %v", err)
	}
	_, errResult := c.Result(b.ctx, "none", nil)
	_, errJob := c.Job(b.ctx, "none")
	for _, err := range []error{errResult, errJob, c.Cancel(b.ctx, "none")} {
		if !errors.Is(err, ErrNotFound) {
			t.Errorf("an unknown ID gave %v", err)
		}
	}
}

func TestEverythingExpires(t *testing.T) {
	b := newBroker(t, slow)
	c := b.client()
	for _, name := range []string{taskStream, reportStream, "KV_" + recordBucket, "OBJ_" + blobBucket} {
		stream, err := c.js.Stream(b.ctx, name)
		must(t, err)
		if hours := stream.CachedInfo().Config.MaxAge.Hours(); hours != 7*24 {
			t.Errorf("%s keeps a message for %g hours, want seven days", name, hours)
		}
	}
}
