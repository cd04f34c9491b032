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
	k, err := kernel.Choose(kernelName)
	if err != nil {
		return nil, err
	}
	if first < 0 || count < 1 || count > p.Paths()-first {
		return nil, fmt.Errorf("%d paths from %d are not among the plan's %d", count, first, p.Paths())
	}

	b, books := p.newBlock(k), p.program.Books
	tally, counters := &Tally{paths: count}, make([]counter, len(books))
	for start := first - first%kernel.Lanes; start < first+count; start += kernel.Lanes {
		if err := b.simulate(ctx, uint64(start/kernel.Lanes)); err != nil {
			return nil, err
		}
		from, to := max(first-start, 0), min(first+count-start, kernel.Lanes)
		for i := range books {
			counters[i].add(b.loss(books[i])[from:to])
		}
		for _, flag := range b.clipped[from:to] {
			tally.clipped += int64(min(flag, 1))
		}
	}
	for i := range counters {
		h := counters[i].histogram()
		if h.buckets[0].key <= -infiniteKey || h.buckets[len(h.buckets)-1].key >= infiniteKey {
			return nil, errors.New(`a loss overflowed; lower the factors' "max_move" or the horizon`)
		}
		tally.books = append(tally.books, h)
	}
	return tally, nil
}

// A block is the state of kernel.Lanes paths.
type block struct {
	*Plan
	kernel *kernel.Kernel
	// gains is sums, and then a row for each exponent. Those share their memory
	// with z, which is done with by then, to spare the cache.
	gains, sums, z, sigmas []kernel.Row
	spare                  []kernel.Row // one row
	clipped                kernel.Flags
}

func (p *Plan) newBlock(k *kernel.Kernel) *block {
	n, grown := len(p.program.Filters), len(p.program.Exponents)
	rows := kernel.NewRows(1 + 2*n + max(n, grown))
	spare, sigmas, rest := rows[:1], rows[1:1+n], rows[1+n:]
	return &block{Plan: p, kernel: k, gains: rest[:n+grown], sums: rest[:n], z: rest[n : 2*n], sigmas: sigmas, spare: spare}
}

// simulate takes the block of that number to the horizon.
func (b *block) simulate(ctx context.Context, number uint64) error {
	k, p := b.kernel, b.program
	b.clipped = kernel.Flags{}
	for day := range p.Horizon {
		if err := ctx.Err(); err != nil {
			return err
		}
		b.drawScores(kernel.Address{Key: p.Key, Block: number, Day: uint32(day)})
		k.Lookup(b.z, b.tables)
		k.Advance(b.sums, b.sigmas, b.z, p.Filters, &b.clipped, day == 0)
	}
	k.Grow(b.gains[len(b.sums):], b.sums, p.Exponents, &b.clipped)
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

// loss is a book's loss on each path, in the plan's unit. The next call overwrites it.
func (b *block) loss(of book) *kernel.Row {
	b.kernel.Combine(&b.spare[0], b.gains, of.Loss)
	return &b.spare[0]
}
