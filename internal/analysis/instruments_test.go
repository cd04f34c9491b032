package analysis

// A multi-asset book in every analysis.

import (
	"encoding/json"
	"fmt"
	"math"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/montevar/montevar/internal/analysis/backtest"
	"github.com/montevar/montevar/internal/analysis/risk"
	"github.com/montevar/montevar/internal/diag"
	"github.com/montevar/montevar/internal/model/fit"
	"github.com/montevar/montevar/internal/num/special"
	"github.com/montevar/montevar/internal/num/stream"
	"github.com/montevar/montevar/internal/result"
)

// Our conventions are plainer than QuantLib's: 0.5% is allowed, and for a bond, a swap or a forward a share of the face value.
func TestAMultiAssetBookAgainstQuantLib(t *testing.T) {
	var want map[string]map[string]float64
	data, err := os.ReadFile("testdata/instruments.json")
	if err != nil || json.Unmarshal(data, &want) != nil {
		t.Fatal("the expected values cannot be read")
	}
	r := stressed(t, StressRequest{
		Input: Input{
			Prices: realPrices(t, "indices", "fx", "yields", "vix"), Portfolio: "testdata/instruments.csv",
			Curves: []string{"USD=3M,6M,1Y,2Y,3Y,5Y,7Y,10Y,20Y"}, AsOf: day("2018-05-18"),
		},
		Replays: []string{"2008-09-12:2008-10-10", "2018-01-26:2018-02-08", "2013-05-21:2013-06-24"},
	})
	if len(r.Scenarios) != 3 || len(r.Scenarios[0].Positions) != len(want) {
		t.Fatalf("the scenarios are %+v", r.Scenarios)
	}
	for _, o := range r.Scenarios {
		for i, p := range o.Positions {
			face := 0.0
			if slices.Contains([]string{"bond", "swap", "forward"}, p.Type) {
				face = math.Abs(r.Sensitivities.Positions[i].Notional)
			}
			value, loss := want[p.ID]["value"], want[p.ID][fmt.Sprint(o.From, ":", o.To)]
			if math.Abs(p.Value-value) > 0.005*math.Abs(value)+6e-4*face || math.Abs(p.Loss-loss) > 0.005*math.Abs(loss)+1e-4*face {
				t.Errorf("%s is worth %.0f and in %s loses %.0f; want %.0f and %.0f", p.ID, p.Value, o.Name, p.Loss, value, loss)
			}
		}
	}
}

const straddle = "asset,type,quantity,maturity,strike,vol,vol_series\nSPX,call,-1000,0.25,2712.97,13.42,%s\nSPX,put,-1000,0.25,2712.97,13.42,%[1]s\nSPX,future,26.76,,,,\n"

func TestAHedgedStraddleHasVegaRisk(t *testing.T) {
	risks := map[string][]float64{}
	for _, series := range []string{"", "VIX"} {
		in := Input{Prices: realPrices(t, "indices", "vix"), Portfolio: write(t, fmt.Sprintf(straddle, series)), AsOf: day("2018-05-18")}
		s, v := simulated(t, in, fit.Options{}, 1, 0.99), measured(t, in, fit.Options{}, 1, 0.99, "historical")
		crash := stressed(t, StressRequest{Input: in, Replays: []string{"volatility-2018"}})
		risks[series] = []float64{s.Risk[0].VaR, v.Results[0].Risk[0].VaR, deltaNormal(t, in, 1000, "normal"), crash.Scenarios[0].Loss}
		for _, warnings := range []diag.Warnings{s.Warnings, v.Warnings, crash.Warnings} {
			if slices.Contains(codes(warnings), diag.ImpliedVolStill) != (series == "") {
				t.Errorf("with the vol_series %q the warnings are %q", series, warnings)
			}
		}
	}
	for i, still := range risks[""] {
		if moving := risks["VIX"][i]; !(moving > 1.5*still) {
			t.Errorf("figure %d is %g with the VIX, and %g without", i, moving, still)
		}
	}
}

