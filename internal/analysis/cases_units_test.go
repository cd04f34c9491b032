package analysis

import (
	"encoding/json"
	"fmt"
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/montevar/montevar/internal/analysis/backtest"
	"github.com/montevar/montevar/internal/analysis/risk"
	"github.com/montevar/montevar/internal/data/civil"
	"github.com/montevar/montevar/internal/data/market"
	"github.com/montevar/montevar/internal/model/fit"
	"github.com/montevar/montevar/internal/num/special"
	"github.com/montevar/montevar/internal/num/stream"
	"github.com/montevar/montevar/internal/result"
	"github.com/montevar/montevar/internal/testutil/realdata"
)

// Inputs in the wrong unit or with a fault, and the baselines that people reconcile with.

// dailyTable writes a row for each of some weekdays.
func dailyTable(t *testing.T, names string, days int, cells func(day int) string) []string {
	text := []byte("date," + names)
	for day := range days {
		text = fmt.Appendf(text, "\n%s,%s", civil.Date(18631+day/5*7+day%5), cells(day))
	}
	return []string{write(t, string(text))}
}

func mentions(warnings any, text string) int { return strings.Count(fmt.Sprint(warnings), text) }

func TestAYieldInTheWrongUnitIsWarnedOfByEveryAnalysis(t *testing.T) {
	book := write(t, "asset,type,quantity,maturity,coupon\nB,bond,1000000,10,4\n")
	for cure, quote := range map[string]func(percent float64) float64{
		"multiply it by 100": func(y float64) float64 { return y / 100 },
		"a bond's price;":    func(y float64) float64 { return 100 - 8*(y-4) },
		"":                   func(y float64) float64 { return y },
	} {
		random, yield := stream.New(1, "yield"), 4.0
		prices := dailyTable(t, "B", 300, func(int) string { yield += 0.06 * random.NormFloat64(); return fmt.Sprint(quote(yield)) })
		in, o, levels := Input{Prices: prices, Portfolio: book}, fit.Options{Model: "normal", Window: 250}, []float64{0.99}
		stressed, err := Stress(t.Context(), &StressRequest{Input: in, Worst: 1, Horizon: 1, Window: 250})
		if err != nil {
			t.Fatal(err)
		}
		job, err := (&BacktestRequest{Input: in, Fit: o, Approach: risk.SeriesApproach, Levels: levels}).prepare(t.Context())
		if err != nil {
			t.Fatal(err)
		}
		all := map[string]any{
			"var": measured(t, in, o, 1, 0.99, "historical").Warnings, "simulate": simulated(t, in, o, 1, 0.99).Warnings,
			"stress": stressed.Warnings, "backtest": job.Warnings,
		}
		for name, in := range map[string]Input{"with the portfolio": in, "without it": {Prices: prices, Absolute: []string{"B"}}} {
			fitted, err := Fit(t.Context(), &FitRequest{Input: in, Fit: o})
			if err != nil {
				t.Fatal(err)
			}
			file, _ := json.Marshal(fitted.Model)
			r, err := VaR(t.Context(), &VaRRequest{Input: Input{Portfolio: book}, ModelFile: write(t, string(file)), Levels: levels, Horizon: 1})
			if err != nil {
				t.Fatal(err)
			}
			all["a model fitted "+name] = r.Warnings
		}
		for name, warnings := range all {
			if n := mentions(warnings, market.YieldUnitLead); n != min(len(cure), 1) || mentions(warnings, cure) == 0 {
				t.Errorf("%s: want %q once, got %v", name, cure, warnings)
			}
		}
	}
}

// The yield goes from 4% to 4.1% and back, day after day. A bond at par then loses the annuity of 0.05 a half-year.
func TestABondsRiskOnAYieldInPercent(t *testing.T) {
	prices := dailyTable(t, "B", 301, func(day int) string { return []string{"4", "4.1"}[day%2] })
	for _, years := range []float64{2, 10} {
		in := Input{Prices: prices, Portfolio: write(t, fmt.Sprintf("asset,type,quantity,maturity,coupon\nB,bond,1e6,%v,4", years))}
		price := 1e6 - 500*(1-math.Pow(1.0205, -2*years))/0.0205
		within(t, "the VaR", measured(t, in, fit.Options{}, 1, 0.99, "historical").Results[0].Risk[0].VaR, 1e6-price*math.Pow(1.0205, 2.0/252), 1e-9)
	}
}

