package analysis

import (
	"reflect"
	"slices"

	"github.com/montevar/montevar/internal/analysis/limits"
	"github.com/montevar/montevar/internal/analysis/overlay"
	"github.com/montevar/montevar/internal/analysis/sensitivity"
	"github.com/montevar/montevar/internal/diag"
	"github.com/montevar/montevar/internal/engine/study"
	"github.com/montevar/montevar/internal/result"
	"github.com/montevar/montevar/sim"
)

// A SimulationJob is a simulation that needs no more files. Its JSON is stored with a run, beside the plan.
// Every coordinator of one engine version must be able to read that JSON, in which warnings are plain sentences.
type SimulationJob struct {
	Plan          *study.Plan         `json:"-"`
	Levels        []float64           `json:"levels"`
	Labels        []string            `json:"labels,omitempty"` // of the positions, for their contributions
	Limits        limits.List         `json:"limits,omitempty"`
	Sensitivities *sensitivity.Report `json:"sensitivities,omitempty"` // at the first model's prices
	Origin        result.Origin       `json:"origin,omitzero"`         // for the runner to fill in
	modelRecord                       // of the first model
	Others        []modelRecord       `json:"others,omitempty"`
}

// A modelRecord is what one model's result needs beside its plan.
type modelRecord struct {
	File     string        `json:"file,omitempty"` // if it is one of several model files
	Warnings diag.Warnings `json:"warnings"`       // about the input
	// ModelWarnings are the first of the plan's warnings, which the plan holds as sentences only.
	ModelWarnings diag.Warnings         `json:"-"`
	Stress        overlay.Stress        `json:"stress,omitzero"`
	Liquidity     *limits.LiquidityCost `json:"liquidity,omitempty"`
	Correlation   *result.Correlation   `json:"correlation,omitempty"`
}

var errOtherPlan = diag.Errorf("the stored request does not fit its plan; run it again under another {run-id}")

// Result reads the risk off the tally of the finished plan.
func (j *SimulationJob) Result(t *study.Tally, e result.Execution) (result.Result, error) {
	records := append([]modelRecord{j.modelRecord}, j.Others...)
	if len(records) != len(j.Plan.Plans) {
		return nil, errOtherPlan
	}
	precision, precisions := precisionOf(j.Plan, t)
	models, losses := make([]result.Simulation, len(records)), make([]*sim.Distribution, len(records))
	for i, plan := range j.Plan.Plans {
		measured, err := plan.Result(t.Tallies[i], j.Levels)
		if err != nil {
			return nil, err
		}
		if losses[i], err = plan.Distribution(t.Tallies[i]); err != nil {
			return nil, err
		}
		s := records[i].result(measured, j.Labels)
		s.Warnings = list(append(s.Warnings, j.Plan.Warnings(t)...))
		s.Precision, s.Execution, s.Distribution = precisions[i], e, lossDistributionOf(losses[i], measured)
		models[i] = s
	}
	addFileNames(models, records)
	for i := range models {
		models[i].Controls = j.controls(records[i].Liquidity, models[i])
		models[i].Warnings = append(models[i].Warnings, uncheckedWarnings(models[i].Unchecked)...)
	}
	if len(models) == 1 {
		models[0].Sensitivities = j.Sensitivities
		return &models[0], nil
	}
	differences, err := differencesFromFirst(models, losses, j.Levels)
	return &result.Comparison{
		Results: models, Differences: differences, Controls: j.controls(j.Liquidity, models...),
		Sensitivities: j.Sensitivities, Precision: precision, Warnings: mergeWarnings(models), Execution: e,
	}, err
}

// result joins what was measured with what was recorded. The warnings about the input come first.
func (m modelRecord) result(measured *sim.Result, labels []string) result.Simulation {
	ofPlan := diag.FromText(measured.Warnings)
	copy(ofPlan, m.ModelWarnings)
	s := result.Simulation{Result: *measured, Warnings: slices.Concat(m.Warnings, ofPlan), Correlation: m.Correlation}
	for i, label := range labels[:min(len(labels), len(measured.Contributions))] { // There are none if no path lay in the tail.
		s.Contributions = append(s.Contributions, result.Contribution{Contribution: measured.Contributions[i], Label: label})
	}
	if !reflect.ValueOf(m.Stress).IsZero() {
		s.Stress = &m.Stress
	}
	return s
}
