package analysis

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/montevar/montevar/internal/analysis/backtest"
	"github.com/montevar/montevar/internal/data/civil"
	"github.com/montevar/montevar/internal/diag"
	"github.com/montevar/montevar/internal/model/fit"
	"github.com/montevar/montevar/internal/num/special"
	"github.com/montevar/montevar/internal/num/stream"
	"github.com/montevar/montevar/internal/result"
	"github.com/montevar/montevar/internal/testutil/realdata"
)

// Books whose risk a volatility model for each series, with its fitted mean, gets badly wrong.

func write(t *testing.T, text string) string {
	path := filepath.Join(t.TempDir(), "file.csv")
	if err := os.WriteFile(path, []byte(text), 0o666); err != nil {
		t.Fatal(err)
	}
	return path
}

// pricesOf compounds 1,000 days of the named series' log returns, which are made of independent standard normal draws.
func pricesOf(t *testing.T, names string, returns func(draw func() float64) []float64) []string {
	random, logs := stream.New(1, names), make([]float64, 1+strings.Count(names, ","))
	text := []byte("date," + names)
	for day := range 1001 {
		text = fmt.Appendf(text, "\n%s", civil.Date(18631+day/5*7+day%5))
		for i, r := range returns(random.NormFloat64) {
			logs[i] += r
			text = fmt.Appendf(text, ",%.15g", 100*math.Exp(logs[i]))
		}
	}
	return []string{write(t, string(text))}
}

func day(text string) civil.Date {
	d, _ := civil.ParseDate(text)
	return d
}

func simulated(t *testing.T, in Input, o fit.Options, horizon int, level float64) *result.Simulation {
	t.Helper()
	r, err := Simulate(t.Context(), &SimulateRequest{Input: in, Fit: o, Levels: []float64{level}, Horizons: []int{horizon}, Paths: 50_000, Seed: 1}, inProcess{})
	if err != nil {
		t.Fatal(err)
	}
	return r.(*result.Simulation)
}

