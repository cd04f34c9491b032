package copula

import (
	"math"
	"slices"
	"sort"

	"github.com/montevar/montevar/internal/model/correlation"
	"github.com/montevar/montevar/internal/model/structured"
	"github.com/montevar/montevar/internal/num/special"
)

// Fitted is a copula's entry, in the order of the series given. Under DCC it can follow the days after its window.
type Fitted struct {
	Spec

	dynamics
	places []int       // of the series, in the dynamics
	sorted [][]float64 // each one's z in the window
}

// dynamics move a full matrix or a structured one. Both are nil if the correlations do not move.
type dynamics struct {
	dcc    *correlation.DCC
	moving *structured.Estimate
}

// Advance takes in one more day, without a new fit. z is NaN for a series that has none. The new matrix may be indefinite.
func (f *Fitted) Advance(z []float64) {
	if f.dynamics == (dynamics{}) {
		return
	}
	scores := make([]float64, len(z))
	for i, place := range f.places {
		if !slices.IsSorted(f.sorted[i]) {
			f.sorted[i] = slices.Sorted(slices.Values(f.sorted[i]))
		}
		scores[place] = scoreAmong(f.sorted[i], z[i])
	}
	if f.moving != nil {
		f.moving.Advance(scores, f.DCC["a"], f.DCC["b"])
		f.Spec = f.with(shrunk(f.moving.Matrix(), f.Shrinkage)).Select(f.places)
		return
	}
	f.dcc.Advance(scores)
	f.Correlation = correlation.Submatrix(f.dcc.Matrix(), f.places)
}

// scoreAmong is the normal score that z would have if it joined the sorted values. It is NaN if they are all equal.
func scoreAmong(sorted []float64, z float64) float64 {
	if math.IsNaN(z) || sorted[0] == sorted[len(sorted)-1] {
		return math.NaN()
	}
	below := sort.SearchFloat64s(sorted, z)
	upTo := sort.SearchFloat64s(sorted, math.Nextafter(z, math.Inf(1)))
	return special.NormalQuantile((float64(below+upTo)/2 + 1) / float64(len(sorted)+2))
}