func TestAStatedUnitGivesTheSameRisk(t *testing.T) {
	prices := pricesOf(t, "A", func(draw func() float64) []float64 { return []float64{0.01 * draw()} })
	figure := func(book string) float64 {
		return measured(t, Input{Prices: prices, Portfolio: write(t, book), Capital: 1e6}, fit.Options{}, 1, 0.99, "historical").Results[0].Risk[0].VaR
	}
	for stated, plain := range map[string]string{
		"asset,type,quantity,strike,vol,Maturity (days)\nA,put,100,100,25,30": fmt.Sprint("asset,type,quantity,strike,vol,maturity\nA,put,100,100,25,", 30.0/365),
		"Ticker,Weight (%)\nA,60": "asset,value\nA,600000",
		"asset,Value (€M)\nA,0.6": "asset,value\nA,600000",
	} {
		within(t, stated, figure(stated), figure(plain), 1e-12)
	}
}

func TestALimitInAnotherCurrencyIsRefused(t *testing.T) {
	prices := pricesOf(t, "A", func(draw func() float64) []float64 { return []float64{0.01 * draw()} })
	for heading, refused := range map[string]bool{"limit (€ 000)": false, "limit (Euro 000)": false, "limit (USD 000)": true} {
		r, err := VaR(t.Context(), &VaRRequest{
			Input: Input{Prices: prices, Portfolio: write(t, "asset,value (EUR)\nA,1")}, Models: []string{"normal"}, Levels: []float64{0.99}, Horizon: 1,
			Controls: Controls{Limits: write(t, "measure,"+heading+"\nvar,5")},
		})
		if refused != (mentions(err, "base currency") > 0) || !refused && r.Limits[0].Amount != 5000 {
			t.Errorf("%s: got %+v, %v", heading, r, err)
		}
	}
}

func TestATotalLossInAnotherColumn(t *testing.T) {
	in := Input{Reader: market.Reader{Returns: true}, Prices: dailyTable(t, "GOOD,BUST", 300, func(day int) string {
		if day == 150 {
			return "0,-1"
		}
		return fmt.Sprintf("%g,0.00%d", float64(day*7%300-150)/1e4, day%7) // GOOD's fourth worst is −1.47%
	})}
	all := measured(t, in, fit.Options{}, 1, 0.99, "historical")
	if len(all.Results) != 1 || len(all.Skipped) != 1 || !strings.Contains(all.Skipped[0].Reason, "a total loss") {
		t.Errorf("of all series: got %+v", all)
	}
	in.Assets = []string{"GOOD"}
	within(t, "GOOD's VaR", measured(t, in, fit.Options{}, 1, 0.99, "historical").Results[0].Risk[0].VaR, 0.0147, 1e-9)
	if _, err := Stress(t.Context(), &StressRequest{Input: in, Worst: 1, Horizon: 1, Window: 250}); err != nil {
		t.Error(err)
	}
	in.Assets = []string{"BUST"}
	measured(t, in, fit.Options{Window: 100}, 1, 0.99, "historical") // after the loss
	_, err := VaR(t.Context(), &VaRRequest{Input: in, Levels: []float64{0.99}, Horizon: 1})
	if mentions(err, "a total loss") != 1 || mentions(err, "--percent") != 0 {
		t.Errorf("of BUST: got %v", err)
	}
}

func deltaNormal(t *testing.T, in Input, window int, model string) float64 {
	t.Helper()
	r, err := VaR(t.Context(), &VaRRequest{
		Input: in, Models: []string{model}, Fit: fit.Options{Window: window}, Approach: risk.DeltaNormalApproach, Levels: []float64{0.99}, Horizon: 1,
	})
	if err != nil {
		t.Fatal(err)
	}
	return r.Results[0].Risk[0].VaR
}

