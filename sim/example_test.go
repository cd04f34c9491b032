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
	tally, err := plan.Run(ctx, 0, plan.Paths(), sim.RunOptions{})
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

// stock has one factor with a daily σ of 1.5%, and the given law.
func stock(law sim.Law) *sim.Model {
	filter := &sim.Filter{Kind: "constant", Params: map[string]float64{"sigma": 0.015}}
	return &sim.Model{Factors: []sim.Factor{{Name: "STOCK", Filter: filter, Law: law}}}
}

var million = []sim.Position{{Asset: "STOCK", Value: 1e6}}

// must keeps the examples short.
func must[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}

// Ranges of paths may run anywhere and merge in any order.
func ExampleTally_Merge() {
	ctx := context.Background()
	plan := must(sim.Compile(ctx, stock(sim.Law{Kind: "normal"}), million, sim.Options{Paths: 100_000, Horizon: 10, Seed: 1}))

	const each = 25_000
	parts := make(chan *sim.Tally)
	for first := int64(0); first < plan.Paths(); first += each {
		go func() { parts <- must(plan.Run(ctx, first, each, sim.RunOptions{})) }()
	}
	var merged sim.Tally
	for merged.Paths() < plan.Paths() {
		if err := merged.Merge(<-parts); err != nil {
			log.Fatal(err)
		}
	}

	whole := must(plan.Run(ctx, 0, plan.Paths(), sim.RunOptions{}))
	levels := []float64{0.99}
	fmt.Println("one answer:", must(plan.Result(&merged, levels)).Digest == must(plan.Result(whole, levels)).Digest)
	// Output: one answer: true
}

// At one variance, Student's t with ν = 4 has a 99% quantile of 2.65 σ to the normal law's 2.33 σ.
func ExampleCompare() {
	ctx := context.Background()
	losses := func(law sim.Law) *sim.Distribution {
		plan := must(sim.Compile(ctx, stock(law), million, sim.Options{Paths: 1e6, Horizon: 1, Seed: 1, Paired: true}))
		return must(plan.Distribution(must(plan.Run(ctx, 0, plan.Paths(), sim.RunOptions{}))))
	}
	normal, student := losses(sim.Law{Kind: "normal"}), losses(sim.Law{Kind: "t", Params: map[string]float64{"nu": 4}})

	difference := must(sim.Compare(normal, student, 0.99))
	fmt.Printf("fat tails add %.1f%% of the value to VaR\n", 100*difference.VaR/1e6)
	fmt.Println("beyond Monte Carlo error:", difference.VaRInterval[0] > 0)
	// Output:
	// fat tails add 0.5% of the value to VaR
	// beyond Monte Carlo error: true
}

// Of 100,000 plain paths only ten would lie beyond the 99.99% VaR, which is 1 − e^(−3.719·0.015) = 5.4% of the value.
func ExampleOptions_importance() {
	ctx := context.Background()
	options := sim.Options{Paths: 100_000, Horizon: 1, Seed: 1, Importance: 0.9999}
	plan := must(sim.Compile(ctx, stock(sim.Law{Kind: "normal"}), million, options))
	result := must(plan.Result(must(plan.Run(ctx, 0, plan.Paths(), sim.RunOptions{})), []float64{0.9999}))
	fmt.Printf("VaR is %.1f%% of the value\n", 100*result.Risk[0].VaR/result.Value)
	fmt.Println("worth over 100 times as many plain paths:", result.Importance.Gain > 100)
	// Output:
	// VaR is 5.4% of the value
	// worth over 100 times as many plain paths: true
}
