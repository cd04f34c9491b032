package jobs

import (
	"context"
	"errors"
	"sync/atomic"
	"testing"
)

// A paced sum has a limit that follows from the number of results merged.
type paced struct {
	sum
	t     *testing.T
	limit func(merged int64) int64
	asked atomic.Int64 // the latest answer
	plan  string
	last  Status // given to Finish
}

func (p *paced) Start(_ context.Context, plan []byte) error { p.plan = string(plan); return nil }
func (p *paced) Finish(_ context.Context, s Status) error   { p.last = s; return nil }

func (p *paced) Limit() int64 {
	p.asked.Store(p.limit(p.Count))
	return p.asked.Load()
}

func (p *paced) Merge(index int64, result []byte) error {
	if index >= p.asked.Load() {
		p.t.Errorf("task %d was merged under the limit %d", index, p.asked.Load())
	}
	return p.sum.Merge(index, result)
}

func (p *paced) run(ctx context.Context, c *Client, job Job) outcome {
	status, err := c.Run(ctx, job, p)
	return outcome{status, &p.sum, err}
}

// fourRounds asks for ten tasks at a time, and for 40 in all.
func fourRounds(merged int64) int64 { return min(merged/10*10+10, 40) }

func TestPacerWorksInRoundsAndStopsEarly(t *testing.T) {
	b := newBroker(t, slow)
	p := &paced{t: t, limit: fourRounds}
	b.serve(b.client(), 16, squarer(func(_ context.Context, index int64) error {
		if limit := p.asked.Load(); index >= limit {
			t.Errorf("task %d was sent under the limit %d", index, limit)
		}
		return nil
	}))
	c := b.client()
	c.options.Observe = func(s Status) {
		if s.Tasks != p.asked.Load() {
			t.Errorf("%d tasks were observed under the limit %d", s.Tasks, p.asked.Load())
		}
	}
	p.run(b.ctx, c, squares("id", 1000)).wantSquares(t, 40)
	if p.last.Tasks != 40 || p.last.Merged != 40 {
		t.Errorf("Finish was given %+v", p.last)
	}
	b.run(squares("id", 1000)).wantSquares(t, 40) // as stored
}

func TestALimitThatNeverMoves(t *testing.T) {
	b := newBroker(t, slow)
	b.serve(b.client(), 2, squarer(nil))
	for id, c := range map[string]struct{ limit, want int64 }{"below": {7, 7}, "above": {1 << 62, 20}, "zero": {0, 0}, "negative": {-1, 0}} {
		(&paced{t: t, limit: func(int64) int64 { return c.limit }}).run(b.ctx, b.client(), squares(id, 20)).wantSquares(t, c.want)
		b.run(squares(id, 20)).wantSquares(t, c.want)
	}
}

// One slot gives the results in order, while the window is a few tasks ahead.
func TestALimitThatFalls(t *testing.T) {
	b := newBroker(t, slow)
	b.serve(b.client(), 1, squarer(holdFrom(5, nil, nil)))
	p := &paced{t: t, limit: func(merged int64) int64 { return 100 - 98*(merged/5) }}
	p.run(b.ctx, b.client(), squares("id", 100)).wantSquares(t, 5)
	if n := b.stored(taskStream); n != 0 {
		t.Errorf("%d tasks are left", n)
	}
}

func TestPacerResumesInMidRoundWithTheStoredPlan(t *testing.T) {
	b := newBroker(t, slow)
	job := squares("id", 1000)
	job.Fingerprint = "inputs"
	held := make(chan int64, 1)
	stopWorker := b.serve(b.client(), 1, squarer(holdFrom(15, held, nil)))
	ctx, interrupt := context.WithCancel(b.ctx)
	defer interrupt()
	p := &paced{t: t, limit: fourRounds}
	p.merged = func(int64) error {
		if p.Count == 15 {
			await(b, held) // A worker that is stopped before the broker confirms its last result hands that task back.
			interrupt()
		}
		return nil
	}
	if o := p.run(ctx, b.client(), job); !errors.Is(o.err, context.Canceled) || o.status.Merged != 15 || o.status.Tasks != 20 {
		t.Fatalf("got %v, %+v", o.err, o.status)
	}
	stopWorker()
	if stored, err := b.client().Job(b.ctx, "id"); err != nil || stored.Tasks != 1000 {
		t.Errorf("the stored job is %+v, %v", stored, err)
	}

	b.serve(b.client(), 4, noneBelow(t, 15))
	job.Plan, p = []byte("another"), &paced{t: t, limit: fourRounds}
	p.run(b.ctx, b.client(), job).wantSquares(t, 40)
	if p.plan != "x" {
		t.Errorf("Start was given the plan %q", p.plan)
	}
}

// A killed coordinator with no limit leaves results and tasks far past its successor's.
func TestAdoptedTasksWaitForTheirTurn(t *testing.T) {
	b := newBroker(t, slow)
	doomed, held, release := b.client(), make(chan int64, 1), make(chan struct{})
	b.serve(b.client(), 2, squarer(func(ctx context.Context, index int64) error {
		if index == 3 {
			return holdFrom(3, nil, release)(ctx, index)
		}
		return holdFrom(25, held, release)(ctx, index)
	}))
	ctx, abandon := context.WithCancel(b.ctx)
	wait := launch(ctx, doomed, squares("id", 1000), &sum{})
	await(b, held)
	doomed.conn.Close()
	abandon()
	wait()

	p := &paced{t: t, limit: fourRounds}
	p.merged = func(int64) error {
		if p.Count == 9 {
			close(release)
		}
		return nil
	}
	p.run(b.ctx, b.client(), squares("id", 1000)).wantSquares(t, 40)
}
