package kernel

import (
	"math"
	"testing"

	"github.com/montevar/montevar/internal/num/stream"
)

// The rows that the options of these tests read.
const assetRow, volRow, rateRow, assetGrowthRow, volGrowthRow, optionRows = 0, 1, 2, 3, 4, 5

func optionMarket(random *stream.Rand, sd float64) []Row {
	rows := randomRows(random, optionRows, sd)
	portable.Grow(rows[assetGrowthRow:], rows, []Exponent{{{assetRow, 1}}, {{volRow, 1}}}, new(Flags))
	return rows
}

func newOption(side, moneyness, width float32) Option {
	return Option{
		Move: Term{assetRow, 1}, Growth: assetGrowthRow, Discount: Exponent{{rateRow, -0.05}, {rateRow, -0.02}}, Vol: Term{volGrowthRow, width},
		Width: width, Side: side, Asset: side * float32(math.Exp(float64(moneyness))), Strike: side, Moneyness: moneyness,
	}
}

func pnlOf(t *testing.T, rows []Row, options ...Option) Row {
	return sameBits(t, func(k *Kernel) []Row {
		dst := NewRows(1)
		k.AddOptions(&dst[0], rows, options)
		return dst
	})[0]
}

func TestOptionsFollowBlackAndScholes(t *testing.T) {
	random := stream.New(1, "options")
	cdf := func(x float64) float64 { return math.Erfc(-x/math.Sqrt2) / 2 }
	for i := range 2000 {
		side, width := float32(1-2*(i%2)), math.Pow(10, -3*random.Float64())
		rows, o := optionMarket(random, min(width, 0.4)), newOption(side, float32(2*width*random.NormFloat64()), float32(width))
		for lane, got := range pnlOf(t, rows, o) {
			x, y := float64(rows[assetRow][lane]), -0.07*float64(rows[rateRow][lane])
			asset, strike := float64(side)*math.Exp(float64(o.Moneyness)+x), float64(side)*math.Exp(y)
			w := float64(side) * width * math.Exp(float64(rows[volRow][lane]))
			a := math.Log(asset/strike)/w + w/2
			// The error is relative to the two legs, however small they are, but grows with a², as their rounding does.
			legs := max(math.Abs(asset), math.Abs(float64(o.Asset)))*cdf(a) + math.Abs(strike)*cdf(a-w)
			if want := asset*cdf(a) - strike*cdf(a-w); !(math.Abs(float64(got)-want) <= 5e-7*(1+min(a*a, 81))*legs+1e-17*math.Abs(strike)) {
				t.Fatalf("%+v at a = %g is worth %g, want %g", o, a, got, want)
			}
		}
	}
}

func TestOptionsAddUpAndStayFinite(t *testing.T) {
	call, put := newOption(1, 0.1, 0.2), newOption(-1, 0.1, 0.2)
	put.Asset, put.Strike, put.Today = call.Asset, call.Strike, 3 // a short put
	for _, sd := range []float64{0, 0.1, 3, 100} {
		rows := optionMarket(stream.New(1, "parity"), sd)
		for lane, got := range pnlOf(t, rows, call, put) {
			asset := float64(call.Asset) * (1 + float64(rows[assetGrowthRow][lane]))
			strike := math.Exp(-0.07 * float64(rows[rateRow][lane]))
			if want := asset - strike - 3; !(math.Abs(float64(got)-want) <= 2e-6*(3+asset+strike)) {
				t.Fatalf("with moves of %g a call less a put makes %g, and a forward %g", sd, got, want)
			}
		}
	}
}
