// Package sensitivity lists each position's value, notional and Greeks, and a portfolio's DV01 by tenor.
package sensitivity

import (
	"cmp"
	"slices"

	"github.com/montevar/montevar/internal/instrument"
)

// A Report is the sensitivities of a portfolio, in its base currency.
type Report struct {
	Positions []Position `json:"positions"`
	// ByTenor adds up the positions' DV01s, by curve and then from the shortest tenor.
	ByTenor []instrument.TenorDV01 `json:"dv01_by_tenor"`
	// Requested says that the user asked for them, so the text and the CSV have them too.
	Requested bool `json:"requested,omitempty"`
}

// A Position is one row of the portfolio. Its DV01 by tenor leaves out the tenors that it does not depend on.
type Position struct {
	ID    string  `json:"id,omitempty"`
	Label string  `json:"label"`
	Asset string  `json:"asset"`
	Book  string  `json:"book"`
	Type  string  `json:"type"`
	Value float64 `json:"value"`
	instrument.Sensitivities
}

// mostUnasked bounds the positions that are listed without a request, as they make a result large.
const mostUnasked = 10_000

// Of lists a book's. Unless they are requested it gives nil for a very large book, and for spot positions alone, whose delta is their value.
func Of(book instrument.Book, requested bool) *Report {
	typeOf := func(p instrument.Priced) string { return cmp.Or(p.Position.Type, instrument.Spot) }
	if !requested && (len(book) > mostUnasked || !slices.ContainsFunc(book, func(p instrument.Priced) bool { return typeOf(p) != instrument.Spot })) {
		return nil
	}
	r := &Report{Positions: make([]Position, len(book)), ByTenor: []instrument.TenorDV01{}, Requested: requested}
	places := map[[2]string]int{}
	for i, p := range book {
		s := p.Sensitivities()
		for _, part := range s.ByTenor {
			key := [2]string{part.Curve, part.Series}
			if place, seen := places[key]; seen {
				r.ByTenor[place].DV01 += part.DV01
			} else {
				places[key], r.ByTenor = len(r.ByTenor), append(r.ByTenor, part)
			}
		}
		s.ByTenor = slices.DeleteFunc(s.ByTenor, func(part instrument.TenorDV01) bool { return part.DV01 == 0 })
		r.Positions[i] = Position{p.Position.ID, p.Position.Label(), p.Position.Asset, p.Position.Book, typeOf(p), p.Value, s}
	}
	slices.SortStableFunc(r.ByTenor, func(a, b instrument.TenorDV01) int { return cmp.Compare(a.Curve, b.Curve) })
	return r
}
