package instrument

import (
	"fmt"

	"github.com/montevar/montevar/internal/diag"
	"github.com/montevar/montevar/internal/num/special"
)

// Spot is the type of a position that names none.
const Spot = "spot"

func init() {
	register(kind{
		name:         Spot,
		takes:        []string{"multiplier"},
		underlyings:  assetAs(AnySeries),
		label:        func(p Position) string { return p.Asset },
		open:         openSpot,
		units:        spotUnits,
		termWarnings: ownFXWarning,
	})
}

// A spot is one unit of money in an asset that moves by returns, so it needs no price. It makes e^change − 1.
type spot struct{ perpetual }

// An absoluteSpot is one unit of an asset that moves by differences. It makes the change itself.
type absoluteSpot struct {
	perpetual
	price float64
}

func openSpot(p *Priced, _ *pricer) (Instrument, error) {
	asset := p.Factors[0]
	switch {
	case !asset.Absolute:
		return spot{}, nil
	case p.Position.Value != 0 && asset.Price <= 0:
		return nil, fmt.Errorf("%q is absolute, and its price is missing, zero or negative, so a value does not tell long from short; "+
			"give the position's quantity", asset.Name)
	}
	return absoluteSpot{price: asset.Price}, nil
}

func spotUnits(quantity float64, factors []Factor) (float64, error) {
	if factors[0].Absolute {
		return quantity, nil
	}
	return factors[0].worth(quantity)
}

func ownFXWarning(p Position) (warnings diag.Warnings) {
	if p.FX == p.Asset {
		warnings.Addf(diag.OwnFX, "the asset is its own fx, so its move counts twice; for a holding of that currency leave fx empty")
	}
	return warnings
}

var spotTerms = []KernelTerm{{Notional: 1}}

func assetGrowth(changes []float64) float64 { return special.Expm1(changes[0]) }
func assetChange(changes []float64) float64 { return changes[0] }

func (spot) Price() float64                           { return 1 }
func (spot) PnL(_, _ float64) func([]float64) float64 { return assetGrowth }
func (spot) Sensitivity(int) float64                  { return 1 }
func (spot) Greeks() Greeks                           { return Greeks{Notional: 1} }
func (spot) Lower() []KernelTerm                      { return spotTerms }

func (s absoluteSpot) Price() float64                         { return s.price }
func (absoluteSpot) PnL(_, _ float64) func([]float64) float64 { return assetChange }
func (absoluteSpot) Sensitivity(int) float64                  { return 1 }
func (s absoluteSpot) Greeks() Greeks                         { return Greeks{Notional: s.price} }
func (absoluteSpot) Lower() []KernelTerm                      { return spotTerms }
