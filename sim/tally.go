package sim

import (
	"fmt"
	"math"
	"slices"
)

// A Tally counts the losses of some paths of one plan, in buckets about 0.1%
// wide. The zero Tally is empty, and ready to merge others.
type Tally struct {
	paths, clipped int64
	books          []histogram
}

// Paths is the number of paths counted.
func (t *Tally) Paths() int64 { return t.paths }

// Merge adds another tally of the same plan. Counts are whole numbers, so the
// order of merging cannot matter. On an error t is unchanged.
func (t *Tally) Merge(other *Tally) error {
	switch {
	case other.paths == 0:
		return nil
	case t.paths == 0:
		t.books = slices.Clone(other.books)
	case len(t.books) != len(other.books):
		return fmt.Errorf("tallies of %d and %d books are not of one plan", len(t.books)-1, len(other.books)-1)
	case t.paths+other.paths > MaxPaths:
		return fmt.Errorf("the tallies hold %d paths, more than any plan has", t.paths+other.paths)
	default:
		for i := range t.books {
			t.books[i] = t.books[i].plus(other.books[i])
		}
	}
	t.paths += other.paths
	t.clipped += other.clipped
	return nil
}

// A histogram is immutable, and never empty.
type histogram struct {
	least, most float32
	buckets     []bucket // ascending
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

func (h histogram) plus(other histogram) histogram {
	a, b := h.buckets, other.buckets
	sum := make([]bucket, 0, max(len(a), len(b))+min(len(a), len(b))/8)
	for len(a) > 0 && len(b) > 0 {
		switch {
		case a[0].key == b[0].key:
			sum, a, b = append(sum, bucket{a[0].key, a[0].count + b[0].count}), a[1:], b[1:]
		case a[0].key < b[0].key:
			sum, a = append(sum, a[0]), a[1:]
		default:
			sum, b = append(sum, b[0]), b[1:]
		}
	}
	return histogram{min(h.least, other.least), max(h.most, other.most), append(append(sum, a...), b...)}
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
