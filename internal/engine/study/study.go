// Package study runs one or more plans on the same paths, to their end or to a precision.
package study

import (
	"context"
	"errors"
	"fmt"

	"github.com/montevar/montevar/sim"
)

// MaxPlans is the most plans in a study.
const MaxPlans = 64

// A Plan is what one simulate command runs.
type Plan struct {
	Plans []*sim.Plan // all with the same number of paths
	// Precision is the largest half width allowed to the 95% intervals of VaR and ES,
	// as a share of the figure: 0.005 is ±0.5%. At 0 all paths are run.
	Precision float64
	Levels    []float64 // at which the precision must hold
}

// Check refuses a study that cannot be run.
func (p *Plan) Check() error {
	if len(p.Plans) < 1 || len(p.Plans) > MaxPlans {
		return fmt.Errorf("a run takes 1 to %d models, not %d", MaxPlans, len(p.Plans))
	}
	for _, plan := range p.Plans {
		if plan.Paths() != p.Paths() {
			return fmt.Errorf("plans of %d and %d paths cannot share them", p.Paths(), plan.Paths())
		}
	}
	for _, level := range p.Levels {
		if !(level > 0 && level < 1) {
			return fmt.Errorf("the level %g is not between 0 and 1", level)
		}
	}
	if p.Precision == 0 {
		return nil
	}
	if len(p.Levels) == 0 {
		return errors.New("a precision needs a level to hold at")
	}
	return CheckPrecision(p.Precision)
}

// Paths is the most paths that the study runs.
func (p *Plan) Paths() int64 { return p.Plans[0].Paths() }

// PathTime is roughly how many nanoseconds a path takes under all the plans.
func (p *Plan) PathTime() (nanoseconds float64) {
	for _, plan := range p.Plans {
		nanoseconds += plan.PathTime()
	}
	return nanoseconds
}

// TallyTime is roughly how many nanoseconds the tallies of all the plans add to a task.
func (p *Plan) TallyTime() (nanoseconds float64) {
	for _, plan := range p.Plans {
		nanoseconds += plan.TallyTime()
	}
	return nanoseconds
}

// Run simulates a range of paths under every plan, as [sim.Plan.Run] does under one.
func (p *Plan) Run(ctx context.Context, first, count int64, kernel string) (_ *Tally, err error) {
	t := &Tally{Tallies: make([]*sim.Tally, len(p.Plans))}
	for i, plan := range p.Plans {
		if t.Tallies[i], err = plan.Run(ctx, first, count, sim.RunOptions{Kernel: kernel}); err != nil {
			return nil, err
		}
	}
	return t, nil
}

// A Tally counts the same paths under each plan. The zero Tally is empty.
type Tally struct {
	Tallies []*sim.Tally
	Steps   []Step // the looks so far, with a precision
}

// Paths is the number of paths counted.
func (t *Tally) Paths() int64 {
	if len(t.Tallies) == 0 {
		return 0
	}
	return t.Tallies[0].Paths()
}

// Merge adds another tally's paths, but not its steps. After an error t is of no use.
func (t *Tally) Merge(other *Tally) error {
	if len(t.Tallies) == 0 {
		for range other.Tallies {
			t.Tallies = append(t.Tallies, new(sim.Tally))
		}
	}
	if len(t.Tallies) != len(other.Tallies) {
		return fmt.Errorf("tallies of %d and %d plans are not of one study", len(t.Tallies), len(other.Tallies))
	}
	for i, part := range other.Tallies {
		if err := t.Tallies[i].Merge(part); err != nil {
			return err
		}
	}
	return nil
}
