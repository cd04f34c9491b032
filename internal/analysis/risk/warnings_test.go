package risk

import (
	"math"
	"testing"

	"github.com/montevar/montevar/internal/data/market"
	"github.com/montevar/montevar/internal/model/drift"
	"github.com/montevar/montevar/internal/model/fit"
	"github.com/montevar/montevar/internal/num/stream"
	"github.com/montevar/montevar/sim"
)

func TestAPortfoliosSeriesNamesWhatItMisses(t *testing.T) {
	random, moves := stream.New(1, "lag"), make([]float64, 501)
	for i := range moves {
		moves[i] = random.NormFloat64() / 100
	}
	series := []*market.Series{compounded("EARLY", 1, moves[1:]), compounded("LATE", 1, moves[:500])}
	positions := []sim.Position{{Asset: "EARLY", Value: 1}, {Asset: "LATE", Value: 1}}
	got := must(Request{Levels: []float64{0.99}, Horizon: 10}.Portfolio(t.Context(), series, positions, specs("normal"), fit.Options{Window: 500}))
	mentions(t, got.Warnings, "LATE follows EARLY a day later")
	mentions(t, got.Warnings, "without compounding")
	if rule := got.Results[0].Rule; rule != SummedPnL {
		t.Errorf("the rule is %s", rule)
	}
}

// Under t with ν = 3 and σ = 1%, a day passes the clip with a chance of 2e-7. Scaled
// to 250 days, that move costs a short position e^15.8, which is 1.5 of its mean loss.
func TestAnESThatRestsOnTheClipIsNamed(t *testing.T) {
	model := parseModel(`{"version": 1, "factors": [{"name": "A", "filter": {"kind": "constant", "sigma": 0.01}, "law": {"kind": "t", "nu": 3}}]}`)
	m := must(marginalOf(model.Factors[0]))
	mentions(t, NewForecast(m, 1, spot("A", -1), 250, drift.Rule{}).warningsAt(0.99), "rests on the clip")
	if warnings := NewForecast(m, 1, spot("A", 1), 250, drift.Rule{}).warningsAt(0.99); warnings != nil {
		t.Errorf("a long position has the warnings %q", warnings)
	}
}

// The window has forgotten a log return of −0.3. Kept, it is the worst day of the P&L.
func TestKeepWorstRemembersAnOldCrash(t *testing.T) {
	random, moves := stream.New(1, "crash"), make([]float64, 800)
	for i := range moves {
		moves[i] = random.NormFloat64() / 100
	}
	moves[50] = -0.3
	series, positions := []*market.Series{compounded("A", 1, moves)}, []sim.Position{{Asset: "A", Value: 1}}
	for keep, remembered := range []bool{false, true} {
		got := must(Request{Levels: []float64{0.9999}, Horizon: 1}.Portfolio(t.Context(), series, positions, specs("historical"), fit.Options{Window: 500, KeepWorst: keep}))
		if loss := got.Results[0].Risk[0].VaR; math.Abs(loss+math.Expm1(-0.3)) < 1e-9 != remembered {
			t.Errorf("keeping %d, the VaR is %v", keep, loss)
		}
	}
}
