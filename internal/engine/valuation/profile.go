package valuation

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/montevar/montevar/internal/diag"
	"github.com/montevar/montevar/internal/engine/kernel"
	"github.com/montevar/montevar/internal/engine/tabulate"
	"github.com/montevar/montevar/internal/instrument"
	"github.com/montevar/montevar/internal/num/cores"
)

// A profileSet is terms that share a P&L profile: those of one book, factor and currency.
type profileSet []*profileTerm

// liveOn is the terms that are not yet settled at the close of a day.
func (set profileSet) liveOn(day int) profileSet {
	return slices.DeleteFunc(slices.Clone(set), func(t *profileTerm) bool { return !t.liveOn(day) })
}

// byUnderlying sorts a book's terms into sets, so that the order of the positions does not show.
func byUnderlying(terms []*profileTerm) (sets []profileSet) {
	slices.SortStableFunc(terms, func(a, b *profileTerm) int {
		if order := compareSets(a, b); order != 0 {
			return order
		}
		return instrument.Compare(a.priced, b.priced)
	})
	for i, t := range terms {
		if i == 0 || compareSets(terms[i-1], t) != 0 {
			sets = append(sets, nil)
		}
		sets[len(sets)-1] = append(sets[len(sets)-1], t)
	}
	return sets
}

// compareSets orders terms by factor and currency. Those that need no table come before those that do.
func compareSets(a, b *profileTerm) int {
	order := cmp.Or(compareExponents(a.exponent, b.exponent), compareExponents(a.currency, b.currency))
	switch {
	case order != 0 || a.tabulated() == b.tabulated():
		return order
	case a.tabulated():
		return 1
	}
	return -1
}

// addProfile adds the profile of a set, which reads a row of gains. Its tables come later.
func (c *compiler) addProfile(set profileSet, row int32) {
	c.Profiles, c.sets = append(c.Profiles, Profile{Row: row, Currency: c.currency(set[0].currency)}), append(c.sets, set)
}

// currency is a Profile's Currency.
func (p *Portfolio) currency(fx kernel.Exponent) int {
	if fx[0].Weight == 0 {
		return 0
	}
	return 1 + slices.Index(p.Currencies, p.rowOf(fx))
}

// tabulate gives each profile its table at the horizon. A group's covers the terms that are left then; any other's are those of its settlement, if that is earlier.
func (c *compiler) tabulate(ctx context.Context) (warnings diag.Warnings, err error) {
	errs := make([]float64, len(c.sets))
	err = cores.Each(ctx, len(c.sets), func(i int) (err error) {
		set, day := c.sets[i], c.horizon
		switch {
		case set == nil:
			return nil
		case i < c.groupedProfiles():
			set = set.liveOn(day)
		default:
			day = min(day, set[0].settlement)
		}
		var s snapshot
		s, errs[i], err = set.tabulate(day, c.Unit)
		c.Profiles[i].pieces, c.Profiles[i].Weight = s.pieces, s.weight
		return err
	})
	if i, share := roughest(errs); err == nil && share > 0 {
		warnings.Addf(diag.RoughTable, "the table of its P&L is off by up to %.2g of it", share)
		warnings = warnings.About(c.sets[i][0].priced.Position.Label())
	}
	return warnings, err
}

// tabulate gives the set's P&L after some days, in a unit of money, and its largest error in units of profileAccuracy.
func (set profileSet) tabulate(days int, unit float64) (s snapshot, worst float64, err error) {
	var weight float64
	if len(set) == 0 || !set[0].tabulated() { // An empty table is the identity.
		for _, t := range set {
			weight += t.notional
		}
	} else if f := newPnL(set, days); f.notional > 0 {
		weight = f.notional
		s.pieces, worst = f.table()
	}
	if !kernel.FinitePieces(s.pieces) {
		err = fmt.Errorf("%s: its value is too large to simulate; check its terms", set[0].priced.Position.Label())
	}
	s.day, s.weight = days, float32(weight/unit)
	return s, worst, err
}

// roughest finds the table that errs most, and by what share of the P&L. That is 0 if all are accurate enough.
func roughest(errs []float64) (table int, share float64) {
	for i, e := range errs {
		if e > tabulate.Accuracy/profileAccuracy && e*profileAccuracy > share {
			table, share = i, e*profileAccuracy
		}
	}
	return table, share
}
