package instrument_test

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"testing"

	"github.com/montevar/montevar/internal/data/civil"
	"github.com/montevar/montevar/internal/instrument"
	"github.com/montevar/montevar/sim"
)

// examples has positions of every type, on the series of market. A new type adds its own.
var examples = []sim.Position{
	{Type: "spot", Asset: "STOCK", Quantity: 40},
	{Type: "spot", Asset: "1/STOCK", Value: -3000},
	{Type: "spot", Asset: "OIL", Quantity: -70},
	{Type: "bond", Asset: "YIELD", Quantity: 1e4, Coupon: 5, Maturity: 10.01},
	{Type: "bond", Asset: "YIELD", Value: -1e4, Maturity: 0.02},
	{Type: "call", Asset: "STOCK", Quantity: -30, Strike: 105, Maturity: 0.5, Vol: 20, Rate: 3},
	{Type: "call", Asset: "1/STOCK", Value: 500, Strike: 0.0098, Maturity: 0.25, Vol: 30},
	{Type: "put", Asset: "STOCK", Quantity: 50, Strike: 98, Maturity: 0.01, Vol: 25},
	{Type: "call", Asset: "1/STOCK", Quantity: 1e5, Strike: 0.01, Maturity: 10.4 / 252, Vol: 25, Rate: 5},

	{Type: "cash", Quantity: 1000},
	{Type: "future", Asset: "STOCK", Quantity: -10, Multiplier: 5, Maturity: 0.025},
	{Type: "future", Asset: "1/STOCK", Quantity: 1e5},
	{Type: "future", Asset: "OIL", Quantity: 30, MaturityDate: "2024-02-09"},
	{Type: "forward", Asset: "STOCK", Quantity: 20, Strike: 103, Maturity: 0.7, Rate: 4, Dividend: 2},
	{Type: "forward", Asset: "1/STOCK", Quantity: -2e5, Strike: 0.0101, Maturity: 3, Curve: "RATES", Dividend: -0.5},
	{Type: "forward", Asset: "OIL", Quantity: 50, Strike: 58, Maturity: 0.02, Curve: "YIELD"},
	{Type: "bond", Asset: "RATES", Quantity: 1e4, Coupon: 5, MaturityDate: "2046-08-05", Credit: 1.5},
	{Type: "bond", Asset: "RATES", Value: -1e4, Coupon: 2, Maturity: 0.51, CreditSeries: "CREDIT"},
	{Type: "bond", Asset: "RATES", Quantity: 1e4, Coupon: 2, Maturity: 0.03},
	{Type: "bond", Asset: "YIELD", Quantity: 10, Multiplier: 1000, Coupon: 3, Maturity: 12, CreditSeries: "CREDIT"},
	{Type: "swap", Asset: "RATES", Quantity: -1e4, Coupon: 3.5, MaturityDate: "2031-04-30"},
	{Type: "swap", Asset: "RATES", Quantity: 1e6, Coupon: -0.2, Maturity: 0.02},
	{Type: "put", Asset: "STOCK", Quantity: 40, Strike: 95, Maturity: 0.4, Vol: 22, Dividend: 3, Rate: 1},
	{Type: "put", Asset: "STOCK", Quantity: -40, Strike: 70, Maturity: 0.2, Vol: 22, VolSeries: "VIX"},
	{Type: "call", Asset: "STOCK", Quantity: -4, Multiplier: 10, Strike: 102, Maturity: 4, Vol: 18, VolSeries: "VIX", Dividend: 2, Curve: "RATES"},
	{Type: "call", Asset: "1/STOCK", Value: 500, Strike: 0.0102, Maturity: 0.25, Vol: 30, VolSeries: "OIL"},
	{Type: "put", Asset: "STOCK", Quantity: 50, Strike: 101, MaturityDate: "2024-02-07", Vol: 25, VolSeries: "1/VIX", Curve: "RATES"},
	{Type: "call", Asset: "STOCK", Quantity: 50, Strike: 90, Maturity: 1, Vol: 25, Curve: "RATES"},
}

