package fit

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/montevar/montevar/internal/data/civil"
	"github.com/montevar/montevar/internal/data/market"
	"github.com/montevar/montevar/internal/model/dist"
	"github.com/montevar/montevar/internal/model/vol"
	"github.com/montevar/montevar/internal/num/stream"
	"github.com/montevar/montevar/sim"
)

// newYear is 2024-01-01, day 0 of the made-up series.
const newYear civil.Date = 19723

// noise returns n normal returns with a standard deviation of 1%, fixed by the name.
func noise(name string, n int) []float64 {
	random := stream.New(1, name)
	returns := make([]float64, n)
	for i := range returns {
		returns[i] = 0.01 * random.NormFloat64()
	}
	return returns
}

// compound makes a series that is 100 on its first day, and has a return on each day after.
func compound(name string, first int, returns []float64) *market.Series {
	s := &market.Series{Name: name, Dates: []civil.Date{newYear + civil.Date(first)}, Closes: []float64{100}}
	for i, r := range returns {
		s.Dates, s.Closes = append(s.Dates, s.Dates[i]+1), append(s.Closes, s.Closes[i]*math.Exp(r))
	}
	return s
}

// fitted fits a model, and checks that its parts are valid.
func fitted(t testing.TB, o Options, series ...*market.Series) *sim.Model {
	t.Helper()
	m, _, err := Model(t.Context(), series, o)
	if err != nil {
		t.Fatal(err)
	}
	for _, f := range m.Factors {
		_, err := dist.New(dist.Spec(f.Law))
		if err == nil && f.Filter != nil {
			_, err = vol.New(f.Filter.Kind, f.Filter.Params)
		}
		if sum := f.Mean + f.MaxMove + f.Fit.LogLik; err != nil || math.IsNaN(sum) || math.IsInf(sum, 0) {
			t.Errorf("%s: %+v, %+v: %v", m.Name, f, f.Fit, err)
		}
	}
	if _, err := json.Marshal(m); err != nil { // as it is for a NaN
		t.Errorf("%s: %v", m.Name, err)
	}
	if len(series) > 1 {
		wantValid(t, m.Copula.Correlation)
	}
	return m
}

// wantWarnings checks that there is one warning for each text, which holds it.
func wantWarnings(t *testing.T, m *sim.Model, texts ...string) {
	t.Helper()
	if !slices.EqualFunc(m.Warnings, texts, strings.Contains) {
		t.Errorf("got the warnings %q, want %q", m.Warnings, texts)
	}
}

// specs lists every model that simulates.
func specs() []string {
	names := []string{historical, riskMetrics}
	for _, volatility := range vol.Kinds() {
		for _, distribution := range dist.Kinds() {
			if s, err := ParseSpec(volatility + "-" + distribution); err == nil && s.Distribution.Rule == nil {
				names = append(names, s.String())
			}
		}
	}
	return names
}

func TestNormalHasTheWindowsMoments(t *testing.T) {
	returns := noise("A", 400)
	s := compound("A", 0, returns)
	m := fitted(t, Options{Model: "normal", AsOf: newYear + 300, Window: 200, MaxMove: 0.5}, s)
	wantWarnings(t, m)
	f := m.Factors[0]
	mean, sd := stat.MeanStdDev(returns[100:300], nil)
	if math.Abs(f.Mean-mean) > 1e-9 || math.Abs(f.Filter.Params["sigma"]-sd) > 1e-9 {
		t.Errorf("got the mean %v and %+v, want %v and %v", f.Mean, f.Filter, mean, sd)
	}
	if m.AsOf != "2024-10-27" || f.Fit.From != "2024-04-11" || f.Fit.To != m.AsOf || f.Fit.Observations != 200 ||
		f.Price != s.Closes[300] || f.MaxMove != 0.5 || m.Copula != nil {
		t.Errorf("got %+v with %+v", m, f.Fit)
	}
}

func TestPoissonTakesTheRawReturns(t *testing.T) {
	s := compound("A", 0, slices.Repeat([]float64{0, 0.03, 0, 0, 0.01}, 40))
	f := fitted(t, Options{Model: "poisson"}, s).Factors[0]
	if f.Filter != nil || f.Mean != 0 || f.Law.Params["rate"] != 0.4 || math.Abs(f.Law.Params["jump_mean"]-0.02) > 1e-12 {
		t.Errorf("got %+v", f)
	}
}

func TestHistoricalTakesTheRawReturns(t *testing.T) {
	returns := noise("A", 200)
	f := fitted(t, Options{Model: "historical"}, compound("A", 0, returns)).Factors[0]
	distribution, _ := dist.New(dist.Spec(f.Law))
	if got, want := distribution.Quantile(0.0125), slices.Sorted(slices.Values(returns))[2]; f.Filter != nil || f.Mean != 0 || math.Abs(got-want) > 1e-12 {
		t.Errorf("got %v from %+v, want the third lowest return, %v", got, f, want)
	}
}

func TestLambdaReachesTheVolatilityModel(t *testing.T) {
	returns := noise("A", 400)
	variance := 0.0 // its start has decayed by 0.9^400
	for _, r := range returns {
		variance = 0.9*variance + 0.1*r*r
	}
	f := fitted(t, Options{Model: "riskmetrics", Lambda: 0.9}, compound("A", 0, returns)).Factors[0]
	if f.Mean != 0 || math.Abs(f.Filter.Params["sigma"]-math.Sqrt(variance)) > 1e-12 {
		t.Errorf("got the mean %v and %+v, want σ = %v", f.Mean, f.Filter, math.Sqrt(variance))
	}
}

