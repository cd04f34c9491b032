package judge

import (
	"math"
	"slices"
	"testing"

	"github.com/montevar/montevar/internal/num/stream"
)

// gradedLosses are those of models that are each a little worse than the last.
func gradedLosses(models int) [][]float64 {
	random, losses := stream.New(1, "graded"), make([][]float64, models)
	for i := range losses {
		for range 250 {
			losses[i] = append(losses[i], 5+0.4*float64(i)/float64(models)+random.NormFloat64())
		}
	}
	return losses
}

// The definition visits every remaining pair at every step.
func TestTheConfidenceSetIsThatOfItsDefinition(t *testing.T) {
	for _, models := range []int{2, 7, 30} {
		losses := gradedLosses(models)
		var means []float64
		var remaining []int
		for i, own := range losses {
			means, remaining = append(means, mean(own)), append(remaining, i)
		}
		got, deviations := confidenceSet(losses, 1), stationaryBootstrap(losses, means, 1)
		sds, p := differenceSDs(deviations, means), 0.0
		for len(remaining) > 1 {
			worst, widest, ranges := 0, 0.0, make([]float64, replications)
			for _, i := range remaining {
				for _, j := range slices.DeleteFunc(slices.Clone(remaining), func(j int) bool { return j == i }) {
					if apart := (means[i] - means[j]) / sds[i][j]; apart > widest {
						worst, widest = i, apart
					}
					for b := range ranges {
						ranges[b] = max(ranges[b], (deviations[i][b]-deviations[j][b])/sds[i][j])
					}
				}
			}
			asLarge := len(slices.DeleteFunc(ranges, func(x float64) bool { return x < widest }))
			if p = max(p, *simulatedP(asLarge, replications)); math.Abs(got[worst]-p) > 1e-12 {
				t.Errorf("model %d of %d has p = %g, want %g", worst, models, got[worst], p)
			}
			remaining = slices.DeleteFunc(remaining, func(i int) bool { return i == worst })
		}
	}
}
