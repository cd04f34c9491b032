package sim

import (
	"context"
	"errors"
	"fmt"

	"github.com/montevar/montevar/internal/kernel"
)

// Kernels lists the kernels that this processor can run, fastest first, out of
// "avx512", "avx2" and "portable". They differ in speed alone.
func Kernels() []string { return kernel.Names() }

// Run simulates count paths, from the one numbered first (counting from 0), on
// the named kernel, or on the fastest for "". It uses one goroutine. Any range
// works; one whose ends are multiples of 64 wastes no work.
func (p *Plan) Run(ctx context.Context, first, count int64, kernelName string) (*Tally, error) {
	b, err := p.blockFor(first, count, kernelName)
	if err != nil {
		return nil, err
	}
	books, tail := p.program.Books, p.newCollector(b.kernel)
	tally, counters := &Tally{paths: count}, make([]counter, len(books))
	for start := first - first%kernel.Lanes; start < first+count; start += kernel.Lanes {
		if err := b.simulate(ctx, uint64(start/kernel.Lanes)); err != nil {
			return nil, err
		}
		from, to := max(first-start, 0), min(first+count-start, kernel.Lanes)
		for i := range books {
			losses := b.loss(books[i])
			counters[i].add(losses[from:to])
			if i == 0 && tail != nil {
				tail.collect(uint64(start/kernel.Lanes), b.sums, losses, int(from), int(to))
			}
		}
		for _, flag := range b.clipped[from:to] {
			tally.clipped += int64(min(flag, 1))
		}
	}
	for i := range counters {
		h := counters[i].histogram()
		if h.buckets[0].key <= -infiniteKey || h.buckets[len(h.buckets)-1].key >= infiniteKey {
			return nil, errOverflow
		}
		tally.books = append(tally.books, h)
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
	return &block{valuer: v, z: v.gains[n : 2*n], sigmas: kernel.NewRows(n), spare: v.work[:1]}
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
	}
	b.revalue()
	return nil
}

// drawScores fills z with one day's scores from the copula.
func (b *block) drawScores(a kernel.Address) {
	k := b.kernel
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
