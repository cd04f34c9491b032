package kernel

import "math"

// fma is a·b + c with one rounding, as the hardware's float32 instruction has it.
//
// The product is exact in float64, but the sum is rounded there and again to
// float32. That can only go wrong when the first rounding lands half way
// between two float32s, which leaves the low 28 bits zero.
func fma(a, b, c float32) float32 {
	product := float64(a) * float64(b)
	sum := product + float64(c)
	if math.Float64bits(sum)<<36 == 0 {
		sum = roundToOdd(product, float64(c))
	}
	return float32(sum)
}

// roundToOdd is a + b, moved one step toward the exact sum if it was rounded.
func roundToOdd(a, b float64) float64 {
	sum := a + b
	part := sum - a
	switch lost := (a - (sum - part)) + (b - part); {
	case lost > 0:
		return math.Nextafter(sum, math.Inf(1))
	case lost < 0:
		return math.Nextafter(sum, math.Inf(-1))
	}
	return sum
}

// lesser and greater are MINPS and MAXPS: a tie or a NaN gives b.
func lesser(a, b float32) float32 {
	if a < b {
		return a
	}
	return b
}

func greater(a, b float32) float32 {
	if a > b {
		return a
	}
	return b
}

const signBit = 1 << 31

func abs(x float32) float32 { return math.Float32frombits(math.Float32bits(x) &^ signBit) }

// unlessNegative is x, or 0 if sign has its sign bit set.
func unlessNegative(x, sign float32) float32 {
	if math.Float32bits(sign)&signBit != 0 {
		return 0
	}
	return x
}

// clip returns x within ±limit, and marks flag if that changed it.
func clip(x, limit float32, flag *uint32) float32 {
	clipped := greater(lesser(x, limit), -limit)
	*flag |= math.Float32bits(x) ^ math.Float32bits(clipped)
	return clipped
}

// horner evaluates a polynomial whose highest power comes first.
func horner(coefficients []float32, t float32) float32 {
	sum := coefficients[0]
	for _, c := range coefficients[1:] {
		sum = fma(sum, t, c)
	}
	return sum
}
