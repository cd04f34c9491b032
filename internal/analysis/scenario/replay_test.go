package scenario

import (
	"encoding/csv"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/montevar/montevar/internal/data/civil"
	"github.com/montevar/montevar/internal/data/market"
	"github.com/montevar/montevar/internal/diag"
	"github.com/montevar/montevar/internal/num/stream"
	"github.com/montevar/montevar/internal/testutil/realdata"
	"github.com/montevar/montevar/sim"
)

func succeeds[T any](x T, err error) T {
	if err != nil {
		panic(err)
	}
	return x
}

func wantClose(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s is %.15g, want %.15g", what, got, want)
	}
}

const firstDay civil.Date = 10000

// walks makes prices S0, S1… from daily log returns. A price is left out where hidden says so.
func walks(t *testing.T, returns [][]float64, hidden func(series, day int) bool) *market.Prices {
	var b strings.Builder
	b.WriteString("date")
	for i := range returns {
		fmt.Fprintf(&b, ",S%d", i)
	}
	logs := make([]float64, len(returns))
	for day := range len(returns[0]) + 1 {
		b.WriteString("\n" + (firstDay + civil.Date(day)).String())
		for i := range returns {
			if b.WriteByte(','); day > 0 {
				logs[i] += returns[i][day-1]
			}
			if hidden == nil || !hidden(i, day) {
				fmt.Fprint(&b, 100*math.Exp(logs[i]))
			}
		}
	}
	path := filepath.Join(t.TempDir(), "prices.csv")
	if err := os.WriteFile(path, []byte(b.String()), 0o666); err != nil {
		t.Fatal(err)
	}
	return succeeds(market.Read(path))
}

// oneFactorReturns have a common part and one of their own, of equal variance.
func oneFactorReturns(series, days int) [][]float64 {
	random, returns := stream.New(1, "stress"), make([][]float64, series)
	for range days {
		common := random.Float64() - 0.5
		for i := range returns {
			returns[i] = append(returns[i], 0.03*(common+random.Float64()-0.5))
		}
	}
	return returns
}

// plainClose reads the last close on or before a day with none of the product's code.
func plainClose(rows [][]string, name, day string) (last float64) {
	column := slices.Index(rows[0], name)
	for _, row := range rows[1:] {
		if row[0] <= day && row[column] != "" {
			last = succeeds(strconv.ParseFloat(row[column], 64))
		}
	}
	return last
}

func TestLehmanMatchesAPlainCalculation(t *testing.T) {
	const today = "2018-12-31" // Frankfurt and Tokyo were shut
	var paths []string
	files := map[string][][]string{}
	for _, name := range []string{"indices", "fx", "yields"} {
		paths = append(paths, realdata.Path(t, "data/"+name+".csv"))
		rows := succeeds(csv.NewReader(strings.NewReader(string(succeeds(os.ReadFile(paths[len(paths)-1]))))).ReadAll())
		for _, column := range rows[0] {
			files[column] = rows
		}
	}
	at := func(name, day string) float64 { return plainClose(files[name], name, day) }
	bond := func(yield, coupon, years float64) float64 {
		price := math.Pow(1+yield/200, -2*years)
		for ; years > 1e-9; years -= 0.5 {
			price += coupon / 200 * math.Pow(1+yield/200, -2*years)
		}
		return price
	}
	call := func(s, k, years, vol, rate float64) float64 {
		phi := func(x float64) float64 { return math.Erfc(-x/math.Sqrt2) / 2 }
		d := (math.Log(s/k) + (rate+vol*vol/2)*years) / (vol * math.Sqrt(years))
		return s*phi(d) - k*math.Exp(-rate*years)*phi(d-vol*math.Sqrt(years))
	}
	values := func(x func(string) float64) []float64 {
		return []float64{
			5e6 * x("SPX") / at("SPX", today),
			200 * x("DAX") * x("USD_per_EUR"),
			-50 * x("NIKKEI") / x("JPY_per_USD"),
			2e7 / x("MXN_per_USD"),
			4e6 * bond(x("10Y"), 2.5, 9.3),
			-1e6 * bond(x("2Y"), 4, 2) * x("USD_per_GBP"),
			1000 * (call(x("SPX"), 2500, 0.5, 0.22, 0.02) - x("SPX") + 2500*math.Exp(-0.01)),
			-300 * call(x("DAX"), 10000, 1, 0.25, 0) * x("USD_per_EUR"),
		}
	}
	positions := []sim.Position{
		{Asset: "SPX", Value: 5e6},
		{Asset: "DAX", FX: "USD_per_EUR", Quantity: 200},
		{Asset: "NIKKEI", FX: "1/JPY_per_USD", Quantity: -50},
		{Asset: "1/MXN_per_USD", Quantity: 2e7},
		{Asset: "10Y", Type: "bond", Quantity: 4e6, Coupon: 2.5, Maturity: 9.3},
		{Asset: "2Y", Type: "bond", FX: "USD_per_GBP", Quantity: -1e6, Coupon: 4, Maturity: 2},
		{Asset: "SPX", Type: "put", Quantity: 1000, Strike: 2500, Maturity: 0.5, Vol: 22, Rate: 2},
		{Asset: "DAX", Type: "call", FX: "USD_per_EUR", Quantity: -300, Strike: 10000, Maturity: 1, Vol: 25},
	}
	before := values(func(name string) float64 { return at(name, today) })
	after := values(func(name string) float64 {
		if strings.HasSuffix(name, "0Y") || name == "2Y" {
			return at(name, today) + at(name, "2008-10-10") - at(name, "2008-09-12")
		}
		return at(name, today) * at(name, "2008-10-10") / at(name, "2008-09-12")
	})

	p := succeeds(Open(succeeds(market.Read(paths...)), positions, Options{AsOf: succeeds(civil.ParseDate(today))}))
	r := succeeds(p.Run(t.Context(), Request{Replays: []Episode{succeeds(ParseEpisode("2008-09-12:2008-10-10"))}}))
	total := 0.0
	for i, got := range r.Scenarios[0].Positions {
		want := before[i] - after[i]
		wantClose(t, got.Asset, got.Loss, want, 1e-9*math.Abs(want))
		total += want
	}
	wantClose(t, "the loss", r.Scenarios[0].Loss, total, 1e-9*total)
	if len(r.Warnings) != 1 || r.Warnings[0].Code != diag.ImpliedVolStill {
		t.Error(r.Warnings)
	}
}

