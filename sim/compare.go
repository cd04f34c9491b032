package sim

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"sort"

	"github.com/montevar/montevar/internal/special"
)

// A pairing is what a distribution keeps for Compare.
type pairing struct {
	seed    uint64
	unit    float64
	floor   int32 // the batches are exact above this key
	whole   []bucket
	batches []batch
}

func (p *program) pairing(t *Tally) *pairing {
	if !p.Paired {
		return nil
	}
	kept := &pairing{p.Seed, p.Unit, keyOf(p.Floor), slices.Clone(t.books[0].buckets), make([]batch, batchCount)}
	for i, b := range t.batches { // The tally may grow later.
		kept.batches[i].merge(b)
	}
	return kept
}

// Compare gives other's VaR and ES at a level less first's, with intervals for those differences. Both must
// come from [Plan.Distribution], of plans with Options.Paired and one seed, and hold the same paths.
//
// The more alike the two plans' losses are path by path, the narrower the intervals. Below a level
// of about 0.8, or with 64 paths or fewer, they are only as narrow as the two own intervals laid end to end.
func Compare(first, other *Distribution, level float64) (Risk, error) {
	if first == nil || other == nil || first.pairing == nil || other.pairing == nil {
		return Risk{}, errors.New("only losses at the horizon of plans with Options.Paired can be compared")
	}
	switch a, b := first.pairing, other.pairing; {
	case !(level > 0 && level < 1):
		return Risk{}, fmt.Errorf("the level %g is not between 0 and 1", level)
	case a.seed != b.seed:
		return Risk{}, fmt.Errorf("runs with the seeds %d and %d share no paths; give both one seed", a.seed, b.seed)
	case !slices.EqualFunc(a.batches, b.batches, func(x, y batch) bool { return x.paths == y.paths }):
		return Risk{}, fmt.Errorf("tallies of %d and %d paths do not hold the same paths; run both on one range", first.losses.count(), other.losses.count())
	}

	a, b := first.losses.risk(level), other.losses.risk(level)
	varReach, esReach, ok := pairedReach(first, other, level)
	if !ok {
		varReach = reachOf(a.VaR, a.VaRInterval) + reachOf(b.VaR, b.VaRInterval)
		esReach = reachOf(a.ES, a.ESInterval) + reachOf(b.ES, b.ESInterval)
	}
	r := Risk{Level: level}
	r.VaR, r.VaRInterval = difference(a.VaR, b.VaR, varReach)
	r.ES, r.ESInterval = difference(a.ES, b.ES, esReach)
	return r, nil
}

func reachOf(x float64, interval [2]float64) float64 { return max(x-interval[0], interval[1]-x) }

// difference is b − a. Its interval claims no more than the tables' accuracy in either.
func difference(a, b, reach float64) (float64, [2]float64) {
	reach = max(reach, tableAccuracy*max(math.Abs(a), math.Abs(b)))
	return b - a, [2]float64{b - a - reach, b - a + reach}
}

// pairedReach is the half width of each difference's interval, if the batches can tell. To first
// order an estimate's error is a sum over the paths, and so over the batches, of their influence:
//
//	on VaR, 1{loss > VaR}/(n·density);  on ES, (loss − VaR)⁺/(n·(1 − level)).
func pairedReach(first, other *Distribution, level float64) (valueAtRisk, shortfall float64, ok bool) {
	// Few paths are beyond one VaR and short of the other, so VaR's variance is the mean of those at nearby ranks.
	const nearby = 4 // to either side
	n, rank, used := first.losses.count(), first.losses.rank(level), 0.0
	window := int64(min(2*z95*math.Sqrt(float64(n)*level*(1-level)), float64(min(rank-1, n-rank))/2))
	for _, b := range first.pairing.batches {
		used += float64(min(b.paths, 1))
	}
	if used < 2 || window < 1 || !first.resolves(rank-window) || !other.resolves(rank-window) {
		return 0, 0, false
	}

	variance := func(a, b [batchCount]float64, scaleA, scaleB float64) float64 {
		var total, squares float64
		for i := range b {
			b[i] = float64(scaleB*b[i]) - float64(scaleA*a[i])
			total += b[i]
		}
		for i, batch := range first.pairing.batches {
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

	var atoms float64 // What a bucket hides is not common to the two.
	for _, l := range []losses{first.losses, other.losses} {
		s := l[l.find(rank)]
		step := (s.high - s.low) / float64(s.count)
		low, high := l.bounds(rank)
		valueAtRisk, atoms = valueAtRisk+step*step/12, atoms+high-low
	}
	t := special.StudentQuantile(0.975, used-1)
	return t*math.Sqrt(valueAtRisk) + atoms, t*math.Sqrt(shortfall) + atoms, true
}

// spacing is the mean gap between the losses within a window of a rank, which is 1/(n·density).
func (l losses) spacing(rank, window int64) float64 {
	return (l.at(rank+window) - l.at(rank-window)) / float64(2*window)
}

// locate finds the bucket of the rank-th smallest loss, and the share of it that ranks higher.
func (d *Distribution) locate(rank int64) (key int32, share float64) {
	for _, b := range d.pairing.whole {
		if rank -= b.count; rank <= 0 {
			return b.key, float64(-rank) / float64(b.count)
		}
	}
	return infiniteKey, 0
}

// resolves tells whether the batches tell the losses from a rank on apart from smaller ones.
func (d *Distribution) resolves(rank int64) bool {
	key, _ := d.locate(rank)
	return key > d.pairing.floor
}

// beyond gives each batch's number of losses above the whole's rank-th smallest, and their summed excess over it.
func (d *Distribution) beyond(rank int64) (counts, excess [batchCount]float64) {
	key, share := d.locate(rank)
	base := d.losses.at(rank)
	for i, batch := range d.pairing.batches {
		from := sort.Search(len(batch.buckets), func(j int) bool { return batch.buckets[j].key >= key })
		for _, b := range batch.buckets[from:] {
			count := float64(b.count)
			low, high := edges(b.key)
			if b.key == key {
				count, low = share*count, high-share*(high-low)
			}
			counts[i] += count
			excess[i] += count * ((low+high)/2*d.pairing.unit - base)
		}
	}
	return counts, excess
}
