package instrument

import (
	"math"

	"github.com/montevar/montevar/internal/num/special"
)

// farthest is the largest log return that counts, so that values stay finite.
const farthest = 300

// BlackScholes is a European option at one time. It is worth
//
//	Side·(Asset·Φ(Side·d) − Strike·Φ(Side·(d − Width))),  d = Moneyness/Width + Width/2.
type BlackScholes struct {
	Side float64 // +1 for a call, −1 for a put
	// Asset and Strike are present values, S·e^(−qT) and K·discount. Moneyness is the log of their ratio.
	Asset, Strike, Moneyness float64
	Width                    float64 // σ√T, which is 0 from expiry on
	Years                    float64 // T
}

// at is the value after a log return of the asset.
func (f *BlackScholes) at(change float64) float64 {
	asset := f.Asset * special.Exp(min(change, farthest))
	if f.Width == 0 {
		return max(f.Side*(asset-f.Strike), 0)
	}
	d := (f.Moneyness+change)/f.Width + f.Width/2
	return max(f.Side*(asset*special.NormalCDF(f.Side*d)-f.Strike*special.NormalCDF(f.Side*(d-f.Width))), 0)
}

// d is infinite at expiry, but for 0 on the strike itself, where delta is then a half.
func (f *BlackScholes) d() float64 {
	if f.Moneyness == 0 {
		return f.Width / 2
	}
	return f.Width/2 + f.Moneyness/f.Width
}

// byAsset is the derivative of the value by the log of Asset.
func (f *BlackScholes) byAsset() float64 { return f.Side * f.Asset * special.NormalCDF(f.Side*f.d()) }

// byStrike is that by the log of Strike.
func (f *BlackScholes) byStrike() float64 {
	return -f.Side * f.Strike * special.NormalCDF(f.Side*(f.d()-f.Width))
}

// byWidth is that by Width: Asset·φ(d).
func (f *BlackScholes) byWidth() float64 {
	d := f.d()
	return f.Asset * special.Exp(-d*d/2) / math.Sqrt(2*math.Pi)
}
