package scenario

import (
	"cmp"
	"math"
	"slices"

	"github.com/montevar/montevar/internal/data/civil"
	"github.com/montevar/montevar/internal/data/market"
	"github.com/montevar/montevar/internal/diag"
)

// A stretch is the trading days of a replay.
type stretch struct {
	period
	crash *crash // if it ends on one in New York
}

// end is the day whose close ends a series' move.
func (s stretch) end(series int) civil.Date {
	if s.crash == nil {
		return s.to
	}
	return s.crash.end(series)
}

// stretchOf has the last trading days on or before an episode's ends.
func (h *history) stretchOf(e Episode) (s stretch, err error) {
	i, j := lastUpTo(h.calendar, e.From), lastUpTo(h.calendar, e.To)
	if i < 0 || i == j {
		return s, diag.Errorf("cannot replay %s: the prices, which run from %s to %s, have no move from the close of %s to that of %s; "+
			"choose other dates, or add {prices} of any series that has them, to estimate the rest from", e.Name, h.calendar[0], h.calendar[len(h.calendar)-1], e.From, e.To)
	}
	s.period = period{h.calendar[i], h.calendar[j]}
	if e.EndsInNewYork && s.to == e.To {
		s.crash = h.crashOn(e.To)
	}
	return s, nil
}

// days has only dates: those on which any series is quoted.
func (h *history) days() series { return series{Series: &market.Series{Dates: h.calendar}} }

// reaches tells whether the files reach both ends of an episode.
func (h *history) reaches(e Episode) bool {
	for _, day := range []civil.Date{e.From, e.To} {
		if i := lastUpTo(h.calendar, day); i < 0 || day-h.calendar[i] > longestCarry && !h.days().seldomAfter(i) {
			return false
		}
	}
	return h.calendar[len(h.calendar)-1] >= e.To
}

// replay gives the moves of the first n series over a stretch.
func (h *history) replay(n int, over stretch) []FactorMove {
	observed := make([]float64, n)
	for i, s := range h.series[:n] {
		observed[i] = s.change(over.from, over.to)
	}
	estimate := func(m *FactorMove, target int) {
		for _, s := range h.series[len(observed):] {
			observed = append(observed, s.change(over.from, over.to))
		}
		h.estimate(m, target, over, observed)
	}
	moves := make([]FactorMove, n)
	for i, s := range h.series[:n] {
		m := &moves[i]
		*m = FactorMove{Name: s.Name, Absolute: s.absolute, Move: observed[i], Source: Observed, known: 1}
		if math.IsNaN(m.Move) {
			estimate(m, i)
			continue
		}
		end := over.end(i)
		if end != over.to {
			m.Move, m.To = s.change(over.from, end), end
		}
		if s.closeFor(over.from) == s.closeFor(end) || s.misses(over.from) || s.misses(end) {
			m.Source, m.known = Carried, s.spanned(over.from, end)
		}
		if m.known < 1 && s.seldom() { // A daily series may tell more of the days that it misses.
			estimated := FactorMove{Name: s.Name, Absolute: s.absolute}
			if estimate(&estimated, i); estimated.known > m.known {
				*m = estimated
			}
		}
	}
	return moves
}

func allUnknown(moves []FactorMove) bool {
	return !slices.ContainsFunc(moves, func(m FactorMove) bool { return m.Source != Unknown })
}

// replayable are the named episodes in which a factor has a move, of its own or estimated.
func (p *Portfolio) replayable() []Episode {
	return slices.DeleteFunc(slices.Clone(Episodes), func(e Episode) bool {
		over, err := p.stretchOf(e)
		return err != nil || !p.reaches(e) || allUnknown(p.replay(len(p.factors), over))
	})
}

// replayed has the moves of an episode.
func (p *Portfolio) replayed(e Episode, warnings *diag.Warnings) (o Outcome, err error) {
	over, err := p.stretchOf(e)
	if err != nil {
		return o, err
	}
	for _, s := range p.series[:len(p.factors)] {
		if err := cmp.Or(s.check(over.from, over.from), s.check(over.to, over.to)); err != nil {
			return o, err
		}
	}
	o = Outcome{Name: e.Name, Kind: "replay", About: e.About, From: over.from, To: over.to, Factors: p.replay(len(p.factors), over)}
	if allUnknown(o.Factors) {
		return o, diag.Errorf("cannot replay %s: nothing in the portfolio has prices then, nor has any series that it could be estimated from; add {prices} of a related series", e.Name)
	}
	if all := p.days(); !p.reaches(e) || all.misses(e.From) || all.misses(e.To) {
		warnings.Addf(diag.PartialEpisode, "the prices do not reach both dates, so it runs from %s to %s", over.from, over.to)
		reached := period{e.From, e.To}.overlap(over.period)
		for i := range o.Factors {
			o.Factors[i].known *= reached
		}
	}
	if over.crash != nil {
		*warnings = append(*warnings, over.crash.warnings(p.sources(o.Factors), e)...)
		// If every factor runs on, so does the scenario.
		o.To = max(o.To, slices.MinFunc(o.Factors, func(a, b FactorMove) int { return cmp.Compare(a.To, b.To) }).To)
	}
	return o, nil
}

// sources are the series whose history is behind the moves, in order.
func (p *Portfolio) sources(moves []FactorMove) (places []int) {
	for i, m := range moves {
		if m.Source == Observed || m.Source == Carried {
			places = append(places, i)
		}
		for _, name := range m.From {
			places = append(places, p.index.Place(name))
		}
	}
	slices.Sort(places)
	return slices.Compact(places)
}
