package sim

import (
	"fmt"
	"math"
	"sort"

	"github.com/montevar/montevar/internal/special"
)

// weighted are the losses of paths that have weights. The chance of losing more than x is Σw/n over the paths
// that did, which is unbiased. All the weights add up to n only on average, and dividing by their sum would bring
// the noise of the body into the tail. So the better half of the distribution alone is stretched to make up 1.
type weighted struct {
	losses // one stretch for each bucket
	// above is Σw/n over each stretch and all later ones, and then 0. squares is Σw²/n over each alone.
	above, squares []float64
}

func (t *Tally) weighted(book int, unit float64) *weighted {
	h, masses := t.books[book], t.masses.books[book]
	w := &weighted{losses: make(losses, len(masses)), above: make([]float64, len(masses)+1), squares: make([]float64, len(masses))}
	var paths int64
	var total wide
	for i, b := range h.buckets {
		low, high := edges(b.key)
		w.losses[i] = stretch{max(low, float64(h.least)) * unit, min(high, float64(h.most)) * unit, b.count, paths}
		paths, total = paths+b.count, total.plus(masses[i].sum)
	}
	one := float64(weightOne)
	if mean := total.float() / float64(paths); mean <= one/2 { // A handful of paths may not fill the worse half.
		one = mean
	}
	var sum wide
	for i := len(masses) - 1; i >= 0; i-- {
		sum = sum.plus(masses[i].sum)
		w.above[i], w.squares[i] = sum.float()/one/float64(paths), masses[i].squares.float()/one/one/float64(paths)
	}
	return w
}

// slack is the weight that a unit of probability has in the better half.
func (w *weighted) slack() float64 { return 2*w.above[0] - 1 }

// beyond is the weight above a level.
func (w *weighted) beyond(level float64) float64 {
	return min(1-level, 0.5) + max(0.5-level, 0)*w.slack()
}

// locate finds the loss that has some weight above it, and its stretch.
func (w *weighted) locate(above float64) (i int, loss float64) {
	if above >= w.above[0]*(1-0x1p-50) { // The stretching rounds.
		return 0, w.losses[0].low
	}
	i = sort.Search(len(w.losses)-1, func(i int) bool { return w.above[i+1] <= above })
	return i, w.within(i, above)
}

func (w *weighted) within(i int, above float64) float64 {
	s := w.losses[i]
	switch {
	case above <= w.above[i+1]:
		return s.high
	case above >= w.above[i]:
		return s.low
	}
	return s.high - (s.high-s.low)*(above-w.above[i+1])/(w.above[i]-w.above[i+1])
}

func (w *weighted) quantile(level float64) float64 {
	_, loss := w.locate(w.beyond(level))
	return loss
}

func (w *weighted) cdf(x float64) float64 {
	i := sort.Search(len(w.losses), func(i int) bool { return w.losses[i].high > x })
	above := w.above[i]
	if i < len(w.losses) && x > w.losses[i].low {
		s := w.losses[i]
		above -= (above - w.above[i+1]) * (x - s.low) / (s.high - s.low)
	}
	if above <= 0.5 {
		return 1 - above
	}
	return max(0.5-(above-0.5)/w.slack(), 0)
}

// A moment is the mean over all paths of (w·e)², and a lower bound for that of (w·e)⁴.
type moment struct{ second, fourth float64 }

func (m moment) times(x float64) moment { return moment{m.second * x * x, m.fourth * x * x * x * x} }

func (m moment) plus(other moment) moment {
	return moment{m.second + other.second, m.fourth + other.fourth}
}

// moments are over the paths that have between from and to above them: Σw·e/n for
// e = loss − base, the moment of the weights alone, and that of w·e.
func (w *weighted) moments(from, to, base float64) (mean float64, weights, spread moment) {
	for i, _ := w.locate(to); i < len(w.losses) && w.above[i] > from; i++ {
		top, bottom := max(w.above[i+1], from), min(w.above[i], to)
		if bottom <= top {
			continue
		}
		low, high := w.within(i, bottom), w.within(i, top)
		e, typical := (low+high)/2-base, w.squares[i]/(w.above[i]-w.above[i+1])
		own := moment{(bottom - top) * typical, (bottom - top) * typical * typical * typical}
		mean, weights = mean+(bottom-top)*e, weights.plus(own)
		spread = spread.plus(own.times(math.Sqrt(e*e + (high-low)*(high-low)/12)))
	}
	return mean, weights, spread
}

