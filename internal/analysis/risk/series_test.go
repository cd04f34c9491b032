package risk

import (
	"encoding/json"
	"fmt"
	"math"
	"os"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/montevar/montevar/internal/data/civil"
	"github.com/montevar/montevar/internal/data/market"
	"github.com/montevar/montevar/internal/model/dist"
	"github.com/montevar/montevar/internal/model/fit"
	"github.com/montevar/montevar/internal/model/vol"
	"github.com/montevar/montevar/internal/testutil/realdata"
	"github.com/montevar/montevar/sim"
)

// testdata/fits.json holds fits made with SciPy's general optimisers, and their ES by quadrature.
// Its gjr-skewt fit of CEMEXCPO stops short of the maximum, and so is the furthest from ours.
// testdata/README.md says how to remake them.
func TestReferenceFits(t *testing.T) {
	var rows []struct {
		File, Asset, Model string
		AsOf               civil.Date `json:"as_of"`
		LogLik             float64    `json:"filter_loglik"`
		VaR, ES            map[string]float64
	}
	if err := json.Unmarshal(must(os.ReadFile("testdata/fits.json")), &rows); err != nil || len(rows) == 0 {
		t.Fatal(err)
	}
	files := map[string]*market.Prices{}
	for _, row := range rows {
		if files[row.File] == nil {
			files[row.File] = must(market.Read(realdata.Path(t, "data/"+row.File)))
		}
		t.Run(row.Asset+"/"+row.Model, func(t *testing.T) {
			standalone := Standalone{Assets: []string{row.Asset}, Value: 1}
			got := must(Request{Levels: []float64{0.95, 0.99}, Horizon: 1}.Series(t.Context(), files[row.File], standalone, specs(row.Model), fit.Options{AsOf: row.AsOf})).Results[0]
			if got.Fit.LogLik < row.LogLik-0.01 || !got.Fit.Converged {
				t.Errorf("got the fit %+v, want a log-likelihood of %v", got.Fit, row.LogLik)
			}
			for _, r := range got.Risk {
				level := fmt.Sprint(r.Level)
				near(t, "VaR at "+level, r.VaR, row.VaR[level], 0.005*row.VaR[level])
				if want, ok := row.ES[level]; ok {
					near(t, "ES at "+level, r.ES, want, 0.005*want)
				}
			}
		})
	}
}

// sortedRisk takes VaR and ES from a plain sort, at a level in thousandths.
func sortedRisk(losses []float64, thousandths int) (atRisk, mean float64) {
	sorted, n := slices.Sorted(slices.Values(losses)), len(losses)
	rank := (thousandths*n + 999) / 1000
	sum := sorted[rank-1] * float64(1000*rank-thousandths*n) / 1000
	for _, loss := range sorted[rank:] {
		sum += loss
	}
	return sorted[rank-1], sum * 1000 / float64((1000-thousandths)*n)
}

func TestHistoricalMatchesAPlainSort(t *testing.T) {
	closes := must(samplePrices().Series("TOY_BANK")).Closes
	for asset, c := range map[string]struct {
		absolute []string
		gain     func(before, after float64) float64
	}{
		"spot":     {nil, func(before, after float64) float64 { return after/before - 1 }},
		"1/":       {nil, func(before, after float64) float64 { return before/after - 1 }},
		"absolute": {[]string{"TOY_BANK"}, func(before, after float64) float64 { return after - before }},
	} {
		name := "TOY_BANK"
		if asset == "1/" {
			name = asset + name
		}
		for _, window := range []int{1000, 333} {
			for _, value := range []float64{1, -1} {
				var losses []float64
				for i := len(closes) - window; i < len(closes); i++ {
					losses = append(losses, -value*c.gain(closes[i-1], closes[i]))
				}
				got := must(Request{Levels: []float64{0.95, 0.975, 0.99}, Horizon: 1}.Series(t.Context(), samplePrices(),
					Standalone{Assets: []string{name}, Value: value}, specs("historical"), fit.Options{Window: window, Absolute: c.absolute}))
				for _, r := range got.Results[0].Risk {
					atRisk, mean := sortedRisk(losses, int(math.Round(1000*r.Level)))
					what := fmt.Sprint(asset, " worth ", value, " on ", window, " days at ", r.Level)
					near(t, "VaR of "+what, r.VaR, atRisk, 1e-12)
					near(t, "ES of "+what, r.ES, mean, 1e-12)
				}
			}
		}
	}
}

