package cluster

import (
	"bytes"
	"cmp"
	"context"
	"crypto/sha256"
	"encoding"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/montevar/montevar/jobs"
	"github.com/montevar/montevar/sim"
)

// RunOptions say how a run is carried out. None of them changes its result.
type RunOptions struct {
	ID        string // the same ID with the same plan resumes; "" is a new random one
	TaskPaths int64  // paths in a simulation's task; 0 is automatic
	TaskDays  int64  // days in a backtest's task, rounded up to whole runs of days; 0 is automatic
	// Progress counts paths or days. It is called from the caller's goroutine, and may be nil.
	Progress func(done, total int64)
}

// Execution is all that may differ between two runs of the same inputs.
type Execution struct {
	Run     string  `json:"run"`
	Engine  string  `json:"engine"`
	Kernel  string  `json:"kernel"` // those that the workers used, with commas between
	Workers int     `json:"workers"`
	Tasks   int     `json:"tasks"`
	Retries int     `json:"retries"`
	Seconds float64 `json:"seconds"`
}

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

// A kind of job has a plan P of numbered items, any range of which gives an R. As a
// job's plan it is a schedule and then P. Its results and its merged state are partials.
type kind[P, R any, PP interface {
	*P
	encodable
}, PR mergeable[R]] struct {
	name, version string
	items         func(*P) int64
	compute       func(plan *P, ctx context.Context, first, count int64, kernel string) (*R, error)
	// done and total measure progress.
	done  func(*R) int64
	total func(*P) int64
}

// run computes all of a plan's items on the workers.
func (k kind[P, R, PP, PR]) run(ctx context.Context, c *Cluster, plan *P, split schedule, o RunOptions) (*R, Execution, error) {
	began := time.Now()
	encoded, err := PP(plan).MarshalBinary()
	if err != nil {
		return nil, Execution{}, err
	}
	heading, err := split.encode()
	if err != nil {
		return nil, Execution{}, err
	}
	total := k.total(plan)
	merged := &partial[R, PR]{merged: func(r *R) {
		if o.Progress != nil {
			o.Progress(k.done(r), total)
		}
	}}
	status, err := c.jobs.Run(ctx, jobs.Job{
		ID: o.ID, Kind: k.name, Version: k.version,
		Plan: append(heading, encoded...), Tasks: split.tasks(),
		Fingerprint: fmt.Sprintf("%x", sha256.Sum256(encoded)),
	}, merged)
	execution := Execution{
		Run: status.ID, Engine: sim.Engine, Kernel: strings.Join(merged.kernels, ","), Workers: status.Workers,
		Tasks: int(status.Tasks), Retries: int(status.Retries), Seconds: time.Since(began).Seconds(),
	}
	if err != nil {
		return nil, execution, err
	}
	return &merged.result, execution, nil
}

func kernelOrBest(kernel string) string { return cmp.Or(kernel, sim.Kernels()[0]) }

func (k kind[P, R, PP, PR]) handler(kernel string) jobs.Handler {
	kernel = kernelOrBest(kernel)
	return jobs.Handler{Kind: k.name, Version: k.version, Prepare: func(_ context.Context, data []byte) (jobs.TaskFunc, error) {
		split, encoded, err := decodeSchedule(data)
		if err != nil {
			return nil, err
		}
		plan := new(P)
		if err := PP(plan).UnmarshalBinary(encoded); err != nil {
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

// A partial is the result of some tasks, and the kernels that computed them.
// As bytes it is a line of kernels, and then the result.
type partial[R any, PR mergeable[R]] struct {
	kernels []string // sorted
	result  R
	merged  func(*R)
}

func (p *partial[R, PR]) Merge(_ int64, data []byte) error {
	var other partial[R, PR]
	if err := other.UnmarshalBinary(data); err != nil {
		return err
	}
	if err := PR(&p.result).Merge(&other.result); err != nil {
		return err
	}
	p.kernels = slices.Compact(slices.Sorted(slices.Values(append(p.kernels, other.kernels...))))
	p.merged(&p.result)
	return nil
}

func (p *partial[R, PR]) MarshalBinary() ([]byte, error) {
	result, err := PR(&p.result).MarshalBinary()
	return append([]byte(strings.Join(p.kernels, " ")+"\n"), result...), err
}

func (p *partial[R, PR]) UnmarshalBinary(data []byte) error {
	kernels, result, found := bytes.Cut(data, []byte{'\n'})
	if !found {
		return errors.New("the result is cut short")
	}
	p.kernels = strings.Fields(string(kernels))
	return PR(&p.result).UnmarshalBinary(result)
}
