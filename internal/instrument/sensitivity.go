package instrument

// Sensitivities are a position's, in the base currency. Each is the derivative of its value, for the stated move.
type Sensitivities struct {
	// Notional is the face value, or the worth of the units of the asset. It is negative if the position is short.
	Notional float64 `json:"notional"`
	// Delta is S·∂V/∂S, the worth of the asset that would hedge it. DeltaUnits is that over the asset's price.
	Delta      float64 `json:"delta"`
	DeltaUnits float64 `json:"delta_units"`
	// FXDelta is Delta for the exchange rate of a foreign position, which is its value.
	FXDelta float64 `json:"fx_delta"`
	// Gamma is S²·∂²V/∂S²/100: the worth of the units that a rise of 1% adds to DeltaUnits.
	Gamma float64 `json:"gamma"`
	// Vega is the gain for one point more of implied volatility.
	Vega float64 `json:"vega"`
	// DV01 is the gain if all the quotes of its curve, or its one yield, fall by a basis point. CS01 is that if its credit spread does.
	DV01 float64 `json:"dv01"`
	CS01 float64 `json:"cs01"`
	// ByTenor has the part of DV01 from each quote, shortest first.
	ByTenor []TenorDV01 `json:"dv01_by_tenor,omitempty"`
}

// A TenorDV01 is the gain if one quote falls by a basis point, and the curve is built again. A bond's one yield has no Tenor.
type TenorDV01 struct {
	Curve  string  `json:"curve"`
	Tenor  string  `json:"tenor,omitempty"`
	Series string  `json:"series"`
	DV01   float64 `json:"dv01"`
}

// basisPoint is in percent.
const basisPoint = 0.01

// Sensitivities measures the position. DeltaUnits is 0 where a model lacks a price for it.
func (p *Priced) Sensitivities() Sensitivities {
	unit := p.instrument.Greeks()
	// Adding 0 turns −0 into 0.
	s := Sensitivities{Notional: p.Units*unit.Notional + 0, Gamma: p.Units*unit.Gamma/100 + 0, Vega: p.Units*unit.Vega + 0, CS01: 0 - p.Units*unit.Credit*basisPoint}
	if p.Foreign() {
		s.FXDelta = p.Value
	}
	for k, f := range p.Factors {
		switch exposure := f.Sign * p.Exposure(k); {
		case f.Role.IsAsset():
			s.Delta, s.DeltaUnits = p.delta(f, exposure+0)
		case f.Role == YieldSeries:
			part := TenorDV01{Curve: p.Position.CurveName(), Series: f.Name, DV01: 0 - exposure*basisPoint}
			if p.Curve != nil && !p.Curve.OneYield() {
				part.Tenor = p.Curve.Tenors[k-p.firstQuote()].String()
			}
			s.DV01, s.ByTenor = s.DV01+part.DV01, append(s.ByTenor, part)
		}
	}
	return s
}

// delta converts the exposure to an asset as the position names it.
func (p *Priced) delta(asset Factor, exposure float64) (money, units float64) {
	money, units = exposure, exposure
	switch {
	case asset.Absolute:
		money *= asset.Price
	case asset.Price == 0:
		return money, 0
	default:
		units /= asset.level()
	}
	switch {
	case !p.Foreign():
		return money, units
	case p.FX.Price == 0:
		return money, 0
	}
	return money, units / p.FX.level()
}
