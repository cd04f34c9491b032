package copula

import (
	"context"
	"fmt"
	"slices"

	"github.com/montevar/montevar/internal/data/civil"
	"github.com/montevar/montevar/internal/diag"
	"github.com/montevar/montevar/internal/model/correlation"
	"github.com/montevar/montevar/internal/num/special"
)

// daysPerFactor is the history that a correlation matrix needs for each of its
// factors, and for each day of its sums, before it can be trusted as it is.
const daysPerFactor = 10

// slightRepair is well within a correlation's standard error. A holiday is enough for
// a matrix that is all but singular, or of few days, to need such a change.
const slightRepair = 0.02

// trusted is the most factors whose correlations the window can support.
func (f *fitter) trusted() int { return f.window / daysPerFactor }

// A dailySample is the scores of the series, or of some, and their plain sample correlation. A family's parameters are fitted against it.
type dailySample struct {
	scores *correlation.Panel
	matrix [][]float64
}

// correlations estimates those of a Correlated family as the options ask.
func (f *fitter) correlations(ctx context.Context) (s Spec, daily dailySample, err error) {
	if trusted := f.trusted(); f.Days > trusted {
		return s, daily, diag.Errorf("{correlation-days=%d} needs %d returns, and the series have %d; use at most %d days, or a longer {window}",
			f.Days, f.Days*daysPerFactor, f.window, trusted)
	}
	if f.Structured {
		return f.structuredCorrelations(ctx)
	}
	daily.scores = f.scores
	s, daily.matrix, err = f.fullMatrix(ctx)
	return s, daily, err
}

// fullMatrix estimates each pair's correlation, and shrinks and repairs the matrix.
func (f *fitter) fullMatrix(ctx context.Context) (s Spec, daily [][]float64, err error) {
	sample, err := f.scores.Sample(ctx)
	if err != nil {
		return s, nil, err
	}
	s.Kind = f.Kind
	if f.Matrix != nil {
		s.Correlation = f.Matrix
		return s, sample.Matrix, nil
	}
	estimate, err := f.estimate(ctx, sample)
	if err != nil {
		return s, nil, err
	}
	f.warnOfSparsePairs(estimate)

	if f.Shrink != nil {
		s.Shrinkage = *f.Shrink
	} else if len(f.series) > f.trusted() {
		s.Shrinkage = f.scores.Intensity(sample, estimate)
		if s.Shrinkage > 0 {
			f.warnings.Addf(diag.Shrinkage, "%d factors are many for %d returns, so their correlations were shrunk %.3g%% of the way to their mean, %.2f "+
				"(Ledoit and Wolf's intensity); {shrink} sets another share", len(f.series), f.window, 100*s.Shrinkage, estimate.Mean)
		}
	}
	s.Correlation = f.scores.Shrunk(estimate, s.Shrinkage)
	if f.Correlation == DCC {
		if err := f.addDynamics(ctx, &s, sample); err != nil {
			return s, nil, err
		}
	}
	var change float64
	if s.Correlation, change, err = correlation.Repair(ctx, s.Correlation); err != nil {
		return s, nil, err
	}
	if change > slightRepair || change > 0 && !f.Singular && f.dcc == nil {
		f.warnings.Addf(diag.RepairedCorrelation, "the correlations, each from its pair's own days, do not fit together; "+
			"they were repaired to the nearest valid matrix, and the largest change is %.2g", change)
	}
	return s, sample.Matrix, nil
}

// addDynamics replaces the entry's correlations by the next day's, which revert to them.
func (f *fitter) addDynamics(ctx context.Context, s *Spec, sample correlation.Estimate) (err error) {
	a, b := f.scores.FitDCC(sample, func(i int) bool { return f.series[i].Negligible })
	s.DCC = map[string]float64{"a": a, "b": b}
	if a == 0 {
		return nil
	}
	if f.dcc, err = f.scores.DCC(ctx, a, b, s.Correlation); err == nil {
		s.Correlation = f.dcc.Matrix()
	}
	return err
}

// estimate gives the correlations asked for, or those that DCC reverts to. daily is the scores' own sample estimate.
func (f *fitter) estimate(ctx context.Context, daily correlation.Estimate) (correlation.Estimate, error) {
	switch panel := f.panel(ctx); {
	case f.Correlation == EWMA:
		return panel.EWMA(ctx, f.dailyDecay())
	case panel != f.scores:
		return panel.Sample(ctx)
	}
	return daily, nil
}

// panel has the values that are to be correlated.
func (f *fitter) panel(ctx context.Context) *correlation.Panel {
	panel := f.scores
	switch {
	case f.Correlation == EWMA && f.OfReturns:
		panel = correlation.Align(ctx, f.dated(func(s Series) []float64 { return s.Returns }))
	case f.Correlation == Pearson:
		panel = correlation.Align(ctx, f.dated(func(s Series) []float64 { return s.Z }))
	}
	if f.Days > 1 {
		return panel.Sums(f.Days)
	}
	return panel
}

// dailyDecay lets a weight decay by λ over the length of a sum, so that as many sums count.
func (f *fitter) dailyDecay() float64 {
	if f.Days == 1 {
		return f.Lambda
	}
	return special.Pow(f.Lambda, 1/float64(f.Days))
}

func (f *fitter) warnOfSparsePairs(e correlation.Estimate) {
	if len(e.Sparse) == 0 {
		return
	}
	a, b := f.series[e.Sparse[0][0]], f.series[e.Sparse[0][1]]
	pairs := a.Name + " and " + b.Name
	if len(e.Sparse) > 1 {
		pairs = fmt.Sprintf("%d pairs, such as %s,", len(e.Sparse), pairs)
	}
	instead := fmt.Sprintf("they get the mean of the other pairs, %.2f", e.Mean)
	if n := len(f.series); len(e.Sparse) == n*(n-1)/2 {
		instead = "they are taken as uncorrelated, which may understate the risk"
	}
	if a.lastDay() > b.lastDay() {
		a, b = b, a
	}
	var cause diag.Text
	if n := a.daysQuotedWith(b); n > correlation.MinShared && a.lastDay() < b.lastDay() {
		pairs = "the windows of " + pairs
		cause = diag.Textf(". The two have %d days of prices in common, but %s's window ends on %s and %s's starts on %s: "+
			"use {as-of=%[3]s}, or a longer {window}", n, a.Name, a.lastDay(), b.Name, b.Dates[0])
	}
	f.warnings.Addf(diag.FewSharedDays, "%s share under %d days, too few for a correlation; %s%s", pairs, correlation.MinShared, instead, cause)
}

func (s Series) lastDay() civil.Date { return s.Dates[len(s.Dates)-1] }

// daysQuotedWith counts the days with a price of both, up to the end of s's window.
func (s Series) daysQuotedWith(other Series) (n int) {
	for _, day := range s.Quoted {
		if _, shared := slices.BinarySearch(other.Quoted, day); shared && day <= s.lastDay() {
			n++
		}
	}
	return n
}
