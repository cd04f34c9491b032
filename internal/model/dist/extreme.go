package dist

import (
	"errors"
	"math"

	"github.com/montevar/montevar/internal/num/optimize"
	"github.com/montevar/montevar/internal/num/special"
)

// shapedExp is (e^(ξh) − 1)/ξ, the Box-Cox transform of e^h. It is h at ξ = 0.
func shapedExp(xi, h float64) float64 {
	if math.Abs(xi) < 1e-100 {
		return h
	}
	return special.Expm1(xi*h) / xi
}

// shapedLog is its inverse, ln(1 + ξy)/ξ, and is infinite beyond the end of its range.
func shapedLog(xi, y float64) float64 {
	if math.Abs(xi) < 1e-100 {
		return y
	}
	return math.Log1p(max(xi*y, -1)) / xi
}

// extremeLikelihood is the negative log-likelihood of a GPD or a GEV distribution. With
// y = (x − location)/scale and h = ln(1 + ξy)/ξ, each value adds
//
//	ln scale + (1 + ξ)h,  and under the GEV distribution also e^(−h).
//
// The variables are ξ, ln(scale/unit) and (location − origin)/unit, so that the data's unit cannot matter.
type extremeLikelihood struct {
	x            []float64
	origin, unit float64
	maxima       bool // GEV; the GPD's location stays at the origin
}

func (e *extremeLikelihood) Evaluate(p *optimize.Point) {
	xi, shrink := p.X[0], special.Exp(-p.X[1])
	location, perScale := e.origin+e.unit*p.X[2], shrink/e.unit
	g, hess := &p.Gradient, &p.Hessian
	for _, x := range e.x {
		y := (x - location) * perScale
		a := xi * y
		if !(a > -1) {
			p.Value = math.Inf(1)
			return
		}
		w := 1 / (1 + a)
		var h, hXi, hXiXi, term float64 // h, its derivatives by ξ, and e^(−h)
		if math.Abs(a) < 1e-3 {         // the closed forms cancel
			h = y * (1 - a*(1.0/2-a*(1.0/3-a*(1.0/4-a/5))))
			hXi = -y * y * (1.0/2 - a*(2.0/3-a*(3.0/4-a*4/5)))
			hXiXi = y * y * y * (2.0/3 - a*(3.0/2-a*12/5))
		} else {
			perXi := 1 / xi
			h = special.Log(1+a) * perXi
			hXi = (y*w - h) * perXi
			hXiXi = -(y*y*w*w + 2*hXi) * perXi
		}
		if e.maxima {
			term = special.Exp(-h)
		}
		byH := 1 + xi - term
		byY, byYY, byXiY := byH*w, (term-byH*xi)*w*w, (1+term*hXi-byH*y*w)*w

		p.Value += p.X[1] + (1+xi)*h + term
		g[0] += h + byH*hXi
		g[1] += 1 - y*byY
		hess[0][0] += 2*hXi + term*hXi*hXi + byH*hXiXi
		hess[1][0] -= y * byXiY
		hess[1][1] += y * (y*byYY + byY)
		if e.maxima {
			g[2] -= shrink * byY
			hess[2][0] -= shrink * byXiY
			hess[2][1] += shrink * (y*byYY + byY)
			hess[2][2] += shrink * shrink * byYY
		}
	}
}

// maximise starts from some variables. All zero are ξ = 0, scale = unit and location = origin, where every value lies in the support.
// The likelihood is unbounded below ξ = −1, so only a local maximum inside the range counts.
func (e *extremeLikelihood) maximise(newton *optimize.Newton, start optimize.Vector) (estimate, stdErr GEV, err error) {
	const minXi, far = -0.99, 30
	if !(e.unit > 0) {
		return estimate, stdErr, errors.New("its values are all equal")
	}
	newton.Region = optimize.Region{Lower: optimize.Vector{minXi, -far}, Upper: optimize.Vector{maxXi, far}}
	if e.maxima {
		newton.Lower[2], newton.Upper[2] = -far, far
	}
	best := newton.Minimise(e, start)
	estimate = GEV{Xi: best.X[0], Location: e.origin + e.unit*best.X[2], Scale: e.unit * special.Exp(best.X[1])}
	switch {
	case estimate.Xi <= minXi:
		return GEV{}, stdErr, errors.New("its values end so abruptly that the likelihood has no peak with ξ above −1")
	case estimate.Xi >= maxXi:
		return GEV{}, stdErr, errors.New("a few values dwarf the rest, so that ξ is above 2")
	case !best.Converged || math.Abs(best.X[1]) >= far || math.Abs(best.X[2]) >= far:
		return GEV{}, stdErr, errors.New("the likelihood has no peak")
	}
	if c, ok := newton.Covariance(&best.Point); ok && estimate.Xi >= regularXi {
		stdErr = GEV{Xi: math.Sqrt(c[0][0]), Location: e.unit * math.Sqrt(c[2][2]), Scale: estimate.Scale * math.Sqrt(c[1][1])}
	}
	return estimate, stdErr, nil
}
