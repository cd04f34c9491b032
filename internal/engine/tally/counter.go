package tally

import (
	"math"
	"slices"
	"sync"

	"github.com/montevar/montevar/internal/engine/kernel"
	"github.com/montevar/montevar/internal/num/slab"
)

// A counter builds a histogram. It is dense, with a page for each sign and each 1,024 keys met.
type counter struct {
	// arena has the pages of a counter with a grid. It is one of many, whose scattered pages would be slow to reach.
	arena       *slab.Arena[page]
	grid        Grid
	pages       [1 << 9]*page
	least, most float32
	started     bool
}

type page [1 << keptBits]uint32

// emptyPages spare a backtest, which tallies a few paths on each day, most of its allocation.
var emptyPages = sync.Pool{New: func() any { return new(page) }}

func (c *counter) newPage() *page {
	if c.arena != nil {
		return &c.arena.Make(1)[0]
	}
	return emptyPages.Get().(*page)
}

func (c *counter) add(losses []float32) {
	for block := range slices.Chunk(losses, kernel.Lanes) {
		c.countBlock(block)
	}
}

// countBlock finds all the losses' places first, so that the counts' cache misses overlap.
func (c *counter) countBlock(losses []float32) {
	var memory [kernel.Lanes]uint32
	places := memory[:len(losses)] // the sign, and the size of the key
	if c.grid == 0 {
		for i, loss := range losses {
			places[i] = math.Float32bits(loss) >> droppedBits
		}
	} else {
		c.grid.ruler().place(places, losses)
	}
	for _, place := range places {
		counts := c.pages[place>>keptBits%(1<<9)]
		if counts == nil {
			counts = c.newPage()
			c.pages[place>>keptBits%(1<<9)] = counts
		}
		counts[place%(1<<keptBits)]++
	}
	if !c.started {
		c.least, c.most, c.started = losses[0], losses[0], true
	}
	for _, loss := range losses {
		if loss < c.least {
			c.least = loss
		}
		if loss > c.most {
			c.most = loss
		}
	}
}

func histograms(counters []counter) (all []Histogram) {
	var memory slab.Arena[Bucket]
	for i := range counters {
		all = append(all, counters[i].histogram(&memory))
	}
	return all
}

// histogram ends the counting. Its loops do not branch on a count, which would often be mispredicted.
func (c *counter) histogram(memory *slab.Arena[Bucket]) Histogram {
	const negative, last = 1 << 8, 1<<keptBits - 1
	if minus := c.pages[negative]; minus != nil { // −0 counts as 0.
		if c.pages[0] == nil {
			c.pages[0] = c.newPage()
		}
		c.pages[0][0], minus[0] = c.pages[0][0]+minus[0], 0
	}
	filled := func(count uint32) int { return int(-uint64(count) >> 63) }
	n := 0
	for _, counts := range &c.pages {
		if counts != nil {
			for _, count := range counts {
				n += filled(count)
			}
		}
	}
	buckets := memory.Make(n + 1)
	n = 0
	for exponent, counts := range slices.Backward(c.pages[negative:]) {
		for i := last; counts != nil && i >= 0; i-- {
			buckets[n] = bucketOf(-int32(exponent<<keptBits|i), int64(counts[i]))
			n += filled(counts[i])
		}
	}
	for exponent, counts := range c.pages[:negative] {
		for i := 0; counts != nil && i <= last; i++ {
			buckets[n] = bucketOf(int32(exponent<<keptBits|i), int64(counts[i]))
			n += filled(counts[i])
		}
	}
	for i, counts := range &c.pages {
		if counts != nil && c.arena == nil {
			*counts, c.pages[i] = page{}, nil
			emptyPages.Put(counts)
		}
	}
	// Adding 0 turns −0 into 0, so that the order of the paths cannot show.
	return Histogram{c.least + 0, c.most + 0, buckets[:n], c.grid}
}
