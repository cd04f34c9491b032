package instrument

import "math"

// ImpliedVol gives the vol, in percent and to two decimals, at which one unit of an option is worth a price in its own currency.
// It is false if no vol from 1% to the highest gives that price.
func ImpliedVol(p Position, price float64, market Market) (vol float64, ok bool) {
	p.Value, p.Quantity, p.Multiplier, p.FX = 0, 1, 0, ""
	r := pricer{Market: market}
	excess := func(vol float64) float64 {
		priced := Priced{Position: p}
		if priced.Position.Vol, r.factors = vol, r.factors[:0]; r.price(&priced) != nil {
			return math.NaN()
		}
		return priced.Value - price
	}
	low, high := 1.0, float64(HighestVol)
	if !(excess(low) < 0 && excess(high) > 0) {
		return 0, false
	}
	for high-low > 1e-4 {
		if middle := (low + high) / 2; excess(middle) < 0 {
			low = middle
		} else {
			high = middle
		}
	}
	return math.Round(100*low) / 100, true
}
