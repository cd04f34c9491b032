package analysis

import (
	"fmt"
	"maps"
	"math"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/montevar/montevar/internal/analysis/backtest"
	"github.com/montevar/montevar/internal/analysis/risk"
	"github.com/montevar/montevar/internal/model/fit"
	"github.com/montevar/montevar/internal/result"
	"github.com/montevar/montevar/internal/testutil/realdata"
	"github.com/montevar/montevar/sim"
)

// Changes to a random book that must leave its risk as it is, or scale it, under every command.

type change struct {
	name string
	// apply gives the multiple of the risk that is due.
	apply func(b *randomBook) float64
	// addsSeries says that a joint fit sees one more series, and so has other estimates.
	addsSeries bool
}

var changes = []change{
	{"a negligible position", func(b *randomBook) float64 {
		others := []string{"COIN", "TWIN", "THIN", "INDEX", "S5"}
		b.positions = append(b.positions, sim.Position{Asset: others[b.random.Intn(len(others))], Value: 1e-3, Book: "A"})
		return 1
	}, true},
	{"a position and its opposite", func(b *randomBook) float64 {
		p := scaled(b.randomPosition(randomStocks[b.random.Intn(len(randomStocks))]), 10)
		b.positions = slices.Concat([]sim.Position{p}, b.positions, []sim.Position{scaled(p, -1)})
		return 1
	}, true},
	{"rows split", func(b *randomBook) float64 {
		for i, p := range b.positions {
			share := 2*b.random.Float64() - 0.5
			b.positions[i] = scaled(p, share)
			b.positions = append(b.positions, scaled(p, 1-share))
		}
		return 1
	}, false},
	{"rows reordered", func(b *randomBook) float64 {
		b.random.Shuffle(len(b.positions), func(i, j int) { b.positions[i], b.positions[j] = b.positions[j], b.positions[i] })
		return 1
	}, false},
	{"series renamed", func(b *randomBook) float64 {
		for _, name := range slices.Sorted(maps.Keys(b.closes)) {
			b.rename(name, fmt.Sprintf("N%03d_%s", b.random.Intn(1000), name))
		}
		return 1
	}, false},
	{"the book scaled", func(b *randomBook) float64 {
		by := math.Pow(10, 16*b.random.Float64()-9)
		for i, p := range b.positions {
			b.positions[i] = scaled(p, by)
		}
		return by
	}, false},
	{"other units", func(b *randomBook) float64 {
		for _, name := range append(slices.Clone(randomStocks), b.spread) {
			unit := math.Pow(10, float64(b.random.Intn(9)-4))
			for day := range b.closes[name] {
				b.closes[name][day] *= unit
			}
			for i := range b.positions {
				if p := &b.positions[i]; p.Asset == name {
					p.Quantity, p.Strike = p.Quantity/unit, p.Strike*unit
				}
			}
		}
		return 1
	}, false},
	{"the exchange rate inverted", func(b *randomBook) float64 {
		for day, rate := range b.closes["FX"] {
			b.closes["FX"][day] = 1 / rate
		}
		b.eachName(func(name *string) {
			if strings.HasSuffix(*name, "FX") {
				*name = strings.TrimPrefix("1/"+*name, "1/1/")
			}
		})
		return 1
	}, false},
	{"quotes on more days", func(b *randomBook) float64 {
		for _, name := range []string{"S1", "S2", "S4", b.spread} { // Those without holidays gain a Saturday.
			for day := 5; day < randomDays; day += 7 {
				b.closes[name][day] = b.closes[name][day-1] * (1 + 0.01*b.random.NormFloat64())
			}
		}
		return 1
	}, false},
}

// A figure has the standard error of its simulation, if it has one.
type figure struct{ value, se float64 }

type command struct {
	name string
	run  func(t *testing.T, b randomBook, in Input) map[string]figure
	// joint says that the series are fitted together.
	joint bool
}

const (
	propertyWindow = 500
	propertyLevel  = 0.975
)

var commands = []command{
	{"simulate", simulateFigures(""), true},
	{"simulate normal", simulateFigures("normal"), true},
	{"simulate historical", simulateFigures("historical"), true},
	{"var", varFigures(risk.SeriesApproach, 1, "gjr-gpd", "historical", "riskmetrics"), false},
	{"var over ten days", varFigures(risk.SeriesApproach, 10, "gjr-gpd", "normal"), false},
	{"var delta-normal", varFigures(risk.DeltaNormalApproach, 1, "gjr-normal", "normal", "riskmetrics"), true},
	{"backtest", backtestFigures(risk.SeriesApproach), false},
	{"backtest delta-normal", backtestFigures(risk.DeltaNormalApproach), true},
	{"backtest simulation", backtestFigures(backtest.SimulationApproach), true},
	{"stress", stressFigures, false},
}

func simulateFigures(model string) func(*testing.T, randomBook, Input) map[string]figure {
	return func(t *testing.T, _ randomBook, in Input) map[string]figure {
		q := &SimulateRequest{Input: in, Fit: fit.Options{Window: propertyWindow}, Levels: []float64{propertyLevel}, Horizons: []int{1, 5}, Paths: 40_000, Seed: 1}
		if model != "" {
			q.Models = []string{model}
		}
		r, err := Simulate(t.Context(), q, inProcess{})
		if err != nil {
			t.Fatal(err)
		}
		figures := map[string]figure{}
		for _, h := range r.(*result.Simulation).Horizons {
			at, se := h.Risk[0], func(interval [2]float64) float64 { return (interval[1] - interval[0]) / (2 * 1.96) }
			figures[fmt.Sprint("VaR of day ", h.Horizon)] = figure{at.VaR, se(at.VaRInterval)}
			figures[fmt.Sprint("ES of day ", h.Horizon)] = figure{at.ES, se(at.ESInterval)}
		}
		return figures
	}
}

