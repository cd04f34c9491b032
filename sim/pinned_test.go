package sim_test

import (
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"os"
	"runtime"
	"slices"
	"testing"

	"github.com/montevar/montevar/sim"
)

// This test says that no bit has changed, not that it is right. Its expected values are this
// engine's own output. A change to one needs a new [sim.Engine].
func TestPinnedDigests(t *testing.T) {
	if runtime.GOARCH != "amd64" {
		t.Skip("a plan's tables may differ in their last bits between architectures")
	}
	var (
		spots = []sim.Position{
			{Asset: "INDEX", Book: "stocks", Value: 1e6},
			{Asset: "THIN", Book: "stocks", Value: -2e5},
			{Asset: "OIL", Book: "macro", Quantity: 5000},
		}
		bonds = []sim.Position{
			{Asset: "YIELD", Book: "macro", Type: "bond", Quantity: 2e6, Maturity: 10, Coupon: 3},
			{Asset: "YIELD", Book: "macro", Type: "bond", Value: -5e5, Maturity: 0.02, Coupon: 1.5},
		}
		options = []sim.Position{
			{Asset: "INDEX", Book: "stocks", Type: "put", Quantity: 800, Maturity: 0.5, Strike: 1200, Vol: 25, Rate: 2},
			{Asset: "INDEX", Book: "stocks", Type: "call", Quantity: -400, Maturity: 0.02, Strike: 1275, Vol: 22},
			{Asset: "1/FX", Book: "macro", Type: "call", Value: 1e4, Maturity: 1, Strike: 0.82, Vol: 10},
		}
		currencies = []sim.Position{
			{Asset: "1/FX", Quantity: 5e5},
			{Asset: "INDEX", FX: "FX", Quantity: 100},
			{Asset: "OIL", FX: "1/FX", Quantity: -2000},
			{Asset: "YIELD", FX: "FX", Type: "bond", Quantity: 1e6, Maturity: 5, Coupon: 2},
			{Asset: "INDEX", FX: "1/FX", Type: "put", Quantity: 300, Maturity: 0.25, Strike: 1250, Vol: 25},
		}
		formulas = []sim.Position{
			{Asset: "YIELD", Type: "bond", Quantity: 1e6, Maturity: 12, Coupon: 4, Credit: 1, FX: "FX"},
			{Asset: "YIELD", Type: "swap", Quantity: -2e6, Maturity: 4.2, Coupon: 3},
			{Asset: "INDEX", Type: "put", Quantity: -500, Maturity: 0.3, Strike: 1200, Vol: 25, VolSeries: "OIL", Curve: "YIELD", Dividend: 2},
			{Asset: "INDEX", Type: "future", Quantity: -4, Multiplier: 50, Maturity: 0.02},
			{Asset: "FX", Type: "forward", Quantity: 1e5, Maturity: 0.5, Strike: 1.2, Curve: "YIELD"},
			{Type: "cash", Quantity: 1e5, FX: "FX"},
		}
		all    = slices.Concat(spots, bonds, options, currencies)
		shared = []sim.Position{{Asset: "BANK", Value: 1e6}, {Asset: "FUND", Value: 1e6}, {Asset: "RATIO", Value: -2e5}}
	)
	for _, c := range []struct {
		name, copula string
		positions    []sim.Position
		options      sim.Options
		// figures is a hash of the result's JSON, which holds what the digest does not cover.
		digest, figures string
	}{
		{"spots", "gaussian", spots, sim.Options{}, "5d8fd955487f4986ed0197307b946611", "a9a63fbe141f40ca"},
		{"bonds", "gaussian", bonds, sim.Options{}, "40d10afcde4e2e4f808b03167bbc73a9", "025650ffdf28c1f6"},
		{"options", "gaussian", options, sim.Options{}, "ce9cd2c21b2fe8c9978aabf72dc81098", "5ebd82fef96d1ded"},
		{"currencies", "gaussian", currencies, sim.Options{}, "44919e4a77a58916605ed04425c5afd7", "34281ed51db784de"},
		{"formulas", "t", formulas, sim.Options{Drawdown: true, Contributions: 0.99}, "ac348e18765d1ae7939b5f75c5490f21", "d92e33affdaab82f"},
		{"t copula", "t", all, sim.Options{}, "8a53eceff6bebfbfee5293efdfaac82b", "582ced8b5351966a"},
		{"historical copula", "historical", all, sim.Options{}, "bd4b61d5b13d776da63c47cefd0155bf", "18009bf651cca636"},
		{"shocks", "t", all, sim.Options{Shock: map[string]float64{"INDEX": -0.2, "YIELD": 0.5}}, "67a8589699a12c3bdf27ee08bb4a0cc3", "a8e94fecc5188235"},
		{"horizons and drawdown", "t", all, sim.Options{Horizons: []int{2, 6}, Drawdown: true}, "8a53eceff6bebfbfee5293efdfaac82b", "f1699c54509792ab"},
		{"contributions", "t", all, sim.Options{Contributions: 0.99}, "8a53eceff6bebfbfee5293efdfaac82b", "4004af51f845f328"},
		{"importance sampling, gaussian", "gaussian", all, sim.Options{Importance: 0.9999}, "3cdbeabc39a985075bab1a6891d0d2a5", "924e164328bd1376"},
		{"importance sampling, t", "t", all, sim.Options{Importance: 0.9999}, "0404311ac382e42d750669b3dc6724bc", "4519bc2fab79767a"},
		{"common factors", "common", shared, sim.Options{Horizons: []int{2}, Contributions: 0.99}, "7540bf2b9608c302007a7e7d32308f5b", "b11aa1d5491d7c3c"},
		{"common factors, shocked", "common", shared, sim.Options{Shock: map[string]float64{"BANK": -0.2}, Importance: 0.9999}, "2fb37d8b3833826c5dc1cbc50653162b", "2c24fa44e73a66da"},
	} {
		t.Run(c.name, func(t *testing.T) {
			c.options.Paths, c.options.Horizon, c.options.Seed = 5000, 10, 3
			plan, err := sim.Compile(t.Context(), pinnedModel(t, c.copula), c.positions, c.options)
			if err != nil {
				t.Fatal(err)
			}
			tally, err := plan.Run(t.Context(), 0, plan.Paths(), sim.RunOptions{})
			if err != nil {
				t.Fatal(err)
			}
			r, err := plan.Result(tally, []float64{0.95, 0.99})
			if err != nil {
				t.Fatal(err)
			}
			if (r.Importance != nil) != (c.options.Importance > 0) {
				t.Errorf("importance sampling is %v; the warnings are %q", r.Importance, r.Warnings)
			}
			r.Warnings, r.Drift = nil, "" // Their wording may change, and the first engine had no Drift.
			text, err := json.Marshal(r)
			if err != nil {
				t.Fatal(err)
			}
			if figures := fmt.Sprintf("%.8x", sha256.Sum256(text)); r.Digest != c.digest || figures != c.figures {
				t.Errorf("got %q, %q; want %q, %q", r.Digest, figures, c.digest, c.figures)
			}
		})
	}
}

