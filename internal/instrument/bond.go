package instrument

import (
	"fmt"
	"math"

	"github.com/montevar/montevar/internal/diag"
)

// Bond is the type of a bond with a fixed coupon.
const Bond = "bond"

func init() {
	register(kind{
		name:          Bond,
		needs:         []string{"maturity"},
		takes:         []string{"coupon", "credit", "multiplier"},
		underlyings:   creditSeries,
		curve:         assetName,
		label:         couponLabel,
		open:          openBond,
		check:         checkBond,
		termWarnings:  bondWarnings,
		quoteWarnings: yieldWarnings,
		Traits:        Traits{Money: true},
	})
}

// A bond pays half its coupon every six months back from maturity. Its price includes accrued interest.
type bond struct{ *cashFlows }

func creditSeries(to []Underlying, p *Position) []Underlying {
	if p.CreditSeries == "" {
		return to
	}
	return append(to, Underlying{p.CreditSeries, CreditSeries})
}

func couponLabel(p Position) string {
	return fmt.Sprintf("%s %s %.4g%% %s", p.Asset, p.Type, p.Coupon, p.end())
}

// lowestCredit and highestCredit bound a spread, in percent.
const lowestCredit, highestCredit = -10, 100

func checkBond(p Position) error {
	switch {
	case !p.hasTimeLeft():
		return fmt.Errorf("the bond on %s has no maturity above 0; give the years that are left, or remove a bond that is repaid", p.Asset)
	case p.Coupon < 0 || p.Coupon > 100:
		return fmt.Errorf("the coupon of the bond on %s is %g; give percent a year from 0 to 100, as 4.5", p.Asset, p.Coupon)
	case p.Credit < lowestCredit || p.Credit >= highestCredit:
		return fmt.Errorf("the credit of the bond on %s is %g; give its spread in percent, from %d to below %d, as 1.3 or 130bp", p.Asset, p.Credit, lowestCredit, highestCredit)
	}
	return nil
}

func openBond(p *Priced, r *pricer) (Instrument, error) {
	position := &p.Position
	if r.Curves[position.Asset] == nil && position.MaturityDate == "" && position.Credit == 0 && position.CreditSeries == "" {
		return openYieldBond(position, p.Factors[0].Price)
	}
	if err := r.discount(p); err != nil {
		return nil, err
	}
	times, _ := p.couponTimes(r.Today)
	flows := withCoupons(p.Curve, times, position.Coupon)
	if flows.spread = position.Credit; position.CreditSeries != "" {
		flows.spread, flows.spreadMoves = p.Factors[0].Price, true
	}
	if !(flows.spread >= lowestCredit && flows.spread < highestCredit) {
		return nil, fmt.Errorf("%s stands at %g, which is no spread in percent; basis points must be divided by 100", position.CreditSeries, flows.spread)
	}
	return bond{flows.valued()}, nil
}

func (b bond) Greeks() Greeks {
	if b.spread == 0 && !b.spreadMoves {
		return Greeks{Notional: 1}
	}
	return Greeks{Notional: 1, Credit: b.bySpread}
}

// likelierBasisPoints is the spread from which a number is as likely to be in basis points as in percent.
const likelierBasisPoints = 12

func bondWarnings(p Position) diag.Warnings {
	warnings := longMaturityWarning(p)
	if p.Credit >= likelierBasisPoints {
		warnings.Addf(diag.LikelyPercent, "the credit of %g is read as %[1]g%% a year; write %[1]gbp or %[1]g%% to say which is meant", p.Credit)
	}
	return warnings
}

// longMaturityWarning spares a century bond, which has a coupon and is seldom a whole number of years from its end.
func longMaturityWarning(p Position) (warnings diag.Warnings) {
	if whole := p.Maturity == math.Round(p.Maturity); p.Maturity > 50 && (p.Coupon == 0 || whole && p.Maturity != 100) {
		warnings = append(warnings, p.likelyDays())
	}
	return warnings
}

// yieldWarnings go by the longest yield.
func yieldWarnings(p Position, factors []Factor) (warnings diag.Warnings) {
	last := factors[len(factors)-1]
	// A coupon of 0.2 is plausible in itself, but not beside a yield near 20.
	if yield, meant := last.Price, 100*p.Coupon; yield > 8 && meant >= 10 && meant < min(3*yield, 100) {
		warnings.Addf(diag.LikelyFraction, "the coupon of %g is read as %[1]g%% a year, beside a yield of %.3[2]g%%; for %.6[3]g%% write %.6[3]g", p.Coupon, yield, meant)
	}
	if spread := factors[0]; spread.Role == CreditSeries && spread.Price >= likelierBasisPoints {
		warnings.Addf(diag.LikelyPercent, "the credit series %s is read as %.4g%% a year; if it is in basis points, divide it by 100", spread.Name, spread.Price)
	}
	if last.Price == 0 {
		warnings.Addf(diag.ZeroYield, `the %s is priced at a yield of 0%%, as the price of %s is zero or missing; in a model file, give that factor's "price"`, p.Type, last.Name)
	}
	return warnings
}
