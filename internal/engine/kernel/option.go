package kernel

import "math"

// An Option is a holding of European options whose asset, volatility and discount factor all move. By Black and Scholes it makes
//
//	F·Φ(a) − K·Φ(a − w) − Today,  a = (Moneyness + x − y)/w + w/2,
//
// where F = Asset·eˣ, K = Strike·eʸ and w = Side·(Width + Vol).
type Option struct {
	Move     Term     // x, the asset's log return
	Growth   int32    // the row of eˣ − 1
	Discount Exponent // y, the change of the log discount factor
	Vol      Term     // the change of σ√T
	Width    float32  // σ√T
	Side     float32  // +1 for a call, −1 for a put
	// Asset and Strike are present values, times Side and the size of the holding. Moneyness is the log of their ratio.
	Asset     float32
	Strike    float32
	Moneyness float32
	Today     float32
}

// Check refuses an option that names none of that many rows, on which [Kernel.AddOptions] would panic.
func (o *Option) Check(rows int) error {
	return CheckTerms([]Term{o.Move, {Row: o.Growth}, o.Discount[0], o.Discount[1], o.Vol}, rows)
}

// AddOptions adds what the options make to dst, in their order. dst must be none of the rows that they read.
func (k *Kernel) AddOptions(dst *Row, rows []Row, options []Option) {
	require(dst != nil, "the sum needs a row")
	for i := range options {
		o := &options[i]
		highest := max(uint32(o.Move.Row), uint32(o.Growth), uint32(o.Discount[0].Row), uint32(o.Discount[1].Row), uint32(o.Vol.Row))
		require(uint(highest) < uint(len(rows)), "an option names a missing row")
	}
	k.options(dst, rows, options)
}

const (
	// leastWidth stands for a volatility of zero.
	leastWidth = 1e-9
	// leastLogDensity keeps a density nine deviations out from underflow, which is slow.
	leastLogDensity = -40
)

// Φ(−u) = e^(−u²/2)·t·millsSeries(t), with t = 1/(1 + millsScale·u). The series, highest power
// first, is a minimax fit whose relative error is under 2e-7 for 0 ≤ u ≤ 9.
const millsScale = 0.3125

var millsSeries = []float32{0.0330476612, -0.125644222, 0.121497199, 0.0143464534, 0.0944447964, 0.113355413, 0.124241456, 0.124711312}

// options writes Φ(a) as a step at zero less a tail. As F·φ(a) = K·φ(b), both tails share one
// density, and an option far out of the money keeps its relative accuracy.
func options(dst *Row, rows []Row, options []Option) {
	for i := range options {
		o := &options[i]
		for lane := range dst {
			y := fma(o.Discount[1].Weight, rows[o.Discount[1].Row][lane], o.Discount[0].Weight*rows[o.Discount[0].Row][lane])
			y = greater(lesser(y, MaxExponent), -MaxExponent)
			w := float32(o.Side * greater(fma(o.Vol.Weight, rows[o.Vol.Row][lane], o.Width), leastWidth))
			a := fma(w, 0.5, (fma(o.Move.Weight, rows[o.Move.Row][lane], o.Moneyness)-y)/w)
			b := a - w
			asset, strike := fma(o.Asset, rows[o.Growth][lane], o.Asset), float32(o.Strike*exp(y))
			steps := unlessNegative(asset, a) - unlessNegative(strike, b) - o.Today
			density := strike * exp(greater(float32(-0.5*b)*b, leastLogDensity))
			dst[lane] += fma(density, signedTail(b)-signedTail(a), steps)
		}
	}
}

// signedTail is Φ(−|d|)·e^(d²/2), with the sign of d.
func signedTail(d float32) float32 {
	t := 1 / fma(abs(d), millsScale, 1)
	return math.Float32frombits(math.Float32bits(horner(millsSeries, t)*t) ^ math.Float32bits(d)&signBit)
}
