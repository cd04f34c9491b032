package sim_test

import (
	"context"
	"fmt"
	"log"

	"github.com/montevar/montevar/sim"
)

// A million in a stock whose daily log return is normal with σ = 1.5% has a 99%
// VaR of 1 − e^(−2.326·0.015) = 3.4% of its value.
func Example() {
	model := &sim.Model{Factors: []sim.Factor{{
		Name:   "STOCK",
		Filter: &sim.Filter{Kind: "constant", Params: map[string]float64{"sigma": 0.015}},
		Law:    sim.Law{Kind: "normal"},
	}}}
	ctx := context.Background()
	plan, err := sim.Compile(ctx, model, []sim.Position{{Asset: "STOCK", Value: 1e6}}, sim.Options{Paths: 1e7, Horizon: 1, Seed: 1})
	if err != nil {
		log.Fatal(err)
	}
	tally, err := plan.Run(ctx, 0, plan.Paths(), "")
	if err != nil {
		log.Fatal(err)
	}
	result, err := plan.Result(tally, []float64{0.99})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("VaR is %.1f%% of the value\n", 100*result.Risk[0].VaR/result.Value)
	// Output: VaR is 3.4% of the value
}
