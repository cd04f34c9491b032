package sim

// Contracts on several factors: those on a yield curve, and options whose volatility moves.

import (
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/montevar/montevar/internal/data/civil"
)

// curveModel has four tenors that move closely together, a spread, a stock, its implied volatility and a currency.
func curveModel() *Model {
	m := &Model{AsOf: "2024-01-31", Curves: map[string]map[string]float64{"USD": {"3M": 0.25, "2Y": 2, "10Y": 10, "30Y": 30}}, Copula: &Copula{Kind: "t", Nu: 6}}
	for i, f := range []struct {
		name         string
		price, sigma float64
	}{{"3M", -0.2, 0.04}, {"2Y", 1, 0.06}, {"10Y", 2.5, 0.06}, {"30Y", 3, 0.055}, {"HY", 3, 0.08}, {"SPX", 100, 0.012}, {"VIX", 16, 0.07}, {"EUR", 1.1, 0.006}} {
		m.Factors = append(m.Factors, Factor{
			Name: f.name, Price: f.price, Absolute: i < 5, MaxMove: 20 * f.sigma,
			Filter: &Filter{"constant", params{"sigma": f.sigma}}, Law: Law{Kind: "t", Params: params{"nu": 5}},
		})
		row := make([]float64, 8)
		for j := range 4 {
			if i < 4 {
				row[j] = math.Pow(0.95, math.Abs(float64(i-j)))
			}
		}
		row[i], m.Copula.Correlation = 1, append(m.Copula.Correlation, row)
	}
	m.Copula.Correlation[5][6], m.Copula.Correlation[6][5] = -0.8, -0.8
	return m
}

var curvePositions = []Position{
	{Book: "rates", Type: "bond", Asset: "USD", Quantity: -1e6, Coupon: 4, MaturityDate: "2052-02-02"},
	{Book: "rates", Type: "bond", Asset: "USD", Quantity: 2e6, Coupon: 7, Maturity: 6.2, CreditSeries: "HY", FX: "EUR"},
	{Book: "rates", Type: "bond", Asset: "USD", Quantity: 5e6, Coupon: 1, MaturityDate: "2024-02-05", Credit: 0.5, FX: "1/EUR"},
	{Book: "rates", Type: "swap", Asset: "USD", Quantity: 3e6, Coupon: 2, Maturity: 8.4},
	{Book: "stocks", Type: "put", Asset: "SPX", Quantity: -9000, Strike: 95, Maturity: 0.6, Vol: 19, VolSeries: "VIX", Dividend: 2, Curve: "USD"},
	{Book: "stocks", Type: "call", Asset: "SPX", Quantity: -7000, Strike: 101, Maturity: 3. / 252, Vol: 15, VolSeries: "VIX", FX: "EUR"},
	{Book: "stocks", Type: "future", Asset: "SPX", Quantity: -40, Multiplier: 50, Maturity: 5. / 252},
	{Book: "cash", Type: "forward", Asset: "EUR", Quantity: -1e6, Strike: 1.12, Maturity: 4. / 252, Dividend: 3, Curve: "USD"},
	{Book: "cash", Type: "cash", Quantity: 1e6, FX: "EUR"},
}

func TestEachContractLosesWhatItsDefinitionSays(t *testing.T) {
	for days, tolerance := range map[int]float64{1: 2e-4, 10: 1e-4, 120: 1e-4} { // of the VaR
		for _, p := range curvePositions {
			plan := sent(must(Compile(t.Context(), curveModel(), []Position{p}, Options{Paths: 1000, Horizon: days, Seed: 1})))
			want, _ := plainPaths(t, curveModel(), []Position{p}, plan)
			risk := must(plan.Result(must(plan.Run(t.Context(), 0, plan.Paths(), RunOptions{})), []float64{0.99})).Risk[0].VaR
			for path, err := range plan.Replay(t.Context(), 0, plan.Paths(), ReplayOptions{}) {
				if err != nil || !(math.Abs(path.Loss-want[path.Number][0]) <= tolerance*math.Abs(risk)) {
					t.Fatalf("over %d days %+v loses %g, want %g; its VaR is %g (%v)", days, p, path.Loss, want[path.Number][0], risk, err)
				}
			}
		}
	}
}