// ratesMarket has 400 days of three yields near a level, a spread, a stock and its implied volatility. blank empties some cells of 5Y.
func ratesMarket(t *testing.T, level float64, blank func(day int) bool) Input {
	random, x := stream.New(1, "rates"), make([]float64, 6)
	return Input{Curves: []string{"USD=1Y,5Y,10Y"}, Prices: dailyTable(t, "1Y,5Y,10Y,HY,SPX,VIX", 400, func(day int) string {
		shift := 0.03 * random.NormFloat64()
		for i := range x {
			if x[i] += 0.01 * random.NormFloat64(); i < 3 {
				x[i] += shift
			}
		}
		middle := fmt.Sprintf("%.4f", level+0.2+x[1])
		if blank != nil && blank(day) {
			middle = ""
		}
		return fmt.Sprintf("%.4f,%s,%.4f,%.4f,%.4f,%.4f", level+x[0], middle, level+0.4+x[2], 3+x[3], 100*math.Exp(x[4]), 20*math.Exp(4*x[5]))
	})}
}

const ratesBook = "id,asset,type,quantity,maturity,coupon,credit\nnote,USD,bond,1e6,2030-06-15,1,HY\npayer,USD,swap,-5e5,4,-0.1,\n"

// Under normal moves a book of bonds and swaps is nearly linear, so all three ways agree.
func TestNegativeRates(t *testing.T) {
	in := ratesMarket(t, -1.5, nil)
	in.Portfolio = write(t, ratesBook)
	o := fit.Options{Model: "normal", Drift: "zero", Dependence: fit.Dependence{Copula: "gaussian", Correlation: "pearson"}}
	want := deltaNormal(t, in, 1000, "normal")
	within(t, "the VaR of the P&L", measured(t, in, o, 1, 0.99, "normal").Results[0].Risk[0].VaR, want, 0.03) // The carry is 1% of it.
	s := resultOf[*result.Simulation](t, &SimulateRequest{Input: in, Models: []string{"normal"}, Fit: o, Levels: []float64{0.99}, Horizons: []int{1}, Paths: 100_000})
	within(t, "the simulated VaR", s.Risk[0].VaR, want, 0.04)
	if s.Value < 5e5 || s.Sensitivities.Positions[0].DV01 <= 0 || s.Sensitivities.Positions[1].DV01 >= 0 {
		t.Errorf("the value is %g, and the sensitivities %+v", s.Value, s.Sensitivities)
	}
}

func TestACurveGoesOnWithoutAMissingTenor(t *testing.T) {
	for _, c := range []struct {
		curve, reason string
		blank         func(day int) bool
		inStress      bool
	}{
		{"USD=1Y,5Yr,10Y", `5Yr, which is not in the prices; did you mean "5Y"?`, nil, true},
		{"USD=1Y,5Y,10Y", "5Y, which has no quotes", func(int) bool { return true }, true},
		{"USD=1Y,5Y,10Y", "5Y, which has no quote on 2022-07-15", func(day int) bool { return day == 399 }, true},
		{"USD=1Y,5Y,10Y", "5Y, which has no quotes from 2021-05-24 to 2021-07-30", func(day int) bool { return day >= 100 && day < 150 }, false},
		{"USD=1Y,5Y,10Y", "5Y, whose quotes begin only on 2022-05-09", func(day int) bool { return day < 350 }, false},
	} {
		in := ratesMarket(t, 2, c.blank)
		in.Portfolio, in.Curves = write(t, ratesBook), []string{c.curve}
		without := in
		without.Curves = []string{"USD=1Y,10Y"}
		warning := "the curve USD goes on without " + c.reason
		got, want := measured(t, in, fit.Options{}, 1, 0.99, "historical"), measured(t, without, fit.Options{}, 1, 0.99, "historical")
		if mentions(got.Warnings, warning) != 1 || got.Results[0].Risk[0] != want.Results[0].Risk[0] {
			t.Errorf("the risk is %v, and without the tenor %v; want %q among %q", got.Results[0].Risk, want.Results[0].Risk, warning, got.Warnings)
		}
		if r := stressed(t, StressRequest{Input: in, Worst: 1}); (mentions(r.Warnings, warning) == 1) != c.inStress {
			t.Errorf("beside %q the warnings of stress are %q", warning, r.Warnings)
		}
	}
}

