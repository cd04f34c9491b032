package scenario

import (
	"fmt"
	"math"
	"testing"

	"github.com/montevar/montevar/internal/analysis/scenario/regress"
	"github.com/montevar/montevar/sim"
)

// The short cuts for many series, each against the plain way.

func TestCombinedLeadersLeadAsTheyWouldApart(t *testing.T) {
	for _, days := range []int{30, 100, 500} { // fewer than the leaders, few enough for a ridge, and plenty
		returns, rows := oneFactorReturns(41, days), indices(days)
		apart := lead{changes: returns[1:]}
		for k := range apart.changes {
			apart.x = append(apart.x, -0.01*float64(k%7))
		}
		expected := func(l lead) float64 {
			betas, _ := regress.NewDesign(l.on(rows), l.ridge(rows)).Fit(regress.Centred(returns[0], rows))
			return regress.Dot(betas, l.x)
		}
		wantClose(t, fmt.Sprint(days, " days"), expected(apart.combined(rows)), expected(apart), 1e-8)
	}
}

// S0 and 150 others list late. They all tell more of S0 than S1 does, which alone has the first days; S2 is its twin.
func TestScreeningKeepsTheBestAndTheOldestProxies(t *testing.T) {
	returns := oneFactorReturns(152, 400)
	returns[2] = returns[0]
	for day, r := range returns[0] {
		returns[1][day] = 0.05*r + 0.02*math.Sin(float64(day*day))
	}
	prices := walks(t, returns, func(series, day int) bool { return series == 0 && day < 200 || series > 1 && day < 100 })
	p := succeeds(Open(prices, []sim.Position{{Asset: "S0", Value: 1}}, Options{}))
	if n := len(p.shortlist(0)); n > mostRivals+1 {
		t.Errorf("the shortlist has %d series", n)
	}
	for want, e := range map[string]Episode{"S1": {From: firstDay, To: firstDay + 5}, "S2": {From: firstDay + 150, To: firstDay + 155}} {
		if from := succeeds(p.Run(t.Context(), Request{Replays: []Episode{e}})).Scenarios[0].Factors[0].From; from[0] != want {
			t.Errorf("estimated from %v, want %s first", from, want)
		}
	}
}
