package instrument

import (
	"cmp"
	"math"

	"github.com/montevar/montevar/internal/instrument/curve"
	"github.com/montevar/montevar/internal/num/special"
)

// Priced is a position with today's quotes.
type Priced struct {
	Position Position
	// Factors are the instrument's. FX is the currency's, and is zero for the base currency.
	Factors []Factor
	FX      Factor
	// Curve discounts the position, or is nil. Its quotes are the last of Factors.
	Curve *curve.Curve
	// Value is the market value in the base currency. Units counts the instrument's, times today's exchange rate.
	Value, Units float64
	// Years is the time to its maturity, if it has one.
	Years float64

	instrument Instrument
}

// Foreign tells whether the position is in another currency than the base.
func (p *Priced) Foreign() bool { return p.FX.Name != "" }

// Gross is the position's size, long or short: its value, or its notional if it takes no money to enter.
func (p *Priced) Gross() float64 {
	if p.Position.Traits().Unfunded {
		return math.Abs(p.Units * p.instrument.Greeks().Notional)
	}
	return math.Abs(p.Value)
}

// firstQuote is the place of the Curve's first quote among the Factors, or their number if there is no curve.
func (p *Priced) firstQuote() int {
	if p.Curve == nil {
		return len(p.Factors)
	}
	return len(p.Factors) - len(p.Curve.Tenors)
}

// VolFactor is the series that moves the position's implied volatility, if it has one.
func (p *Priced) VolFactor() (f Factor, found bool) {
	for _, f := range p.Factors {
		if f.Role == VolSeries {
			return f, true
		}
	}
	return Factor{}, false
}

// currencyPnL is what the log return fx of its currency adds to a P&L of L at today's exchange rate:
//
//	(Value + L)·(e^fx − 1).
func (p *Priced) currencyPnL(pnl, fx float64) float64 {
	return float64((p.Value + pnl) * special.Expm1(p.FX.Sign*fx))
}

// Exposure is the derivative of the P&L by the change of one of Factors, at no change: an option's
// delta times its asset's price, and −Value × modified duration / 100 for a bond on one yield.
func (p *Priced) Exposure(factor int) float64 {
	first := p.firstQuote()
	if factor < first {
		return p.Factors[factor].Sign * p.Units * p.instrument.Sensitivity(factor)
	}
	sum := 0.0
	for zero := factor; zero < len(p.Factors); zero++ {
		sum += p.instrument.Sensitivity(zero) * p.Curve.Jacobian[zero-first][factor-first]
	}
	return p.Units * sum
}

// InstantPnL is the P&L of a position with one factor and no curve, as a function of that factor's
// change, with no time passing and no change of currency. The function is not safe for concurrent use.
func (p *Priced) InstantPnL() func(change float64) float64 {
	unit, units, sign, changes := p.instrument.PnL(0, 0), p.Units, p.Factors[0].Sign, []float64{0}
	return func(change float64) float64 {
		changes[0] = sign * change
		return units * unit(changes)
	}
}

// Lower gives the P&L of one of Units in the kernel's terms, at today's exchange rate. The caller must not change them.
func (p *Priced) Lower() []KernelTerm { return p.instrument.Lower() }

// Compare orders positions by strike, and then by all else that their P&L depends on beside their currency.
// A sum in that order does not depend on the order of the rows.
func Compare(a, b *Priced) int {
	if order := cmp.Or(cmp.Compare(a.Position.Strike, b.Position.Strike), cmp.Compare(a.Years, b.Years)); order != 0 {
		return order
	}
	p, q, order := &a.Position, &b.Position, 0
	for _, term := range contractTerms {
		x, s := term.in(p)
		y, t := term.in(q)
		order = cmp.Or(order, cmp.Compare(x, y), cmp.Compare(s, t))
	}
	return cmp.Or(order, cmp.Compare(a.Units, b.Units), cmp.Compare(a.Value, b.Value), cmp.Compare(p.Type, q.Type), cmp.Compare(p.Asset, q.Asset))
}
