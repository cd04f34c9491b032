package analysis

import (
	"fmt"
	"math"
	"os"
	"regexp"
	"slices"
	"testing"
	"time"

	"github.com/montevar/montevar/internal/analysis/backtest"
	"github.com/montevar/montevar/internal/analysis/risk"
	"github.com/montevar/montevar/internal/data/civil"
	"github.com/montevar/montevar/internal/diag"
	"github.com/montevar/montevar/internal/model/fit"
	"github.com/montevar/montevar/internal/num/special"
	"github.com/montevar/montevar/internal/num/stream"
	"github.com/montevar/montevar/internal/result"
	"github.com/montevar/montevar/internal/testutil/realdata"
)

// Books whose series are quoted on different days, or less often than daily.

// walk is a file of one random walk over some calendar days, in a column for each name. quoted picks each one's days.
func walk(t *testing.T, days int, sigma float64, names []string, quoted func(name string, day time.Time) bool) string {
	random, price := stream.New(1, "walk"), 4.0
	text := []byte("date")
	for _, name := range names {
		text = append(text, ","+name...)
	}
	for i := range days {
		day := time.Date(2000, 1, 3+i, 0, 0, 0, 0, time.UTC)
		text, price = append(text, "\n"+day.Format(time.DateOnly)...), price*math.Exp(sigma*random.NormFloat64())
		for _, name := range names {
			if text = append(text, ','); quoted(name, day) {
				text = fmt.Appendf(text, "%.15g", price)
			}
		}
	}
	return write(t, string(text))
}

// asNamed quotes a series as often as its name says.
func asNamed(name string, day time.Time) bool {
	return map[string]bool{
		"COIN": true, "GULF": day.Weekday() < time.Friday, "FUND": day.Weekday()%time.Saturday != 0, "WEEKLY": day.Weekday() == time.Friday, "MONTHLY": day.AddDate(0, 0, 1).Day() == 1,
	}[name]
}

func backtested(t *testing.T, in Input, approach, model string, from string, horizon, window int) *result.Backtest {
	t.Helper()
	r, err := Backtest(t.Context(), &BacktestRequest{
		Input: in, Models: []string{model}, Fit: fit.Options{Window: window}, Approach: approach,
		Levels: []float64{0.99}, Horizon: horizon, Refit: 10, From: day(from), Paths: 2000,
	}, inProcess{})
	if err != nil {
		t.Fatal(err)
	}
	return r.(*result.Backtest)
}

func TestABillHeldToMaturityIsASureGain(t *testing.T) {
	for _, c := range []struct {
		series, unit string
		steps        int
		years        float64
	}{{"MONTHLY", "month", 12, 1}, {"WEEKLY", "week", 13, 0.25}, {"FUND", "day", 63, 0.25}, {"COIN", "day", 73, 0.2}} {
		in := Input{
			Prices:    []string{walk(t, 6000, 0.01, []string{c.series}, asNamed)},
			Portfolio: write(t, fmt.Sprintf("asset,type,value,maturity\n%s,bond,1000000,%v", c.series, c.years)),
		}
		prices, _ := in.readPrices()
		s, _ := prices.Series(c.series)
		gain := func(yield float64) float64 { return 1e6 * (math.Pow(1+yield/200, 2*c.years) - 1) }
		o, want := fit.Options{Window: 100}, gain(s.Closes[len(s.Closes)-1])

		simulation := simulated(t, in, o, c.steps, 0.99)
		within(t, c.series+": the simulated gain", -simulation.Risk[0].VaR, want, 1e-3)
		for _, r := range measured(t, in, o, c.steps, 0.99, "normal", "historical", "gjr-gpd").Results {
			within(t, c.series+": the gain under "+r.Model, -r.Risk[0].VaR, want, 1e-9)
			if r.Calendar.Step != c.unit || r.Calendar != civil.Calendar(simulation.Calendar) {
				t.Errorf("%s: the calendars are %v and %v", c.series, r.Calendar, simulation.Calendar)
			}
		}
		for _, approach := range []string{risk.SeriesApproach, backtest.SimulationApproach} {
			first := len(s.Dates) - 2*c.steps
			track := backtested(t, in, approach, "normal", s.Dates[first].String(), c.steps, 100).Forecasts[0]
			within(t, c.series+": the first period's gain", -track.Loss[0], gain(s.Closes[first-1]), 1e-9)
			within(t, c.series+": its forecast by "+approach, track.VaR[0], track.Loss[0], 2e-3)
		}
		textbook, err := VaR(t.Context(), &VaRRequest{Input: in, Fit: o, Approach: risk.DeltaNormalApproach, Levels: []float64{0.99}, Horizon: c.steps})
		if err != nil || !slices.Contains(codes(textbook.Warnings), diag.AgeingContract) {
			t.Errorf("%s: the delta-normal approach does not warn of the bill: %v", c.series, err)
		}
	}
}

