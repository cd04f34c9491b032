// Risk simulates a model in its own process, and prints the result as JSON.
package main

import (
	"context"
	"encoding/json"
	"log"
	"os"

	"github.com/montevar/montevar/sim"
)

func main() {
	if err := run(context.Background()); err != nil {
		log.Fatal(err)
	}
}

func run(ctx context.Context) error {
	model := &sim.Model{Factors: []sim.Factor{{
		Name:   "STOCK",
		Filter: &sim.Filter{Kind: "constant", Params: map[string]float64{"sigma": 0.015}},
		Law:    sim.Law{Kind: "normal"},
	}}}
	positions := []sim.Position{{Asset: "STOCK", Value: 1e6}}
	plan, err := sim.Compile(ctx, model, positions, sim.Options{Paths: 1e6, Horizon: 10, Seed: 1})
	if err != nil {
		return err
	}

	// Any split of the paths gives the same sum, so the parts could run anywhere.
	const partPaths = 250_000
	var sum sim.Tally
	for first := int64(0); first < plan.Paths(); first += partPaths {
		part, err := plan.Run(ctx, first, partPaths, sim.RunOptions{})
		if err != nil {
			return err
		}
		if err := sum.Merge(part); err != nil {
			return err
		}
	}
	result, err := plan.Result(&sum, []float64{0.99})
	if err != nil {
		return err
	}
	return json.NewEncoder(os.Stdout).Encode(result)
}
