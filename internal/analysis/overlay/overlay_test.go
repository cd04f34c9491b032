package overlay_test

import (
	"math"
	"os"
	"slices"
	"testing"

	"github.com/montevar/montevar/internal/analysis/overlay"
	"github.com/montevar/montevar/internal/analysis/scenario"
	"github.com/montevar/montevar/internal/data/civil"
	"github.com/montevar/montevar/internal/data/market"
	"github.com/montevar/montevar/internal/diag"
	"github.com/montevar/montevar/internal/model/fit"
	"github.com/montevar/montevar/internal/num/stream"
	"github.com/montevar/montevar/sim"
)

// With the same draws, a unit of an absolute factor loses exactly twice as much on every path.
func TestVolScaleHoldsOverTheHorizon(t *testing.T) {
	const normal, news = `"law": {"kind": "normal"}`, `"alpha": 0.05, "beta": 0.5, "sigma": 0.02`
	for _, factor := range []string{
		normal + `, "filter": {"kind": "constant", "sigma": 0.02}`,
		normal + `, "filter": {"kind": "ewma", "lambda": 0.9, "sigma": 0.02}`,
		normal + `, "filter": {"kind": "garch", "omega": 1e-4, ` + news + `}`,
		`"law": {"kind": "t", "nu": 3}, "max_move": 0.03, "filter": {"kind": "gjr", "omega": 1e-4, "gamma": 0.1, ` + news + `}`,
		normal + `, "filter": {"kind": "tsgarch", "omega": 0.01, ` + news + `}`,
		normal + `, "filter": {"kind": "tgarch", "omega": 0.01, "gamma": 0.1, ` + news + `}`,
		`"law": {"kind": "poisson", "rate": 0.3, "jump_mean": 0.001, "jump_sd": 0.04}`,
		`"law": {"kind": "binomial", "rate": 0.3, "jump_mean": 0.001, "jump_sd": 0.04}`,
	} {
		m, err := sim.ParseModel([]byte(`{"version": 1, "factors": [{"name": "A", "absolute": true, "price": 5, ` + factor + `}]}`))
		if err != nil {
			t.Fatal(err)
		}
		plain := shortfall(t, m)
		s := overlay.Stress{VolScales: []overlay.VolScale{{Pattern: "*", Times: 7}, {Pattern: "A", Times: 2}}}
		if _, err := s.Apply(t.Context(), m, nil); err != nil {
			t.Fatal(err)
		}
		if ratio := shortfall(t, m) / plain; math.Abs(ratio-2) > 1e-5 {
			t.Errorf("%s: ES grew %v times", factor, ratio)
		}
	}
}

func shortfall(t *testing.T, m *sim.Model) float64 {
	t.Helper()
	plan, err := sim.Compile(t.Context(), m, []sim.Position{{Asset: "A", Quantity: 1}}, sim.Options{Paths: 2000, Horizon: 30})
	if err != nil {
		t.Fatal(err)
	}
	tally, err := plan.Run(t.Context(), 0, plan.Paths(), sim.RunOptions{})
	if err != nil {
		t.Fatal(err)
	}
	result, err := plan.Result(tally, []float64{0.95})
	if err != nil {
		t.Fatal(err)
	}
	return result.Risk[0].ES
}

// stormy has the returns of days first+1 to 1000. Those of days 401 to 600 are three times as large, and alike in all series.
func stormy(name string, first int) (s *market.Series, returns map[int]float64) {
	own, common := stream.New(1, name), stream.New(1, "market")
	s, returns = &market.Series{Name: name, Dates: []civil.Date{day(first)}, Closes: []float64{100}}, map[int]float64{}
	for d := 1; d <= 1000; d++ {
		r, shared := 0.01*own.NormFloat64(), 0.01*common.NormFloat64()
		if d > 400 && d <= 600 {
			r = 3 * (0.9*shared + math.Sqrt(0.19)*r)
		}
		if d > first {
			s.Dates, s.Closes, returns[d] = append(s.Dates, day(d)), append(s.Closes, s.Closes[len(s.Closes)-1]*math.Exp(r)), r
		}
	}
	return s, returns
}

func day(n int) civil.Date { return civil.Date(15000 + n) }

// deviation is the root mean square of the returns of days from+1 to to, about mean.
func deviation(returns map[int]float64, from, to int, mean float64) float64 {
	sum := 0.0
	for d := from + 1; d <= to; d++ {
		sum += (returns[d] - mean) * (returns[d] - mean)
	}
	return math.Sqrt(sum / float64(to-from))
}

