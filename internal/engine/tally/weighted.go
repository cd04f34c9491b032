package tally

import (
	"math"
	"sort"

	"github.com/montevar/montevar/internal/num/special"
)

// Weighted is the Estimator of paths that have weights. The chance of losing more than x is Σw/n over the paths
// that did, which is unbiased. All the weights add up to n only on average, and dividing by their sum would bring
// the noise of the body into the tail. So the better half of the distribution alone is rescaled to make up 1.
type Weighted struct {
	cells cells // one cell for each bucket
	// above is Σw/n over each cell and all later ones, and then 0. squares is Σw²/n over each alone.
	above, squares []float64
}

func (t *Tally) weighted(book int, unit float64) *Weighted {
	h, sums := t.books[book], t.weights.books[book]
	w := &Weighted{cells: make(cells, len(sums)), above: make([]float64, len(sums)+1), squares: make([]float64, len(sums))}
	var paths int64
	var total uint128
	for i, b := range h.Buckets {
		low, high := Edges(b.Key())
		w.cells[i] = cell{max(low, float64(h.Least)) * unit, min(high, float64(h.Most)) * unit, b.Count(), paths}
		paths, total = paths+b.Count(), total.plus(sums[i].sum)
	}
	one := float64(weightOne)
	if mean := total.float() / float64(paths); mean <= one/2 { // A handful of paths may not fill the worse half.
		one = mean
	}
	var sum uint128
	for i := len(sums) - 1; i >= 0; i-- {
		sum = sum.plus(sums[i].sum)
		w.above[i], w.squares[i] = sum.float()/one/float64(paths), sums[i].squares.float()/one/one/float64(paths)
	}
	return w
}

// rescaling is the weight that a unit of probability has in the better half.
func (w *Weighted) rescaling() float64 { return 2*w.above[0] - 1 }

// beyond is the weight above a level.
func (w *Weighted) beyond(level float64) float64 {
	return min(1-level, 0.5) + max(0.5-level, 0)*w.rescaling()
}

// locate finds the loss that has some weight above it, and its cell.
func (w *Weighted) locate(above float64) (i int, loss float64) {
	if above >= w.above[0]*(1-0x1p-50) { // The rescaling rounds.
		return 0, w.cells[0].low
	}
	i = sort.Search(len(w.cells)-1, func(i int) bool { return w.above[i+1] <= above })
	return i, w.within(i, above)
}

func (w *Weighted) within(i int, above float64) float64 {
	s := w.cells[i]
	switch {
	case above <= w.above[i+1]:
		return s.high
	case above >= w.above[i]:
		return s.low
	}
	return s.high - (s.high-s.low)*(above-w.above[i+1])/(w.above[i]-w.above[i+1])
}

// Quantile implements [Estimator].
func (w *Weighted) Quantile(level float64) float64 {
	_, loss := w.locate(w.beyond(level))
	return loss
}

// CDF implements [Estimator].
func (w *Weighted) CDF(x float64) float64 {
	i := sort.Search(len(w.cells), func(i int) bool { return w.cells[i].high > x })
	above := w.above[i]
	if i < len(w.cells) && x > w.cells[i].low {
		s := w.cells[i]
		above -= (above - w.above[i+1]) * (x - s.low) / (s.high - s.low)
	}
	if above <= 0.5 {
		return 1 - above
	}
	return max(0.5-(above-0.5)/w.rescaling(), 0)
}

// A moment is the mean over all paths of (w·e)², and a lower bound for that of (w·e)⁴.
type moment struct{ second, fourth float64 }

func (m moment) times(x float64) moment { return moment{m.second * x * x, m.fourth * x * x * x * x} }

func (m moment) plus(other moment) moment {
	return moment{m.second + other.second, m.fourth + other.fourth}
}

