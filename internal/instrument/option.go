package instrument

import (
	"fmt"
	"math"

	"github.com/montevar/montevar/internal/diag"
	"github.com/montevar/montevar/internal/num/special"
)

func init() {
	register(optionKind("call", +1))
	register(optionKind("put", -1))
}

func optionKind(name string, side float64) kind {
	return kind{
		name:          name,
		needs:         []string{"maturity", "strike", "vol"},
		takes:         []string{"rate"},
		underlyings:   assetAs(PriceSeries),
		label:         func(p Position) string { return fmt.Sprintf("%s %s %.8g %.3gy", p.Asset, name, p.Strike, p.Maturity) },
		open:          func(p Position, factors []Factor) (Instrument, error) { return openOption(p, side, factors[0].level()) },
		check:         checkOption,
		termWarnings:  longExpiryWarning,
		quoteWarnings: farStrikeWarning,
		wideSpreads:   true,
		Traits: Traits{
			Nonlinear: true, ImpliedVol: true, LimitedLoss: true,
			Restrike:     keepMoneyness,
			RestrikeNote: "the options keep their maturity and implied volatility, and their strikes are the same share of the price",
		},
	}
}

// An option is European, on an asset that pays nothing. By Black and Scholes it is worth
//
//	side·(S·Φ(side·d) − K·e^(−rT)·Φ(side·(d − σ√T))),  d = (ln(S/K) + rT)/(σ√T) + σ√T/2.
type option struct {
	side             float64 // +1 for a call, −1 for a put
	spot, strike     float64
	years, vol, rate float64 // T, and σ and r as fractions
	today            float64
}

func checkOption(p Position) error {
	switch {
	case p.Strike <= 0:
		return fmt.Errorf("the %s on %s has no strike above 0; give it in the asset's own currency", p.Type, p.Asset)
	case p.Vol <= 0 || p.Vol > 1000:
		return fmt.Errorf("the vol of the %s on %s is %g; give its implied volatility in percent a year, above 0 and up to 1000, as 20", p.Type, p.Asset, p.Vol)
	case math.Abs(p.Rate) > 100:
		return fmt.Errorf("the rate of the %s on %s is %g; give percent a year from -100 to 100, as 4.5", p.Type, p.Asset, p.Rate)
	}
	return nil
}

func longExpiryWarning(p Position) (warnings diag.Warnings) {
	if p.Maturity > 10 || p.Maturity == 7 { // a week is far more usual than seven years
		warnings = append(warnings, p.likelyDays())
	}
	return warnings
}

func farStrikeWarning(p Position, factors []Factor) (warnings diag.Warnings) {
	const far = 2 // the ratio of strike to price, either way
	if spot := factors[0].level(); max(p.Strike/spot, spot/p.Strike) > far {
		warnings.Addf(diag.FarStrike, "the strike of the %s on %s is far off, at %.4g%% of the asset's price; "+
			"a strike is a price in the asset's own currency, not a percentage", p.Type, p.Asset, 100*p.Strike/spot)
	}
	return warnings
}

// keepMoneyness moves the strike in proportion to the asset's price.
func keepMoneyness(p Position, ratio float64) Position {
	p.Strike *= ratio
	return p
}

func openOption(p Position, side, spot float64) (Instrument, error) {
	o := option{side: side, spot: spot, strike: p.Strike, years: p.Maturity, vol: p.Vol / 100, rate: p.Rate / 100}
	o.today = o.after(0, 0).at(0)
	if p.Value != 0 && o.today < 1e-9*spot {
		return nil, fmt.Errorf("the %s on %s is worth next to nothing, with a strike of %g and the asset at %.6g, so a value does not tell its size; "+
			"check the strike, or give its quantity", p.Type, p.Asset, p.Strike, spot)
	}
	return o, nil
}

// blackScholes is the part of the formula that does not depend on the asset's change.
type blackScholes struct {
	side, spot float64
	width      float64 // σ√T, which is 0 from expiry on
	strike     float64 // K·e^(−rT)
	moneyness  float64 // the log of the spot over that
}

// after is the formula after some years, and a change of implied volatility in points.
func (o option) after(years, vol float64) *blackScholes {
	left := max(o.years-years, 0)
	strike := o.strike * special.Exp(-o.rate*left)
	return &blackScholes{o.side, o.spot, max(o.vol+vol/100, 0) * math.Sqrt(left), strike, math.Log(o.spot / strike)}
}

// at is the option's value after a log return of the asset.
func (f *blackScholes) at(change float64) float64 {
	const farthest = 300 // log return, so that S stays finite
	if f.width == 0 {
		return max(f.side*(f.spot*special.Exp(min(change, farthest))-f.strike), 0)
	}
	d := (f.moneyness+change)/f.width + f.width/2
	asset := f.spot * special.Exp(min(change, farthest))
	return max(f.side*(asset*special.NormalCDF(f.side*d)-f.strike*special.NormalCDF(f.side*(d-f.width))), 0)
}

func (o option) Price() float64 { return o.today }

func (o option) Expiry() float64 { return o.years }

func (o option) PnL(years, vol float64) func([]float64) float64 {
	f, today := o.after(years, vol), o.today
	return func(changes []float64) float64 { return f.at(changes[0]) - today }
}

// Sensitivity is S·delta. At expiry delta is half on the strike itself.
func (o option) Sensitivity(int) float64 {
	f := o.after(0, 0)
	d := f.width / 2
	if f.moneyness != 0 {
		d += f.moneyness / f.width
	}
	return o.side * o.spot * special.NormalCDF(o.side*d)
}

func (o option) Lower() []KernelTerm { return []KernelTerm{{Notional: o.spot, Profile: o.profile}} }

func (o option) profile(years float64) Profile {
	f, today := o.after(years, 0), o.today
	p := unbounded(func(change float64) float64 { return f.at(change) - today })
	if f.width == 0 {
		p.Kinks, p.Straight = []float64{-f.moneyness}, true
	} else {
		p.Bends = []Bend{{Ratio: o.strike / o.spot, Width: f.width}}
	}
	return p
}
