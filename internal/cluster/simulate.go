package cluster

import (
	"bytes"
	"cmp"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/montevar/montevar/jobs"
	"github.com/montevar/montevar/sim"
)

// A simulation's plan is its schedule and then the sim.Plan. Its results and its
// merged state are partials. The version's suffix counts changes to this layout.
const (
	simulationKind    = "simulate"
	simulationVersion = sim.Engine + ".1"
)

// RunOptions say how a run is carried out. None of them changes its result.
type RunOptions struct {
	ID        string                  // the same ID with the same plan resumes; "" is a new random one
	TaskPaths int64                   // paths in a task; 0 is automatic
	Progress  func(done, total int64) // in paths, called from Simulate's goroutine; may be nil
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

// Simulate runs all of a plan's paths on the workers.
func (c *Cluster) Simulate(ctx context.Context, plan *sim.Plan, o RunOptions) (*sim.Tally, Execution, error) {
	began := time.Now()
	if o.TaskPaths < 0 {
		return nil, Execution{}, badInput{fmt.Errorf("a task needs at least 1 path, not %d", o.TaskPaths)}
	}
	encoded, err := plan.MarshalBinary()
	if err != nil {
		return nil, Execution{}, err
	}
	paths := plan.Paths()
	split := taperedSchedule(paths, plan.PathTime(), c.slots)
	if o.TaskPaths > 0 {
		split = evenSchedule(paths, o.TaskPaths)
	}
	heading, err := split.encode()
	if err != nil {
		return nil, Execution{}, err
	}
	merged := &partial{merged: func(done int64) {
		if o.Progress != nil {
			o.Progress(done, paths)
		}
	}}
	status, err := c.jobs.Run(ctx, jobs.Job{
		ID: o.ID, Kind: simulationKind, Version: simulationVersion,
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
	return &merged.tally, execution, nil
}

func kernelOrBest(kernel string) string { return cmp.Or(kernel, sim.Kernels()[0]) }

func simulationHandler(kernel string) jobs.Handler {
	kernel = kernelOrBest(kernel)
	return jobs.Handler{Kind: simulationKind, Version: simulationVersion, Prepare: func(_ context.Context, data []byte) (jobs.TaskFunc, error) {
		split, encoded, err := decodeSchedule(data)
		if err != nil {
			return nil, err
		}
		plan := new(sim.Plan)
		if err := plan.UnmarshalBinary(encoded); err != nil {
			return nil, err
		}
		return func(ctx context.Context, index int64) ([]byte, error) {
			first, count := split.task(index) // Run refuses a range outside the plan
			tally, err := plan.Run(ctx, first, min(count, plan.Paths()-first), kernel)
			if err != nil {
				return nil, err
			}
			return (&partial{kernels: []string{kernel}, tally: *tally}).MarshalBinary()
		}, nil
	}}
}

// A partial is the tally of some tasks, and the kernels that computed them.
// As bytes it is a line of kernels, and then the tally.
type partial struct {
	kernels []string // sorted
	tally   sim.Tally
	merged  func(paths int64)
}

func (p *partial) Merge(_ int64, result []byte) error {
	var other partial
	if err := other.UnmarshalBinary(result); err != nil {
		return err
	}
	if err := p.tally.Merge(&other.tally); err != nil {
		return err
	}
	p.kernels = slices.Compact(slices.Sorted(slices.Values(append(p.kernels, other.kernels...))))
	p.merged(p.tally.Paths())
	return nil
}

func (p *partial) MarshalBinary() ([]byte, error) {
	tally, err := p.tally.MarshalBinary()
	return append([]byte(strings.Join(p.kernels, " ")+"\n"), tally...), err
}

func (p *partial) UnmarshalBinary(data []byte) error {
	kernels, tally, found := bytes.Cut(data, []byte{'\n'})
	if !found {
		return errors.New("the result is cut short")
	}
	p.kernels = strings.Fields(string(kernels))
	return p.tally.UnmarshalBinary(tally)
}
