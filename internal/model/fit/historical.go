package fit

import (
	"context"
	"slices"

	"github.com/montevar/montevar/internal/data/civil"
	"github.com/montevar/montevar/internal/data/market"
	"github.com/montevar/montevar/internal/diag"
	"github.com/montevar/montevar/internal/model/copula"
	"github.com/montevar/montevar/sim"
)

// Historical simulation of a portfolio draws whole past days: the historical model under the historical copula.

// whyNotHistorical names an option that the historical copula cannot serve, or is "".
func (o Options) whyNotHistorical() diag.Text {
	switch {
	case o.Correlation != "":
		return "{correlation}"
	case o.Days > 1:
		return "{correlation-days}"
	case o.Shrink != nil:
		return "{shrink}"
	case o.Form == StructuredMatrix && o.NeedsCorrelations == "":
		return "{correlation-matrix=structured}"
	case o.KeepWorst > 0:
		return "{keep-worst}" // No day of the window has the rank of those kept.
	}
	return o.NeedsCorrelations
}

// fallbackWarnings say why the historical model of several series lacks its own copula.
func (o Options) fallbackWarnings(spec Spec, series int) (warnings diag.Warnings) {
	if option := o.whyNotHistorical(); option != "" && spec.name == historical && o.Copula == "" && series > 1 {
		warnings = append(warnings, fallbackWarning(option))
	}
	return warnings
}

func fallbackWarning(option diag.Text) diag.Warning {
	return diag.Warnf(diag.CopulaFallback, "%s does not work on whole past days, so the %s copula links the series in place of the historical one; "+
		"that alone moves the figures, those of tight hedges most", option, DefaultCopula)
}

// replaysDays tells whether every path's day is a past day's returns, just as they were.
func (o Options) replaysDays(spec Spec, specs []Spec) bool {
	return len(specs) > 1 && o.KeepWorst == 0 && o.copulaOptions(spec, specs).Kind == copula.Historical &&
		!slices.ContainsFunc(specs, func(s Spec) bool { return s.name != historical })
}

// onSameDays gives each series a return on every day of their calendar on which any has one, from when all are listed, as the portfolio's
// past P&L does. A price is carried over a holiday, and a return of another day joins the next. It keeps the last size days, or all for 0.
func onSameDays(windows []market.Returns, c *market.Calendar, size int) []market.Returns {
	first, quoted := windows[0].Dates[0], map[civil.Date]bool{}
	for _, w := range windows {
		first = max(first, w.Dates[0])
	}
	var days []civil.Date
	for _, w := range windows {
		for _, day := range w.Dates {
			if day >= first && !quoted[day] {
				days, quoted[day] = append(days, day), true
			}
		}
	}
	days = slices.DeleteFunc(days, func(day civil.Date) bool { return c != nil && !c.Has(day) })
	slices.Sort(days)
	if size > 0 {
		days = days[max(0, len(days)-size):]
	}
	aligned := slices.Clone(windows)
	for i, w := range windows {
		a := &aligned[i]
		a.Dates, a.Values = days, make([]float64, len(days))
		for k, day := range w.Dates {
			if place, found := slices.BinarySearch(days, day); found || 0 < place && place < len(days) {
				a.Values[place] += w.Values[k]
			}
		}
		if len(days) < size && len(days) < len(w.Dates) {
			a.Warnings = append(slices.Clone(w.Warnings), diag.Warnf(diag.ShortHistory, "only the %d days on which all series are listed are drawn", len(days)))
		}
	}
	return aligned
}

// WithCorrelations gives a historical model, as read from its file, the copula that a fit would give it for an option that needs correlations.
// It is fitted to the ranks. Any other model is left as it is, and so is one with too few days for a fit.
func WithCorrelations(ctx context.Context, m *sim.Model, option diag.Text) (diag.Warnings, error) {
	if option == "" || m.Name != historical || m.Copula == nil || m.Copula.Kind != copula.Historical || len(m.Factors) < 2 {
		return nil, nil
	}
	series := make([]copula.Series, len(m.Factors))
	for i, ranks := range m.Copula.Ranks {
		s := copula.Series{Name: m.Factors[i].Name}
		for day, rank := range ranks {
			if rank > 0 {
				s.Dates, s.Z = append(s.Dates, civil.Date(1+day)), append(s.Z, rank)
			}
		}
		if len(s.Z) < MinReturns {
			return nil, nil
		}
		s.Returns, s.Quoted = s.Z, s.Dates
		series[i] = s
	}
	fitted, warnings, err := copula.Fit(ctx, series, copula.FitOptions{
		Kind: DefaultCopula, Correlation: copula.Sample, Days: 1, SkipLags: true,
		Structured: Options{}.FormFor(len(series)) == StructuredMatrix,
	})
	if err != nil {
		return nil, err
	}
	m.Copula = entry(fitted)
	warnings = append(warnings, structureWarnings(fitted, len(series), "a fit to {prices} with {correlation-matrix=full}")...)
	return append(warnings, fallbackWarning(option)), nil
}
