package instrument

import (
	"fmt"
	"math"

	"github.com/montevar/montevar/internal/diag"
	"github.com/montevar/montevar/internal/instrument/curve"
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
		takes:         []string{"rate", "dividend", "curve", "vol_series", "multiplier"},
		underlyings:   optionUnderlyings,
		curve:         curveColumn,
		label:         strikeLabel,
		open:          func(p *Priced, r *pricer) (Instrument, error) { return openOption(p, r, side) },
		check:         checkOption,
		termWarnings:  longExpiryWarning,
		quoteWarnings: farStrikeWarning,
		wideSpreads:   true,
		Traits: Traits{
			Nonlinear: true, ImpliedVol: true, LimitedLoss: true,
			Restrike:     keepMoneyness,
			RestrikeNote: "the options keep their time to expiry, their vol or its ratio to its vol_series, and their strikes are the same share of the price",
		},
	}
}

// An option is European, and priced by [BlackScholes]. Its factors are its asset, the series
// of its implied volatility if it has one, and the zero rates of its curve if it has one.
type option struct {
	side                float64
	spot, strike, years float64
	vol, rate, dividend float64      // as fractions
	volSeries           Factor       // zero without one
	curve               *curve.Curve // in place of the rate
	today               float64
}

// HighestVol bounds an implied volatility, in percent.
const HighestVol = 1000

func optionUnderlyings(to []Underlying, p *Position) []Underlying {
	if to = append(to, Underlying{p.Asset, PriceSeries}); p.VolSeries != "" {
		to = append(to, Underlying{p.VolSeries, VolSeries})
	}
	return to
}

func strikeLabel(p Position) string {
	return fmt.Sprintf("%s %s %.8g %s", p.Asset, p.Type, p.Strike, p.end())
}

func checkOption(p Position) error {
	switch {
	case p.Strike <= 0:
		return errNoStrike(p)
	case p.Vol <= 0 || p.Vol > HighestVol:
		return fmt.Errorf("the vol of the %s on %s is %g; give its implied volatility in percent a year, above 0 and up to %d, as 20", p.Type, p.Asset, p.Vol, HighestVol)
	case p.VolSeries == p.Asset:
		return fmt.Errorf("the vol_series of the %s on %s is its asset; name a series of implied volatilities, or leave it empty", p.Type, p.Asset)
	}
	return checkRates(p)
}

func errNoStrike(p Position) error {
	return fmt.Errorf("the %s on %s has no strike above 0; give it in the asset's own currency", p.Type, p.Asset)
}

func farStrikeWarning(p Position, factors []Factor) (warnings diag.Warnings) {
	const far = 2 // the ratio of strike to price, either way
	if spot := factors[0].level(); !factors[0].Absolute && max(p.Strike/spot, spot/p.Strike) > far {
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

func openOption(priced *Priced, r *pricer, side float64) (Instrument, error) {
	p := &priced.Position
	o := option{side: side, spot: priced.Factors[0].level(), strike: p.Strike, years: priced.Years, vol: p.Vol / 100, rate: p.Rate / 100, dividend: p.Dividend / 100}
	if p.VolSeries != "" {
		o.volSeries = priced.Factors[1]
	}
	if p.Curve != "" {
		if err := r.discount(priced); err != nil {
			return nil, err
		}
		o.curve = priced.Curve
	}
	o.today = o.after(0, 0).at(0)
	if p.Value != 0 && o.today < 1e-9*o.spot {
		return nil, fmt.Errorf("the %s on %s is worth next to nothing, with a strike of %g and the asset at %.6g, so a value does not tell its size; "+
			"check the strike, or give its quantity", p.Type, p.Asset, p.Strike, o.spot)
	}
	return o, nil
}

// after is the formula after some years, and a change of implied volatility in points.
func (o option) after(years, vol float64) *BlackScholes {
	left := max(o.years-years, 0)
	asset, strike := o.spot*special.Exp(-o.dividend*left), o.strike*special.Exp(-o.rate*left)
	if o.curve != nil {
		strike = o.strike * o.curve.Discount(left)
	}
	return &BlackScholes{o.side, asset, strike, math.Log(asset / strike), max(o.vol+vol/100, 0) * math.Sqrt(left), left}
}

func (o option) volMoves() bool { return o.volSeries.Name != "" }

// VolRatio is what a change of a VolSeries, as the position names it, multiplies implied volatility by.
func (f Factor) VolRatio(change float64) float64 {
	if f.Absolute {
		return max(1+change/f.Price, 0)
	}
	return special.Exp(min(change, farthest))
}

// VolSlope is the derivative of [Factor.VolRatio], at no change.
func (f Factor) VolSlope() float64 {
	if f.Absolute {
		return 1 / f.Price
	}
	return 1
}

func (o option) Price() float64 { return o.today }

func (o option) Expiry() float64 { return o.years }

// PnL adds vol to the implied volatility after its series has moved it.
func (o option) PnL(years, vol float64) func([]float64) float64 {
	aged, today := o.after(years, vol), o.today
	if !o.volMoves() && o.curve == nil {
		return func(changes []float64) float64 { return aged.at(changes[0]) - today }
	}
	var end curve.Point
	if o.curve != nil {
		end = o.curve.At(aged.Years)
	}
	return func(changes []float64) float64 {
		f, zeros := *aged, changes[1:]
		if o.volMoves() {
			f.Width, zeros = max(o.vol*o.volSeries.VolRatio(changes[1])+vol/100, 0)*math.Sqrt(f.Years), changes[2:]
		}
		if o.curve != nil {
			change := end.LogDiscount(zeros)
			f.Strike, f.Moneyness = f.Strike*special.Exp(change), f.Moneyness-change
		}
		return f.at(changes[0]) - today
	}
}

func (o option) Sensitivity(factor int) (sum float64) {
	f, zero := o.after(0, 0), factor-1
	if o.volMoves() {
		zero--
	}
	switch {
	case factor == 0:
		return f.byAsset()
	case zero < 0:
		return f.byWidth() * f.Width * o.volSeries.VolSlope()
	}
	end := o.curve.At(o.years)
	for side, tenor := range end.Tenors {
		if tenor == zero {
			sum += f.byStrike() * end.Weights[side]
		}
	}
	return sum
}

func (o option) Greeks() Greeks {
	f := o.after(0, 0)
	t := Greeks{Notional: o.spot, Vega: f.byWidth() * math.Sqrt(f.Years) / 100}
	if f.Width > 0 {
		t.Gamma = f.byWidth() / f.Width
	}
	return t
}

func (o option) Lower() []KernelTerm {
	term := KernelTerm{Notional: o.spot, Profile: o.profile}
	if o.volMoves() || o.curve != nil {
		term.Option = func(years float64) (*BlackScholes, float64) { return o.after(years, 0), o.today }
	}
	return []KernelTerm{term}
}

func (o option) profile(years float64) Profile {
	f, today := o.after(years, 0), o.today
	p := unbounded(func(change float64) float64 { return f.at(change) - today })
	if f.Width == 0 {
		p.Kinks, p.Straight = []float64{-f.Moneyness}, true
	} else {
		p.Bends = []Bend{{Ratio: o.strike / o.spot, Width: f.Width}}
	}
	return p
}