func TestAYearlyDriftAccruesByTheStep(t *testing.T) {
	in := Input{Prices: []string{walk(t, 4000, 1e-6, []string{"MONTHLY"}, asNamed)}}
	o := fit.Options{Drift: "7%"}
	within(t, "the simulated gain", -simulated(t, in, o, 12, 0.99).Risk[0].VaR, 0.07, 0.01)
	within(t, "the gain", -measured(t, in, o, 12, 0.99, "normal").Results[0].Risk[0].VaR, 0.07, 0.01)
}

// Each pair is one walk, so a hedge has no risk, and a leg has that of the calendar days in its horizon.
func TestOneAssetQuotedOnTwoCalendars(t *testing.T) {
	const sigma = 0.002
	for _, c := range []struct {
		often, seldom string
		steps, days   int
	}{{"COIN", "FUND", 10, 14}, {"FUND", "WEEKLY", 2, 14}} {
		in := Input{Prices: []string{walk(t, 7500, sigma, []string{c.often, c.seldom}, asNamed)}}
		leg := -1e6 * math.Expm1(-special.NormalQuantile(0.99)*sigma*math.Sqrt(float64(c.days)))
		for _, calendar := range []string{"", c.seldom} {
			for values, want := range map[[2]float64]float64{{1e6, -1e6}: 0, {1e6, 1}: leg, {1, 1e6}: leg} {
				in.Calendar, in.Portfolio = calendar, write(t, fmt.Sprintf("asset,value\n%s,%v\n%s,%v", c.often, values[0], c.seldom, values[1]))
				textbook, err := VaR(t.Context(), &VaRRequest{Input: in, Models: []string{"normal"}, Approach: risk.DeltaNormalApproach, Levels: []float64{0.99}, Horizon: c.steps})
				if err != nil {
					t.Fatal(err)
				}
				for how, got := range map[string]float64{
					"simulate":     simulated(t, in, fit.Options{}, c.steps, 0.99).Risk[0].VaR,
					"var":          measured(t, in, fit.Options{}, c.steps, 0.99, "normal").Results[0].Risk[0].VaR,
					"delta-normal": textbook.Results[0].Risk[0].VaR,
					"backtest":     backtested(t, in, backtest.SimulationApproach, "normal", "2020-06-01", c.steps, 1000).Forecasts[0].VaR[0],
				} {
					if !(math.Abs(got-want) <= 0.01*leg+0.12*want) { // 2.2% from the volatility, and 3.6% from 2,000 paths
						t.Errorf("%s of %v in %s and %s is %g, want %g", how, values, c.often, c.seldom, got, want)
					}
				}
			}
		}
	}
}

// 46,352 is 1,000,000 times the eleventh worst of KO's last 1,000 simple returns.
func TestACoinAddsNoDaysToAStock(t *testing.T) {
	in := Input{Prices: []string{realdata.Path(t, "data/stocks20.csv"), realdata.Path(t, "data/crypto.csv")}}
	var tracks [][]float64
	for _, rows := range []string{"KO,1000000", "KO,1000000\nBTCUSDT,1"} {
		for _, asOf := range []civil.Date{0, day("2022-12-28")} {
			in.Portfolio, in.AsOf = write(t, "asset,value\n"+rows), asOf
			within(t, "the VaR of "+rows, measured(t, in, fit.Options{}, 1, 0.99, "historical").Results[0].Risk[0].VaR, 46_352, 2e-5)
		}
		tracks = append(tracks, backtested(t, in, risk.SeriesApproach, "historical", "2022-01-03", 1, 1000).Forecasts[0].VaR)
	}
	if !slices.EqualFunc(tracks[0], tracks[1], func(a, b float64) bool { return math.Abs(a-b) < 1 }) {
		t.Errorf("the coin changes the backtest's %d forecasts into %d others", len(tracks[0]), len(tracks[1]))
	}
}

func TestOneMonthlySeriesDoesNotSetTheStepOfAll(t *testing.T) {
	in := Input{Prices: []string{walk(t, 4000, 0.01, []string{"FUND", "MONTHLY"}, asNamed)}}
	v, b := measured(t, in, fit.Options{}, 1, 0.99, "normal"), backtested(t, in, risk.SeriesApproach, "normal", "2010-12-01", 1, 100)
	for _, skipped := range [][]risk.Skipped{v.Skipped, b.Skipped} {
		if len(skipped) != 1 || skipped[0].Asset != "MONTHLY" || v.Results[0].Calendar.Step != civil.Day || b.Calendar.Step != civil.Day {
			t.Errorf("skipped %v on the calendars %v and %v", skipped, v.Results[0].Calendar, b.Calendar)
		}
	}
	in.Assets = []string{"FUND", "MONTHLY"}
	both := measured(t, in, fit.Options{}, 1, 0.99, "normal").Results
	within(t, "the daily series' VaR over a month", both[0].Risk[0].VaR, both[1].Risk[0].VaR, 0.05)
}

