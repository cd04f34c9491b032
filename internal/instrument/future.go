package instrument

import (
	"math"

	"github.com/montevar/montevar/internal/num/special"
)

// Future is the type of a futures contract.
const Future = "future"

func init() {
	register(kind{
		name:         Future,
		takes:        []string{"maturity", "multiplier"},
		underlyings:  assetAs(AnySeries),
		label:        futureLabel,
		open:         openFuture,
		termWarnings: forwardWarnings,
		Traits:       Traits{Unfunded: true, DeltaOne: true},
	})
}

// A future is worth 0, as its gains are paid each day. It makes the change of its asset's price, until its expiry if it has one.
type future struct {
	price    float64 // the asset's
	absolute bool
	years    float64
}

func futureLabel(p Position) string {
	if !p.hasTimeLeft() {
		return p.Asset + " future"
	}
	return p.Asset + " future " + p.end()
}

func openFuture(p *Priced, _ *pricer) (Instrument, error) {
	asset := p.Factors[0]
	if asset.Price == 0 && !asset.Absolute {
		return nil, errNoPrice(asset, p.Position.Type)
	}
	f := future{asset.level(), asset.Absolute, p.Years}
	if f.years == 0 {
		f.years = math.Inf(1)
	}
	return f, nil
}

// gain is the change of the asset's price, given its factor's.
func (f future) gain(change float64) float64 {
	if f.absolute {
		return change
	}
	return f.price * special.Expm1(change)
}

func (future) Price() float64 { return 0 }

func (f future) Expiry() float64 { return f.years }

func (f future) PnL(_, _ float64) func([]float64) float64 {
	return func(changes []float64) float64 { return f.gain(changes[0]) }
}

func (f future) Sensitivity(int) float64 {
	if f.absolute {
		return 1
	}
	return f.price
}

func (f future) Greeks() Greeks { return Greeks{Notional: f.price} }

func (f future) Lower() []KernelTerm { return []KernelTerm{{Notional: f.Sensitivity(0)}} }
