package vol

import "golang.org/x/sys/cpu"

// sum sets s to the sums over the days.
func sum(s *sums, days []day, beta float64) {
	if cpu.X86.HasAVX {
		sumAVX(s, days, beta)
	} else {
		sumPortable(s, days, beta)
	}
}

//go:noescape
func sumAVX(s *sums, days []day, beta float64)

var hasLanes = cpu.X86.HasAVX

// passOverDays takes at least one day.
//
//go:noescape
func passOverDays(b *batch)