// The two series are one asset, so a hedge never loses, and either follows the other one for one.
func TestStressOnTwoCalendars(t *testing.T) {
	for _, c := range []struct{ often, seldom, step string }{{"COIN", "FUND", civil.Day}, {"FUND", "WEEKLY", civil.Week}, {"COIN", "MONTHLY", civil.Month}} {
		prices := []string{walk(t, 3000, 0.01, []string{c.often, c.seldom}, asNamed)}
		hedge := Input{Prices: prices, Portfolio: write(t, fmt.Sprintf("asset,value\n%s,1e6\n%s,-1e6", c.often, c.seldom))}
		r := stressed(t, StressRequest{Input: hedge, Worst: 1, Horizon: 2})
		if worst := r.Scenarios[0]; math.Abs(worst.Loss) > 1e-3 || !worst.Covered || r.Calendar.Step != c.step {
			t.Errorf("%s against %s, by the %s: the worst stretch is %+v", c.often, c.seldom, r.Calendar.Step, worst)
		}
		for leader, held := range map[string]string{c.often: c.seldom, c.seldom: c.often} {
			r := stressed(t, StressRequest{
				Input:     Input{Prices: prices, Portfolio: write(t, "asset,value\n"+held+",1e6")},
				Scenarios: write(t, "scenarios: [{name: fall, shocks: {"+leader+": -10%}, others: follow}]"),
			})
			within(t, held+" after "+leader, r.Scenarios[0].Loss, 1e5, 1e-6)
		}
	}
}

func TestASundayMarketAddsNoDaysToASimulatedHistory(t *testing.T) {
	holidays := func(name string, day time.Time) bool { return asNamed(name, day) && (name == "GULF" || day.Day() != 1) }
	in := Input{Prices: []string{walk(t, 2000, 0.01, []string{"FUND", "GULF"}, holidays)}, Portfolio: write(t, "asset,value\nFUND,1e6\nGULF,1")}
	fitted, err := Fit(t.Context(), &FitRequest{Input: in, Fit: fit.Options{Model: "historical"}})
	if err != nil {
		t.Fatal(err)
	}
	if sample := fitted.Factors[0].Law.Sample; len(sample) != 1000 || slices.Contains(sample, 0) {
		t.Errorf("FUND has %d days, and stands still on some: %v", len(sample), slices.Contains(sample, 0))
	}
}

func TestAWeekendThatRepeatsFridayIsNoTradingDay(t *testing.T) {
	for _, closed := range [][]time.Weekday{{time.Saturday, time.Sunday}, {time.Friday, time.Saturday}} {
		random, price, text := stream.New(1, "filled"), 100.0, []byte("date,OPEN,FILLED")
		for d := day("2015-01-05"); d <= day("2020-12-31"); d++ {
			open := ""
			if !slices.Contains(closed, d.Weekday()) {
				price *= math.Exp(0.01 * random.NormFloat64())
				open = fmt.Sprint(price)
			}
			text = fmt.Appendf(text, "\n%s,%s,%v", d, open, price)
		}
		prices := []string{write(t, string(text))}
		plain := measured(t, Input{Prices: prices, Assets: []string{"OPEN"}}, fit.Options{}, 10, 0.99, "normal")
		filled := measured(t, Input{Prices: prices, Assets: []string{"FILLED"}}, fit.Options{}, 10, 0.99, "normal")
		if got, want := filled.Results[0].Risk[0], plain.Results[0].Risk[0]; got != want || !slices.Contains(codes(filled.Warnings), diag.FilledDays) {
			t.Errorf("closed on %v: got %v with %q, want %v", closed, got, filled.Warnings, want)
		}
	}
}

func TestASeriesThatEndsEarlyEndsNoOther(t *testing.T) {
	prices := walk(t, 3000, 0.01, []string{"FUND", "COIN"}, func(name string, day time.Time) bool {
		return asNamed(name, day) && (name == "COIN" || day.Year() < 2005)
	})
	r := measured(t, Input{Prices: []string{prices}}, fit.Options{}, 1, 0.99, "normal").Results
	if r[0].Fit.To != "2004-12-31" || r[1].Fit.To != "2008-03-20" {
		t.Errorf("the fits end on %s and %s", r[0].Fit.To, r[1].Fit.To)
	}
}

