package sim

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/montevar/montevar/internal/kernel"
)

// Kernels lists the kernels that this processor can run, fastest first, out of
// "avx512", "avx2" and "portable". They differ in speed alone.
func Kernels() []string { return kernel.Names() }

// RunOptions say how to run paths. None changes the tally.
type RunOptions struct {
	Kernel string // one of [Kernels], or "" for the fastest
}

// Run simulates count paths, from the one numbered first (counting from 0). It uses one
// goroutine. Any range works; one whose ends are multiples of 64 wastes no work.
func (p *Plan) Run(ctx context.Context, first, count int64, o RunOptions) (*Tally, error) {
	b, err := p.blockFor(first, count, o.Kernel)
	if err != nil {
		return nil, err
	}
	books, tail := p.program.Books, p.newCollector(b.kernel)
	b.watch = p.program.newWatch()
	dealer, scale := p.program.newDealer(), p.newScale()
	tally, counters := &Tally{paths: count}, make([]counter, len(books))
	for start := first - first%kernel.Lanes; start < first+count; start += kernel.Lanes {
		number, from, to := uint64(start/kernel.Lanes), max(first-start, 0), min(first+count-start, kernel.Lanes)
		if b.watch != nil {
			b.watch.from, b.watch.to = from, to
		}
		if err := b.simulate(ctx, number); err != nil {
			return nil, err
		}
		for i := range books {
			losses := b.loss(books[i])
			counters[i].add(losses[from:to])
			if scale != nil {
				scale.add(i, losses[from:to], b.shifter.weights[from:to])
			}
			if i > 0 {
				continue
			}
			if tail != nil {
				tail.collect(number, b.sums, losses, int(from), int(to))
			}
			if b.watch != nil {
				b.watch.end(losses)
			}
			if dealer != nil {
				dealer.deal(number, losses[from:to])
			}
		}
		for _, flag := range b.clipped[from:to] {
			tally.clipped += int64(min(flag, 1))
		}
		if scale != nil {
			scale.addClipped(b.clipped[from:to], b.shifter.weights[from:to])
		}
	}
	tally.books = histograms(counters)
	if b.watch != nil {
		tally.interims = histograms(b.watch.counters)
	}
	if slices.ContainsFunc(slices.Concat(tally.books, tally.interims), histogram.overflowed) {
		return nil, errOverflow
	}
	if scale != nil {
		tally.masses = scale.masses(tally.books)
	}
	if dealer != nil {
		tally.batches = dealer.batches()
	}
	if tail != nil {
		var ok bool
		if tally.bands, ok = tail.finish(); !ok {
			return nil, errOverflow
		}
	}
	return tally, nil
}

var errOverflow = errors.New(`a loss overflowed; lower the factors' "max_move" or the horizon`)

// A block is the state of kernel.Lanes paths.
type block struct {
	*valuer
	// z shares its memory with the gains after sums, to spare the cache. A day is done with it before they are filled.
	z, sigmas []kernel.Row
	spare     []kernel.Row // one row
	returns   []kernel.Row // if wanted, each day's of every factor
	watch     *watch       // if wanted
	shifter   *shifter     // for importance sampling
}

// blockFor checks a range of paths, and makes a block to simulate them on.
func (p *Plan) blockFor(first, count int64, kernelName string) (*block, error) {
	k, err := kernel.Choose(kernelName)
	if err != nil {
		return nil, err
	}
	if first < 0 || count < 1 || count > p.Paths()-first {
		return nil, fmt.Errorf("%d paths from %d are not among the plan's %d", count, first, p.Paths())
	}
	return p.newBlock(k), nil
}

func (p *Plan) newBlock(k *kernel.Kernel) *block {
	n := len(p.program.Filters)
	v := p.newValuer(k, n)
	b := &block{valuer: v, z: v.gains[n : 2*n], sigmas: kernel.NewRows(n), spare: v.work[:1]}
	if p.mixture != nil {
		b.shift()
	}
	return b
}

// simulate takes the block of that number to the horizon, and revalues there.
func (b *block) simulate(ctx context.Context, number uint64) error {
	k, p := b.kernel, b.program
	b.clipped = kernel.Flags{}
	for day := range p.Horizon {
		if err := ctx.Err(); err != nil {
			return err
		}
		b.drawScores(kernel.Address{Key: p.Key, Block: number, Day: uint32(day)})
		k.Lookup(b.z, b.tables)
		switch {
		case day == 0:
			b.firstDay()
			copy(b.returns, b.sums)
		case b.returns != nil:
			b.advanceRecording(day)
		default:
			k.Advance(b.sums, b.sigmas, b.z, p.Filters, &b.clipped, false)
		}
		if b.watch != nil {
			b.watch.look(b, day+1)
		}
	}
	b.revalue(b.curveTables)
	return nil
}

// drawScores fills z with one day's scores from the copula.
func (b *block) drawScores(a kernel.Address) {
	k := b.kernel
	if b.shifter != nil {
		b.drawShifted(a)
		return
	}
	if history := b.program.history; len(history) > 0 {
		if b.gaps {
			k.Normals(b.z, a)
		}
		k.Resample(b.z, &b.spare[0], history, a.Aside())
		return
	}
	k.Normals(b.z, a)
	k.Correlate(b.z, b.triangle)
	if b.mixing != nil {
		k.Normals(b.spare, a.Aside())
		k.Lookup(b.spare, b.mixing)
		k.Scale(b.z, &b.spare[0])
	}
}
