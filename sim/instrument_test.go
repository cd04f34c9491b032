package sim

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/montevar/montevar/internal/data/civil"
	"github.com/montevar/montevar/internal/engine/kernel"
	"github.com/montevar/montevar/internal/num/stream"
)

func stock(name string) Factor {
	f := normalFactor(name, 0.02)
	f.Price = 100
	return f
}

func yield(name string) Factor {
	f := normalFactor(name, 0.06)
	f.Price, f.Absolute, f.MaxMove = 4, true, 6
	return f
}

// desk is the sample with a yield, for deskPositions, which are of every sort.
func desk() *Model {
	m := sample()
	m.Factors = append(m.Factors, yield("10Y"))
	column := []float64{0.3, 0, 0.1, 0.1, 1}
	for i, row := range m.Copula.Correlation {
		m.Copula.Correlation[i] = append(row, column[i])
	}
	m.Copula.Correlation = append(m.Copula.Correlation, column)
	return m
}

var deskPositions = slices.Concat(samplePositions, []Position{
	{Asset: "INDEX", Book: "stocks", Value: 3e5, FX: "1/FX"},
	{Asset: "OIL", Book: "macro", Quantity: -2000, FX: "FX"},
	{Asset: "INDEX", Book: "options", Type: "put", Quantity: 500, Strike: 1200, Maturity: 0.01, Vol: 25},
	{Asset: "INDEX", Book: "options", Type: "call", Quantity: -300, Strike: 1300, Maturity: 0.5, Vol: 20, Rate: 3},
	{Asset: "INDEX", Book: "options", Type: "put", Quantity: -400, Strike: 1100, Maturity: 1, Vol: 30, FX: "FX"},
	{Asset: "1/FX", Book: "macro", Type: "call", Quantity: 1e6, Strike: 0.81, Maturity: 0.25, Vol: 10},
	{Asset: "10Y", Book: "rates", Type: "bond", Quantity: 2e6, Coupon: 5, Maturity: 10.01, FX: "1/FX"},
	{Asset: "10Y", Book: "rates", Type: "bond", Quantity: -1e6, Coupon: 3, Maturity: 30},
})

func blackScholesPut(spot, strike, years, vol, rate float64) float64 {
	width := vol * math.Sqrt(years)
	d := (math.Log(spot/strike)+rate*years)/width + width/2
	return strike*math.Exp(-rate*years)*distuv.UnitNormal.CDF(width-d) - spot*distuv.UnitNormal.CDF(-d)
}

// discounted is a 5% bond of face value 1, payment by payment.
func discounted(years, yield float64) (price float64) {
	for left := years; left > 0; left -= 0.5 {
		price += 0.025 * math.Pow(1+yield/200, -2*left)
	}
	return price + math.Pow(1+yield/200, -2*years)
}

func TestVaROfOneInstrumentIsItsLossAtTheQuantile(t *testing.T) {
	const days, years = 10, 10.0 / 252
	for _, c := range []struct {
		Factor
		Position
		loss func(change float64) float64
	}{
		{stock("A"), Position{Type: "put", Quantity: -1000, Strike: 95, Maturity: 0.5, Vol: 30, Rate: 4}, func(change float64) float64 {
			return 1000 * (blackScholesPut(100*math.Exp(-change), 95, 0.5-years, 0.3, 0.04) - blackScholesPut(100, 95, 0.5, 0.3, 0.04))
		}},
		{yield("A"), Position{Type: "bond", Quantity: 1e6, Coupon: 5, Maturity: 9.75}, func(change float64) float64 {
			return 1e6 * (discounted(9.75, 4) - discounted(9.75-years, 4+change))
		}},
	} {
		c.Asset = "A"
		for _, risk := range simulate(t, single(c.Factor), []Position{c.Position}, Options{Paths: 2e6, Horizon: days, Seed: 1}, 0.95, 0.999).Risk {
			change := c.Filter.Params["sigma"] * math.Sqrt(days) * distuv.UnitNormal.Quantile(risk.Level)
			withinFourErrors(t, c.Type, risk.VaR, risk.VaRInterval, c.loss(change))
		}
	}
}

func TestAProtectivePutHasItsFloor(t *testing.T) {
	const years = 10.0 / 252
	f := sample().Factors[0]
	f.Law.Params["alpha"] = 1.3
	r := simulate(t, single(f), []Position{
		{Asset: "INDEX", Book: "stock", Quantity: 100},
		{Asset: "INDEX", Book: "hedge", Type: "put", Quantity: 100, Strike: 1225, Maturity: years, Vol: 25},
	}, Options{Paths: 2e5, Horizon: 10, Seed: 1}, 0.99)
	floor := 100 * (1250 - 1225 + blackScholesPut(1250, 1225, years, 0.25, 0))
	if math.Abs(r.MaxLoss/floor-1) > 1e-5 || math.Abs(r.Risk[0].VaR/floor-1) > 1e-5 || r.Books[1].Risk[0].VaR < 5*floor {
		t.Errorf("the floor is %g: %+v", floor, r)
	}
	if want := r.Books[0].Risk[0].ES + r.Books[1].Risk[0].ES - r.Risk[0].ES; math.Abs(r.Diversification[0].ES/want-1) > 1e-12 {
		t.Errorf("the benefit is %+v, want %g", r.Diversification, want)
	}
}

