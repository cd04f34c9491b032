package analysis

import (
	"slices"

	"github.com/montevar/montevar/internal/data/market"
	"github.com/montevar/montevar/internal/model/fit"
	"github.com/montevar/montevar/sim"
)

// The options that the positions give nothing to do.

func (l *loaded) noteUnusedAbsolute() {
	if !slices.ContainsFunc(l.series, func(s *market.Series) bool { return slices.Contains(l.Absolute, s.Name) }) {
		l.noEffect("{absolute}", "none of its series is used")
	}
}

func (l *loaded) noteUnusedSpreadSDs() {
	if !slices.ContainsFunc(l.positions, func(p sim.Position) bool { return p.SpreadSD != 0 }) {
		l.noEffect("{spread-sds}", "no position has a spread_sd")
	}
}

// noteUnusedByPnL is for the series approach to a portfolio.
func (in *Input) noteUnusedByPnL(o fit.Options) {
	in.noEffect("{max-move}", "the series approach models P&L in money")
	if o.Gaps == market.Skip {
		in.noEffect("{gaps}", "a portfolio's past P&L carries each price over its gaps, as span does")
	}
}