// simulatedModels has every distribution that simulates and every volatility model, and with MONTEVAR_LONG every pair.
func simulatedModels() []string {
	models, volatilities := []string{"historical", "riskmetrics"}, vol.Kinds()
	turn := 0
	for _, distribution := range dist.Kinds() {
		switch family := must(dist.Lookup(distribution)); {
		case family.Rule != nil:
		case !family.HasVolatilityModel():
			models = append(models, distribution)
		default:
			for i, volatility := range volatilities {
				if i == turn%len(volatilities) || os.Getenv("MONTEVAR_LONG") != "" {
					models = append(models, volatility+"-"+distribution)
				}
			}
			turn++
		}
	}
	return models
}

func TestOneDaySimulationAgrees(t *testing.T) {
	models := simulatedModels()
	for _, volatility := range vol.Kinds() {
		if !strings.Contains(strings.Join(models, " "), volatility+"-") {
			t.Errorf("none of %q has the volatility model %s", models, volatility)
		}
	}
	for _, name := range models {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			asset := "TOY_TECH"
			if name == "poisson" || name == "binomial" {
				asset = "TOY_THIN"
			}
			model, _, err := fit.Model(t.Context(), []*market.Series{must(samplePrices().Series(asset))}, fit.Options{Model: name})
			if err != nil {
				t.Fatal(err)
			}
			for _, value := range []float64{1, -1} {
				checkAgainstSimulation(t, model, Standalone{Assets: []string{asset}, Value: value})
			}
		})
	}
}

func checkAgainstSimulation(t *testing.T, model *sim.Model, standalone Standalone) {
	const paths = 400_000
	q := Request{Levels: []float64{0.95, 0.99}, Horizon: 1}
	exact := must(q.Series(t.Context(), samplePrices(), standalone, specs(model.Name), fit.Options{})).Results[0].Risk
	if fromFile := must(q.Fitted(model, standalone)).Results[0].Risk; !slices.Equal(fromFile, exact) {
		t.Errorf("the model file gives %v, and the prices %v", fromFile, exact)
	}
	plan := must(sim.Compile(t.Context(), model, []sim.Position{{Asset: standalone.Assets[0], Value: standalone.Value}}, sim.Options{Paths: paths, Horizon: 1, Seed: 1}))
	for i, got := range must(plan.Result(must(plan.Run(t.Context(), 0, paths, sim.RunOptions{})), q.Levels)).Risk {
		fourErrors := func(interval [2]float64) float64 { return 4 * (interval[1] - interval[0]) / 2 / 1.96 }
		what := fmt.Sprint("worth ", standalone.Value, " at ", got.Level)
		near(t, "simulated ES "+what, got.ES, exact[i].ES, fourErrors(got.ESInterval))
		tolerance := fourErrors(got.VaRInterval)
		if spec := model.Factors[0].Law; spec.Kind == "empirical" {
			step := 1 / float64(len(spec.Sample))
			neighbours := must(Request{Levels: []float64{got.Level - step, got.Level + step}, Horizon: 1}.Fitted(model, standalone)).Results[0].Risk
			tolerance = max(tolerance, exact[i].VaR-neighbours[0].VaR, neighbours[1].VaR-exact[i].VaR) + exact[i].VaR/1000 // and a bucket of the tally
		}
		near(t, "simulated VaR "+what, got.VaR, exact[i].VaR, tolerance)
	}
}

