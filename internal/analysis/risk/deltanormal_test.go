package risk

import (
	"math"
	"testing"

	"github.com/montevar/montevar/internal/data/market"
	"github.com/montevar/montevar/internal/data/portfolio"
	"github.com/montevar/montevar/internal/model/fit"
	"github.com/montevar/montevar/sim"
)

// threeNormals has an unused factor between the two that are held, and a mean, which the approach ignores.
func threeNormals() *sim.Model {
	return parseModel(`{"version": 1, "factors": [
		{"name": "A", "mean": 0.01, "filter": {"kind": "constant", "sigma": 0.027634}, "law": {"kind": "normal"}},
		{"name": "X", "filter": {"kind": "constant", "sigma": 0.01}, "law": {"kind": "normal"}},
		{"name": "B", "filter": {"kind": "constant", "sigma": 0.018838}, "law": {"kind": "normal"}}],
		"copula": {"kind": "gaussian", "correlation": [[1, 0, 0.300995], [0, 1, 0], [0.300995, 0, 1]]}}`)
}

var twoStocks = []sim.Position{{Asset: "A", Value: 1_490_000}, {Asset: "B", Value: 1_881_000}}

// By the closed form: a position's VaR is value·σ·Φ⁻¹(0.95)·√h, and the portfolio's is √(a² + b² + 2ρab).
func TestDeltaNormalWorkedExample(t *testing.T) {
	r := must(oneDay.FittedDeltaNormal(t.Context(), threeNormals(), twoStocks)).Results[0]
	near(t, "A's VaR", r.Positions[0].Risk[0].VaR, 67_726, 0.5)
	near(t, "B's VaR", r.Positions[1].Risk[0].VaR, 58_284, 0.5)
	near(t, "VaR", r.Risk[0].VaR, 101_785, 0.5)
	// At 95% the normal distribution's tail mean is 2.0627128, and its quantile 1.6448536.
	near(t, "ES", r.Risk[0].ES, r.Risk[0].VaR*2.0627128/1.6448536, 0.01)

	month := must(Request{Levels: []float64{0.95}, Horizon: 20}.FittedDeltaNormal(t.Context(), threeNormals(), twoStocks[:1])).Results[0]
	near(t, "A's VaR over 20 days", month.Risk[0].VaR, 302_881, 0.5)
}

func TestDeltaNormalSignsItsPositions(t *testing.T) {
	const a, b = 67_726.3, 58_284.2 // value·σ·Φ⁻¹(0.95) of each position
	for _, hedge := range []sim.Position{{Asset: "B", Value: -1_881_000}, {Asset: "1/B", Value: 1_881_000}} {
		r := must(oneDay.FittedDeltaNormal(t.Context(), threeNormals(), []sim.Position{twoStocks[0], hedge})).Results[0]
		near(t, "VaR with "+hedge.Asset, r.Risk[0].VaR, math.Sqrt(a*a+b*b-2*0.300995*a*b), 0.5)
		near(t, "the sum", r.Undiversified[0].VaR, a+b, 0.5)
	}
	flat := []sim.Position{twoStocks[0], {Asset: "A", Value: -1_490_000}}
	near(t, "a flat book's ES", must(oneDay.FittedDeltaNormal(t.Context(), threeNormals(), flat)).Results[0].Risk[0].ES, 0, 0)
}

func TestDeltaNormalOnOtherModels(t *testing.T) {
	ask := func(positions []sim.Position, edit func(*sim.Model)) (Answer, error) {
		model := threeNormals()
		edit(model)
		return oneDay.FittedDeltaNormal(t.Context(), model, positions)
	}
	_, err := ask(twoStocks, func(m *sim.Model) { m.Factors[2].Law = sim.Law(studentSpec) })
	refused(t, err, `factor "B" has the t distribution`)
	must(ask(twoStocks, func(m *sim.Model) { m.Factors[1].Law = sim.Law(studentSpec) }))
	_, err = ask(twoStocks, func(m *sim.Model) { m.Copula = &sim.Copula{Kind: "historical"} })
	refused(t, err, "needs a correlation matrix")
	mentions(t, must(ask(twoStocks, func(m *sim.Model) { m.Copula.Kind = "t" })).Warnings, "not its joint tails")

	all := append([]sim.Position{{Asset: "X", Value: 1}}, twoStocks...)
	indefinite := func(m *sim.Model) { m.Copula.Correlation = [][]float64{{1, 0.9, 0.9}, {0.9, 1, -0.9}, {0.9, -0.9, 1}} }
	mentions(t, must(ask(all, indefinite)).Warnings, "repaired")
}

// Under riskmetrics both approaches weigh the same products of moves, so they
// agree where P&L is linear in the moves, as on absolute series.
func TestApproachesAgreeUnderRiskMetrics(t *testing.T) {
	positions := []sim.Position{{Asset: "TOY_BANK", Value: 2e6}, {Asset: "TOY_INDEX", Value: -1e6}, {Asset: "TOY_POWER", Value: 1e6}}
	series := must(portfolio.Factors(positions, nil, samplePrices()))
	for i, s := range series { // Without their common holidays, which only the P&L series would count.
		series[i] = &market.Series{Name: s.Name, Dates: s.Dates, Closes: s.Closes}
	}
	o := fit.Options{Absolute: samplePrices().Names()}
	linear := must(oneDay.DeltaNormal(t.Context(), series, positions, specs("riskmetrics"), o)).Results[0].Risk[1]
	full := must(oneDay.Portfolio(t.Context(), series, positions, specs("riskmetrics"), o)).Results[0].Risk[1]
	near(t, "VaR", linear.VaR, full.VaR, 1e-9*full.VaR)
	near(t, "ES", linear.ES, full.ES, 1e-6*full.ES)
}
