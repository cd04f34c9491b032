package main

import (
	"context"
	"reflect"

	"github.com/montevar/montevar/internal/cluster"
	"github.com/montevar/montevar/internal/instrument"
	"github.com/montevar/montevar/internal/report"
	"github.com/montevar/montevar/internal/report/page"
	"github.com/montevar/montevar/internal/stress"
	"github.com/montevar/montevar/internal/study"
	"github.com/montevar/montevar/sim"
)

// A simulationRequest is what a result needs beside the plan. It is stored with the run.
type simulationRequest struct {
	Levels    []float64        `json:"levels"`
	Warnings  []string         `json:"warnings"` // about the input
	Stress    stress.Simulated `json:"stress,omitzero"`
	Labels    []string         `json:"labels,omitempty"` // of the positions, for their contributions
	Liquidity *stress.Cost     `json:"liquidity,omitempty"`
	Limits    stress.Limits    `json:"limits,omitempty"`
	Origin    page.Origin      `json:"origin,omitzero"`
}

// describe adds what the result says of the positions: their limits, labels and liquidity.
func (c *simulateCommand) describe(h holding, r *simulationRequest) (err error) {
	if r.Limits, err = c.readLimits(h.positions, c.tableOptions()); err != nil {
		return err
	}
	r.Levels = r.Limits.Levels(c.levels())
	quotes := map[string]instrument.Quote{}
	for _, f := range h.model.Factors {
		quotes[f.Name] = instrument.Quote{Price: f.Price, Absolute: f.Absolute}
	}
	positions := make([]instrument.Position, len(h.positions))
	for i, p := range h.positions {
		if positions[i] = instrument.Position(p); c.Contributions {
			r.Labels = append(r.Labels, positions[i].Label())
		}
	}
	holdings, err := instrument.Hold(positions, quotes)
	if err == nil {
		r.Liquidity = stress.Liquidity(holdings, c.SpreadSDs)
		r.Warnings = append(r.Warnings, instrument.Doubts(holdings)...)
	}
	return err
}

func concludeSimulation(_ context.Context, p *study.Plan, t *study.Tally, request []byte, e cluster.Execution) ([]byte, error) {
	plan, tally := p.Plans[0], t.Tallies[0]
	asked, err := decodeRequest[simulationRequest](request)
	if err != nil {
		return nil, err
	}
	result, err := plan.Result(tally, asked.Levels)
	if err != nil {
		return nil, err
	}
	result.Warnings = append(asked.Warnings, result.Warnings...)
	about := report.Circumstances{Labels: asked.Labels, Controls: asked.Limits.Check(stress.SimulatedFigures(result))}
	distribution, err := plan.Distribution(tally)
	if err != nil {
		return nil, err
	}
	about.Liquidity, about.Outline = asked.Liquidity, report.OutlineOf(distribution, result)
	if !reflect.ValueOf(asked.Stress).IsZero() {
		about.Stress = &asked.Stress
	}
	return report.Stored{Report: report.Simulation(result, about, e), Origin: asked.Origin}.Encode()
}
