package sim

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/montevar/montevar/internal/stream"
)

// Options say how much to simulate and what to keep. Paths and Horizon are required.
type Options struct {
	Paths   int64 // 1 to MaxPaths
	Horizon int   // in trading days, 1 to MaxHorizon
	Seed    uint64
	// Contributions is the level, such as 0.99, whose ES is shared out among the
	// positions. At 0 none is. It changes no other figure, nor the digest.
	Contributions float64 `json:",omitempty"`
	// Shock is the first day's move of the named factors, on every path: a log
	// return, or a difference if the factor is absolute. It is never clipped, and
	// feeds the factor's filter. The other factors draw their first day as usual.
	Shock map[string]float64 `json:",omitempty"`

	// Horizons are days, none after Horizon, at which the whole portfolio is valued too.
	// Each one's figures are those of a run with that horizon alone.
	Horizons []int `json:",omitempty"`
	// Drawdown also tallies each path's largest loss from today's value on any day up to Horizon.
	Drawdown bool `json:",omitempty"`
	// Paired keeps what [Compare] needs. Like Horizons and Drawdown, it changes no other figure, nor the digest.
	Paired bool `json:",omitempty"`
	// Importance is the level, such as 0.9999, at which importance sampling aims. At 0 sampling is plain.
	// Most paths are then drawn toward large losses, and each has a weight. Where that would
	// gain little, or cannot go with the copula or another option, the result warns and is plain.
	Importance float64 `json:",omitempty"`
}

func (o Options) check() error {
	if o.Paths < 1 || o.Paths > MaxPaths {
		return fmt.Errorf("%d paths are out of range; use 1 to %.0e", o.Paths, float64(MaxPaths))
	}
	if o.Horizon < 1 || o.Horizon > MaxHorizon {
		return fmt.Errorf("a horizon of %d days is out of range; use 1 to %d", o.Horizon, MaxHorizon)
	}
	if !(o.Importance >= 0 && o.Importance < 1) {
		return fmt.Errorf("the level %g for importance sampling is not between 0 and 1", o.Importance)
	}
	if !(o.Contributions >= 0 && o.Contributions < 1) {
		return fmt.Errorf("the level %g for contributions is not between 0 and 1", o.Contributions)
	}
	return o.checkHorizons()
}

// Compile makes the plan that simulates the positions under the model. The plan
// holds only the factors that they use, in order of name, so neither the
// model's other factors nor the order of anything changes the result. For
// contributions, pairing and importance sampling it also simulates a few paths, to find the tail.
//
// Unless ctx has ended, an error means that the input is wrong.
func Compile(ctx context.Context, m *Model, positions []Position, o Options) (*Plan, error) {
	if err := o.check(); err != nil {
		return nil, err
	}
	all, err := m.resolve()
	if err != nil {
		return nil, err
	}
	holdings, factors, err := hold(positions, all)
	if err != nil {
		return nil, err
	}

	p := &program{
		Options: o, Key: stream.New(o.Seed, "paths").Uint64(),
		Model: m.label(factors), AsOf: m.AsOf, Warnings: slices.Clone(m.Warnings),
	}
	p.Horizons = ascending(o.Horizons)
	p.From, p.To = fittedOn(factors)
	for _, f := range factors {
		p.Filters, p.Names = append(p.Filters, f.step()), append(p.Names, f.Name)
		if o.Contributions > 0 {
			p.Moves = append(p.Moves, FactorMove{Name: f.Name, Absolute: f.Absolute})
		}
		if f.Fit != nil && !f.Fit.Converged && len(m.Warnings) == 0 { // A fit's own warnings say why.
			p.warn("%s: the model says that its fit did not converge", f.Name)
		}
	}
	if err := p.shock(all, factors); err != nil {
		return nil, err
	}
	if err := p.revalue(ctx, holdings); err != nil {
		return nil, err
	}
	p.Shock = nil // The map is the caller's.
	scores, err := p.link(m.Copula, factors)
	if err != nil {
		return nil, err
	}
	if err := p.tabulateLaws(ctx, factors, newScoreLaw(scores)); err != nil {
		return nil, err
	}
	plan, err := newPlan(p)
	if err == nil && o.Importance > 0 {
		plan, err = plan.aim(ctx)
	}
	if err == nil && o.Paired {
		p.Floor, err = plan.floor(ctx)
	}
	if err == nil && o.Contributions > 0 {
		p.Bands, err = plan.bracket(ctx)
	}
	if err != nil {
		return nil, err
	}
	return plan, nil
}

// label is the model's name, or else the filter and law that the factors share.
func (m *Model) label(factors []factor) string {
	if m.Name != "" {
		return m.Name
	}
	name := func(f factor) string {
		if f.filter.Kind == "constant" {
			return f.Law.Kind
		}
		return f.filter.Kind + "-" + f.Law.Kind
	}
	if slices.ContainsFunc(factors, func(f factor) bool { return name(f) != name(factors[0]) }) {
		return "mixed"
	}
	return name(factors[0])
}

// fittedOn is the first and last day that any factor was fitted on, if known.
func fittedOn(factors []factor) (from, to string) {
	for _, f := range factors {
		if f.Fit != nil && f.Fit.From != "" {
			from, to = min(cmp.Or(from, f.Fit.From), f.Fit.From), max(to, f.Fit.To)
		}
	}
	return from, to
}
