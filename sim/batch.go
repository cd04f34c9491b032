package sim

import (
	"context"
	"slices"

	"github.com/montevar/montevar/internal/kernel"
)

// Blocks of paths are dealt out in turn to batchCount batches, so any 2048 paths in a row reach them all.
const batchCount = 32

// A batch counts the whole portfolio's losses on its paths. It raises those below the plan's
// Floor to it, which spares most buckets. Without paths it has no histogram.
type batch struct {
	paths int64
	histogram
}

func (b *batch) merge(other batch) {
	switch {
	case other.paths == 0:
	case b.paths == 0:
		b.histogram = other.clone()
	default:
		b.add(other.histogram)
	}
	b.paths += other.paths
}

// floor is a loss well short of the tail: the 70% quantile of the first few blocks.
func (p *Plan) floor(ctx context.Context) (float32, error) {
	const blocks, level = 4, 0.7
	b, err := p.blockFor(0, 1, "")
	if err != nil {
		return 0, err
	}
	var losses []float32
	for number := range uint64(blocks) {
		if err := b.simulate(ctx, number); err != nil {
			return 0, err
		}
		losses = append(losses, b.loss(p.program.Books[0])[:]...)
	}
	if !finite(losses...) {
		return 0, errOverflow
	}
	slices.Sort(losses)
	return losses[int(level*float64(len(losses)))] + 0, nil
}

// A dealer is the batches in the making.
type dealer struct {
	floor    float32
	paths    [batchCount]int64
	counters [batchCount]counter
}

// newDealer gives nil if the plan is not paired.
func (p *program) newDealer() *dealer {
	if !p.Paired {
		return nil
	}
	return &dealer{floor: p.Floor}
}

func (d *dealer) deal(block uint64, losses []float32) {
	var raised kernel.Row
	for lane, loss := range losses {
		raised[lane] = max(loss, d.floor)
	}
	d.paths[block%batchCount] += int64(len(losses))
	d.counters[block%batchCount].add(raised[:len(losses)])
}

func (d *dealer) batches() []batch {
	batches := make([]batch, batchCount)
	for i, paths := range d.paths {
		if paths > 0 {
			batches[i] = batch{paths, d.counters[i].histogram()}
		}
	}
	return batches
}
