package sim

import (
	"math"
	"sort"
)

// z95 is the half width of a 95% interval, in standard errors.
const z95 = 1.959963984540054

// An estimator reads one book's tallied losses, in money.
type estimator interface {
	quantile(level float64) float64
	cdf(x float64) float64
	risk(level float64) Risk
	mean() (mean, standardError float64)
}

func (t *Tally) estimator(book int, unit float64) estimator {
	if t.masses != nil {
		return t.weighted(book, unit)
	}
	return t.books[book].losses(unit)
}

// A stretch is count losses, taken as evenly spread over [low, high].
type stretch struct {
	low, high     float64
	count, before int64 // before counts all smaller losses
}

// losses are a histogram as ascending stretches, in money.
type losses []stretch

// losses gives the two extremes, which are known exactly, stretches of their own.
func (h histogram) losses(unit float64) (l losses) {
	least, most := float64(h.least), float64(h.most)
	var total int64
	add := func(low, high float64, count int64) {
		if count > 0 {
			l = append(l, stretch{max(low, least) * unit, min(high, most) * unit, count, total})
			total += count
		}
	}
	for i, b := range h.buckets {
		if i == 0 {
			add(least, least, 1)
			b.count--
		}
		low, high := edges(b.key)
		if i < len(h.buckets)-1 {
			add(low, high, b.count)
		} else {
			add(low, high, b.count-1)
			add(most, most, min(b.count, 1))
		}
	}
	return l
}

func (l losses) count() int64 { return l[len(l)-1].before + l[len(l)-1].count }

// find is the stretch of the rank-th smallest loss.
func (l losses) find(rank int64) int {
	return sort.Search(len(l)-1, func(i int) bool { return l[i].before+l[i].count >= rank })
}

// at is the rank-th smallest loss, counted from 1.
func (l losses) at(rank int64) float64 {
	s := l[l.find(rank)]
	return s.low + (s.high-s.low)*(float64(rank-s.before)-0.5)/float64(s.count)
}

// excess is the mean, over all paths, of how far the losses above a rank exceed
// base, and the standard error of that mean.
func (l losses) excess(rank int64, base float64) (mean, standardError float64) {
	var sum, squares float64
	for _, s := range l[l.find(rank):] {
		count := float64(min(s.count, s.before+s.count-rank))
		width := (s.high - s.low) * count / float64(s.count)
		middle := s.high - width/2 - base
		sum += count * middle
		squares += count * (middle*middle + width*width/12)
	}
	n := float64(l.count())
	mean = sum / n
	return mean, math.Sqrt(max(squares/n-mean*mean, 0) / n)
}

// rank is ⌈level·n⌉, in which 0.99·1000 must not round up.
func (l losses) rank(level float64) int64 {
	n := float64(l.count())
	return int64(max(1, min(math.Ceil(level*n*(1-0x1p-50)), n)))
}

func (l losses) quantile(level float64) float64 { return l.at(l.rank(level)) }

func (l losses) mean() (mean, standardError float64) { return l.excess(0, 0) }

func (l losses) cdf(x float64) float64 {
	i := sort.Search(len(l), func(i int) bool { return l[i].high > x })
	if i == len(l) {
		return 1
	}
	count := float64(l[i].before)
	if s := l[i]; x > s.low {
		count += float64(s.count) * (x - s.low) / (s.high - s.low)
	}
	return count / float64(l.count())
}

// risk takes VaR as the ⌈cn⌉-th smallest loss, and ES = VaR + E[(loss − VaR)⁺]/(1 − c).
func (l losses) risk(level float64) Risk {
	n := float64(l.count())
	rankOf := func(x float64) int64 { return int64(max(1, min(x, n))) }
	rank := l.rank(level)
	spread := z95 * math.Sqrt(n*level*(1-level))

	r := Risk{Level: level, VaR: l.at(rank)}
	low, _ := l.bounds(rankOf(math.Floor(level*n - spread)))
	_, high := l.bounds(rankOf(math.Ceil(level*n + spread)))
	r.VaRInterval = interval(r.VaR, r.VaR-low, high-r.VaR)

	mean, standardError := l.excess(rank, r.VaR)
	r.ES = r.VaR + mean/(1-level)
	reach := z95 * standardError / (1 - level)
	if low, high := l.bounds(rank); high > low {
		reach += high - low
	}
	r.ESInterval = interval(r.ES, reach, reach)
	return r
}

func risks(e estimator, levels []float64) []Risk {
	risks := make([]Risk, len(levels))
	for i, level := range levels {
		risks[i] = e.risk(level)
	}
	return risks
}

// bounds are where the rank-th smallest loss may lie. A stretch that towers over
// its neighbours holds an atom, which could be anywhere in it.
func (l losses) bounds(rank int64) (low, high float64) {
	const towers = 8
	i, neighbours := l.find(rank), int64(1)
	for _, s := range l[max(i-1, 0):min(i+2, len(l))] {
		if s != l[i] && (s.high == l[i].low || s.low == l[i].high) {
			neighbours += s.count
		}
	}
	if l[i].count > towers*neighbours {
		return l[i].low, l[i].high
	}
	return l.at(rank), l.at(rank)
}

// interval claims no more than the tables' accuracy, however many the paths.
func interval(x, below, above float64) [2]float64 {
	least := tableAccuracy * math.Abs(x)
	return [2]float64{x - max(below, least), x + max(above, least)}
}
