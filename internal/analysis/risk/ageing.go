package risk

import (
	"iter"
	"maps"
	"math"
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

// runsDown tells whether a bond or a swap loses over a tenth of its life in the period.
// Today's sensitivity then overstates its risk by as much. One that matures has none left.
func (p Period) runsDown(held *instrument.Priced) bool {
	traits := held.Position.Traits()
	return held.SettlementStep(p.Calendar) < 10*p.Steps && !traits.Nonlinear && !traits.DeltaOne
}

// endsEarly tells whether a future or a forward is settled before the period ends.
func (p Period) endsEarly(held *instrument.Priced) bool {
	return held.SettlementStep(p.Calendar) < p.Steps && held.Position.Traits().DeltaOne
}

// exposures cuts the period where such contracts end, and yields the steps in each stretch with the book's exposures then.
func (p Period) exposures(book instrument.Book) iter.Seq2[int, map[string]float64] {
	return func(yield func(int, map[string]float64) bool) {
		ending := map[int]instrument.Book{p.Steps: nil}
		for i := range book {
			if step := book[i].SettlementStep(p.Calendar); p.endsEarly(&book[i]) {
				ending[step] = append(ending[step], book[i])
			}
		}
		exposures, from := book.Exposures(), 0
		for _, step := range slices.Sorted(maps.Keys(ending)) {
			if !yield(step-from, exposures) {
				return
			}
			for _, held := range ending[step] {
				for k, f := range held.Factors {
					exposures[f.Name] -= held.Exposure(k)
				}
			}
			from = step
		}
	}
}

// stepPnL is the book's P&L in each scenario of one step's moves, to be stretched over the period.
// A position that runs down meets the moves at the age that it has at the period's end, and earns its carry evenly.
// So does one that ends early, which meets √(its share of the period) of its own factors' moves.
func (p Period) stepPnL(book instrument.Book, s instrument.Scenarios) []float64 {
	s.Years = p.Calendar.Years(1)
	ownAge := func(held instrument.Priced) bool {
		return p.runsDown(&held) || p.endsEarly(&held) || held.SettlementStep(p.Calendar) == 1
	}
	if !slices.ContainsFunc(book, ownAge) {
		return book.PnL(s)
	}
	pnl := slices.DeleteFunc(slices.Clone(book), ownAge).PnL(s)
	for i := range book {
		if !ownAge(book[i]) {
			continue
		}
		steps, s := 1, s
		if p.runsDown(&book[i]) {
			steps = p.Steps
		} else if p.endsEarly(&book[i]) {
			steps, s.Currencies, s.Changes = p.Steps, s.Changes, p.untilSettled(&book[i], s.Changes)
		}
		s.Years = book[i].Age(p.Calendar, steps)
		carry := book[i : i+1].PnL(instrument.Scenarios{Count: 1, Years: s.Years, Changes: func(string) []float64 { return []float64{0} }})[0]
		for t, aged := range book[i : i+1].PnL(s) {
			pnl[t] += aged - carry + carry/float64(steps)
		}
	}
	return pnl
}

func (p Period) untilSettled(held *instrument.Priced, changes func(string) []float64) func(string) []float64 {
	share := math.Sqrt(float64(held.SettlementStep(p.Calendar)) / float64(p.Steps))
	return func(factor string) []float64 {
		scaled := slices.Clone(changes(factor))
		for t := range scaled {
			scaled[t] *= share
		}
		return scaled
	}
}

// earlyEndWarnings names the positions that end early, which the series approach takes as smaller ones that last.
func (p Period) earlyEndWarnings(book instrument.Book) diag.Warnings {
	names := namesOf(book, p.endsEarly)
	if names == nil {
		return nil
	}
	return diag.Warnings{diag.Warnf(diag.AgeingContract, "the series approach spreads the risk of %s over the whole horizon, which "+
		"understates the risk once a hedge has ended; use {approach=delta-normal} or coordinator simulate", suggest.Some(names))}
}

func namesOf(book instrument.Book, chosen func(*instrument.Priced) bool) (names []string) {
	for i := range book {
		if chosen(&book[i]) {
			names = append(names, book[i].Position.Name())
		}
	}
	return names
}

// ageingWarnings names the positions that run down, which the delta-normal approach takes as they are today.
func (p Period) ageingWarnings(book instrument.Book) diag.Warnings {
	labels := namesOf(book, p.runsDown)
	if labels == nil {
		return nil
	}
	return diag.Warnings{diag.Warnf(diag.AgeingContract, "the horizon is over a tenth of the life of %s, and the delta-normal approach keeps today's "+
		"duration throughout, which overstates the risk; use {approach=series} or coordinator simulate", suggest.Some(labels))}
}
