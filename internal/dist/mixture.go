package dist

import (
	"math"

	"github.com/montevar/montevar/internal/special"
)

// A hump is one normal law in a mixture.
type hump struct{ weight, mean, sd float64 }

// normalise makes the weights sum to 1, and returns what they summed to.
func normalise(humps []hump) (total float64) {
	for _, h := range humps {
		total += h.weight
	}
	for i := range humps {
		humps[i].weight /= total
	}
	return total
}

// A mixture is an atom at zero beside a mixture of normal laws:
//
//	F(x) = still·[x ≥ 0] + moved·Σ weight·Φ((x − mean)/sd).
type mixture struct {
	still, moved float64
	humps        []hump  // by ascending mean
	mean, sd     float64 // of the humps together
	negative     float64 // P(X < 0)
}

// newMixture takes the hump without width, if there is one, for the atom at zero.
func newMixture(humps []hump) *mixture {
	m := new(mixture)
	for _, h := range humps {
		if h.sd == 0 {
			m.still = h.weight
		} else {
			m.humps = append(m.humps, h)
		}
	}
	m.moved = normalise(m.humps)
	for _, h := range m.humps {
		m.mean += h.weight * h.mean
	}
	for _, h := range m.humps {
		m.sd = math.Hypot(m.sd, math.Sqrt(h.weight)*math.Hypot(h.sd, h.mean-m.mean))
	}
	below, _, _ := m.tail(0, 1, 0)
	m.negative = m.moved * below
	return m
}

// tail returns the humps' distribution function at x and its first two
// derivatives; for side −1, those of their mirror image. It leaves out the humps
// that weigh less than least.
func (m *mixture) tail(x, side, least float64) (cdf, pdf, slope float64) {
	for _, h := range m.humps {
		if h.weight < least {
			continue
		}
		perSD := 1 / h.sd
		z := (x - side*h.mean) * perSD
		density := h.weight * special.Exp(special.NormalLogPDF(z)) * perSD
		cdf += h.weight * special.NormalCDF(z)
		pdf += density
		slope -= density * z * perSD
	}
	return cdf, pdf, slope
}

func (m *mixture) CDF(x float64) float64 {
	below, _, _ := m.tail(x, 1, 0)
	if x < 0 {
		return min(m.moved*below, 1)
	}
	return min(m.moved*below+m.still, 1)
}

func (m *mixture) LogPDF(x float64) float64 {
	if x == 0 && m.still > 0 {
		return math.Log(m.still)
	}
	// The sum is kept relative to its largest exponential, so that an outlier does not underflow.
	top, sum := -math.MaxFloat64, 0.0
	for _, h := range m.humps {
		exponent := special.NormalLogPDF((x - h.mean) / h.sd)
		if exponent > top {
			top, sum = exponent, sum*special.Exp(top-exponent)
		}
		sum += h.weight / h.sd * special.Exp(exponent-top)
	}
	return top + math.Log(m.moved*sum)
}

// Breaks are the ends of the atom, and the gaps between humps that stand so far
// apart that the quantile all but jumps.
func (m *mixture) Breaks() []float64 {
	var breaks []float64
	if m.still > 0 {
		breaks = append(breaks, m.negative, m.negative+m.still)
	}
	for i, b := range m.humps[1:] {
		if a := m.humps[i]; b.mean-a.mean > 3*(a.sd+b.sd) {
			breaks = append(breaks, m.CDF(a.mean+(b.mean-a.mean)*(a.sd/(a.sd+b.sd))))
		}
	}
	return asBreaks(breaks)
}

func (m *mixture) Quantile(p float64) float64 {
	below, beyond := p, 1-p // what the humps hold on each side of the quantile
	lo, hi := math.Inf(-1), math.Inf(1)
	switch {
	case p <= m.negative:
		beyond, hi = beyond-m.still, 0
	case p > m.negative+m.still:
		below, lo = below-m.still, 0
	default:
		return 0
	}
	switch {
	case min(below, beyond) <= 0: // rounding, at the edge of the atom
		return 0
	case below < beyond:
		return min(max(m.invert(below/m.moved, 1), lo), hi)
	}
	return min(max(-m.invert(beyond/m.moved, -1), lo), hi)
}

// invert returns the x at which tail is p. It runs Halley's method on the normal
// score Φ⁻¹(tail), which is nearly straight, and bisects where that fails.
func (m *mixture) invert(p, side float64) float64 {
	target := special.NormalQuantile(p)
	lo, hi, narrowest := math.Inf(1), math.Inf(-1), math.Inf(1)
	for _, h := range m.humps {
		own := side*h.mean + h.sd*target
		lo, hi, narrowest = min(lo, own), max(hi, own), min(narrowest, h.sd)
	}
	x := min(max(side*m.mean+m.sd*target, lo), hi)
	for i := range 200 {
		cdf, pdf, slope := m.tail(x, side, 1e-13*p)
		if cdf < p {
			lo = x
		} else {
			hi = x
		}
		score := special.NormalQuantile(cdf)
		rise := pdf / special.Exp(special.NormalLogPDF(score))
		step := (target - score) / rise
		step /= min(max(1+step*(slope/pdf+score*rise)/2, 0.5), 2)
		if math.Abs(step) < 1e-4*narrowest && !math.IsInf(rise, 0) { // what is left is about its cube
			return x + step
		}
		const patience = 8
		if x += step; !(lo < x && x < hi) || i > patience && i%2 == 0 {
			if x = (lo + hi) / 2; x <= lo || x >= hi {
				break
			}
		}
	}
	return x
}
