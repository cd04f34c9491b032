package tally

import (
	"math"
	"sort"

	"github.com/montevar/montevar/internal/engine/tabulate"
)

// z95 is the half width of a 95% interval, in standard errors.
const z95 = 1.959963984540054

// Risk is VaR and ES at one confidence level, each with its 95% interval. It converts to sim.Risk.
type Risk struct {
	Level       float64
	VaR         float64
	VaRInterval [2]float64
	ES          float64
	ESInterval  [2]float64
}

// An Estimator is the distribution of some tallied losses, in money.
type Estimator interface {
	// Quantile is the smallest loss x with P(loss ≤ x) ≥ level.
	Quantile(level float64) float64
	CDF(x float64) float64
	Risk(level float64) Risk
	Mean() (mean, standardError float64)
}

// Book estimates from a book's losses at the horizon. unit is the money that a loss of 1 stands for.
func (t *Tally) Book(book int, unit float64) Estimator {
	if t.weights != nil {
		return t.weighted(book, unit)
	}
	return t.books[book].cells(unit)
}

// Interim estimates from the i-th histogram of an earlier day or the drawdown.
func (t *Tally) Interim(i int, unit float64) Estimator { return t.interims[i].cells(unit) }

// MeanInterval is the mean loss, and its 95% interval.
func MeanInterval(e Estimator) (float64, [2]float64) {
	mean, standardError := e.Mean()
	return mean, interval(mean, z95*standardError, z95*standardError)
}

// A cell is count losses, taken as evenly spread over [low, high].
type cell struct {
	low, high     float64
	count, before int64 // before counts all smaller losses
}

// cells are a histogram in money, in ascending order.
type cells []cell

// cells has a cell for each bucket, and one for each of the two extremes, which are known exactly.
func (h Histogram) cells(unit float64) cells {
	least, most := float64(h.Least), float64(h.Most)
	c, total := append(make(cells, 0, len(h.Buckets)+2), cell{least * unit, least * unit, 1, 0}), int64(1)
	for i, b := range h.Buckets {
		low, high := h.Grid.edges(b.Key())
		count := b.Count()
		if i == 0 || i == len(h.Buckets)-1 { // These hold the extremes.
			low, high = max(low, least), min(high, most)
			count -= int64(indicator(i == 0) + indicator(i == len(h.Buckets)-1))
		}
		if count > 0 {
			c, total = append(c, cell{low * unit, high * unit, count, total}), total+count
		}
	}
	if len(h.Buckets) > 1 || h.Buckets[0].Count() > 1 {
		c = append(c, cell{most * unit, most * unit, 1, total})
	}
	return c
}

func indicator(holds bool) int {
	if holds {
		return 1
	}
	return 0
}

func (c cells) count() int64 { return c[len(c)-1].before + c[len(c)-1].count }

// find is the cell of the rank-th smallest loss.
func (c cells) find(rank int64) int {
	return sort.Search(len(c)-1, func(i int) bool { return c[i].before+c[i].count >= rank })
}

// at is the rank-th smallest loss, counted from 1.
func (c cells) at(rank int64) float64 {
	s := c[c.find(rank)]
	return s.low + (s.high-s.low)*(float64(rank-s.before)-0.5)/float64(s.count)
}

// excess is the mean, over all paths, of how far the losses above a rank exceed
// base, and the standard error of that mean.
func (c cells) excess(rank int64, base float64) (mean, standardError float64) {
	var sum, squares float64
	for _, s := range c[c.find(rank):] {
		count := float64(min(s.count, s.before+s.count-rank))
		width := (s.high - s.low) * count / float64(s.count)
		middle := s.high - width/2 - base
		sum += count * middle
		squares += count * (middle*middle + width*width/12)
	}
	n := float64(c.count())
	mean = sum / n
	return mean, math.Sqrt(max(squares/n-mean*mean, 0) / n)
}

// rank is ⌈level·n⌉, in which 0.99·1000 must not round up.
func (c cells) rank(level float64) int64 {
	n := float64(c.count())
	return int64(max(1, min(math.Ceil(level*n*(1-0x1p-50)), n)))
}

func (c cells) Quantile(level float64) float64 { return c.at(c.rank(level)) }

func (c cells) Mean() (mean, standardError float64) { return c.excess(0, 0) }

func (c cells) CDF(x float64) float64 {
	i := sort.Search(len(c), func(i int) bool { return c[i].high > x })
	if i == len(c) {
		return 1
	}
	count := float64(c[i].before)
	if s := c[i]; x > s.low {
		count += float64(s.count) * (x - s.low) / (s.high - s.low)
	}
	return count / float64(c.count())
}

// Risk takes VaR as the ⌈cn⌉-th smallest loss, and ES = VaR + E[(loss − VaR)⁺]/(1 − c).
func (c cells) Risk(level float64) Risk {
	n := float64(c.count())
	rankOf := func(x float64) int64 { return int64(max(1, min(x, n))) }
	rank := c.rank(level)
	ranks := z95 * math.Sqrt(n*level*(1-level))

	r := Risk{Level: level, VaR: c.at(rank)}
	low, _ := c.bounds(rankOf(math.Floor(level*n - ranks)))
	_, high := c.bounds(rankOf(math.Ceil(level*n + ranks)))
	r.VaRInterval = interval(r.VaR, r.VaR-low, high-r.VaR)

	mean, standardError := c.excess(rank, r.VaR)
	r.ES = r.VaR + mean/(1-level)
	halfWidth := z95 * standardError / (1 - level)
	if low, high := c.bounds(rank); high > low {
		halfWidth += high - low
	}
	r.ESInterval = interval(r.ES, halfWidth, halfWidth)
	return r
}

// bounds are where the rank-th smallest loss may lie. A cell that is many times fuller
// than its neighbours holds an atom, which could be anywhere in it.
func (c cells) bounds(rank int64) (low, high float64) {
	const times = 8
	i, neighbours := c.find(rank), int64(1)
	for _, s := range c[max(i-1, 0):min(i+2, len(c))] {
		if s != c[i] && (s.high == c[i].low || s.low == c[i].high) {
			neighbours += s.count
		}
	}
	if c[i].count > times*neighbours {
		return c[i].low, c[i].high
	}
	return c.at(rank), c.at(rank)
}

// interval claims no more than the tables' accuracy, however many the paths.
func interval(x, below, above float64) [2]float64 {
	least := tabulate.Accuracy * math.Abs(x)
	return [2]float64{x - max(below, least), x + max(above, least)}
}
