package main

import (
	"context"
	"fmt"
	"math"
	"path/filepath"

	"github.com/montevar/montevar/internal/format"
	"github.com/montevar/montevar/internal/output/text"
)

var scale = benchmark{
	name:      "scale",
	about:     "ten times the factors: the CPU time of a path, beside the growth of the triangular product",
	onRequest: true, // its largest model file has 300 MB
	run:       runScale,
}

func runScale(ctx context.Context, l *lab) error {
	if _, err := l.measure(ctx, nil, l.python, "peers/workloads.py", "large", "10"); err != nil {
		return err
	}
	table := text.Table{Header: []string{"Workload", "Factors", "Paths", "Set-up, s", "Path, µs", "Growth", "Triangle's", "Peak, MB"}, Labels: 1}
	for _, w := range []workload{normal500, stable50, poisson50} {
		small, err := l.timePath(ctx, w.horizon, l.paths, w.flags()...)
		if err != nil {
			return err
		}
		large, err := l.timePath(ctx, w.horizon, math.Ceil(l.paths/20), workload{name: filepath.Join("large", w.name)}.flags()...)
		if err != nil {
			return err
		}
		add := func(p pathCost, growth, triangle string) {
			table.Add(w.name, format.Count(p.factors), format.Number(p.paths), fmt.Sprintf("%.2f", p.setUp), fmt.Sprintf("%.2f", 1e6*p.each),
				growth, triangle, fmt.Sprintf("%.0f", float64(p.peakBytes)/1e6))
		}
		add(small, "", "")
		add(large, fmt.Sprintf("%.1f", large.each/small.each), fmt.Sprintf("%.1f", entries(large.factors)/entries(small.factors)))
	}
	fmt.Printf("%s\nThe peak is of one process that is coordinator, broker and worker. The goal is under 4 GiB, or 4,295 MB.\n", &table)
	return nil
}

// entries counts the multiplications of a triangular product.
func entries(factors int) float64 { return float64(factors * (factors + 1) / 2) }

// A pathCost splits a run into its set-up, in seconds, and the CPU seconds of each path.
type pathCost struct {
	factors            int
	paths, setUp, each float64
	seconds            float64 // of the whole run
	peakBytes          int64
}

func (l *lab) timePath(ctx context.Context, horizon int, paths float64, flags ...string) (pathCost, error) {
	p := pathCost{paths: paths, setUp: math.Inf(1), seconds: math.Inf(1)}
	least := [2]float64{math.Inf(1), math.Inf(1)}
	for range l.repeat {
		for i, count := range []float64{setUpPaths, setUpPaths + paths} {
			s, err := l.simulateWith(ctx, horizon, count, flags...)
			if err != nil {
				return p, err
			}
			if i == 1 {
				p.seconds = min(p.seconds, s.seconds)
			}
			least[i] = min(least[i], s.cpuSeconds)
			p.factors, p.setUp, p.peakBytes = s.Factors, min(p.setUp, s.seconds), max(p.peakBytes, s.peakBytes)
		}
	}
	p.each = (least[1] - least[0]) / paths
	return p, nil
}
