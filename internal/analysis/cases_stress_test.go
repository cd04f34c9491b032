package analysis

import (
	"fmt"
	"math"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/montevar/montevar/internal/analysis/scenario"
	"github.com/montevar/montevar/internal/data/civil"
	"github.com/montevar/montevar/internal/diag"
	"github.com/montevar/montevar/internal/num/stream"
	"github.com/montevar/montevar/internal/result"
	"github.com/montevar/montevar/internal/testutil/realdata"
)

// Stress tests that a plain replay, or a regression in log returns, gets badly wrong.

func stressed(t *testing.T, q StressRequest) *result.Stress {
	t.Helper()
	q.Horizon, q.Window = max(q.Horizon, 1), 1000
	r, err := Stress(t.Context(), &q)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func shockedSimulation(t *testing.T, q SimulateRequest) *result.Simulation {
	t.Helper()
	q.Levels, q.Horizons, q.Paths, q.Seed = []float64{0.99}, []int{1}, 20_000, 1
	r, err := Simulate(t.Context(), &q, inProcess{})
	if err != nil {
		t.Fatal(err)
	}
	return r.(*result.Simulation)
}

func realPrices(t *testing.T, names ...string) (paths []string) {
	for _, name := range names {
		paths = append(paths, realdata.Path(t, "data/"+name+".csv"))
	}
	return paths
}

func stressWarning(r *result.Stress, code diag.Code) (all string) {
	for _, w := range r.Warnings {
		if w.Code == code {
			all += w.String() + "\n"
		}
	}
	return all
}

// weekdayPrices compounds simple returns on the weekdays from one date to another. A NaN leaves the cell empty.
func weekdayPrices(t *testing.T, names, from, to string, returns func(date string, draw func() float64) []float64) []string {
	random, prices := stream.New(1, "weekdays"), slices.Repeat([]float64{100}, 1+strings.Count(names, ","))
	text := []byte("date," + names)
	for d := day(from); d <= day(to); d++ {
		if d.Weekday()%6 == 0 {
			continue
		}
		text = fmt.Appendf(text, "\n%s", d)
		for i, r := range returns(d.String(), random.NormFloat64) {
			if text = append(text, ','); !math.IsNaN(r) {
				prices[i] *= 1 + r
				text = fmt.Appendf(text, "%.15g", prices[i])
			}
		}
	}
	return []string{write(t, string(text))}
}

func only(listed bool, r float64) float64 {
	if listed {
		return r
	}
	return math.NaN()
}

func laterEnds(o scenario.Outcome) (ends []string) {
	for _, m := range o.Factors {
		if m.To != 0 {
			ends = append(ends, m.Name+" "+m.To.String())
		}
	}
	return ends
}

// The closes are those of 13 and 20 October.
func TestTokyoAndLondonMetBlackMondayOnTuesday(t *testing.T) {
	for asset, want := range map[string]float64{"NIKKEI": 1 - 21910.08/26400.63, "FTSE": 1 - 1801.60/2350.20} {
		r := stressed(t, StressRequest{Input: Input{Prices: realPrices(t, "indices"), Assets: []string{asset}}, Replays: []string{"1987", "1987-10-13:1987-10-19"}})
		named, typed := r.Scenarios[0], r.Scenarios[1]
		within(t, asset, named.Loss, want, 1e-9)
		if named.To != day("1987-10-20") || typed.To != day("1987-10-19") || laterEnds(typed) != nil || stressWarning(r, diag.EarlyClose) == "" {
			t.Errorf("%s: got %+v", asset, r)
		}
	}
}

// Europe and Asia close before New York, and the Americas with it. Hong Kong shut for the rest of Black Monday's week.
func TestTheHoursOfRealMarkets(t *testing.T) {
	r := stressed(t, StressRequest{Input: Input{Prices: realPrices(t, "indices", "stocks20", "vix")}, Replays: []string{"1987", "asia"}})
	want := map[string]string{
		"black-monday-1987": "[FTSE 1987-10-20 NIKKEI 1987-10-20 HSI 1987-10-26]",
		"asia-1997":         "[FTSE 1997-10-28 DAX 1997-10-28 CAC 1997-10-28 NIKKEI 1997-10-28 HSI 1997-10-28]",
	}
	for _, o := range r.Scenarios {
		if got := fmt.Sprint(laterEnds(o)); got != want[o.Name] {
			t.Errorf("%s moves %s", o.Name, got)
		}
	}
	if w := stressWarning(r, diag.UnknownClose); w != "" {
		t.Error(w)
	}
}

// EAST makes WEST's return a day later, and NEW, which lists after the crash, makes twice EAST's. STALE closes with WEST, and is smoothed.
func twoTimeZones(t *testing.T, names string) []string {
	var yesterday, stale float64
	return weekdayPrices(t, names, "1996-01-01", "1999-12-31", func(date string, draw func() float64) []float64 {
		west := 0.01 * draw()
		if date > "1997-10-01" && date < "1997-11" {
			west = map[string]float64{"1997-10-27": -0.1, "1997-10-28": 0.05}[date]
		}
		east := yesterday
		yesterday, stale = west, 0.3*stale+0.7*west
		return []float64{east, west, stale, only(date > "1998", 2*east)}[:1+strings.Count(names, ",")]
	})
}

func TestAnEarlyMarketIsToldByItsLagAlone(t *testing.T) {
	in := Input{Prices: twoTimeZones(t, "EAST,WEST,STALE,NEW")}
	r := stressed(t, StressRequest{Input: in, Replays: []string{"asia"}})
	moves := r.Scenarios[0].Factors
	within(t, "EAST", moves[0].Change, -0.1, 1e-9)
	within(t, "WEST", moves[1].Change, -0.1, 1e-9)
	within(t, "the estimate from EAST", moves[3].Change, -0.2, 1e-6)
	if got := fmt.Sprint(laterEnds(r.Scenarios[0])); got != "[EAST 1997-10-28]" {
		t.Errorf("moved %s", got)
	}

	r = stressed(t, StressRequest{Input: Input{Prices: twoTimeZones(t, "EAST")}, Replays: []string{"asia"}})
	if r.Scenarios[0].Loss != 0 || !strings.Contains(stressWarning(r, diag.UnknownClose), "1997-10-07:1997-10-28") {
		t.Errorf("alone, EAST gives %+v", r)
	}

	// The crisis's volatility is that of its last 20 returns, of which the crash is all but the whole.
	in.Assets = []string{"EAST"}
	s := shockedSimulation(t, SimulateRequest{Input: in, Models: []string{"normal"}, Overlays: Overlays{Calibrate: "asia"}})
	within(t, "the stressed VaR", s.Risk[0].VaR, -math.Expm1(2.326*math.Log(0.9)/math.Sqrt(20)), 0.1)
}

func TestRealReplaysWithoutHistory(t *testing.T) {
	bonds := write(t, "asset,type,quantity,coupon,maturity\n2Y,bond,1e6,2,2\n7Y,bond,1e6,2,7\n20Y,bond,1e6,2,20\n")
	for name, c := range map[string]struct {
		Input
		episode string
	}{
		"bonds from stocks":   {Input{Prices: realPrices(t, "yields", "stocks20"), Portfolio: bonds}, "inflation-2022"},
		"bonds up to March":   {Input{Prices: realPrices(t, "yields"), Portfolio: bonds}, "inflation-2022"},
		"the peso from stock": {Input{Prices: realPrices(t, "fx", "indices"), Assets: []string{"1/MXN_per_USD"}}, "peso-1994"},
	} {
		r := stressed(t, StressRequest{Input: c.Input, Replays: []string{c.episode, "lehman"}, Controls: Controls{Limits: write(t, "measure,limit\nstress,1e9\n")}})
		if first, last := r.Scenarios[0], r.Scenarios[1]; !first.Covered || last.Covered || last.Name != c.episode || len(r.Limits) > 0 || len(r.Unchecked) != 1 {
			t.Errorf("%s: got %+v", name, r)
		}
	}
}

// NEW lists in 2010. It has OLD's volatility, and a correlation of 0.3 with it. ENDS stops in the first week of Lehman's month.
func lateListing(t *testing.T) []string {
	return weekdayPrices(t, "OLD,NEW,ENDS", "2008-01-01", "2012-12-31", func(date string, draw func() float64) []float64 {
		old := 0.01 * draw()
		if date == "2008-10-01" {
			old = -0.5
		}
		return []float64{old, only(date > "2010", 0.3*old+0.00954*draw()), only(date < "2008-09-17", 0.01*draw())}
	})
}

func TestCoverageWeighsThePositionsOneByOne(t *testing.T) {
	prices := lateListing(t)
	for rows, want := range map[string]float64{
		"OLD,3\nNEW,1":          (3 + 0.09) / 4,
		"OLD,1\nNEW,-3":         (1 + 3*0.09) / 4,
		"OLD,1\nNEW,2\nNEW,-2":  (1 + 4*0.09) / 5,
		"OLD,1\nNEW,0.00000001": 1,
	} {
		o := stressed(t, StressRequest{Input: Input{Prices: prices, Portfolio: write(t, "asset,value\n"+rows)}, Replays: []string{"lehman"}}).Scenarios[0]
		if math.Abs(o.Coverage-want) > 0.07 || o.Covered != (want > 0.5) { // R² has a standard error of 0.04
			t.Errorf("%q: the coverage is %g, want %g", rows, o.Coverage, want)
		}
	}
	// ENDS has two of these seven weekdays.
	o := stressed(t, StressRequest{Input: Input{Prices: prices, Assets: []string{"ENDS"}}, Replays: []string{"2008-09-12:2008-09-23"}}).Scenarios[0]
	within(t, "the coverage of a carried close", o.Coverage, 2.0/7, 1e-12)
}

func TestWhatIsNotCoveredPassesNoLimit(t *testing.T) {
	in := Input{Prices: lateListing(t), Portfolio: write(t, "book,asset,value\nold,OLD,1000\nnew,NEW,100\n")}
	status := func(r *result.Stress) (s string) {
		for _, u := range r.Limits {
			s += fmt.Sprintf("%s:%v ", u.Book, u.Breached)
		}
		return s
	}
	loose := Controls{Limits: write(t, "book,measure,limit\n*,stress,1e4\nold,stress,1e4\nnew,stress,1e4\n")}
	tight := Controls{Limits: write(t, "book,measure,limit\nnew,stress,0.001\n")}
	asked := []string{"lehman", "downgrade"}
	for want, q := range map[string]StressRequest{
		":false old:false ":           {Input: in, Replays: asked, Controls: loose},
		":false old:false new:false ": {Input: in, Controls: loose},
		"new:true ":                   {Input: in, Replays: asked, Controls: tight},
	} {
		if got := status(stressed(t, q)); got != want {
			t.Errorf("got the breaches %q, want %q", got, want)
		}
	}

	in = Input{Prices: in.Prices, Assets: []string{"NEW"}}
	s := shockedSimulation(t, SimulateRequest{
		Input: in, Models: []string{"normal"}, Controls: Controls{Limits: write(t, "measure,limit\nvar,1e4\n")},
		Overlays: Overlays{Shocks: []string{"then"}, Scenarios: write(t, "then: {replay: lehman}")},
	})
	if len(s.Limits) > 0 || !s.Stress.Shock.Uncovered() {
		t.Errorf("a simulation passes %+v", s.Limits)
	}

	r := stressed(t, StressRequest{Input: in, Worst: 1})
	if o := r.Scenarios[0]; !o.Covered || o.From < day("2010-01-01") || !strings.Contains(stressWarning(r, diag.NotCovered), "2008-09-30:2008-10-01") {
		t.Errorf("the worst day is %+v, with %v", o, r.Warnings)
	}
}

// BEAR makes −3 times IDX's return each day, BULL 3 times, and 1/RATE half.
func funds(t *testing.T) []string {
	return weekdayPrices(t, "IDX,BEAR,BULL,RATE,NOISE", "2018-01-01", "2024-12-31", func(date string, draw func() float64) []float64 {
		r := 0.01 * draw()
		return []float64{r, -3 * r, 3 * r, 1/(1+r/2) - 1, 0.01 * draw()}
	})
}

func TestFollowersOfALargeShock(t *testing.T) {
	prices := funds(t)
	for _, c := range []struct {
		rows, shock string
		want        float64
	}{
		{"IDX,4500000\nBEAR,1000000", "IDX: -20%", 900_000 - 600_000},
		{"BULL,100", "IDX: -50%", 100},
		{"BEAR,-100", "IDX: -100%", 300},
		{"1/RATE,100", "IDX: -60%", 30},
		{"IDX,100", "1/RATE: -30%", 60},
	} {
		in := Input{Prices: prices, Portfolio: write(t, "asset,value\n"+c.rows)}
		r := stressed(t, StressRequest{Input: in, Scenarios: write(t, "s: {others: follow, "+c.shock+"}")})
		within(t, c.rows+" in stress", r.Scenarios[0].Loss, c.want, 1e-6)
		if wiped := stressWarning(r, diag.WipedOut) != ""; wiped != (c.rows == "BULL,100") {
			t.Errorf("%s: the warnings are %v", c.rows, r.Warnings)
		}
		q := SimulateRequest{Input: in, Models: []string{"normal"}, Overlays: Overlays{Shocks: []string{c.shock}}}
		within(t, c.rows+" in simulate", shockedSimulation(t, q).Risk[0].VaR, c.want, 1e-3)

		q.Prices, q.Models, q.ModelFiles = nil, nil, []string{write(t, fundsModel)}
		within(t, c.rows+" from a model file", shockedSimulation(t, q).Risk[0].VaR, c.want, 1e-3)
	}
}

const fundsModel = `{"version": 1, "factors": [
	{"name": "IDX", "filter": {"kind": "constant", "sigma": 0.01}, "law": {"kind": "normal"}},
	{"name": "BEAR", "filter": {"kind": "constant", "sigma": 0.03}, "law": {"kind": "normal"}},
	{"name": "BULL", "filter": {"kind": "constant", "sigma": 0.03}, "law": {"kind": "normal"}},
	{"name": "RATE", "filter": {"kind": "constant", "sigma": 0.005}, "law": {"kind": "normal"}}],
	"copula": {"kind": "gaussian", "correlation": [[1, -1, 1, -1], [-1, 1, -1, 1], [1, -1, 1, -1], [-1, 1, -1, 1]]}}`

func TestAnInverseFundWithoutHistoryCompounds(t *testing.T) {
	prices := weekdayPrices(t, "IDX,BEAR", "2018-01-01", "2020-12-31", func(date string, draw func() float64) []float64 {
		r := 0.01 * draw()
		if date == "2018-06-05" || date == "2018-06-06" {
			r = -0.2
		}
		return []float64{r, only(date > "2019", -3*r)}
	})
	r := stressed(t, StressRequest{Input: Input{Prices: prices, Assets: []string{"BEAR"}}, Replays: []string{"2018-06-04:2018-06-06"}})
	within(t, "the gain", -r.Scenarios[0].Loss, 1.6*1.6-1, 1e-6)
}

func TestWhatAScenarioLeavesOutIsSaid(t *testing.T) {
	prices := funds(t)
	const straddle = "asset,type,quantity,strike,maturity,vol\nIDX,call,-1,70,0.5,20\nIDX,put,-1,70,0.5,20\n"
	for _, c := range []struct {
		portfolio, scenario string
		want                diag.Code // "" for no warning
	}{
		{straddle, "replay: volatility-2018", diag.ImpliedVolStill},
		{straddle, "replay: volatility-2018, vol: +20pt", ""},
		{straddle, "IDX vol: +5pt, BEAR vol: +5pt", diag.IdleShock},
		{straddle, "replay: pandemic, vol: +5pt, others: follow", diag.IdleShock},
		{straddle, "IDX: -5%, IDX: -5%", diag.IdleShock},
		{straddle, `IDX: -5%, "*": -9%`, diag.IdleShock},
		{straddle, "IDX: -5%, BEAR: 9%, others: follow", diag.IdleShock},
		{"asset,value\nNOISE,1", "IDX: -5%, others: follow", diag.WeakLead},
		{"asset,value\nNOISE,1", "replay: pandemic", ""},
	} {
		r := stressed(t, StressRequest{Input: Input{Prices: prices, Portfolio: write(t, c.portfolio)}, Scenarios: write(t, "s: {"+c.scenario+"}")})
		codes := ""
		for _, w := range r.Warnings {
			if w.Subject == "s" {
				codes += string(w.Code)
			}
		}
		if codes != string(c.want) || !r.Scenarios[0].Covered || (r.ContractsAged != nil) != (c.portfolio == straddle) {
			t.Errorf("%s: got %v, want %q", c.scenario, r.Warnings, c.want)
		}
	}
	in := Input{Prices: prices, Portfolio: write(t, straddle)}
	if r := stressed(t, StressRequest{Input: in, Worst: 1}); *r.ContractsAged || !strings.Contains(stressWarning(r, diag.ImpliedVolStill), "worst-1") {
		t.Errorf("the worst day has the warnings %v", r.Warnings)
	}
	if s := shockedSimulation(t, SimulateRequest{Input: in, Models: []string{"normal"}, Overlays: Overlays{Shocks: []string{"IDX: -5%"}}}); !*s.Stress.Shock.ContractsAged {
		t.Error("a simulation does not say that contracts aged")
	}
}

func TestOverlaysOfWhatIsNotHeld(t *testing.T) {
	for want, o := range map[string]Overlays{
		"does not hold BEAR":               {Shocks: []string{"BEAR: -5%"}, Others: "still"},
		`no effect on "BEAR"`:              {VolScales: []string{"BEAR=2"}},
		`"*" adds nothing`:                 {VolScales: []string{"2", "????=3", "IDX=4"}},
		"--correlation-push has no effect": {CorrelationPush: 0.5},
		"does not hold both":               {Correlations: []string{"IDX,BULL=1"}},
	} {
		s := shockedSimulation(t, SimulateRequest{Input: Input{Assets: []string{"IDX"}}, ModelFiles: []string{write(t, fundsModel)}, Overlays: o})
		if !strings.Contains(fmt.Sprint(s.Warnings), want) {
			t.Errorf("%v lacks %q", s.Warnings, want)
		}
	}
}

func TestStressTestsPastALimitAreRefused(t *testing.T) {
	huge := write(t, "")
	if err := os.Truncate(huge, 17<<20); err != nil {
		t.Fatal(err)
	}
	prices := []string{write(t, fmt.Sprintf("date,A\n%s,1\n%s,2\n", civil.Date(18631), civil.Date(18632)))}
	for want, q := range map[string]StressRequest{
		"limit of 16 MB":            {Scenarios: huge},
		"limit of 500,000":          {Scenarios: write(t, strings.Repeat("- 1\n", 500_001))},
		"limit of 10,000 scenarios": {Scenarios: write(t, numbered("s%d: {A: 0}\n", 10_001))},
		"limit of 50,000 shocks":    {Scenarios: write(t, "s:\n"+numbered(" S%d: 0\n", 50_001))},
		"limit of 256 characters":   {Scenarios: write(t, strings.Repeat("é", 257)+": {A: 0}")},
		"limit of 10,000 stretches": {Worst: 10_001},
		"given 10,001 times":        {Replays: slices.Repeat([]string{"2021-01-04:2021-01-05"}, 10_001)},
		"the limit is 3,000,000": {
			Input: Input{Portfolio: write(t, "asset,value\n"+numbered("A,1%d\n", 3000))}, Scenarios: write(t, numbered("s%d: {A: 0}\n", 1000)),
		},
	} {
		q.Prices, q.Horizon = prices, 1
		if _, err := Stress(t.Context(), &q); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %.300v, want %q", err, want)
		}
	}
}

// numbered repeats a layout with the numbers from 0.
func numbered(layout string, n int) string {
	var b strings.Builder
	for i := range n {
		fmt.Fprintf(&b, layout, i)
	}
	return b.String()
}