// moments are over the paths whose tail weight, Σw/n above them, lies between from and to: Σw·e/n for
// e = loss − base, the moment of the weights alone, and that of w·e.
func (w *Weighted) moments(from, to, base float64) (mean float64, weights, products moment) {
	for i, _ := w.locate(to); i < len(w.cells) && w.above[i] > from; i++ {
		top, bottom := max(w.above[i+1], from), min(w.above[i], to)
		if bottom <= top {
			continue
		}
		low, high := w.within(i, bottom), w.within(i, top)
		e, typical := (low+high)/2-base, w.squares[i]/(w.above[i]-w.above[i+1])
		own := moment{(bottom - top) * typical, (bottom - top) * typical * typical * typical}
		mean, weights = mean+(bottom-top)*e, weights.plus(own)
		products = products.plus(own.times(math.Sqrt(e*e + (high-low)*(high-low)/12)))
	}
	return mean, weights, products
}

// halfWidth is that of the interval of a mean over all paths. Where a few heavy paths make
// most of the variance, it is itself uncertain, and has Satterthwaite's degrees of freedom.
func (w *Weighted) halfWidth(mean float64, m moment) float64 {
	n := float64(w.cells.count())
	variance := (m.second - mean*mean) / n
	if !(variance > 0) {
		return 0
	}
	const fewest, most = 2, 1e4
	return special.StudentQuantile(0.975, min(max(2*n*m.second*m.second/m.fourth, fewest), most)) * math.Sqrt(variance)
}

// Risk is as for plain losses, with the variances of w·[loss > VaR] and w·(loss − VaR)⁺.
// Below the median the delta method adds the error of the rescaling.
func (w *Weighted) Risk(level float64) Risk {
	all, tail, share := w.above[0], w.beyond(level), min(2*level, 1)
	i, valueAtRisk := w.locate(tail)
	worse, _, _ := w.moments(0, min(tail, 0.5), valueAtRisk)
	better, _, _ := w.moments(0.5, tail, valueAtRisk)
	better /= w.rescaling()
	_, inside, products := w.moments(0, tail, valueAtRisk+2*better)
	_, outside, _ := w.moments(tail, all, 0)

	r := Risk{Level: level, VaR: valueAtRisk, ES: valueAtRisk + (worse+better)/(1-level)}
	halfWidth := w.halfWidth(min(level, 1-level), inside.times(share).plus(outside.times(1-share)))
	low, _ := w.widen(w.locate(w.beyond(level - halfWidth)))
	_, high := w.widen(w.locate(w.beyond(level + halfWidth)))
	r.VaRInterval = interval(r.VaR, r.VaR-low, high-r.VaR)

	low, high = w.widen(i, valueAtRisk)
	halfWidth = w.halfWidth(worse-better, products.plus(outside.times(2*better)))/(1-level) + high - low
	r.ESInterval = interval(r.ES, halfWidth, halfWidth)
	return r
}

// widen gives the whole of a loss's cell if that holds an atom.
func (w *Weighted) widen(i int, loss float64) (low, high float64) {
	if low, high := w.cells.bounds(w.cells[i].before + 1); high > low {
		return low, high
	}
	return loss, loss
}

// Mean divides by the sum of the weights, which spares a mean far from zero their noise.
func (w *Weighted) Mean() (mean, standardError float64) {
	all := w.above[0]
	sum, _, _ := w.moments(0, all, 0)
	_, _, products := w.moments(0, all, sum/all)
	return sum / all, math.Sqrt(products.second/float64(w.cells.count())) / all
}

// tailPaths is the effective sample size of the paths beyond a level: (Σw)²/Σw².
func (w *Weighted) tailPaths(level float64) float64 {
	tail := w.beyond(level)
	_, weights, _ := w.moments(0, tail, 0)
	i, _ := w.locate(tail)
	// A path that straddles the level counts by the part of its weight beyond it.
	return min(tail*tail/weights.second*float64(w.cells.count()), float64(w.cells.count()-w.cells[i].before))
}

// Gain is the variance reduction at a level: p(1 − p) for the tail's probability p on
// plain paths, over its variance on these. It is 0 if the paths are too few to tell.
func (w *Weighted) Gain(level float64) float64 {
	if tail := 1 - level; w.tailPaths(level) >= FewPaths {
		if _, weights, _ := w.moments(0, tail, 0); weights.second > tail*tail {
			return tail * (1 - tail) / (weights.second - tail*tail)
		}
	}
	return 0
}
