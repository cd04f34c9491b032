package analysis

import (
	"github.com/montevar/montevar/internal/diag"
	"github.com/montevar/montevar/internal/format"
	"github.com/montevar/montevar/sim"
)

// The checks of a request that several analyses share.

const maxLevels = 256

func checkLevels(levels []float64) error {
	if len(levels) == 0 {
		return diag.Errorf("{level}: give at least one level, such as 0.99")
	}
	if len(levels) > maxLevels {
		return diag.Errorf("{level} has more than the limit of %d values; give fewer", maxLevels)
	}
	return nil
}

func checkHorizon(days int) error { return atMost("{horizon}", int64(days), sim.MaxHorizon) }

func checkPaths(paths int64) error { return atMost("{paths}", paths, sim.MaxPaths) }

func atMost(option diag.Text, n, limit int64) error {
	if n > limit {
		return diag.Errorf("%s: %s is above the limit of %s", option, format.Count(n), format.Count(limit))
	}
	return nil
}

// parseEach stops at the first error.
func parseEach[T any](texts []string, parse func(string) (T, error)) (all []T, err error) {
	for _, text := range texts {
		one, err := parse(text)
		if err != nil {
			return nil, err
		}
		all = append(all, one)
	}
	return all, nil
}
