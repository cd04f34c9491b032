package jobs

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"runtime/debug"
	"strings"
	"time"
	"unicode"

	"github.com/nats-io/nats.go/jetstream"
)

const (
	// From this delivery on, a task is suspected of killing its workers. It then runs
	// alone, after telling the coordinator, so that only the guilty task is blamed.
	suspectDelivery = 3
	// A task is dropped after this delivery, in case no coordinator is there to end its run.
	lastDelivery = 12
)

// attempt sees one delivery of a task through.
func (s *server) attempt(working context.Context, h Handler, msg jetstream.Msg) {
	var task order
	_, unreadable := decode(msg.Data(), &task)
	meta, err := msg.Metadata()
	if err := cmp.Or(unreadable, err); err != nil || meta.NumDelivered > lastDelivery {
		s.log.Warn("dropping a task that is malformed or was delivered too often", "subject", msg.Subject(), "error", err)
		_ = msg.Term()
		return
	}
	plan := s.plans.use(working, task.Token)
	defer s.plans.release(plan)
	defer s.keepLease(msg)()

	err = s.complete(plan, h, task, meta.NumDelivered)
	switch {
	case err == nil:
	case working.Err() != nil:
		// A new message, unlike a Nak, does not count as a delivery against the task.
		_ = s.conn.Publish(msg.Subject(), msg.Data())
	case plan.ctx.Err() == nil && !errors.Is(err, ErrNotFound):
		s.log.Warn("leaving a task for its coordinator to send again", "task", task.Index, "error", err)
	}
	_ = msg.Ack() // if this is lost, the task is merely redone
}

// keepLease tells the broker on every beat that the task is in hand, until stop is called.
func (s *server) keepLease(msg jetstream.Msg) (stop func()) {
	ctx, stop := context.WithCancel(context.Background())
	s.attempts.Go(func() {
		for sleep(ctx, s.beat) {
			_ = msg.InProgress()
		}
	})
	return stop
}

// complete computes a task in its slot and reports the result or the failure.
// An error means that there is no such report.
func (s *server) complete(plan *cachedPlan, h Handler, task order, delivery uint64) error {
	ctx, suspect, slots := plan.ctx, delivery >= suspectDelivery, int64(1)
	if suspect {
		slots = int64(s.slots)
	}
	if err := s.gate.Acquire(ctx, slots); err != nil {
		return err
	}
	defer s.gate.Release(slots)
	if suspect {
		if err := s.publish(ctx, task, report{Trial: true}, nil); err != nil {
			return err
		}
	}
	result, err := s.compute(plan, h, task)
	rep := report{Redone: int64(delivery - 1)}
	switch {
	case ctx.Err() != nil:
		return ctx.Err()
	case errors.Is(err, errNoPlan):
		return err
	case err != nil:
		s.log.Warn("a task failed", "kind", h.Kind, "task", task.Index, "error", printable(err.Error()))
		rep.Failure, result = cmp.Or(printable(err.Error()), "no cause given"), nil
	}
	return s.publish(ctx, task, rep, result)
}

// compute calls the handler, and does not wait for it past the timeout or the run's end.
func (s *server) compute(plan *cachedPlan, h Handler, task order) ([]byte, error) {
	ctx, cancel := context.WithCancelCause(plan.ctx)
	defer cancel(nil)
	if task.Timeout > 0 {
		defer time.AfterFunc(task.Timeout, func() { cancel(fmt.Errorf("no result after %v", task.Timeout)) }).Stop()
	}
	var result []byte
	done := make(chan error, 1)
	s.attempts.Go(func() {
		defer func() {
			if value := recover(); value != nil {
				s.log.Error("a handler panicked", "kind", h.Kind, "task", task.Index, "stack", string(debug.Stack()))
				done <- fmt.Errorf("panic: %v", value)
			}
		}()
		run, err := s.prepared(ctx, plan, h, task.Plan)
		if err == nil {
			result, err = run(ctx, task.Index)
		}
		done <- err
	})
	select {
	case err := <-done:
		return result, cmp.Or(context.Cause(ctx), err)
	case <-ctx.Done():
		return nil, context.Cause(ctx)
	}
}

// publish returns once the broker has stored the report.
func (s *server) publish(ctx context.Context, task order, rep report, result []byte) error {
	rep.Index, rep.Worker = task.Index, s.name
	return s.persist(ctx, func() error {
		body, blob, err := s.pack(ctx, task.Token, result)
		if err == nil {
			rep.Blob = blob
			_, err = s.js.Publish(ctx, reportPrefix+task.Token, encode(rep, body))
		}
		return err
	})
}

// printable makes another program's message short, and safe on a terminal.
func printable(message string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsPrint(r) {
			return r
		}
		return ' '
	}, fmt.Sprintf("%.1000s", message))
}