// market has a curve whose short end is below zero.
var market = instrument.Market{
	Quotes: map[string]instrument.Quote{
		"STOCK": {Price: 100}, "EUR": {Price: 1.25}, "VIX": {Price: 17}, "OIL": {Price: 60, Absolute: true},
		"BILL": {Price: -0.3, Absolute: true}, "NOTE": {Price: 1.1, Absolute: true}, "YIELD": {Price: 4, Absolute: true}, "CREDIT": {Price: 1.2, Absolute: true},
	},
	Curves: map[string]map[string]float64{"RATES": {"BILL": 0.25, "NOTE": 1.75, "YIELD": 10}},
	Today:  must(civil.ParseDate("2024-01-31")),
}

// An instrument gives its P&L in three forms. The definition is the reference for the other two.
func TestEveryTypeAgreesWithItself(t *testing.T) {
	for _, name := range instrument.Types() {
		if !slices.ContainsFunc(examples, func(p sim.Position) bool { return p.Type == name }) {
			t.Errorf("the type %s has no example; add one to examples", name)
		}
	}
	for _, p := range examples {
		for _, p.FX = range []string{"", "EUR", "1/EUR"} {
			t.Run(fmt.Sprintf("%s on %s in %q", p.Type, p.Asset, p.FX), func(t *testing.T) {
				// The stock is there so that a simulation always has a factor, and contributions have another position.
				p.Book = "example"
				positions := []sim.Position{p, {Asset: "STOCK", Value: 1, Book: "other"}}
				book := must(instrument.NewBook(positions, market))
				if !book.SamePnL(book) { // It panics if the instrument is not comparable.
					t.Error("the book differs from itself")
				}
				checkSensitivities(t, book[:1])
				checkGreeks(t, p)
				checkKernel(t, positions, book)
			})
		}
	}
}

// checkSensitivities compares them with central differences of the definition.
func checkSensitivities(t *testing.T, book instrument.Book) {
	const step = 1e-6
	exposures := book.Exposures()
	for _, moved := range book.Factors() {
		pnl := book.PnL(instrument.Scenarios{Count: 3, Changes: func(factor string) []float64 {
			if factor == moved {
				return []float64{-step, 0, step}
			}
			return make([]float64, 3)
		}})
		want := (pnl[2] - pnl[0]) / (2 * step)
		if got := exposures[moved]; pnl[1] != 0 || !(math.Abs(got-want) <= 1e-6*(book.GrossValue()+math.Abs(want))) {
			t.Errorf("the exposure to %s is %g, want %g; the P&L of no move is %g", moved, got, want, pnl[1])
		}
	}
}

// checkGreeks compares what is reported with central differences of the value, priced afresh at other quotes and terms.
func checkGreeks(t *testing.T, p sim.Position) {
	held := must(instrument.NewBook([]sim.Position{p}, market))[0]
	if p.Type == "future" || held.Position.Value != 0 || p.Type == "spot" { // Their value does not follow the quotes.
		return
	}
	// slopes gives the first and second derivative by x, which change applies.
	slopes := func(step float64, change func(p *sim.Position, move func(series string, by float64), x float64)) (first, second float64) {
		value := func(x float64) float64 {
			moved, p := market, p
			moved.Quotes = maps.Clone(market.Quotes)
			change(&p, func(series string, by float64) {
				moved.Quotes[series] = instrument.Quote{Price: moved.Quotes[series].Price + by, Absolute: moved.Quotes[series].Absolute}
			}, x)
			return must(instrument.NewBook([]sim.Position{p}, moved)).Value()
		}
		return (value(step) - value(-step)) / (2 * step), (value(step) - 2*value(0) + value(-step)) / (step * step)
	}
	s := held.Sensitivities()
	check := func(name string, got, want float64) {
		if !(math.Abs(got-want) <= 1e-4*math.Abs(want)+1e-9*math.Abs(s.Notional)) {
			t.Errorf("the %s is %g, want %g", name, got, want)
		}
	}
	var delta, gamma, vega, dv01, cs01 float64
	if p.Strike != 0 {
		asset := held.Factors[0]
		delta, gamma = slopes(1e-4, func(_ *sim.Position, move func(string, float64), x float64) {
			move(asset.Name, asset.Price*(math.Pow(1+x, asset.Sign)-1))
		})
	}
	if p.Vol != 0 {
		vega, _ = slopes(1e-3, func(p *sim.Position, _ func(string, float64), x float64) { p.Vol += x })
	}
	for _, part := range s.ByTenor {
		slope, _ := slopes(1e-3, func(_ *sim.Position, move func(string, float64), x float64) { move(part.Series, x) })
		check("DV01 of "+part.Series, part.DV01, -slope/100)
		dv01 -= slope / 100
	}
	if p.Credit != 0 {
		cs01, _ = slopes(1e-3, func(p *sim.Position, _ func(string, float64), x float64) { p.Credit -= x })
	} else if p.CreditSeries != "" {
		cs01, _ = slopes(1e-3, func(p *sim.Position, move func(string, float64), x float64) { move(p.CreditSeries, -x) })
	}
	check("delta", s.Delta, delta)
	check("gamma", s.Gamma, gamma/100)
	check("vega", s.Vega, vega)
	check("DV01", s.DV01, dv01)
	check("CS01", s.CS01, cs01/100)
}