func TestAnswerIsTheSameOnAnyNumberOfProcessors(t *testing.T) {
	answer := func(processors int) Answer {
		defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(processors))
		standalone := Standalone{Assets: samplePrices().Names(), Value: 1}
		return must(Request{Levels: []float64{0.99}, Horizon: 5}.Series(t.Context(), samplePrices(), standalone, specs("gjr-gpd", "t", "historical"), fit.Options{}))
	}
	if one, many := answer(1), answer(8); !reflect.DeepEqual(one, many) {
		t.Errorf("one processor gives %+v, and eight give %+v", one, many)
	}
}

// pricesOf writes the series to files, and reads those.
func pricesOf(t *testing.T, series ...*market.Series) *market.Prices {
	folder := t.TempDir()
	for _, s := range series {
		text := "date," + s.Name + "\n"
		for i, day := range s.Dates {
			text += fmt.Sprintln(day.String() + "," + fmt.Sprint(s.Closes[i]))
		}
		if err := os.WriteFile(folder+"/"+s.Name+".csv", []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	return must(market.Read(folder))
}

// wave is n returns between mean − size and mean + size.
func wave(n int, mean, size float64) []float64 {
	returns := make([]float64, n)
	for i := range returns {
		returns[i] = mean + size*math.Sin(float64(i*i))
	}
	return returns
}

func TestAnAssetThatOnlyRisesHasANegativeVaR(t *testing.T) {
	prices := pricesOf(t, compounded("UP", 1, wave(500, 0.002, 0.001)), compounded("STEADY", 1, wave(500, 0.002, 0)))
	standalone := Standalone{Assets: prices.Names(), Value: 1}
	a := must(Request{Levels: []float64{0.95}, Horizon: 1}.Series(t.Context(), prices, standalone, specs("historical", "normal", "gjr-gpd"), fit.Options{}))
	for _, r := range a.Results {
		if r.Risk[0].VaR >= 0 || r.Risk[0].ES >= 0 {
			t.Errorf("%s under %s has the risk %+v", r.Asset, r.Model, r.Risk)
		}
	}
}

func TestASeriesThatCannotBeFitted(t *testing.T) {
	prices := pricesOf(t, compounded("NEW", 451, wave(50, 0, 0.01)), compounded("OLD", 1, wave(500, 0, 0.01)))
	ask := func(skip bool, assets ...string) (Answer, error) {
		return Request{Levels: []float64{0.99}, Horizon: 1}.Series(t.Context(), prices, Standalone{assets, 1, skip}, specs("normal", "t"), fit.Options{Window: 500})
	}
	a := must(ask(true, "NEW", "OLD"))
	if len(a.Results) != 2 || len(a.Skipped) != 2 || a.Skipped[0].Asset != "NEW" {
		t.Errorf("got %+v", a)
	}
	mentions(t, a.Warnings, "left out: NEW has too little history")
	_, err := ask(false, "OLD", "NEW")
	refused(t, err, "NEW has too little history")
	_, err = ask(true, "NEW")
	refused(t, err, "NEW has too little history")
}

func TestFiguresThatRestOnALimitSaySo(t *testing.T) {
	model := parseModel(`{"version": 1, "factors": [{"name": "A", "filter": {"kind": "constant", "sigma": 0.02}, "law": {"kind": "t", "nu": 2.5}}]}`)
	short := Standalone{Assets: []string{"A"}, Value: -1}
	mentions(t, must(Request{Levels: []float64{0.99}, Horizon: 1}.Fitted(model, short)).Warnings, "clipped at 1")
	mentions(t, must(Request{Levels: []float64{0.99}, Horizon: 10}.Fitted(model, short)).Warnings, "coordinator simulate")
	model.Factors[0].MaxMove = 1e4
	_, err := Request{Levels: []float64{0.99}, Horizon: 1}.Fitted(model, short)
	refused(t, err, "--max-move")

	for level, want := range map[float64]int{0.999: 0, 0.9995: 1} {
		standalone := Standalone{Assets: []string{"TOY_INDEX"}, Value: 1}
		if a := must(Request{Levels: []float64{level}, Horizon: 1}.Series(t.Context(), samplePrices(), standalone, specs("historical"), fit.Options{})); len(a.Warnings) != want {
			t.Errorf("1000 days at %v give the warnings %q", level, a.Warnings)
		}
	}
}

// withTail is 900 returns within ±1%, and among them 100 falls of 1% plus excess(u), for u evenly spread over (0, 1).
func withTail(excess func(u float64) float64) []float64 {
	returns := wave(1000, 0, 0.0099)
	returns[1] = -0.01 // the threshold
	for i := range 100 {
		returns[10*i] = -0.01 - excess((float64(i*37%100)+0.5)/100)
	}
	return returns
}

func TestAwkwardTailsGiveFiniteFiguresAndAWarning(t *testing.T) {
	for name, c := range map[string]struct {
		excess func(u float64) float64
		// The true loss at 99% is that of excess(0.9), which the fit meets within this share.
		tolerance float64
	}{
		"equal":   {func(float64) float64 { return 0.02 }, 0.1},
		"uniform": {func(u float64) float64 { return 0.02 * u }, 0.05},
		"xi 1.2":  {func(u float64) float64 { return 0.002 * math.Expm1(-1.2*math.Log(1-u)) / 1.2 }, 0.1},
	} {
		t.Run(name, func(t *testing.T) {
			prices := pricesOf(t, compounded("A", 1, withTail(c.excess)))
			// The inverse held short loses on the same falls, and without bound but for the clip.
			for asset, value := range map[string]float64{"A": 1, "1/A": -1} {
				a := must(oneDay.Series(t.Context(), prices, Standalone{Assets: []string{asset}, Value: value}, specs("gpd"), fit.Options{}))
				got, want := a.Results[0].Risk[1], -value*math.Expm1(-value*(0.01+c.excess(0.9)))
				near(t, asset+" VaR", got.VaR, want, c.tolerance*want)
				if !(got.VaR <= got.ES && got.ES < -value*math.Expm1(-value)) || len(a.Warnings) == 0 {
					t.Errorf("%s has the risk %+v, and the warnings %q", asset, got, a.Warnings)
				}
				if name == "xi 1.2" {
					mentions(t, a.Warnings, "clipped at 1")
				}
			}
		})
	}
}

func TestFiveEqualExcessesGiveAWarning(t *testing.T) {
	returns := wave(100, 0, 0.01)
	for i := range 5 {
		returns[20*i] = -0.03
	}
	prices := pricesOf(t, compounded("A", 1, returns))
	a := must(oneDay.Series(t.Context(), prices, Standalone{Assets: []string{"A"}, Value: 1}, specs("gpd"), fit.Options{Window: 100, Tail: 0.05}))
	if r := a.Results[0].Risk[1]; !(0.02 < r.VaR && r.VaR <= r.ES && r.ES < 0.1) || len(a.Warnings) == 0 {
		t.Errorf("five falls of 3%% give the risk %+v, and the warnings %q", r, a.Warnings)
	}
}

func TestAdaptiveSaysWhenItsRuleApplies(t *testing.T) {
	for last, applies := range map[float64]bool{0: false, -0.05: true} {
		returns := append(must(fit.Options{}.History(must(samplePrices().Series("TOY_BANK")))).Values, 0, 0, 0, 0, last)
		standalone := Standalone{Assets: []string{"A"}, Value: 1}
		a := must(oneDay.Series(t.Context(), pricesOf(t, compounded("A", 1, returns)), standalone, specs("garch-adaptive", "garch-gpd"), fit.Options{}))
		adaptive, plain := a.Results[0].Risk, a.Results[1].Risk
		said := strings.Contains(fmt.Sprint(a.Warnings), "rule applies today, so the 95% figures")
		if said != applies || (adaptive[0] != plain[0]) != applies || adaptive[1] != plain[1] {
			t.Errorf("after a return of %v, got %v beside %v, and the warnings %q", last, adaptive, plain, a.Warnings)
		}
	}
}
