package cluster

import (
	"context"

	"github.com/montevar/montevar/jobs"
)

// Runs describes the runs that have not expired, oldest first.
func (c *Cluster) Runs(ctx context.Context) ([]jobs.Status, error) { return c.jobs.List(ctx) }

// Recall describes a run, and gives its result if it is done.
func (c *Cluster) Recall(ctx context.Context, id string) (status jobs.Status, result []byte, err error) {
	status, err = c.jobs.Result(ctx, id, (*storedResult)(&result))
	return status, result, err
}

// Cancel stops a run if it is running, and describes it.
func (c *Cluster) Cancel(ctx context.Context, id string) (jobs.Status, error) {
	if err := c.jobs.Cancel(ctx, id); err != nil {
		return jobs.Status{}, err
	}
	return c.jobs.Result(ctx, id, nil)
}
