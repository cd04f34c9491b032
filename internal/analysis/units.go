package analysis

import (
	"math"
	"slices"
	"strings"

	"github.com/montevar/montevar/internal/data/market"
	"github.com/montevar/montevar/internal/data/portfolio"
	"github.com/montevar/montevar/internal/diag"
	"github.com/montevar/montevar/internal/model/dist"
	"github.com/montevar/montevar/sim"
)

// yieldWarnings point out the bonds' yields that do not look like percent.
func (l *loaded) yieldWarnings() diag.Warnings {
	var grouped diag.Grouper
	for _, name := range portfolio.Rates(l.positions, l.curves) {
		if s, err := l.prices.Series(name); err == nil && slices.ContainsFunc(l.series, func(used *market.Series) bool { return used.Name == name }) {
			grouped.Add(name, s.YieldRange().Warnings()...)
		}
	}
	return grouped.Warnings()
}

// modelYieldWarnings are yieldWarnings by a model's last prices and volatilities, unless its fit has warned already.
func (l *loaded) modelYieldWarnings(m *sim.Model) diag.Warnings {
	yields := map[string]bool{}
	for _, name := range portfolio.Rates(l.positions, m.Curves) {
		yields[name] = true
	}
	var grouped diag.Grouper
	for _, f := range m.Factors {
		if !yields[f.Name] || f.Price == 0 || recordsYieldWarning(m, f.Name) {
			continue
		}
		distribution, err := dist.New(dist.Spec(f.Law))
		if err != nil {
			continue // The analysis reports it.
		}
		move := math.Sqrt(2/math.Pi) * distribution.Scale() // E|x| of a normal
		if f.Filter != nil {
			move *= f.Filter.Params["sigma"]
		}
		grouped.Add(f.Name, market.YieldRange{Low: f.Price, Median: f.Price, High: f.Price, Move: move}.Warnings()...)
	}
	return grouped.Warnings()
}

func recordsYieldWarning(m *sim.Model, factor string) bool {
	return slices.ContainsFunc(m.Warnings, func(sentence string) bool { return strings.HasPrefix(sentence, factor+": "+market.YieldUnitLead) })
}