func TestWorstMatchesBruteForce(t *testing.T) {
	returns := oneFactorReturns(2, 300)
	p := succeeds(Open(walks(t, returns, nil), []sim.Position{{Asset: "S0", Value: 3}, {Asset: "S1", Value: -1}}, Options{}))
	for _, horizon := range []int{1, 7, 20} {
		var chosen []int
		for _, got := range succeeds(p.Run(t.Context(), Request{Worst: 8, Horizon: horizon})).Scenarios {
			worst, start := math.Inf(-1), 0
			for day := 0; day+horizon <= 300; day++ {
				var a, b float64
				for u := day; u < day+horizon; u++ {
					a, b = a+returns[0][u], b+returns[1][u]
				}
				overlaps := slices.ContainsFunc(chosen, func(c int) bool { return c < day+horizon && day < c+horizon })
				if loss := math.Expm1(b) - 3*math.Expm1(a); loss > worst && !overlaps {
					worst, start = loss, day
				}
			}
			chosen = append(chosen, start)
			wantClose(t, got.Name, got.Loss, worst, 1e-12)
			wantClose(t, "its start", float64(got.From-firstDay), float64(start), 0)
		}
		wantClose(t, "the count", float64(len(chosen)), 8, 0)
	}
}

// S2 moves by 2·S0 − S1 exactly, so the estimate must find its hidden crash, though neither is held.
func TestMissingHistoryIsEstimated(t *testing.T) {
	returns := oneFactorReturns(3, 900)
	returns[0][400] = -0.2
	for day := range returns[2] {
		returns[2][day] = 2*returns[0][day] - returns[1][day]
	}
	for name, hidden := range map[string]func(day int) bool{
		"listed late": func(day int) bool { return day < 500 },
		"a hole":      func(day int) bool { return 350 < day && day < 450 },
		"ended":       func(day int) bool { return day > 350 },
	} {
		prices := walks(t, returns, func(series, day int) bool { return series == 2 && hidden(day) })
		p := succeeds(Open(prices, []sim.Position{{Asset: "S2", Value: 1}}, Options{}))
		r := succeeds(p.Run(t.Context(), Request{Worst: 1, Horizon: 1}))
		o := r.Scenarios[0]
		wantClose(t, name, o.Loss, -math.Expm1(returns[2][400]), 1e-6)
		if !o.Estimated || o.Factors[0].Source != Estimated || !strings.Contains(strings.Join(r.Warnings.Strings(), ""), "S2 (R² 1.00)") {
			t.Errorf("%s is not flagged: %+v %v", name, o, r.Warnings)
		}
	}
}

func TestACloseCarriedPastTheEndIsFlagged(t *testing.T) {
	prices := walks(t, oneFactorReturns(2, 30), func(series, day int) bool { return series == 0 && day > 20 })
	p := succeeds(Open(prices, []sim.Position{{Asset: "S0", Value: 1}}, Options{}))
	r := succeeds(p.Run(t.Context(), Request{Replays: []Episode{{From: firstDay + 10, To: firstDay + 25}}}))
	if r.Scenarios[0].Factors[0].Source != Carried || len(r.Warnings) != 1 {
		t.Errorf("got %+v", r)
	}
}

func TestEpisodeNames(t *testing.T) {
	for text, want := range map[string]string{"Lehman": "lehman-2008", "1987": "black-monday-1987", "covid": "pandemic-2020", "black monday": "black-monday-1987"} {
		if got := succeeds(ParseEpisode(text)).Name; got != want {
			t.Errorf("%s gives %s", text, got)
		}
	}
	for _, text := range []string{"1994", "", "lehmann", "2008-10-10:2008-09-12", "2008-09-12:"} {
		if e, err := ParseEpisode(text); err == nil {
			t.Errorf("%q gives %v", text, e)
		}
	}
}
