package instrument

import (
	"slices"

	"github.com/montevar/montevar/internal/instrument/curve"
	"github.com/montevar/montevar/internal/num/special"
)

// cashFlows are fixed payments that a curve discounts. One of amount c, t years away, is worth
//
//	c·e^(−t·(zero rate at t + spread)/100).
//
// Their factors are the spread's series, if it has one, and then the curve's zero rates.
type cashFlows struct {
	curve          *curve.Curve
	times, amounts []float64 // times ascend
	spread         float64   // today's, in percent
	spreadMoves    bool

	today float64
	// byZero is the derivative of today's value by each zero rate, and bySpread that by all of them.
	byZero   []float64
	bySpread float64
}

// valued fills in today's value and its derivatives.
func (f cashFlows) valued() *cashFlows {
	f.byZero = make([]float64, len(f.curve.Tenors))
	for i, t := range f.times {
		at, value := f.curve.At(t), f.amounts[i]*f.discount(t)
		f.today, f.bySpread = f.today+value, f.bySpread-value*t/100
		for side, tenor := range at.Tenors {
			f.byZero[tenor] += value * at.Weights[side]
		}
	}
	return &f
}

func (f *cashFlows) discount(years float64) float64 {
	return special.Exp(f.curve.At(years).LogDiscount(f.curve.Zeros) - years*f.spread/100)
}

// after keeps what is paid meanwhile as cash that earns nothing. The curve stays as it is for each tenor, so a payment rolls down it.
func (f *cashFlows) after(years float64) Flows {
	aged, worth := Flows{Payments: make([]Flow, 0, len(f.times))}, 0.0
	for i, t := range f.times {
		value := f.amounts[i]
		if left := t - years; left > rounding {
			value *= f.discount(left)
			aged.Payments = append(aged.Payments, Flow{left, value})
		}
		worth += value
	}
	aged.Carry = worth - f.today
	return aged
}

// pnl is the definition of some of the flows' ages.
func (f *cashFlows) pnl(aged Flows) func(changes []float64) float64 {
	points := make([]curve.Point, len(aged.Payments))
	for i, pay := range aged.Payments {
		points[i] = f.curve.At(pay.Years)
	}
	return func(changes []float64) float64 {
		spread, sum := 0.0, aged.Carry
		if f.spreadMoves {
			spread, changes = changes[0], changes[1:]
		}
		for i, pay := range aged.Payments {
			sum += pay.Value * special.Expm1(min(points[i].LogDiscount(changes)-pay.Years*spread/100, farthest))
		}
		return sum
	}
}

func (f *cashFlows) Price() float64 { return f.today }

func (f *cashFlows) Expiry() float64 { return f.times[len(f.times)-1] }

func (f *cashFlows) PnL(years, _ float64) func([]float64) float64 { return f.pnl(f.after(years)) }

func (f *cashFlows) Sensitivity(factor int) float64 {
	switch {
	case !f.spreadMoves:
		return f.byZero[factor]
	case factor == 0:
		return f.bySpread
	}
	return f.byZero[factor-1]
}

func (f *cashFlows) Greeks() Greeks { return Greeks{Notional: 1} }

func (f *cashFlows) Lower() []KernelTerm { return []KernelTerm{{Notional: 1, Flows: f.after}} }

// withCoupons is a face value of 1 at the last of some times, and half the coupon, which is in percent, at each.
func withCoupons(c *curve.Curve, times []float64, coupon float64) cashFlows {
	amounts := slices.Repeat([]float64{coupon / 200}, len(times))
	amounts[len(amounts)-1]++
	return cashFlows{curve: c, times: times, amounts: amounts}
}
