package instrument

import (
	"fmt"
	"math"
)

func init() {
	register(kind{
		name:          "swap",
		needs:         []string{"maturity", "coupon"},
		takes:         []string{"multiplier"},
		curve:         assetName,
		label:         couponLabel,
		open:          openSwap,
		check:         checkSwap,
		termWarnings:  longMaturityWarning,
		quoteWarnings: yieldWarnings,
		Traits:        Traits{Unfunded: true, Money: true, Floating: true},
	})
}

// A swap receives its coupon half-yearly, the first period short, and pays a floating rate. With a
// notional of 1 at the end of both legs, the fixed one is a bond and the floating one is worth par.
type swap struct{ *cashFlows }

func checkSwap(p Position) error {
	switch {
	case !p.hasTimeLeft():
		return errEnded(p)
	case math.Abs(p.Coupon) > 100:
		return fmt.Errorf("the coupon of the swap on %s is %g; give its fixed rate in percent a year, from -100 to 100, as 4.5", p.Asset, p.Coupon)
	}
	return nil
}

func openSwap(p *Priced, r *pricer) (Instrument, error) {
	if err := r.discount(p); err != nil {
		return nil, err
	}
	times, firstShare := p.couponTimes(r.Today)
	fixed := withCoupons(p.Curve, times, p.Position.Coupon)
	fixed.amounts[0] -= (1 - firstShare) * p.Position.Coupon / 200
	return swap{fixed.valued()}, nil
}

// after pays the floating leg's interest meanwhile, at today's zero rate for that time.
func (s swap) after(years float64) Flows {
	aged := s.cashFlows.after(years)
	aged.Carry -= 1/s.discount(min(years, s.Expiry())) - 1
	return aged
}

func (s swap) Price() float64 { return s.today - 1 }

func (s swap) PnL(years, _ float64) func([]float64) float64 { return s.pnl(s.after(years)) }

func (s swap) Lower() []KernelTerm { return []KernelTerm{{Notional: 1, Flows: s.after}} }
