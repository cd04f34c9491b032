package jobs

import (
	"context"
	"errors"
	"net"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/nats-io/nats.go"
)

func TestDeadWorkersTasksAreRedone(t *testing.T) {
	b := newBroker(t, fast)
	doomed, held := b.client(), make(chan int64, 2)
	b.serve(doomed, 2, squarer(holdFrom(5, held, nil)))
	wait := launch(b.ctx, b.client(), squares("", 40), &sum{})
	await(b, held)
	await(b, held)
	doomed.conn.Close()
	b.serve(b.client(), 2, squarer(nil))
	o := wait()
	o.wantSquares(t, 40)
	if o.status.Retries < 2 || o.status.Workers != 2 {
		t.Errorf("status is %+v, want 2 retries and 2 workers", o.status)
	}
}

func TestLongTaskKeepsItsLease(t *testing.T) {
	b := newBroker(t, 4*fast)
	var computed atomic.Int64
	b.serve(b.client(), 2, squarer(func(ctx context.Context, _ int64) error {
		computed.Add(1)
		sleep(ctx, (leaseBeats+2)*b.beat)
		return nil
	}))
	b.run(squares("", 1)).wantSquares(t, 1)
	if n := computed.Load(); n != 1 {
		t.Errorf("computed %d times", n)
	}
}

func TestStoppingWorkerHandsBackAtOnce(t *testing.T) {
	b := newBroker(t, slow)
	wait := launch(b.ctx, b.client(), squares("", 3), &sum{})
	for range lastDelivery + 1 { // and handing back never counts against a task
		held := make(chan int64, 3)
		stop := b.serve(b.client(), 4, squarer(holdFrom(0, held, nil)))
		for range 3 {
			await(b, held)
		}
		stop()
	}
	b.serve(b.client(), 1, squarer(nil))
	wait().wantSquares(t, 3)
}

func TestDuplicateAndMalformedReportsAreIgnored(t *testing.T) {
	b := newBroker(t, slow)
	c := b.client()
	var seen sync.Map
	_, err := c.conn.Subscribe(reportPrefix+"*", func(msg *nats.Msg) {
		if _, twice := seen.LoadOrStore(string(msg.Data), true); !twice {
			for _, data := range [][]byte{msg.Data, nil, encode(report{Index: 100}, []byte("1")), encode(report{Index: -1}, []byte("1"))} {
				seen.Store(string(data), true)
				_ = c.conn.Publish(msg.Subject, data)
			}
		}
	})
	must(t, err)
	b.serve(c, 2, squarer(nil))
	b.run(squares("", 100)).wantSquares(t, 100)
}

func TestFailingTaskEndsItsRunWithTheCause(t *testing.T) {
	onThree := func(fail func() error) Handler {
		return squarer(func(_ context.Context, index int64) error {
			if index == 3 {
				return fail()
			}
			return nil
		})
	}
	unprepared := squarer(nil)
	unprepared.Prepare = func(context.Context, []byte) (TaskFunc, error) { return nil, errors.New("bad plan") }
	for cause, h := range map[string]Handler{
		"task 3 failed 3 times: no  [2Jluck": onThree(func() error { return errors.New("no \x1b[2Jluck") }),
		"panic: oops":                        onThree(func() error { panic("oops") }),
		"preparing the plan: bad plan":       unprepared,
	} {
		t.Run(cause, func(t *testing.T) {
			b := newBroker(t, slow)
			healthy, job := squarer(nil), squares("", 50)
			healthy.Version, job.Version = "2", "2"
			b.serve(b.client(), 2, h, healthy)
			neighbour := launch(b.ctx, b.client(), job, &sum{})
			o := b.run(squares("bad", 1e9))
			if !errors.Is(o.err, ErrTaskFailed) || !strings.Contains(o.err.Error(), cause) {
				t.Errorf("got %v", o.err)
			}
			if status, _ := b.client().Result(b.ctx, "bad", nil); status.State != Failed || !strings.Contains(status.Cause, cause) {
				t.Errorf("stored %+v", status)
			}
			neighbour().wantSquares(t, 50)
		})
	}
}

func TestFailedOrStuckTaskIsRetried(t *testing.T) {
	b := newBroker(t, slow)
	var attempts atomic.Int64
	unstick := make(chan struct{})
	defer close(unstick)
	b.serve(b.client(), 1, squarer(func(context.Context, int64) error {
		switch attempts.Add(1) {
		case 2:
			return errors.New("once")
		case 4:
			<-unstick // deaf to its context
		}
		return nil
	}))
	job := squares("", 10)
	job.TaskTimeout = 10 * fast
	o := b.run(job)
	o.wantSquares(t, 10)
	if o.status.Retries < 2 {
		t.Errorf("%d retries, want 2", o.status.Retries)
	}
}

