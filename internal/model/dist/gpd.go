package dist

import (
	"math"

	"github.com/montevar/montevar/internal/num/optimize"
	"github.com/montevar/montevar/internal/num/order"
	"github.com/montevar/montevar/internal/num/special"
)

func init() { register(gpdTails.family()) }

// gpdTails are the peaks-over-threshold method of extreme value theory (EVT): excesses over a threshold
// are generalised Pareto (Pickands, 1975, Annals of Statistics). Fitted to a GARCH model's residuals, they
// give the conditional EVT of McNeil and Frey (2000, Journal of Empirical Finance).
var gpdTails = &tailKind{
	name:     "gpd",
	params:   []Param{anyNumber("threshold"), above("xi", -1, maxXi), above("scale", 0, huge)},
	defaults: FitOptions{Tail: 0.10},
	formula: func(v []float64, share float64, n int) tailFormula {
		return peaks{v[0], float64(tailCount(share, n)) / float64(n), GPD{Xi: v[1], Scale: v[2]}}
	},
	fit: fitPeaks,
}

// GPD is the generalised Pareto distribution of excesses over a threshold:
//
//	P(Y > y) = (1 + ξy/Scale)^(−1/ξ),  y ≥ 0.
type GPD struct {
	Xi    float64 // ξ > −1; positive is heavy-tailed, 0 is exponential
	Scale float64 // > 0
}

// Survival returns P(Y > y).
func (g GPD) Survival(y float64) float64 { return special.Exp(-shapedLog(g.Xi, y/g.Scale)) }

// Exceeded returns the y that is exceeded with probability p: (Scale/ξ)(p^−ξ − 1).
func (g GPD) Exceeded(p float64) float64 { return g.Scale * shapedExp(g.Xi, -special.Log(p)) }

// FitGPD estimates the distribution of excesses, which are not negative, by maximum likelihood.
// The standard errors are 0 where ξ < −½. An error says why there is no sound fit.
func FitGPD(excesses []float64) (estimate, stdErr GPD, err error) {
	return fitExcesses(excesses, 0, new(optimize.Newton), GPD{})
}

// fitExcesses tries a warm start first, unless last is zero.
func fitExcesses(x []float64, threshold float64, newton *optimize.Newton, last GPD) (estimate, stdErr GPD, err error) {
	if err := checkCount(len(x), "values past the threshold", "use a longer {window} or a larger {tail}"); err != nil {
		return estimate, stdErr, err
	}
	sum := 0.0
	for _, v := range x {
		sum += v - threshold
	}
	l := &extremeLikelihood{x: x, origin: threshold, unit: sum / float64(len(x))}
	if last.Scale > 0 && l.unit > 0 {
		newton.Tolerance = 1e-6 // It leaves the estimates within 0.0015 standard errors.
		if fit, se, err := l.maximise(newton, optimize.Vector{last.Xi, math.Log(last.Scale / l.unit)}); err == nil {
			return GPD{fit.Xi, fit.Scale}, GPD{se.Xi, se.Scale}, nil
		}
	}
	newton.Tolerance = 0
	fit, se, err := l.maximise(newton, optimize.Vector{})
	return GPD{fit.Xi, fit.Scale}, GPD{se.Xi, se.Scale}, err
}

// peaks is a tail in which the threshold u is passed with probability rate = k/n, by a GPD excess:
//
//	x_p = u + (b/ξ)[(pn/k)^−ξ − 1].
type peaks struct {
	threshold, rate float64
	excess          GPD
}

func (t peaks) Exceeded(p float64) float64 { return t.threshold + t.excess.Exceeded(p/t.rate) }
func (t peaks) Survival(x float64) float64 { return t.rate * t.excess.Survival(x-t.threshold) }

// fitPeaks fits the excesses of the k = ⌊tail·n⌋ largest values over the next.
func fitPeaks(x []float64, o FitOptions) (tailFit, error) {
	n := len(x)
	fit := tailFit{share: o.Tail, count: tailCount(o.Tail, n)}
	threshold := order.Largest(x, fit.count+1)[fit.count]

	// Many equal values at the threshold are an atom, such as the days without a trade.
	// A density cannot describe them, so they stay in the body.
	first, end := fit.count, fit.count+1
	for first > 0 && x[first-1] == threshold {
		first--
	}
	for end < n && x[end] == threshold {
		end++
	}
	ties := end - first
	if 4*(ties-1) > fit.count {
		past := order.BringAbove(x[:fit.count], threshold)
		if past < fit.count {
			fit.asked, fit.ties = fit.count, ties
		}
		fit.share, fit.count = float64(past)/float64(n), past
	}

	g, se, err := fitExcesses(x[:fit.count], threshold, &o.Rolling.newton, o.Rolling.tails[o.end])
	if o.Rolling.tails[o.end] = g; err != nil {
		return fit, err
	}
	if o.reach > 0 { // The same formula, from a lower threshold: excesses over any are GPD with the same ξ.
		ratio := float64(tailCount(o.reach, n)) / float64(fit.count)
		growth := special.Pow(ratio, -g.Xi)
		threshold += g.Exceeded(ratio)
		fit.share, g.Scale, se.Scale = o.reach, g.Scale*growth, 0
	}
	fit.xi, fit.values, fit.stdErr = g.Xi, []float64{threshold, g.Xi, g.Scale}, []float64{0, se.Xi, se.Scale}
	return fit, nil
}
