package market

import (
	"math"
	"slices"

	"github.com/montevar/montevar/internal/diag"
)

// A YieldRange is the evidence of a yield's unit, which should be percent.
type YieldRange struct {
	Low, Median, High float64
	Move              float64 // the mean size of a day's change
	Tick              float64 // 0.01 or 0.001 if every quote is a multiple of that, and else 0
}

// YieldRange sums up the series' whole history.
func (s *Series) YieldRange() YieldRange {
	sorted, last := slices.Sorted(slices.Values(s.Closes)), len(s.Closes)-1
	y := YieldRange{Low: sorted[0], Median: sorted[last/2], High: sorted[last]}
	for i := range last {
		days := max(1, float64(s.Dates[i+1]-s.Dates[i])*5/7-2) // so a weekend counts as none
		y.Move += math.Abs(s.Closes[i+1]-s.Closes[i]) / math.Sqrt(days) / float64(last)
	}
	for _, tick := range []float64{0.001, 0.01} {
		if !slices.ContainsFunc(s.Closes, func(x float64) bool { return math.Abs(math.Remainder(x, tick)) > 1e-7 }) {
			y.Tick = tick
		}
	}
	return y
}

// YieldUnitLead begins the warning, by which it is known in a model file.
const YieldUnitLead = "as a bond's yield it is read in percent"

// Warnings point out a yield that does not look like one in percent.
func (y YieldRange) Warnings() (warnings diag.Warnings) {
	var likeness string
	switch {
	case y.likeFraction():
		likeness = "a fraction, which understates the risk about 100 times; if it is one, multiply it by 100"
	case y.likeBasisPoints():
		likeness = "basis points; if it is in those, divide it by 100"
	case y.likePrice():
		likeness = "a bond's price; give the bond's yield, or hold the price as a spot position, or if it is in basis points divide it by 100"
	default:
		return nil
	}
	warnings.Addf(diag.LikelyYieldUnit, YieldUnitLead+", but at about %.3g and moving by %.2g a day it looks like %s", y.Median, y.Move, likeness)
	return warnings
}

// likeFraction needs a history that stays between −2% and 100% as a fraction, and that is too calm for percent: a
// true yield near zero still moves by some tenths of a basis point a day, which is a large share of its level.
func (y YieldRange) likeFraction() bool {
	calm := max(0.0015, min(0.015*y.Median, 0.005))
	switch y.Tick { // As a fraction, it would be quoted in whole percent, or in tenths.
	case 0.01:
		return false
	case 0.001:
		calm = 0.0007
	}
	return y.Low > -0.02 && y.High < 1 && y.Move > 0 && y.Move < calm
}

// likeBasisPoints needs daily moves that are large both in points and beside the level, which those of a yield of 45% are not.
func (y YieldRange) likeBasisPoints() bool {
	return y.Move > 0.4 && y.Move > 0.02*max(y.Median, (y.High-y.Low)/4)
}

// likePrice needs a level that yields seldom reach, and only by rising from far below.
func (y YieldRange) likePrice() bool { return y.Median > 60 || y.Low > 20 && y.High > 60 }
