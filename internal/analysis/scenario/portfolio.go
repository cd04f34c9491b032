package scenario

import (
	"fmt"
	"slices"

	"github.com/montevar/montevar/internal/analysis/scenario/shock"
	"github.com/montevar/montevar/internal/data/civil"
	"github.com/montevar/montevar/internal/data/market"
	"github.com/montevar/montevar/internal/data/portfolio"
	"github.com/montevar/montevar/internal/diag"
	"github.com/montevar/montevar/internal/diag/suggest"
	"github.com/montevar/montevar/internal/instrument"
	"github.com/montevar/montevar/internal/instrument/curve"
	"github.com/montevar/montevar/sim"
)

// Options say how positions are valued.
type Options struct {
	AsOf     civil.Date // 0 is the last date of the portfolio's series
	Absolute []string   // series that change by differences, beside the yields
	Curves   curve.Specs
	Window   int // daily changes in the covariance by which factors follow a shock
	// Calendar has the days of the worst stretches, and of those changes. Nil is that of the series held.
	Calendar *market.Calendar
}

// A Portfolio is today's book, with the price history that its scenarios draw on.
type Portfolio struct {
	AsOf civil.Date
	Book instrument.Book

	*history
	factors  []shock.Factor   // those held: the history's first series
	index    *shock.Index     // of all series
	steps    *market.Calendar // the run's
	books    []string         // the names of the sub-books
	risk     standaloneRisk
	bookRisk map[string]standaloneRisk
	window   int
	daily    dailyChanges
	warnings diag.Warnings
}

// Open values positions at the last closes on or before the as-of date.
func Open(prices *market.Prices, positions []sim.Position, o Options) (*Portfolio, error) {
	held, err := portfolio.Factors(positions, o.Curves, prices)
	if err != nil {
		return nil, err
	}
	p := &Portfolio{AsOf: o.AsOf, window: o.Window, warnings: prices.Warnings()}
	absolute := setOf(portfolio.Absolute(o.Absolute, positions, o.Curves))
	var all []series
	isHeld := map[string]bool{}
	for _, s := range held {
		isHeld[s.Name], all = true, append(all, series{s, absolute[s.Name]})
		if o.AsOf == 0 && (p.AsOf == 0 || s.Dates[len(s.Dates)-1] > p.AsOf) {
			p.AsOf = s.Dates[len(s.Dates)-1]
		}
	}
	for _, name := range prices.Names() {
		if !isHeld[name] {
			s, err := prices.Series(name)
			if err != nil {
				continue // A series with a fault serves as no proxy.
			}
			all = append(all, series{s, absolute[name] || slices.Min(s.Closes) <= 0})
		}
	}

	quotes := map[string]instrument.Quote{}
	var stale []string
	for _, s := range all[:len(held)] {
		today, err := s.Returns(market.Window{AsOf: p.AsOf, Size: 1, Absolute: s.absolute})
		if err != nil {
			return nil, err
		}
		if p.AsOf-today.PriceDate > longestCarry {
			stale = append(stale, fmt.Sprintf("%s (%s)", s.Name, today.PriceDate))
		}
		quotes[s.Name] = instrument.Quote{Price: today.Price, Absolute: s.absolute}
		p.factors = append(p.factors, shock.Factor{Name: s.Name, Price: today.Price, Absolute: s.absolute})
	}
	if len(stale) > 0 {
		p.warnings.Addf(diag.OldPrice, "the last price of %s is much older than the as-of date, %s; give newer prices, or an earlier {as-of}", suggest.Some(stale), p.AsOf)
	}
	if p.Book, err = instrument.NewBook(positions, instrument.Market{Quotes: quotes, Curves: o.Curves, Today: p.AsOf}); err != nil {
		return nil, err
	}
	factors := slices.Concat(p.factors, unheldFactors(all[len(held):], p.AsOf))
	MarkRoles(factors, p.Book, o.Curves)
	p.factors = factors[:len(held)]
	if p.steps = o.Calendar; p.steps == nil {
		p.steps = market.CommonCalendar(held, o.AsOf)
	}
	p.history, p.index = newHistory(all), shock.NewIndex(factors)
	p.measureRisk()
	p.warnings = append(p.warnings, p.Book.Warnings()...)
	for _, sub := range p.Book.SubBooks() {
		p.books = append(p.books, sub.Name)
	}
	return p, nil
}

// MarkRoles tells factors what the book and the curves take them for.
func MarkRoles(factors []shock.Factor, book instrument.Book, curves curve.Specs) {
	inverted, onCurves := book.Inverted(), curves.BySeries()
	yields, spreads, vols := book.Playing(instrument.YieldSeries), book.Playing(instrument.CreditSeries), book.Playing(instrument.VolSeries)
	for i := range factors {
		f := &factors[i]
		f.Inverted, f.Vol, f.Curves = inverted[f.Name], vols[f.Name], onCurves[f.Name]
		f.Yield = yields[f.Name] || spreads[f.Name] || f.Curves != nil
	}
}

func unheldFactors(unheld []series, asOf civil.Date) []shock.Factor {
	factors := make([]shock.Factor, len(unheld))
	for k, s := range unheld {
		factors[k] = shock.Factor{Name: s.Name, Absolute: s.absolute}
		if i := lastUpTo(s.Dates, asOf); i >= 0 {
			factors[k].Price = s.Closes[i]
		}
	}
	return factors
}

// HoldsContracts tells whether the book has a position that ages, such as a bond or an option.
func HoldsContracts(book instrument.Book) bool {
	return slices.ContainsFunc(book, func(held instrument.Priced) bool { return held.Years > 0 })
}

// scenarios turns lists of the factors' moves into scenarios. No time passes in them, so contracts do not age.
func (p *Portfolio) scenarios(moves ...[]FactorMove) instrument.Scenarios {
	changes := make([][]float64, len(p.factors))
	for i := range changes {
		changes[i] = make([]float64, len(moves))
		for s := range moves {
			changes[i][s] = moves[s][i].Move
		}
	}
	return instrument.Scenarios{Count: len(moves), Changes: func(factor string) []float64 { return changes[p.index.Place(factor)] }}
}

func setOf(names []string) map[string]bool {
	set := make(map[string]bool, len(names))
	for _, name := range names {
		set[name] = true
	}
	return set
}
