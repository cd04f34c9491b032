package sim

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/montevar/montevar/internal/data/civil"
	"github.com/montevar/montevar/internal/diag"
	"github.com/montevar/montevar/internal/engine/contribution"
	"github.com/montevar/montevar/internal/engine/horizon"
	"github.com/montevar/montevar/internal/engine/paths"
	"github.com/montevar/montevar/internal/engine/valuation"
	"github.com/montevar/montevar/internal/instrument"
	"github.com/montevar/montevar/internal/model/copula"
	"github.com/montevar/montevar/internal/model/drift"
	"github.com/montevar/montevar/internal/num/stream"
)

// Compile makes the plan that simulates the positions under the model. The plan
// holds only the factors that they use, in order of name, so neither the
// model's other factors nor the order of anything changes the result. For
// contributions, pairing and importance sampling it also simulates a few paths, to find the tail.
//
// Unless ctx has ended, an error means that the input is wrong.
func Compile(ctx context.Context, m *Model, positions []Position, o Options) (*Plan, error) {
	return new(Compiler).Compile(ctx, m, positions, o)
}

// A Compiler compiles one plan after another, as a backtest does. It keeps the last model's tables, and so is many times
// faster where only volatilities, correlations and prices have changed. The zero value is ready. It is not safe for concurrent use.
type Compiler struct {
	known, earlier map[string]knownLaw // of this model, and of the last
	builder        paths.Builder
}

// Compile gives the same plan as the function [Compile].
func (c *Compiler) Compile(ctx context.Context, m *Model, positions []Position, o Options) (*Plan, error) {
	if err := o.check(); err != nil {
		return nil, err
	}
	m = m.heedEdits()
	model, err := c.resolve(m)
	if err != nil {
		return nil, err
	}
	book, err := model.price(positions)
	if err != nil {
		return nil, err
	}
	if err := checkShock(o.Shock, model.factors); err != nil {
		return nil, err
	}
	var factors []*factor
	for _, name := range book.Factors() {
		factors = append(factors, model.factors[name])
	}
	if factors == nil {
		return nil, instrument.ErrNoRisk
	}
	system := model.system(factors)

	p := &Plan{storedPlan{Options: o, GrossValue: book.GrossValue()}}
	s := &p.stored
	s.Horizons, s.Shock = horizon.Ascending(o.Horizons), nil // The slice and the map are the caller's.
	s.describe(m, system)
	if len(o.Shock) > 0 && !slices.ContainsFunc(factors, func(f *factor) bool { _, named := o.Shock[f.Name]; return named }) {
		s.warn(diag.Warnf(diag.IdleShock, "the shock moves no factor that the portfolio holds, so it changes nothing"))
	}
	moving, drivers := system.motion(model.drift, book.Prices(), o.Horizon)
	system.applyShock(moving, drivers, o.Shock)
	if err := s.compilePortfolio(ctx, book, system.valuationFactors(o.Shock)); err != nil {
		return nil, err
	}
	if err := s.compileProcess(ctx, &c.builder, system, moving, drivers); err != nil {
		return nil, err
	}
	if err := s.prepare(); err != nil {
		return nil, fmt.Errorf("invalid plan: %w", err)
	}
	if err := p.runPilots(ctx); err != nil {
		return nil, err
	}
	return p, nil
}

// describe keeps what the result will say of the model.
func (s *storedPlan) describe(m *Model, y *system) {
	s.Model, s.AsOf, s.Warnings = m.label(y.factors), m.AsOf, slices.Clone(m.Warnings)
	s.From, s.To = fittedOn(y.factors)
	s.Calendar = m.Calendar
	s.Drift, s.CommonFactors = cmp.Or(m.Drift, drift.Fitted), y.groups()
	if s.Contributions > 0 {
		for _, f := range y.factors {
			s.Moves = append(s.Moves, contribution.Move{Name: f.Name, Absolute: f.Absolute})
		}
	}
	for _, d := range y.drivers {
		if d.Fit != nil && !d.Fit.Converged && len(m.Warnings) == 0 { // A fit's own warnings say why.
			s.warn(diag.Warnf(diag.NotConverged, "the model says that its fit did not converge").About(d.name))
		}
	}
}

func (s *storedPlan) compilePortfolio(ctx context.Context, book instrument.Book, factors []valuation.Factor) error {
	c, err := valuation.Compile(ctx, book, factors, valuation.Options{
		Schedule: s.schedule().Valued(), Calendar: civil.Calendar(s.Calendar), Itemise: s.Contributions > 0,
	})
	if err != nil {
		return err
	}
	s.Portfolio, s.Items = c.Portfolio, c.Items
	s.warn(slices.Concat(c.Warnings, s.schedule().Warnings())...)
	return nil
}

func (s *storedPlan) compileProcess(ctx context.Context, b *paths.Builder, y *system, factors []paths.Factor, drivers []paths.Driver) (err error) {
	var warnings diag.Warnings
	draw := copula.Alone()
	if len(drivers) > 1 {
		s.Copula = y.copula.Kind
		draw, warnings = y.selected().Draw()
		s.warn(warnings...)
	}
	s.Process, warnings, err = b.Build(ctx, stream.New(s.Seed, "paths").Uint64(), factors, drivers, draw)
	s.warn(warnings...)
	return err
}

// label is the model's name, or else the volatility model and distribution that the factors share.
func (m *Model) label(factors []*factor) string {
	if m.Name != "" {
		return m.Name
	}
	name := func(f *factor) string {
		if f.volatility.Kind == "constant" {
			return f.Law.Kind
		}
		return f.volatility.Kind + "-" + f.Law.Kind
	}
	if slices.ContainsFunc(factors, func(f *factor) bool { return name(f) != name(factors[0]) }) {
		return "mixed"
	}
	return name(factors[0])
}

// fittedOn is the first and last day that any factor was fitted on, if known.
func fittedOn(factors []*factor) (from, to string) {
	for _, f := range factors {
		if f.Fit != nil && f.Fit.From != "" {
			from, to = min(cmp.Or(from, f.Fit.From), f.Fit.From), max(to, f.Fit.To)
		}
	}
	return from, to
}
