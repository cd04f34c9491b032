package sim

import (
	"cmp"
	"context"
	"fmt"

	"github.com/montevar/montevar/internal/engine/kernel"
	"github.com/montevar/montevar/internal/engine/paths"
	"github.com/montevar/montevar/internal/engine/tally"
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
	k, err := kernel.Choose(o.Kernel)
	if err := cmp.Or(err, p.stored.checkRange(first, count)); err != nil {
		return nil, err
	}
	var t *Tally
	for end := first + count; first < end; first += tally.MostRecorded {
		counts, err := p.stored.run(ctx, k, first, min(end-first, tally.MostRecorded))
		if err == nil && t != nil {
			err = t.counts.Merge(counts)
		}
		if err != nil {
			return nil, err
		}
		t = cmp.Or(t, &Tally{*counts})
	}
	return t, nil
}

func (s *storedPlan) checkRange(first, count int64) error {
	if first < 0 || count < 1 || count > s.Paths-first {
		return fmt.Errorf("%d paths from %d are not among the plan's %d", count, first, s.Paths)
	}
	return nil
}

// newBlock returns a block, and where it leaves its paths' weights. That is nil for plain paths.
func (s *storedPlan) newBlock(k *kernel.Kernel) (*paths.Block, *[kernel.Lanes]tally.Weight) {
	if s.Proposal == nil {
		return s.simulation().NewBlock(k, nil), nil
	}
	sampler := s.Proposal.NewSampler(k, s.simulation())
	return s.simulation().NewBlock(k, sampler), sampler.Weights()
}

func (s *storedPlan) run(ctx context.Context, k *kernel.Kernel, first, count int64) (_ *tally.Tally, err error) {
	b, blockWeights := s.newBlock(k)
	recorder := tally.NewRecorder(s.shape(), s.Floor, s.Grids)
	observer := s.schedule().Observe(b, recorder)
	collector := s.NewCollector(k, &s.Portfolio)
	for span := range paths.Spans(first, count) {
		if observer != nil {
			observer.Begin(span)
		}
		if err := b.Simulate(ctx, span.Block); err != nil {
			return nil, err
		}
		var weights []tally.Weight
		if blockWeights != nil {
			weights = blockWeights[span.From:span.To]
		}
		recorder.AddPaths(b.Clipped[span.From:span.To], weights)

		whole := b.Valuer.Loss(0)
		recorder.AddLosses(0, span.Block, whole[span.From:span.To], weights)
		if observer != nil {
			observer.End(whole)
		}
		if collector != nil {
			collector.Collect(span, b.Valuer.Path(), whole)
		}
		for book := 1; book < len(s.Books); book++ {
			recorder.AddLosses(book, span.Block, b.Valuer.Loss(book)[span.From:span.To], weights)
		}
	}
	var bands []tally.BandSums
	if collector != nil {
		if bands, err = collector.Finish(); err != nil {
			return nil, err
		}
	}
	return recorder.Tally(bands)
}
