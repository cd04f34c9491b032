package risk

import (
	"context"
	"maps"
	"math"
	"slices"

	"github.com/montevar/montevar/internal/cores"
	"github.com/montevar/montevar/internal/instrument"
)

// A Breakdown sets a portfolio's risk beside its positions' and its books'.
type Breakdown struct {
	Approach   string  `json:"approach"`
	GrossValue float64 `json:"gross_value"`
	// Undiversified adds up the positions' own figures, and PositionDiversification is that less the portfolio's.
	Undiversified           []Risk         `json:"undiversified"`
	PositionDiversification []Risk         `json:"position_diversification"`
	Positions               []PositionRisk `json:"positions"`
	// Books are in order of name, and there are none if no position names one.
	// If there are several, BookSum adds up their figures, and Diversification is that less the portfolio's.
	Books           []BookRisk `json:"books"`
	BookSum         []Risk     `json:"-"`
	Diversification []Risk     `json:"diversification,omitempty"`

	// Holdings are the positions as they were valued.
	Holdings []instrument.Holding `json:"-"`
}

// PositionRisk is the risk of one position on its own.
type PositionRisk struct {
	Asset string  `json:"asset"`
	Label string  `json:"label"` // the asset, with the terms of a bond or an option
	Book  string  `json:"book"`
	Value float64 `json:"value"`
	Risk  []Risk  `json:"risk"`
}

// BookRisk is the risk of one book on its own.
type BookRisk struct {
	Name  string  `json:"name"`
	Value float64 `json:"value"`
	Risk  []Risk  `json:"risk"`
}

// A part is some of a portfolio's holdings, with their figures once they are measured.
type part struct {
	name     string // for messages
	holdings []instrument.Holding
	measured
}

func (p part) value() (value float64) {
	for _, h := range p.holdings {
		value += h.Value
	}
	return value
}

// parts are all that is measured of a portfolio.
type parts struct {
	whole            part
	positions, books []part
}

// measureParts measures each position, each book and the whole, in parallel.
func measureParts(ctx context.Context, holdings []instrument.Holding, measure func(name string, members []instrument.Holding) (measured, error)) (parts, error) {
	all, books := []part{{name: "the " + Whole, holdings: holdings}}, map[string][]instrument.Holding{}
	for i, h := range holdings {
		all = append(all, part{name: h.Position.Label(), holdings: holdings[i : i+1]})
		books[h.Position.Book] = append(books[h.Position.Book], h)
	}
	for _, name := range slices.Sorted(maps.Keys(books)) {
		switch {
		case name != "":
			all = append(all, part{name: "book " + name, holdings: books[name]})
		case len(books) > 1:
			all = append(all, part{name: "the rows with no book", holdings: books[name]})
		}
	}
	err := cores.Each(ctx, len(all), func(i int) (err error) {
		all[i].measured, err = measure(all[i].name, all[i].holdings)
		return err
	})
	return parts{all[0], all[1 : 1+len(holdings)], all[1+len(holdings):]}, err
}

// breakDown makes a portfolio's result.
func (q Request) breakDown(approach, model, asOf string, p parts) Result {
	b := &Breakdown{Approach: approach, Books: []BookRisk{}, Holdings: p.whole.holdings}
	for _, own := range p.positions {
		h := own.holdings[0]
		b.GrossValue += math.Abs(h.Value)
		b.Positions = append(b.Positions, PositionRisk{h.Position.Asset, own.name, h.Position.Book, h.Value, own.risk})
	}
	b.Undiversified, b.PositionDiversification = diversify(p.positions, p.whole.risk)
	for _, book := range p.books {
		b.Books = append(b.Books, BookRisk{book.holdings[0].Position.Book, book.value(), book.risk})
	}
	if len(p.books) > 1 {
		b.BookSum, b.Diversification = diversify(p.books, p.whole.risk)
	}
	return Result{
		Asset: Whole, Model: model, AsOf: asOf, Horizon: q.Horizon, Rule: p.whole.rule,
		Value: p.whole.value(), Risk: p.whole.risk, Fit: p.whole.fit, Breakdown: b,
	}
}

// diversify adds up the parts' figures at each level, and takes the whole's from that.
func diversify(parts []part, whole []Risk) (sums, benefits []Risk) {
	for j, together := range whole {
		sum := Risk{Level: together.Level}
		for _, p := range parts {
			sum.VaR += p.risk[j].VaR
			sum.ES += p.risk[j].ES
		}
		sums, benefits = append(sums, sum), append(benefits, Risk{sum.Level, sum.VaR - together.VaR, sum.ES - together.ES})
	}
	return sums, benefits
}