func TestAShockedCurveIsBuiltAgain(t *testing.T) {
	for _, shock := range []params{{"3M": 4, "2Y": 4, "10Y": 4, "30Y": 4}, {"3M": -3, "2Y": -3, "10Y": -3, "30Y": -3}, {"3M": 2, "2Y": 1.5, "10Y": 0, "30Y": -1}} {
		plan := must(Compile(t.Context(), curveModel(), curvePositions[:1], Options{Paths: 1, Horizon: 1, Shock: shock}))
		want, _ := plainPaths(t, curveModel(), curvePositions[:1], plan)
		if got := must(plan.Result(must(plan.Run(t.Context(), 0, 1, RunOptions{})), []float64{0.5})).MaxLoss; math.Abs(got/want[0][0]-1) > 2e-5 {
			t.Errorf("under %v the loss is %g, want %g", shock, got, want[0][0])
		}
	}
}

func TestFormulasGiveOneAnswer(t *testing.T) {
	o := Options{Paths: 300, Horizon: 8, Seed: 1}
	want := simulate(t, curveModel(), curvePositions, o, 0.9)
	o.Horizons, o.Drawdown, o.Contributions = []int{2, 4}, true, 0.9
	reversed := slices.Clone(curvePositions)
	slices.Reverse(reversed)
	plan := sent(must(Compile(t.Context(), curveModel(), reversed, o)))
	for _, kernel := range Kernels() {
		r := must(plan.Result(must(plan.Run(t.Context(), 0, o.Paths, RunOptions{Kernel: kernel})), []float64{0.9}))
		if r.Digest != want.Digest {
			t.Errorf("on %s, reversed and with more asked for, the digest differs", kernel)
		}
		for _, h := range r.Horizons {
			if alone := simulate(t, curveModel(), curvePositions, Options{Paths: o.Paths, Horizon: h.Horizon, Seed: 1}, 0.9); !reflect.DeepEqual(h.Books, alone.Books) {
				t.Errorf("on %s day %d is not as if alone", kernel, h.Horizon)
			}
		}
	}
}

func TestADrawdownOnACurve(t *testing.T) {
	const days = 8
	plan := sent(must(Compile(t.Context(), curveModel(), curvePositions, Options{Paths: 100, Horizon: days, Seed: 1, Drawdown: true})))
	book, want := must(must(new(Compiler).resolve(curveModel())).price(curvePositions)), 0.0
	for path, err := range plan.Replay(t.Context(), 0, plan.Paths(), ReplayOptions{Returns: true}) {
		if err != nil {
			t.Fatal(err)
		}
		worst, daily := 0.0, dailyMoves(plan, path)
		for day := range days {
			worst = max(worst, -book.PathPnL(civil.Calendar{}, day+1, daily))
		}
		want += worst / float64(plan.Paths())
	}
	// The tally's buckets are 0.1% wide.
	if got := must(plan.Result(must(plan.Run(t.Context(), 0, plan.Paths(), RunOptions{})), []float64{0.9})).Drawdown.MeanLoss; math.Abs(got/want-1) > 5e-4 {
		t.Errorf("the mean drawdown is %g, want %g", got, want)
	}
}

func TestImportanceSamplingOfFormulas(t *testing.T) {
	const level = 0.999
	plain := simulate(t, curveModel(), curvePositions, Options{Paths: 400_000, Horizon: 6, Seed: 1}, level).Risk[0]
	aimed := simulate(t, curveModel(), curvePositions, Options{Paths: 50_000, Horizon: 6, Seed: 2, Importance: level}, level)
	width := func(r Risk) float64 { return r.VaRInterval[1] - r.VaRInterval[0] } // four standard errors
	if got := aimed.Risk[0]; aimed.Importance == nil || math.Abs(got.VaR-plain.VaR) > math.Hypot(width(got), width(plain)) {
		t.Errorf("the VaR is %+v, and from plain paths %+v; the warnings are %q", got, plain, aimed.Warnings)
	}
}

func TestWhatAModelMustSayOfItsCurves(t *testing.T) {
	for want, edit := range map[string]func(*Model){
		`counts from the model's "as_of"`:       func(m *Model) { m.AsOf = "" },
		"has expired by the as-of date":         func(m *Model) { m.AsOf = "2024-02-05" },
		`no factor "5Y"`:                        func(m *Model) { m.Curves["USD"]["5Y"] = 5 },
		`"curves": the tenor of "3M" is -1`:     func(m *Model) { m.Curves["USD"]["3M"] = -1 },
		"if it is a yield curve, name its":      func(m *Model) { m.Curves = nil },
		`the factor "SPX" changes by returns`:   func(m *Model) { m.Curves["USD"]["SPX"] = 7 },
		`no "price" for "VIX", which a put`:     func(m *Model) { m.Factors[6].Price = 0 },
		"HY stands at 300, which is no spread ": func(m *Model) { m.Factors[4].Price = 300 },
	} {
		m := curveModel()
		edit(m)
		if _, err := Compile(t.Context(), m, curvePositions, Options{Paths: 1, Horizon: 1}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}
