package importance

import (
	"context"
	"math"

	"github.com/montevar/montevar/internal/engine"
	"github.com/montevar/montevar/internal/engine/kernel"
	"github.com/montevar/montevar/internal/engine/paths"
	"github.com/montevar/montevar/internal/num/special"
)

// firstGuess is a proposal from the portfolio's sensitivities, for the pilot to improve. It is nil if no factor matters.
func firstGuess(ctx context.Context, k *kernel.Kernel, s paths.Simulation, level float64) (*Proposal, error) {
	const aftershock = 0.7 // of a jump. It needs less, as the jump has raised σ.
	probe, n, horizon := prober{s.NewBlock(k, nil), s.Process}, s.Process.Drivers(), s.Horizon
	radius := special.NormalQuantile(level)
	// A jump is one of many ways into the tail, so each is rarer than the tail.
	jumpShift, jumpScore := probe.bestShift(-special.NormalQuantile((1 - level) / math.Sqrt(float64(n*horizon))))
	rises, err := probe.rises(ctx, make([]float64, n), jumpScore)
	if err != nil {
		return nil, err
	}
	p := &Proposal{Level: level, Jump: jumpShift, Aftershock: jumpShift.times(aftershock), Jumps: jumpsOf(rises)}
	if len(p.Jumps) == 0 {
		return nil, nil
	}
	bad, score := probe.bestShift(radius)
	if p.Direction, err = probe.direction(ctx, rises, score); err != nil {
		return nil, err
	}

	// Both ways, as a portfolio of options may lose on either.
	daily := float32(radius / math.Sqrt(float64(horizon)))
	for _, sign := range []float32{1, -1} {
		p.Components = append(p.Components, Component{Day: -1, Shifts: [3]Shift{2: {Along: sign * daily}}})
	}
	if horizon == 1 {
		p.Components[0].Shifts[2], p.Components[1].Shifts[2] = bad, Shift{-bad.Along, bad.Mixing}
	} else {
		for day := range min(horizon, maxComponents-len(p.Components)) {
			p.Components = append(p.Components, Component{Day: day, Shifts: [3]Shift{1: bad}})
		}
	}
	shares := make([]float64, len(p.Components)+1)
	for i := range shares {
		shares[i] = 1
	}
	shares[0], shares[len(p.Components)] = float64(len(p.Components))/2, float64(len(p.Components))/2
	p.setShares(shares)
	return p, nil
}

// A prober finds the portfolio's sensitivities to the scores by finite differences.
type prober struct {
	block   *paths.Block
	process *paths.Process
}

// bestShift is the shift of a given length that leads to the highest score, and that score.
func (probe prober) bestShift(length float64) (best Shift, score float64) {
	best, score = Shift{Along: float32(length)}, length
	multiplier := probe.process.Mixing()
	if multiplier == nil {
		return best, score
	}
	const steps = 32
	score = 0
	for i := range steps {
		mixing := -length * float64(i) / steps
		along := math.Sqrt(length*length - mixing*mixing)
		if s := along * float64(multiplier.At(float32(mixing))); s > score {
			best, score = Shift{float32(along), float32(mixing)}, s
		}
	}
	return best, score
}

// jumpsOf lists the moves that raise the loss, with odds in proportion to the square of the rise.
func jumpsOf(rises [][2]float64) (jumps []Jump) {
	highest := 0.0
	for _, r := range rises {
		highest = max(highest, r[0], r[1])
	}
	for row, r := range rises {
		for side, rise := range r {
			if share := rise / highest; rise > 0 && share > 1e-3 {
				jumps = append(jumps, Jump{int32(row), side == 1, int(math.Ceil(maxOdds * share * share))})
			}
		}
	}
	return jumps
}

// direction is Lᵀ·exposures, made a unit vector, where L is the Cholesky factor. The exposures are first
// each factor's to its worse side, and then the slopes of the loss at that distance along the last direction.
func (probe prober) direction(ctx context.Context, rises [][2]float64, distance float64) ([]float32, error) {
	const refinements, step = 3, 0.5
	exposures := make([]float64, len(rises))
	for i, r := range rises {
		exposures[i] = math.Copysign(max(r[0], r[1], 0), r[0]-r[1])
	}
	best, highest := make([]float32, probe.process.Draws()), math.Inf(-1)
	best[0] = 1 // if the exposures cancel exactly
	for round := 0; ; round++ {
		direction, scores := probe.steepest(exposures, distance)
		if direction == nil {
			return best, nil
		}
		if loss := float64(probe.lossAt(scores, 0, 0)[0]); loss > highest {
			best, highest = direction, loss
		}
		if round == refinements {
			return best, nil
		}
		slopes, err := probe.rises(ctx, scores, step)
		if err != nil {
			return nil, err
		}
		for i, r := range slopes {
			exposures[i] = r[0] - r[1]
		}
	}
}

// steepest is the unit vector u along Lᵀ·exposures, or nil if there is none, and the scores distance·L·u.
func (probe prober) steepest(exposures []float64, distance float64) (direction []float32, scores []float64) {
	u, square := make([]float64, probe.process.Draws()), 0.0
	for row, e := range exposures {
		for i, x := range probe.process.Loadings(row) {
			u[i] += e * float64(x)
		}
	}
	for _, x := range u {
		square += x * x
	}
	if !(square > 0 && square < math.Inf(1)) {
		return nil, nil
	}
	direction, scores = make([]float32, len(u)), make([]float64, len(exposures))
	for i, x := range u {
		direction[i] = float32(x / math.Sqrt(square))
	}
	for row := range scores {
		for i, x := range probe.process.Loadings(row) {
			scores[row] += distance * float64(x) * float64(direction[i])
		}
	}
	return direction, scores
}

// rises is how much the loss at some scores rises when each one alone takes a step up, and a step down.
func (probe prober) rises(ctx context.Context, scores []float64, step float64) ([][2]float64, error) {
	base, rises := float64(probe.lossAt(scores, 0, 0)[0]), make([][2]float64, len(scores))
	for first := 0; first < len(scores) && ctx.Err() == nil; first += kernel.Lanes / 2 {
		losses := probe.lossAt(scores, first, step)
		for lane := range min(kernel.Lanes, 2*(len(scores)-first)) {
			if !kernel.Finite(losses[lane]) {
				return nil, engine.ErrOverflow
			}
			rises[first+lane/2][lane%2] = float64(losses[lane]) - base
		}
	}
	return rises, ctx.Err()
}

// lossAt is roughly the loss at some scores, of which each from first on steps up in one lane and down in the next.
func (probe prober) lossAt(scores []float64, first int, step float64) *kernel.Row {
	return probe.block.LossAt(func(rows []kernel.Row) {
		for row, score := range scores {
			for lane := range kernel.Lanes {
				rows[row][lane] = float32(score)
			}
			if lane := 2 * (row - first); lane >= 0 && lane < kernel.Lanes {
				rows[row][lane], rows[row][lane+1] = float32(score+step), float32(score-step)
			}
		}
	})
}
