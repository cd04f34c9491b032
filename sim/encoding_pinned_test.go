package sim_test

import (
	"crypto/sha256"
	"fmt"
	"runtime"
	"testing"

	"github.com/montevar/montevar/sim"
)

// Stored runs hold these bytes. The expected hashes are this engine's own output.
// A change to one needs a new [sim.Engine].
func TestPinnedEncodings(t *testing.T) {
	if runtime.GOARCH != "amd64" {
		t.Skip("a plan's tables may differ in their last bits between architectures")
	}
	positions := []sim.Position{
		{Asset: "INDEX", Book: "stocks", Value: 1e6},
		{Asset: "THIN", Book: "stocks", Value: -2e5},
		{Asset: "INDEX", Book: "stocks", Type: "put", Quantity: 800, Maturity: 0.5, Strike: 1200, Vol: 25, Rate: 2},
		{Asset: "INDEX", Book: "stocks", Type: "call", Quantity: -400, Maturity: 0.01, Strike: 1275, Vol: 22},
		{Asset: "OIL", Book: "macro", FX: "1/FX", Quantity: -2000},
		{Asset: "YIELD", Book: "macro", FX: "FX", Type: "bond", Quantity: 1e6, Maturity: 5, Coupon: 2},
	}
	shock := map[string]float64{"INDEX": -0.05}
	everyOption := sim.Options{Shock: shock, Contributions: 0.95, Horizons: []int{3, 2}, Drawdown: true, Paired: true}
	for _, c := range []struct {
		name, copula string
		options      sim.Options
		plan, tally  string
	}{
		{"plain", "gaussian", sim.Options{}, "f6be890d5f3abbb8", "933844de7686715f"},
		{"every option, t", "t", everyOption, "9894e9e93c5fbfb4", "0ae3fde29047765b"},
		{"every option, historical", "historical", everyOption, "9416507eb9917022", "27c077928819f595"},
		{"importance sampling", "t", sim.Options{Shock: shock, Importance: 0.9999}, "ea78388ddb9a9fe4", "08a56f8868cb7ba8"},
	} {
		t.Run(c.name, func(t *testing.T) {
			m := pinnedModel(t, c.copula)
			m.Factors[0].Fit = &sim.Fit{From: "2001-02-05", To: "2005-01-31", Converged: true}
			if c.options.Shock != nil {
				m.Warnings = []string{"from the fit: <{window}>"}
			}
			c.options.Paths, c.options.Horizon, c.options.Seed = 3000, 5, 3
			plan, err := sim.Compile(t.Context(), m, positions, c.options)
			if err != nil {
				t.Fatal(err)
			}
			tally, err := plan.Run(t.Context(), 0, plan.Paths(), sim.RunOptions{})
			if err != nil {
				t.Fatal(err)
			}
			hash := func(data []byte, err error) string {
				if err != nil {
					t.Fatal(err)
				}
				// The path time sizes the pilot runs, so it decides bits too.
				return fmt.Sprintf("%.8x", sha256.Sum256(fmt.Appendf(data, "%x", plan.PathTime())))
			}
			if p, q := hash(plan.MarshalBinary()), hash(tally.MarshalBinary()); p != c.plan || q != c.tally {
				t.Errorf("got %q, %q; want %q, %q", p, q, c.plan, c.tally)
			}
		})
	}
}
