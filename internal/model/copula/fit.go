package copula

import (
	"cmp"
	"context"
	"slices"

	"github.com/montevar/montevar/internal/data/civil"
	"github.com/montevar/montevar/internal/diag"
	"github.com/montevar/montevar/internal/model/correlation"
)

// A Series is one factor's window of history.
type Series struct {
	Name    string
	Dates   []civil.Date // ascending
	Returns []float64    // one for each date
	Z       []float64    // the standardised residuals, one for each date
	Quoted  []civil.Date // all the days that have a price, those outside the window too
	// Negligible keeps it out of the estimate of DCC's a and b, which all pairs share.
	Negligible bool

	// For structured correlations: its weight in the choice of their factors, where 0 stands
	// for 1; and a number above 0 that it has in common with the series whose block it must share.
	Importance float64
	Group      int
}

// The estimates of a correlation matrix.
const (
	Sample  = "sample"  // Pearson's correlation of the normal scores
	Pearson = "pearson" // the same of the standardised residuals themselves
	EWMA    = "ewma"    // of the scores, with exponential weights
	DCC     = "dcc"     // the next day's dynamic conditional correlation of the scores
)

// FitOptions say what to fit. All but Kind apply only to a family that is Correlated.
type FitOptions struct {
	Kind string
	// Correlation names the estimate. DCC takes single days only.
	Correlation string
	// Days is how many days each of the correlated sums spans, at least 1.
	Days int
	// Lambda is the decay of EWMA.
	Lambda float64
	// OfReturns makes the EWMA correlation that of the returns, as in RiskMetrics, and not of the normal scores.
	OfReturns bool
	// Shrink is the share of the way that the correlations move toward their mean. nil chooses it from the data.
	Shrink *float64
	// Structured asks for factors and blocks in place of a full matrix. They are shrunk only if Shrink says so.
	Structured bool
	// Matrix, if it is not nil, takes the place of an estimate. It is valid, and in the order of the series given.
	Matrix [][]float64
	// Singular says that the series are residuals of common factors, whose matrix is all but singular.
	Singular bool
	// SkipLags leaves out the search for series that follow others a day later.
	SkipLags bool
}

// Fit estimates the copula of two or more series. The work is done in order of name, so their order changes no bit.
func Fit(ctx context.Context, series []Series, o FitOptions) (*Fitted, diag.Warnings, error) {
	family, err := Lookup(o.Kind)
	if err != nil {
		return nil, nil, err
	}
	f := &fitter{FitOptions: o}
	fitted := &Fitted{places: f.sort(series)}
	if f.scores, err = correlation.Scores(ctx, f.dated(func(s Series) []float64 { return s.Z })); err != nil {
		return nil, nil, err
	}
	if o.Days == 1 && !o.SkipLags {
		lags, err := f.scores.Lags(ctx)
		if err != nil {
			return nil, nil, err
		}
		f.warnOfLags(lags, family)
	}
	spec, err := family.fit(ctx, f)
	if err != nil {
		return nil, nil, err
	}
	fitted.Spec, fitted.dynamics = spec.Select(fitted.places), f.dynamics
	for _, s := range series {
		fitted.sorted = append(fitted.sorted, s.Z)
	}
	return fitted, f.warnings, nil
}

// A fitter is one fit of a copula.
type fitter struct {
	FitOptions
	series []Series           // in order of name
	scores *correlation.Panel // the normal scores of their Z
	window int                // the most returns that any has
	dynamics
	warnings diag.Warnings
}

// sort takes the series in order of name, and returns the place that each has there.
func (f *fitter) sort(series []Series) (places []int) {
	order := make([]int, len(series))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(series[a].Name, series[b].Name) })
	if f.Matrix != nil {
		f.Matrix = correlation.Submatrix(f.Matrix, order)
	}
	places = make([]int, len(series))
	for place, i := range order {
		places[i], f.series = place, append(f.series, series[i])
		f.window = max(f.window, len(series[i].Dates))
	}
	return places
}

// dated gives some values of each series with their dates.
func (f *fitter) dated(values func(Series) []float64) []correlation.Series[civil.Date] {
	dated := make([]correlation.Series[civil.Date], len(f.series))
	for i, s := range f.series {
		dated[i].Days, dated[i].Values = s.Dates, values(s)
	}
	return dated
}

func (f *fitter) warnOfLags(lags []correlation.Lag, family Family) {
	if len(lags) == 0 {
		return
	}
	var others []string
	for _, lag := range lags[1:] {
		others = append(others, f.series[lag.Follower].Name)
	}
	cure, likewise := diag.Text("{correlation-days=10}"), ""
	if !family.Correlated {
		cure = "{copula=t} with " + cure
	}
	if others != nil {
		likewise = "; also late: " + diag.ListNames(others)
	}
	f.warnings.Addf(diag.LaggedSeries, "%s follows %s a day later (a lagged correlation of %.2f%s), as when markets close at different hours or prices are stale, "+
		"so single days understate how they move together; use %s",
		f.series[lags[0].Follower].Name, f.series[lags[0].Leader].Name, lags[0].Correlation, likewise, cure)
}
