package paths

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/montevar/montevar/internal/engine/kernel"
	"github.com/montevar/montevar/internal/num/stream"
)

// Which products may be in 16-bit integers.
//
// Rounding gives each row of the Cholesky factor L an error of its own, of length e. A book with the weights w has the
// standard deviation |Lᵀw|, and gets an error of |e∘w|. The largest ratio of the two is that of the tightest
// hedge, and is the norm of diag(e)·L⁻ᵀ. Shared columns only add to the standard deviation, so they are left out of L.

const (
	// fewestColumns is the mean length of a row below which the product is too short to gain.
	fewestColumns = 16
	// mostNoise bounds that ratio. It is the error of a path's loss, in standard deviations, and mostly averages out of VaR and ES.
	mostNoise = 4e-4
	// A row counts as this long at least, as the error of one column does not average out: it changes the standard deviation.
	shortestRow = 200
)

// preciseRows lists the rows of a block that need twice the digits. ok is false if it is better left in float32. single is lower in float32.
func preciseRows(shared int, lower [][]float64, single [][]float32) (precise []int32, ok bool) {
	const probes, steps = 8, 8
	n := len(lower)
	if shared+n/2 < fewestColumns {
		return nil, false
	}
	h := hedges{shared, lower, make([]float64, n)}
	for i, row := range single {
		h.errors[i] = float64(kernel.EntryStep(row)) * math.Sqrt(float64(max(len(row), shortestRow))/12)
	}

	// A row's mean square over random probes is the squared ratio of its own tightest hedge.
	random, probe, squares := stream.New(0, "precision"), make([]float64, n), make([]float64, n)
	for range probes {
		for i := range probe {
			probe[i] = random.NormFloat64()
		}
		h.errorsOf(probe)
		for i, x := range probe {
			squares[i] += x * x / probes
		}
	}
	for i, square := range squares {
		if !(square < mostNoise*mostNoise/2) {
			precise, h.errors[i], probe[i] = append(precise, int32(i)), 0, 0
		}
	}
	if 2*len(precise) > n {
		return nil, false
	}

	// A hedge may be spread thinly over many of the other rows. Power iteration finds it.
	for range steps {
		h.transposed(probe)
		floats.Scale(1/math.Sqrt(floats.Dot(probe, probe)), probe)
		if h.errorsOf(probe); !(floats.Dot(probe, probe) < mostNoise*mostNoise) {
			return nil, false
		}
	}
	return precise, true
}

// hedges is the matrix diag(errors)·L⁻ᵀ.
type hedges struct {
	shared int
	lower  [][]float64
	errors []float64
}

// pivot is never 0, as that of an exact twin is.
func (h hedges) pivot(i int) float64 { return max(h.lower[i][h.shared+i], 1e-3) }

// errorsOf multiplies x by the matrix.
func (h hedges) errorsOf(x []float64) {
	for i := len(x) - 1; i >= 0; i-- {
		weight := x[i] / h.pivot(i)
		floats.AddScaled(x[:i], -weight, h.lower[i][h.shared:][:i])
		x[i] = weight * h.errors[i]
	}
}

// transposed multiplies x by the matrix's transpose.
func (h hedges) transposed(x []float64) {
	for i := range x {
		x[i] = (x[i]*h.errors[i] - floats.Dot(x[:i], h.lower[i][h.shared:][:i])) / h.pivot(i)
	}
}
