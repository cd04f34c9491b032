package sim

import (
	"encoding/binary"
	"math"
	"math/bits"
)

// A weight is how many plain paths a path counts for, in fixed point, so that weights add up alike in any order.
type weight uint64

const (
	weightOne = 1 << 38
	maxWeight = weightOne * allTickets / plainTickets // MaxPaths of its square fit 128 bits
)

// weightOf is 1/density, where the density is relative to a plain path's.
// One that overflowed, to Inf or NaN, gives the least weight.
func weightOf(density float64) weight {
	if w := weightOne/density + 0.5; w >= 1 {
		return weight(min(w, maxWeight))
	}
	return 1
}

func (w weight) float() float64 { return float64(w) / weightOne }

// A wide is a whole number of 128 bits.
type wide struct{ high, low uint64 }

func (a wide) plus(b wide) wide {
	low, carry := bits.Add64(a.low, b.low, 0)
	return wide{a.high + b.high + carry, low}
}

func (a wide) float() float64 { return math.Ldexp(float64(a.high), 64) + float64(a.low) }

// A mass is the sum of some paths' weights, and that of their squares.
type mass struct{ sum, squares wide }

func (w weight) mass() mass {
	high, low := bits.Mul64(uint64(w), uint64(w))
	return mass{wide{0, uint64(w)}, wide{high, low}}
}

func (m mass) plus(other mass) mass {
	return mass{m.sum.plus(other.sum), m.squares.plus(other.squares)}
}

// fits tells whether that many paths could have the mass.
func (m mass) fits(paths int64) bool {
	const slack = 1 + 1e-9
	n, sum, squares := float64(paths), m.sum.float(), m.squares.float()
	return n <= sum*slack && sum <= n*maxWeight*slack && sum*sum <= n*squares*slack && squares <= sum*maxWeight*slack
}

// masses are what a tally holds beside its counts under importance sampling.
type masses struct {
	books   [][]mass // one for each bucket of the book's histogram
	clipped mass
}

// merged is the masses of two tallies, if they have any, for the buckets that their histograms will have together.
func merged(a, b *Tally) *masses {
	if b.masses == nil {
		return nil
	}
	sum := &masses{clipped: b.masses.clipped}
	if a.paths == 0 {
		for _, book := range b.masses.books {
			sum.books = append(sum.books, append([]mass{}, book...))
		}
		return sum
	}
	sum.clipped = sum.clipped.plus(a.masses.clipped)
	for book, own := range a.masses.books {
		keys, i := a.books[book].buckets, 0
		all := make([]mass, 0, len(own)+len(own)/8)
		for j, m := range b.masses.books[book] {
			key := b.books[book].buckets[j].key
			for ; i < len(own) && keys[i].key < key; i++ {
				all = append(all, own[i])
			}
			if i < len(own) && keys[i].key == key {
				m = m.plus(own[i])
				i++
			}
			all = append(all, m)
		}
		sum.books = append(sum.books, append(all, own[i:]...))
	}
	return sum
}

// A scale is masses in the making, dense like a counter.
type scale struct {
	books   [][1 << 9]*[1 << keptBits]mass
	clipped mass
}

// newScale gives nil if the plan has no tilt.
func (p *Plan) newScale() *scale {
	if p.mixture == nil {
		return nil
	}
	return &scale{books: make([][1 << 9]*[1 << keptBits]mass, len(p.program.Books))}
}

func (s *scale) at(book int, key int32) *mass {
	place := key + 1<<(keptBits+8)
	page := &s.books[book][place>>keptBits]
	if *page == nil {
		*page = new([1 << keptBits]mass)
	}
	return &(*page)[place&(1<<keptBits-1)]
}

func (s *scale) add(book int, losses []float32, weights []weight) {
	for i, loss := range losses {
		m := s.at(book, keyOf(loss))
		*m = m.plus(weights[i].mass())
	}
}

func (s *scale) addClipped(flags []uint32, weights []weight) {
	for i, flag := range flags {
		if flag != 0 {
			s.clipped = s.clipped.plus(weights[i].mass())
		}
	}
}

// masses are those of the histograms that counted the same losses.
func (s *scale) masses(books []histogram) *masses {
	m := &masses{clipped: s.clipped}
	for i, h := range books {
		book := make([]mass, len(h.buckets))
		for j, b := range h.buckets {
			book[j] = *s.at(i, b.key)
		}
		m.books = append(m.books, book)
	}
	return m
}

func (m *masses) append(data []byte) []byte {
	data = m.clipped.append(data)
	for _, book := range m.books {
		for _, bucket := range book {
			data = bucket.append(data)
		}
	}
	return data
}

func (m mass) append(data []byte) []byte {
	for _, word := range [...]uint64{m.sum.high, m.sum.low, m.squares.high, m.squares.low} {
		data = binary.AppendUvarint(data, word)
	}
	return data
}

// masses reads those of a tally whose counts are known.
func (r *reader) masses(t *Tally) *masses {
	m := &masses{clipped: r.mass(t.clipped)}
	var whole mass
	for i, h := range t.books {
		if !r.require(len(h.buckets) <= len(r.data), "its weights are cut short") {
			return nil
		}
		book, total := make([]mass, len(h.buckets)), mass{}
		for j, b := range h.buckets {
			book[j] = r.mass(b.count)
			total = total.plus(book[j])
		}
		if i == 0 {
			whole = total
		}
		r.require(total == whole, "the books' weights differ")
		m.books = append(m.books, book)
	}
	r.require(m.clipped.sum.float() <= whole.sum.float(), "the clipped paths outweigh all")
	return m
}

func (r *reader) mass(paths int64) mass {
	m := mass{wide{r.word(), r.word()}, wide{r.word(), r.word()}}
	r.require(m.fits(paths), "some weights do not fit their count")
	return m
}

func (r *reader) word() uint64 {
	n, size := binary.Uvarint(r.data)
	if r.require(size > 0, "a weight is cut short") {
		r.data = r.data[size:]
	}
	return n
}
