package cluster

import (
	"cmp"
	"context"
	"crypto/sha256"
	"encoding"
	"fmt"
	"time"

	"github.com/montevar/montevar/internal/result"
	"github.com/montevar/montevar/jobs"
	"github.com/montevar/montevar/sim"
)

// RunOptions say how a run is carried out. None of them changes its result.
type RunOptions struct {
	ID string // "" is a new random one
	// Fingerprint stands for the inputs. An ID resumes only with the one that it began
	// with, and then with its stored plan. "" is a hash of the plan and the request.
	Fingerprint string
	// Replaces is the version of an [Outdated] run with this ID and fingerprint, which a new run starts afresh.
	Replaces  string
	TaskPaths int64 // paths in a simulation's task; 0 is automatic
	TaskDays  int64 // days in a backtest's task, rounded up to whole runs of days; 0 is automatic
	// Progress counts paths or days, whose total moves in a run to a precision.
	// It is called from the caller's goroutine, and may be nil.
	Progress func(done, total int64)
}

// A Run takes some work on a cluster to its end, and gives its result. The status has
// the run's ID even after an error.
type Run func(context.Context, *Cluster, RunOptions) (result []byte, status jobs.Status, err error)

// A Conclusion turns all that the workers computed into the result, which is stored
// and outlives the plan. The request is what the run began with beside its plan.
type Conclusion[P, R any] func(ctx context.Context, plan *P, merged *R, request []byte, e result.Execution) (stored []byte, err error)

type encodable interface {
	encoding.BinaryMarshaler
	encoding.BinaryUnmarshaler
}

// A mergeable points to the results of some items of work.
type mergeable[R any] interface {
	*R
	encodable
	Merge(*R) error
}

// A kind of job has a plan P of numbered items, any range of which gives a result R. The broker
// stores the plan in an [order], each task's result as a [partial], and the merged state as a [checkpoint].
type kind[P, R any, PP interface {
	*P
	encodable
}, PR mergeable[R]] struct {
	name, version string
	items         func(*P) int64
	compute       func(plan *P, ctx context.Context, first, count int64, kernel string) (*R, error)
	split         func(plan *P, o RunOptions, slots int) (schedule, error)
	// itemLimit is the nanoseconds that an item may take on the slowest worker.
	itemLimit func(*P) float64
	// done and total measure progress.
	done  func(*R) int64
	total func(*P) int64
	// A kind that works in rounds has these in place of total. After each merge, look may
	// note something in the result, and pace gives the items wanted now and those expected in all.
	look func(*P, *R) error
	pace func(*P, *R) (wanted, total int64)
}

// Name is the kind in a run's status.
func (k kind[P, R, PP, PR]) Name() string { return k.name }

// Start gives the run of a plan. If its ID is known, the stored plan and request are used instead.
func (k kind[P, R, PP, PR]) Start(plan *P, request []byte, conclude Conclusion[P, R]) Run {
	return func(ctx context.Context, c *Cluster, o RunOptions) ([]byte, jobs.Status, error) {
		split, err := k.split(plan, o, c.slots)
		if err != nil {
			return nil, jobs.Status{}, err
		}
		encoded, err := PP(plan).MarshalBinary()
		if err != nil {
			return nil, jobs.Status{}, err
		}
		job := jobs.Job{
			ID: o.ID, Kind: k.name, Version: k.version, Tasks: split.tasks(),
			Fingerprint: o.Fingerprint, Replaces: o.Replaces, TaskTimeout: split.taskTimeout(k.itemLimit(plan)),
		}
		if job.Fingerprint == "" {
			job.Fingerprint = fmt.Sprintf("%x%x", sha256.Sum256(encoded), sha256.Sum256(request))
		}
		if job.Plan, err = (order{split, request, encoded}).encode(); err != nil {
			return nil, jobs.Status{}, err
		}
		return k.run(ctx, c, job, plan, o, conclude)
	}
}

// Resume gives the rest of the unfinished run that has the options' ID.
func (k kind[P, R, PP, PR]) Resume(conclude Conclusion[P, R]) Run {
	return func(ctx context.Context, c *Cluster, o RunOptions) ([]byte, jobs.Status, error) {
		job, err := c.jobs.Job(ctx, o.ID)
		if err != nil {
			// Another coordinator may have finished it just now.
			if status, result, _ := c.Recall(ctx, o.ID); result != nil {
				return result, status, nil
			}
			return nil, jobs.Status{}, err
		}
		if job.Version != k.version {
			return nil, jobs.Status{}, errOtherVersion(o.ID, job.Version, k.version)
		}
		_, plan, err := k.decode(job.Plan)
		if err != nil {
			return nil, jobs.Status{}, fmt.Errorf("run %q: %w", o.ID, err)
		}
		return k.run(ctx, c, job, plan, o, conclude)
	}
}

// run computes the items that a job has left. The plan is the job's, decoded.
func (k kind[P, R, PP, PR]) run(ctx context.Context, c *Cluster, job jobs.Job, plan *P, o RunOptions, conclude Conclusion[P, R]) ([]byte, jobs.Status, error) {
	m := &merger[P, R, PP, PR]{kind: k, conclude: conclude, progress: o.Progress, began: time.Now(), given: job.Plan, plan: plan}
	var status jobs.Status
	err := c.whileWritable(ctx, func(ctx context.Context) (err error) {
		status, err = c.jobs.Run(ctx, job, m)
		return err
	})
	if c.broker != nil && c.broker.writable.Err() == nil { // or else the status may not have reached the store
		c.receipts.note(status)
	}
	if err != nil {
		return nil, status, err
	}
	return m.concluded, status, nil
}

func (k kind[P, R, PP, PR]) decode(data []byte) (schedule, *P, error) {
	o, err := decodeOrder(data)
	if err != nil {
		return nil, nil, err
	}
	plan := new(P)
	return o.split, plan, PP(plan).UnmarshalBinary(o.plan)
}

func kernelOrBest(kernel string) string { return cmp.Or(kernel, sim.Kernels()[0]) }

func (k kind[P, R, PP, PR]) handler(kernel string) jobs.Handler {
	kernel = kernelOrBest(kernel)
	return jobs.Handler{Kind: k.name, Version: k.version, Prepare: func(_ context.Context, data []byte) (jobs.TaskFunc, error) {
		split, plan, err := k.decode(data)
		if err != nil {
			return nil, err
		}
		return func(ctx context.Context, index int64) ([]byte, error) {
			first, count := split.task(index) // compute refuses a range outside the plan
			result, err := k.compute(plan, ctx, first, min(count, k.items(plan)-first), kernel)
			if err != nil {
				return nil, err
			}
			return (&partial[R, PR]{kernels: []string{kernel}, result: *result}).MarshalBinary()
		}, nil
	}}
}
