package instrument

import (
	"fmt"
	"math"

	"github.com/montevar/montevar/internal/instrument/curve"
	"github.com/montevar/montevar/internal/num/special"
)

// A yieldBond is a bond on one yield, with no spread and its maturity in years. It needs no curve. With n payments left,
// the first of them f half-years away, and v = 1/(1 + yield/200), one unit of face value is worth
//
//	vᶠ·(payment·(1 − vⁿ)/(1 − v) + vⁿ⁻¹),
//
// accrued interest included.
type yieldBond struct {
	payment     float64 // each coupon, as a share of the face value
	left, first float64 // n, and 0 < f ≤ 1
	yield       float64 // today's, in percent
	today       float64 // the price at that yield
}

func openYieldBond(p *Position, yield float64) (Instrument, error) {
	if !(yield > curve.LowestRate && yield < curve.HighestRate) {
		return nil, fmt.Errorf("%s stands at %g, which is no yield in percent; a bond's asset is its yield series, not its price, "+
			"and basis points must be divided by 100", p.Asset, yield)
	}
	b := yieldBond{payment: p.Coupon / 200, yield: yield}.due(2 * p.Maturity)
	b.today = b.at(yield)
	return b, nil
}

// paymentsIn counts the payments of a bond with some half-years left. One that is due now, within rounding, is paid.
func paymentsIn(halfYears float64) float64 { return max(math.Ceil(halfYears-2*rounding), 0) }

// due is the bond with that many half-years left.
func (b yieldBond) due(halfYears float64) yieldBond {
	b.left = paymentsIn(halfYears)
	b.first = halfYears - (b.left - 1)
	return b
}

// at is the price at a yield.
func (b *yieldBond) at(yield float64) float64 {
	rate := yield / 200
	lnV := -math.Log1p(rate)
	last := special.Exp((b.left - 1) * lnV) // vⁿ⁻¹
	annuity := b.left
	switch {
	case math.Abs(last-1) > 0.1:
		annuity = 1 + (1-last)/rate
	case math.Abs(rate) > 1e-18: // The same, without the cancellation.
		annuity = 1 - math.Expm1((b.left-1)*lnV)/rate
	}
	return special.Exp(b.first*lnV) * (b.payment*annuity + last)
}

func (b yieldBond) Price() float64 { return b.today }

func (b yieldBond) Expiry() float64 { return (b.first + b.left - 1) / 2 }

func (b yieldBond) PnL(years, _ float64) func([]float64) float64 { return b.profile(years).pnl() }

func (yieldBond) Greeks() Greeks { return Greeks{Notional: 1} }

func (b yieldBond) Lower() []KernelTerm { return []KernelTerm{{Notional: 1, Profile: b.profile}} }

// Sensitivity is −Σ t·payment·vᵗ⁺¹ / 200, over the half-years t to each payment.
func (b yieldBond) Sensitivity(int) float64 {
	v := 1 / (1 + b.yield/200)
	discount, sum := special.Pow(v, b.first+1), 0.0
	for i := range int(b.left) {
		flow := b.payment
		if i == int(b.left)-1 {
			flow++
		}
		sum += (b.first + float64(i)) * flow * discount
		discount *= v
	}
	return -sum / 200
}

// profile keeps what is paid meanwhile as cash that earns nothing.
func (b yieldBond) profile(years float64) Profile {
	aged := b
	if years != 0 {
		aged = b.due(b.first + b.left - 1 - 2*years)
	}
	paid, today := (b.left-aged.left)*b.payment, b.today
	if aged.left == 0 {
		return unbounded(func(float64) float64 { return paid + 1 - today })
	}
	p := unbounded(func(change float64) float64 { return paid + aged.at(max(aged.yield+change, curve.LowestRate)) - today })
	p.Low = curve.LowestRate - b.yield
	return p
}
