//go:build !amd64

package vol

func sum(s *sums, days []day, beta float64) { sumPortable(s, days, beta) }

const hasLanes = false

func passOverDays(*batch) { panic("vol: this processor has no lanes") }
