package analysis

// Holding a simulation against its limits.

import (
	"cmp"
	"slices"

	"github.com/montevar/montevar/internal/analysis/limits"
	"github.com/montevar/montevar/internal/diag"
	"github.com/montevar/montevar/internal/engine/horizon"
	"github.com/montevar/montevar/internal/format"
	"github.com/montevar/montevar/internal/result"
	"github.com/montevar/montevar/sim"
)

// horizonsForLimits adds to the earlier horizons those of the limits, which the paths pass anyway.
// It leaves out any that would cost the run its importance sampling, or be more than a run can hold.
func horizonsForLimits(o sim.Options, list limits.List, positions []sim.Position) []int {
	if o.Importance > 0 && len(o.Horizons) == 0 {
		return o.Horizons
	}
	books := map[string]bool{}
	for _, p := range positions {
		books[p.Book] = true
	}
	days := o.Horizons
	for _, l := range list {
		if l.Horizon == 0 || l.InDays || l.Horizon >= o.Horizon || slices.Contains(days, l.Horizon) {
			continue
		}
		more := horizon.Schedule{Last: o.Horizon, Days: horizon.Ascending(days, l.Horizon), Books: len(books)}
		if _, left := more.WithBooks(); len(left) == 0 && more.Check() == nil {
			days = more.Days
		}
	}
	return days
}

// controls holds each limit against the worst of the models. A limit without a horizon is for the longest.
func (j *SimulationJob) controls(liquidity *limits.LiquidityCost, models ...result.Simulation) limits.Controls {
	var figures []limits.Figure
	for _, s := range models {
		figures = append(figures, limits.SimulatedFigures(&s.Result)...)
		for _, h := range s.Horizons {
			figures = append(figures, limits.SimulatedFigures(&sim.Result{Model: s.Model, Horizon: h.Horizon, Risk: h.Risk, Books: h.Books})...)
		}
	}
	for i := range figures {
		figures[i].Uncovered = j.Stress.Shock.Uncovered()
	}
	limitList := slices.Clone(j.Limits)
	for i, l := range limitList {
		if l.Horizon == 0 && l.Measure != limits.Stress {
			limitList[i].Horizon = models[0].Horizon
		}
	}
	c := limitList.Check(figures)
	c.Liquidity = liquidity
	return c
}

// uncheckedWarnings speaks of the limits on VaR and ES that a simulation has no figure for. Those on stresses are another command's.
func uncheckedWarnings(unchecked []limits.Unchecked) (warnings diag.Warnings) {
	missed := slices.DeleteFunc(slices.Clone(unchecked), func(u limits.Unchecked) bool { return u.Measure == limits.Stress })
	if len(missed) > 0 {
		warnings.Addf(diag.UncheckedLimit, "the run did not check %s on VaR or ES, which may be breached; for the first, on %s: %s",
			format.Counted(len(missed), "limit"), cmp.Or(missed[0].Book, "the portfolio"), missed[0].Reason)
	}
	return warnings
}