func TestCalibrationTakesTheCrisisAndTodaysPrices(t *testing.T) {
	a, ofA := stormy("A", 0)
	b, _ := stormy("B", 0)
	for _, c := range []struct {
		model                      string
		from, to, fitted, measured int // measured is the days that give the volatility
	}{
		{"normal", 400, 600, 200, 200},
		{"garch-normal", 400, 700, 300, 300}, // it ends calm
		{"normal", 400, 430, 250, 30},
		{"gjr-gpd", 448, 450, 250, 20},
	} {
		m, _, _, err := overlay.Calibrate(t.Context(), []*market.Series{a, b}, overlay.Crisis{Episode: scenario.Episode{From: day(c.from), To: day(c.to)}}, fit.Options{Model: c.model})
		if err != nil {
			t.Fatal(err)
		}
		f := m.Factors[0]
		// A standard deviation may divide by n − 1.
		if got, want := f.Filter.Params["sigma"], deviation(ofA, c.to-c.measured, c.to, f.Mean); math.Abs(got/want-1) > 0.003 {
			t.Errorf("%v: σ is %v, want %v", c, got, want)
		}
		if f.Price != a.Closes[1000] || m.AsOf != day(1000).String() || f.Fit.Observations != c.fitted || f.Fit.To != day(c.to).String() {
			t.Errorf("%v: price %v as of %s, fit %+v", c, f.Price, m.AsOf, f.Fit)
		}
	}
}

func TestAFactorThatMissedTheCrisisIsEstimated(t *testing.T) {
	late, ofLate := stormy("LATE", 650)
	a, _ := stormy("A", 0)
	b, _ := stormy("B", 0)
	crisis, o := overlay.Crisis{Episode: scenario.Episode{From: day(400), To: day(600)}}, fit.Options{Model: "normal", Window: 300}
	m, record, warnings, err := overlay.Calibrate(t.Context(), []*market.Series{late, a, b}, crisis, o)
	if err != nil {
		t.Fatal(err)
	}
	// The multiple has a standard error of 3·√(1/400 + 1/600) = 0.19, and the correlation (1 − 0.81²)/√200 = 0.024.
	multiple := m.Factors[0].Filter.Params["sigma"] / deviation(ofLate, 700, 1000, 0)
	if r := m.Copula.Correlation[1][2]; math.Abs(multiple-3) > 4*0.19 || math.Abs(r-0.81) > 4*0.024 {
		t.Errorf("the multiple is %v, and the crisis's correlation %v", multiple, r)
	}
	if !slices.Equal(record.Estimated, []string{"LATE"}) || len(warnings) == 0 || warnings[0].Code != diag.MissedCrisis || !slices.Equal(warnings.Strings(), m.Warnings) {
		t.Errorf("estimated %v, with warnings %v", record.Estimated, m.Warnings)
	}
	if _, _, _, err := overlay.Calibrate(t.Context(), []*market.Series{late}, crisis, o); err == nil {
		t.Error("a crisis that no series saw was accepted")
	}
}

func commonSample(t *testing.T) *sim.Model {
	data, err := os.ReadFile("../../../sim/testdata/model-v2.json")
	if err != nil {
		t.Fatal(err)
	}
	m, err := sim.ParseModel(data)
	if err != nil {
		t.Fatal(err)
	}
	return m
}

// BANK loads on the market, and RATIO on BANK.
func TestVolScaleScalesOneSeriesWholeMove(t *testing.T) {
	m := commonSample(t)
	before, _ := m.Covariance()
	if _, err := (&overlay.Stress{VolScales: []overlay.VolScale{{Pattern: "BANK", Times: 3}}}).Apply(t.Context(), m, nil); err != nil {
		t.Fatal(err)
	}
	after, _ := m.Covariance()
	multiples := []float64{3, 1, 1, 1}
	for i, row := range before {
		for j, covariance := range row {
			if want := multiples[i] * multiples[j] * covariance; math.Abs(after[i][j]-want) > 1e-15 {
				t.Errorf("the covariance of %d and %d is %g, want %g", i, j, after[i][j], want)
			}
		}
	}
	if bank := m.Common.Series[0]; math.Abs(bank.Loadings["market"]*m.Common.Factors[0].Mean+bank.Residual.Mean-0.9*0.0005) > 1e-15 {
		t.Errorf("the mean has moved: %+v", bank.Residual)
	}
}

func TestASetCorrelationIsWhatTheSeriesShow(t *testing.T) {
	m := commonSample(t)
	warnings, err := (&overlay.Stress{Correlations: []overlay.Correlation{{Pair: [2]string{"BANK", "FUND"}, Asked: 0.3}}}).Apply(t.Context(), m, nil)
	if err != nil {
		t.Fatal(err)
	}
	if c, _ := fit.Correlation(m); math.Abs(c[0][2]-0.3) > 1e-9 || warnings[0].Code != diag.CommonFactorsDropped || len(m.Warnings) != len(warnings) {
		t.Errorf("got %v, with the warnings %q", c, m.Warnings)
	}
}
