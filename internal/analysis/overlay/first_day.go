package overlay

import (
	"cmp"
	"context"
	"slices"

	"github.com/montevar/montevar/internal/analysis/scenario"
	"github.com/montevar/montevar/internal/analysis/scenario/shock"
	"github.com/montevar/montevar/internal/diag"
	"github.com/montevar/montevar/internal/instrument"
	"github.com/montevar/montevar/internal/model/copula"
	"github.com/montevar/montevar/internal/model/dist"
	"github.com/montevar/montevar/sim"
)

// A FirstDay is a scenario that every path begins with.
type FirstDay struct {
	Name string `json:"name"`
	// Others is "follow" if the factors not named move to their conditional expectation, or else "still".
	Others string `json:"others"`
	// Moves are in order of name.
	Moves []sim.FactorMove `json:"moves"`
	// Covered is that of the scenario, and nil with a model file.
	Covered *bool `json:"covered,omitempty"`
	// ContractsAged is true, as the day of the shock passes too, or nil if the portfolio has no contracts.
	ContractsAged *bool `json:"contracts_aged,omitempty"`
}

func newFirstDay(s scenario.Scenario, moves []scenario.FactorMove, book instrument.Book) *FirstDay {
	day := &FirstDay{Name: s.Name, Others: "still"}
	if s.Follow {
		day.Others = "follow"
	}
	if scenario.HoldsContracts(book) {
		day.ContractsAged = new(true)
	}
	for _, m := range moves {
		day.Moves = append(day.Moves, sim.FactorMove{Name: m.Name, Move: m.Move, Absolute: m.Absolute})
	}
	slices.SortFunc(day.Moves, func(a, b sim.FactorMove) int { return cmp.Compare(a.Name, b.Name) })
	return day
}

// Uncovered tells whether there is a first day, which history does not cover.
func (d *FirstDay) Uncovered() bool { return d != nil && d.Covered != nil && !*d.Covered }

// ByName gives the moves as [sim.Options] takes them.
func (d *FirstDay) ByName() map[string]float64 {
	moves := make(map[string]float64, len(d.Moves))
	for _, m := range d.Moves {
		moves[m.Name] = m.Move
	}
	return moves
}

// HistoricalFirstDay gives the factors held the moves that they have when the scenario is run on the prices.
func HistoricalFirstDay(ctx context.Context, p *scenario.Portfolio, s scenario.Scenario) (day *FirstDay, warnings diag.Warnings, err error) {
	moves, covered, warnings, err := p.HeldMoves(ctx, s)
	if err != nil {
		return nil, nil, err
	}
	day = newFirstDay(s, moves, p.Book)
	day.Covered = &covered
	for i, w := range warnings {
		if w.Code == diag.ImpliedVolStill { // Its cure is for stress alone.
			warnings[i] = diag.Warnf(w.Code, "the implied volatility of options without a vol_series stayed still; give them one, or shock it in coordinator stress").About(s.Name)
		}
	}
	return day, append(warnings, unsimulated(s)...), nil
}

// unsimulated warns of the part of a scenario that a simulation leaves out.
func unsimulated(s scenario.Scenario) diag.Warnings {
	if len(s.Vols) == 0 {
		return nil
	}
	return diag.Warnings{diag.Warnf(diag.ImpliedVolIgnored,
		"its shock to implied volatility is left out, as a simulation moves an option's vol only with its vol_series; shock that series, or see how coordinator stress applies it").About(s.Name)}
}

// ModelledFirstDay is [HistoricalFirstDay] for a valid model without prices: the other
// factors follow by the model's correlations, and its scales of the first day.
func ModelledFirstDay(m *sim.Model, book instrument.Book, s scenario.Scenario) (day *FirstDay, warnings diag.Warnings, err error) {
	if s.Replay != nil {
		return nil, nil, diag.Errorf("{shock}: %s is a replay, and a model file has no history; give {prices} in place of {fitted}", s.Name)
	}
	factors, scales := make([]shock.Factor, len(m.Factors)), make([]float64, len(m.Factors))
	for i, f := range m.Factors {
		distribution, err := dist.New(dist.Spec(f.Law))
		if err != nil {
			return nil, nil, err
		}
		factors[i] = shock.Factor{Name: f.Name, Price: f.Price, Absolute: f.Absolute}
		scales[i] = distribution.Scale()
		if f.Filter != nil {
			scales[i] *= f.Filter.Params["sigma"]
		}
	}
	scenario.MarkRoles(factors, book, m.Curves)
	moves, warnings, err := scenario.Modelled(s, factors, book, func() (func(i, j int) float64, error) {
		if family := copulaOf(m); !family.Correlated {
			return nil, diag.Errorf("{shock}: under the %s copula the model has no correlations for other factors to follow %q by; "+
				"give {prices}, or {others=still}", family.Kind, s.Name)
		}
		c := copula.Spec(*m.Copula).Correlations()
		return func(i, j int) float64 { return scales[i] * c.At(i, j) * scales[j] }, nil
	})
	if err != nil {
		return nil, nil, err
	}
	return newFirstDay(s, moves, book), append(warnings, unsimulated(s)...), nil
}
