package study

// A run to a precision looks at its tally only on a ladder of path counts, and each look
// chooses the next from the figures alone. So where it stops depends on nothing but the plan.

import (
	"fmt"
	"math"
	"slices"

	"github.com/montevar/montevar/sim"
)

const (
	// MinPrecision is the floor of sim's intervals.
	MinPrecision = 1e-4

	// maxStride bounds the growth from one look to the next, as early projections are noisy.
	maxStride = 4
	// A tail of fewer paths than roughTail has no usable interval. Under soundTail, the
	// interval may still be narrow by luck, so it cannot end a run.
	roughTail, soundTail = 20, 100
)

// CheckPrecision refuses a target that no interval can meet, or that says nothing.
func CheckPrecision(precision float64) error {
	if precision >= MinPrecision && precision < 1 {
		return nil
	}
	return fmt.Errorf("a precision of %.6g%% is out of range; ask for less than 100%%, and no less than %.6g%%, which is the accuracy of the tables",
		100*precision, 100*MinPrecision)
}

// A Step is one look at the whole portfolio's risk over the longest horizon.
type Step struct {
	Paths int64        `json:"paths"`
	Risk  [][]sim.Risk `json:"risk"` // by plan, then by level
	// Needed projects the paths that meet the precision. It is above Paths until they do.
	Needed int64 `json:"needed_paths"`
	// Rough marks a tail too thin for intervals. The next step replaces such a one.
	Rough      bool `json:"rough,omitempty"`
	OutOfReach bool `json:"out_of_reach,omitempty"`
}

func (s Step) met() bool { return s.Needed <= s.Paths }

// Ladder lists the path counts at which a run may stop. With a precision they are whole
// blocks of 64 paths, about ×√2 apart. The last is always the plans' Paths.
func (p *Plan) Ladder() (rungs []int64) {
	if p.Precision > 0 {
		for rung, next := int64(32*64), int64(45*64); rung < p.Paths(); rung, next = next, 2*rung {
			rungs = append(rungs, rung)
		}
	}
	return append(rungs, p.Paths())
}

// Pace gives the paths that t must hold for the next look, and those that the whole run
// is now expected to take. Once the run is over, both are the paths that t holds.
func (p *Plan) Pace(t *Tally) (next, expected int64) {
	ladder := p.Ladder()
	if len(t.Steps) == 0 {
		// Until the first look, guess from the normal law, whose 99% VaR needs (3/precision)² paths.
		guess := 9 / max(p.Precision*p.Precision, MinPrecision*MinPrecision)
		return ladder[0], rungFrom(ladder, int64(guess))
	}
	last := t.Steps[len(t.Steps)-1]
	if last.met() || last.OutOfReach {
		return last.Paths, last.Paths
	}
	// Aim at the rung below the projection: one more look costs less than a rung too many.
	next = rungFrom(ladder, last.Paths+1)
	for _, rung := range ladder {
		if rung > next && rung <= min(last.Needed, maxStride*last.Paths) {
			next = rung
		}
	}
	return next, rungFrom(ladder, last.Needed)
}

// rungFrom is the first rung of at least so many paths, or else the last.
func rungFrom(ladder []int64, paths int64) int64 {
	i, _ := slices.BinarySearch(ladder, paths)
	return ladder[min(i, len(ladder)-1)]
}

// Look adds a step to t if one is due. Call it after each merge, and merge no path
// beyond those that [Plan.Pace] asks for.
func (p *Plan) Look(t *Tally) error {
	if p.Precision == 0 {
		return nil
	}
	step := Step{Paths: t.Paths()}
	if next, _ := p.Pace(t); step.Paths != next || len(t.Steps) > 0 && t.Steps[len(t.Steps)-1].Paths == next {
		return nil
	}
	if len(t.Tallies) != len(p.Plans) {
		return fmt.Errorf("a tally of %d plans is not of this study", len(t.Tallies))
	}
	paths, needed := float64(step.Paths), 0.0
	for i, plan := range p.Plans {
		result, err := plan.Result(t.Tallies[i], p.Levels)
		if err != nil {
			return err
		}
		step.Risk = append(step.Risk, result.Risk)
		share := thinnestTail(result)
		step.Rough = step.Rough || paths*share < roughTail
		needed = max(needed, math.Round(soundTail/share))
	}
	if !step.Rough {
		for _, f := range step.figures() {
			needed = max(needed, p.pathsFor(f.width(), step.Paths))
		}
		step.OutOfReach = p.Paths() == sim.MaxPaths && p.outOfReach(step, t.Steps)
	}
	step.Needed = int64(min(math.Ceil(needed), sim.MaxPaths))
	t.Steps = append(slices.DeleteFunc(t.Steps, func(s Step) bool { return s.Rough }), step)
	return nil
}

// thinnestTail is the least share of the paths that lies to one side of a level.
// A path aimed at the losses counts there for as many plain ones as it is worth.
func thinnestTail(r *sim.Result) float64 {
	share, worth := 1.0, 1.0
	if r.Importance != nil {
		worth = max(worth, r.Importance.Gain)
	}
	for _, risk := range r.Risk {
		share = min(share, risk.Level, worth*(1-risk.Level))
	}
	return share
}

// pathsFor projects from a width at so many paths, as widths fall with 1/√paths.
func (p *Plan) pathsFor(width float64, paths int64) float64 {
	ratio := width / p.Precision * (1 - 1e-9) // an interval at its floor may be wider by rounding
	return float64(paths) * ratio * ratio
}

// Met reports whether t has the precision. A study without one always has.
func (p *Plan) Met(t *Tally) bool {
	return p.Precision == 0 || len(t.Steps) > 0 && t.Steps[len(t.Steps)-1].met()
}

// Warning says why a finished run lacks its precision, and is "" if it has it.
func (p *Plan) Warning(t *Tally) string {
	if p.Met(t) || len(t.Steps) == 0 {
		return ""
	}
	last := t.Steps[len(t.Steps)-1]
	missed := fmt.Sprintf("the precision of ±%.6g%% was not met in %d paths", 100*p.Precision, last.Paths)
	widest := last.widest()
	if last.Rough || widest.width() <= p.Precision {
		return fmt.Sprintf("%s: too few lie in the tail to trust its intervals; raise --paths to %d or more", missed, last.Needed)
	}
	which := fmt.Sprintf("the %.12g%% %s", 100*widest.level, widest.name)
	if len(p.Plans) > 1 {
		which += fmt.Sprintf(" of model %d", widest.plan+1)
	}
	if widest.spansZero() {
		return fmt.Sprintf("%s: %s cannot be told from zero, so no share of it can be reached; choose another --level, or run without --precision", missed, which)
	}
	missed += fmt.Sprintf(": %s is within ±%.3g%%", which, 100*widest.width())
	if last.OutOfReach {
		return missed + ", and the target is out of reach; ask for less, or give --paths to go on regardless"
	}
	return fmt.Sprintf("%s; raise --paths to about %.2g, or ask for less", missed, float64(last.Needed))
}
