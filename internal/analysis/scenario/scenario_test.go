package scenario

import (
	"fmt"
	"math"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/montevar/montevar/internal/analysis/scenario/shock"
	"github.com/montevar/montevar/internal/data/market"
	"github.com/montevar/montevar/internal/diag"
	"github.com/montevar/montevar/sim"
)

func shocked(t *testing.T, prices *market.Prices, positions []sim.Position, yaml string) Outcome {
	p := succeeds(Open(prices, positions, Options{Window: 200}))
	return succeeds(p.Run(t.Context(), Request{Scenarios: succeeds(parseScenarios("s.yaml", []byte(yaml)))})).Scenarios[0]
}

func TestFollowersMatchTheClosedForm(t *testing.T) {
	returns := oneFactorReturns(3, 300)
	returns = append(returns, returns[0], make([]float64, 300)) // S3 repeats S0, and S4 never moves
	c := func(i, j int) float64 {
		var x, y, xy float64
		for day := 100; day < 300; day++ {
			a, b := math.Expm1(returns[i][day]), math.Expm1(returns[j][day])
			x, y, xy = x+a, y+b, xy+a*b
		}
		return xy - x*y/200
	}
	a, b := -0.3, 0.1
	one := c(2, 0) / c(0, 0) * a
	two := (c(2, 0)*(c(1, 1)*a-c(0, 1)*b) + c(2, 1)*(c(0, 0)*b-c(0, 1)*a)) / (c(0, 0)*c(1, 1) - c(0, 1)*c(0, 1))
	prices := walks(t, returns, nil)
	for shocks, want := range map[string]float64{"S0: -30%": one, "S0: -30%, S1: +10%": two, "S0: -30%, S3: -30%, S4: 5%, S1: +10%": two} {
		o := shocked(t, prices, []sim.Position{{Asset: "S2", Value: 1}}, "s: {others: follow, "+shocks+"}")
		wantClose(t, shocks, o.Loss, -want, 1e-9)
	}
}

// With equal correlations of 1/2, k leaders that all move by x lead another by x·k/(k+1).
// The common part is sampled on 200 days, so the slope's standard error is 1/√200.
func TestMoreLeadersThanDays(t *testing.T) {
	prices := walks(t, oneFactorReturns(501, 200), nil)
	o := shocked(t, prices, []sim.Position{{Asset: "S0", Value: 1}}, `s: {others: follow, "S??*": -10%}`)
	wantClose(t, "the slope", o.Factors[0].Change/-0.1, 1, 3/math.Sqrt(200))
}

// At the money and at no interest, a call is worth S·erf(σ√T/√8).
func TestImpliedVolatility(t *testing.T) {
	prices := walks(t, [][]float64{{0}}, nil)
	call := []sim.Position{{Asset: "S0", Type: "call", Quantity: 1, Strike: 100, Maturity: 1, Vol: 20}}
	for shock, vol := range map[string]float64{"vol: +10pt": 0.3, "vol: +10%": 0.22, "S0 vol: x2, vol: +1pt": 0.4, `vol: {"S*": to 5}`: 0.05, "vol: -30pt": 0} {
		want := 100 * (math.Erf(0.2/math.Sqrt(8)) - math.Erf(vol/math.Sqrt(8)))
		wantClose(t, shock, shocked(t, prices, call, "s: {"+shock+"}").Loss, want, 1e-10)
	}
}

var layouts = []string{
	"crash: {A: -30%}",
	"version: 1\ncrash:\n  shocks:\n    A: -30%",
	"crash:\n  - A: -30%",
	"- name: crash\n  shocks: {A: -30%}",
	"- {name: crash, A: -30%}",
	"- crash: {A: -30%}",
	"scenarios:\n  crash: {A: -30%}",
	"name: crash\nshocks: [A: -30%]",
}

func TestScenarioLayouts(t *testing.T) {
	for _, layout := range layouts {
		all := succeeds(parseScenarios("s.yaml", []byte(layout)))
		if s := all[0]; len(all) != 1 || s.Name != "crash" || len(s.Shocks) != 1 || s.Shocks[0].Pattern != "A" || s.Shocks[0].Size() != -30 {
			t.Errorf("%q gives %+v", layout, all)
		}
	}
	all := succeeds(Read("testdata/scenarios-v1.yaml"))
	if got := fmt.Sprintln(len(all[0].Shocks), len(all[0].Vols), all[0].Follow, all[1].Replay.From); got != "3 2 true 2008-09-12\n" {
		t.Errorf("the sample of version 1 gives %s", got)
	}
	for text, want := range map[string]string{
		"version: 2":                        "line 1: version",
		"novelty: 1\nversion: 2":            "line 2: version",
		"a:\n  A: 1%\n  other: follow":      `line 3: unknown key "other"; did you mean "others"`,
		"- name: a\n  shock: {A: 1%}":       `line 2: unknown key "shock"`,
		"scenarios: []\nwindow: 3":          `line 2: unknown key "window"`,
		"a:\n  *: -10%":                     "in quotes",
		"a:\n  A: -0.3":                     "line 2: -0.3 has no unit",
		"a: {A: 1%}\na: {A: 2%}":            "line 2: two scenarios",
		"a: {A: 1%, replay: lehman}":        "either shocks",
		"- shocks: {A: 1%}":                 "no name",
		"a: {A: 1%, others: conditionally}": "still or follow",
		"":                                  "no scenarios",
	} {
		if _, err := parseScenarios("s.yaml", []byte(text)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", text, err, want)
		}
	}
}

func FuzzScenarios(f *testing.F) {
	for _, seed := range slices.Concat(layouts, []string{string(succeeds(os.ReadFile("testdata/scenarios-v1.yaml"))), "a: &x {shocks: *x}"}) {
		f.Add([]byte(seed))
	}
	factors := []shock.Factor{{Name: "A", Price: 50}, {Name: "AB", Price: 2}, {Name: "10Y", Price: 4, Absolute: true, Yield: true}, {Name: "OIL", Price: 20, Absolute: true}}
	f.Fuzz(func(t *testing.T, data []byte) {
		scenarios, err := parseScenarios("s.yaml", data)
		if err != nil && !strings.HasPrefix(err.Error(), "s.yaml") {
			t.Errorf("no place in: %v", err)
		}
		for _, s := range scenarios {
			leaders, _ := shock.NewIndex(factors).Leaders(s.Shocks, len(factors), new(diag.Warnings))
			for _, l := range leaders {
				if math.IsNaN(l.Move) || math.IsInf(l.Move, 0) {
					t.Errorf("%s moves by %v", factors[l.Place].Name, l.Move)
				}
			}
		}
	})
}

func TestScenariosInACodePage(t *testing.T) {
	got, err := parseScenarios("s.yaml", []byte("Z\xfcrich: {A: -1%}"))
	if err != nil || got[0].Name != "Zürich" {
		t.Errorf("got %+v, %v", got, err)
	}
}
