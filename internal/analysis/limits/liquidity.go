package limits

import (
	"github.com/montevar/montevar/internal/instrument"
)

// A LiquidityCost is what closing the positions would lose to the bid-ask spread.
type LiquidityCost struct {
	Cost float64 `json:"cost"`
	// SpreadSDs is k, the standard deviations by which spreads widen.
	SpreadSDs float64    `json:"spread_sds"`
	Books     []BookCost `json:"books"`
	// WithoutSpread counts the positions that state none, and so cost nothing.
	WithoutSpread int `json:"positions_without_spread"`
}

// A BookCost is one book's part of a LiquidityCost.
type BookCost struct {
	Name string  `json:"name"`
	Cost float64 `json:"cost"`
}

// Liquidity is Σ |value|·(spread/2 + k·spread_sd), or nil if no position has a spread. A future, a forward or a swap counts by its notional.
func Liquidity(book instrument.Book, k float64) *LiquidityCost {
	c := &LiquidityCost{Cost: closingCost(book, k), SpreadSDs: k, Books: []BookCost{}}
	for _, p := range book {
		if p.Position.Spread == 0 && p.Position.SpreadSD == 0 {
			c.WithoutSpread++
		}
	}
	if c.WithoutSpread == len(book) {
		return nil
	}
	for _, sub := range book.SubBooks() {
		c.Books = append(c.Books, BookCost{sub.Name, closingCost(sub.Book, k)})
	}
	return c
}

func closingCost(book instrument.Book, k float64) (cost float64) {
	for _, p := range book {
		cost += p.Gross() * (p.Position.Spread/2 + k*p.Position.SpreadSD)
	}
	return cost
}
