package scenario

import (
	"fmt"

	"github.com/montevar/montevar/internal/diag"
	"github.com/montevar/montevar/internal/diag/suggest"
)

// coverageWarnings name the scenarios that are not covered, and the books that are not in those that are.
func coverageWarnings(outcomes []Outcome) (warnings diag.Warnings) {
	var uncovered []string
	var ofBooks diag.Grouper
	for _, o := range outcomes {
		if !o.Covered {
			uncovered = append(uncovered, o.Name)
			continue
		}
		var books []string
		for _, book := range o.Books {
			if !book.Covered && book.Name != "" {
				books = append(books, book.Name)
			}
		}
		if len(books) > 0 {
			ofBooks.Add(o.Name, diag.Warnf(diag.NotCovered, "history accounts for under half of the risk of the book %s, so that book's loss passes no limit", suggest.Some(books)))
		}
	}
	if len(uncovered) > 0 {
		warnings.Addf(diag.NotCovered, "not covered: history, with the R² of any estimate, accounts for under half of the positions' risk, so the loss says little; "+
			"add {prices} that have those dates, of these series or of closely related ones")
	}
	return append(warnings.About(diag.ListNames(uncovered)), ofBooks.Warnings()...)
}

// sourceWarnings name the factors whose move is not their own. Scenarios with the same warning share it.
func sourceWarnings(outcomes []Outcome) (warnings diag.Warnings) {
	scenarios := map[diag.Warning][]string{}
	for _, kind := range []struct {
		source Source
		code   diag.Code
		format string
	}{
		{Unknown, diag.UnmovedFactors, "left unmoved, for lack of history and of any series to estimate from: %s; add {prices} of a related series"},
		{Estimated, diag.EstimatedMoves, "estimated from other series, for lack of history: %s"},
		{Carried, diag.CarriedClose, "an older close stands in for a missing one, which may hide part of the move: %s"},
	} {
		for _, o := range outcomes {
			if names := o.factorsFrom(kind.source); len(names) > 0 {
				w := diag.Warnf(kind.code, kind.format, suggest.Some(names))
				if scenarios[w] == nil {
					warnings = append(warnings, w)
				}
				scenarios[w] = append(scenarios[w], o.Name)
			}
		}
	}
	for i, w := range warnings {
		warnings[i] = w.About(diag.ListNames(scenarios[w]))
	}
	return warnings
}

func (o *Outcome) factorsFrom(source Source) (names []string) {
	for _, m := range o.Factors {
		switch {
		case m.Source != source:
		case source == Estimated:
			names = append(names, fmt.Sprintf("%s (R² %.2f)", m.Name, m.Explained))
		default:
			names = append(names, m.Name)
		}
	}
	return names
}
