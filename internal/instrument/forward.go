package instrument

import (
	"fmt"
	"math"

	"github.com/montevar/montevar/internal/diag"
	"github.com/montevar/montevar/internal/num/special"
)

func init() {
	register(kind{
		name:          "forward",
		needs:         []string{"maturity", "strike"},
		takes:         []string{"rate", "dividend", "curve", "multiplier"},
		underlyings:   assetAs(AnySeries),
		curve:         curveColumn,
		label:         strikeLabel,
		open:          openForward,
		check:         checkForward,
		termWarnings:  forwardWarnings,
		quoteWarnings: farStrikeWarning,
		Traits:        Traits{Unfunded: true, DeltaOne: true, Restrike: keepMoneyness, RestrikeNote: "the forwards keep their time to maturity, and their strikes are the same share of the price"},
	})
}

// A forward buys one unit of its asset for the strike K at maturity. With q the asset's yield, it is worth
//
//	S·e^(−qT) − K·discount.
type forward struct {
	asset          future
	dividend, rate float64 // as fractions
	// The strike is discounted at the rate, or else it is zero here and onCurve pays it.
	strike  float64
	onCurve *cashFlows
}

func checkForward(p Position) error {
	if !p.hasTimeLeft() {
		return errEnded(p)
	}
	return checkRates(p)
}

func errEnded(p Position) error {
	return fmt.Errorf("the %s on %s has no maturity above 0; give the years that are left or a date, or remove a contract that has ended", p.Type, p.Asset)
}

// checkRates is for a contract that has a strike.
func checkRates(p Position) error {
	switch {
	case math.Abs(p.Rate) > 100:
		return fmt.Errorf("the rate of the %s on %s is %g; give percent a year from -100 to 100, as 4.5", p.Type, p.Asset, p.Rate)
	case math.Abs(p.Dividend) > 100:
		return fmt.Errorf("the dividend of the %s on %s is %g; give its yield in percent a year from -100 to 100, as 1.9, and not an amount", p.Type, p.Asset, p.Dividend)
	case p.Rate != 0 && p.Curve != "":
		return fmt.Errorf("the %s on %s has both a rate and a curve; keep one", p.Type, p.Asset)
	}
	return nil
}

func forwardWarnings(p Position) diag.Warnings {
	return append(longExpiryWarning(p), ownFXWarning(p)...)
}

func openForward(p *Priced, r *pricer) (Instrument, error) {
	asset, err := openFuture(p, r)
	if err != nil {
		return nil, err
	}
	position := &p.Position
	f := forward{asset: asset.(future), dividend: position.Dividend / 100, rate: position.Rate / 100, strike: position.Strike}
	if f.strike <= 0 && !f.asset.absolute {
		return nil, errNoStrike(*position)
	}
	if position.Curve != "" {
		if err := r.discount(p); err != nil {
			return nil, err
		}
		f.strike, f.onCurve = 0, cashFlows{curve: p.Curve, times: []float64{p.Years}, amounts: []float64{-position.Strike}}.valued()
	}
	return f, nil
}

// legs gives e^(−qT) after some years, and the value then at today's price, without what is on the curve.
func (f forward) legs(years float64) (held, value float64) {
	left := max(f.asset.years-years, 0)
	held = special.Exp(-f.dividend * left)
	return held, f.asset.price*held - f.strike*special.Exp(-f.rate*left)
}

func (f forward) profile(years float64) Profile {
	_, today := f.legs(0)
	held, value := f.legs(years)
	p := unbounded(func(change float64) float64 { return value - today + held*f.asset.gain(change) })
	p.Straight = true
	return p
}

func (f forward) Price() float64 {
	_, value := f.legs(0)
	if f.onCurve != nil {
		value += f.onCurve.today
	}
	return value
}

func (f forward) Expiry() float64 { return f.asset.years }

func (f forward) PnL(years, _ float64) func([]float64) float64 {
	own := f.profile(years).pnl()
	if f.onCurve == nil {
		return own
	}
	strike := f.onCurve.PnL(years, 0)
	return func(changes []float64) float64 { return own(changes) + strike(changes[1:]) }
}

func (f forward) Sensitivity(factor int) float64 {
	if factor > 0 {
		return f.onCurve.Sensitivity(factor - 1)
	}
	held, _ := f.legs(0)
	return held * f.asset.Sensitivity(0)
}

func (f forward) Greeks() Greeks { return f.asset.Greeks() }

func (f forward) Lower() []KernelTerm {
	terms := []KernelTerm{{Notional: f.asset.Sensitivity(0), Profile: f.profile}}
	if f.onCurve != nil {
		terms = append(terms, KernelTerm{Notional: math.Abs(f.onCurve.today), Flows: f.onCurve.after})
	}
	return terms
}