func varFigures(approach string, horizon int, models ...string) func(*testing.T, randomBook, Input) map[string]figure {
	return func(t *testing.T, _ randomBook, in Input) map[string]figure {
		r, err := VaR(t.Context(), &VaRRequest{
			Input: in, Models: models, Fit: fit.Options{Window: propertyWindow}, Approach: approach, Levels: []float64{propertyLevel}, Horizon: horizon,
		})
		if err != nil {
			t.Fatal(err)
		}
		figures := map[string]figure{}
		for _, one := range r.Results {
			figures[one.Model+" VaR"], figures[one.Model+" ES"] = figure{value: one.Risk[0].VaR}, figure{value: one.Risk[0].ES}
		}
		return figures
	}
}

func backtestFigures(approach string) func(*testing.T, randomBook, Input) map[string]figure {
	return func(t *testing.T, _ randomBook, in Input) map[string]figure {
		const paths, periods = 10_000, 5
		q := &BacktestRequest{
			Input: in, Fit: fit.Options{Window: propertyWindow}, Approach: approach, Levels: []float64{propertyLevel},
			Horizon: 4, Refit: 20, From: firstRandomDay + randomDays - 26, Paths: paths, Seed: 1,
		}
		r, err := Backtest(t.Context(), q, inProcess{})
		if err != nil {
			t.Fatal(err)
		}
		track := r.(*result.Backtest).Forecasts[0]
		var mean, loss figure
		for i := range track.Dates {
			mean.value, loss.value = mean.value+track.VaR[i]/periods, loss.value+math.Abs(track.Loss[i])
		}
		if approach == backtest.SimulationApproach { // The 97.5% quantile of a t with 4 degrees of freedom errs by 2.2/√n of itself.
			mean.se = mean.value * 2.2 / math.Sqrt(paths*periods)
		}
		return map[string]figure{"mean VaR": mean, "realised P&L": loss}
	}
}

func stressFigures(t *testing.T, b randomBook, in Input) map[string]figure {
	r, err := Stress(t.Context(), &StressRequest{
		Input: in, Replays: []string{"2023-03-01:2023-06-01"}, Worst: 2, Horizon: 5, Window: propertyWindow,
		Scenarios: write(t, fmt.Sprintf("scenarios:\n  - {name: crash, shocks: {%s: -20%%}, others: follow}", b.shocked)),
	})
	if err != nil {
		t.Fatal(err)
	}
	figures := map[string]figure{}
	for _, o := range r.Scenarios {
		figures[o.Name] = figure{value: o.Loss}
	}
	return figures
}

func TestChangesThatMoveNoFigure(t *testing.T) {
	// One more series moves the copula's ν by about its standard error, and that moves a figure by 1%. The optimiser stops within 1e-4.
	const fittingError, rounding = 0.01, 1e-4
	books := uint64(4)
	if os.Getenv("MONTEVAR_LONG") != "" {
		books = 30
	}
	for seed := range books {
		t.Run(fmt.Sprint("book ", seed), func(t *testing.T) {
			t.Parallel()
			book := newRandomBook(seed)
			in, before := book.input(t), map[string]map[string]figure{}
			for _, c := range commands {
				before[c.name] = c.run(t, book, in)
			}
			for _, change := range changes {
				changed := book.clone()
				multiple := change.apply(&changed)
				in := changed.input(t)
				for _, c := range commands {
					after := c.run(t, changed, in)
					for name, was := range before[c.name] {
						is, se := after[name], math.Hypot(was.se, after[name].se/multiple)
						if change.addsSeries && c.joint && name != "realised P&L" {
							se = math.Hypot(se, fittingError*was.value)
						}
						if !(math.Abs(is.value/multiple-was.value) <= 4*se+rounding*math.Abs(was.value)) {
							t.Errorf("%s, %s: %s went from %.8g ± %.2g to %.8g", change.name, c.name, name, was.value, se, is.value/multiple)
						}
					}
				}
			}
		})
	}
}

// If the last of each list joined the others' common factors, it would move their VaR by 12% or more.
func TestANegligibleStockLeavesTheOthersModel(t *testing.T) {
	for asOf, rows := range map[string][]string{
		"2008-09-15": {"BAC,1e6", "GE,1e6", "WMT,1"},
		"2015-01-15": {"PG,-1e6", "MSFT,-1e6", "HD,1e6", "BBY,1"},
	} {
		var figures []float64
		for _, held := range [][]string{rows[:len(rows)-1], rows} {
			in := Input{Prices: []string{realdata.Path(t, "data/stocks20.csv")}, AsOf: day(asOf), Portfolio: write(t, "asset,value\n"+strings.Join(held, "\n"))}
			figures = append(figures, simulated(t, in, fit.Options{}, 1, 0.99).Risk[0].VaR)
		}
		within(t, "the VaR on "+asOf, figures[1], figures[0], 0.05) // Each has a standard error of 1%.
	}
}
