package sim

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"sort"
)

// A Tally counts the losses of some paths of one plan, in buckets about 0.1%
// wide. The zero Tally is empty, and ready to merge others.
type Tally struct {
	paths, clipped int64
	books          []histogram
	bands          []bandSums  // for contributions
	interims       []histogram // the whole portfolio's on each of talliedDays, and then its drawdown
	batches        []batch     // none, or batchCount
	masses         *masses     // for importance sampling
}

// Paths is the number of paths counted.
func (t *Tally) Paths() int64 { return t.paths }

// Merge adds another tally of the same plan. Counts and weights are whole numbers, so the
// order of merging cannot matter. On an error t is unchanged.
//
// A tally records neither its plan nor its range. Merge refuses one of another shape,
// but it is for the caller to keep plans apart, and to count each path once.
func (t *Tally) Merge(other *Tally) error {
	switch {
	case other.paths == 0:
		return nil
	case t.paths == 0:
		t.masses = merged(t, other)
		for _, h := range other.books {
			t.books = append(t.books, h.clone())
		}
		for _, h := range other.interims {
			t.interims = append(t.interims, h.clone())
		}
		if other.batches != nil {
			t.batches = make([]batch, batchCount)
		}
		if other.bands != nil {
			t.bands = make([]bandSums, len(other.bands))
		}
	case len(t.books) != len(other.books):
		return fmt.Errorf("tallies of %d and %d books are not of one plan", len(t.books)-1, len(other.books)-1)
	case len(t.bands) != len(other.bands) || !other.hasParts(t.parts()) && t.parts() > 0:
		return errors.New("tallies with different contributions are not of one plan")
	case len(t.interims) != len(other.interims) || len(t.batches) != len(other.batches):
		return errors.New("tallies with different horizons, drawdown or pairing are not of one plan")
	case (t.masses == nil) != (other.masses == nil):
		return errors.New("a weighted tally and a plain one are not of one plan")
	case t.paths+other.paths > MaxPaths:
		return fmt.Errorf("the tallies hold %d paths, more than any plan has", t.paths+other.paths)
	default:
		t.masses = merged(t, other)
		for i := range t.books {
			t.books[i].add(other.books[i])
		}
		for i := range t.interims {
			t.interims[i].add(other.interims[i])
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

// parts is the number of sums in each band that has any, or 0.
func (t *Tally) parts() (n int) {
	for _, s := range t.bands {
		n = max(n, len(s.parts))
	}
	return n
}

func (t *Tally) hasParts(n int) bool { return t.parts() == 0 || t.parts() == n }

// A histogram is never empty.
type histogram struct {
	least, most float32
	buckets     []bucket // ascending
}

func (h histogram) clone() histogram { return histogram{h.least, h.most, slices.Clone(h.buckets)} }

func (h histogram) overflowed() bool {
	return h.buckets[0].key <= -infiniteKey || h.buckets[len(h.buckets)-1].key >= infiniteKey
}

// A bucket counts the losses of one key: their sign, exponent and first ten bits
// of mantissa, as a signed number. Key 0 stands for a loss of exactly zero.
type bucket struct {
	key   int32
	count int64
}

const (
	keptBits    = 10
	droppedBits = 23 - keptBits
	infiniteKey = int32(0xff << keptBits)
)

func keyOf(loss float32) int32 {
	key := int32(math.Float32bits(loss) << 1 >> (droppedBits + 1))
	if math.Float32bits(loss)>>31 == 1 {
		return -key
	}
	return key
}

// edges are the bounds of a key's losses.
func edges(key int32) (low, high float64) {
	edge := func(key int32) float64 { return float64(math.Float32frombits(uint32(key) << droppedBits)) }
	switch {
	case key > 0:
		return edge(key), edge(key + 1)
	case key < 0:
		return -edge(1 - key), -edge(-key)
	}
	return 0, 0
}

// add works in place, as a large sum already has nearly all the keys of its next part.
func (h *histogram) add(other histogram) {
	h.least, h.most = min(h.least, other.least), max(h.most, other.most)
	var fresh []bucket
	own, i := h.buckets, 0
	for _, b := range other.buckets {
		for i < len(own) && own[i].key < b.key {
			i++
		}
		if i < len(own) && own[i].key == b.key {
			own[i].count += b.count
			i++
		} else {
			fresh = append(fresh, b)
		}
	}
	// The fresh buckets go in from the top down, so that each old one moves once.
	end := len(own)
	own = append(own, fresh...)
	for k, b := range slices.Backward(fresh) {
		place := sort.Search(end, func(j int) bool { return own[j].key > b.key })
		copy(own[place+k+1:], own[place:end])
		own[place+k], end = b, place
	}
	h.buckets = own
}

// A counter is a histogram in the making: dense, with a page for each sign and exponent met.
type counter struct {
	pages       [1 << 9]*[1 << keptBits]int64
	least, most float32
	started     bool
}

func (c *counter) add(losses []float32) {
	if !c.started {
		c.least, c.most, c.started = losses[0], losses[0], true
	}
	for _, loss := range losses {
		bits := math.Float32bits(loss)
		page := c.pages[bits>>23]
		if page == nil {
			page = new([1 << keptBits]int64)
			c.pages[bits>>23] = page
		}
		page[bits>>droppedBits%(1<<keptBits)]++
		if loss < c.least {
			c.least = loss
		}
		if loss > c.most {
			c.most = loss
		}
	}
}

func histograms(counters []counter) (all []histogram) {
	for i := range counters {
		all = append(all, counters[i].histogram())
	}
	return all
}

func (c *counter) histogram() histogram {
	const negative, last = 1 << 8, 1<<keptBits - 1
	room := 0
	for _, page := range &c.pages {
		if page != nil {
			room += len(page)
		}
	}
	buckets := make([]bucket, 0, room)
	add := func(key int, count int64) {
		if n := len(buckets); n > 0 && buckets[n-1].key == int32(key) { // −0 and 0
			buckets[n-1].count += count
		} else if count > 0 {
			buckets = append(buckets, bucket{int32(key), count})
		}
	}
	for exponent, page := range slices.Backward(c.pages[negative:]) {
		for i := last; page != nil && i >= 0; i-- {
			add(-(exponent<<keptBits | i), page[i])
		}
	}
	for exponent, page := range c.pages[:negative] {
		for i := 0; page != nil && i <= last; i++ {
			add(exponent<<keptBits|i, page[i])
		}
	}
	// Adding 0 turns −0 into 0, so that the order of the paths cannot show.
	return histogram{c.least + 0, c.most + 0, buckets}
}
