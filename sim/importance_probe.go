package sim

import (
	"context"
	"math"

	"github.com/montevar/montevar/internal/kernel"
	"github.com/montevar/montevar/internal/special"
)

// firstTilt is a guess from the portfolio's structure, for the pilot to improve. It is nil if no factor matters.
func (p *Plan) firstTilt(ctx context.Context, k *kernel.Kernel, level float64) (*tilt, error) {
	const aftershock = 0.7 // of a jump. It needs less, as the jump has raised σ.
	b, n, horizon := p.newBlock(k), len(p.program.Filters), p.program.Horizon
	radius := special.NormalQuantile(level)
	// A jump is one of many ways into the tail, so each is rarer than the tail.
	jumpPush, jumpScore := p.farthest(-special.NormalQuantile((1 - level) / math.Sqrt(float64(n*horizon))))
	rises, err := b.rises(ctx, make([]float64, n), jumpScore)
	if err != nil {
		return nil, err
	}
	t := &tilt{Importance: Importance{Level: level}, Jump: jumpPush, Aftershock: jumpPush.times(aftershock), Jumps: jumpsOf(rises)}
	if len(t.Jumps) == 0 {
		return nil, nil
	}
	bad, score := p.farthest(radius)
	if t.Direction, err = b.direction(ctx, rises, score); err != nil {
		return nil, err
	}

	// Both ways, as a portfolio of options may lose on either.
	daily := float32(radius / math.Sqrt(float64(horizon)))
	for _, sign := range []float32{1, -1} {
		t.Leans = append(t.Leans, lean{Day: -1, Pushes: [3]push{2: {Along: sign * daily}}})
	}
	if horizon == 1 {
		t.Leans[0].Pushes[2], t.Leans[1].Pushes[2] = bad, push{-bad.Along, bad.Mixing}
	} else {
		for day := range min(horizon, maxLeans-len(t.Leans)) {
			t.Leans = append(t.Leans, lean{Day: day, Pushes: [3]push{1: bad}})
		}
	}
	shares := make([]float64, len(t.Leans)+1)
	for i := range shares {
		shares[i] = 1
	}
	shares[0], shares[len(t.Leans)] = float64(len(t.Leans))/2, float64(len(t.Leans))/2
	t.share(shares)
	return t, nil
}

// farthest is the push of a given length that leads to the highest score, and that score.
func (p *Plan) farthest(length float64) (best push, score float64) {
	best, score = push{Along: float32(length)}, length
	if p.mixing == nil {
		return best, score
	}
	const steps = 32
	score = 0
	for i := range steps {
		mixing := -length * float64(i) / steps
		along := math.Sqrt(length*length - mixing*mixing)
		if s := along * float64(p.mixing[0].At(float32(mixing))); s > score {
			best, score = push{float32(along), float32(mixing)}, s
		}
	}
	return best, score
}

// jumpsOf lists the moves that raise the loss, with tickets by the square of the rise.
func jumpsOf(rises [][2]float64) (jumps []jump) {
	highest := 0.0
	for _, r := range rises {
		highest = max(highest, r[0], r[1])
	}
	for row, r := range rises {
		for side, rise := range r {
			if share := rise / highest; rise > 0 && share > 1e-3 {
				jumps = append(jumps, jump{int32(row), side == 1, int(math.Ceil(jumpTickets * share * share))})
			}
		}
	}
	return jumps
}

// direction is Lᵀ·exposures, made a unit vector, where L is the Cholesky factor. The exposures are first
// each factor's to its worse side, and then the slopes of the loss at that distance along the last direction.
func (b *block) direction(ctx context.Context, rises [][2]float64, distance float64) ([]float32, error) {
	const refinements, step = 3, 0.5
	exposures := make([]float64, len(rises))
	for i, r := range rises {
		exposures[i] = math.Copysign(max(r[0], r[1], 0), r[0]-r[1])
	}
	best, highest := make([]float32, len(rises)), math.Inf(-1)
	best[0] = 1 // if the exposures cancel exactly
	for round := 0; ; round++ {
		direction, scores := b.program.steepest(exposures, distance)
		if direction == nil {
			return best, nil
		}
		if loss := float64(b.lossAt(scores, 0, 0)[0]); loss > highest {
			best, highest = direction, loss
		}
		if round == refinements {
			return best, nil
		}
		slopes, err := b.rises(ctx, scores, step)
		if err != nil {
			return nil, err
		}
		for i, r := range slopes {
			exposures[i] = r[0] - r[1]
		}
	}
}

// steepest is the unit vector u along Lᵀ·exposures, or nil if there is none, and the scores distance·L·u.
func (p *program) steepest(exposures []float64, distance float64) (direction []float32, scores []float64) {
	n := len(exposures)
	u, square := make([]float64, n), 0.0
	for row, e := range exposures {
		for i, x := range p.lower[row*(row+1)/2:][:row+1] {
			u[i] += e * float64(x)
		}
	}
	for _, x := range u {
		square += x * x
	}
	if !(square > 0 && square < math.Inf(1)) {
		return nil, nil
	}
	direction, scores = make([]float32, n), make([]float64, n)
	for row := range n {
		direction[row] = float32(u[row] / math.Sqrt(square))
		for i, x := range p.lower[row*(row+1)/2:][:row+1] {
			scores[row] += distance * float64(x) * float64(direction[i])
		}
	}
	return direction, scores
}

// rises is how much the loss at some scores rises when each one alone takes a step up, and a step down.
func (b *block) rises(ctx context.Context, scores []float64, step float64) ([][2]float64, error) {
	base, rises := float64(b.lossAt(scores, 0, 0)[0]), make([][2]float64, len(scores))
	for first := 0; first < len(scores) && ctx.Err() == nil; first += kernel.Lanes / 2 {
		losses := b.lossAt(scores, first, step)
		for lane := range min(kernel.Lanes, 2*(len(scores)-first)) {
			if !finite(losses[lane]) {
				return nil, errOverflow
			}
			rises[first+lane/2][lane%2] = float64(losses[lane]) - base
		}
	}
	return rises, ctx.Err()
}

// lossAt is roughly the loss at some scores, of which each from first on steps up in one lane and down in the
// next. A longer horizon is a quiet first day, which takes any shock, and then one move √horizon times the size.
func (b *block) lossAt(scores []float64, first int, step float64) *kernel.Row {
	k, g := b.kernel, b.program
	if g.Horizon > 1 {
		clear(b.z)
		b.firstDay()
	}
	for row, score := range scores {
		for lane := range kernel.Lanes {
			b.z[row][lane] = float32(score)
		}
		if lane := 2 * (row - first); within(lane, kernel.Lanes) {
			b.z[row][lane], b.z[row][lane+1] = float32(score+step), float32(score-step)
		}
	}
	k.Lookup(b.z, b.tables)
	if g.Horizon == 1 {
		b.firstDay()
	} else {
		for lane := range kernel.Lanes {
			b.spare[0][lane] = float32(math.Sqrt(float64(g.Horizon)))
		}
		k.Scale(b.z, &b.spare[0])
		k.Advance(b.sums, b.sigmas, b.z, g.Filters, &b.clipped, false)
	}
	b.revalue(b.curveTables)
	return b.loss(g.Books[0])
}