func TestShocksToACurveAndToImpliedVolatility(t *testing.T) {
	in := ratesMarket(t, 2, nil)
	in.Portfolio = write(t, "asset,type,quantity,maturity,credit,strike,vol,vol_series\nUSD,bond,1e6,8,HY,,,\nSPX,put,100,1,,90,30,VIX\n")
	r := stressed(t, StressRequest{Input: in, Scenarios: write(t, `
twist: {USD: +100bp, 10Y: +30bp, "*": -5bp}
tenor: {USD: +10bp, USD 5Y: +20bp}
crash: {"*": -20%}
fear: {VIX: x2}
both: {VIX: x2, vol: +5pt}
target: {"VI*": +50%, vol: to 40}`)})
	for name, want := range map[string]string{
		"twist": "10Y 0.3, 1Y 1, 5Y 1, HY -0.05", "tenor": "10Y 0.1, 1Y 0.1, 5Y 0.2", "crash": "SPX -0.2", "fear": "VIX 1, vol 30", "both": "VIX 1, vol 35", "target": "VIX 0.5, vol 10",
	} {
		var moves []string
		for _, o := range r.Scenarios {
			for _, m := range o.Factors {
				if o.Name == name && m.Change != 0 {
					moves = append(moves, fmt.Sprintf("%s %.6g", m.Name, m.Change))
				}
			}
			if vol := o.Positions[1].Vol; o.Name == name && vol != 0 {
				moves = append(moves, fmt.Sprintf("vol %.6g", vol))
			}
		}
		if slices.Sort(moves); strings.Join(moves, ", ") != want {
			t.Errorf("%s moves %q, want %s", name, moves, want)
		}
	}
}

func TestATenorIsShockedByItsLength(t *testing.T) {
	in := ratesMarket(t, 2, nil)
	in.Portfolio, in.Curves = write(t, "asset,type,quantity,maturity\nA,bond,1,2\nB,bond,1,2\n"), []string{"A=1Y@2Y", "B=5Y@2Y,10Y"}
	var moves []string
	for _, m := range stressed(t, StressRequest{Input: in, Scenarios: write(t, "s: {2Y: +10bp, B: +30bp}")}).Scenarios[0].Factors {
		moves = append(moves, fmt.Sprint(m.Name, " ", m.Move))
	}
	if want := []string{"1Y 0.1", "5Y 0.1", "10Y 0.3"}; !slices.Equal(moves, want) {
		t.Errorf("the moves are %q, want %q", moves, want)
	}
}

func TestWhatAForecastLeavesOutIsSaid(t *testing.T) {
	for row, want := range map[string]diag.Code{
		"USD,bond,1,10,2,": "", "USD,swap,1,10,2,": "", "SPX,future,1,,,": "", "1Y,bond,1,30,2,HY": "",
		"USD,bond,1,20,2,": diag.BeyondCurve, "USD,bond,1,10,2,1.5": diag.CreditStill, "USD,swap,1,0.3,2,": diag.LaterFixings,
		"SPX,future,1,0.02,,": diag.NotRolled, "USD,bond,1,10,2,VIX": diag.LikelyPercent,
	} {
		in := ratesMarket(t, 2, nil)
		in.Portfolio = write(t, "asset,type,quantity,maturity,coupon,credit\n"+row)
		got := codes(simulated(t, in, fit.Options{}, 10, 0.99).Warnings)
		for _, code := range []diag.Code{diag.BeyondCurve, diag.CreditStill, diag.LaterFixings, diag.NotRolled, diag.LikelyPercent} {
			if slices.Contains(got, code) != (code == want) {
				t.Errorf("%s has the warnings %q, want %q", row, got, want)
			}
		}
	}
}

func TestWarningsFitTheForecast(t *testing.T) {
	model := normalModel(t, "day", 0.01, "A")
	for want, horizons := range map[bool][]int{false: {10}, true: {1, 10}} { // At its expiry an option has no vega.
		r := resultOf[*result.Simulation](t, requestAt99(t, model, "asset,type,quantity,maturity,strike,vol\nA,put,1,0.02,100,20\n", horizons...))
		if slices.Contains(codes(r.Warnings), diag.ImpliedVolStill) != want {
			t.Errorf("over %v days the warnings are %q", horizons, r.Warnings)
		}
	}

	in := ratesMarket(t, 2, nil)
	in.Portfolio = write(t, "asset,type,quantity,maturity,coupon\nUSD,swap,1,0.3,2\n")
	r, err := VaR(t.Context(), &VaRRequest{Input: in, Approach: risk.DeltaNormalApproach, Levels: []float64{0.99}, Horizon: 10})
	if err != nil {
		t.Fatal(err)
	}
	if mentions(r.Warnings, "overstates") != 1 || mentions(r.Warnings, "understates") != 0 {
		t.Errorf("under delta-normal a short swap has the warnings %q", r.Warnings)
	}
}