// The figures are NumPy's, from cov and from the RiskMetrics recursion. The franc's jump of January 2015 parts them from those of ranks.
func TestDeltaNormalAcrossTheFrancsJump(t *testing.T) {
	in := Input{
		Prices: []string{realdata.Path(t, "data/fx.csv")}, AsOf: day("2015-06-30"),
		Portfolio: write(t, "asset,value\nUSD_per_EUR,1e6\n1/CHF_per_USD,-1e6\n"),
	}
	within(t, "normal", deltaNormal(t, in, 500, "normal"), 18347.449, 1e-6)
	within(t, "riskmetrics", deltaNormal(t, in, 500, "riskmetrics"), 11290.809, 1e-6)
}

func TestDeltaNormalIsTheStandardDeviationOfTheLinearPnL(t *testing.T) {
	var pnl []float64
	prices := pricesOf(t, "A,B", func(draw func() float64) []float64 {
		a := 0.01 * draw()
		b := a + 0.001*math.Pow(draw(), 5) // rare jumps, which ranks hide
		pnl = append(pnl, 1e6*(a-b))
		return []float64{a, b}
	})
	textbook := func(pnl []float64) float64 { return special.NormalQuantile(0.99) * stat.StdDev(pnl, nil) }
	in := Input{Prices: prices, Portfolio: write(t, "asset,value\nA,1e6\nB,-1e6\n")}
	within(t, "VaR", deltaNormal(t, in, 1000, "normal"), textbook(pnl[1:]), 1e-6)
	within(t, "the backtest's last VaR", lastForecast(t, in, risk.DeltaNormalApproach, "normal", 0.99), textbook(pnl[2:1000]), 1e-6)
}

func lastForecast(t *testing.T, in Input, approach, model string, level float64) float64 {
	t.Helper()
	r, err := Backtest(t.Context(), &BacktestRequest{
		Input: in, Models: []string{model}, Fit: fit.Options{Window: 998}, Approach: approach, Levels: []float64{level}, Paths: 100_000, Seed: 1,
	}, inProcess{})
	if err != nil {
		t.Fatal(err)
	}
	forecasts := r.(*result.Backtest).Forecasts[0].VaR
	return forecasts[len(forecasts)-1]
}

// hedgeWithHolidays is two series that move alike, but for a day in 25 on which one is shut.
func hedgeWithHolidays(t *testing.T) Input {
	random, a, b := stream.New(1, "hedge"), 100.0, 100.0
	return Input{Portfolio: write(t, "asset,value\nA,1e6\nB,-1e6\n"), Prices: dailyTable(t, "A,B", 1001, func(day int) string {
		move := 1 + 0.01*random.NormFloat64()
		if a, b = a*move, b*(move+0.002*random.NormFloat64()); day%25 == 7 {
			return fmt.Sprint(a, ",")
		}
		return fmt.Sprint(a, ",", b)
	})}
}

