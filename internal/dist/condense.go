package dist

import "math"

// A weighted value stands for several of a sample's.
type weighted struct{ value, weight float64 }

// condense replaces a sorted sample of scale about 1 by a few dozen weighted
// values that give the same sum for any smooth function, such as a log density.
// It cuts the sample into short runs, and gives each crowded run the Chebyshev
// points of its range, weighted so that the sum of a polynomial is exact.
func condense(sorted []float64) []weighted {
	const (
		points = 6
		length = 0.6 // of a run near 0; farther out it grows with the distance
	)
	var out []weighted
	for len(sorted) > 0 {
		first, n := sorted[0], 1
		end := sinh(math.Asinh(first) + length)
		for n < len(sorted) && sorted[n] < end {
			n++
		}
		run, radius := sorted[:n], (sorted[n-1]-first)/2
		sorted = sorted[n:]
		switch {
		case radius == 0:
			out = append(out, weighted{first, float64(n)})
		case n <= points:
			for _, v := range run {
				out = append(out, weighted{v, 1})
			}
		default:
			var sums [points]float64 // of the Chebyshev polynomials over the run
			for _, v := range run {
				x := (v-first)/radius - 1
				for k, older, t := 1, 1.0, x; k < points; k++ {
					sums[k] += t
					older, t = t, 2*x*t-older
				}
			}
			for j := range points {
				theta, weight := math.Pi*(float64(j)+0.5)/points, float64(n)
				for k := 1; k < points; k++ {
					weight += 2 * sums[k] * math.Cos(float64(k)*theta)
				}
				out = append(out, weighted{first + radius*(1+math.Cos(theta)), weight / points})
			}
		}
	}
	return out
}
