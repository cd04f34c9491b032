package scenario

// How much of a book's risk a scenario has evidence for.

import (
	"math"
	"time"

	"github.com/montevar/montevar/internal/data/civil"
	"github.com/montevar/montevar/internal/instrument"
)

const (
	// leastCovered is the share of the risk that history, or the R² of an estimate, must account for.
	leastCovered = 0.5
	// riskDays is the calendar days of the move by which a position's risk is measured.
	riskDays = 30
	// volatilityQuotes is how many recent changes give a series' volatility.
	volatilityQuotes = 1000
	// assumedVolatility is the least that a series of very few quotes is taken to move in a day, as a share of its level.
	assumedVolatility = 0.01
)

// An exposure is the part of one position's risk, in money, that comes from one factor.
type exposure struct {
	factor int
	risk   float64
}

// standaloneRisk is the risk of some positions taken one by one, so that none hedges another.
type standaloneRisk []exposure

// share is the mean of a weight for each factor, by risk. It is 1 where there is no risk.
func (r standaloneRisk) share(weight func(factor int) float64) float64 {
	var part, total float64
	for _, e := range r {
		part, total = part+e.risk*weight(e.factor), total+e.risk
	}
	if total == 0 {
		return 1
	}
	return part / total
}

// known is the share of the risk that the moves have evidence for.
func (r standaloneRisk) known(moves []FactorMove) float64 {
	return r.share(func(i int) float64 { return moves[i].known })
}

// measureRisk gives each position the larger change of its value when one factor moves by a month's standard deviation,
// up or down. A position with several factors has the root of their sum of squares, which they share by variance.
func (p *Portfolio) measureRisk() {
	sizes := make([]float64, len(p.factors))
	for i := range sizes {
		sizes[i] = math.Sqrt(riskDays) * p.series[i].volatility(p.AsOf)
	}
	p.risk, p.bookRisk = make(standaloneRisk, len(p.factors)), map[string]standaloneRisk{}
	for i := range p.Book {
		var parts standaloneRisk
		total := 0.0
		for _, name := range p.Book[i : i+1].Factors() {
			place := p.index.Place(name)
			pnl := p.Book[i : i+1].PnL(instrument.Scenarios{Count: 2, Changes: func(factor string) []float64 {
				if factor == name {
					return []float64{-sizes[place], sizes[place]}
				}
				return []float64{0, 0}
			}})
			if risk := max(math.Abs(pnl[0]), math.Abs(pnl[1])); risk > 0 && !math.IsInf(risk, 0) {
				parts, total = append(parts, exposure{place, risk}), math.Hypot(total, risk)
			}
		}
		for _, e := range parts {
			e.risk *= e.risk / total
			book := p.Book[i].Position.Book
			p.risk[e.factor], p.bookRisk[book] = exposure{e.factor, p.risk[e.factor].risk + e.risk}, append(p.bookRisk[book], e)
		}
	}
}

// volatility is the root mean square change for each calendar day, however the quotes are spaced, up to a day.
func (s series) volatility(day civil.Date) float64 {
	last := max(lastUpTo(s.Dates, day), 0)
	first, squares := max(0, last-volatilityQuotes), 0.0
	for i := first; i < last; i++ {
		if change := s.between(i, i+1); !math.IsNaN(change) {
			squares += change * change
		}
	}
	volatility := math.Sqrt(squares / float64(max(s.Dates[last]-s.Dates[first], 1)))
	switch {
	case last-first >= leastDays:
		return volatility
	case s.absolute:
		return max(volatility, assumedVolatility*max(math.Abs(s.Closes[last]), 1))
	}
	return max(volatility, assumedVolatility)
}

// spanned is how far the series' own two closes stand for those of two days. A holiday takes nothing away.
func (s series) spanned(from, to civil.Date) float64 {
	const longestHoliday = 6 // days from one close to the next
	i, j := s.closeFor(from), s.closeFor(to)
	if !s.misses(from) && !s.misses(to) && (i < j || s.Dates[i+1]-s.Dates[i] <= longestHoliday) {
		return 1
	}
	return period{from, to}.overlap(period{s.Dates[i], s.Dates[j]})
}

// A period runs from one close to a later one.
type period struct{ from, to civil.Date }

func (p period) holds(q period) bool { return p.from <= q.from && q.to <= p.to }

// overlap is the R² between a random walk's moves over two periods: the product of the shares of their weekdays that they have in common.
func (p period) overlap(other period) float64 {
	common := period{max(p.from, other.from), min(p.to, other.to)}.weekdays()
	return common * common / max(p.weekdays()*other.weekdays(), 1)
}

func (p period) weekdays() float64 {
	weeks := max(p.to-p.from, 0) / 7
	n := 5 * float64(weeks)
	for day := p.from + 7*weeks + 1; day <= p.to; day++ {
		if day.Weekday() != time.Saturday && day.Weekday() != time.Sunday {
			n++
		}
	}
	return n
}
