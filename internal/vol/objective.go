package vol

import (
	"math"

	"github.com/montevar/montevar/internal/optimize"
)

// The places of the parameters in an optimize.Vector. A likelihood's own begin at shape.
const (
	mu = iota
	omega
	alpha
	gamma
	beta
	shape
)

// A day holds what one return adds to ℓ, the negative log-likelihood.
type day struct {
	// The filter gives the shock e, the variance v, its own state s, and the
	// derivatives of s by the mean and the filter's parameters.
	e, v, s float64
	ds      [shape]float64
	// The likelihood gives ∂ℓ/∂v followed by its derivatives by the shapes,
	// ∂²ℓ/∂v² and ∂²ℓ/∂v∂e. The chain rule wants them by s, which may be v itself.
	lv       [1 + maxShapes]float64
	lvv, lve float64
}

// An objective is ℓ as a function of all parameters, with its exact gradient
// and Hessian. The filter and the likelihood each make a pass over the window,
// and the chain rule joins them.
type objective struct {
	returns    []float64 // rescaled to mean 0 and standard deviation 1
	squared    bool
	likelihood *likelihood
	// scoring puts the Hessian's expectation under the normal likelihood in its place.
	scoring bool

	days       []day
	at         optimize.Vector // the parameters that days and next hold
	next       float64         // s on the day after the window
	leastSigma float64         // the lowest σ that standardise met
}

// Evaluate implements optimize.Objective.
func (o *objective) Evaluate(p *optimize.Point) {
	first := o.first(&p.X)
	o.forward(&p.X, &first)
	o.likelihood.evaluate(o.days, p)
	if o.scoring {
		o.expectCurvature()
	}
	if !o.squared {
		o.changeVariable()
	}
	o.addChain(&p.Gradient, 0)
	o.addProducts(p)
	if !o.scoring { // else its expectation is 0
		o.addCurvature(p, &first)
	}
	for i := range o.likelihood.shapes {
		o.addChain(&p.Hessian[shape+i], 1+i)
	}
}

// A firstDay is s₁, its derivatives, and those of ∂s₁/∂μ. The other second derivatives are 0.
type firstDay struct {
	s        float64
	ds, dsMu [shape]float64
}

// first starts the recursion from m, the mean of ε²: σ₁² = ω + (α + γ/2 + β)m,
// or σ₁ = √m for a filter of absolute shocks.
func (o *objective) first(x *optimize.Vector) firstDay {
	m, dm := 1-1/float64(len(o.returns))+x[mu]*x[mu], 2*x[mu]
	if !o.squared {
		s := math.Sqrt(m)
		return firstDay{s, [shape]float64{mu: x[mu] / s}, [shape]float64{mu: (1 - x[mu]*x[mu]/m) / s}}
	}
	carry := x[alpha] + x[gamma]/2 + x[beta]
	return firstDay{
		s:    x[omega] + carry*m,
		ds:   [shape]float64{mu: carry * dm, omega: 1, alpha: m, gamma: m / 2, beta: m},
		dsMu: [shape]float64{mu: 2 * carry, alpha: dm, gamma: dm / 2, beta: dm},
	}
}

// forward runs the filter and its first derivatives.
func (o *objective) forward(x *optimize.Vector, first *firstDay) {
	o.at = *x
	days, squared := o.days[:len(o.returns)], o.squared
	s, dMu, dOmega, dAlpha, dGamma, dBeta := first.s, first.ds[mu], first.ds[omega], first.ds[alpha], first.ds[gamma], first.ds[beta]
	for t, r := range o.returns {
		d, e := &days[t], r-x[mu]
		d.e, d.v, d.s = e, s, s
		if !squared {
			d.v = s * s
		}
		d.ds[mu], d.ds[omega], d.ds[alpha], d.ds[gamma], d.ds[beta] = dMu, dOmega, dAlpha, dGamma, dBeta

		down := negative(e)
		size, slope := power(e, down, squared)
		weight, b := x[alpha]+x[gamma]*down, x[beta]
		dMu = b*dMu - weight*slope
		dOmega = b*dOmega + 1
		dAlpha = b*dAlpha + size
		dGamma = b*dGamma + down*size
		dBeta = b*dBeta + s
		s = b*s + (x[omega] + weight*size)
	}
	o.next = s
}

// expectCurvature gives each day E[∂²ℓ/∂v²] = 1/(2v²) and E[∂²ℓ/∂v∂e] = 0.
func (o *objective) expectCurvature() {
	for t := range o.days {
		d := &o.days[t]
		d.lvv, d.lve = 0.5/(d.v*d.v), 0
	}
}

