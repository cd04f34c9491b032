package instrument

import (
	"math"

	"github.com/montevar/montevar/internal/special"
)

// DaysInYear counts trading days.
const DaysInYear = 252

// A Move is what happens to a holding.
type Move struct {
	// Asset and FX are each factor's own change: a log return, or a difference if it is absolute.
	Asset, FX float64
	// Years is the time that passes.
	Years float64
	// Vol is the change of implied volatility, in percentage points.
	Vol float64
}

// A Curve is a profit at today's exchange rate, as a function of the change of the asset's factor.
type Curve struct {
	// At is safe for concurrent use, and only rises or only falls.
	At func(change float64) float64
	// Kinks are the changes at which its slope jumps.
	Kinks []float64
	// Low and High bound the changes that have a meaning, and may be infinite. Beyond them At is flat.
	Low, High float64
}

// A pricer values one unit of an instrument, in its own currency. It must be comparable.
type pricer interface {
	// price is today's, and slope is its derivative by the asset's change.
	price() float64
	slope() float64
	// later is the worth after some years and a change of implied volatility, with what was paid out meanwhile.
	later(years, vol float64) Curve
}

// Spot tells whether the holding is the asset itself, and not a bond or an option on it.
func (h Holding) Spot() bool { return h.pricer == nil }

// Gain is the profit in the base currency: (Value + Local)·e^(FXSign·FX) − Value.
func (h Holding) Gain(m Move) float64 { return h.Converted(h.Local(m), m.FX) }

// Converted adds to a Local profit what the change of the currency's factor brings.
func (h *Holding) Converted(local, fx float64) float64 {
	if h.FX == "" {
		return local
	}
	return local + float64((h.Value+local)*special.Expm1(h.FXSign*fx))
}

// Local is the profit at today's exchange rate, coupons included. For a spot
// position it is Amount·(e^(Sign·R) − 1), or Amount·R if the factor is absolute.
func (h *Holding) Local(m Move) float64 {
	if h.pricer == nil {
		return spotProfit(h.Amount, h.Sign, h.Absolute, m.Asset)
	}
	return h.curve(m.Years, m.Vol).At(m.Asset)
}

func spotProfit(amount, sign float64, absolute bool, change float64) float64 {
	if absolute {
		return amount * change
	}
	return amount * special.Expm1(sign*change)
}

// Curve is Local after some years, with all that does not depend on the asset's change worked out once.
func (h Holding) Curve(years float64) Curve { return h.curve(years, 0) }

func (h *Holding) curve(years, vol float64) Curve {
	amount, sign, absolute := h.Amount, h.Sign, h.Absolute
	if h.Spot() {
		return unbounded(func(change float64) float64 { return spotProfit(amount, sign, absolute, change) })
	}
	c, today := h.pricer.later(years, vol), h.pricer.price()
	worth := c.At
	c.At = func(change float64) float64 { return amount * (worth(sign*change) - today) }
	if sign < 0 {
		c.Low, c.High = -c.High, -c.Low
		for i := range c.Kinks {
			c.Kinks[i] *= -1
		}
	}
	return c
}

func unbounded(at func(change float64) float64) Curve {
	return Curve{At: at, Low: math.Inf(-1), High: math.Inf(1)}
}

// Exposure is the slope of Gain by the asset's factor, at no move: an option's delta
// times its asset's price, and −Value × modified duration / 100 for a bond.
func (h Holding) Exposure() float64 {
	if h.Spot() {
		return h.Sign * h.Amount
	}
	return h.Sign * h.Amount * h.pricer.slope()
}

// FXExposure is the slope of Gain by the currency's factor, at no move.
func (h Holding) FXExposure() float64 { return h.FXSign * h.Value }
