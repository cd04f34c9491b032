package analysis

import (
	"maps"
	"slices"

	"github.com/montevar/montevar/internal/analysis/limits"
	"github.com/montevar/montevar/internal/data/civil"
	"github.com/montevar/montevar/internal/diag"
)

// Controls ask for a portfolio's limits to be checked, its liquidity to be priced, and its sensitivities.
type Controls struct {
	// Limits is a file of limits, or "".
	Limits string
	// SpreadSDs is the standard deviations by which bid-ask spreads widen in the liquidity cost.
	SpreadSDs float64
	// Sensitivities asks for those of any portfolio, in the text and the CSV too.
	Sensitivities bool
}

// readLimits checks the controls. Without a file there are no limits.
func (l *loaded) readLimits(c Controls, calendar civil.Calendar) (limits.List, error) {
	if !(c.SpreadSDs >= 0 && c.SpreadSDs <= 100) {
		return nil, diag.Errorf("{spread-sds=%v}: give a number from 0 to 100, such as 3", c.SpreadSDs)
	}
	l.noteUnusedSpreadSDs()
	if c.Limits == "" {
		return nil, nil
	}
	books := map[string]bool{}
	for _, p := range l.positions {
		if p.Book != "" {
			books[p.Book] = true
		}
	}
	list, err := limits.Read(c.Limits, slices.Collect(maps.Keys(books)), l.currency, l.Reader.Options)
	return list.On(calendar), err
}
