package judge

import (
	"cmp"
	"math"
	"slices"
)

// confidenceSet returns each model's p-value in the model confidence set of Hansen, Lunde and Nason (2011,
// Econometrica): the 90% set is the models with p ≥ 0.1. losses holds each model's daily losses. The
// statistic is the range,
//
//	T = max |meanᵢ − meanⱼ| / sdᵢⱼ  over the pairs that remain.
//
// The worse model of that pair is eliminated, with the largest p-value so far. Blocks of √n days
// understate a variance by about 2/√n, so on a short record the set is a little too small: on 500 days it
// drops one of two equally good models 13% of the time.
func confidenceSet(losses [][]float64, d splitMix) []float64 {
	means := make([]float64, len(losses))
	for i := range losses {
		means[i] = mean(losses[i])
	}
	deviations := stationaryBootstrap(losses, means, d)
	sds := differenceSDs(deviations, means)
	steps, best := eliminations(means, sds)

	// The set of each step is that of the next and one model more. So going back from the last, a
	// replication's T needs only that model's pairs, and each pair is visited once.
	pValues := slices.Repeat([]float64{1}, len(losses))
	remaining, ranges := []int{best}, make([]float64, replications)
	for _, step := range slices.Backward(steps) {
		for _, other := range remaining {
			widen(ranges, deviations[step.worse], deviations[other], 1/sds[step.worse][other])
		}
		remaining = append(remaining, step.worse)
		asLarge := 0
		for _, t := range ranges {
			if t >= step.t {
				asLarge++
			}
		}
		pValues[step.worse] = *simulatedP(asLarge, replications)
	}
	soFar := 0.0
	for _, step := range steps {
		soFar = max(soFar, pValues[step.worse])
		pValues[step.worse] = soFar
	}
	return pValues
}

// widen raises each replication's range to its |x − y|·scale.
func widen(ranges, x, y []float64, scale float64) {
	x, y = x[:len(ranges)], y[:len(ranges)]
	for b, widest := range ranges {
		if t := math.Abs(x[b]-y[b]) * scale; t > widest {
			ranges[b] = t
		}
	}
}

// differenceSDs gives sdᵢⱼ, the bootstrap standard deviation of meanᵢ − meanⱼ.
func differenceSDs(deviations [][]float64, means []float64) [][]float64 {
	sds := make([][]float64, len(means))
	for i, x := range deviations {
		sds[i] = make([]float64, len(means))
		for j, y := range deviations[:i] {
			var squares float64
			for b := range x {
				squares += (x[b] - y[b]) * (x[b] - y[b])
			}
			// The floor gives equal models t = 0, and a constant gap a huge t.
			sds[i][j] = max(math.Sqrt(squares/replications), rounding*max(means[i], means[j]), 1/largest)
			sds[j][i] = sds[i][j]
		}
	}
	return sds
}

// A pair is two models, and how many standard deviations apart they are.
type pair struct {
	worse, better int
	t             float64
}

// eliminations gives the widest pair of each step, and the model that is left.
func eliminations(means []float64, sds [][]float64) (steps []pair, best int) {
	var pairs []pair
	for i := range means {
		for j := range i {
			p := pair{i, j, math.Abs(means[i]-means[j]) / sds[i][j]}
			if means[i] < means[j] {
				p.worse, p.better = j, i
			}
			pairs = append(pairs, p)
		}
	}
	slices.SortStableFunc(pairs, func(a, b pair) int { return cmp.Compare(b.t, a.t) })
	out := make([]bool, len(means))
	for _, p := range pairs {
		if !out[p.worse] && !out[p.better] {
			steps, out[p.worse] = append(steps, p), true
		}
	}
	return steps, slices.Index(out, false)
}

// stationaryBootstrap resamples the days in blocks that wrap around, of geometric
// length with mean √n, and returns by model and replication how far the mean loss
// moves. Running sums make a block cost one subtraction.
func stationaryBootstrap(losses [][]float64, means []float64, d splitMix) [][]float64 {
	n := len(losses[0])
	sums, deviations := make([][]float64, len(losses)), make([][]float64, len(losses))
	for m := range losses {
		sums[m], deviations[m] = make([]float64, 2*n+1), make([]float64, replications)
		for i := range 2 * n {
			sums[m][i+1] = sums[m][i] + (losses[m][i%n]-means[m])/float64(n)
		}
	}
	logGoOn := math.Log(1 - 1/math.Sqrt(float64(n)))
	for b := range replications {
		for left := n; left > 0; {
			start, length := d.below(n), 1+d.failures(logGoOn, left-1)
			for m, sum := range sums {
				deviations[m][b] += sum[start+length] - sum[start]
			}
			left -= length
		}
	}
	return deviations
}
