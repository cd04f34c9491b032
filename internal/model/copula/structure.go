package copula

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/montevar/montevar/internal/diag"
	"github.com/montevar/montevar/internal/model/correlation"
	"github.com/montevar/montevar/internal/model/ragged"
	"github.com/montevar/montevar/internal/model/structured"
	"github.com/montevar/montevar/internal/num/indices"
)

// sampledSeries is how many series give the parameters that all share, when the correlations are structured.
const sampledSeries = 300

// structuredCorrelations is correlations for many series. Only a sample of them ever has a full matrix.
func (f *fitter) structuredCorrelations(ctx context.Context) (s Spec, daily dailySample, err error) {
	few := f.evenSample()
	daily.scores = f.scores.Select(few)
	sample, err := daily.scores.Sample(ctx)
	if err != nil {
		return s, daily, err
	}
	s.Kind, daily.matrix = f.Kind, sample.Matrix

	o := structured.Options{Weights: structured.Equal}
	switch f.Correlation {
	case EWMA:
		o.Weights = func(days int) []float64 { return ewmaWeights(days, f.dailyDecay()) }
	case DCC:
		a, b := daily.scores.FitDCC(sample, func(k int) bool { return f.series[few[k]].Negligible })
		s.DCC = map[string]float64{"a": a, "b": b}
		o.Weights = func(days int) []float64 { return dccWeights(days, a, b) }
	}
	groups := map[int]int{}
	for i, series := range f.series {
		o.Importance = append(o.Importance, cmp.Or(series.Importance, 1))
		if series.Group > 0 {
			if _, met := groups[series.Group]; !met {
				groups[series.Group], o.Together = len(o.Together), append(o.Together, nil)
			}
			o.Together[groups[series.Group]] = append(o.Together[groups[series.Group]], i)
		}
	}
	table := ragged.NewTable(ctx, f.panel(ctx).Series(), f.Correlation != EWMA)
	estimate, err := structured.NewEstimate(ctx, table, o)
	if err != nil {
		return s, daily, err
	}
	f.warnOfShortOverlaps(table, estimate.Unmeasured)
	if f.Shrink != nil {
		s.Shrinkage = *f.Shrink
	}
	if s.DCC["a"] > 0 {
		f.moving = estimate
	}
	return s.with(shrunk(estimate.Matrix(), s.Shrinkage)), daily, nil
}

// evenSample lists up to sampledSeries series, evenly spaced among those that are not negligible.
func (f *fitter) evenSample() (few []int) {
	var all, heeded []int
	for i, s := range f.series {
		if all = append(all, i); !s.Negligible {
			heeded = append(heeded, i)
		}
	}
	if len(heeded) >= 2 {
		all = heeded
	}
	n := min(len(all), sampledSeries)
	for k := range n {
		few = append(few, all[k*len(all)/n])
	}
	return few
}

// decaying weighs the last of some days by a, and each before it by b times the next's.
func decaying(days int, a, b float64) (weights []float64, sum float64) {
	const negligible = 1e-20 // Lesser weights would end as slow subnormal numbers.
	weights = make([]float64, days)
	for day, w := days-1, a; day >= 0 && w > negligible; day, w = day-1, w*b {
		weights[day], sum = w, sum+w
	}
	return weights, sum
}

func ewmaWeights(days int, lambda float64) []float64 {
	weights, sum := decaying(days, 1, lambda)
	floats.Scale(1/sum, weights)
	return weights
}

// dccWeights are those of Q = C + a·Σ bᵏ(xxᵀ − C), where C weighs all days alike.
func dccWeights(days int, a, b float64) []float64 {
	weights, sum := decaying(days, a, b)
	floats.AddConst((1-sum)/float64(days), weights)
	return weights
}

// shrunk moves the correlations a share of the way to their mean, or to 0 if that is below.
func shrunk(m structured.Matrix, share float64) structured.Matrix {
	if share == 0 {
		return m
	}
	n := len(m.Loadings)
	ones := slices.Repeat([]float64{1}, n)
	mean := (m.Index().Variance(indices.All(n), ones) - float64(n)) / float64(n*(n-1))
	floats.Scale(math.Sqrt(max(0, min(mean, 1))), ones)
	return m.Toward(share, ones)
}

// warnOfShortOverlaps names the series that have too few of the others' days, or else the pair whose windows overlap least, if that is too little.
func (f *fitter) warnOfShortOverlaps(t *ragged.Table, unmeasured []int) {
	var names []string
	for _, i := range unmeasured {
		names = append(names, f.series[i].Name)
	}
	if names != nil {
		f.warnings.Addf(diag.FewSharedDays, "%s: under %d days in common with most other series, too few for a correlation; "+
			"they get the others' mean, which may misstate their risk; use an earlier {as-of}, or leave them out", diag.ListNames(names), correlation.MinShared)
	}
	earliest, latest := -1, -1 // the window that ends first, and the one that starts last
	for i, s := range f.series {
		if t.Count(i) < correlation.MinShared {
			continue
		}
		if earliest < 0 || s.lastDay() < f.series[earliest].lastDay() {
			earliest = i
		}
		if latest < 0 || s.Dates[0] > f.series[latest].Dates[0] {
			latest = i
		}
	}
	if earliest < 0 {
		return
	}
	a, b := f.series[earliest], f.series[latest]
	if shared, _ := slices.BinarySearch(b.Dates, a.lastDay()+1); shared < correlation.MinShared {
		f.warnings.Addf(diag.FewSharedDays, "some pairs, such as %s and %s, share under %d days, too few for a correlation; "+
			"they are linked only through other series, which may understate the risk", a.Name, b.Name, correlation.MinShared)
	}
}
