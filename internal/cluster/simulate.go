package cluster

import (
	"bytes"
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/montevar/montevar/jobs"
	"github.com/montevar/montevar/sim"
)

// A simulation's plan is the paths in a task, as 8 bytes, and then the sim.Plan. Its
// results and its merged state are partials. The version's suffix counts changes to this.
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
	taskPaths := min(cmp.Or(o.TaskPaths, automaticTaskPaths(paths, plan.PathTime())), paths)
	merged := &partial{merged: func(done int64) {
		if o.Progress != nil {
			o.Progress(done, paths)
		}
	}}
	status, err := c.jobs.Run(ctx, jobs.Job{
		ID: o.ID, Kind: simulationKind, Version: simulationVersion,
		Plan:        append(binary.LittleEndian.AppendUint64(nil, uint64(taskPaths)), encoded...),
		Tasks:       (paths + taskPaths - 1) / taskPaths,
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

// automaticTaskPaths balances two losses. For T of work in tasks of length t, the
// tasks' fixed cost grows as T/t and the idle time at the end as t, so the best t
// grows as √T. The floor keeps the fixed cost, about half a millisecond, under 3%;
// the ceiling bounds what a dead worker wastes.
func automaticTaskPaths(paths int64, pathNanoseconds float64) int64 {
	const (
		block             = 64 // paths that the kernel takes at once
		balance           = float64(time.Millisecond)
		shortest, longest = float64(25 * time.Millisecond), float64(2 * time.Second)
	)
	work := float64(paths) * pathNanoseconds
	length := min(max(math.Sqrt(work*balance), shortest), longest)
	tasks := math.Ceil(work / length)
	return block * int64(math.Ceil(float64(paths)/tasks/block))
}

func kernelOrBest(kernel string) string { return cmp.Or(kernel, sim.Kernels()[0]) }

func simulationHandler(kernel string) jobs.Handler {
	kernel = kernelOrBest(kernel)
	return jobs.Handler{Kind: simulationKind, Version: simulationVersion, Prepare: func(_ context.Context, data []byte) (jobs.TaskFunc, error) {
		var taskPaths int64
		n, err := binary.Decode(data, binary.LittleEndian, &taskPaths)
		if err != nil {
			return nil, err
		}
		plan := new(sim.Plan)
		if err := plan.UnmarshalBinary(data[n:]); err != nil {
			return nil, err
		}
		return func(ctx context.Context, index int64) ([]byte, error) {
			first := index * taskPaths // Run refuses a range outside the plan
			tally, err := plan.Run(ctx, first, min(taskPaths, plan.Paths()-first), kernel)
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
