package kernel

import "math"

// A Filter moves one factor on by a day:
//
//	ε = σ·z, clipped to ±MaxMove;  sum += ε + Mean
//	shock = max(Rise·ε, Fall·ε)
//	σ' = Omega + Beta·σ + shock,  or if Squared  σ'² = Omega + Beta·σ² + shock²
//
// So Rise ≥ 0 weighs a rise, and Fall ≤ 0 a fall.
type Filter struct {
	Mean, MaxMove           float32
	Omega, Rise, Fall, Beta float32
	Sigma                   float32 // on the first day
	Squared                 bool
}

// Advance applies a day's z to each factor's sum of returns and σ, and marks the
// paths that it clips. On the first day it reads neither sums nor sigmas.
func (k *Kernel) Advance(sums, sigmas, z []Row, filters []Filter, clipped *Flags, first bool) {
	n := len(filters)
	require(len(sums) == n && len(sigmas) == n && len(z) == n && clipped != nil, "each filter needs its rows")
	k.advance(sums, sigmas, z, filters, clipped, first)
}

// The conversions to float32 stop the compiler from fusing a product with a sum.
func advance(sums, sigmas, z []Row, filters []Filter, clipped *Flags, first bool) {
	for r, f := range filters {
		for lane := range Lanes {
			sigma := sigmas[r][lane]
			if first {
				sigma = f.Sigma
			}
			move := clip(float32(sigma*z[r][lane]), f.MaxMove, &clipped[lane])
			sum := move + f.Mean
			if !first {
				sum += sums[r][lane]
			}
			sums[r][lane] = sum

			shock := greater(float32(move*f.Rise), float32(move*f.Fall))
			if f.Squared {
				sigmas[r][lane] = float32(math.Sqrt(float64(fma(shock, shock, fma(float32(sigma*sigma), f.Beta, f.Omega)))))
			} else {
				sigmas[r][lane] = fma(sigma, f.Beta, f.Omega) + shock
			}
		}
	}
}