// reach is the half width of the interval of a mean over all paths. Where a few heavy paths make
// most of the variance, it is itself uncertain, and has Satterthwaite's degrees of freedom.
func (w *weighted) reach(mean float64, m moment) float64 {
	n := float64(w.count())
	variance := (m.second - mean*mean) / n
	if !(variance > 0) {
		return 0
	}
	const fewest, most = 2, 1e4
	return special.StudentQuantile(0.975, min(max(2*n*m.second*m.second/m.fourth, fewest), most)) * math.Sqrt(variance)
}

// risk is as for plain losses, with the variances of w·[loss > VaR] and w·(loss − VaR)⁺.
// Below the median the delta method adds the error of the stretching.
func (w *weighted) risk(level float64) Risk {
	all, tail, share := w.above[0], w.beyond(level), min(2*level, 1)
	i, valueAtRisk := w.locate(tail)
	worse, _, _ := w.moments(0, min(tail, 0.5), valueAtRisk)
	better, _, _ := w.moments(0.5, tail, valueAtRisk)
	better /= w.slack()
	_, inside, spread := w.moments(0, tail, valueAtRisk+2*better)
	_, outside, _ := w.moments(tail, all, 0)

	r := Risk{Level: level, VaR: valueAtRisk, ES: valueAtRisk + (worse+better)/(1-level)}
	reach := w.reach(min(level, 1-level), inside.times(share).plus(outside.times(1-share)))
	low, _ := w.widen(w.locate(w.beyond(level - reach)))
	_, high := w.widen(w.locate(w.beyond(level + reach)))
	r.VaRInterval = interval(r.VaR, r.VaR-low, high-r.VaR)

	low, high = w.widen(i, valueAtRisk)
	reach = w.reach(worse-better, spread.plus(outside.times(2*better)))/(1-level) + high - low
	r.ESInterval = interval(r.ES, reach, reach)
	return r
}

// widen gives the whole of a loss's stretch if that holds an atom.
func (w *weighted) widen(i int, loss float64) (low, high float64) {
	if low, high := w.bounds(w.losses[i].before + 1); high > low {
		return low, high
	}
	return loss, loss
}

// mean divides by the sum of the weights, which spares a mean far from zero their noise.
func (w *weighted) mean() (mean, standardError float64) {
	all := w.above[0]
	sum, _, _ := w.moments(0, all, 0)
	_, _, spread := w.moments(0, all, sum/all)
	return sum / all, math.Sqrt(spread.second/float64(w.count())) / all
}

// tailPaths is how many paths of equal weight those beyond a level are worth: (Σw)²/Σw².
func (w *weighted) tailPaths(level float64) float64 {
	tail := w.beyond(level)
	_, weights, _ := w.moments(0, tail, 0)
	i, _ := w.locate(tail)
	// A path that straddles the level counts by the part of its weight beyond it.
	return min(tail*tail/weights.second*float64(w.count()), float64(w.count()-w.losses[i].before))
}

// importance has the gain that the paths themselves show, or the pilot's if they are too few.
func (w *weighted) importance(pilot Importance) *Importance {
	if tail := 1 - pilot.Level; w.tailPaths(pilot.Level) >= fewPaths {
		if _, weights, _ := w.moments(0, tail, 0); weights.second > tail*tail {
			pilot.Gain = tail * (1 - tail) / (weights.second - tail*tail)
		}
	}
	return &pilot
}

// addImportance gives a result its gain, and the reasons to distrust the intervals of weighted paths.
func (p *program) addImportance(r *Result, t *Tally, levels []float64) {
	w, highest := t.weighted(0, p.Unit), 0.0
	r.Importance = w.importance(p.Tilt.Importance)
	fewest, thinnest := math.Inf(1), 0.0
	for _, level := range levels {
		if paths := w.tailPaths(level); paths < fewest {
			fewest, thinnest = paths, level
		}
		highest = max(highest, level)
	}
	if fewest < fewPaths {
		r.Warnings = append(r.Warnings, fmt.Sprintf(
			"by their weights, under %d paths lie beyond the %.12g%% level, too few for its intervals; use more paths", fewPaths, 100*thinnest))
	}
	if needed := math.Round(fewPaths * maxWeight / weightOne / (1 - highest)); len(p.Books) > 2 && float64(t.paths) < needed {
		r.Warnings = append(r.Warnings, fmt.Sprintf(
			"importance sampling aims at the whole portfolio, and may miss a book's own tail; for the books' figures at the %.12g%% level use at least %.0f paths", 100*highest, needed))
	}
}
