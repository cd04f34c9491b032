package analysis

import (
	"encoding/json"
	"fmt"
	"math"
	"testing"

	"github.com/montevar/montevar/internal/analysis/backtest"
	"github.com/montevar/montevar/internal/analysis/risk"
	"github.com/montevar/montevar/internal/data/civil"
	"github.com/montevar/montevar/internal/model/fit"
	"github.com/montevar/montevar/internal/num/stream"
	"github.com/montevar/montevar/internal/result"
	"github.com/montevar/montevar/internal/testutil/stocks"
)

// largeBook is a market just large enough for structured correlations, and the true 99% VaR of each of its books.
func largeBook(t *testing.T) (Input, map[string]float64) {
	market := stocks.Market{Stocks: 310, Days: 601, Late: 0.3, Holidays: 0.02, Calm: true}
	held, want := []byte("book,asset,value\n"), map[string]float64{}
	for name, weight := range map[string]func(i int) float64{
		"long":    func(int) float64 { return 1 },
		"sectors": func(i int) float64 { return map[int]float64{0: 1, 1: -1}[stocks.Sector(i)] },
		"twins":   func(i int) float64 { return map[int]float64{98: 1, 99: -1, 198: 1, 199: -1, 298: 1, 299: -1}[i] },
	} {
		variance := 0.0
		for i := range market.Stocks {
			for j := 0; weight(i) != 0 && j < market.Stocks; j++ {
				variance += weight(i) * market.Covariance(i, j) * weight(j)
			}
			held = fmt.Appendf(held, "%s,%s,%g\n", name, stocks.Name(i), weight(i))
		}
		want[name] = 2.326 * math.Sqrt(variance)
	}
	return Input{Prices: []string{write(t, string(market.CSV()))}, Portfolio: write(t, string(held))}, want
}

func TestALargeBookUnderEveryFeature(t *testing.T) {
	t.Parallel()
	in, want := largeBook(t)
	o := fit.Options{Model: "garch-normal", Drift: "zero", Dependence: fit.Dependence{Copula: "gaussian"}}
	run := func(q SimulateRequest) *result.Simulation {
		t.Helper()
		q.Levels, q.Horizons, q.Paths, q.Seed = []float64{0.99}, []int{1}, 20_000, 1
		r, err := Simulate(t.Context(), &q, inProcess{})
		if err != nil {
			t.Fatal(err)
		}
		return r.(*result.Simulation)
	}
	direct := run(SimulateRequest{Input: in, Models: []string{o.Model}, Fit: o})
	for _, b := range direct.Books {
		within(t, b.Name, b.Risk[0].VaR, want[b.Name], 0.2) // four errors of a volatility from a GARCH fit
	}
	if mentions(direct.Warnings, "310 series are many") != 1 {
		t.Errorf("the warnings are %v", direct.Warnings)
	}

	fitted, err := Fit(t.Context(), &FitRequest{Input: in, Fit: o})
	if err != nil || fitted.Copula.Correlation != nil || fitted.Common.Copula.Correlation != nil {
		t.Fatalf("the fit failed, or has a full matrix: %v", err)
	}
	text, _ := json.Marshal(fitted.Model)
	onFile := SimulateRequest{Input: Input{Portfolio: in.Portfolio}, ModelFiles: []string{write(t, string(text))}}
	if got := run(onFile).Digest; got != direct.Digest {
		t.Errorf("the model file gives %s, and the prices %s", got, direct.Digest)
	}
	linear, err := VaR(t.Context(), &VaRRequest{Input: onFile.Input, ModelFile: onFile.ModelFiles[0], Approach: risk.DeltaNormalApproach, Levels: []float64{0.99}, Horizon: 1})
	if err != nil {
		t.Fatal(err)
	}
	within(t, "the delta-normal VaR", linear.Results[0].Risk[0].VaR, direct.Risk[0].VaR, 0.06)

	// With all correlations at 1, the long book's VaR is the sum of its positions'.
	sum := 0.0
	for _, f := range fitted.Factors {
		sum -= math.Expm1(-2.326 * f.Filter.Params["sigma"])
	}
	pushed, set, shocked := onFile, onFile, onFile
	pushed.CorrelationPush, set.Correlations, shocked.Shocks = 1, []string{"S00098,S00099=0", "S00000,S00001=0.9"}, []string{"S00098: -20%"}
	within(t, "the pushed book", run(pushed).Books[0].Risk[0].VaR, sum, 0.05)
	within(t, "twins that were parted", run(set).Books[2].Risk[0].VaR, 2.326*math.Sqrt(2*stocks.Market{}.Covariance(98, 98)), 0.2)
	if twins := run(shocked).Books[2].Risk[0].VaR; math.Abs(twins) > 0.03 {
		t.Errorf("one twin fell by 20%%, and the hedge lost %g", twins)
	}

	crisis := run(SimulateRequest{Input: in, Models: []string{"normal"}, Fit: o, Overlays: Overlays{Calibrate: "2019-01-02:2019-12-31"}})
	for _, b := range crisis.Books[:2] { // The late listings miss it.
		within(t, b.Name+" in a year like any other", b.Risk[0].VaR, want[b.Name], 0.2)
	}

	past, err := Backtest(t.Context(), &BacktestRequest{
		Input: in, Models: []string{o.Model}, Fit: fit.Options{Window: 120}, Approach: backtest.SimulationApproach,
		Levels: []float64{0.99}, Horizon: 1, Refit: 10, From: day("2021-04-14"), Paths: 10_000,
	}, inProcess{})
	if err != nil {
		t.Fatal(err)
	}
	track := past.(*result.Backtest).Forecasts[0]
	within(t, "the backtest's last forecast", track.VaR[len(track.VaR)-1], direct.Risk[0].VaR, 0.26) // four errors of a volatility from 120 days
}

