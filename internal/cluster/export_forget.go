package cluster

import (
	"context"
	"crypto/sha256"
	"fmt"
	"time"

	"github.com/nats-io/nats.go/jetstream"

	"github.com/montevar/montevar/jobs"
)

// forgetTime is the most that tidying up may delay the end of a command.
const forgetTime = 3 * time.Second

// forget takes a job's run off the broker. What it misses expires, like any run.
func (c *Cluster) forget(ctx context.Context, job jobs.Job, status jobs.Status) {
	if status.Kind == "" {
		return // it was never stored
	}
	ctx, stop := context.WithTimeout(context.WithoutCancel(ctx), forgetTime)
	defer stop()
	if job.ID = status.ID; status.State != jobs.Done {
		// A run that wants no more tasks is done at once, and so drops its plan. This client logs nothing of it.
		if quiet, err := jobs.New(ctx, c.conn, jobs.Options{}); err == nil {
			_, _ = quiet.Run(ctx, job, new(sequencer))
		}
	}
	js, err := jetstream.New(c.conn)
	if err != nil {
		return
	}
	// Only the record is left, under the hash of its ID. Deleting the key would leave a marker.
	if records, err := js.Stream(ctx, "KV_montevar_runs"); err == nil {
		_ = records.Purge(ctx, jetstream.WithPurgeSubject(fmt.Sprintf("$KV.montevar_runs.%.16x", sha256.Sum256([]byte(job.ID)))))
	}
}
