package dist

import (
	"math"
	"slices"

	"github.com/montevar/montevar/internal/num/special"
)

// A Side is the end of a distribution at which a holding loses.
type Side int

// A long position loses at the Lower end, and a short one at the Upper.
const (
	Lower Side = iota
	Upper
)

// mirror turns the probability beyond a point on this side into the probability below it, and back.
func (s Side) mirror(p float64) float64 {
	if s == Upper {
		return 1 - p
	}
	return p
}

const (
	roundoff = 1e-14   // probabilities this close differ by rounding alone
	farthest = 0x1p-53 // the least tail probability that 1 − p can hold
)

// AtLevel returns the z whose loss is the VaR: the smallest loss x with
// P(loss ≤ x) ≥ level, for 0 < level < 1. On the edge of a step that is the value
// nearer to the other side. A smooth tail includes its boundary.
func AtLevel(l Distribution, side Side, level float64) float64 {
	p, inward := level, -1.0
	if side == Lower {
		p, inward = min(1-level, 1-farthest), 1
	}
	nudge := min(roundoff, p/2, (1-p)/4)
	stepped, ok := l.(Stepped)
	if !ok {
		if len(l.Breaks()) > 0 {
			p += inward * nudge
		}
		return l.Quantile(p)
	}
	count, from, to := stepped.Steps()
	switch {
	case from > 0 && p < from+roundoff:
		return l.Quantile(min(p, from-nudge))
	case to < 1 && p > to-roundoff:
		return l.Quantile(max(p, to+nudge))
	}
	n := float64(count)
	step := min(math.Floor((p+inward*nudge)*n), n-1)
	return l.Quantile((max(step/n, from) + min((step+1)/n, to)) / 2)
}

// TailMean returns the ES (CVaR): the mean of loss(AtLevel(u)) over level < u < 1. The loss must not fall
// towards side, and may have kinks. The result is exact on steps and atoms, and otherwise good to a
// millionth of the larger of VaR and ES.
func TailMean(l Distribution, side Side, level float64, loss func(z float64) float64) float64 {
	tail, valueAtRisk := 1-level, loss(AtLevel(l, side, level))
	t := tailIntegral{distribution: l, side: side, loss: loss, base: valueAtRisk, size: math.Abs(valueAtRisk) * tail}
	if stepped, ok := l.(Stepped); ok {
		count, from, to := stepped.Steps()
		if side == Upper {
			from, to = 1-to, 1-from
		}
		t.addSmooth(to, tail)
		t.addSteps(from, min(to, tail), float64(count))
		t.addSmooth(0, min(from, tail))
	} else {
		t.addSmooth(0, tail)
	}
	return valueAtRisk + t.sum/tail
}

// A tailIntegral sums the loss in excess of base over the tail probability s.
type tailIntegral struct {
	distribution Distribution
	side         Side
	loss         func(z float64) float64
	base         float64
	sum          float64
	size         float64 // the largest part of the whole so far, against which errors are judged
}

func (t *tailIntegral) excess(s float64) float64 {
	return t.loss(t.quantile(s)) - t.base
}

func (t *tailIntegral) quantile(s float64) float64 {
	return t.distribution.Quantile(t.side.mirror(min(max(s, farthest), 1-farthest)))
}

// addSteps covers lo < s < hi, where the quantile is constant between multiples of 1/n.
func (t *tailIntegral) addSteps(lo, hi, n float64) {
	for step := math.Floor(lo * n); step/n < hi; step++ {
		if a, b := max(step/n, lo), min((step+1)/n, hi); b-a > roundoff {
			t.sum += (b - a) * t.excess((a+b)/2)
		}
	}
}