// plainPaths revalues each position in float64 on the plan's own moves: losses[path][position], and moves[path][factor].
func plainPaths(t *testing.T, m *Model, positions []Position, plan *Plan) (losses, moves [][]float64) {
	book, err := must(new(Compiler).resolve(m)).price(positions)
	names := plan.Factors()
	if err != nil {
		t.Fatal(err)
	}
	for path, err := range plan.Replay(t.Context(), 0, plan.Paths(), ReplayOptions{Returns: true}) {
		if err != nil {
			t.Fatal(err)
		}
		daily := dailyMoves(plan, path)
		loss, move := make([]float64, len(book)), make([]float64, len(names))
		for i := range book {
			loss[i] = -book[i:i+1].PathPnL(civil.Calendar(m.Calendar), plan.stored.Horizon, daily)
		}
		for i, name := range names {
			move[i] = total(daily(name))
		}
		losses, moves = append(losses, loss), append(moves, move)
	}
	return losses, moves
}

// dailyMoves gives each factor's on a path that was replayed with its returns.
func dailyMoves(plan *Plan, path Path) func(factor string) []float64 {
	names, moves := plan.stored.Names, map[string][]float64{}
	for i, r := range path.Returns {
		moves[names[i%len(names)]] = append(moves[names[i%len(names)]], float64(r))
	}
	return func(factor string) []float64 { return moves[factor] }
}

func TestInstrumentsAgainstFloat64(t *testing.T) {
	const blocks = 200
	plan := must(Compile(t.Context(), desk(), deskPositions, Options{Paths: blocks * kernel.Lanes, Horizon: 10, Seed: 7}))
	plain, _ := plainPaths(t, desk(), deskPositions, plan)
	b, _ := plan.stored.newBlock(must(kernel.Choose("")))
	for i, book := range plan.stored.Books {
		got, want := make([]float64, len(plain)), make([]float64, len(plain))
		for path, losses := range plain {
			if path%kernel.Lanes == 0 && b.Simulate(t.Context(), uint64(path/kernel.Lanes)) != nil {
				t.FailNow()
			}
			got[path] = float64(b.Valuer.Loss(i)[path%kernel.Lanes]) * plan.stored.Unit
			for j, loss := range losses {
				if i == 0 || deskPositions[j].Book == book.Name {
					want[path] += loss
				}
			}
			if math.Abs(got[path]-want[path]) > 1e-5*(1e6+math.Abs(want[path])) {
				t.Fatalf("book %q, path %d: %g, but %g in float64", book.Name, path, got[path], want[path])
			}
		}
		slices.Sort(got)
		slices.Sort(want)
		gotVaR, gotES := exactRisk(got, 0.99)
		wantVaR, wantES := exactRisk(want, 0.99)
		if math.Abs(gotVaR/wantVaR-1) > 2e-5 || math.Abs(gotES/wantES-1) > 2e-5 {
			t.Errorf("book %q: VaR %.2f and ES %.2f, but %.2f and %.2f in float64", book.Name, gotVaR, gotES, wantVaR, wantES)
		}
	}
}

func TestTheOrderOfInstrumentsDoesNotMatter(t *testing.T) {
	o, reversed := Options{Paths: 1000, Horizon: 10, Seed: 1}, slices.Clone(deskPositions)
	slices.Reverse(reversed)
	if simulate(t, desk(), deskPositions, o).Digest != simulate(t, desk(), reversed, o).Digest {
		t.Error("the digests differ")
	}
}

// BenchmarkDesk compiles and runs 500 factors over ten days, alone and with 5,000 contracts in 20 books.
func BenchmarkDesk(b *testing.B) {
	const factors, yields, paths = 500, 10, 25600
	m, random := &Model{Copula: &Copula{Kind: "gaussian"}}, stream.New(1, "desk")
	var positions []Position
	for i := range factors {
		f := stock(fmt.Sprint(i))
		if i < yields {
			f = yield(f.Name)
		}
		f.Law = Law{Kind: "t", Params: params{"nu": 5}}
		row := slices.Repeat([]float64{0.3}, factors)
		row[i] = 1
		m.Factors, m.Copula.Correlation = append(m.Factors, f), append(m.Copula.Correlation, row)
		positions = append(positions, Position{Asset: f.Name, Quantity: random.NormFloat64()})
	}
	for i := range 5000 {
		p := Position{Asset: fmt.Sprint(random.Intn(factors)), Book: fmt.Sprint(i % 20), Quantity: random.NormFloat64(), Maturity: 2 * random.Float64()}
		if len(p.Asset) == 1 {
			p.Type, p.Coupon, p.Maturity = "bond", 4, 15*p.Maturity
		} else {
			p.Type, p.Strike, p.Vol = []string{"call", "put"}[random.Intn(2)], 80+40*random.Float64(), 15+40*random.Float64()
		}
		positions = append(positions, p)
	}
	for _, count := range []int{factors, len(positions)} {
		for _, level := range []float64{0, 0.95} {
			o, name := Options{Paths: 1e6, Horizon: 10, Contributions: level}, fmt.Sprint(count, "/", level)
			var plan *Plan
			b.Run(name+"/compile", func(b *testing.B) {
				for b.Loop() {
					plan = must(Compile(b.Context(), m, positions[:count], o))
				}
				b.ReportMetric(float64(len(must(plan.MarshalBinary()))), "plan-bytes")
			})
			b.Run(name+"/run", func(b *testing.B) {
				var tally *Tally
				for b.Loop() {
					tally = must(plan.Run(b.Context(), 0, paths, RunOptions{}))
				}
				b.ReportMetric(float64(b.Elapsed())/float64(b.N*paths), "ns/path")
				b.ReportMetric(plan.PathTime(), "estimate")
				b.ReportMetric(float64(len(must(tally.MarshalBinary()))), "tally-bytes")
			})
		}
	}
}
