package risk

import (
	"math"
	"slices"
	"testing"

	"github.com/montevar/montevar/internal/data/civil"
	"github.com/montevar/montevar/internal/data/market"
	"github.com/montevar/montevar/internal/data/portfolio"
	"github.com/montevar/montevar/internal/instrument"
	"github.com/montevar/montevar/internal/model/drift"
	"github.com/montevar/montevar/internal/model/fit"
	"github.com/montevar/montevar/sim"
)

var oneDay = Request{Levels: []float64{0.95, 0.99}, Horizon: 1}

func TestPortfolioMatchesAPlainSortOfItsPnL(t *testing.T) {
	positions := []sim.Position{
		{Asset: "TOY_BANK", Value: 2e6}, {Asset: "TOY_ABROAD", Quantity: -1000}, {Asset: "1/TOY_CROWN", Value: 5e5}, {Asset: "TOY_YIELD", Quantity: -1e5},
	}
	series := must(portfolio.Factors(positions, nil, samplePrices()))
	var days []civil.Date
	for _, s := range series {
		days = slices.Concat(days, s.Dates, s.Missing)
	}
	slices.Sort(days)
	days = slices.Compact(days)
	days = days[len(days)-751:]
	price := func(i, day int) float64 {
		after, _ := slices.BinarySearch(series[i].Dates, days[day]+1)
		return series[i].Closes[after-1]
	}
	losses := make([][]float64, 5) // each position's, and then their sum
	for day := 1; day < len(days); day++ {
		own := []float64{
			-2e6 * (price(0, day)/price(0, day-1) - 1),
			1000 * price(1, 750) * (price(1, day)/price(1, day-1) - 1),
			-5e5 * (price(2, day-1)/price(2, day) - 1),
			1e5 * (price(3, day) - price(3, day-1)),
		}
		for i, loss := range append(own, own[0]+own[1]+own[2]+own[3]) {
			losses[i] = append(losses[i], loss)
		}
	}

	got := must(oneDay.Portfolio(t.Context(), series, positions, specs("historical"), fit.Options{Window: 750, Absolute: []string{"TOY_YIELD"}})).Results[0]
	atRisk, mean := sortedRisk(losses[4], 990)
	near(t, "VaR", got.Risk[1].VaR, atRisk, 1e-6)
	near(t, "ES", got.Risk[1].ES, mean, 1e-6)
	sum := 0.0
	for i, p := range got.Positions {
		own, _ := sortedRisk(losses[i], 990)
		near(t, p.Asset, p.Risk[1].VaR, own, 1e-6)
		sum += own
	}
	near(t, "the sum", got.Undiversified[1].VaR, sum, 1e-6)
	near(t, "the difference", got.PositionDiversification[1].VaR, sum-atRisk, 1e-6)
}

func TestPnLOfARangeOfDays(t *testing.T) {
	returns := wave(200, 0, 0.01)
	h := must(NewHistory([]*market.Series{compounded("A", 1, returns)}, fit.Options{}))
	pnl := h.DailyPnL(instrument.Book{*spot("A", 10)}, 1, 50, 52)
	if len(pnl) != 2 || h.Dates[50] != 52 {
		t.Fatalf("got %v from %v", pnl, h.Dates[50])
	}
	near(t, "the second day's P&L", pnl[1], 10*math.Expm1(returns[51]), 1e-12)
}

func TestLongAndShortTheSameAmount(t *testing.T) {
	positions := []sim.Position{{Asset: "TOY_BANK", Value: 1e6}, {Asset: "TOY_INDEX", Value: -1e6}}
	series := must(portfolio.Factors(positions, nil, samplePrices()))
	a := must(oneDay.Portfolio(t.Context(), series, positions, specs("gjr-gpd", "historical", "tsgarch-stable"), fit.Options{}))
	linear := must(oneDay.DeltaNormal(t.Context(), series, positions, specs("normal", "riskmetrics"), fit.Options{}))
	for _, r := range slices.Concat(a.Results, linear.Results) {
		if r.Value != 0 || r.GrossValue != 2e6 || !(r.Risk[1].VaR > 0 && r.Risk[1].VaR < r.Undiversified[1].VaR) {
			t.Errorf("got %+v, %+v", r, r.Breakdown)
		}
	}
}

func TestPositionsThatCancelHaveNoRisk(t *testing.T) {
	returns := wave(300, 0, 0.02)
	series := []*market.Series{compounded("A", 1, returns), compounded("B", 1, returns)}
	positions := []sim.Position{{Asset: "A", Value: 1e6}, {Asset: "B", Value: -1e6}}
	models := specs("historical", "gjr-gpd", "garch-adaptive", "tsgarch-stable", "poisson", "riskmetrics")
	for _, r := range must(oneDay.Portfolio(t.Context(), series, positions, models, fit.Options{})).Results {
		if r.Risk[1] != (Risk{Level: 0.99}) || r.Undiversified[1].VaR < 1e4 {
			t.Errorf("%s: got %+v beside %+v", r.Model, r.Risk, r.Undiversified)
		}
	}
}

func TestALateListingIsNamed(t *testing.T) {
	positions := []sim.Position{{Asset: "OLD", Value: 1}, {Asset: "NEW", Value: 1}}
	ask := func(days int) (Answer, error) {
		series := []*market.Series{compounded("OLD", 1, wave(500, 0, 0.01)), compounded("NEW", civil.Date(501-days), wave(days, 0, 0.02))}
		return oneDay.Portfolio(t.Context(), series, positions, specs("normal"), fit.Options{Window: 400})
	}
	mentions(t, must(ask(100)).Warnings, "only 100 days, short of the window of 400, because the prices of NEW begin")
	if warnings := must(ask(400)).Warnings; len(warnings) > 0 {
		t.Errorf("a full window has the warnings %q", warnings)
	}
	_, err := ask(99)
	refused(t, err, "the prices of NEW begin")
}

// After a large move the rule takes the 95% VaR from a fit to the worst 2% of days, which may be higher or lower.
func TestAdaptiveOnlyRaisesAPortfoliosVaR(t *testing.T) {
	raised, held := 0, 0
	for _, name := range samplePrices().Names() {
		returns := must(fit.Options{}.History(must(samplePrices().Series(name))))
		returns.Values[len(returns.Values)-1] = slices.Max(returns.Values)
		spec := specs("garch-adaptive")[0]
		w := Window{spec, must(spec.Fit(returns.Values)), returns.Values, 1, drift.Rule{}}
		plain := NewForecast(must(specs("garch-gpd")[0].Fit(returns.Values)), 1, pnlItself, 1, drift.Rule{})
		ruled := must(w.Forecast(pnlItself, 1, 0.95))
		if ruled.VaR(0.95) > plain.VaR(0.95) {
			raised++
		} else if ruled.VaR(0.95) < plain.VaR(0.95) {
			held, ruled = held+1, plain
		}
		got := must(w.PnLForecast(1, 0.95))
		near(t, name+" VaR", got.VaR(0.95), ruled.VaR(0.95), 0)
		near(t, name+" ES", got.ES(0.95), ruled.ES(0.95), 0)
		near(t, name+" at 99%", must(w.PnLForecast(1, 0.99)).VaR(0.99), plain.VaR(0.99), 0)
	}
	if raised == 0 || held == 0 {
		t.Errorf("the rule raised %d VaRs and would have lowered %d; the test needs both", raised, held)
	}
}