// addSmooth covers lo < s < hi, where the quantile is smooth between the distribution's breaks.
func (t *tailIntegral) addSmooth(lo, hi float64) {
	if hi-lo < farthest {
		return
	}
	cuts := make([]float64, 0, 8)
	cuts = append(cuts, hi*1e-3, hi*1e-10)                // a panel each suits most tails
	if _, stepped := t.distribution.(Stepped); !stepped { // whose breaks all lie among its steps
		for _, p := range t.distribution.Breaks() {
			cuts = append(cuts, t.side.mirror(p))
		}
	}
	cuts = append(slices.DeleteFunc(cuts, func(s float64) bool { return s <= lo || s >= hi }), lo)
	slices.Sort(cuts)
	for _, cut := range slices.Backward(cuts) {
		// The ends are read just inside, on this side of any jump.
		inset := min(roundoff, (hi-cut)/2)
		t.addPanel(cut, hi, t.excess(cut+min(inset, max(1e-6*cut, farthest))), t.excess(hi-inset))
		hi = cut
	}
}

// addPanel integrates from lo to hi, given the excess at both. It applies the
// Clenshaw-Curtis rule in ln s, in which power tails are smooth, and halves the
// panel where that falls short, as around the kink at a clip.
func (t *tailIntegral) addPanel(lo, hi, atLo, atHi float64) {
	const tolerance = 2e-7
	// The excess is monotone, so its ends bound it.
	if !(math.Abs(atLo-atHi)*(hi-lo) > tolerance/4*t.size) || hi < 2*farthest || hi-lo < roundoff*hi {
		t.sum += (hi - lo) * (atLo + atHi) / 2
		return
	}
	lo = max(lo, farthest)
	middle, radius := math.Sqrt(lo*hi), math.Log(hi/lo)/2
	atMiddle := t.excess(middle)
	// The inner nodes go through each step together, as the processor can then overlap them.
	var s, excess [2 * (len(chebyshevNodes) - 2)]float64
	for i, node := range chebyshevNodes[1 : len(chebyshevNodes)-1] {
		ratio := special.Exp(radius * node.x)
		s[2*i], s[2*i+1] = middle*ratio, middle/ratio
	}
	for i := range s {
		excess[i] = t.quantile(s[i])
	}
	for i, z := range excess {
		excess[i] = t.loss(z) - t.base
	}
	var area, even, odd float64
	for i, node := range chebyshevNodes {
		var above, below float64 // the integrand s·excess(s) at ln middle ± radius·x
		switch i {
		case 0:
			above, below = hi*atHi, lo*atLo
		case len(chebyshevNodes) - 1:
			above = middle * atMiddle
		default:
			above, below = s[2*i-2]*excess[2*i-2], s[2*i-1]*excess[2*i-1]
		}
		area += radius * node.weight * (above + below)
		even += radius * node.last * (above + below)
		odd += radius * node.last * node.x * (above - below)
	}
	t.size = max(t.size, math.Abs(area))
	if math.Abs(even)+math.Abs(odd) > tolerance*t.size {
		t.addPanel(middle, hi, atMiddle, atHi)
		t.addPanel(lo, middle, atLo, atMiddle)
		return
	}
	t.sum += area
}

// chebyshevNodes are the nodes x = cos(iπ/16) ≥ 0 of the Clenshaw-Curtis rule on
// [−1, 1]. Summing with last gives the highest Chebyshev coefficient of the
// integrand, and with last·x half of the one before: they measure the rule's error.
var chebyshevNodes = func() (nodes [9]struct{ x, weight, last float64 }) {
	const n = 16
	for i := range nodes {
		angle, share := float64(i)*math.Pi/n, 2.0/n
		if i == 0 {
			share /= 2
		}
		weight := 1 - math.Cos(n*angle)/(n*n-1)
		for k := 2.0; k < n; k += 2 {
			weight -= 2 * math.Cos(k*angle) / (k*k - 1)
		}
		nodes[i].x, nodes[i].weight, nodes[i].last = math.Cos(angle), share*weight, share*math.Cos(n*angle)
	}
	return nodes
}()
