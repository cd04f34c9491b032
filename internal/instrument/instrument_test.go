package instrument_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/montevar/montevar/internal/data/civil"
	"github.com/montevar/montevar/internal/instrument"
	"github.com/montevar/montevar/sim"
)

// examples has positions of every type, on the series of quotes. A new type adds its own.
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

	{Type: "no factor", Quantity: 1000},
	{Type: "no value", Asset: "STOCK", Quantity: -10},
	{Type: "three factors", Asset: "1/STOCK", Quantity: 1000},
}

var quotes = map[string]instrument.Quote{
	"STOCK": {Price: 100}, "EUR": {Price: 1.25}, "YIELD": {Price: 4, Absolute: true}, "OIL": {Price: 60, Absolute: true},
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
				book := must(instrument.NewBook(positions, quotes))
				if !book.SamePnL(book) { // It panics if the instrument is not comparable.
					t.Error("the book differs from itself")
				}
				checkSensitivities(t, book[:1])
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

// model makes the series of quotes normal, with a correlation of 0.3.
func model() *sim.Model {
	m := &sim.Model{Copula: &sim.Copula{Kind: "gaussian"}}
	for i, f := range []struct {
		name  string
		sigma float64
	}{{"STOCK", 0.02}, {"EUR", 0.01}, {"YIELD", 0.06}, {"OIL", 1.5}} {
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
