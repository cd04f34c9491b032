package tally

import (
	"slices"

	"github.com/montevar/montevar/internal/engine"
	"github.com/montevar/montevar/internal/engine/kernel"
	"github.com/montevar/montevar/internal/num/slab"
)

// Blocks of paths go to the batches in turn, so any 2048 paths in a row reach them all.
const batchCount = 32

// A batch counts the whole portfolio's losses on its paths. It raises those below the
// floor to it, which spares most buckets. Without paths it has no histogram.
type batch struct {
	paths int64
	Histogram
}

func (b *batch) merge(other batch) {
	switch {
	case other.paths == 0:
	case b.paths == 0:
		b.Histogram = other.clone()
	default:
		b.Add(other.Histogram)
	}
	b.paths += other.paths
}

// FloorBlocks is how many of a plan's first blocks give its [Floor].
const FloorBlocks = 4

// Floor is a loss well short of the tail, below which batches need not tell losses
// apart: the 70% quantile of a sample, which it sorts.
func Floor(losses []float32) (float32, error) {
	const level = 0.7
	if !kernel.Finite(losses...) {
		return 0, engine.ErrOverflow
	}
	slices.Sort(losses)
	return losses[int(level*float64(len(losses)))] + 0, nil // Adding 0 turns −0 into 0.
}

// batchMeans splits the paths into batches, whose spread gives the error of a difference between two plans.
type batchMeans struct {
	floor    float32
	paths    [batchCount]int64
	counters [batchCount]counter
}

func (m *batchMeans) add(block uint64, losses []float32) {
	var raised kernel.Row
	for lane, loss := range losses {
		raised[lane] = max(loss, m.floor)
	}
	m.paths[block%batchCount] += int64(len(losses))
	m.counters[block%batchCount].add(raised[:len(losses)])
}

func (m *batchMeans) batches() []batch {
	batches := make([]batch, batchCount)
	for i, paths := range m.paths {
		if paths > 0 {
			batches[i] = batch{paths, m.counters[i].histogram(new(slab.Arena[Bucket]))}
		}
	}
	return batches
}
