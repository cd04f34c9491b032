package tally

import (
	"encoding/binary"
	"math"
	"math/bits"
)

// A Weight is a path's likelihood ratio: how many plain paths it counts for.
// It is in fixed point, so that weights add up alike in any order.
type Weight uint64

// MaxWeight bounds the likelihood ratio. A proposal must draw at least 1/MaxWeight of its paths plainly.
const MaxWeight = 4

const (
	weightOne = 1 << 38
	maxWeight = weightOne * MaxWeight // MaxPaths of its square fit 128 bits
)

// WeightOf is 1/density, where the density is relative to a plain path's.
// One that overflowed, to Inf or NaN, gives the least weight.
func WeightOf(density float64) Weight {
	if w := weightOne/density + 0.5; w >= 1 {
		return Weight(min(w, maxWeight))
	}
	return 1
}

// Float is the weight as a number.
func (w Weight) Float() float64 { return float64(w) / weightOne }

// A uint128 is a whole number of 128 bits.
type uint128 struct{ high, low uint64 }

func (a uint128) plus(b uint128) uint128 {
	low, carry := bits.Add64(a.low, b.low, 0)
	return uint128{a.high + b.high + carry, low}
}

func (a uint128) float() float64 { return math.Ldexp(float64(a.high), 64) + float64(a.low) }

// weightSums are the sum of some paths' weights, and that of their squares.
type weightSums struct{ sum, squares uint128 }

func (w Weight) sums() weightSums {
	high, low := bits.Mul64(uint64(w), uint64(w))
	return weightSums{uint128{0, uint64(w)}, uint128{high, low}}
}

func (m weightSums) plus(other weightSums) weightSums {
	return weightSums{m.sum.plus(other.sum), m.squares.plus(other.squares)}
}

// fits tells whether that many paths could have these sums.
func (m weightSums) fits(paths int64) bool {
	const slack = 1 + 1e-9
	n, sum, squares := float64(paths), m.sum.float(), m.squares.float()
	return n <= sum*slack && sum <= n*maxWeight*slack && sum*sum <= n*squares*slack && squares <= sum*maxWeight*slack
}

// weights are what a tally holds beside its counts under importance sampling.
type weights struct {
	books   [][]weightSums // one for each bucket of the book's histogram
	clipped weightSums
}

// mergeWeights adds the weights of two tallies, if they have any, for the buckets that their histograms will have together.
func mergeWeights(a, b *Tally) *weights {
	if b.weights == nil {
		return nil
	}
	sum := &weights{clipped: b.weights.clipped}
	if a.paths == 0 {
		for _, book := range b.weights.books {
			sum.books = append(sum.books, append([]weightSums{}, book...))
		}
		return sum
	}
	sum.clipped = sum.clipped.plus(a.weights.clipped)
	for book, own := range a.weights.books {
		keys, i := a.books[book].Buckets, 0
		all := make([]weightSums, 0, len(own)+len(own)/8)
		for j, m := range b.weights.books[book] {
			key := b.books[book].Buckets[j].Key()
			for ; i < len(own) && keys[i].Key() < key; i++ {
				all = append(all, own[i])
			}
			if i < len(own) && keys[i].Key() == key {
				m = m.plus(own[i])
				i++
			}
			all = append(all, m)
		}
		sum.books = append(sum.books, append(all, own[i:]...))
	}
	return sum
}

// A weightCounter builds the weights of a tally. It is dense, like a counter.
type weightCounter struct {
	books   [][1 << 9]*[1 << keptBits]weightSums
	clipped weightSums
}

func newWeightCounter(books int) *weightCounter {
	return &weightCounter{books: make([][1 << 9]*[1 << keptBits]weightSums, books)}
}

func (c *weightCounter) at(book int, key int32) *weightSums {
	place := key + 1<<(keptBits+8)
	page := &c.books[book][place>>keptBits]
	if *page == nil {
		*page = new([1 << keptBits]weightSums)
	}
	return &(*page)[place&(1<<keptBits-1)]
}

func (c *weightCounter) add(book int, losses []float32, weights []Weight) {
	for i, loss := range losses {
		m := c.at(book, Key(loss))
		*m = m.plus(weights[i].sums())
	}
}

func (c *weightCounter) addClipped(flags []uint32, weights []Weight) {
	for i, flag := range flags {
		if flag != 0 {
			c.clipped = c.clipped.plus(weights[i].sums())
		}
	}
}

// sums gives the weights for the buckets of the histograms that counted the same losses.
func (c *weightCounter) sums(books []Histogram) *weights {
	m := &weights{clipped: c.clipped}
	for i, h := range books {
		book := make([]weightSums, len(h.Buckets))
		for j, b := range h.Buckets {
			book[j] = *c.at(i, b.Key())
		}
		m.books = append(m.books, book)
	}
	return m
}

func (m *weights) append(data []byte) []byte {
	data = m.clipped.append(data)
	for _, book := range m.books {
		for _, sums := range book {
			data = sums.append(data)
		}
	}
	return data
}

func (m weightSums) append(data []byte) []byte {
	for _, word := range [...]uint64{m.sum.high, m.sum.low, m.squares.high, m.squares.low} {
		data = binary.AppendUvarint(data, word)
	}
	return data
}

// weights reads those of a tally whose counts are known.
func (r reader) weights(t *Tally) *weights {
	m := &weights{clipped: r.sums(t.clipped)}
	var whole weightSums
	for i, h := range t.books {
		if !r.Require(len(h.Buckets) <= r.Left(), "its weights are cut short") {
			return nil
		}
		book, total := make([]weightSums, len(h.Buckets)), weightSums{}
		for j, b := range h.Buckets {
			book[j] = r.sums(b.Count())
			total = total.plus(book[j])
		}
		if i == 0 {
			whole = total
		}
		r.Require(total == whole, "the books' weights differ")
		m.books = append(m.books, book)
	}
	r.Require(m.clipped.sum.float() <= whole.sum.float(), "the clipped paths outweigh all")
	return m
}

func (r reader) sums(paths int64) weightSums {
	m := weightSums{uint128{r.Uint64(), r.Uint64()}, uint128{r.Uint64(), r.Uint64()}}
	r.Require(m.fits(paths), "some weights do not fit their count")
	return m
}
