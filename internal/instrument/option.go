package instrument

import (
	"fmt"
	"math"

	"github.com/montevar/montevar/internal/special"
)

// optionKind is the call for a side of +1, and the put for −1.
func optionKind(side float64) kind {
	return kind{
		needs: []string{"maturity", "strike", "vol"}, takes: []string{"rate"}, check: checkOption,
		open: func(p Position, spot float64) (pricer, error) { return openOption(p, side, spot) },
	}
}

// An option is European, on an asset that pays nothing. By Black and Scholes it is worth
//
//	side·(S·Φ(side·d) − K·e^(−rT)·Φ(side·(d − σ√T))),  d = (ln(S/K) + rT)/(σ√T) + σ√T/2.
type option struct {
	side, spot, strike float64
	years, vol, rate   float64 // T, and σ and r as fractions
	today              float64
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

func openOption(p Position, side, spot float64) (pricer, error) {
	o := option{side: side, spot: spot, strike: p.Strike, years: p.Maturity, vol: p.Vol / 100, rate: p.Rate / 100}
	o.today = o.later(0, 0).At(0)
	if p.Value != 0 && o.today < 1e-9*spot {
		return nil, fmt.Errorf("the %s on %s is worth next to nothing, with a strike of %g and the asset at %.6g, so a value does not tell its size; "+
			"check the strike, or give its quantity", p.Type, p.Asset, p.Strike, spot)
	}
	return o, nil
}

// after gives σ√T, K·e^(−rT), and the log of the spot over that.
func (o option) after(years, vol float64) (width, strike, moneyness float64) {
	left := max(o.years-years, 0)
	strike = o.strike * special.Exp(-o.rate*left)
	return max(o.vol+vol/100, 0) * math.Sqrt(left), strike, math.Log(o.spot / strike)
}

func (o option) price() float64 { return o.today }

// slope is S·delta. At expiry delta is half on the strike itself.
func (o option) slope() float64 {
	width, _, moneyness := o.after(0, 0)
	d := width / 2
	if moneyness != 0 {
		d += moneyness / width
	}
	return o.side * o.spot * special.NormalCDF(o.side*d)
}

// later is the payoff once the option has expired.
func (o option) later(years, vol float64) Curve {
	const farthest = 300 // log return, so that S stays finite
	side, spot := o.side, o.spot
	width, strike, moneyness := o.after(years, vol)
	if width == 0 {
		c := unbounded(func(change float64) float64 { return max(side*(spot*special.Exp(min(change, farthest))-strike), 0) })
		c.Kinks = []float64{-moneyness}
		return c
	}
	return unbounded(func(change float64) float64 {
		d := (moneyness+change)/width + width/2
		asset := spot * special.Exp(min(change, farthest))
		return max(side*(asset*special.NormalCDF(side*d)-strike*special.NormalCDF(side*(d-width))), 0)
	})
}