// The coin's last 1,000 quotes are sound, but the window's 1,000 weekdays reach back to the fault.
func TestAFaultCountsOnTheRunsCalendar(t *testing.T) {
	text, err := os.ReadFile(walk(t, 2000, 0.01, []string{"FUND", "COIN"}, asNamed))
	if err != nil {
		t.Fatal(err)
	}
	in := Input{Prices: []string{write(t, regexp.MustCompile(`(2002-03-09,,).*`).ReplaceAllString(string(text), "${1}oops"))}}
	for rows, refused := range map[string]int{"COIN,1": 0, "COIN,1\nFUND,1": 1} {
		in.Portfolio = write(t, "asset,value\n"+rows)
		if _, err := VaR(t.Context(), &VaRRequest{Input: in, Levels: []float64{0.99}, Horizon: 1}); mentions(err, "oops") != refused {
			t.Errorf("%q: got %v", rows, err)
		}
	}
}

func TestAReplayBetweenTheClosesOfASlowSeries(t *testing.T) {
	for slow, c := range map[string]struct {
		dates    string
		coverage float64 // the weekdays in common, squared, over those of the episode and of the closes
	}{"WEEKLY": {"2004-03-04:2004-03-11", 1.0 / 25}, "MONTHLY": {"2004-03-12:2004-04-09", 13 * 13.0 / (20 * 23)}} {
		q := StressRequest{Input: Input{Portfolio: write(t, "asset,value\n"+slow+",1e6")}, Replays: []string{c.dates}}
		q.Prices = []string{walk(t, 3000, 0.01, []string{slow}, asNamed)}
		alone := stressed(t, q).Scenarios[0]
		within(t, "the coverage", alone.Coverage, c.coverage, 1e-9)
		if alone.Covered {
			t.Errorf("%s alone covers %g", slow, alone.Coverage)
		}

		// The coin is the same asset, so it tells the whole move.
		q.Prices, q.Portfolio = []string{walk(t, 3000, 0.01, []string{slow, "COIN"}, asNamed)}, write(t, "asset,value\n"+slow+",1e6\nCOIN,-1e6")
		if hedged := stressed(t, q).Scenarios[0]; math.Abs(hedged.Loss) > 1 || !hedged.Covered || !hedged.Estimated {
			t.Errorf("%s against the coin: got %+v", slow, hedged)
		}
	}
}

func TestACrisisTakesInTheMonthInWhichItEnds(t *testing.T) {
	r := resultOf[*result.Simulation](t, &SimulateRequest{
		Input: Input{Prices: []string{walk(t, 7500, 0.01, []string{"MONTHLY"}, asNamed)}}, Overlays: Overlays{Calibrate: "pandemic"},
		Models: []string{"normal"}, Levels: []float64{0.99}, Horizons: []int{1}, Paths: 100,
	})
	if r.To != "2020-03-31" {
		t.Errorf("the fit ends on %s", r.To)
	}
}

func TestWhatAMonthlyStepCannotMeasureIsSaid(t *testing.T) {
	months, days := normalModel(t, "month", 0.05, "A"), normalModel(t, "day", 0.01, "A")
	for maturity, warned := range map[string]bool{"2d": true, "3m": false} {
		r := resultOf[*result.Simulation](t, requestAt99(t, months, "asset,type,quantity,strike,vol,maturity\nA,put,-1,100,20,"+maturity, 3))
		if slices.Contains(codes(r.Warnings), diag.CoarseSettlement) != warned {
			t.Errorf("a put of %s: got %q", maturity, r.Warnings)
		}
	}
	for _, limits := range []string{"measure,limit,Horizon (days)\nvar,1,10", "measure,limit,horizon\nvar,1,10d", "measure,limit,days\nvar,1,10"} {
		for model, checked := range map[string]int{months: 0, days: 1} {
			q := requestAt99(t, model, "asset,value\nA,100", 10)
			q.Limits, q.Paths = write(t, limits), 100
			if r := resultOf[*result.Simulation](t, q); len(r.Limits) != checked || len(r.Unchecked) != 1-checked {
				t.Errorf("%q by the %s: got %+v", limits, r.Calendar.Step, r.Controls)
			}
		}
	}
	q := requestAt99(t, days, "asset,value\nA,100", 10)
	q.ModelFiles = append(q.ModelFiles, months)
	if _, err := Simulate(t.Context(), q, inProcess{}); mentions(err, "their horizons differ") != 1 {
		t.Errorf("days beside months: got %v", err)
	}
}