// The level lies between two ranks. On a rank's edge, chance decides which of two days the paths give.
func TestASimulatedHistoryIsTheHistory(t *testing.T) {
	const level = 0.9755
	run := func(in Input, overlays Overlays, importance bool, o fit.Options) *result.Simulation {
		r, err := Simulate(t.Context(), &SimulateRequest{
			Input: in, Models: []string{"historical"}, Fit: o, Overlays: overlays, Importance: importance,
			Levels: []float64{level}, Horizons: []int{1}, Paths: 400_000, Seed: 1,
		}, inProcess{})
		if err != nil {
			t.Fatal(err)
		}
		return r.(*result.Simulation)
	}
	reconcile := func(in Input) {
		got, want := run(in, Overlays{}, false, fit.Options{}), measured(t, in, fit.Options{}, 1, level, "historical").Results[0].Risk[0]
		within(t, "VaR", got.Risk[0].VaR, want.VaR, 0.03)
		within(t, "ES", got.Risk[0].ES, want.ES, 0.02)
	}
	in := hedgeWithHolidays(t)
	reconcile(in)
	within(t, "the backtest's last VaR", lastForecast(t, in, backtest.SimulationApproach, "historical", level), lastForecast(t, in, risk.SeriesApproach, "historical", level), 0.03)

	for option, r := range map[string]*result.Simulation{
		"--importance":       run(in, Overlays{}, true, fit.Options{}),
		"--correlation-push": run(in, Overlays{CorrelationPush: 0.5}, false, fit.Options{}),
		"--set-correlation":  run(in, Overlays{Correlations: []string{"A,B=0"}}, false, fit.Options{}),
		"--correlation":      run(in, Overlays{}, false, fit.Options{Dependence: fit.Dependence{Correlation: "sample"}}),
		"--correlation-days": run(in, Overlays{}, false, fit.Options{Dependence: fit.Dependence{Days: 5}}),
		"--shrink":           run(in, Overlays{}, false, fit.Options{Dependence: fit.Dependence{Shrink: new(0.1)}}),
	} {
		if r.Copula != "t" || mentions(r.Warnings, option+" does not work on whole past days") != 1 {
			t.Errorf("%s: got the %s copula and %v", option, r.Copula, r.Warnings)
		}
	}
	fitted, err := Fit(t.Context(), &FitRequest{Input: in, Fit: fit.Options{Model: "historical"}})
	if err != nil {
		t.Fatal(err)
	}
	file, _ := json.Marshal(fitted.Model)
	for _, overlays := range []Overlays{{CorrelationPush: 0.5}, {Shocks: []string{"A=-10%"}}} {
		q := requestAt99(t, write(t, string(file)), "asset,value\nB,1e6", 1)
		q.Overlays = overlays
		if r := resultOf[*result.Simulation](t, q); mentions(r.Warnings, "does not work on whole past days") != 1 || overlays.Shocks != nil && r.Risk[0].VaR < 8e4 {
			t.Errorf("a model file under %+v: got %v and %v", overlays, r.Risk, r.Warnings)
		}
	}
	reconcile(Input{Prices: []string{realdata.Path(t, "data/indices.csv")}, AsOf: day("2016-12-30"), Portfolio: write(t, "asset,value\nFTSE,1e6\nDAX,-1e6\n")})
}

func TestTooFewRanksGiveNoCorrelations(t *testing.T) {
	for _, ranks := range []string{"[[0, 0], [0.5, 0.2]]", "[[0.5], [0.5]]"} {
		q := requestAt99(t, write(t, `{"version": 2, "model": "historical", "copula": {"kind": "historical", "ranks": `+ranks+`},
			"factors": [{"name": "A", "law": {"kind": "normal"}}, {"name": "B", "law": {"kind": "normal"}}]}`), "asset,value\nA,1\nB,1", 1)
		q.CorrelationPush = 0.5
		if _, err := Simulate(t.Context(), q, inProcess{}); mentions(err, "has no correlation to push") != 1 {
			t.Errorf("%s: got %v", ranks, err)
		}
	}
}

// The figures are NumPy's, with prices carried over holidays.
func TestTheBaselinesOfABondAndAForeignIndex(t *testing.T) {
	in := Input{
		Prices: []string{realdata.Path(t, "data/yields.csv"), realdata.Path(t, "data/fx.csv"), realdata.Path(t, "data/indices.csv")}, AsOf: day("2016-12-30"),
		Portfolio: write(t, "asset,type,value,quantity,fx,maturity,coupon\n10Y,bond,,3e6,,9.8,4\nDAX,,1e6,,USD_per_EUR,,\n"),
	}
	within(t, "historical", measured(t, in, fit.Options{}, 1, 0.99, "historical").Results[0].Risk[0].VaR, 41320.5, 1e-5)
	within(t, "delta-normal", deltaNormal(t, in, 1000, "normal"), 36574, 0.002) // Each series is measured on its own days.
}

func TestTheLimitsOfAForecastFile(t *testing.T) {
	for want, row := range map[string]func(int) string{
		"1,000 models":          func(i int) string { return fmt.Sprintf("A,m%d,0.99", i) },
		"20,000 assets":         func(i int) string { return fmt.Sprintf("A%d,m,0.99", i) },
		"100 confidence levels": func(i int) string { return fmt.Sprintf("A,m,0.9%d", i) },
	} {
		file := dailyTable(t, "asset,model,level,var,loss", 20_001, func(i int) string { return row(i) + ",1,0" })
		if _, err := Evaluate(t.Context(), &EvaluateRequest{File: file[0], Levels: []float64{0.99}}); mentions(err, "limit of "+want) != 1 {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
