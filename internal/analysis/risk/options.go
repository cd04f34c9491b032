package risk

import (
	"fmt"
	"slices"

	"github.com/montevar/montevar/internal/diag"
	"github.com/montevar/montevar/internal/diag/suggest"
	"github.com/montevar/montevar/internal/instrument"
)

// ContractWarnings name the positions whose figures the approach can get badly wrong over the period.
func ContractWarnings(approach string, period Period, book instrument.Book) diag.Warnings {
	warnings := optionWarnings(approach, period, book)
	switch approach {
	case DeltaNormalApproach:
		warnings = append(warnings, period.ageingWarnings(book)...)
	case SeriesApproach:
		warnings = append(warnings, period.earlyEndWarnings(book)...)
	}
	return warnings
}

// optionWarnings names the options whose figures the approach can get badly wrong.
// The series approach revalues them in full, but over one day only.
func optionWarnings(approach string, period Period, book instrument.Book) diag.Warnings {
	var how string
	switch {
	case approach == DeltaNormalApproach:
		how = "the delta-normal approach takes each option as its delta and any vega, and so misses its curvature and its decay"
	case approach == SeriesApproach && period.Steps > 1:
		how = fmt.Sprintf("the series approach stretches one %s's P&L to %d, under historical too", period.Calendar.Unit(), period.Steps)
	default:
		return nil
	}
	options := namesOf(book, func(p *instrument.Priced) bool { return p.Position.Traits().Nonlinear })
	if options == nil {
		return nil
	}
	return diag.Warnings{diag.Warnf(diag.NonlinearOptions, "options are not linear (%s), and %s; the figures can be wrong by a large factor either way, "+
		"so use coordinator simulate, or backtest {approach=simulation}", suggest.Some(options), how)}
}

// impossibleLosses names the long options whose VaR, in any result, is more than they can lose.
func impossibleLosses(results []Result) diag.Warnings {
	const rounding = 1 + 1e-9
	var options []string
	for i, p := range results[0].Book {
		exceeds := func(r Result) bool {
			return slices.ContainsFunc(r.Positions[i].Risk, func(at Risk) bool { return at.VaR > rounding*p.Value })
		}
		if p.Position.Traits().LimitedLoss && p.Value > 0 && slices.ContainsFunc(results, exceeds) {
			options = append(options, p.Position.Name())
		}
	}
	if options == nil {
		return nil
	}
	return diag.Warnings{diag.Warnf(diag.ImpossibleLoss, "the VaR of %s exceeds its value, which is the most that a long option can lose; use coordinator simulate", suggest.Some(options))}
}

// bookWarnings are those about the positions behind a portfolio's results.
func bookWarnings(results []Result) diag.Warnings {
	if len(results) == 0 {
		return nil
	}
	r := results[0]
	return slices.Concat(r.Book.Warnings(), ContractWarnings(r.Approach, Period{r.Calendar, r.Horizon}, r.Book), impossibleLosses(results))
}
