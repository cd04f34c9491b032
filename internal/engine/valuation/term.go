package valuation

import (
	"math"

	"github.com/montevar/montevar/internal/data/civil"
	"github.com/montevar/montevar/internal/engine/kernel"
	"github.com/montevar/montevar/internal/instrument"
)

// A Factor is what valuation needs to know of a simulated risk factor. Its moves are log returns, or differences.
type Factor struct {
	Name string
	// Scale is the size of an ordinary move on the first day, and MaxMove that of the largest on any day.
	Scale, MaxMove float64
	// Shock is a move that the first day may be given, beyond MaxMove.
	Shock float64
}

// farthest is the most that the factor can move in some days.
func (f *Factor) farthest(days int) float64 { return float64(days)*f.MaxMove + math.Abs(f.Shock) }

// An input is a row of gains: eˣ − 1 of the exponent, or the change of its one factor if that is absolute.
type input struct {
	exponent kernel.Exponent
	absolute bool
}

// A linearTerm is a P&L of amount × input.
type linearTerm struct {
	position int
	input
	amount float64
}

// A profileTerm is a P&L of units × profile(input) × e^currency. Without a profile it is notional × input × e^currency.
// One with an option or flows is computed by a formula instead, and an option's profile is then only its payoff.
type profileTerm struct {
	position int
	priced   *instrument.Priced
	input
	factor   *Factor
	currency kernel.Exponent // zero for the base currency
	notional float64         // in money, and negative if short
	profile  func(years float64) instrument.Profile
	option   func(years float64) (*instrument.BlackScholes, float64)
	flows    func(years float64) instrument.Flows
	calendar civil.Calendar
	// settlement is the day from whose close it is cash. That may be beyond any horizon.
	settlement int
}

func (t *profileTerm) liveOn(day int) bool { return day < t.settlement }

func (t *profileTerm) tabulated() bool { return t.profile != nil }

// terms add up to a book's P&L. Each list is in the order of the positions.
// An option that is among the formulas is among the profiles too if it is settled by the horizon.
type terms struct {
	linear             []linearTerm
	profiles, formulas []*profileTerm
}

// factorRows gives each factor's row by its name.
type factorRows map[string]int32

func rowsOf(factors []Factor) factorRows {
	rows := make(factorRows, len(factors))
	for row, f := range factors {
		rows[f.Name] = int32(row)
	}
	return rows
}

func (rows factorRows) change(f instrument.Factor) kernel.Term { return term(rows[f.Name], f.Sign) }

func (rows factorRows) input(f instrument.Factor) input {
	return input{kernel.Exponent{rows.change(f)}, f.Absolute}
}

// lower collects the positions' kernel terms, and converts them to the base currency. A position of
// value V that makes L in its own currency makes L·e^fx + V·(e^fx − 1). A term A·(e^R − 1) of L needs no product, as
//
//	A·(e^R − 1)·e^fx = A·(e^(R + fx) − 1) − A·(e^fx − 1).
//
// That does not serve a term that expires, whose R stops before its fx does.
func (c *compiler) lower(book instrument.Book, factors []Factor) terms {
	all := terms{linear: make([]linearTerm, 0, len(book))}
	for i := range book {
		p := &book[i]
		fx, inCurrency, merged := c.rows.change(p.FX), p.Value, false
		for _, term := range p.Lower() {
			f, amount := p.Factors[0], float64(p.Units*term.Notional)
			in := c.rows.input(f)
			if !term.Linear() || f.Absolute && p.Foreign() || p.Expires() {
				all.add(&profileTerm{
					i, p, in, &factors[c.rows[f.Name]], kernel.Exponent{fx}, amount, term.Profile, term.Option, term.Flows, c.Calendar, p.SettlementStep(c.Calendar),
				}, c.horizon)
				continue
			}
			in.exponent[1], inCurrency, merged = fx, inCurrency-amount, true
			all.linear = append(all.linear, linearTerm{i, in, amount})
		}
		if cancels := merged && inCurrency == 0; p.Foreign() && !cancels {
			all.linear = append(all.linear, linearTerm{i, input{exponent: kernel.Exponent{fx}}, inCurrency})
		}
	}
	return all
}

func (all *terms) add(t *profileTerm, horizon int) {
	if t.option != nil || t.flows != nil {
		all.formulas = append(all.formulas, t)
	}
	if t.flows == nil && (t.option == nil || !t.liveOn(horizon)) {
		all.profiles = append(all.profiles, t)
	}
}
