package risk

import (
	"context"

	"github.com/montevar/montevar/internal/instrument"
	"github.com/montevar/montevar/internal/num/cores"
)

// A Breakdown compares a portfolio's risk with the standalone risk of its positions and books.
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

	// Book is the positions as they were priced.
	Book instrument.Book `json:"-"`
}

// PositionRisk is the risk of one position on its own.
type PositionRisk struct {
	ID    string  `json:"id,omitempty"`
	Asset string  `json:"asset"`
	Label string  `json:"label"` // the asset, with the terms of a contract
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

// A part is a portfolio, or one of its books or positions, with its figures once they are measured.
type part struct {
	name string // for messages
	book instrument.Book
	measured
}

// parts are a portfolio, its positions and its books.
type parts struct {
	portfolio        part
	positions, books []part
}

// measureParts measures each position, each book and the portfolio, in parallel.
func measureParts(ctx context.Context, book instrument.Book, measure func(name string, part instrument.Book) (measured, error)) (parts, error) {
	all := []part{{name: "the " + PortfolioName, book: book}}
	for i, p := range book {
		all = append(all, part{name: p.Position.Name(), book: book[i : i+1]})
	}
	for _, sub := range book.SubBooks() {
		name := "book " + sub.Name
		if sub.Name == "" {
			name = "the rows with no book"
		}
		all = append(all, part{name: name, book: sub.Book})
	}
	err := cores.Each(ctx, len(all), func(i int) (err error) {
		all[i].measured, err = measure(all[i].name, all[i].book)
		return err
	})
	return parts{all[0], all[1 : 1+len(book)], all[1+len(book):]}, err
}

// breakDown makes a portfolio's result.
func (q Request) breakDown(approach, model, asOf string, p parts) Result {
	b := &Breakdown{Approach: approach, GrossValue: p.portfolio.book.GrossValue(), Books: []BookRisk{}, Book: p.portfolio.book}
	for _, own := range p.positions {
		held := own.book[0]
		b.Positions = append(b.Positions, PositionRisk{held.Position.ID, held.Position.Asset, held.Position.Label(), held.Position.Book, held.Value, own.risk})
	}
	b.Undiversified, b.PositionDiversification = diversify(p.positions, p.portfolio.risk)
	for _, sub := range p.books {
		b.Books = append(b.Books, BookRisk{sub.book[0].Position.Book, sub.book.Value(), sub.risk})
	}
	if len(p.books) > 1 {
		b.BookSum, b.Diversification = diversify(p.books, p.portfolio.risk)
	}
	return Result{
		Asset: PortfolioName, Model: model, AsOf: asOf, Horizon: q.Horizon, Calendar: q.Calendar, Rule: p.portfolio.rule,
		Value: p.portfolio.book.Value(), Risk: p.portfolio.risk, Fit: p.portfolio.fit, Breakdown: b,
	}
}

// diversify adds up the parts' figures at each level, and subtracts the portfolio's to give the diversification benefit.
func diversify(parts []part, portfolio []Risk) (sums, benefits []Risk) {
	for j, together := range portfolio {
		sum := Risk{Level: together.Level}
		for _, p := range parts {
			sum.VaR += p.risk[j].VaR
			sum.ES += p.risk[j].ES
		}
		sums, benefits = append(sums, sum), append(benefits, Risk{sum.Level, sum.VaR - together.VaR, sum.ES - together.ES})
	}
	return sums, benefits
}