// checkKernel compares the simulated losses, and the first position's contribution to ES, with the definition on the same paths.
func checkKernel(t *testing.T, positions []sim.Position, book instrument.Book) {
	const paths, days, level = 4000, 10, 0.9
	plan := must(sim.Compile(t.Context(), model(), positions, sim.Options{Paths: paths, Horizon: days, Seed: 1, Contributions: level}))
	losses, moves := replay(t, plan)
	var pnl, own []float64
	for path := range paths {
		along := func(factor string) []float64 { return moves[factor][path*days:][:days] }
		pnl, own = append(pnl, book.PathPnL(civil.Calendar{}, days, along)), append(own, book[:1].PathPnL(civil.Calendar{}, days, along))
	}
	tolerance := 1e-4 * max(slices.Max(pnl), -slices.Min(pnl))
	for path, loss := range losses {
		if !(math.Abs(loss+pnl[path]) <= tolerance) {
			t.Fatalf("on path %d the kernel loses %g, and the definition %g", path, loss, -pnl[path])
		}
	}

	result := must(plan.Result(must(plan.Run(t.Context(), 0, paths, sim.RunOptions{})), []float64{level}))
	want, tail := 0.0, slices.Sorted(slices.Values(pnl))[:paths*(1-level)]
	for path := range pnl {
		if pnl[path] <= tail[len(tail)-1] {
			want -= own[path] / float64(len(tail))
		}
	}
	// Contributions are summed by bands of loss, which is less exact than a single path.
	if got := result.Contributions[0].ES; !(math.Abs(got-want) <= 100*tolerance) || len(result.Warnings) > 0 {
		t.Errorf("the contribution to ES is %g, want %g; the warnings are %q", got, want, result.Warnings)
	}
}

// replay gives each path's loss, and each factor's daily moves, path after path.
func replay(t *testing.T, plan *sim.Plan) (losses []float64, moves map[string][]float64) {
	factors, moves := plan.Factors(), map[string][]float64{}
	for path, err := range plan.Replay(t.Context(), 0, plan.Paths(), sim.ReplayOptions{Returns: true}) {
		if err != nil {
			t.Fatal(err)
		}
		losses = append(losses, path.Loss)
		for i, r := range path.Returns {
			name := factors[i%len(factors)]
			moves[name] = append(moves[name], float64(r))
		}
	}
	return losses, moves
}

// model makes the series of market normal, with a correlation of 0.3.
func model() *sim.Model {
	quotes := market.Quotes
	m := &sim.Model{AsOf: market.Today.String(), Curves: market.Curves, Copula: &sim.Copula{Kind: "gaussian"}}
	for i, f := range []struct {
		name  string
		sigma float64
	}{{"STOCK", 0.02}, {"EUR", 0.01}, {"YIELD", 0.06}, {"OIL", 1.5}, {"VIX", 0.07}, {"BILL", 0.03}, {"NOTE", 0.05}, {"CREDIT", 0.04}} {
		m.Factors = append(m.Factors, sim.Factor{
			Name: f.name, Price: quotes[f.name].Price, Absolute: quotes[f.name].Absolute, MaxMove: 20 * f.sigma,
			Filter: &sim.Filter{Kind: "constant", Params: map[string]float64{"sigma": f.sigma}}, Law: sim.Law{Kind: "normal"},
		})
		row := slices.Repeat([]float64{0.3}, len(quotes))
		row[i] = 1
		m.Copula.Correlation = append(m.Copula.Correlation, row)
	}
	return m
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}