func measured(t *testing.T, in Input, o fit.Options, horizon int, level float64, models ...string) *result.VaR {
	t.Helper()
	r, err := VaR(t.Context(), &VaRRequest{Input: in, Models: models, Fit: o, Levels: []float64{level}, Horizon: horizon})
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func within(t *testing.T, what string, got, want, share float64) {
	t.Helper()
	if !(math.Abs(got/want-1) <= share) {
		t.Errorf("%s is %g, want %g ± %g%%", what, got, want, 100*share)
	}
}

// A volatility from 1,000 days has a standard error of 2.2%, so these allow 10%.

func TestAPastRallyIsNoForecast(t *testing.T) {
	in := Input{Prices: pricesOf(t, "UP", func(draw func() float64) []float64 { return []float64{0.003 + 0.015*draw()} })}
	want := -math.Expm1(0.003 - special.NormalQuantile(0.95)*0.015*math.Sqrt(252))
	within(t, "the simulated VaR", simulated(t, in, fit.Options{}, 252, 0.95).Risk[0].VaR, want, 0.1)
	for _, r := range measured(t, in, fit.Options{}, 252, 0.95, "normal", "historical", "poisson", "stable").Results {
		within(t, r.Model, r.Risk[0].VaR, want, 0.1)
	}
	if got := simulated(t, in, fit.Options{Drift: "fitted"}, 252, 0.95).Risk[0].VaR; got > -0.1 {
		t.Errorf("under the fitted mean the VaR is %g", got)
	}
}

// Without drift, normal returns of the window's covariance lose 34%. The book went on to lose 46%.
func TestTheEndOf1999(t *testing.T) {
	in := Input{
		Prices: []string{realdata.Path(t, "data/stocks20.csv")}, Assets: []string{"AAPL", "MSFT", "HD", "WMT", "BBY"}, AsOf: day("1999-12-31"), Capital: 1e6,
	}
	within(t, "the VaR", simulated(t, in, fit.Options{}, 252, 0.95).Risk[0].VaR, 340_000, 0.1)
}

func TestSmoothedPricesNeedAnAutoregression(t *testing.T) {
	autoregression(t, 0.5, 20)
}

func TestPricesThatBounceNeedOneToo(t *testing.T) { autoregression(t, -0.4, 10) }

func autoregression(t *testing.T, phi float64, days int) {
	const sd = 0.003
	last := 0.0
	in := Input{Prices: pricesOf(t, "FUND", func(draw func() float64) []float64 {
		last = phi*last + sd*draw()
		return []float64{last}
	})}
	var response, variance float64
	for range days {
		response = 1 + phi*response
		variance += sd * sd * response * response
	}
	want := -math.Expm1(phi*response*last - special.NormalQuantile(0.99)*math.Sqrt(variance))
	for _, on := range []bool{false, true} {
		o := fit.Options{Autoregressive: on}
		s, v := simulated(t, in, o, days, 0.99), measured(t, in, o, days, 0.99, "normal")
		if slices.Contains(codes(s.Warnings), diag.Autocorrelated) == on || slices.Contains(codes(v.Warnings), diag.Autocorrelated) == on {
			t.Errorf("with %+v the warnings are %q and %q", o, s.Warnings, v.Warnings)
		}
		if on { // The error of φ adds 5% to that of the volatility.
			within(t, "the simulated VaR", s.Risk[0].VaR, want, 0.15)
			within(t, "the VaR", v.Results[0].Risk[0].VaR, want, 0.15)
		}
	}
}

func TestTwinsKeepTheirHedge(t *testing.T) {
	variance := 1.0
	in := Input{Portfolio: write(t, "asset,value\nA,1e6\nB,-1e6\nC,1\nD,1\n"), Prices: pricesOf(t, "A,B,C,D", func(draw func() float64) []float64 {
		market := draw() * math.Sqrt(variance)
		variance = 0.03 + 0.1*market*market + 0.87*variance
		company := 0.01 * (market + draw())
		return []float64{company + 0.001*draw(), company + 0.001*draw(), 0.01 * (market + draw()), 0.01 * (market + draw())}
	})}
	// A tail's quantile from 1,000 days has a standard error of 4%.
	within(t, "the VaR", simulated(t, in, fit.Options{}, 1, 0.99).Risk[0].VaR, 1000*math.Sqrt2*special.NormalQuantile(0.99), 0.16)
}

func TestTwoShareClassesKeepTheirHedge(t *testing.T) {
	in := Input{Prices: []string{realdata.Path(t, "data/panel_sp500.csv")}, Portfolio: write(t, "asset,value\nGOOG,1e6\nGOOGL,-1e6\n")}
	within(t, "the VaR", simulated(t, in, fit.Options{}, 1, 0.99).Risk[0].VaR, measured(t, in, fit.Options{}, 1, 0.99).Results[0].Risk[0].VaR, 0.1)
}

func TestACurrencyTriangleIsRiskless(t *testing.T) {
	in := Input{
		Portfolio: write(t, "asset,value,fx\nUSD_per_EUR,1e6,\nJPY_per_EUR,-1e6,1/JPY_per_USD\n"),
		Prices: pricesOf(t, "USD_per_EUR,JPY_per_USD,JPY_per_EUR", func(draw func() float64) []float64 {
			euro, dollar := 0.005*draw(), 0.006*draw()
			return []float64{euro, dollar, euro + dollar}
		}),
	}
	if r := simulated(t, in, fit.Options{}, 10, 0.99); r.MaxLoss > 1 { // One leg's VaR is 37,000.
		t.Errorf("the worst loss is %g", r.MaxLoss)
	}
}

func TestTwentyStocksPassKupiec(t *testing.T) {
	path := realdata.Path(t, "data/stocks20.csv")
	book := "asset,value\n"
	for name := range strings.FieldsSeq("AAPL AMD BAC BBY CVX GE HD JNJ JPM KO LLY MRK MSFT PEP PFE PG RRC UNH WMT XOM") {
		book += name + ",1\n"
	}
	r, err := Backtest(t.Context(), &BacktestRequest{
		Input: Input{Prices: []string{path}, Portfolio: write(t, book)}, Approach: backtest.SimulationApproach,
		Levels: []float64{0.95, 0.975, 0.99}, Horizon: 1, Refit: 20, From: day("2005-01-01"), Paths: 10_000, Seed: 1,
	}, inProcess{})
	if err != nil {
		t.Fatal(err)
	}
	for _, cell := range r.(*result.Backtest).Results {
		if cell.KupiecP < 0.05 {
			t.Errorf("at %g there are %d exceedances, where %g are due", cell.Level, cell.Exceedances, cell.Expected)
		}
	}
}

// A fund of −3 times the index's daily return loses 6σ² a day against it, in log terms. That is no noise, and no drift rule removes it.
func TestALeveragedFundKeepsItsDecay(t *testing.T) {
	const sd, days = 0.01, 250
	in := Input{Portfolio: write(t, "asset,value\nINDEX,1\nFUND,1\n"), Prices: pricesOf(t, "FUND,INDEX", func(draw func() float64) []float64 {
		r := sd * draw()
		return []float64{math.Log1p(-3 * math.Expm1(r)), r}
	})}
	// The index has the mean e^(σ²/2), and the fund 1 − 3(e^(σ²/2) − 1), on each day. The mean loss has a standard error of 0.002, and σ² one of 4.5%.
	want := 2 - math.Exp(days*sd*sd/2) - math.Exp(-3*days*sd*sd/2)
	if got := simulated(t, in, fit.Options{}, days, 0.99).MeanLoss; math.Abs(got-want) > 0.015 {
		t.Errorf("the mean loss is %g, want %g", got, want)
	}
}

func TestOneCrashLeavesTheOthersAlone(t *testing.T) {
	var before float64
	for _, crash := range []float64{0, -1.5} {
		today, variance := 0, 1.0
		in := Input{Portfolio: write(t, "asset,value\nA,1e-6\nB,1\nC,1e-6\nD,1e-6\nE,1e-6\n"), Prices: pricesOf(t, "A,B,C,D,E", func(draw func() float64) (returns []float64) {
			market := draw() * math.Sqrt(variance)
			today, variance = today+1, 0.03+0.1*market*market+0.87*variance
			for range 5 {
				returns = append(returns, 0.01*(market+draw()))
			}
			if today == 1000 {
				returns[0] += crash
			}
			return returns
		})}
		if got := simulated(t, in, fit.Options{}, 1, 0.99).Risk[0].VaR; crash == 0 {
			before = got
		} else {
			within(t, "B's VaR after A's crash", got, before, 0.15)
		}
	}
}
