// Package tally counts simulated losses, and estimates VaR and ES with their intervals from the counts.
//
// A [Recorder] counts some paths into a [Tally]. All that a tally holds is whole
// numbers, so tallies merge by addition, in any order, to the same bits.
// Losses are float32s in a plan's unit, and an [Estimator] gives them in money.
package tally

import (
	"errors"
	"fmt"
	"slices"

	"github.com/montevar/montevar/internal/engine"
)

// A Tally counts the losses of some paths of one plan. The zero Tally is empty.
type Tally struct {
	paths, clipped int64
	books          []Histogram // at the horizon; the whole portfolio comes first
	interims       []Histogram // on earlier days, and of the drawdown
	bands          []BandSums  // for contributions
	batches        []batch     // none, or batchCount
	weights        *weights    // for importance sampling
}

// A Shape says what the tallies of a plan hold.
type Shape struct {
	Books    int  // histograms at the horizon, the whole portfolio's included
	Interims int  // histograms of earlier days and of the drawdown
	Bands    int  // of loss, for contributions
	Parts    int  // sums in each band
	Batched  bool // for comparing two plans
	Weighted bool // by importance sampling
}

// Fits tells whether the tally has that shape. An empty one has none.
func (t *Tally) Fits(s Shape) bool {
	return len(t.books) == s.Books && len(t.interims) == s.Interims && len(t.bands) == s.Bands && t.hasParts(s.Parts) &&
		(t.batches != nil) == s.Batched && (t.weights != nil) == s.Weighted
}

// Paths is the number of paths counted.
func (t *Tally) Paths() int64 { return t.paths }

// Whole counts the whole portfolio's losses at the horizon. It shares the tally's memory.
func (t *Tally) Whole() Histogram { return t.books[0] }

// ClippedShare is the share of the paths on which a move was clipped, by weight if they have any.
func (t *Tally) ClippedShare() float64 {
	if t.weights != nil {
		return min(t.weights.clipped.sum.float()/weightOne/float64(t.paths), 1)
	}
	return float64(t.clipped) / float64(t.paths)
}

// Merge adds another tally of the same plan. It refuses one of another shape, and then leaves t unchanged.
func (t *Tally) Merge(other *Tally) error {
	switch {
	case other.paths == 0:
		return nil
	case t.paths == 0:
		t.weights = mergeWeights(t, other)
		t.books, t.interims = cloneAll(other.books), cloneAll(other.interims)
		if other.batches != nil {
			t.batches = make([]batch, batchCount)
		}
		if other.bands != nil {
			t.bands = make([]BandSums, len(other.bands))
		}
	case len(t.books) != len(other.books):
		return fmt.Errorf("tallies of %d and %d books are not of one plan", len(t.books)-1, len(other.books)-1)
	case len(t.bands) != len(other.bands) || !other.hasParts(t.parts()) && t.parts() > 0:
		return errors.New("tallies with different contributions are not of one plan")
	case len(t.interims) != len(other.interims) || len(t.batches) != len(other.batches):
		return errors.New("tallies with different horizons, drawdown or pairing are not of one plan")
	case !slices.EqualFunc(t.books, other.books, sameGrid) || !slices.EqualFunc(t.interims, other.interims, sameGrid):
		return errors.New("tallies whose books have different buckets are not of one plan")
	case (t.weights == nil) != (other.weights == nil):
		return errors.New("a weighted tally and a plain one are not of one plan")
	case t.paths+other.paths > engine.MaxPaths:
		return fmt.Errorf("the tallies hold %d paths, more than any plan has", t.paths+other.paths)
	default:
		t.weights = mergeWeights(t, other)
		for i := range t.books {
			t.books[i].Add(other.books[i])
		}
		for i := range t.interims {
			t.interims[i].Add(other.interims[i])
		}
	}
	for i, b := range other.batches {
		t.batches[i].merge(b)
	}
	for i, s := range other.bands {
		t.bands[i].add(s)
	}
	t.paths += other.paths
	t.clipped += other.clipped
	return nil
}
