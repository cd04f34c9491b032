// Package risk gives VaR and ES without simulation: of one position from its factor's fitted
// distribution, and of a portfolio from its historical P&L or by the delta-normal (parametric)
// approach. Losses are positive, in the base currency.
package risk

import (
	"github.com/montevar/montevar/internal/diag"
	"github.com/montevar/montevar/internal/instrument"
	"github.com/montevar/montevar/internal/model/dist"
	"github.com/montevar/montevar/internal/model/drift"
	"github.com/montevar/montevar/internal/model/fit"
)

// A Rule is how a forecast gets from one day to its horizon of h days.
type Rule string

const (
	// Exact is one day's distribution, or that of the sum of h days.
	Exact Rule = "exact"
	// ClippedSum is the distribution of the sum, which is clipped as a whole and not day by day.
	ClippedSum Rule = "clipped-sum"
	// SummedPnL is the distribution of the sum of h days' P&L, without compounding.
	SummedPnL Rule = "summed-profits"
	// SquareRoot is the drift plus √h times one day's shock, or under an autoregression the multiple that gives the sum's variance.
	SquareRoot Rule = "square-root"
)

// constant is the volatility model under which days are independent, so that their sum has a known distribution.
const constant = "constant"

// rare is the probability below which clipping is ignored.
const rare = 1e-6

// A Forecast is the distribution of one position's loss over a horizon. With z
// drawn from distribution, the position's factor changes by
//
//	drift + (scale·z, clipped to ±clip).
//
// The position has no other factor, and its P&L only rises, or only falls, with that change.
// A Forecast is not safe for concurrent use.
type Forecast struct {
	Rule Rule
	// Converged and Warnings are those of the fit.
	Converged bool
	Warnings  diag.Warnings

	pnl                func(change float64) float64
	side               dist.Side // the tail in which it loses
	distribution       dist.Distribution
	drift, scale, clip float64
}

// NewForecast forecasts a position's loss over horizon days, from its factor's fit. Daily shocks are clipped to ±clip.
// The rule is that of the factor itself.
func NewForecast(m fit.Marginal, clip float64, p *instrument.Priced, horizon int, rule drift.Rule) *Forecast {
	days := float64(horizon)
	first, root := responses(m.Phi, horizon)
	f := &Forecast{
		Rule: Exact, Converged: m.Converged, Warnings: m.Warnings, pnl: p.InstantPnL(), side: LosingSide(p),
		distribution: m.Distribution, drift: days*m.Mean + first*(m.Expected()-m.Mean), scale: m.Volatility.Sigma, clip: clip,
	}
	summable, independent := m.Distribution.(dist.Summable)
	switch independent = independent && m.Volatility.Kind == constant && m.Phi == 0; {
	case horizon == 1:
	case independent:
		f.sum(summable, horizon)
	default:
		f.Rule, f.scale, f.clip, days = SquareRoot, f.scale*root, clip*root, root
	}
	if rule.Replaces(horizon) {
		f.applyDrift(m, clip, rule, horizon, days)
	}
	return f
}

// sum turns the forecast of one day into that of the sum of independent days.
func (f *Forecast) sum(summable dist.Summable, horizon int) {
	days := float64(horizon)
	switch falls, rises := f.clipped(); {
	case f.distribution.Spec().Kind == "stable": // An extreme sum of stable draws comes from one day, so one day's clip applies.
		f.Rule = ClippedSum
	case falls+rises > rare:
		f.Rule, f.clip = ClippedSum, days*f.clip
	default:
		f.clip *= days
	}
	sum, scale := summable.Sum(horizon)
	f.distribution, f.scale = sum, f.scale*scale
}

// VaR is the smallest loss x with P(loss ≤ x) ≥ level, for 0 < level < 1. At a
// uniform draw it is a draw of the loss.
func (f *Forecast) VaR(level float64) float64 {
	return f.loss(dist.AtLevel(f.distribution, f.side, level))
}

// VaRs replaces each level by its VaR. Its two short loops take half the time of one, as the processor overlaps their turns.
func (f *Forecast) VaRs(levels []float64) {
	for i, level := range levels {
		levels[i] = dist.AtLevel(f.distribution, f.side, level)
	}
	for i, z := range levels {
		levels[i] = f.loss(z)
	}
}

// ES is the mean of the VaRs above level.
func (f *Forecast) ES(level float64) float64 {
	return max(dist.TailMean(f.distribution, f.side, level, f.loss), f.VaR(level))
}

// CDF is P(loss ≤ x).
func (f *Forecast) CDF(x float64) float64 {
	if f.scale == 0 {
		return indicator(f.loss(0) <= x)
	}
	// Bisect for the last z on the lower side of x. The first cut is at 0, where a jump distribution has its atom.
	rising := f.losesOnRise()
	lower := func(z float64) bool { return f.loss(z) <= x == rising }
	low, high := -2*f.clip/f.scale, 2*f.clip/f.scale
	if lower(low) == lower(high) {
		return indicator(f.loss(0) <= x)
	}
	for range 100 {
		middle := (low + high) / 2
		if middle == low || middle == high {
			break
		}
		if lower(middle) {
			low = middle
		} else {
			high = middle
		}
	}
	if rising {
		return f.distribution.CDF(low)
	}
	return 1 - f.distribution.CDF(low)
}

func indicator(holds bool) float64 {
	if holds {
		return 1
	}
	return 0
}

func (f *Forecast) loss(z float64) float64 {
	return 0 - f.pnl(f.drift+min(max(f.scale*z, -f.clip), f.clip)) // never −0
}

func (f *Forecast) losesOnRise() bool { return f.side == dist.Upper }

// LosingSide is the tail of its factor's distribution in which a position loses.
func LosingSide(p *instrument.Priced) dist.Side {
	if p.Exposure(0) < 0 {
		return dist.Upper
	}
	return dist.Lower
}

// clipped gives the chances of a fall and of a rise beyond the clip.
func (f *Forecast) clipped() (falls, rises float64) {
	if f.scale == 0 || f.clip == 0 {
		return 0, 0
	}
	return f.distribution.CDF(-f.clip / f.scale), 1 - f.distribution.CDF(f.clip/f.scale)
}
