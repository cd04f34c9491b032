package valuation

// What depends on several factors fits no table: payments on a curve, and options whose volatility or
// discount factor moves. The kernel computes those by formula, with other coefficients on each day that is valued.

import (
	"cmp"
	"context"
	"encoding/binary"
	"errors"
	"maps"
	"slices"

	"github.com/montevar/montevar/internal/engine"
	"github.com/montevar/montevar/internal/engine/codec"
	"github.com/montevar/montevar/internal/engine/kernel"
	"github.com/montevar/montevar/internal/instrument"
	"github.com/montevar/montevar/internal/num/cores"
)

const (
	// These bound the formulas of the days before the horizon to 160 MB, and to some seconds of work.
	maxAgedOptions  = 2_000_000
	maxAgedWeights  = 5_000_000
	maxAgedPayments = 500_000_000
)

// A formula is a P&L on one day: a weighted sum of the ones and the nodes' growths, and some options.
type formula struct {
	day     int
	weights []kernel.Term
	options []kernel.Option
}

// formulaOn gives the profile's of a day that is valued.
func (p *Profile) formulaOn(day int) *formula {
	i, _ := slices.BinarySearchFunc(p.formulas, day, func(f formula, day int) int { return f.day - day })
	return &p.formulas[i]
}

// addFormulas adds a profile for each currency of a book's terms.
func (c *compiler) addFormulas(terms []*profileTerm) {
	slices.SortStableFunc(terms, func(a, b *profileTerm) int {
		if order := cmp.Or(compareExponents(a.currency, b.currency), compareExponents(a.exponent, b.exponent)); order != 0 {
			return order
		}
		return instrument.Compare(a.priced, b.priced)
	})
	for first, end := 0, 1; first < len(terms); end++ {
		if end == len(terms) || terms[end].currency != terms[first].currency {
			c.addFormula(terms[first:end])
			first = end
		}
	}
}

// addFormula adds the profile of terms in one currency. Its formulas come later.
func (c *compiler) addFormula(terms []*profileTerm) {
	c.formulaTerms[len(c.Profiles)] = terms
	c.Profiles, c.sets = append(c.Profiles, Profile{Currency: c.currency(terms[0].currency), Weight: 1, Formula: true}), append(c.sets, nil)
}

// writeFormulas gives a group's profile one for each day that is valued, and any other one for the horizon.
func (c *compiler) writeFormulas(ctx context.Context) error {
	if err := c.checkFormulaLimits(); err != nil {
		return err
	}
	var formulas []*formula
	var terms [][]*profileTerm
	for i, own := range c.formulaTerms {
		profile, days := &c.Profiles[i], []int{c.horizon}
		if i < c.groupedProfiles() {
			days = c.days()
		}
		profile.formulas = make([]formula, len(days))
		for j, day := range days {
			profile.formulas[j].day = day
			formulas, terms = append(formulas, &profile.formulas[j]), append(terms, own)
		}
	}
	return cores.Each(ctx, len(formulas), func(i int) error {
		c.write(formulas[i], terms[i])
		return nil
	})
}

// checkFormulaLimits refuses too many coefficients for the days before the horizon.
func (c *compiler) checkFormulaLimits() error {
	var options, weights, payments int
	for i, terms := range c.formulaTerms {
		if i >= c.groupedProfiles() {
			continue
		}
		days, used := c.EarlierValuations(), map[*grid]bool{}
		for _, t := range terms {
			if t.option != nil {
				options += min(days, t.settlement)
				continue
			}
			if g := c.grids[discountingOf(t.priced)]; !used[g] {
				used[g], weights = true, weights+days*g.size()
			}
			payments += days * (1 + int(2*t.priced.Years))
		}
	}
	switch {
	case options > maxAgedOptions:
		return tooManyTables(maxAgedOptions, "options times days")
	case weights > maxAgedWeights:
		return tooManyTables(maxAgedWeights, "weights, some 50 for each book, curve, credit series and day")
	case payments > maxAgedPayments:
		return tooManyTables(maxAgedPayments, "payments times days")
	}
	return nil
}

// write fills in a formula. An option that is settled has left it for an account; a payment that is made stays in its constant.
func (c *compiler) write(f *formula, terms []*profileTerm) {
	carry, weights := 0.0, map[discounting][]float64{}
	for _, t := range terms {
		p := t.priced
		size, years := p.Units/c.Unit, p.Age(t.calendar, f.day)
		if t.option != nil {
			if t.liveOn(f.day) {
				f.options = append(f.options, c.option(t, size, years))
			}
			continue
		}
		d, flows := discountingOf(p), t.flows(years)
		if weights[d] == nil {
			weights[d] = make([]float64, c.grids[d].size())
		}
		carry += size * flows.Carry
		g, own := c.grids[d], weights[d]
		for _, pay := range flows.Payments {
			g.shareOut(own, pay.Years, size*pay.Value)
		}
	}
	f.weights = []kernel.Term{term(int32(c.onesRow()), carry)}
	for _, d := range slices.SortedFunc(maps.Keys(weights), compareDiscountings) {
		for node, weight := range weights[d][1:] {
			if weight != 0 {
				f.weights = append(f.weights, term(c.grids[d].first+int32(node), weight))
			}
		}
	}
}

// option is so many of a term's, in the portfolio's Unit, after some years.
func (c *compiler) option(t *profileTerm, size, years float64) kernel.Option {
	f, today := t.option(years)
	o := kernel.Option{
		Move: t.exponent[0], Growth: c.row(t.input), Width: float32(f.Width), Side: float32(f.Side),
		Asset: float32(f.Side * size * f.Asset), Strike: float32(f.Side * size * f.Strike), Moneyness: float32(f.Moneyness), Today: float32(size * today),
	}
	if vol, moves := t.priced.VolFactor(); moves {
		o.Vol = term(c.row(c.rows.input(vol)), f.Width*vol.VolSlope())
	}
	if curve := t.priced.Curve; curve != nil {
		o.Discount = exponentAt(curve.At(f.Years), c.zeros[curve.Name])
	}
	return o
}

func (p *Portfolio) appendFormulas(data []byte) []byte {
	for _, profile := range p.Profiles {
		if !profile.Formula {
			continue
		}
		data = binary.AppendUvarint(data, uint64(len(profile.formulas)))
		for _, f := range profile.formulas {
			data = codec.AppendList(codec.AppendList(binary.AppendUvarint(data, uint64(f.day)), f.weights), f.options)
		}
	}
	return data
}

func (p *Portfolio) readFormulas(r *codec.Reader) {
	for i := range p.Profiles {
		if profile := &p.Profiles[i]; profile.Formula {
			for range r.Number(min(engine.MaxHorizon, int64(r.Left()))) {
				profile.formulas = append(profile.formulas, formula{int(r.Number(engine.MaxHorizon)), codec.List[kernel.Term](r), codec.List[kernel.Option](r)})
			}
		}
	}
}

// checkFormulas demands that they ascend to the horizon, and name only so many rows.
func (p *Profile) checkFormulas(horizon, rows int) error {
	day := 0
	for _, f := range p.formulas {
		if f.day <= day {
			return errors.New("a formula is out of order")
		}
		day = f.day
		err := kernel.CheckTerms(f.weights, rows)
		for i := range f.options {
			err = cmp.Or(err, f.options[i].Check(rows))
		}
		if err != nil {
			return err
		}
	}
	if p.Formula && day != horizon {
		return errors.New("a formula is missing for the horizon")
	}
	return nil
}
