package vol

import (
	"math"
	"slices"

	"github.com/montevar/montevar/internal/num/optimize"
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
	// The derivatives of the recursion's state s by ω, α, γ and β.
	byParams four
	// The step from s to tomorrow's s has partial derivatives by β, μ, α and γ. These are their
	// derivatives by μ. The partial by β is s, so byMu[0] is ∂s/∂μ.
	byMu four
	// The shock, the variance and the state.
	e, v, s float64
	// The likelihood sets ∂ℓ/∂v followed by its derivatives by the shapes, ∂²ℓ/∂v² and ∂²ℓ/∂v∂e. Where s
	// is σ, changeVariable turns them into derivatives by s.
	lv       [1 + maxShapes]float64
	lvv, lve float64
}

// An objective is ℓ as a function of all parameters, with its exact gradient and Hessian. The recursion
// and the likelihood each make a pass over the window, and the chain rule joins them.
type objective struct {
	returns    []float64 // rescaled to mean 0 and standard deviation 1
	squared    bool
	likelihood *likelihood
	// scoring selects Fisher scoring: the Hessian is replaced by its expectation under the normal
	// likelihood.
	scoring bool

	lane *Lane // or nil

	days       []day
	at         optimize.Vector // the parameters that days and next hold
	next       float64         // s on the day after the window
	leastSigma float64         // the lowest σ that standardise met
}

// Evaluate implements optimize.Objective.
func (o *objective) Evaluate(p *optimize.Point) {
	if o.lane.evaluate(o, p) {
		return
	}
	first := o.first(&p.X)
	o.forward(&p.X, &first)
	o.likelihood.evaluate(o.days, p)
	if o.scoring {
		o.expectCurvature()
	}
	if !o.squared {
		o.changeVariable()
	}
	var s sums
	sum(&s, o.days, p.X[beta])
	o.addSums(p, &s, &first)
	for i := range o.likelihood.shapes {
		o.addShape(&p.Hessian[shape+i], i)
	}
}

func (o *objective) addSums(p *optimize.Point, s *sums, first *firstDay) {
	s.addProducts(p)
	if !o.scoring { // else its expectation is 0
		s.addCurvature(&p.Hessian, first)
	}
}

// A firstDay is s₁, its derivatives, and those of ∂s₁/∂μ. The other second derivatives are 0.
type firstDay struct {
	s        float64
	ds, dsMu [shape]float64
}

// first starts the recursion from m, the mean of ε²: σ₁² = ω + (α + γ/2 + β)m,
// or σ₁ = √m for a model of absolute shocks.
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

// forward runs the recursion and its first derivatives. The conversions stop the compiler from fusing what a batch does not.
func (o *objective) forward(x *optimize.Vector, first *firstDay) {
	o.at, o.days = *x, slices.Grow(o.days[:0], len(o.returns))[:len(o.returns)]
	days, squared := o.days[:len(o.returns)], o.squared
	s, dMu, dOmega, dAlpha, dGamma, dBeta := first.s, first.ds[mu], first.ds[omega], first.ds[alpha], first.ds[gamma], first.ds[beta]
	bend := 0.0 // the second derivative of |e|^k
	if squared {
		bend = 2
	}
	for t, r := range o.returns {
		d, e := &days[t], r-x[mu]
		d.e, d.v, d.s = e, s, s
		if !squared {
			d.v = s * s
		}
		down := negative(e)
		size, slope := power(e, down, squared)
		weight, b := x[alpha]+float64(x[gamma]*down), x[beta]
		d.byParams[0], d.byParams[1], d.byParams[2], d.byParams[3] = dOmega, dAlpha, dGamma, dBeta
		d.byMu[0], d.byMu[1], d.byMu[2], d.byMu[3] = dMu, bend*weight, -slope, -slope*down

		dMu = float64(b*dMu) - float64(weight*slope)
		dOmega = float64(b*dOmega) + 1
		dAlpha = float64(b*dAlpha) + float64(size)
		dGamma = float64(b*dGamma) + float64(down*size)
		dBeta = float64(b*dBeta) + s
		s = float64(b*s) + (x[omega] + float64(weight*size))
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

// addShape adds Σ ∂²ℓ/∂s∂shape·∂s to the Hessian's row of the i-th shape.
func (o *objective) addShape(row *optimize.Vector, i int) {
	var m, w, a, g, b float64
	for t := range o.days {
		d := &o.days[t]
		l := d.lv[1+i]
		m += l * d.byMu[0]
		w += l * d.byParams[0]
		a += l * d.byParams[1]
		g += l * d.byParams[2]
		b += l * d.byParams[3]
	}
	row[mu] += m
	row[omega], row[alpha], row[gamma], row[beta] = w, a, g, b
}

// forget keeps what was computed from serving another window, or another kind of model.
func (o *objective) forget() {
	o.days = o.days[:0]
	o.lane.forget()
}

// standardise stores in z the shocks over their σ at the parameters x.
func (o *objective) standardise(z []float64, x *optimize.Vector) {
	if o.lane.standardise(o, z, x) {
		return
	}
	if o.at != *x || len(o.days) == 0 {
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
