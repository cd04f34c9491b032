package sim

import (
	"context"
	"slices"

	"github.com/montevar/montevar/internal/engine/kernel"
	"github.com/montevar/montevar/internal/engine/paths"
	"github.com/montevar/montevar/internal/engine/tally"
	"github.com/montevar/montevar/internal/num/cores"
)

// fewBooks is the most whose histograms are as fine everywhere as the whole portfolio's. More get a [tally.Grid] each.
const fewBooks = 10

// chooseGrids gives one to each book's histogram, at the horizon and then on the earlier days, from the first few paths.
func (s *storedPlan) chooseGrids(ctx context.Context, k *kernel.Kernel) ([]tally.Grid, error) {
	b, _ := s.newBlock(k)
	all := make(samples, len(s.Books)+s.schedule().Interims())
	observer := s.schedule().Observe(b, all[len(s.Books):])
	for span := range paths.Spans(0, tally.FloorBlocks*kernel.Lanes) {
		if observer != nil {
			observer.Begin(span)
		}
		if err := b.Simulate(ctx, span.Block); err != nil {
			return nil, err
		}
		for book := 1; book < len(s.Books); book++ {
			all[book] = append(all[book], b.Valuer.Loss(book)[:]...)
		}
	}
	for _, stop := range s.schedule().Stops() {
		all[len(s.Books)+stop.First] = nil // the whole portfolio's
	}
	grids := make([]tally.Grid, len(all))
	return grids, cores.Each(ctx, len(all), func(i int) (err error) {
		grids[i], err = tally.ChooseGrid(all[i])
		return err
	})
}

// samples are the losses of each histogram.
type samples [][]float32

func (s samples) AddInterim(i int, losses []float32) { s[i] = append(s[i], losses...) }

func (s *storedPlan) gridsFit() bool {
	return len(s.Grids) == len(s.Books)+s.schedule().Interims() && s.Grids[0] == 0 && s.Proposal == nil &&
		!slices.ContainsFunc(s.Grids, func(g tally.Grid) bool { return !g.Valid() })
}
