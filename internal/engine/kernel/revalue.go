package kernel

import "math"

// MaxExponent bounds a log return over the whole horizon, so that e to its power fits a float32.
const MaxExponent = 64

// A Term is a weighted row.
type Term struct {
	Row    int32   `json:"Row"`
	Weight float32 `json:"Weight"`
}

// An Exponent is a log return made of two terms: an asset's and its currency's.
type Exponent [2]Term

// Grow sets each row of dst to eˣ − 1, where x is its exponent's sum over the
// rows of sums. It clips x to ±MaxExponent, and marks those paths.
func (k *Kernel) Grow(dst, sums []Row, exponents []Exponent, clipped *Flags) {
	require(len(dst) == len(exponents) && clipped != nil, "each exponent needs a row")
	for i := range exponents {
		requireRows(exponents[i][:], len(sums))
	}
	k.grow(dst, sums, exponents, clipped)
}

// Combine sets dst to the sum of the terms, taken in their order.
func (k *Kernel) Combine(dst *Row, rows []Row, terms []Term) {
	require(dst != nil, "the sum needs a row")
	requireRows(terms, len(rows))
	k.combine(dst, rows, terms)
}

func requireRows(terms []Term, rows int) {
	for _, t := range terms {
		require(uint(t.Row) < uint(rows), "a term names a missing row")
	}
}

func combine(dst *Row, rows []Row, terms []Term) {
	var sum Row
	for _, t := range terms {
		sum.add(t.Weight, &rows[t.Row])
	}
	*dst = sum
}

func grow(dst, sums []Row, exponents []Exponent, clipped *Flags) {
	for r := range dst {
		combine(&dst[r], sums, exponents[r][:])
		for lane, x := range &dst[r] {
			dst[r][lane] = expm1(clip(x, MaxExponent, &clipped[lane]))
		}
	}
}

// expm1Series is (eᶠ − 1 − f)/f², highest power first.
var expm1Series = []float32{1.0 / 5040, 1.0 / 720, 1.0 / 120, 1.0 / 24, 1.0 / 6, 1.0 / 2}

// expm1 is eˣ − 1 = 2ᵏ(eᶠ − 1) + (2ᵏ − 1). It is exact at 0.
func expm1(x float32) float32 {
	rest, power := expParts(x)
	return fma(rest, power, power-1)
}

func exp(x float32) float32 {
	rest, power := expParts(x)
	return fma(rest, power, power)
}

// expParts gives eᶠ − 1 and 2ᵏ, where x = k·ln 2 + f.
func expParts(x float32) (rest, power float32) {
	const (
		rounder = 3<<22 + 127 // adding it rounds to a whole k, and leaves 2ᵏ's exponent in the low bits
		ln2High = 0.693359375 // so short that its product with k is exact
	)
	rounded := fma(x, math.Log2E, rounder)
	k, power := rounded-rounder, math.Float32frombits(math.Float32bits(rounded)<<23)
	f := fma(k, ln2High-math.Ln2, fma(k, -ln2High, x))
	return fma(horner(expm1Series, f), float32(f*f), f), power
}
