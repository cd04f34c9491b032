package tally

import (
	"slices"

	"github.com/montevar/montevar/internal/engine"
	"github.com/montevar/montevar/internal/num/slab"
)

// A Recorder counts blocks of paths into a tally. Its methods take one value for
// each path of the block that counts, and weights only if the shape is weighted. It counts at most [MostRecorded] paths.
type Recorder struct {
	paths, clipped  int64
	books, interims []counter
	batches         *batchMeans    // if batched
	weights         *weightCounter // if weighted
}

// MostRecorded is a whole number of blocks that no count can overflow.
const MostRecorded = 1 << 31

// NewRecorder begins a tally of that shape. floor matters only to a batched one: see [Floor].
// grids are nil, or one for each book and then each interim. A weighted tally has none.
func NewRecorder(s Shape, floor float32, grids []Grid) *Recorder {
	counters := slab.Make[counter](s.Books + s.Interims)
	arena := new(slab.Arena[page])
	for i, g := range grids {
		if g != 0 {
			counters[i].grid, counters[i].arena = g, arena
		}
	}
	r := &Recorder{books: counters[:s.Books], interims: counters[s.Books:]}
	if s.Batched {
		r.batches = &batchMeans{floor: floor}
	}
	if s.Weighted {
		r.weights = newWeightCounter(s.Books)
	}
	return r
}

// AddPaths counts a block's paths, and those whose flag says that a move was clipped.
func (r *Recorder) AddPaths(clipped []uint32, weights []Weight) {
	var count int64
	for _, flag := range clipped {
		count += int64(min(flag, 1))
	}
	r.paths += int64(len(clipped))
	r.clipped += count
	if r.weights != nil {
		r.weights.addClipped(clipped, weights)
	}
}

// AddLosses counts a book's losses at the horizon, on the block of that number.
func (r *Recorder) AddLosses(book int, block uint64, losses []float32, weights []Weight) {
	r.books[book].add(losses)
	if r.weights != nil {
		r.weights.add(book, losses, weights)
	}
	if r.batches != nil && book == 0 {
		r.batches.add(block, losses)
	}
}

// AddInterim counts losses in the i-th histogram of an earlier day or the drawdown.
func (r *Recorder) AddInterim(i int, losses []float32) { r.interims[i].add(losses) }

// Tally gives what was counted, with the sums for contributions, if any. It ends the recording.
func (r *Recorder) Tally(bands []BandSums) (*Tally, error) {
	t := &Tally{paths: r.paths, clipped: r.clipped, books: histograms(r.books), interims: histograms(r.interims), bands: bands}
	if slices.ContainsFunc(slices.Concat(t.books, t.interims), Histogram.overflowed) {
		return nil, engine.ErrOverflow
	}
	if r.weights != nil {
		t.weights = r.weights.sums(t.books)
	}
	if r.batches != nil {
		t.batches = r.batches.batches()
	}
	return t, nil
}