// changeVariable turns the derivatives by v = s² into derivatives by s.
func (o *objective) changeVariable() {
	for t := range o.days {
		d := &o.days[t]
		dv := 2 * d.s
		d.lvv = d.lvv*dv*dv + 2*d.lv[0]
		d.lve *= dv
		for i := range d.lv {
			d.lv[i] *= dv
		}
	}
}

// addProducts adds the terms of the Hessian in the first derivatives of s:
// Σ ℓ_ss·∂s·∂sᵀ, and those that reach μ through e = r − μ. Two loops keep the
// sums in registers.
func (o *objective) addProducts(p *optimize.Point) {
	days, h := o.days, &p.Hessian
	var mm, om, am, gm, bm, oo, ao, aa float64
	for t := range days {
		d := &days[t]
		m := d.lvv*d.ds[mu] - d.lve
		mm += (m - d.lve) * d.ds[mu]
		om += m * d.ds[omega]
		am += m * d.ds[alpha]
		gm += m * d.ds[gamma]
		bm += m * d.ds[beta]
		o := d.lvv * d.ds[omega]
		oo += o * d.ds[omega]
		ao += o * d.ds[alpha]
		aa += d.lvv * d.ds[alpha] * d.ds[alpha]
	}
	h[mu][mu] += mm
	h[omega][mu], h[alpha][mu], h[gamma][mu], h[beta][mu] = om, am, gm, bm
	h[omega][omega], h[alpha][omega], h[alpha][alpha] = oo, ao, aa

	var og, ag, gg, ob, ab, gb, bb float64
	for t := range days {
		d := &days[t]
		g, b := d.lvv*d.ds[gamma], d.lvv*d.ds[beta]
		og += g * d.ds[omega]
		ag += g * d.ds[alpha]
		gg += g * d.ds[gamma]
		ob += b * d.ds[omega]
		ab += b * d.ds[alpha]
		gb += b * d.ds[gamma]
		bb += b * d.ds[beta]
	}
	h[gamma][omega], h[gamma][alpha], h[gamma][gamma] = og, ag, gg
	h[beta][omega], h[beta][alpha], h[beta][gamma], h[beta][beta] = ob, ab, gb, bb
}

// addChain adds Σ lv[i]·∂s to row: the gradient for i = 0, and else a shape's row of the Hessian.
func (o *objective) addChain(row *optimize.Vector, i int) {
	days := o.days
	var m, w, a, g, b float64
	for t := range days {
		d := &days[t]
		l := d.lv[i]
		m += l * d.ds[mu]
		w += l * d.ds[omega]
		a += l * d.ds[alpha]
		g += l * d.ds[gamma]
		b += l * d.ds[beta]
	}
	row[mu] += m
	row[omega], row[alpha], row[gamma], row[beta] = w, a, g, b
}

// addCurvature adds the Hessian's term Σ ℓ_s·∂²s, without ever forming ∂²s.
// Going backward, later = ℓ_s + β·later is the effect of tomorrow's s on all of
// ℓ, and it weighs the few second derivatives of today's step alone.
func (o *objective) addCurvature(p *optimize.Point, first *firstDay) {
	days, squared, x := o.days, o.squared, &p.X
	var later, all, downs, am, gm, bm, bo, ba, bg, bb float64
	for t := len(days) - 1; t >= 0; t-- {
		d := &days[t]
		down := negative(d.e)
		_, slope := power(d.e, down, squared)
		all += later
		downs += later * down
		am -= later * slope
		gm -= later * down * slope
		bm += later * d.ds[mu]
		bo += later * d.ds[omega]
		ba += later * d.ds[alpha]
		bg += later * d.ds[gamma]
		bb += later * d.ds[beta]
		later = d.lv[0] + x[beta]*later
	}
	h := &p.Hessian
	if squared {
		h[mu][mu] += 2 * (x[alpha]*all + x[gamma]*downs)
	}
	h[alpha][mu] += am
	h[gamma][mu] += gm
	for i, sum := range [shape]float64{mu: bm, omega: bo, alpha: ba, gamma: bg, beta: 2 * bb} {
		h[beta][i] += sum
		h[i][mu] += later * first.dsMu[i]
	}
}

// standardise stores in z the shocks over their σ at the parameters x.
func (o *objective) standardise(z []float64, x *optimize.Vector) {
	if o.at != *x {
		first := o.first(x)
		o.forward(x, &first)
	}
	least := root(o.next, o.squared)
	for t := range o.days {
		sigma := math.Sqrt(o.days[t].v)
		z[t] = o.days[t].e / sigma
		if sigma < least {
			least = sigma
		}
	}
	o.leastSigma = least
}
