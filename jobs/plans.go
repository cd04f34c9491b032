package jobs

import (
	"context"
	"errors"
	"fmt"
	"sync"
	"time"
)

// idleBeats pass before a worker forgets an unused plan whose run it has not heard end.
const idleBeats = 60

// errNoPlan means that the broker did not give the plan, which is no fault of the task.
var errNoPlan = errors.New("fetching the plan")

// A planCache holds a worker's prepared plans, by their runs' tokens.
type planCache struct {
	mu    sync.Mutex
	plans map[string]*cachedPlan
}

type cachedPlan struct {
	ctx  context.Context // ends with the run, or with the worker
	halt context.CancelFunc

	users int // guarded by the cache, as is used
	used  time.Time

	preparing sync.Mutex
	run       TaskFunc
}

// use gives the run's entry, which must be released.
func (c *planCache) use(working context.Context, token string) *cachedPlan {
	c.mu.Lock()
	defer c.mu.Unlock()
	plan := c.plans[token]
	if plan == nil {
		plan = &cachedPlan{}
		plan.ctx, plan.halt = context.WithCancel(working)
		c.plans[token] = plan
	}
	plan.users++
	return plan
}

func (c *planCache) release(plan *cachedPlan) {
	c.mu.Lock()
	defer c.mu.Unlock()
	plan.users--
	plan.used = time.Now()
}

// halt stops a run's tasks, and forgets its plan.
func (c *planCache) halt(token string) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if plan := c.plans[token]; plan != nil {
		plan.halt()
		delete(c.plans, token)
	}
}

// expire forgets the plans that have not been used since t.
func (c *planCache) expire(t time.Time) {
	c.mu.Lock()
	defer c.mu.Unlock()
	for token, plan := range c.plans {
		if plan.users == 0 && plan.used.Before(t) {
			plan.halt()
			delete(c.plans, token)
		}
	}
}

// prepared fetches and prepares a plan, unless an earlier task has.
func (s *server) prepared(ctx context.Context, plan *cachedPlan, h Handler, blob string) (TaskFunc, error) {
	plan.preparing.Lock()
	defer plan.preparing.Unlock()
	if plan.run == nil {
		data, err := s.getBlob(ctx, blob)
		if err != nil {
			return nil, fmt.Errorf("%w: %w", errNoPlan, err)
		}
		run, err := h.Prepare(ctx, data)
		if err != nil {
			return nil, fmt.Errorf("preparing the plan: %w", err)
		}
		plan.run = run
	}
	return plan.run, nil
}
