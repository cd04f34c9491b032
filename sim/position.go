package sim

import (
	"github.com/montevar/montevar/internal/data/civil"
	"github.com/montevar/montevar/internal/instrument"
)

// A Position is a holding of one asset. Give Value or Quantity; negative is short.
type Position struct {
	// Asset names a factor of the model. "1/NAME" is the inverse of factor NAME. That of a bond or a swap is
	// one of the model's Curves, or one yield in percent, an absolute factor. A derivative's is its underlying, and cash has none.
	Asset string
	// Book names the sub-portfolio. It may be empty.
	Book string
	// Value is the market value in the base currency. It cannot size a future, a forward or a swap.
	Value float64
	// Quantity counts units of the asset, each worth the factor's Price. Of cash it is the amount, of a bond the
	// face value, and of a swap the notional, which receives the Coupon if it is positive.
	Quantity float64
	// Source says where the position came from, such as "book.csv line 3". Errors quote it.
	Source string

	// FX names the factor that gives the asset's currency in the base currency, or
	// its inverse as "1/NAME". It is empty for an asset in the base currency.
	FX string `json:",omitempty"`
	// Type is "spot" (or empty), "cash", "bond", "swap", "future", "forward", "call" or "put".
	Type string `json:",omitempty"`
	// Maturity is the years to a contract's maturity or expiry. A future without one never ends.
	Maturity float64 `json:",omitempty"`
	// Coupon is a bond's, or a swap's fixed rate, in percent a year.
	Coupon float64 `json:",omitempty"`
	// Strike is an option's or a forward's, in the asset's currency. Vol is the implied volatility and Rate
	// the continuously compounded interest rate, both in percent a year.
	Strike, Vol, Rate float64 `json:",omitempty"`
	// Spread and SpreadSD are the mean and standard deviation of the relative bid-ask spread, as fractions.
	// They have no effect on a simulation.
	Spread, SpreadSD float64 `json:",omitempty"`

	// ID is the position's own name, which results repeat.
	ID string `json:",omitempty"`
	// Multiplier is the units in one of Quantity; 0 is 1.
	Multiplier float64 `json:",omitempty"`
	// MaturityDate, as 2006-01-02, takes the place of Maturity. It counts from the model's AsOf, 365 days to a year.
	MaturityDate string `json:",omitempty"`
	// Credit is a bond's spread over the zero rates, in percent. CreditSeries names an absolute factor that takes its place.
	Credit       float64 `json:",omitempty"`
	CreditSeries string  `json:",omitempty"`
	// Dividend is the yield of the asset of an option or a forward, or a currency's interest rate: continuously compounded, in percent a year.
	Dividend float64 `json:",omitempty"`
	// Curve takes the place of Rate. It names one of the model's Curves, or one yield.
	Curve string `json:",omitempty"`
	// VolSeries names a factor with which Vol moves, in proportion.
	VolSeries string `json:",omitempty"`
}

// price values the positions at the prices of the model's factors.
func (r *resolved) price(positions []Position) (instrument.Book, error) {
	market := instrument.Market{Quotes: make(map[string]instrument.Quote, len(r.factors)), Curves: r.Curves}
	for name, f := range r.factors {
		market.Quotes[name] = instrument.Quote{Price: f.Price, Absolute: f.Absolute}
	}
	market.Today, _ = civil.ParseDate(r.AsOf) // Pricing refuses a date that needs it.
	return instrument.NewBook(positions, market)
}
