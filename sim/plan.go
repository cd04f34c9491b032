package sim

import (
	"cmp"
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"slices"

	"github.com/montevar/montevar/internal/diag"
	"github.com/montevar/montevar/internal/engine/codec"
	"github.com/montevar/montevar/internal/engine/contribution"
	"github.com/montevar/montevar/internal/engine/horizon"
	"github.com/montevar/montevar/internal/engine/importance"
	"github.com/montevar/montevar/internal/engine/paths"
	"github.com/montevar/montevar/internal/engine/tally"
	"github.com/montevar/montevar/internal/engine/valuation"
)

// A Plan is a simulation with nothing left to decide. It is immutable and safe
// for concurrent use. Make one with [Compile] or [Plan.UnmarshalBinary].
type Plan struct{ stored storedPlan }

// A storedPlan is the parts of a plan. Stored runs hold its JSON, so the keys and their order are
// fixed within one Engine. Those of Options are its fields' names, which are public.
type storedPlan struct {
	Options
	paths.Process
	valuation.Portfolio
	Floor    float32              `json:"Floor,omitempty"` // of the batches' losses, if paired
	Grids    []tally.Grid         `json:"Grids,omitempty"` // of all histograms, if there are many books
	Proposal *importance.Proposal `json:"Tilt,omitempty"`  // for importance sampling
	contribution.Plan

	// For the result alone.
	Model         string   `json:"Model"`
	Copula        string   `json:"Copula"`
	Drift         string   `json:"Drift"`
	Calendar      Calendar `json:"Calendar,omitzero"`
	CommonFactors []Group  `json:"CommonFactors,omitempty"`
	AsOf          string   `json:"AsOf"`
	From          string   `json:"From"`
	To            string   `json:"To"`
	GrossValue    float64  `json:"GrossValue"`
	Warnings      []string `json:"Warnings"`
}

func (s *storedPlan) warn(warnings ...diag.Warning) {
	s.Warnings = append(s.Warnings, diag.Warnings(warnings).Strings()...)
}

func (s *storedPlan) simulation() paths.Simulation {
	return paths.Simulation{Process: &s.Process, Portfolio: &s.Portfolio, Horizon: s.Horizon}
}

func (s *storedPlan) schedule() horizon.Schedule { return s.scheduleFor(max(len(s.Books)-1, 0)) }

// shape is what the plan's tallies hold.
func (s *storedPlan) shape() tally.Shape {
	return tally.Shape{
		Books: len(s.Books), Interims: s.schedule().Interims(), Bands: len(s.Bands), Parts: s.Parts(),
		Batched: s.Paired, Weighted: s.Proposal != nil,
	}
}

// prepare checks that the parts fit together, and makes them ready to run.
func (s *storedPlan) prepare() error {
	if err := cmp.Or(s.check(), s.schedule().Check()); err != nil {
		return err
	}
	if err := s.Process.Prepare(); err != nil {
		return err
	}
	if err := s.Portfolio.Prepare(s.Factors(), s.schedule().Valued()); err != nil {
		return err
	}
	if err := s.CheckBands(s.simulation(), s.Contributions); err != nil {
		return err
	}
	switch {
	case s.Grids != nil && !s.gridsFit():
		return errors.New("the grids do not fit the books")
	case s.Proposal == nil:
		return nil
	case s.whyPlain() != "":
		return errors.New("importance sampling does not fit the options")
	}
	return s.Proposal.Prepare(s.simulation())
}

// Paths is the number of paths in the whole simulation.
func (p *Plan) Paths() int64 { return p.stored.Paths }

// Factors names the factors that the plan simulates, which are those that its positions use, in order of name.
func (p *Plan) Factors() []string { return slices.Clone(p.stored.Names) }

// PathTime is roughly how many nanoseconds a path takes on one core with
// AVX-512. It serves to size tasks.
func (p *Plan) PathTime() float64 {
	const perInterim, perGrid, perBatch = 2, 2, 4
	s := &p.stored
	total := s.AddPathTime(s.DayTime() * float64(s.Horizon))
	total += perInterim * float64(s.schedule().Interims())
	total += perGrid * float64(len(s.Grids))
	total += s.BooksTime() * float64(len(s.Horizons))
	if s.Proposal != nil {
		total += s.Proposal.PathTime(s.Horizon, len(s.Books))
	}
	if s.Paired {
		total += perBatch
	}
	if len(s.Bands) > 0 {
		total += contribution.PathTime(&s.Portfolio, s.Contributions)
	}
	return total
}

// TallyTime is roughly how many nanoseconds it takes to make, send and merge one tally of many paths. It too serves to size tasks.
func (p *Plan) TallyTime() float64 {
	const perHistogram, onGrid = 600_000, 100_000
	shape := p.stored.shape()
	total := perHistogram * float64(shape.Books+shape.Interims)
	for _, g := range p.stored.Grids {
		if g != 0 {
			total -= perHistogram - onGrid
		}
	}
	return total
}

// MarshalBinary encodes the plan for another process of the same [Engine].
func (p *Plan) MarshalBinary() ([]byte, error) {
	// The parts as JSON, and then their large arrays as float32s.
	text, err := json.Marshal(&p.stored)
	if err != nil {
		return nil, err
	}
	data := append(binary.AppendUvarint(codec.Heading("plan"), uint64(len(text))), text...)
	return p.stored.Portfolio.AppendTables(p.stored.Process.AppendTables(data)), nil
}

// UnmarshalBinary decodes a plan, and checks every size and index in it.
func (p *Plan) UnmarshalBinary(data []byte) error {
	var s storedPlan
	r := codec.NewReader(data, "plan")
	r.JSON(&s)
	s.Process.ReadTables(r)
	s.Portfolio.ReadTables(r)
	err := r.Close()
	if err == nil {
		err = s.prepare()
	}
	if err != nil {
		return fmt.Errorf("invalid plan: %w", err)
	}
	p.stored = s
	return nil
}
