package sim

import (
	"context"
	"iter"
	"slices"

	"github.com/montevar/montevar/internal/kernel"
)

// A Path is one simulated future.
type Path struct {
	// Number counts from 0.
	Number int64
	// Loss is the whole portfolio's at the horizon, in its money. Weight is
	// how many plain paths this one counts for: 1 without importance sampling.
	// The chance of a loss above x is the sum of such paths' weights over the number of all paths.
	Loss, Weight float64
	// Returns are each day's own r of every factor: the first day's in the order of
	// [Plan.Factors], then the second's. They are nil without
	// ReplayOptions.Returns, and the next path overwrites them.
	Returns []float32
}

// ReplayOptions say how to replay paths.
type ReplayOptions struct {
	Kernel  string // one of [Kernels], or "" for the fastest
	Returns bool   // whether to fill Path.Returns
}

// Factors names the factors that the plan simulates, which are those that its positions use, in order of name.
func (p *Plan) Factors() []string { return slices.Clone(p.program.Names) }

// Replay yields count paths in order, from the one numbered first. Their losses
// are exactly those that [Plan.Run] tallies. An error ends the sequence.
func (p *Plan) Replay(ctx context.Context, first, count int64, o ReplayOptions) iter.Seq2[Path, error] {
	return func(yield func(Path, error) bool) {
		if err := p.replay(ctx, first, count, o, yield); err != nil {
			yield(Path{}, err)
		}
	}
}

func (p *Plan) replay(ctx context.Context, first, count int64, o ReplayOptions, yield func(Path, error) bool) error {
	b, err := p.blockFor(first, count, o.Kernel)
	if err != nil {
		return err
	}
	g, path := p.program, Path{Weight: 1}
	if o.Returns {
		path.Returns = make([]float32, g.Horizon*len(g.Filters))
		b.returns = kernel.NewRows(len(path.Returns))
	}
	for start := first - first%kernel.Lanes; start < first+count; start += kernel.Lanes {
		if err := b.simulate(ctx, uint64(start/kernel.Lanes)); err != nil {
			return err
		}
		losses := b.loss(g.Books[0])
		for lane := max(first-start, 0); lane < min(first+count-start, kernel.Lanes); lane++ {
			loss := losses[lane]
			if loss-loss != 0 {
				return errOverflow
			}
			path.Number, path.Loss = start+lane, float64(loss)*g.Unit+0 // Adding 0 turns −0 into 0.
			if b.shifter != nil {
				path.Weight = b.shifter.weights[lane].float()
			}
			for i := range path.Returns {
				path.Returns[i] = b.returns[i][lane]
			}
			if !yield(path, nil) {
				return nil
			}
		}
	}
	return nil
}

// advanceRecording moves on by a day after the first, and keeps its returns. A difference of
// sums would round them, so they are advanced from zero, which gives the sums the same bits.
func (b *block) advanceRecording(day int) {
	returns := b.returns[day*len(b.sums):][:len(b.sums)]
	clear(returns)
	b.kernel.Advance(returns, b.sigmas, b.z, b.program.Filters, &b.clipped, false)
	for row := range returns {
		sums := &b.sums[row]
		for lane, r := range &returns[row] {
			sums[lane] += r
		}
	}
}
