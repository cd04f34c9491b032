package tally

import (
	"fmt"
	"math"
	"slices"
	"sort"

	"github.com/montevar/montevar/internal/engine/tabulate"
	"github.com/montevar/montevar/internal/num/special"
)

// Batched are the whole portfolio's losses with their batches, ready for [Compare].
type Batched struct {
	losses  cells
	unit    float64
	floor   int32 // the batches are exact above this key
	whole   []Bucket
	batches []batch
}

// Batched copies what Compare needs, as the tally may grow later.
func (t *Tally) Batched(unit float64, floor float32) *Batched {
	b := &Batched{t.books[0].cells(unit), unit, Key(floor), slices.Clone(t.books[0].Buckets), make([]batch, batchCount)}
	for i, own := range t.batches {
		b.batches[i].merge(own)
	}
	return b
}

// Compare gives other's VaR and ES at a level less first's, with intervals for those
// differences. The two must come from the same draws (common random numbers).
func Compare(first, other *Batched, level float64) (Risk, error) {
	if !slices.EqualFunc(first.batches, other.batches, func(x, y batch) bool { return x.paths == y.paths }) {
		return Risk{}, fmt.Errorf("tallies of %d and %d paths do not hold the same paths; run both on one range", first.losses.count(), other.losses.count())
	}
	a, b := first.losses.Risk(level), other.losses.Risk(level)
	varHalf, esHalf, ok := pairedHalfWidths(first, other, level)
	if !ok {
		varHalf = halfWidthOf(a.VaR, a.VaRInterval) + halfWidthOf(b.VaR, b.VaRInterval)
		esHalf = halfWidthOf(a.ES, a.ESInterval) + halfWidthOf(b.ES, b.ESInterval)
	}
	r := Risk{Level: level}
	r.VaR, r.VaRInterval = difference(a.VaR, b.VaR, varHalf)
	r.ES, r.ESInterval = difference(a.ES, b.ES, esHalf)
	return r, nil
}

func halfWidthOf(x float64, interval [2]float64) float64 { return max(x-interval[0], interval[1]-x) }

// difference is b − a. Its interval claims no more than the tables' accuracy in either.
func difference(a, b, halfWidth float64) (float64, [2]float64) {
	halfWidth = max(halfWidth, tabulate.Accuracy*max(math.Abs(a), math.Abs(b)))
	return b - a, [2]float64{b - a - halfWidth, b - a + halfWidth}
}

// pairedHalfWidths gives the half width of each difference's interval, if the batches can tell. To first
// order an estimate's error is a sum over the paths, and so over the batches, of their influence:
//
//	on VaR, 1{loss > VaR}/(n·density);  on ES, (loss − VaR)⁺/(n·(1 − level)).
func pairedHalfWidths(first, other *Batched, level float64) (valueAtRisk, shortfall float64, ok bool) {
	// Few paths are beyond one VaR and short of the other, so VaR's variance is the mean of those at nearby ranks.
	const nearby = 4 // to either side
	n, rank, used := first.losses.count(), first.losses.rank(level), 0.0
	window := int64(min(2*z95*math.Sqrt(float64(n)*level*(1-level)), float64(min(rank-1, n-rank))/2))
	for _, b := range first.batches {
		used += float64(min(b.paths, 1))
	}
	if used < 2 || window < 1 || !first.aboveFloor(rank-window) || !other.aboveFloor(rank-window) {
		return 0, 0, false
	}

	variance := func(a, b [batchCount]float64, scaleA, scaleB float64) float64 {
		var total, squares float64
		for i := range b {
			b[i] = float64(scaleB*b[i]) - float64(scaleA*a[i])
			total += b[i]
		}
		for i, batch := range first.batches {
			off := b[i] - total*float64(batch.paths)/float64(n)
			squares += off * off
		}
		return squares * used / (used - 1)
	}
	for step := int64(-nearby); step <= nearby; step++ {
		at := rank + step*window/(2*nearby)
		countsA, excessA := first.beyond(at)
		countsB, excessB := other.beyond(at)
		valueAtRisk += variance(countsA, countsB, first.losses.spacing(rank, window), other.losses.spacing(rank, window)) / (2*nearby + 1)
		if tail := float64(n) * (1 - level); step == 0 {
			shortfall = variance(excessA, excessB, 1/tail, 1/tail)
		}
	}

	var atoms float64 // The error within a bucket does not cancel between the two.
	for _, l := range []cells{first.losses, other.losses} {
		s := l[l.find(rank)]
		step := (s.high - s.low) / float64(s.count)
		low, high := l.bounds(rank)
		valueAtRisk, atoms = valueAtRisk+step*step/12, atoms+high-low
	}
	t := special.StudentQuantile(0.975, used-1)
	return t*math.Sqrt(valueAtRisk) + atoms, t*math.Sqrt(shortfall) + atoms, true
}

// spacing is the mean gap between the losses within a window of a rank, which is 1/(n·density).
func (c cells) spacing(rank, window int64) float64 {
	return (c.at(rank+window) - c.at(rank-window)) / float64(2*window)
}

// locate finds the bucket of the rank-th smallest loss, and the share of it that ranks higher.
func (d *Batched) locate(rank int64) (key int32, share float64) {
	for _, b := range d.whole {
		rank -= b.Count()
		if rank <= 0 {
			return b.Key(), float64(-rank) / float64(b.Count())
		}
	}
	return InfiniteKey, 0
}

// aboveFloor tells whether the losses from a rank on lie above the floor, where the batches are exact.
func (d *Batched) aboveFloor(rank int64) bool {
	key, _ := d.locate(rank)
	return key > d.floor
}

// beyond gives each batch's number of losses above the whole's rank-th smallest, and their summed excess over it.
func (d *Batched) beyond(rank int64) (counts, excess [batchCount]float64) {
	key, share := d.locate(rank)
	base := d.losses.at(rank)
	for i, batch := range d.batches {
		from := sort.Search(len(batch.Buckets), func(j int) bool { return batch.Buckets[j].Key() >= key })
		for _, b := range batch.Buckets[from:] {
			count := float64(b.Count())
			low, high := Edges(b.Key())
			if b.Key() == key {
				count, low = share*count, high-share*(high-low)
			}
			counts[i] += count
			excess[i] += count * ((low+high)/2*d.unit - base)
		}
	}
	return counts, excess
}