func TestKillerTaskEndsItsRunAndNoOther(t *testing.T) {
	b := newBroker(t, fast)
	ctx, stop := context.WithCancel(b.ctx)
	defer stop()
	killerJob := squares("", 1)
	killerJob.Kind = "killer"
	killer := launch(b.ctx, b.client(), killerJob, &sum{})
	innocent := launch(b.ctx, b.client(), squares("", 2), &sum{})
	var killed, spared outcome
	go func() {
		killed, spared = killer(), innocent()
		stop()
	}()
	// Each worker dies under the killer. The innocent tasks are slow enough to be beside it.
	for ctx.Err() == nil {
		c, died := b.client(), make(chan struct{})
		die := sync.OnceFunc(func() { c.conn.Close(); close(died) })
		deadly := squarer(func(context.Context, int64) error { sleep(b.ctx, fast/2); die(); return nil })
		deadly.Kind = "killer"
		b.serve(c, 3, deadly, squarer(func(ctx context.Context, _ int64) error { sleep(ctx, 2*fast); return nil }))
		select {
		case <-died:
		case <-ctx.Done():
		}
	}
	must(t, b.ctx.Err())
	if !errors.Is(killed.err, ErrTaskFailed) || !strings.Contains(killed.err.Error(), "task 0 alone") {
		t.Errorf("got %v", killed.err)
	}
	spared.wantSquares(t, 2)
}

func TestMergeErrorEndsTheRunAndIsNotSaved(t *testing.T) {
	b := newBroker(t, slow)
	b.serve(b.client(), 1, squarer(nil))
	refusal := errors.New("refused")
	o := launch(b.ctx, b.client(), squares("id", 20), &sum{merged: func(index int64) error {
		if index == 10 {
			return refusal
		}
		return nil
	}})()
	if !errors.Is(o.err, refusal) || o.status.State != Failed {
		t.Errorf("got %v, %+v", o.err, o.status)
	}
	b.beat = fast
	b.run(squares("id", 20)).wantSquares(t, 20)
}

func TestLostTasksAndPlanAreReplaced(t *testing.T) {
	b := newBroker(t, fast)
	c, waiting := b.client(), b.log.expect("no worker serves")
	wait := launch(b.ctx, b.client(), squares("id", 20), &sum{})
	await(b, waiting)
	r, err := c.readRecord(b.ctx, recordKey("id"))
	must(t, err)
	must(t, c.deleteBlob(b.ctx, r.planBlob()))
	must(t, c.tasks.DeleteMsg(b.ctx, 1))
	b.serve(c, 1, squarer(nil))
	wait().wantSquares(t, 20)
}

func TestBrokerRestart(t *testing.T) {
	for _, store := range []string{"kept", "lost"} {
		t.Run(store, func(t *testing.T) {
			b := newBroker(t, fast)
			held, release := make(chan int64, 1), make(chan struct{})
			b.serve(b.client(), 2, squarer(holdFrom(20, held, release)))
			c := b.client()
			wait := launch(b.ctx, c, squares("id", 60), &sum{})
			await(b, held)
			warned := b.log.expect("waiting for the broker")
			b.stop()
			close(release)
			await(b, warned)
			if store == "lost" {
				b.store = t.TempDir()
			}
			b.start()
			wait().wantSquares(t, 60)
			b.run(squares("id", 60)).wantSquares(t, 60)
		})
	}
}

func TestRestoredRecordOfADeadCoordinatorDisplacesNobody(t *testing.T) {
	b := newBroker(t, fast)
	c, waiting := b.client(), b.log.expect("no worker serves")
	wait := launch(b.ctx, b.client(), squares("id", 20), &sum{})
	await(b, waiting)
	old, err := c.readRecord(b.ctx, recordKey("id"))
	must(t, err)
	old.Token, old.Owner, old.Started = "OLD", "dead", old.Started.Add(-slow)
	_, err = c.records.Put(b.ctx, recordKey("id"), encode(old, nil))
	must(t, err)
	b.serve(c, 1, squarer(nil))
	wait().wantSquares(t, 20)
}

// A brokenPipe fails its first large write, as a connection to a broker that has just died would.
type brokenPipe struct {
	net.Conn
	broken *atomic.Bool
}

func (p brokenPipe) Dial(network, address string) (_ net.Conn, err error) {
	p.Conn, err = net.Dial(network, address)
	return p, err
}

func (p brokenPipe) Write(data []byte) (int, error) {
	if len(data) > 50_000 && !p.broken.Swap(true) {
		p.Close()
	}
	return p.Conn.Write(data)
}

type padded struct{ sum }

func (p *padded) MarshalBinary() ([]byte, error) {
	data, err := p.sum.MarshalBinary()
	return append(data, strings.Repeat(" ", 100_000)...), err
}

func TestConnectionBreaksUnderACheckpoint(t *testing.T) {
	b := newBroker(t, fast)
	b.serve(b.client(), 1, squarer(nil))
	pipe := brokenPipe{broken: new(atomic.Bool)}
	conn, err := nats.Connect(b.server.ClientURL(), nats.SetCustomDialer(pipe), nats.ReconnectWait(fast))
	must(t, err)
	defer conn.Close()
	c, err := New(b.ctx, conn, Options{})
	must(t, err)
	state := &padded{}
	status, err := c.Run(b.ctx, squares("", 5), state)
	outcome{status, &state.sum, err}.wantSquares(t, 5)
	if !pipe.broken.Load() {
		t.Error("the connection never broke")
	}
}
