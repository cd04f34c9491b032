package instrument

import (
	"fmt"
	"math"

	"github.com/montevar/montevar/internal/diag"
	"github.com/montevar/montevar/internal/num/special"
)

func init() {
	register(kind{
		name:          "bond",
		needs:         []string{"maturity"},
		takes:         []string{"coupon"},
		underlyings:   assetAs(YieldSeries),
		label:         func(p Position) string { return fmt.Sprintf("%s bond %.4g%% %.3gy", p.Asset, p.Coupon, p.Maturity) },
		open:          openBond,
		check:         checkBond,
		termWarnings:  longMaturityWarning,
		quoteWarnings: yieldWarnings,
	})
}

// A yield today must lie between these, in percent. One that moves below the lowest counts as that.
const lowestYield, highestYield = -50, 200

// A bond pays half its coupon every six months back from maturity. With n payments left,
// the first of them f half-years away, and v = 1/(1 + yield/200), one unit of face value is worth
//
//	vᶠ·(payment·(1 − vⁿ)/(1 − v) + vⁿ⁻¹),
//
// accrued interest included.
type bond struct {
	payment     float64 // each coupon, as a share of the face value
	left, first float64 // n, and 0 < f ≤ 1
	yield       float64 // today's, in percent
	today       float64 // the price at that yield
}

func checkBond(p Position) error {
	switch {
	case paymentsIn(2*p.Maturity) == 0:
		return fmt.Errorf("the bond on %s has no maturity above 0; give the years that are left, or remove a bond that is repaid", p.Asset)
	case p.Coupon < 0 || p.Coupon > 100:
		return fmt.Errorf("the coupon of the bond on %s is %g; give percent a year from 0 to 100, as 4.5", p.Asset, p.Coupon)
	}
	return nil
}

func openBond(p Position, factors []Factor) (Instrument, error) {
	yield := factors[0].Price
	if !(yield > lowestYield && yield < highestYield) {
		return nil, fmt.Errorf("%s stands at %g, which is no yield in percent; a bond's asset is its yield series, not its price, "+
			"and basis points must be divided by 100", p.Asset, yield)
	}
	b := bond{payment: p.Coupon / 200, yield: yield}.due(2 * p.Maturity)
	b.today = b.at(yield)
	return b, nil
}

// longMaturityWarning spares a century bond, which has a coupon and is seldom a whole number of years from its end.
func longMaturityWarning(p Position) (warnings diag.Warnings) {
	if whole := p.Maturity == math.Round(p.Maturity); p.Maturity > 50 && (p.Coupon == 0 || whole && p.Maturity != 100) {
		warnings = append(warnings, p.likelyDays())
	}
	return warnings
}

func yieldWarnings(p Position, factors []Factor) (warnings diag.Warnings) {
	// A coupon of 0.2 is plausible in itself, but not beside a yield near 20.
	if yield, meant := factors[0].Price, 100*p.Coupon; yield > 8 && meant >= 10 && meant < min(3*yield, 100) {
		warnings.Addf(diag.LikelyFraction, "the coupon of %g is read as %[1]g%% a year, beside a yield of %.3[2]g%%; for %.6[3]g%% write %.6[3]g", p.Coupon, yield, meant)
	}
	if factors[0].Price == 0 {
		warnings.Addf(diag.ZeroYield, `the bond is priced at a yield of 0%%, as the price of %s is zero or missing; in a model file, give that factor's "price"`, p.Asset)
	}
	return warnings
}

// paymentsIn counts the payments of a bond with some half-years left. One that is due now, within rounding, is paid.
func paymentsIn(halfYears float64) float64 { return max(math.Ceil(halfYears-1e-9), 0) }

// due is the bond with that many half-years left.
func (b bond) due(halfYears float64) bond {
	b.left = paymentsIn(halfYears)
	b.first = halfYears - (b.left - 1)
	return b
}

// at is the price at a yield.
func (b *bond) at(yield float64) float64 {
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

func (b bond) Price() float64 { return b.today }

func (b bond) Expiry() float64 { return (b.first + b.left - 1) / 2 }

func (b bond) PnL(years, _ float64) func([]float64) float64 { return b.profile(years).pnl() }

func (b bond) Lower() []KernelTerm { return []KernelTerm{{Notional: 1, Profile: b.profile}} }

// Sensitivity is −Σ t·payment·vᵗ⁺¹ / 200, over the half-years t to each payment.
func (b bond) Sensitivity(int) float64 {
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
func (b bond) profile(years float64) Profile {
	aged := b
	if years != 0 {
		aged = b.due(b.first + b.left - 1 - 2*years)
	}
	paid, today := (b.left-aged.left)*b.payment, b.today
	if aged.left == 0 {
		return unbounded(func(float64) float64 { return paid + 1 - today })
	}
	p := unbounded(func(change float64) float64 { return paid + aged.at(max(aged.yield+change, lowestYield)) - today })
	p.Low = lowestYield - b.yield
	return p
}