func TestUnitDoesNotMatter(t *testing.T) {
	r, err := Options{}.History(sample(t)[0])
	if err != nil {
		t.Fatal(err)
	}
	for _, model := range []string{"garch-t", "gjr-gpd", "tsgarch-stable"} {
		spec, _ := ParseSpec(model)
		shapes := func(unit float64) []float64 {
			m, err := spec.Fit(floats.ScaleTo(make([]float64, len(r.Values)), unit, r.Values))
			if err != nil {
				t.Fatal(err)
			}
			return []float64{m.Volatility.Alpha, m.Volatility.Beta, m.Volatility.Sigma / unit, m.Distribution.Quantile(0.001), m.Distribution.Quantile(0.999)}
		}
		for _, unit := range []float64{1e-4, 100} {
			if got, want := shapes(unit), shapes(1); !floats.EqualApprox(got, want, 1e-5) {
				t.Errorf("%s, times %v: got %v, want %v", model, unit, got, want)
			}
		}
	}
}

func TestShortAndStaleHistories(t *testing.T) {
	long := compound("LONG", 0, noise("LONG", 300))
	m := fitted(t, Options{Model: "normal", Window: 200}, long,
		compound("NEW", 200, noise("NEW", 100)),
		compound("CLOSED", 0, noise("CLOSED", 290)),
		compound("OLD", 0, noise("OLD", 289)))
	wantWarnings(t, m, "NEW: fitted on only 100 returns", "OLD: its last price is from 2024-10-16, 11 days before")
	if got := m.Factors[0].Fit.Observations; got != 200 {
		t.Errorf("the late listing leaves LONG %d returns", got)
	}

	series := []*market.Series{long, compound("B", 201, noise("B", 99)), compound("C", 300, nil), {Name: "D"}}
	_, _, err := Model(t.Context(), series, Options{})
	wantError(t, err, "B has too little history: 99 returns up to 2024-10-27")
	wantError(t, err, "(also refused: C, D)")
	if kept, warnings := (Options{}).LongEnough(series); len(kept) != 1 || kept[0] != long || !strings.HasSuffix(warnings[0].String(), ": B, C, D") {
		t.Errorf("kept %d series, with the warnings %q", len(kept), warnings)
	}
}

func TestNumberOfSeries(t *testing.T) {
	for n, want := range map[int]string{0: "no series", 10_001: "the limit is 10000"} {
		_, _, err := Model(t.Context(), slices.Repeat([]*market.Series{{}}, n), Options{})
		wantError(t, err, want)
	}
}

func TestLikeWarningsShareALine(t *testing.T) {
	var series []*market.Series
	for i := range 30 {
		name := fmt.Sprint("S", i)
		series = append(series, compound(name, i, noise(name, 400-i)))
	}
	wantWarnings(t, fitted(t, Options{Model: "normal"}, series[:3]...), "S0: ", "S1: ", "S2: fitted on only 398")
	m := fitted(t, Options{Model: "normal"}, series...)
	wantWarnings(t, m, "S0: fitted on only 400 returns, short of the window of 1000; likewise S1, S2, ")
	wantWarnings(t, m, "S20 and 9 more")
}

func TestAbsoluteFactors(t *testing.T) {
	changes := noise("YIELD", 200)
	yield, ramp := compound("YIELD", 0, changes), compound("RAMP", 0, changes)
	yield.Closes[0] = 0
	for i, change := range changes {
		yield.Closes[i+1], ramp.Closes[i+1] = yield.Closes[i]+change, ramp.Closes[i]+5
	}
	_, _, err := Model(t.Context(), []*market.Series{yield}, Options{})
	wantError(t, err, "use --absolute YIELD")

	m := fitted(t, Options{Model: "poisson", Absolute: []string{"YIELD", "RAMP"}, MaxMove: 0.3}, yield, ramp)
	for i, want := range []float64{100 * stat.StdDev(changes, nil), 5} {
		if f := m.Factors[i]; !f.Absolute || math.Abs(f.MaxMove-want) > 1e-9 {
			t.Errorf("got %+v, want a clip of %v", f, want)
		}
	}
}

func TestEveryModelSurvivesStalePrices(t *testing.T) {
	rare := make([]float64, 500)
	for i, r := range noise("RARE", 10) {
		rare[50*i+7] = r
	}
	series := []*market.Series{compound("FLAT", 0, make([]float64, 500)), compound("RARE", 0, rare), compound("A", 0, noise("A", 500))}
	for _, name := range specs() {
		m := fitted(t, Options{Model: name, Window: 500, Assess: true}, series...)
		if len(m.Warnings) == 0 || !strings.HasPrefix(m.Warnings[0], "FLAT: ") || !strings.Contains(m.Warnings[0], "riskless") {
			t.Errorf("%s: the warnings are %q", name, m.Warnings)
		}
		if hasVolatility := m.Factors[1].Filter != nil; hasVolatility && !strings.Contains(strings.Join(m.Warnings, "\n"), "RARE: ") {
			t.Errorf("%s: no warning about 490 zero returns in %q", name, m.Warnings)
		}
		if c := m.Copula.Correlation; name != historical && !slices.Equal(c[0], []float64{1, 0, 0}) {
			t.Errorf("%s: a riskless series has the correlations %v", name, c[0])
		}
	}
}

func TestProcessorCountChangesNoBit(t *testing.T) {
	series := sample(t)
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	want := fitted(t, Options{}, series...)
	runtime.GOMAXPROCS(7)
	if got := fitted(t, Options{}, series...); !reflect.DeepEqual(got, want) {
		t.Error("1 and 7 processors give different models")
	}
}

func TestModelStopsWhenCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, _, err := Model(ctx, sample(t)[:1], Options{}); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}