// pinnedModel is the sample model with a bond's yield, under a copula of that kind. For "common" it is the sample with common factors.
func pinnedModel(t *testing.T, copula string) *sim.Model {
	path := "testdata/model-v1.json"
	if copula == "common" {
		path = "testdata/model-v2.json"
	}
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	m, err := sim.ParseModel(data)
	if err != nil {
		t.Fatal(err)
	}
	if m.Common != nil {
		return m
	}
	m.Factors = append(m.Factors, sim.Factor{
		Name: "YIELD", Price: 3.5, Absolute: true, MaxMove: 5,
		Filter: &sim.Filter{Kind: "ewma", Params: map[string]float64{"lambda": 0.94, "sigma": 0.06}},
		Law:    sim.Law{Kind: "skewt", Params: map[string]float64{"nu": 6, "skew": 0.1}},
	})
	last := []float64{0.3, 0, 0.2, 0.1, 1}
	for i, row := range m.Copula.Correlation {
		m.Copula.Correlation[i] = append(row, last[i])
	}
	m.Copula.Correlation = append(m.Copula.Correlation, last)
	switch copula {
	case "t":
		m.Copula.Kind, m.Copula.Nu = copula, 6
	case "historical":
		m.Copula = &sim.Copula{Kind: copula, Ranks: make([][]float64, len(m.Factors))}
		for i := range m.Factors {
			for day := range 101 { // The rank 0 is a day without a quote.
				m.Copula.Ranks[i] = append(m.Copula.Ranks[i], float64((day*(2*i+1)+7*i)%101)/101)
			}
		}
	}
	return m
}
