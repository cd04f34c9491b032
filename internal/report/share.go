package report

import "math"

// hasShare tells whether a loss means anything as a share of a value. It does
// not if the value is next to nothing, as that of an option far out of the money.
func hasShare(loss, value float64) bool {
	const dust, mostTimes = 1e-12, 1e4
	return math.Abs(value) > dust && math.Abs(loss) < mostTimes*math.Abs(value)
}