// The loadings leave the pair a correlation of at least 0.81 − 0.19.
func TestDeltaNormalRepairsAnImpossibleBlock(t *testing.T) {
	const factor = `"filter": {"kind": "constant", "sigma": 0.01}, "law": {"kind": "normal"}`
	model := write(t, `{"version": 2, "factors": [{"name": "A", `+factor+`}, {"name": "B", `+factor+`}],
		"copula": {"kind": "gaussian", "loadings": [[0.9], [0.9]], "blocks": [{"rows": [0, 1], "matrix": [[1, -0.95], [-0.95, 1]]}]}}`)
	r, err := VaR(t.Context(), &VaRRequest{Input: Input{Portfolio: write(t, "asset,value\nA,1\nB,1\n")}, ModelFile: model, Levels: []float64{0.99}, Horizon: 1})
	if err != nil || mentions(r.Warnings, "was repaired") != 1 {
		t.Fatalf("got %+v, %v", r, err)
	}
	within(t, "VaR", r.Results[0].Risk[0].VaR, 0.02326348*math.Sqrt(2+2*0.62), 1e-6)
}

// Each hedge is left with the noise of its two legs, 0.1% a day each, or with a fee of 0.01% a day.
func TestLateTwinsStayHedged(t *testing.T) {
	random, logs := stream.New(1, "late"), make([]float64, 9)
	prices := []byte("date,INDEX,OTHER,CROSS,CLASS_A,CLASS_B,DOUBLE,INVERSE,CROSS_TWIN,FEE")
	for d := range 1001 {
		draw := random.NormFloat64
		other := 0.01 * draw()
		index := 0.01*draw() + other*float64(d/750) // It follows the other only once its twins have listed.
		class := index + 0.003*draw()
		prices = fmt.Appendf(prices, "\n%s", civil.Date(18631+d/5*7+d%5))
		for i, r := range []float64{
			index, other, index - other, class, class + 0.001*draw(), 2*index + 0.001*draw(), -index + 0.0001*draw(), index - other + 0.001*draw(), other - 0.0001,
		} {
			if logs[i] += r; i < 3 || d >= 750 {
				prices = fmt.Appendf(prices, ",%.15g", 100*math.Exp(logs[i]))
			} else {
				prices = append(prices, ',')
			}
		}
	}
	held := "book,asset,value\na,CLASS_A,1\na,CLASS_B,-1\nb,DOUBLE,1\nb,INDEX,-2\nc,CROSS_TWIN,1\nc,CROSS,-1\nd,FEE,1\nd,OTHER,-1\ne,INVERSE,1\n"
	r := simulated(t, Input{Prices: []string{write(t, string(prices))}, Portfolio: write(t, held)}, fit.Options{}, 1, 0.95)
	for i, want := range []float64{1.645e-3, 1.645e-3, 1.645e-3, 1e-4} {
		within(t, "book "+r.Books[i].Name, r.Books[i].Risk[0].VaR, want, 0.4) // four errors of a quantile of 250 days
	}
}