// It is the same trade, whichever currency it is written in.
func TestAForwardInItsOwnExchangeRate(t *testing.T) {
	prices := dailyTable(t, "YEN", 400, func(day int) string { return fmt.Sprint(100 + 0.5*math.Sin(float64((399-day)*(399-day)))) })
	var risks []float64
	for _, row := range []string{"YEN,1e6,1/YEN,100", "1/YEN,-1e8,,0.01"} {
		in := Input{Prices: prices, Portfolio: write(t, "type,maturity,asset,quantity,fx,strike\nforward,0.008,"+row)}
		risks = append(risks, measured(t, in, fit.Options{Drift: "zero"}, 20, 0.99, "normal").Results[0].Risk[0].VaR)
	}
	within(t, "the VaR", risks[0], risks[1], 0.01)
}

func TestAFutureThatEndsWithinTheHorizon(t *testing.T) {
	const header, future, sigma = "asset,type,quantity,maturity\n", "A,future,-100,0.008\n", 0.001
	model, z := normalModel(t, "day", sigma, "A"), special.NormalQuantile(0.99)
	for rows, days := range map[string]float64{future: 2, future + "A,,100,\n": 8} { // on which there is risk
		want := 1e4 * z * sigma * math.Sqrt(days)
		q := requestAt99(t, model, header+rows, 10)
		wantVaR(t, resultOf[*result.Simulation](t, q).Risk[0], want)
		r, err := VaR(t.Context(), &VaRRequest{Input: q.Input, ModelFile: model, Levels: q.Levels, Horizon: 10})
		if err != nil {
			t.Fatal(err)
		}
		within(t, "the delta-normal VaR", r.Results[0].Risk[0].VaR, want, 1e-9)
	}

	in := Input{Portfolio: write(t, header+future), Prices: pricesOf(t, "A", func(draw func() float64) []float64 { return []float64{sigma * draw()} })}
	one, ten := measured(t, in, fit.Options{Drift: "zero"}, 1, 0.99, "normal"), measured(t, in, fit.Options{Drift: "zero"}, 10, 0.99, "normal")
	within(t, "the VaR of the P&L", ten.Results[0].Risk[0].VaR, math.Sqrt2*one.Results[0].Risk[0].VaR, 1e-3)
	if !slices.Contains(codes(ten.Warnings), diag.AgeingContract) {
		t.Errorf("the warnings are %q", ten.Warnings)
	}
}

// A contract that is given by a date has, on each past day, the losses of one that is given by its years.
func TestABacktestKeepsTheTimeLeft(t *testing.T) {
	const rows = "asset,type,quantity,maturity,strike,vol,vol_series,curve\nUSD,bond,1e4,%[1]s,,,,\nSPX,put,-100,%[1]s,90,25,VIX,USD\nSPX,forward,10,%[1]s,95,,,USD\n"
	for _, approach := range []string{risk.SeriesApproach, risk.DeltaNormalApproach, backtest.SimulationApproach} {
		var tracks []string
		for _, maturity := range []string{"2022-09-26", "0.2"} { // 73 days after the last
			in := ratesMarket(t, 2, nil)
			in.Portfolio = write(t, fmt.Sprintf(rows, maturity))
			track := backtested(t, in, approach, "normal", "2022-01-03", 5, 200).Forecasts[0]
			tracks = append(tracks, fmt.Sprintf("%.6g %.6g", track.Loss, track.VaR))
		}
		if tracks[0] != tracks[1] {
			t.Errorf("under %s the losses and forecasts are %s by date, and %s by years", approach, tracks[0], tracks[1])
		}
	}
}

// At the money and without interest, an option's value is a closed form of its vol and its time.
func TestABacktestMovesTheVolWithItsSeries(t *testing.T) {
	vix := func(day int) float64 { return 10 + float64(day%7) }
	in := Input{
		Prices:    dailyTable(t, "SPX,VIX", 150, func(day int) string { return fmt.Sprint("100,", vix(day)) }),
		Portfolio: write(t, "asset,type,quantity,maturity,strike,vol,vol_series\nSPX,call,1,1,100,30,VIX\n"),
	}
	losses := backtested(t, in, risk.SeriesApproach, "historical", "2021-07-05", 1, 100).Forecasts[0].Loss
	for i, got := range losses {
		day := 150 - len(losses) + i
		within(t, "a day's loss", got, atTheMoney(0.3*vix(day-1)/vix(149), 1)-atTheMoney(0.3*vix(day)/vix(149), 1-1./252), 1e-9)
	}
}
