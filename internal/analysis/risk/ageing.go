package risk

import (
	"slices"

	"github.com/montevar/montevar/internal/data/civil"
	"github.com/montevar/montevar/internal/diag"
	"github.com/montevar/montevar/internal/diag/suggest"
	"github.com/montevar/montevar/internal/instrument"
)

// A Period is a holding period: so many steps of a calendar.
type Period struct {
	Calendar civil.Calendar
	Steps    int
}

// runsDown tells whether a position, other than an option, loses over a tenth of its life in the period.
// Today's sensitivity then overstates its risk by as much. One that matures has none left.
func (p Period) runsDown(held *instrument.Priced) bool {
	return held.SettlementStep(p.Calendar) < 10*p.Steps && !held.Position.Traits().Nonlinear
}

// stepPnL is the book's P&L in each scenario of one step's moves, to be stretched over the period.
// A position that runs down meets the moves at the age that it has at the period's end, and earns its carry evenly.
func (p Period) stepPnL(book instrument.Book, s instrument.Scenarios) []float64 {
	s.Years = p.Calendar.Years(1)
	ownAge := func(held instrument.Priced) bool { return p.runsDown(&held) || held.SettlementStep(p.Calendar) == 1 }
	if !slices.ContainsFunc(book, ownAge) {
		return book.PnL(s)
	}
	pnl := slices.DeleteFunc(slices.Clone(book), ownAge).PnL(s)
	for i := range book {
		if !ownAge(book[i]) {
			continue
		}
		steps := 1
		if p.runsDown(&book[i]) {
			steps = p.Steps
		}
		s.Years = book[i].Age(p.Calendar, steps)
		carry := book[i : i+1].PnL(instrument.Scenarios{Count: 1, Years: s.Years, Changes: func(string) []float64 { return []float64{0} }})[0]
		for t, aged := range book[i : i+1].PnL(s) {
			pnl[t] += aged - carry + carry/float64(steps)
		}
	}
	return pnl
}

// ageingWarnings names the positions that run down, which the delta-normal approach takes as they are today.
func (p Period) ageingWarnings(book instrument.Book) diag.Warnings {
	var labels []string
	for i := range book {
		if p.runsDown(&book[i]) {
			labels = append(labels, book[i].Position.Label())
		}
	}
	if labels == nil {
		return nil
	}
	return diag.Warnings{diag.Warnf(diag.AgeingContract, "the horizon is over a tenth of the life of %s, and the delta-normal approach keeps today's "+
		"duration throughout, which overstates the risk; use {approach=series} or coordinator simulate", suggest.Some(labels))}
}
