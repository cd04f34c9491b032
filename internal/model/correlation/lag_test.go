package correlation

import (
	"math"
	"testing"
)

// A late series takes the common move of the day before, for a lagged correlation of ½.
func TestLagsFindOneLateSeriesAmongMany(t *testing.T) {
	const n, days = 200, 500
	for _, late := range []int{0, 1, n - 1} {
		series := market(1, n, days, always)
		for k := range series[late].Days {
			series[late].Days[k]++
		}
		lags, _ := Align(t.Context(), series).Lags(t.Context())
		if len(lags) != 1 || lags[0].Follower != late || math.Abs(lags[0].Correlation-0.5) > 4*0.75/math.Sqrt(days) {
			t.Errorf("series %d is late, but the lags are %v", late, lags)
		}
	}
}

func TestShortHistoriesRaiseNoFalseLag(t *testing.T) {
	for seed := range uint64(20) {
		if lags, _ := Align(t.Context(), market(seed, 100, 100, always)).Lags(t.Context()); lags != nil {
			t.Errorf("seed %d: got %v", seed, lags)
		}
	}
}
