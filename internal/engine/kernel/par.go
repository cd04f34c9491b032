package kernel

import "math"

// A Par is a bond whose coupon is a moving quote q, and whose price of 1 sets a zero rate z. Its price exceeds 1 by
//
//	q·annuity + D − 1,  which falls with z at the rate  q·annuitySlope + Slope·(1 + g).
//
// D = Discount·(1 + g) is the discount factor at its maturity.
type Par struct {
	Quote    float32 `json:"Quote"` // today's
	Discount float32 `json:"Discount"`
	Less     float32 `json:"Less"` // Discount − 1, without its rounding
	Slope    float32 `json:"Slope"`
	// Tolerance is the excess that counts as none, beside parRounding of D − 1.
	Tolerance float32 `json:"Tolerance"`
	// MaxStep bounds one step of z, and Low and High its whole change.
	MaxStep float32 `json:"MaxStep"`
	Low     float32 `json:"Low"`
	High    float32 `json:"High"`
}

// ParRows are what a step reads: the quote's change, g, the annuity and its slope.
type ParRows struct{ Quote, Growth, Annuity, AnnuitySlope *Row }

const (
	// parRounding is somewhat more than rounding adds to an excess, as a share of D − 1.
	parRounding = 1e-6
	// leastSlope keeps a step going the right way under negative coupons.
	leastSlope = 1e-20
)

// StepToPar takes one step of Newton's method on the change of z, and tells whether any path moved.
// A path that is within the tolerance stays as it is, so further steps for the sake of others leave its bits alone.
func (k *Kernel) StepToPar(zero *Row, rows ParRows, p *Par) bool {
	require(zero != nil && p != nil && rows.Quote != nil && rows.Growth != nil && rows.Annuity != nil && rows.AnnuitySlope != nil, "a step needs its rows")
	return k.stepToPar(zero, rows.Quote, rows.Growth, rows.Annuity, rows.AnnuitySlope, p)
}

func stepToPar(zero, quote, growth, annuity, annuitySlope *Row, p *Par) (moved bool) {
	for lane, z := range zero {
		q, less := quote[lane]+p.Quote, fma(p.Discount, growth[lane], p.Less)
		excess := fma(q, annuity[lane], less)
		slope := greater(fma(q, annuitySlope[lane], fma(p.Slope, growth[lane], p.Slope)), leastSlope)
		step := unlessNegative(greater(lesser(excess/slope, p.MaxStep), -p.MaxStep), abs(excess)-fma(abs(less), parRounding, p.Tolerance))
		zero[lane] = greater(lesser(z+step, p.High), p.Low)
		moved = moved || math.Float32bits(zero[lane]) != math.Float32bits(z)
	}
	return moved
}
