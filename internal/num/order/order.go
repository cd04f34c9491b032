// Package order finds order statistics without sorting.
package order

import "math"

// Largest moves the k ≥ 1 largest values to the front of x, the least of them
// last, and returns them. All values that equal that one lie together. It is quickselect: about four passes over returns, however
// many are equal. The pivots come from scattered places, so that a trend is no slower.
// The order that it leaves is that of a tail's sums, and so decides their last bits.
func Largest(x []float64, k int) []float64 {
	var state uint64
	pick := func(from []float64) float64 {
		state = state*6364136223846793005 + 1 // Knuth's multiplier
		return from[state>>32*uint64(len(from))>>32]
	}
	for open, place := x, k-1; ; {
		a, b, c := pick(open), pick(open), pick(open)
		pivot := max(min(a, b), min(max(a, b), c))
		above := BringAbove(open, pivot)
		if place < above {
			open = open[:above]
			continue
		}
		// The pivot's equals come next. They count for 0 if it is −Inf or NaN, which must not stall the loop.
		settled := above + max(1, BringAbove(open[above:], math.Nextafter(pivot, math.Inf(-1))))
		if place < settled {
			return x[:k]
		}
		open, place = open[settled:], place-settled
	}
}

// BringAbove moves the values above a bound to the front of x, and counts them. It
// swaps every value, since a branch on the comparison would be mispredicted half the time.
func BringAbove(x []float64, bound float64) (count int) {
	for i, v := range x {
		x[i], x[count] = x[count], v
		step := 0
		if v > bound {
			step = 1
		}
		count += step
	}
	return count
}
