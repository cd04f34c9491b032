package cluster

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/nats-io/nats.go/jetstream"

	"github.com/montevar/montevar/internal/format"
	"github.com/montevar/montevar/jobs"
)

// Damaged is the state of a run that its store has lost, or whose result it has.
const Damaged jobs.State = "damaged"

// DamageOf says what became of a [Damaged] run, and the cure.
func DamageOf(s jobs.Status) error {
	name, id := "a run", "the same --run-id"
	if s.ID != "" {
		name, id = fmt.Sprintf("run %q", s.ID), "--run-id "+format.ShellWord(s.ID)
	}
	return fmt.Errorf("the store is damaged, and has lost %s of %s; to compute it again, repeat its command with %s",
		name, s.Updated.UTC().Format("2006-01-02 15:04:05 UTC"), id)
}

// Runs describes the runs that have not expired, oldest first. A [Damaged] one may have lost its ID.
func (c *Cluster) Runs(ctx context.Context) (runs []jobs.Status, err error) {
	if runs, err = c.jobs.List(ctx); err != nil || c.receipts.folder == "" {
		return runs, err
	}
	missing := maps.Clone(c.receipts.byKey)
	for i, run := range runs {
		delete(missing, receiptKey(run.ID))
		if status, _, _ := c.Recall(ctx, run.ID); status.State == Damaged {
			runs[i] = status
		}
	}
	for _, key := range slices.Sorted(maps.Keys(missing)) {
		runs = append(runs, c.receipts.damaged(missing[key], jobs.Status{}))
	}
	slices.SortStableFunc(runs, func(a, b jobs.Status) int { return a.Started.Compare(b.Started) })
	return runs, nil
}

// Recall describes a run, and gives its result if it is done. A [Damaged] run comes with its error.
func (c *Cluster) Recall(ctx context.Context, id string) (status jobs.Status, result []byte, err error) {
	status, err = c.jobs.Result(ctx, id, (*storedResult)(&result))
	lost := errors.Is(err, jobs.ErrNotFound) || errors.Is(err, jetstream.ErrDigestMismatch)
	switch r, ended := c.receipts.byKey[receiptKey(id)]; {
	case err != nil && !lost:
		return status, nil, err
	case lost && status.State == jobs.Done:
		status.State = Damaged
	case ended && r.contradicts(status):
		status.ID = id
		status = c.receipts.damaged(r, status)
	default:
		c.receipts.note(status)
		return status, result, err
	}
	return status, nil, DamageOf(status)
}

// Cancel stops a run if it is running, and describes it.
func (c *Cluster) Cancel(ctx context.Context, id string) (jobs.Status, error) {
	if status, _, err := c.Recall(ctx, id); status.State == Damaged {
		return status, err
	}
	if err := c.whileWritable(ctx, func(ctx context.Context) error { return c.jobs.Cancel(ctx, id) }); err != nil {
		return jobs.Status{}, err
	}
	return c.jobs.Result(ctx, id, nil)
}

// Forget removes what is left of a [Damaged] run, so that its ID is free.
func (c *Cluster) Forget(ctx context.Context, id string) error {
	return c.whileWritable(ctx, func(ctx context.Context) error {
		err := c.jobs.Cancel(ctx, id)
		if err == nil {
			err = c.jobs.Delete(ctx, id)
		}
		if err != nil && !errors.Is(err, jobs.ErrNotFound) {
			return err
		}
		c.receipts.remove(receiptKey(id))
		return nil
	})
}
