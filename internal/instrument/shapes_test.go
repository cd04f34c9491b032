package instrument

import "github.com/montevar/montevar/internal/num/special"

// These types exist only in tests. They have shapes that the real types lack, so that
// TestEveryTypeAgreesWithItself covers those too: no factor, no value, and several factors.
func init() {
	asset := func(p Position) string { return p.Asset }
	register(kind{
		name: "no factor", label: asset,
		underlyings: func(to []Underlying, _ *Position) []Underlying { return to },
		open:        func(Position, []Factor) (Instrument, error) { return noFactor{}, nil },
	})
	register(kind{
		name: "no value", label: asset, underlyings: assetAs(PriceSeries),
		open: func(_ Position, f []Factor) (Instrument, error) { return noValue{f[0].level()}, nil },
	})
	register(kind{
		name: "three factors", label: asset,
		underlyings: func(to []Underlying, p *Position) []Underlying {
			return append(to, Underlying{p.Asset, PriceSeries}, Underlying{"YIELD", YieldSeries}, Underlying{"OIL", AnySeries})
		},
		open: func(_ Position, f []Factor) (Instrument, error) {
			b, err := openBond(Position{Maturity: 7, Coupon: 3}, f[1:])
			return threeFactors{bond: b}, err
		},
	})
}

// noFactor is like cash.
type noFactor struct{ perpetual }

func (noFactor) Price() float64 { return 1 }
func (noFactor) PnL(_, _ float64) func([]float64) float64 {
	return func([]float64) float64 { return 0 }
}
func (noFactor) Sensitivity(int) float64 { return 0 }
func (noFactor) Lower() []KernelTerm     { return nil }

// noValue is like a future.
type noValue struct{ spot float64 }

func (noValue) Price() float64  { return 0 }
func (noValue) Expiry() float64 { return 0.025 }
func (n noValue) PnL(_, _ float64) func([]float64) float64 {
	return func(changes []float64) float64 { return n.spot * special.Expm1(changes[0]) }
}
func (n noValue) Sensitivity(int) float64 { return n.spot }
func (n noValue) Lower() []KernelTerm     { return []KernelTerm{{Notional: n.spot}} }

// threeFactors is 2 in money of its asset, a bond on YIELD, and a short forward on 0.01 of OIL.
type threeFactors struct {
	perpetual
	bond Instrument
}

func (f threeFactors) Price() float64 { return 2 + f.bond.Price() }

func (f threeFactors) PnL(years, vol float64) func([]float64) float64 {
	bond := f.bond.PnL(years, vol)
	return func(changes []float64) float64 {
		return 2*special.Expm1(changes[0]) + bond(changes[1:]) - 0.01*changes[2]
	}
}

func (f threeFactors) Sensitivity(factor int) float64 {
	return []float64{2, f.bond.Sensitivity(0), -0.01}[factor]
}

func (f threeFactors) Lower() []KernelTerm {
	bond := f.bond.Lower()[0]
	bond.Factor = 1
	return []KernelTerm{{Factor: 0, Notional: 2}, bond, {Factor: 2, Notional: -0.01}}
}
